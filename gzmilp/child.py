"""A Python process that exchanges pickled messages with its parent, can be killed at once, and dies with it.

`multiprocessing` does not do here: it needs a main guard in the user's script, and fails inside Dask's workers.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any

from gzmilp.errors import GzmilpError


class ChildDiedError(GzmilpError):
    """The process is gone; the message says how it ended."""


class Child:
    """The parent's end. The process runs `module.main(Parent())`; each line that it prints goes to `on_output`."""

    def __init__(self, module: str, on_output: Callable[[str], None]) -> None:
        code = (
            "import sys; sys.path[:] = sys.argv[1:]; from gzmilp.child import Parent; parent = Parent(); "
            f"from {module} import main; main(parent)"
        )
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-c", code, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"},
                start_new_session=True,  # Ctrl-C is for the parent to handle
            )
        except OSError as error:
            raise ChildDiedError(f"its process could not be started: {error}") from error
        self._on_output, self._last_words = on_output, ""
        self._messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._readers = [threading.Thread(target=read, daemon=True) for read in (self._read_output, self._read)]
        for reader in self._readers:
            reader.start()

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
        if isinstance(message, ChildDiedError):
            self._messages.put(message)
            raise message
        return message

    def close(self) -> None:
        """Kill the process and whatever it started."""
        if os.name == "posix":
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        for reader in self._readers:
            reader.join()
        for stream in self._process.stdin, self._process.stdout, self._process.stderr:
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
        code = self._process.wait()
        self._readers[0].join(timeout=0.2)
        ending = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
        hint = "perhaps for lack of memory" if code == -9 else self._last_words
        self._messages.put(ChildDiedError(f"its process {ending}" + (f" ({hint})" if hint else "")))


class Parent:
    """The child's end. It takes over standard input and output, so that nothing printed can mix with the messages."""

    def __init__(self) -> None:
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
            if os.name == "posix":
                os.killpg(0, signal.SIGKILL)  # this process leads a group of its own
        except Exception as error:
            os.write(2, f"{error!r}\n".encode())
        os._exit(1)
