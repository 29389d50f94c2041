"""xlsx files: each sheet's cells as a spreadsheet shows them."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import Any

from gzmilp.errors import InputError
from gzmilp.io.files import MAX_FILE_BYTES
from gzmilp.io.tables.cells import Broken, Doubtful, Padded
from gzmilp.io.tables.sheet import Row, Sheet, letters

DIGITS = 15
"""What a spreadsheet keeps of a number."""

_MOST_UNPACKED_BYTES = 4 * MAX_FILE_BYTES
_MOST_COLUMNS = 16_384
_CALCULATE = "calculate the workbook in a spreadsheet and save it, or paste the values"
_SUM = re.compile(r"(?:SUM\(|SUBTOTAL\(\d+, ?)\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)", re.IGNORECASE)

_ZEROS = (0, "0", time(0), timedelta(0))

_Cells = dict[int, list[Any]]


@contextmanager
def _damage() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which do not matter here
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each have their own
        raise InputError(f"this is not a readable xlsx workbook ({error})") from None


def sheets(data: bytes, chosen: str | None) -> list[Sheet]:
    """The chosen sheet, or else every sheet."""
    from gzmilp.io.tables.sheet_xml import BookReader

    with _damage():
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > _MOST_UNPACKED_BYTES:
            raise InputError(f"the workbook unpacks to more than the limit of {_MOST_UNPACKED_BYTES // 2**20} MiB")
        reader = BookReader(io.BytesIO(data), read_only=True, data_only=True)
        reader.read()
        pages = [page for page in reader.wb.worksheets if chosen in (None, page.title)]
        if not pages:
            raise InputError(f"there is no sheet {chosen!r}, only {', '.join(map(repr, reader.wb.sheetnames))}")
        return [_sheet(reader, page, hidden=chosen is None and page.sheet_state != "visible") for page in pages]


def _sheet(reader: Any, page: Any, hidden: bool) -> Sheet:
    from openpyxl.cell.read_only import ReadOnlyCell

    from gzmilp.io.tables.sheet_xml import SheetParser

    grid: _Cells = {}
    formats: dict[int, str] = {}
    zeros, sums, calculated = [], set(), False
    with page._get_source() as source:
        parser: Any = SheetParser(source, reader.wb, reader.shared_strings)
        for number, cells in parser.parse():
            for cell in cells:
                place, style = cell["column"] - 1, cell["style_id"]
                if style not in formats:
                    formats[style] = ReadOnlyCell(page, 1, 1, None, style_id=int(style)).number_format
                if (value := _value(cell, formats[style], reader.wb.epoch)) is None:
                    continue
                _put(grid.setdefault(number, []), place, value)
                if "formula" in cell:
                    if value in _ZEROS:
                        zeros.append((number, place))
                    else:
                        calculated |= cell["saved"]
                    if (added := _SUM.fullmatch(cell["formula"])) and added[1].upper() == letters(place):
                        sums.add(number)
    _distrust(grid, zeros, reader.uncalculated, calculated)
    merged = _fill_merged(grid, parser.merged_cells.mergeCell if parser.merged_cells else [])
    rows: list[Row] = sorted(grid.items())
    return Sheet(
        rows.__iter__,
        page.title,
        hidden=hidden,
        hidden_rows=frozenset(int(float(row)) for row, marks in parser.row_dimensions.items() if _hides(marks, "ht")),
        hidden_columns=frozenset(
            place
            for marks in parser.column_dimensions.values()
            if _hides(marks, "width")
            for place in range(int(marks["min"]) - 1, min(int(marks["max"]), _MOST_COLUMNS))
        ),
        merged=merged,
        sums=frozenset(sums),
    )


def _put(row: list[Any], place: int, value: Any) -> None:
    row.extend([None] * (place + 1 - len(row)))
    row[place] = value


def _hides(marks: dict[str, str], size: str) -> bool:
    return marks.get("hidden") in ("1", "true") or float(marks.get(size, 1)) == 0


def _value(cell: dict[str, Any], number_format: str, epoch: datetime) -> Any:
    value = cell["value"]
    if not cell.get("saved", True):
        return Broken(f"={cell['formula']}", f"a formula with no saved value; {_CALCULATE}")
    if cell["data_type"] == "e":
        return Broken(str(value), f"the error {value}")
    if isinstance(value, float):
        return Decimal(f"{value:.{DIGITS}g}")  # 0.1 + 0.2 is shown, and meant, as 0.3
    if type(value) is int and re.fullmatch("00+", number_format):
        value = Padded(value)
        value.width = len(number_format)
    if isinstance(value, datetime) and re.fullmatch(r"[hms:.0]*:[hms:.0]*(;@)?", number_format, re.IGNORECASE):
        from openpyxl.utils.datetime import to_excel

        return timedelta(seconds=round(to_excel(value, epoch) * 86400, 3))  # a day or more, shown as a clock shows it
    return value


def _distrust(grid: _Cells, zeros: list[tuple[int, int]], uncalculated: bool, calculated: bool) -> None:
    """Writers that cannot calculate save 0 for every formula, and ask the spreadsheet to calculate on opening."""
    if uncalculated or not calculated:
        placeholder = Broken("0", f"a formula whose saved 0 is only its writer's placeholder; {_CALCULATE}")
        for number, place in zeros:
            grid[number][place] = placeholder if uncalculated and not calculated else Doubtful(0)


def _fill_merged(grid: _Cells, ranges: list[Any]) -> dict[tuple[int, int], tuple[int, int]]:
    """Give each merged cell the value that it shows. A row that has nothing else is only part of the row above."""
    numbers, width, merged = sorted(grid), max(map(len, grid.values()), default=0), {}
    for area in ranges:
        top, left = area.min_row, area.min_col - 1
        if left < len(grid.get(top, ())) and (value := grid[top][left]) is not None:
            for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, area.max_row)]:
                for place in range(left + (number == top), min(area.max_col, width)):
                    _put(grid[number], place, value)
                    merged[number, place] = top, left
    return merged
