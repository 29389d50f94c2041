"""A Python process that exchanges pickled messages with its parent, can be killed at once, and dies with it.

`multiprocessing` does not do here: it needs a main guard in the user's script, and fails inside Dask's workers.
"""

import contextlib
import io
import os
import pickle
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

from gzmilp.errors import GzmilpError

if sys.platform == "win32":
    from gzmilp.core.job_object import Leash, submit
else:
    from gzmilp.core.process_group import Leash, submit

_LEASH_SECONDS = 1


class SubprocessDiedError(GzmilpError):
    """The process is gone; the message says how it ended."""


class Subprocess:
    """The parent's end. The process runs `module.main(Channel())`; each line that it prints goes to `on_output`."""

    def __init__(self, module: str, on_output: Callable[[str], None]) -> None:
        self._scratch = _scratch_name()
        try:
            self._leash = Leash()
            code = (
                "import sys; sys.path[:] = sys.argv[1:]; from gzmilp.core.process import Channel; "
                f"parent = Channel({self._leash.name!a}, {self._scratch!a}); from {module} import main; main(parent)"
            )
            self._process = self._leash.start(
                [sys.executable, "-c", code, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
            )
        except OSError as error:
            raise SubprocessDiedError(f"its process could not be started: {error}") from error
        self._on_output, self._last_words = on_output, ""
        self._messages: queue.Queue[Any] = queue.Queue()
        self._readers = [threading.Thread(target=read, daemon=True) for read in (self._read_output, self._read)]
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        for thread in *self._readers, self._watcher:
            thread.start()

    @property
    def is_alive(self) -> bool:
        """False once its end has been noticed."""
        return self._watcher.is_alive()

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
        self._leash.pull()
        still_loading = self._scratch and not Path(self._scratch).exists()  # it has then started nothing
        self._watcher.join(0 if still_loading else _LEASH_SECONDS)
        self._process.kill()
        for thread in self._watcher, *self._readers:
            thread.join()
        for stream in self._process.stdin, self._process.stdout, self._process.stderr, self._leash:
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
        """Wait for the end, and say how the process ended."""
        code = self._leash.wait(self._process)
        for reader in self._readers:
            reader.join(timeout=0.2)
        _remove(self._scratch)  # not before the pipes close, since Windows keeps a file that a process has open
        ending = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
        hint = "perhaps for lack of memory" if code == -9 else self._last_words
        self._messages.put(SubprocessDiedError(f"its process {ending}" + (f" ({hint})" if hint else "")))


class Channel:
    """The child's end. It takes over standard input and output, so that nothing printed can mix with the messages."""

    def __init__(self, leash: str, scratch: str | None) -> None:
        if scratch:
            Path(scratch).mkdir(mode=0o700)
            tempfile.tempdir = scratch
            os.environ.update(TMPDIR=scratch, TMP=scratch, TEMP=scratch)
        submit(leash, lambda: _remove(scratch))
        for stream in sys.stdout, sys.stderr:
            if isinstance(stream, io.TextIOWrapper):  # on Windows a pipe has a code page, which lacks most letters
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        self._incoming, self._outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self._messages: queue.Queue[Any] = queue.Queue()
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


def _scratch_name() -> str | None:
    """The child makes the folder, so that it never exists without a process to remove it."""
    try:
        return str(Path(tempfile.gettempdir(), f"gzmilp-{uuid.uuid4().hex[:12]}"))
    except FileNotFoundError:  # nowhere to write, which only some solvers mind
        return None


def _remove(scratch: str | None) -> None:
    if scratch:
        shutil.rmtree(scratch, ignore_errors=True)
