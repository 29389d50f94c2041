"""Bytes in and out: size limits, errors that name the file, and writes that are whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gzmilp.errors import InputError, check_type

PathLike = str | os.PathLike[str]

MAX_FILE_BYTES = 256 * 2**20

_unfinished: set[Path] = set()


@contextmanager
def about(place: object) -> Iterator[None]:
    """Put the place in front of any input error or file system error from the block."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None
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


def check_writable(path: PathLike) -> None:
    """Fail now if `replacing` would fail later."""
    with about(f"cannot write {path}"):
        _, scratch = _scratch(path)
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
            scratch.replace(target)


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8, atomically."""
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode())
