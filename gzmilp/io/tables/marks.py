"""What python-calamine does not tell of a sheet: errors, formulas, formats, and what is hidden.

It gives an error, or a formula that was never calculated, as an empty cell, and an empty count or family has a meaning.
"""

import io
import re
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import DIGITS, Broken, Doubtful, Padded
from gzmilp.io.tables.sheet import column_number, letters
from gzmilp.io.tables.units import UNITS

_CALCULATE = "calculate the workbook in a spreadsheet and save it, or paste the values"
_UNSAVED = f"a formula with no saved value; {_CALCULATE}"
_PLACEHOLDER = Broken("0", f"a formula whose saved 0 is only its writer's placeholder; {_CALCULATE}")
_SUM = re.compile(r"(?:SUM\(|SUBTOTAL\(\d+, ?)\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)", re.IGNORECASE)
_FORMAT = re.compile(r'(00+)|([hms:.0]*:[hms:.0]*)(?:;@)?|(?:general|[#,0.]+)[\\ "]+([a-z\\.]+)"?', re.IGNORECASE)
_CLOCK_FORMATS: dict[str | None, str] = {"20": "h:mm", "21": "h:mm:ss", "45": "mm:ss"}
_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384

_column_number = cache(column_number)


@dataclass
class Marks:
    """`cells` has, by row from 1 and place from 0, what a cell shows in place of its plain value, or None."""

    cells: dict[tuple[int, int], Any] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[Any] = field(default_factory=list)
    sums: set[int] = field(default_factory=set)
    height: int = 0
    width: int = 0


def _error(shown: str) -> Broken:
    return Broken(shown, f"the error {shown}")


def _formatted(number: float, form: re.Match[str]) -> Any:
    """With its leading zeros, as a duration, or with the unit that its format adds."""
    zeros, clock, word = form.groups()
    if clock:
        return timedelta(seconds=round(number * 86400, 3))  # also a day or more, which a clock does not show
    if zeros and number.is_integer():
        padded = Padded(number)
        padded.width = len(zeros)
        return padded
    unit = re.sub(r"\W", "", word or "").lower()
    return f"{number:.{DIGITS}g} {unit}" if unit in UNITS and unit != "m" else None


def xlsx_marks(archive: ZipFile) -> dict[str, Marks]:
    """By the sheet's name. Tags are matched without their namespaces, which Strict files have others of."""
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    if "xl/workbook.xml" not in parts:
        raise InputError("this archive is no xlsx or ods workbook; save the table as one of those, or as CSV")
    book = fromstring(archive.read(parts["xl/workbook.xml"]))
    links = {link.get("Id"): link for link in fromstring(archive.read(parts["xl/_rels/workbook.xml.rels"]))}
    styles = fromstring(archive.read(parts["xl/styles.xml"])) if "xl/styles.xml" in parts else Element("none")
    codes = {code.get("numFmtId"): code.get("formatCode", "") for code in styles.iterfind("{*}numFmts/*")}
    codes = _CLOCK_FORMATS | codes
    forms = [_FORMAT.fullmatch(codes.get(style.get("numFmtId"), "")) for style in styles.iterfind("{*}cellXfs/*")]
    uncalculated = any(entry.get("fullCalcOnLoad") in ("1", "true") for entry in book.iterfind("{*}calcPr"))
    marks = {}
    for sheet in book.iterfind("{*}sheets/*"):
        link = next(links[value] for key, value in sheet.items() if key.endswith("}id"))
        if link.get("Type", "").endswith("/worksheet"):
            target = link.get("Target", "").lower().removeprefix("/").removeprefix("xl/")
            with archive.open(parts[f"xl/{target}"]) as source:
                reader = _XlsxSheet({str(style): form for style, form in enumerate(forms) if form})
                marks[sheet.get("name", "")] = reader.read(source, uncalculated)
    return marks


