"""What a caller may hand in to be read: a path, an open file or a data frame."""

import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from gzmilp.errors import InputError, check_type
from gzmilp.io.encodings import decode
from gzmilp.io.files import MAX_FILE_BYTES, PathLike, about, check_size, read_bytes
from gzmilp.io.tables.grid import Grid
from gzmilp.io.tables.grids import declared_encoding, is_markup, is_workbook, markup_grids, workbook_grids
from gzmilp.io.tables.grids.delimited import Split, splits
from gzmilp.io.tables.grids.frame import frame_grid, is_frame
from gzmilp.io.tables.writing import TABLE_SUFFIXES

if TYPE_CHECKING:
    from pandas import DataFrame

SourceLike: TypeAlias = "PathLike | IO[str] | IO[bytes] | DataFrame"


@dataclass(frozen=True)
class Source:
    """`label` is what messages call it; `path` is empty if it has none."""

    label: str
    path: Path
    data: bytes = b""
    encoding: str | None = None
    frame: Any = None

    @property
    def name(self) -> str:
        """The name of an instance that gives itself none."""
        return self.path.stem.encode(errors="replace").decode()

    @property
    def is_json(self) -> bool:
        """By the suffix, or failing that by the first character."""
        suffix = self.path.suffix.lower()
        looks_so = self.data[:200].lstrip(b"\0\xef\xbb\xbf\xfe\xff \t\r\n")[:1] in (b"{", b"[")
        return suffix == ".json" or (suffix not in TABLE_SUFFIXES and looks_so)

    def with_encoding(self, encoding: str | None) -> "Source":
        """As the user has answered, if they have."""
        return replace(self, encoding=encoding) if encoding and encoding != self.encoding else self

    @cached_property
    def _workbook(self) -> list[Grid]:
        """Read only once, however many questions are asked."""
        return workbook_grids(self.data)

    def grids(self, choose: Callable[[Sequence[Split]], Split], notes: list[str] | None = None) -> list[Grid]:
        """Those on which a table may stand. Of a text that is split at several delimiters, `choose` takes one."""
        if self.frame is not None:
            return [frame_grid(self.frame)]
        if is_workbook(self.data):
            return self._workbook
        text = decode(self.data, self.encoding or declared_encoding(self.data), notes)
        if is_markup(text):
            return markup_grids(text)
        return [choose(splits(text)).grid()]


def _standard_input() -> IO[Any]:
    if sys.stdin is None:
        raise InputError("standard input is closed")
    return getattr(sys.stdin, "buffer", sys.stdin)


def open_source(source: "SourceLike | Source", encoding: str | None = None) -> Source:
    """Read all of it. An open file is read from where it stands, and left open. The path `-` is standard input."""
    check_type("the encoding", encoding, str | None, "a name")
    if isinstance(source, Source):
        return source
    if isinstance(source, str | Path) and str(source) == "-" and not Path(source).is_file():
        return replace(open_source(_standard_input(), encoding), label="standard input", path=Path("stdin"))
    if is_frame(source):
        return Source("the data frame", Path(), frame=source)
    if isinstance(source, str | os.PathLike):
        with about(source):
            return Source(str(source), Path(os.fsdecode(source)), read_bytes(source), encoding)
    if not callable(getattr(source, "read", None)):
        raise InputError(f"a path, an open file or a pandas DataFrame is needed, not {type(source).__name__}")
    name = getattr(source, "name", None)
    path = Path(name) if isinstance(name, str | Path) else Path()
    with about(label := str(path) if path.name else "the open file"):
        try:
            data = source.read(MAX_FILE_BYTES + 1)
            if isinstance(data, str):
                data, encoding = data.encode(), "utf-8"
        except ValueError as error:  # it is closed, or not in the encoding that it was opened with
            raise InputError(f"it cannot be read: {error}") from None
        check_type("what it gives", data, bytes, "text or bytes")
        check_size(len(data))
    return Source(label, path, data, encoding)
