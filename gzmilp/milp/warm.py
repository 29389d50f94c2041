"""Keeps a solver's process between runs, so that a loop or a campaign pays for its start only once."""

import atexit
import logging
import os
import sys
import threading
import time
from collections.abc import Hashable
from contextlib import suppress

from gzmilp.core.process import Subprocess, SubprocessDiedError

solver_log = logging.getLogger("gzmilp.solver")

_IDLE_SECONDS = 20
_STOPPING_SECONDS = 0.5
"""What a solver gets to give up its task. One that takes longer is killed."""

_MOST_IDLE = 4


class _Kept:
    """A process that no run has. If it was `busy`, it is told to stop, and killed unless it does."""

    def __init__(self, process: Subprocess, surroundings: Hashable, busy: bool) -> None:
        self.surroundings = surroundings
        self._process = process
        self._retiring = threading.Timer(_IDLE_SECONDS, _retire, [self])
        self._retiring.daemon = True
        self._stopping = threading.Thread(target=self._stop if busy else None, daemon=True)
        self._wanted = True

    def start(self) -> None:
        self._retiring.start()
        self._stopping.start()

    def claim(self) -> Subprocess:
        """The process, which is idle or dead."""
        self._retiring.cancel()
        self._stopping.join()
        return self._process

    def close(self) -> None:
        self._wanted = False
        self.claim().close()

    def _stop(self) -> None:
        """The answer is read at the solver's next pause, or if there is none passed over before the next task."""
        self._process.send(True)
        deadline = time.monotonic() + _STOPPING_SECONDS
        with suppress(SubprocessDiedError):
            while self._wanted and time.monotonic() < deadline:
                if self._process.receive(0.01) == ("done", None):
                    return
        self._process.close()
        if self._wanted and _shelf.takings > 1:  # another run is likely to follow
            with suppress(SubprocessDiedError):
                self._process = _started()
                self._process.send("load")


class _Shelf:
    """The processes that are kept, the oldest first."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.kept: list[_Kept] = []
        self.takings = 0


_shelf = _Shelf()


def _surroundings(purpose: Hashable) -> Hashable:
    """A process that was started under another path or environment might find another solver or licence."""
    try:
        folder = os.getcwd()  # noqa: PTH109
    except OSError:
        folder = ""
    return purpose, folder, tuple(sys.path), tuple(sorted(os.environ.items()))


def take(purpose: Hashable) -> Subprocess:
    """An idle process that was kept for this purpose, or else a new one."""
    wanted = _surroundings(purpose)
    with _shelf.lock:
        _shelf.takings += 1
        fitting = [kept for kept in _shelf.kept if kept.surroundings == wanted]
        if fitting:
            _shelf.kept.remove(fitting[-1])
    if fitting:
        process = fitting[-1].claim()
        if process.is_alive:
            return process
        process.close()
    return _started()


def give_back(process: Subprocess, purpose: Hashable, busy: bool) -> None:
    """Keep the process for a while. This does not wait for one that is still `busy` with a task."""
    kept = _Kept(process, _surroundings(purpose), busy)
    with _shelf.lock:
        kept.start()
        _shelf.kept.append(kept)
        spare = _shelf.kept[:-_MOST_IDLE]
    for oldest in spare:
        _retire(oldest)


def _started() -> Subprocess:
    return Subprocess("gzmilp.milp.worker", lambda line: solver_log.info("%s", line))


def _retire(kept: _Kept) -> None:
    with _shelf.lock:
        if kept not in _shelf.kept:
            return
        _shelf.kept.remove(kept)
    kept.close()


def close_idle() -> None:
    """End every process that is kept."""
    for kept in list(_shelf.kept):
        _retire(kept)


def _forget() -> None:
    """A forked child has the parent's pipes, and none of the threads that read them."""
    global _shelf
    _shelf = _Shelf()


atexit.register(close_idle)
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_forget)
