"""What a workbook in the XML format of Excel 2003 stores. Web systems export it under the suffix .xls."""

import io
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, iterparse

from gzmilp.io.tables.cells import Cell
from gzmilp.io.tables.grid import Grid
from gzmilp.io.tables.grids.stored import (
    EPOCH_1900,
    Allowance,
    Area,
    Sheet,
    error_cell,
    text_cell,
    unsaved_cell,
    value_cell,
)

_MOST_COLUMNS = 16_384
_NAMED_FORMATS = {
    **dict.fromkeys(["General Date", "Short Date", "Medium Date", "Long Date"], "yyyy-mm-dd"),
    **dict.fromkeys(["Short Time", "Medium Time"], "h:mm"),
    **dict.fromkeys(["General Number", "Fixed", "Standard", "Scientific", "Yes/No", "True/False", "On/Off"], ""),
    **dict.fromkeys(["Currency", "Euro Currency"], "$0"),
    "Long Time": "h:mm:ss",
    "Percent": "0%",
}


def grids(text: str) -> list[Grid]:
    """Every worksheet."""
    found, allowance, codes = [], Allowance(), dict[str, str]()
    for _, node in iterparse(io.StringIO(text)):
        tag = node.tag.rpartition("}")[2]
        if tag == "Style":
            said = _attributes(node)
            formats = [_attributes(part).get("Format", "") for part in node.iterfind("{*}NumberFormat")]
            code = formats[0] if formats else codes.get(said.get("Parent", ""), "")
            codes[said.get("ID", "")] = _NAMED_FORMATS.get(code, code)
        elif tag == "Worksheet":
            is_visible = node.findtext("{*}WorksheetOptions/{*}Visible", "SheetVisible") == "SheetVisible"
            sheet = Sheet(_attributes(node).get("Name", ""), allowance, is_visible)
            _read_sheet(node, sheet, codes)
            found.append(sheet.grid())
            node.clear()
    return found


def _attributes(node: Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in node.items()}


def _read_sheet(node: Element, sheet: Sheet, codes: dict[str, str]) -> None:
    defaults: dict[int, str] = {}
    last = 0
    for entry in node.iterfind("{*}Table/{*}Column"):
        said = _attributes(entry)
        first = max(last + 1, int(said.get("Index", 0)))
        last = first + int(said.get("Span", 0))
        columns = range(first, min(last, _MOST_COLUMNS) + 1)
        defaults |= dict.fromkeys(columns, said.get("StyleID", ""))
        if said.get("Hidden") == "1":
            sheet.hidden_columns.update(columns)
    row = 0
    for line in node.iterfind("{*}Table/{*}Row"):
        about, column = _attributes(line), 0
        row = int(about.get("Index", row + 1))
        if about.get("Hidden") == "1":
            sheet.hidden_rows.add(row)
        for entry in line.iterfind("{*}Cell"):
            said = _attributes(entry)
            column = int(said.get("Index", column + 1))
            style = said.get("StyleID") or about.get("StyleID") or defaults.get(column, "")
            formula = said["Formula"].removeprefix("=") if "Formula" in said else None
            sheet.put(row, column, _cell(entry.find("{*}Data"), formula, codes.get(style, "")), formula)
            down, across = int(said.get("MergeDown", 0)), int(said.get("MergeAcross", 0))
            if down or across:
                sheet.areas.append(Area(row, column, row + down, column + across))
            column += across
        row += int(about.get("Span", 0))


def _cell(data: Element | None, formula: str | None, code: str) -> Cell | None:
    if data is None:
        return None if formula is None else unsaved_cell(formula)
    kind, text = _attributes(data).get("Type"), "".join(data.itertext())
    if not text.strip():
        return None if formula is None or kind == "String" else unsaved_cell(formula)
    if kind == "Error":
        return error_cell(text)
    if kind == "Boolean":
        return text_cell(str(text == "1"))
    if kind == "DateTime":
        days = (datetime.fromisoformat(text) - EPOCH_1900) / timedelta(days=1)
        return value_cell(days - 1 if 1 <= days < 61 else days, code or "yyyy-mm-dd")  # its day 0 is 31 December 1899
    try:
        return value_cell(float(text), code) if kind == "Number" else text_cell(text)
    except ValueError:
        return text_cell(text)
