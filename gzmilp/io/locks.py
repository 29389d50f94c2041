"""One writer at a time, for a file or a folder that is kept up to date during a run."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gzmilp.errors import InputError
from gzmilp.io.files import about


@contextmanager
def locked(lock_file: Path, place: Path, refusal: str) -> Iterator[None]:
    """Hold the lock that guards `place`, or refuse. The system frees it when the process ends, however it ends."""
    from filelock import FileLock, Timeout

    lock = FileLock(lock_file, thread_local=False)
    with about(place):
        try:
            lock.acquire(timeout=0)
        except Timeout:
            raise InputError(refusal) from None
    try:
        yield
    finally:
        with suppress(OSError):  # on Windows it is filelock that removes the file
            lock_file.unlink()
        lock.release()
