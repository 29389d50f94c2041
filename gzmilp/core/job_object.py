"""Ties a subprocess to its parent on Windows. `process_group` does that on POSIX.

The process joins a job object, and so does all that it starts. Only the parent holds a handle on the job, and Windows
kills the job's processes when that handle is closed, by choice or by the parent's death.
"""

import ctypes
import subprocess
import sys
import uuid
import weakref
from collections.abc import Callable, Sequence
from ctypes import wintypes
from typing import Any

assert sys.platform == "win32"

_EXTENDED_LIMIT_INFORMATION = 9
_LIMIT_KILL_ON_JOB_CLOSE = 0x2000
_ASSIGN_PROCESS = 1
_THIS_PROCESS = wintypes.HANDLE(-1)

_kernel32 = ctypes.WinDLL("kernel32", use_last_error=True)
_kernel32.CreateJobObjectW.restype = wintypes.HANDLE
_kernel32.OpenJobObjectW.restype = wintypes.HANDLE


class _Limits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, of which only the flags are set."""

    _fields_ = (
        ("time_limits", ctypes.c_int64 * 2),
        ("flags", wintypes.DWORD),
        ("working_set_sizes", ctypes.c_size_t * 2),
        ("process_limit", wintypes.DWORD),
        ("affinity", ctypes.c_size_t),
        ("classes", wintypes.DWORD * 2),
        ("io_counters", ctypes.c_uint64 * 6),
        ("memory", ctypes.c_size_t * 4),
    )


class Leash:
    """The parent's hold on one process and on all that it starts. The process passes `name` to `submit`."""

    def __init__(self) -> None:
        self.name = f"gzmilp-{uuid.uuid4().hex}"
        job = wintypes.HANDLE(_checked(_kernel32.CreateJobObjectW(None, self.name)))
        self._close_once = weakref.finalize(self, _kernel32.CloseHandle, job)
        limits = _Limits(flags=_LIMIT_KILL_ON_JOB_CLOSE)
        size = ctypes.sizeof(limits)
        _checked(_kernel32.SetInformationJobObject(job, _EXTENDED_LIMIT_INFORMATION, ctypes.byref(limits), size))

    def start(self, command: Sequence[str], **options: Any) -> "subprocess.Popen[bytes]":
        """Start the process on a hidden console of its own, since Ctrl-C is for the parent to handle."""
        return subprocess.Popen(command, creationflags=subprocess.CREATE_NO_WINDOW, **options)

    def pull(self) -> None:
        """Have the processes killed."""
        self._close_once()

    def wait(self, process: "subprocess.Popen[bytes]") -> int:
        """Wait for the end, kill what the process has started, and return its status."""
        code = process.wait()
        self._close_once()
        return code

    def close(self) -> None:
        """Let go."""
        self._close_once()


def submit(name: str, tidy: Callable[[], None]) -> None:
    """Put this process on its parent's leash. `tidy` is called only if the parent has let go already.

    The parent cannot do this itself: in a virtual environment, the process that it starts is only a launcher.
    """
    job = wintypes.HANDLE(_kernel32.OpenJobObjectW(_ASSIGN_PROCESS, False, name))
    if not job:
        tidy()
        sys.exit("the parent process is gone")
    _kernel32.AssignProcessToJobObject(job, _THIS_PROCESS)  # if that is refused, the process still ends with its input
    _kernel32.CloseHandle(job)


def _checked(result: int | None) -> int:
    if not result:
        raise ctypes.WinError(ctypes.get_last_error())
    return result
