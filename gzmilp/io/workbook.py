"""xlsx files, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from gzmilp.errors import InputError
from gzmilp.io.cells import quote_text
from gzmilp.io.files import MAX_FILE_BYTES
from gzmilp.times import time_text

_MOST_UNPACKED_BYTES = 4 * MAX_FILE_BYTES
_MOST_ROWS = 1_048_576
_MOST_CHARACTERS = 32_767
_DIGITS = 15  # what a spreadsheet keeps of a number


@contextmanager
def _damage() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each have their own
        raise InputError(f"this is not a readable xlsx workbook ({error})") from None


def sheets(data: bytes, chosen: str | None) -> dict[str, Callable[[], Iterator[tuple[int, Sequence[Any]]]]]:
    """For the chosen sheet, or each visible one, a function that gives its rows."""
    import openpyxl

    with _damage(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions, which do not matter here
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > _MOST_UNPACKED_BYTES:
            raise InputError(f"the workbook unpacks to more than the limit of {_MOST_UNPACKED_BYTES // 2**20} MiB")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    if chosen is not None and chosen not in book.sheetnames:
        raise InputError(f"there is no sheet {chosen!r}, only {', '.join(map(repr, book.sheetnames))}")
    return {
        sheet.title: partial(_rows, sheet)
        for sheet in book.worksheets
        if sheet.title == chosen or (chosen is None and sheet.sheet_state == "visible")
    }


def _rows(sheet: Any) -> Iterator[tuple[int, Sequence[Any]]]:
    sheet.reset_dimensions()  # some programs record a wrong size
    with _damage():
        for number, cells in enumerate(sheet.iter_rows(), 1):
            yield number, [_value(cell) for cell in cells]


class _Padded(int):
    """A number that the sheet shows with leading zeros, which a name must keep."""

    width = 0

    def __str__(self) -> str:
        return f"{int(self):0{self.width}}"


def _value(cell: Any) -> Any:
    value = cell.value
    if isinstance(value, float):
        return Decimal(f"{value:.{_DIGITS}g}")  # 0.1 + 0.2 is shown, and meant, as 0.3
    if type(value) is int and re.fullmatch("00+", cell.number_format):
        value = _Padded(value)
        value.width = len(cell.number_format)
    return value


def write_sheet(path: Path, rows: Iterable[Sequence[Any]], title: str) -> None:
    """Text is stored as text, never as a formula; so is a number that has more digits than a spreadsheet keeps."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"

    def stored(value: Any) -> Any:
        if isinstance(value, int | Decimal) and len(time_text(value).replace(".", "").lstrip("0")) > _DIGITS:
            value = time_text(value)
        if not isinstance(value, str):
            return value
        if len(value) >= _MOST_CHARACTERS or re.search("[\0-\x08\x0b-\x1f\ufffe\uffff]", value):
            raise InputError(f"a workbook cannot hold the text {value!r:.40}; write CSV or JSON")
        cell = WriteOnlyCell(sheet, quote_text(value, formulas=False))
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # so that it stays text when the cell is edited
        return cell

    try:
        for number, row in enumerate(rows, 1):
            if number > _MOST_ROWS:
                raise InputError(f"a sheet holds only {_MOST_ROWS:,} rows; write CSV")
            sheet.append([stored(value) for value in row])
    finally:
        book.save(path)  # also removes openpyxl's own temporary file
