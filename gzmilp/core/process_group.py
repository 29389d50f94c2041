"""Ties a subprocess to its parent on POSIX. `job_object` does that on Windows.

Code that holds the GIL cannot notice that its parent is gone. So the new process forks, and one half stays behind to
watch. Once the parent lets go of their socket, by choice or by dying, that half kills the other half and all that it
started, and removes their temporary folder.
"""

import contextlib
import ctypes
import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

assert sys.platform != "win32"

_PR_SET_CHILD_SUBREAPER = 36


class Leash:
    """The parent's hold on one process and on all that it starts. The process passes `name` to `submit`."""

    def __init__(self) -> None:
        self._lifeline, self._far_end = socket.socketpair()
        self.name = str(self._far_end.fileno())

    def start(self, command: Sequence[str], **options: Any) -> "subprocess.Popen[bytes]":
        """Start the process where Ctrl-C does not reach it, since that is for the parent to handle."""
        with self._far_end:
            return subprocess.Popen(command, pass_fds=[self._far_end.fileno()], start_new_session=True, **options)

    def pull(self) -> None:
        """Have the processes killed."""
        with contextlib.suppress(OSError):
            self._lifeline.shutdown(socket.SHUT_WR)

    def wait(self, process: "subprocess.Popen[bytes]") -> int:
        """Wait for the end, kill the group in case its watcher was killed itself, and return the worker's status."""
        code = process.wait()
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
        with contextlib.suppress(OSError, ValueError):
            code = int(self._lifeline.recv(16, socket.MSG_DONTWAIT))
        return code

    def close(self) -> None:
        """Let go."""
        self._lifeline.close()


def submit(name: str, tidy: Callable[[], None]) -> None:
    """Put this process on its parent's leash. `tidy` is called once it has ended."""
    lifeline = int(name)
    if worker := os.fork():
        _watch_over(worker, lifeline, tidy)
    os.close(lifeline)


def _watch_over(worker: int, lifeline: int, tidy: Callable[[], None]) -> NoReturn:
    """Outlive the worker, tell the parent how it ended, and leave nothing behind."""

    def await_parent() -> None:
        with contextlib.suppress(OSError):
            os.read(lifeline, 1)
        with contextlib.suppress(ProcessLookupError):
            os.kill(worker, signal.SIGKILL)

    try:
        for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:  # a batch system sends them to every process
            signal.signal(number, signal.SIG_IGN)
        if sys.platform == "linux":  # adopt the worker's orphans, which may have left the process group
            ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1))
        threading.Thread(target=await_parent, daemon=True).start()
        while (ended := os.wait())[0] != worker:
            pass
        with contextlib.suppress(OSError):
            os.write(lifeline, b"%d" % os.waitstatus_to_exitcode(ended[1]))
        with contextlib.suppress(OSError):
            while orphans := Path(f"/proc/self/task/{os.getpid()}/children").read_text().split():
                for orphan in map(int, orphans):
                    os.kill(orphan, signal.SIGKILL)
                    os.waitpid(orphan, 0)
        tidy()
    finally:
        os.killpg(0, signal.SIGKILL)  # this process leads a group of its own
        os._exit(1)
