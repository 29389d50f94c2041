"""Writes tables in which text stays text, numbers keep their digits, and times and dates look as they came."""

import csv
import io
import re
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from itertools import chain, islice
from pathlib import Path
from typing import Any

from gzmilp.errors import InputError
from gzmilp.instance import Instance
from gzmilp.io.files import PathLike, replacing, unfinished
from gzmilp.io.tables.cells import DIGITS
from gzmilp.io.tables.grid import letters
from gzmilp.io.tables.quoting import FORMULA_STARTS, quoted_text
from gzmilp.times import H_MM, H_MM_SS, MM_SS, Time, clock_text, decimal_places, time_text

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
MOST_ROWS = 1_048_576
"""Of a sheet."""
UNSTORABLE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]")
"""The characters that a workbook cannot hold."""

BOLD: dict[str, Any] = {"name": "Calibri", "size": 11, "bold": True}
"""The usual font, in bold."""

_LINE_HEIGHT, _TALLEST = 15, 409
_MOST_CHARACTERS = 32_767
_ROWS_FOR_WIDTH = 1000
_WIDEST = 40
_CLOCK_FORMATS = {H_MM: "[h]:mm", H_MM_SS: "[h]:mm:ss", MM_SS: "[mm]:ss"}
_LONGEST_DURATION = 10**9
"""In seconds. Up to here a spreadsheet keeps the milliseconds."""
_DATE = re.compile(r"(?:19|2[0-9])[0-9]{2}-[0-9]{2}-[0-9]{2}( [0-9]{2}:[0-9]{2}:[0-9]{2})?")


@dataclass(frozen=True, slots=True)
class Duration:
    """Seconds that are to be shown in a notation such as h:mm."""

    seconds: Time
    clock: str

    def __str__(self) -> str:
        return clock_text(self.seconds, self.clock)


def time_values(instance: Instance, times: list[Time]) -> Sequence[Time | Duration]:
    """The times as a table of this instance shows them."""
    return [Duration(time, instance.clock) for time in times] if instance.clock else times


def detail_value(text: str | None) -> str | date | None:
    """For a workbook: the date that a job's detail spells, or else its text."""
    if not text or not (spelt := _DATE.fullmatch(text)) or text.endswith(" 00:00:00"):
        return text
    try:
        return datetime.fromisoformat(text) if spelt[1] else date.fromisoformat(text)
    except ValueError:
        return text


def _csv_cell(cell: Any) -> Any:
    """Text that a spreadsheet will not run and a terminal will not obey, or a number in plain digits."""
    if isinstance(cell, str):
        return quoted_text(cell)
    return time_text(cell) if isinstance(cell, Decimal) else cell