class _XlsxSheet:
    """Reads one sheet's XML. `forms` has the styles whose number format matters."""

    def __init__(self, forms: dict[str, re.Match[str]]) -> None:
        self._forms, self._marks = forms, Marks()
        self._zeros: list[tuple[int, int]] = []
        self._calculated = False

    def read(self, source: Any, uncalculated: bool) -> Marks:
        """Writers that cannot calculate save 0 for every formula, and ask the spreadsheet to calculate on opening."""
        marks, row = self._marks, 0
        for _, node in iterparse(source):
            if node.tag.endswith("}row"):
                row = int(float(node.get("r", row + 1)))
                self._row(node, row)
                node.clear()
            elif node.tag.endswith("}col") and _hides(node, "width"):
                first, last = int(node.attrib["min"]), min(int(node.attrib["max"]), _MOST_COLUMNS)
                marks.hidden_columns.update(range(first, last + 1))
        if uncalculated or not self._calculated:
            shown = _PLACEHOLDER if uncalculated and not self._calculated else Doubtful(0)
            marks.cells |= dict.fromkeys(self._zeros, shown)
        return marks

    def _row(self, node: Element, row: int) -> None:
        marks, column = self._marks, 0
        if _hides(node, "ht"):
            marks.hidden_rows.add(row)
        for cell in node:
            name = cell.get("r")
            column = _column_number(name.rstrip("0123456789")) if name else column + 1
            if len(cell):
                marks.height, marks.width = max(row, marks.height), max(column, marks.width)
                if cell.get("s") in self._forms or cell.get("t") == "e" or cell[0].tag.endswith("}f"):
                    self._cell(cell, row, column)

    def _cell(self, cell: Element, row: int, column: int) -> None:
        formula, value, kind = cell.findtext("{*}f"), cell.findtext("{*}v"), cell.get("t", "n")
        shown: Any = None
        if formula is not None and not value and (kind, value) != ("str", "") and kind != "inlineStr":
            shown = Broken(f"={formula}", _UNSAVED)
        elif formula is not None and value in ("0", "0.0"):
            self._zeros.append((row, column - 1))
        elif formula is not None and value:
            self._calculated = True
        if value and kind == "e":
            shown = _error(value)
        elif value and kind == "n" and (form := self._forms.get(cell.get("s", ""))):
            shown = _formatted(float(value), form)
        if shown is not None:
            self._marks.cells[row, column - 1] = shown
        if (added := _SUM.fullmatch(formula or "")) and added[1].upper() == letters(column):
            self._marks.sums.add(row)


def _hides(node: Element, size: str) -> bool:
    return node.get("hidden") in ("1", "true") or float(node.get(size, 1)) == 0


def xls_marks(data: bytes) -> dict[str, Marks]:
    """By the sheet's name."""
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    forms = [_FORMAT.fullmatch(book.format_map[style.format_key].format_str or "") for style in book.xf_list]
    found = {}
    for sheet in book.sheets():
        found[sheet.name] = marks = Marks()
        marks.hidden_rows = {row + 1 for row, about in sheet.rowinfo_map.items() if about.hidden}
        marks.hidden_columns = {place + 1 for place, about in sheet.colinfo_map.items() if about.hidden}
        for row, cells in enumerate(sheet.get_rows(), 1):
            for place, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    marks.cells[row, place] = _error(xlrd.error_text_from_code[cell.value])
                elif type(cell.value) is float and (form := forms[cell.xf_index]):
                    marks.cells[row, place] = _formatted(cell.value, form)
    return found


def ods_marks(archive: ZipFile) -> dict[str, Marks]:
    """By the sheet's name."""
    found, marks, row, column = {}, Marks(), 1, 1
    with archive.open("content.xml") as source:
        for _, node in iterparse(source):
            tag, said = node.tag.rpartition("}")[2], _ods_attributes(node)
            hidden = said.get("visibility") in ("collapse", "filter")
            if tag == "table-column":
                end = min(column + int(said.get("number-columns-repeated", 1)), _MOST_COLUMNS)
                marks.hidden_columns.update(range(column, end) if hidden else ())
                column = end
            elif tag == "table-row":
                end = min(row + int(said.get("number-rows-repeated", 1)), _MOST_ROWS + 1)
                marks.hidden_rows.update(range(row, end) if hidden else ())
                _ods_row(node, range(row, end), marks)
                row = end
                node.clear()
            elif tag == "table":
                found[said["name"]] = marks
                marks, row, column = Marks(), 1, 1
    return found


def _ods_attributes(node: Element) -> dict[str, str]:
    """Without namespaces. LibreOffice's own type of value, which alone tells an error, comes after the standard one."""
    return {key.rpartition("}")[2]: value for key, value in node.items()}


def _ods_row(node: Element, rows: range, marks: Marks) -> None:
    end = 0
    for cell in node:
        said, text = _ods_attributes(cell), "".join(cell.itertext()).strip()
        place, end = end, end + int(said.get("number-columns-repeated", 1))
        if text or "value-type" in said or "formula" in said:
            marks.height, marks.width = rows.stop - 1, max(marks.width, end)
        if said.get("value-type") == "error" or ("formula" in said and "value-type" not in said and not len(cell)):
            broken = _error(text) if text else Broken(said["formula"], _UNSAVED)
            marks.cells |= {(row, k): broken for row in rows[:1000] for k in range(place, min(end, _MOST_COLUMNS))}
        height, width = (int(said.get(f"number-{lines}-spanned", 1)) for lines in ("rows", "columns"))
        if height * width > 1:
            marks.merged.append(((rows.start - 1, place), (rows.start + height - 2, place + width - 1)))
