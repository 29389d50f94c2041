"""One call of a user's program, never through a shell."""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from io import BufferedReader
from pathlib import Path
from typing import Any, NamedTuple

from gzmilp.bench.limits import seconds_text
from gzmilp.bench.methods.program import Program, has_digest
from gzmilp.errors import InputError
from gzmilp.instance import Instance
from gzmilp.io import instance_json, plain
from gzmilp.io.json_text import json_text

_ERROR_BYTES = 1000
_OUTPUT_BYTES, _OUTPUT_BYTES_A_JOB = 16 * 2**20, 1024
"""With the instance's own size, these allow for any way of printing a result."""
_DRAINING_SECONDS = 1


class Ending(NamedTuple):
    """What a program printed, the end of its standard error, and its time."""

    output: bytes
    last_words: str
    seconds: float
    trouble: str
    """Empty if it ended by itself, with the status 0."""
    endless: bool
    left_processes: bool
    """Whether something that it started may still be running."""


class _Pipe:
    """Reads in the background, so that the program never waits to print."""

    def __init__(self, stream: Any, take: Callable[[bytearray], bool]) -> None:
        """`take` may shorten what has come, and says whether to go on."""
        self.content = bytearray()
        self.thread = threading.Thread(target=self._read, args=(stream, take), daemon=True)
        self.thread.start()

    def _read(self, stream: BufferedReader, take: Callable[[bytearray], bool]) -> None:
        with stream:
            while piece := stream.read1(2**16):
                self.content += piece
                if not take(self.content):
                    return


def execute(program: Program, instance: Instance, seed: int, time_limit: float, patience: float | None) -> Ending:
    """Run the program on the instance, for at most `patience` seconds."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        values = {"seed": str(seed), "time_limit": seconds_text(time_limit)}
        most_bytes = _OUTPUT_BYTES + _OUTPUT_BYTES_A_JOB * instance.job_count
        for placeholder, suffix, text_of in _FORMATS:
            if program.takes(placeholder):
                path = Path(scratch, f"instance{suffix}")
                most_bytes += 4 * path.write_bytes(text_of(instance).encode())
                values[placeholder] = str(path)
        folder = _folder_with_its_files(program, Path(scratch, "program"))
        command = [str(folder / program.files[0].path), *program.command(values)[1:]]
        return _watch(command, folder, patience, most_bytes)


def _json_text(instance: Instance) -> str:
    return json_text(instance_json.instance_document(instance))


_FORMATS: list[tuple[str, str, Callable[[Instance], str]]] = [
    ("instance", ".json", _json_text),
    ("plain", plain.PLAIN_SUFFIX, plain.instance_text),
]


def _folder_with_its_files(program: Program, spare: Path) -> Path:
    """The campaign's folder if its files are as the run's id names them, and else `spare`, with those that travel."""
    home = Path(program.folder)
    if home.is_dir() and all(has_digest(home / file.path, file.digest) for file in program.files):
        return home
    spare.mkdir()
    for file in program.files:
        path = spare / file.path
        if file.content is not None:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(file.content)
            path.chmod(0o700)
        elif not has_digest(path, file.digest):
            raise InputError(
                f"{file.path} is missing, or is not as it was when the campaign began; "
                "the command must name no existing file that the program writes to"
            )
    return spare


def _watch(command: list[str], folder: Path, patience: float | None, most_bytes: int) -> Ending:
    # A group of its own lets the program be ended with its children. Only on Linux would such a group still die
    # with the worker, so elsewhere a worker whose program leaves processes is itself ended.
    grouping: dict[str, Any] = {"process_group": 0} if sys.platform == "linux" else {}
    began = time.perf_counter()
    try:
        process = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **grouping
        )
    except OSError as error:
        raise InputError(f"the program cannot be started: {error}") from None
    hung = threading.Event()

    def give_up() -> None:
        hung.set()
        process.kill()

    def within_the_most(output: bytearray) -> bool:
        if len(output) > most_bytes:
            process.kill()
        return len(output) <= most_bytes

    def keep_the_end(errors: bytearray) -> bool:
        del errors[:-_ERROR_BYTES]
        return True

    pipes = _Pipe(process.stdout, within_the_most), _Pipe(process.stderr, keep_the_end)
    timer = threading.Timer(patience or 0, give_up)
    if patience is not None:
        timer.start()
    status = process.wait()
    seconds = time.perf_counter() - began
    timer.cancel()
    if sys.platform == "linux":
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    for pipe in pipes:
        pipe.thread.join(_DRAINING_SECONDS)
    output, errors = (bytes(pipe.content) for pipe in pipes)
    endless = len(output) > most_bytes
    trouble = _how_it_ended(status)
    if endless:
        trouble = f"it was stopped after printing more than {most_bytes // 2**20} MiB"
    elif hung.is_set():
        trouble = f"it was stopped after {seconds:.0f} s, far past its time limit"
    left_processes = endless or hung.is_set() or any(pipe.thread.is_alive() for pipe in pipes)
    return Ending(output, errors.decode(errors="replace").strip(), round(seconds, 4), trouble, endless, left_processes)


def _how_it_ended(status: int) -> str:
    if status < 0:
        return f"it was killed by signal {-status}"
    return f"it ended with status {status}" if status else ""