def csv_text(rows: Iterable[Sequence[Any]], delimiter: str = ",") -> str:
    """The rows as delimited text. No cell has a control character in it."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([_csv_cell(cell) for cell in row] for row in rows)
    return text.getvalue()


def write_table(
    path: PathLike,
    rows: Iterable[Sequence[Any]],
    title: str,
    resolution: Fraction | None = None,
    facts: Sequence[Sequence[Any]] = (),
) -> None:
    """Write the rows, the header first, in the format that the suffix names. `resolution` is that of their times.

    Only a workbook has the `facts`, each a label and its values, which stand on top.
    """
    suffix = Path(path).suffix.lower()
    with replacing(path) as scratch:
        if suffix == ".xlsx":
            _write_sheet(scratch, rows, title, resolution, facts)
        else:
            text = csv_text(rows, "\t" if suffix == ".tsv" else ",")
            scratch.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig"))  # Excel needs the mark


def print_one_page_wide(sheet: Any, header_row: int) -> None:
    """Across the page, with the header on top of each and always in sight on a screen."""
    from openpyxl.worksheet.page import PageMargins
    from openpyxl.worksheet.properties import PageSetupProperties

    sheet.freeze_panes = f"A{header_row + 1}"
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
    sheet.page_margins = PageMargins(left=0.4, right=0.4, top=0.5, bottom=0.7, footer=0.3)
    sheet.print_title_rows = f"{header_row}:{header_row}"
    sheet.print_options.gridLines = True
    sheet.oddFooter.center.text = "&P / &N"


def row_height(texts: Iterable[tuple[str, float]]) -> float:
    """In points, for texts that wrap at their widths. Not every spreadsheet works this out on opening."""
    lines = (
        sum(max(1, len(textwrap.wrap(line, max(1, int(width) - 2)))) for line in text[:2000].split("\n"))
        for text, width in texts
    )
    return min(_TALLEST, _LINE_HEIGHT * max(lines, default=1))


def _wraps(value: Any) -> bool:
    return isinstance(value, str) and (len(value) > _WIDEST or "\n" in value)


def _width(header: Any, cells: Iterable[Any]) -> int:
    """In letters. The header may take three lines."""
    texts = [*str(header).split(), *(str(cell) for cell in cells if cell is not None)]
    return min(_WIDEST, 3 + max([len(str(header)) // 3, *map(len, texts)]))


def _write_sheet(
    path: Path, rows: Iterable[Sequence[Any]], title: str, resolution: Fraction | None, facts: Sequence[Sequence[Any]]
) -> None:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet: Any = book.create_sheet(title)
    cells, rows = _Cells(sheet, resolution), iter(rows)
    header, *first = islice(rows, _ROWS_FOR_WIDTH)
    header_row = len(facts) + 2 if facts else 1
    print_one_page_wide(sheet, header_row)
    widths = []
    for place, (label, *column) in enumerate(zip(header, *first, strict=False)):
        above = [fact[place] for fact in facts if place < len(fact)]
        above = [value for value in above if place == 0 or not isinstance(value, str)]  # a text runs on to the right
        widths.append(_width(label, [*column, *above]))
        sheet.column_dimensions[letters(place + 1)].width = widths[-1]
    sheet.row_dimensions[header_row].height = row_height(zip(map(str, header), widths, strict=False))
    top = [[cells.label(label), *map(cells.flush_left, values)] for label, *values in facts]
    labels = [cells.header(label) for label in header]
    sheet.append(top[0] if top else labels)
    with unfinished(Path(sheet._writer.out)):  # openpyxl's own temporary file
        try:
            for row in [*top[1:], [], labels] if top else ():
                sheet.append(row)
            for number, values in enumerate(chain(first, rows), header_row + 1):
                if number > MOST_ROWS:
                    raise InputError(f"a sheet holds only {MOST_ROWS:,} rows; write CSV")
                if long := [(value, _WIDEST) for value in values if _wraps(value)]:
                    sheet.row_dimensions[number].height = row_height(long)
                sheet.append([cells.stored(value) for value in values])
        except BaseException:
            sheet.close()
            sheet._writer.cleanup()
            raise
        book.save(path)


class _Cells:
    """Text is stored as text, never as a formula; so is a number that needs more digits than a spreadsheet keeps."""

    def __init__(self, sheet: Any, resolution: Fraction | None) -> None:
        from openpyxl.cell import WriteOnlyCell
        from openpyxl.styles import Alignment, Font

        self._new = lambda value: WriteOnlyCell(sheet, value)
        self._bold, self._wrapped = Font(**BOLD), Alignment(wrap_text=True, vertical="top")
        self._left = Alignment(horizontal="left")
        # Below this, the digits that are lost cannot change the multiple of the resolution.
        self._safe_below = float(resolution or 0) * 10 ** (DIGITS - 7)

    def stored(self, value: Any) -> Any:
        """What the sheet takes for this value."""
        if isinstance(value, int | Decimal) and len(time_text(value).replace(".", "").lstrip("0")) > DIGITS:
            value = float(value) if float(value) < self._safe_below else time_text(value)
        if isinstance(value, Duration):
            return self._duration(value)
        if isinstance(value, date):
            return self._formatted(value, "yyyy-mm-dd hh:mm:ss" if isinstance(value, datetime) else "yyyy-mm-dd")
        return self._text(value) if isinstance(value, str) else value

    def label(self, text: str) -> Any:
        """Bold text."""
        cell = self._text(text)
        cell.font = self._bold
        return cell

    def header(self, text: str) -> Any:
        """Bold text on as many lines as it needs."""
        cell = self.label(text)
        cell.alignment = self._wrapped
        return cell

    def flush_left(self, value: Any) -> Any:
        """A value that stands below texts."""
        stored = self.stored(value)
        cell = stored if hasattr(stored, "alignment") else self._new(stored)
        cell.alignment = self._left
        return cell

    def _formatted(self, value: Any, code: str) -> Any:
        cell = self._new(value)
        cell.number_format = code
        return cell

    def _duration(self, value: Duration) -> Any:
        places = decimal_places(value.seconds)
        if places > 3 or value.seconds >= _LONGEST_DURATION:
            return self._text(str(value))
        clock = H_MM_SS if str(value).count(":") > 1 else value.clock
        return self._formatted(float(value.seconds) / 86_400, _CLOCK_FORMATS[clock] + (".000" if places else ""))

    def _text(self, value: str) -> Any:
        text = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", quoted_text(value, formulas=False))  # else it is an escape
        if len(text) > _MOST_CHARACTERS or UNSTORABLE.search(value):
            raise InputError(f"a workbook cannot hold the text {value!r:.40}; write CSV or JSON")
        cell = self._new(text)
        cell.data_type = "s"
        if value.startswith(FORMULA_STARTS):
            cell.quotePrefix = True  # so that it stays text when the cell is edited
        if _wraps(value):
            cell.alignment = self._wrapped
        return cell
