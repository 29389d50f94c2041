"""xlsx, xls and ods files: each sheet's cells as a spreadsheet shows them. python-calamine gives the values."""

import io
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from gzmilp.errors import InputError
from gzmilp.io.files import MAX_FILE_BYTES
from gzmilp.io.tables.cells import DIGITS
from gzmilp.io.tables.sheet import Marked, Sheet, letters, quoted

if TYPE_CHECKING:
    from gzmilp.io.tables.marks import Marks

OLE, ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
"""How an xls file starts, and how the other two do."""

_MOST_UNPACKED_BYTES = 4 * MAX_FILE_BYTES
_MOST_CELLS = 50_000_000
"""In the rectangle around a sheet's values, for all of which python-calamine takes memory."""

_Grid = dict[int, list[Any]]


@contextmanager
def _damage(kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # each library has its own, and a panic of python-calamine is no Exception
        raise InputError(f"this is not a readable {kind} ({error})") from None


def sheets(data: bytes) -> list[Sheet]:
    """Every worksheet."""
    from python_calamine import CalamineWorkbook

    from gzmilp.io.tables.marks import ods_marks, xls_marks, xlsx_marks

    with _damage("xls workbook, or it has a password" if data.startswith(OLE) else "xlsx workbook or ods file"):
        if data.startswith(OLE):
            marks = xls_marks(data)
        else:
            archive = zipfile.ZipFile(io.BytesIO(data))
            if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
                raise InputError(f"the workbook unpacks to more than the limit of {_MOST_UNPACKED_BYTES // 2**20} MiB")
            marks = ods_marks(archive) if "content.xml" in archive.namelist() else xlsx_marks(archive)
        for name, own in marks.items():
            if own.height * own.width > _MOST_CELLS:
                end = f"{letters(own.width)}{own.height}"
                raise InputError(f"the sheet {quoted(name)} reaches to cell {end}; delete what lies far from the table")
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        states = {sheet.name: str(sheet.visible).endswith(".Visible") for sheet in book.sheets_metadata}
        found = [_sheet(book.get_sheet_by_name(name), own, states[name]) for name, own in marks.items()]
    several = sum(bool(sheet.top) for sheet in found) > 1
    return [replace(sheet, among_others=several) for sheet in found]


def _sheet(page: Any, marks: "Marks", visible: bool) -> Sheet:
    grid: _Grid = {}
    for number, cells in enumerate(page.to_python(skip_empty_area=False), 1):
        if cells.count("") < len(cells):
            grid[number] = list(map(_value, cells))
    for (number, place), value in marks.cells.items():
        if value is not None:
            _put(grid.setdefault(number, []), place, value)
    merged = _fill_merged(grid, marks.merged or page.merged_cell_ranges or [])
    hidden = Marked(frozenset(marks.hidden_rows), frozenset(marks.hidden_columns))
    lines = sorted(grid.items())
    return Sheet(lines.__iter__, page.name, visible=visible, hidden=hidden, merged=merged, sums=frozenset(marks.sums))


def _value(cell: Any) -> Any:
    if type(cell) is float:  # 0.1 + 0.2 is shown, and meant, as 0.3
        return int(cell) if cell.is_integer() and abs(cell) < 2**53 else Decimal(f"{cell:.{DIGITS}g}")
    if type(cell) is date:
        return datetime.combine(cell, time())  # as a name it is part of the hash, and has always had its hour
    return None if cell == "" else cell


def _put(row: list[Any], place: int, value: Any) -> None:
    row.extend([None] * (place + 1 - len(row)))
    row[place] = value


def _fill_merged(grid: _Grid, areas: list[Any]) -> dict[tuple[int, int], tuple[int, int]]:
    """Give each merged cell the value that it shows. A row that has nothing else is only part of the row above."""
    numbers, width, merged = sorted(grid), max(map(len, grid.values()), default=0), {}
    for (above, left), (bottom, right) in areas:
        top = above + 1
        if left < len(grid.get(top, ())) and (value := grid[top][left]) is not None:
            for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom + 1)]:
                for place in range(left + (number == top), min(right + 1, width)):
                    _put(grid[number], place, value)
                    merged[number, place] = top, left
    return merged
