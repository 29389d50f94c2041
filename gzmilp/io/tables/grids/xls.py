"""What an xls file stores. xlrd gives all of it but which cells are formulas."""

import io
import struct
from collections.abc import Iterator
from typing import Any

from gzmilp.io.tables.cells import Cell
from gzmilp.io.tables.grid import Grid
from gzmilp.io.tables.grids.stored import (
    EPOCH_1900,
    EPOCH_1904,
    Allowance,
    Area,
    Sheet,
    error_cell,
    text_cell,
    unsaved_cell,
    value_cell,
)

_FORMULA, _END, _BEGIN = 0x06, 0x0A, 0x809
"""Kinds of records."""
_CALCULATE_ON_LOAD = 0x02
_LONGEST_SUM = 24
"""In bytes. Longer formulas are not spelt out, as only a sum's text matters."""


def grids(data: bytes) -> list[Grid]:
    """Every worksheet."""
    import xlrd

    options = {"formatting_info": True, "ragged_rows": True, "on_demand": True, "logfile": io.StringIO()}
    found, allowance = [], Allowance()
    with xlrd.open_workbook(file_contents=data, **options) as book:
        for index, start in enumerate(book._sh_abs_posn):
            page = book.sheet_by_index(index)
            sheet = Sheet(page.name, allowance, page.visibility == 0)
            _read_sheet(book, page, dict(_formula_records(book.mem, start)), sheet)
            found.append(sheet.grid())
            book.unload_sheet(index)
    return found


def _formula_records(stream: bytes, position: int) -> Iterator[tuple[tuple[int, int], bytes]]:
    """Those of the sheet that starts here, after their row and column from 0. A chart's records lie deeper."""
    depth = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        record = stream[position + 4 : position + 4 + size]
        position += 4 + size
        if kind == _BEGIN:
            depth += 1
        elif kind == _END:
            depth -= 1
        elif kind == _FORMULA and depth == 1:
            yield struct.unpack_from("<HH", record), record
        if depth <= 0:
            return


def _read_sheet(book: Any, page: Any, formulas: dict[tuple[int, int], bytes], sheet: Sheet) -> None:
    sheet.hidden_rows = {row + 1 for row, about in page.rowinfo_map.items() if about.hidden or not about.height}
    sheet.hidden_columns = {place + 1 for place, about in page.colinfo_map.items() if about.hidden or not about.width}
    sheet.areas = [Area(top + 1, left + 1, bottom, right) for top, bottom, left, right in page.merged_cells]
    is_calculated = any(page.cell_value(*place) for place in formulas)
    sheet.uncalculated = not is_calculated and any(record[14] & _CALCULATE_ON_LOAD for record in formulas.values())
    for row in range(page.nrows):
        for column, value in enumerate(page.row_values(row)):
            record = formulas.get((row, column))
            if value == "" and record is None:
                continue
            formula = None if record is None else _formula_text(book, record, row, column)
            if value == "" and not is_calculated:  # writers that cannot calculate save an empty text
                sheet.put(row + 1, column + 1, unsaved_cell(formula or ""), formula)
            else:
                sheet.put(row + 1, column + 1, _cell(book, page.cell(row, column)), formula)


def _cell(book: Any, stored: Any) -> Cell | None:
    import xlrd

    if stored.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(stored.value, "#N/A"))
    if stored.ctype == xlrd.XL_CELL_BOOLEAN:
        return text_cell(str(bool(stored.value)))
    if isinstance(stored.value, str):
        return text_cell(stored.value)
    code = book.format_map[book.xf_list[stored.xf_index].format_key].format_str
    if not code and stored.ctype == xlrd.XL_CELL_DATE:
        code = "yyyy-mm-dd"
    return value_cell(float(stored.value), code or "", EPOCH_1904 if book.datemode else EPOCH_1900)


def _formula_text(book: Any, record: bytes, row: int, column: int) -> str:
    from xlrd import formula

    [size] = struct.unpack_from("<H", record, 20)
    if size > _LONGEST_SUM:
        return ""
    try:
        return str(formula.decompile_formula(book, record[22:], size, formula.FMLA_TYPE_CELL, row, column) or "")
    except Exception:  # xlrd does not know every kind of formula
        return ""
