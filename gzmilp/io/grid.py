"""Tables as people save them: finds the delimiter, the sheet and the header, and gives the rows below it."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from gzmilp.errors import InputError
from gzmilp.io import workbook
from gzmilp.io.cells import quote_text
from gzmilp.io.encodings import decode
from gzmilp.io.files import PathLike, replacing
from gzmilp.times import time_text

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
_HEADER_WITHIN = 100
_END = "\0"  # a last line that no text holds; a quote that is never closed swallows it

Rows = Iterator[tuple[int, Sequence[Any]]]
"""Each row's number, as the user's program shows it, and its cells."""


@dataclass(frozen=True)
class Dialect:
    """The user's answers to what a file may leave open."""

    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {self.decimal!r}")


@dataclass(frozen=True)
class Grid:
    """The rows below the header that are not empty, each with one cell for every column that was asked for."""

    rows: list[tuple[int, list[Any]]]
    delimiter: str | None
    """None for a workbook."""


def is_json(path: PathLike, data: bytes) -> bool:
    """By the suffix, or failing that by the first character."""
    suffix = Path(path).suffix.lower()
    looks_so = data[:200].lstrip(b"\0\xef\xbb\xbf\xfe\xff \t\r\n")[:1] in (b"{", b"[")
    return suffix == ".json" or (suffix not in TABLE_SUFFIXES and looks_so)


def read_grid(data: bytes, dialect: Dialect, columns: Mapping[str, Sequence[str]], required: Sequence[str]) -> Grid:
    """`columns` gives the other names of each column. A cell that is empty or absent comes as None."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old .xls or an encrypted workbook; save it as .xlsx or CSV")
    is_workbook = data.startswith(b"PK\x03\x04")
    readings = workbook.sheets(data, dialect.sheet) if is_workbook else _delimited(decode(data, dialect.encoding))
    known = {alias: column for column, aliases in columns.items() for alias in (column, *aliases)}
    found, nearest = [], (0, 0, list(required))
    for label, open_rows in readings.items():
        rows = open_rows()
        try:
            for number, cells in islice(rows, _HEADER_WITHIN):
                header = [known.get(_header_key(cell)) for cell in cells]
                missing = [column for column in required if column not in header]
                if not missing:
                    found.append((label, number, cells, header, rows))
                    break
                nearest = max(nearest, (len(required) - len(missing), -number, missing))
        except InputError:
            if len(readings) == 1 or is_workbook:
                raise
    if not found:
        if nearest[0]:
            raise InputError(f"row {-nearest[1]}: the header has no column {' or '.join(map(repr, nearest[2]))}")
        raise InputError(
            f"no header with the columns {', '.join(required)} was found in the first {_HEADER_WITHIN} rows"
        )
    if is_workbook and len(found) > 1:
        raise InputError(
            f"the sheets {', '.join(repr(item[0]) for item in found)} each hold a table; choose with --sheet"
        )
    label, number, cells, header, rows = found[0]
    for column in columns:
        if len(twins := [repr(cell) for cell, name in zip(cells, header, strict=True) if name == column]) > 1:
            raise InputError(f"row {number}: the columns {' and '.join(twins)} both mean {column!r}; rename one")
    places = [header.index(column) if column in header else None for column in columns]
    width = max(k for k, cell in enumerate(cells, 1) if not _blank(cell)) if label == "," and not is_workbook else None
    return Grid(list(_body(rows, places, width)), None if is_workbook else label)


def _body(rows: Rows, places: list[int | None], width: int | None) -> Iterator[tuple[int, list[Any]]]:
    for number, cells in rows:
        if width and any(str(cell).strip()[:1].isdigit() for cell in cells[width:]):
            raise InputError(f"row {number}: more cells than the header has; is a comma in a name or number unquoted?")
        wanted = [None if k is None or k >= len(cells) or _blank(cells[k]) else cells[k] for k in places]
        if wanted.count(None) < len(wanted):
            yield number, wanted


def _blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _header_key(cell: Any) -> str:
    """Lower case, without spacing, punctuation or a unit in brackets; a number in brackets is part of the name."""
    return re.sub(r"[(\[][^\d()\[\]]*[)\]]\s*$|[\W_]", "", str(cell or "")[:100].lower())


def _delimited(text: str) -> dict[str, Callable[[], Rows]]:
    """The text read with each delimiter that it may have."""
    declared = re.match(r'"?sep=(.)"?[,;\t ]*(?:\r\n|\r|\n)', text, re.IGNORECASE)

    def rows(delimiter: str) -> Rows:
        lines = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
        number = 1
        try:
            for cells in reader:
                if cells and cells[-1].endswith(_END):
                    if cells != [_END]:
                        raise csv.Error("a quote is never closed")
                elif not (declared and number == 1):
                    yield number, cells
                number += 1
        except csv.Error as error:
            raise InputError(f"row {number}: {error}") from None

    data = f"{text}\n{_END}".encode()
    return {delimiter: partial(rows, delimiter) for delimiter in (declared[1] if declared else ",;\t|")}


def csv_cell(cell: Any) -> Any:
    """Text that a spreadsheet will not run, or a number in plain digits."""
    return quote_text(cell) if isinstance(cell, str) else time_text(cell) if isinstance(cell, Decimal) else cell


def csv_text(rows: Iterable[Sequence[Any]], delimiter: str = ",") -> str:
    """The rows as delimited text."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([csv_cell(cell) for cell in row] for row in rows)
    return text.getvalue()


def write_table(path: PathLike, rows: Iterable[Sequence[Any]], title: str) -> None:
    """Write the rows, the header first, in the format that the suffix names."""
    suffix = Path(path).suffix.lower()
    with replacing(path) as scratch:
        if suffix == ".xlsx":
            workbook.write_sheet(scratch, rows, title)
        else:
            text = csv_text(rows, "\t" if suffix == ".tsv" else ",")
            scratch.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig"))  # Excel needs the mark
