"""Bytes in and out: size limits, errors that name the file, and writes that are whole or not at all."""

import errno
import os
import shutil
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gzmilp.errors import InputError, check_type

PathLike = str | os.PathLike[str]

MAX_FILE_BYTES = 256 * 2**20

_OPEN_FILES_ARE_HELD = sys.platform == "win32"
"""Whether a file that another program has open may be impossible to write or replace."""

_PAUSES = (0.01, 0.03, 0.1, 0.3, 0.5)
"""The seconds between tries at such a file. A virus scanner or a reader soon lets go, and a spreadsheet does not."""

_unfinished: set[Path] = set()


@contextmanager
def about(place: object) -> Iterator[None]:
    """Put the place in front of any input error or file system error from the block."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise error from None
    except OSError as error:
        raise InputError(f"{place}: {(error.strerror or str(error)).lower()}") from None


def check_path(path: object, what: str = "the path") -> Path:
    """Refuse what is no path."""
    check_type(what, path, str | os.PathLike, "text or a Path")
    if "\0" in (text := os.fsdecode(path)):  # type: ignore[arg-type]
        raise InputError(f"{what} has a null character in it")
    return Path(text)


def check_size(size: int) -> None:
    """Refuse a file that is larger than the limit."""
    if size > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")


def read_bytes(path: PathLike) -> bytes:
    """The whole file, which may be a pipe."""
    if check_path(path).is_dir():  # Windows would speak of permissions
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
    with check_path(path).open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        data = b"" if size > MAX_FILE_BYTES else file.read() if size else file.read(MAX_FILE_BYTES + 1)
    check_size(max(size, len(data)))
    return data


def _scratch(path: PathLike) -> tuple[Path, Path]:
    target = Path(path).resolve()
    if target.is_dir():
        raise InputError("it is a folder")
    if not target.parent.is_dir():
        raise InputError("its folder does not exist")
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        raise InputError("it is read-only, or not an ordinary file")
    return target, target.with_name(f".{uuid.uuid4().hex[:12]}.partial{Path(path).suffix.lower()}")


def _once_free(action: Callable[[], object]) -> None:
    """Do something to a file that another program may be holding."""
    if not _OPEN_FILES_ARE_HELD:
        action()
        return
    for pause in *_PAUSES, 0:
        with suppress(PermissionError):
            action()
            return
        time.sleep(pause)
    raise InputError("another program has it open, or access to it is denied")


def check_writable(path: PathLike) -> None:
    """Fail now if `replacing` would fail later."""
    with about(f"cannot write {path}"):
        target, scratch = _scratch(path)
        if _OPEN_FILES_ARE_HELD and target.exists():
            _once_free(lambda: target.open("rb+").close())
        with unfinished(scratch):
            scratch.touch(exist_ok=False)


@contextmanager
def unfinished(path: Path) -> Iterator[None]:
    """The file is removed after the block, or by `remove_unfinished` if the process has to end within it."""
    _unfinished.add(path)
    try:
        yield
    finally:
        path.unlink(missing_ok=True)
        _unfinished.discard(path)


def remove_unfinished() -> None:
    """Remove every file that is being written."""
    for path in list(_unfinished):
        with suppress(OSError):
            path.unlink()


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A scratch file to write, which takes the place of `path` if the block succeeds."""
    with about(f"cannot write {path}"):
        target, scratch = _scratch(path)
        with unfinished(scratch):
            yield scratch
            with scratch.open("rb+") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            _once_free(lambda: scratch.replace(target))


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8, atomically."""
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode())
