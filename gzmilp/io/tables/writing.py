"""Writes tables in which text stays text and numbers keep their digits."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import chain, islice
from pathlib import Path
from typing import Any

from gzmilp.errors import InputError
from gzmilp.io.files import PathLike, replacing, unfinished
from gzmilp.io.tables.cells import DIGITS, quote_text
from gzmilp.io.tables.sheet import letters
from gzmilp.times import time_text

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")

_MOST_ROWS = 1_048_576
_MOST_CHARACTERS = 32_767
_ROWS_FOR_WIDTH = 1000


def _csv_cell(cell: Any) -> Any:
    """Text that a spreadsheet will not run, or a number in plain digits."""
    return quote_text(cell) if isinstance(cell, str) else time_text(cell) if isinstance(cell, Decimal) else cell


def csv_text(rows: Iterable[Sequence[Any]], delimiter: str = ",") -> str:
    """The rows as delimited text."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([_csv_cell(cell) for cell in row] for row in rows)
    return text.getvalue()


def write_table(path: PathLike, rows: Iterable[Sequence[Any]], title: str, resolution: Fraction | None = None) -> None:
    """Write the rows, the header first, in the format that the suffix names. `resolution` is that of their times."""
    suffix = Path(path).suffix.lower()
    with replacing(path) as scratch:
        if suffix == ".xlsx":
            _write_sheet(scratch, rows, title, resolution)
        else:
            text = csv_text(rows, "\t" if suffix == ".tsv" else ",")
            scratch.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig"))  # Excel needs the mark


def _width(column: Sequence[Any]) -> int:
    """In letters. The header, which comes first, may take two lines."""
    header, *cells = (str(cell) for cell in column if cell is not None)
    longest = max(map(len, [*header.split(), *cells]), default=0)
    return min(60, 3 + max(longest, len(header) * 2 // 3))


def _write_sheet(path: Path, rows: Iterable[Sequence[Any]], title: str, resolution: Fraction | None) -> None:
    """Text is stored as text, never as a formula; so is a number that needs more digits than a spreadsheet keeps."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font

    book = openpyxl.Workbook(write_only=True)
    sheet: Any = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    safe_below = float(resolution or 0) * 10 ** (DIGITS - 7)  # the digits that are lost cannot change the multiple

    def stored(value: Any) -> Any:
        if isinstance(value, int | Decimal) and len(time_text(value).replace(".", "").lstrip("0")) > DIGITS:
            value = float(value) if float(value) < safe_below else time_text(value)
        if not isinstance(value, str):
            return value
        text = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", quote_text(value, formulas=False))  # else it is an escape
        if len(text) > _MOST_CHARACTERS or re.search("[\0-\x08\x0b-\x1f\ufffe\uffff]", value):
            raise InputError(f"a workbook cannot hold the text {value!r:.40}; write CSV or JSON")
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # so that it stays text when the cell is edited
        return cell

    rows = iter(rows)
    header, *first = islice(rows, _ROWS_FOR_WIDTH)
    for number, column in enumerate(zip(header, *first, strict=False), 1):
        sheet.column_dimensions[letters(number)].width = _width(column)
    labels = [stored(label) for label in header]
    for cell in labels:
        cell.font, cell.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
    sheet.append(labels)
    with unfinished(Path(sheet._writer.out)):  # openpyxl's own temporary file
        try:
            for number, row in enumerate(chain(first, rows), 2):
                if number > _MOST_ROWS:
                    raise InputError(f"a sheet holds only {_MOST_ROWS:,} rows; write CSV")
                sheet.append([stored(value) for value in row])
        except BaseException:
            sheet.close()
            sheet._writer.cleanup()
            raise
        book.save(path)
