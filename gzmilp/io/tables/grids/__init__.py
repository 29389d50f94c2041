"""The first stage: from a file of any format to grids of the same typed cells.

`xlsx`, `xls`, `ods` and `web` say what their files store, and `stored` alone turns that into cells. A format's reader
is loaded only when a file needs it.
"""

import codecs
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from gzmilp.errors import InputError
from gzmilp.io.files import MAX_FILE_BYTES
from gzmilp.io.tables.grid import Grid, named_apart

GUIDE_SHEET = "gzmilp guide"
"""The sheet of a template that says how to fill it in, and is not read."""

_OLE, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
_MOST_UNPACKED_BYTES = 4 * MAX_FILE_BYTES
_MARKUP = re.compile(r"\s*(?:<[!?]|(?=<[a-z]).*?<(?:html|body|table|workbook)\b)", re.IGNORECASE | re.DOTALL)
_CHARSET = re.compile(rb"\s*<.*?(?:charset|encoding) ?= ?[\"']?([\w-]+)", re.IGNORECASE | re.DOTALL)
_WEB_ARCHIVE = re.compile(r"(?:[\w-]+:.*\n){0,8}MIME-Version:", re.IGNORECASE)


@contextmanager
def _damage(kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each library has its own
        raise InputError(f"this is not a readable {kind} ({error!s:.200})") from None


def is_workbook(data: bytes) -> bool:
    """By how it starts, whatever it is called."""
    return data.startswith((_OLE, _ZIP))


def workbook_grids(data: bytes) -> list[Grid]:
    """Every worksheet of an xlsx, xls or ods file."""
    from gzmilp.io.tables.grids import ods, xls, xlsx

    if data.startswith(_OLE):
        with _damage("xls workbook, or it has a password"):
            return _without_guide(xls.grids(data))
    with _damage("xlsx workbook or ods file"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise InputError(f"the workbook unpacks to more than the limit of {_MOST_UNPACKED_BYTES // 2**20} MiB")
        return _without_guide(ods.grids(archive) if "content.xml" in archive.namelist() else xlsx.grids(archive))


def _without_guide(grids: list[Grid]) -> list[Grid]:
    return named_apart([grid for grid in grids if grid.name != GUIDE_SHEET])


def declared_encoding(data: bytes) -> str | None:
    """The one that HTML or XML names, if it is known and the bytes are not UTF-8 after all."""
    if not (named := _CHARSET.match(data[:4000])):
        return None
    with suppress(UnicodeError):
        data.decode()
        return None
    try:
        name = codecs.lookup(named[1].decode()).name
    except LookupError:
        return None
    return None if name.startswith("utf") else name


def is_markup(text: str) -> bool:
    """Whether the text is HTML or XML, as web systems export under Excel's suffix."""
    return bool(_MARKUP.match(text[:100_000]) or _WEB_ARCHIVE.match(text[:4000]))


def markup_grids(text: str) -> list[Grid]:
    """The tables of a web page, or the worksheets of a workbook that is one XML text."""
    from gzmilp.io.tables.grids import excel_xml, ods, web

    if re.search(r"<(?:\w+:)?Workbook\b", text[:4000]):
        with _damage("XML workbook"):
            return _without_guide(excel_xml.grids(text.lstrip()))
    if re.search(r"<office:document\b", text[:4000]):
        with _damage("flat ods file"):
            return _without_guide(ods.flat_grids(text.lstrip()))
    with _damage("HTML page"):
        return [web.grid(web.unpacked(text) if _WEB_ARCHIVE.match(text[:4000]) else text)]
