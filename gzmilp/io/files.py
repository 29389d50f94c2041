"""Bytes in and out: size limits, errors that name the file, and writes that are whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gzmilp.errors import InputError

PathLike = str | os.PathLike[str]

MAX_FILE_BYTES = 256 * 2**20


@contextmanager
def about(place: object) -> Iterator[None]:
    """Put the place in front of any input error or file system error from the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    except OSError as error:
        raise InputError(f"{place}: {(error.strerror or str(error)).lower()}") from None


def read_bytes(path: PathLike) -> bytes:
    """The whole file, which may be a pipe."""
    with Path(path).open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        data = b"" if size > MAX_FILE_BYTES else file.read() if size else file.read(MAX_FILE_BYTES + 1)
    if max(size, len(data)) > MAX_FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")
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
        scratch.touch(exist_ok=False)
        scratch.unlink()


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A scratch file to write, which takes the place of `path` if the block succeeds."""
    with about(f"cannot write {path}"):
        target, scratch = _scratch(path)
        try:
            yield scratch
            with scratch.open("rb+") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    """Write UTF-8, atomically."""
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode())
