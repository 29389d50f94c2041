"""Ctrl-C, SIGTERM and SIGHUP, or on Windows Ctrl-C and Ctrl-Break.

The work gets a moment to end in order, and then the process ends whatever it does.
"""

import atexit
import errno
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from gzmilp.io.files import remove_unfinished

INTERRUPTED = 130
GRACE_SECONDS = 10 if sys.platform == "win32" else 1.5
"""On Windows, merely loading the libraries that verify and write a result can take seconds."""

_owns_process = _signalled = False


def take_signals() -> None:
    """From now on a signal raises `KeyboardInterrupt`, and starts the countdown. Only the entry point calls this."""
    global _owns_process
    _owns_process = True
    atexit.register(_leave_if_signalled)  # the earliest runs last
    for number in _signals():
        signal.signal(number, _interrupt)
    sys.stdout = _outliving_its_terminal(sys.stdout)
    sys.stderr = _outliving_its_terminal(sys.stderr)


@contextmanager
def interruptible() -> Iterator[threading.Event]:
    """Within the block a signal sets the event in place of raising, so that the best result can be written."""
    event = threading.Event()

    def ask_to_stop(*_: object) -> None:
        _count_down()
        if not event.is_set():
            event.set()

    handled = _signals() if threading.current_thread() is threading.main_thread() else ()
    previous = {number: signal.signal(number, ask_to_stop) for number in handled}
    try:
        yield event
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _signals() -> list[signal.Signals]:
    """Those that stop the work. Under nohup SIGHUP is ignored, and stays so."""
    numbers = [signal.SIGINT, signal.SIGTERM]
    if sys.platform == "win32":
        numbers.append(signal.SIGBREAK)
    elif signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    return numbers


class _Terminal(io.FileIO):
    """Drops what is written once the terminal is closed. That can be before SIGHUP comes, or without it."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno != errno.EIO:
                raise
            return len(data)


def _outliving_its_terminal(stream: TextIO) -> TextIO:
    if os.name != "posix" or not isinstance(stream, io.TextIOWrapper) or not stream.isatty():
        return stream
    terminal = io.BufferedWriter(_Terminal(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(terminal, stream.encoding, stream.errors, line_buffering=True)


def _interrupt(*_: object) -> None:
    if not _signalled:  # a second signal would break off the cleaning up
        _count_down()
        raise KeyboardInterrupt


def _count_down() -> None:
    global _signalled
    if _owns_process and not _signalled:
        _signalled = True
        if sys.platform == "win32":
            timer = threading.Timer(GRACE_SECONDS, _give_up)
            timer.daemon = True
            timer.start()
        else:
            signal.signal(signal.SIGALRM, _give_up)
            signal.setitimer(signal.ITIMER_REAL, GRACE_SECONDS)


def _give_up(*_: object) -> None:
    """Subprocesses end when their parent does.

    On POSIX this runs in the main thread, the only one that writes files. On Windows a scratch file that is open stays.
    """
    remove_unfinished()
    with suppress(OSError):
        os.write(2, b"gzmilp: interrupted; what was not yet written is given up\n")
    os._exit(INTERRUPTED)


def _leave_if_signalled() -> None:
    """Freeing millions of objects one by one would take seconds."""
    if _signalled:
        for stream in sys.stdout, sys.stderr:
            with suppress(OSError, ValueError):
                stream.flush()
        os._exit(INTERRUPTED)
