"""A Python process that exchanges pickled messages with its parent, can be killed at once, and dies with it.

`multiprocessing` does not do here: it needs a main guard in the user's script, and fails inside Dask's workers.

Code that holds the GIL cannot notice that its parent is gone. So on POSIX the new process forks, and one half stays
behind as a warden. Once the parent lets go of their socket, by choice or by dying, the warden kills the other half and
all that it started, and removes their temporary folder.
"""

import contextlib
import ctypes
import os
import pickle
import queue
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from gzmilp.errors import GzmilpError

_POSIX = os.name == "posix"
_WARDEN_SECONDS = 1
_PR_SET_CHILD_SUBREAPER = 36


class SubprocessDiedError(GzmilpError):
    """The process is gone; the message says how it ended."""


class Subprocess:
    """The parent's end. The process runs `module.main(Channel())`; each line that it prints goes to `on_output`."""

    def __init__(self, module: str, on_output: Callable[[str], None]) -> None:
        self._scratch = _scratch_name()
        try:
            self._lifeline, far_end = socket.socketpair()
            with far_end:
                code = (
                    "import sys; sys.path[:] = sys.argv[1:]; from gzmilp.core.process import Channel; "
                    f"parent = Channel({far_end.fileno()}, {self._scratch!a}); from {module} import main; main(parent)"
                )
                self._process = subprocess.Popen(
                    [sys.executable, "-c", code, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.PIPE,
                    pass_fds=[far_end.fileno()] if _POSIX else [],
                    env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
                    start_new_session=True,  # Ctrl-C is for the parent to handle
                )
        except OSError as error:
            raise SubprocessDiedError(f"its process could not be started: {error}") from error
        self._on_output, self._last_words = on_output, ""
        self._messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._readers = [threading.Thread(target=read, daemon=True) for read in (self._read_output, self._read)]
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        for thread in *self._readers, self._watcher:
            thread.start()

    def send(self, message: object) -> None:
        """Pass a message on. If the process is dead, `receive` will say so."""
        assert self._process.stdin
        with contextlib.suppress(OSError):
            pickle.dump(message, self._process.stdin)
            self._process.stdin.flush()

    def receive(self, timeout: float) -> Any:
        """The next message, or None if none comes in time."""
        try:
            message = self._messages.get(timeout=timeout)
        except queue.Empty:
            return None
        if isinstance(message, SubprocessDiedError):
            self._messages.put(message)
            raise message
        return message

    def close(self) -> None:
        """Kill the process and whatever it started, and remove their temporary files."""
        if _POSIX:
            with contextlib.suppress(OSError):
                self._lifeline.shutdown(socket.SHUT_WR)
            self._watcher.join(_WARDEN_SECONDS)
        self._process.kill()
        for thread in self._watcher, *self._readers:
            thread.join()
        for stream in self._process.stdin, self._process.stdout, self._process.stderr, self._lifeline:
            with contextlib.suppress(OSError):
                stream.close()  # type: ignore[union-attr]

    def _read_output(self) -> None:
        assert self._process.stderr
        for line in self._process.stderr:
            self._last_words = line.decode(errors="replace").rstrip()
            self._on_output(self._last_words)

    def _read(self) -> None:
        assert self._process.stdout
        with contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                self._messages.put(pickle.load(self._process.stdout))

    def _watch(self) -> None:
        """Wait for the end, do the warden's work in case it was killed itself, and say how the process ended."""
        code = self._process.wait()
        if _POSIX:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
            with contextlib.suppress(OSError, ValueError):
                code = int(self._lifeline.recv(16, socket.MSG_DONTWAIT))
        _remove(self._scratch)
        for reader in self._readers:
            reader.join(timeout=0.2)
        ending = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
        hint = "perhaps for lack of memory" if code == -9 else self._last_words
        self._messages.put(SubprocessDiedError(f"its process {ending}" + (f" ({hint})" if hint else "")))


class Channel:
    """The child's end. It takes over standard input and output, so that nothing printed can mix with the messages."""

    def __init__(self, lifeline: int, scratch: str | None) -> None:
        if scratch:
            Path(scratch).mkdir(mode=0o700)
            os.environ["TMPDIR"] = tempfile.tempdir = scratch
        if _POSIX:
            if worker := os.fork():
                _be_warden(worker, lifeline, scratch)
            os.close(lifeline)
        self._incoming, self._outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self._messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, message: object) -> None:
        """Pass a message on."""
        pickle.dump(message, self._outgoing)
        self._outgoing.flush()

    def receive(self) -> Any:
        """Wait for the next message."""
        return self._messages.get()

    def _listen(self) -> None:
        try:
            while True:
                self._messages.put(pickle.load(self._incoming))
        except EOFError:
            pass
        except Exception as error:
            os.write(2, f"{error!r}\n".encode())
        os._exit(1)


def _be_warden(worker: int, lifeline: int, scratch: str | None) -> NoReturn:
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
        _remove(scratch)
    finally:
        os.killpg(0, signal.SIGKILL)  # this process leads a group of its own
        os._exit(1)


def _scratch_name() -> str | None:
    """The child makes the folder, so that it never exists without a process to remove it."""
    try:
        return str(Path(tempfile.gettempdir(), f"gzmilp-{uuid.uuid4().hex[:12]}"))
    except FileNotFoundError:  # nowhere to write, which only some solvers mind
        return None


def _remove(scratch: str | None) -> None:
    if scratch:
        shutil.rmtree(scratch, ignore_errors=True)
