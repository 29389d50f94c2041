"""Where jobs run: on this machine, or on the workers of a Dask scheduler.

Either way a job runs in a child process that is used again, so a crash or a hang costs that job alone.
"""

import logging
import os
import threading
import time
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

from gzmilp.bench.job import Interim, Job, Outcome, failure
from gzmilp.core.process import Subprocess, SubprocessDiedError

logger = logging.getLogger(__name__)

_GRACE_SECONDS = 10
_REPORTING_SECONDS = 10
"""A worker stops a program itself, and gets this much longer to say what that printed."""


class Runners:
    """Subprocesses, one for each job that is running. With `idle_seconds`, one that gets no job so long ends."""

    def __init__(self, idle_seconds: float | None = None) -> None:
        self.stopping = threading.Event()
        self._idle_seconds = idle_seconds
        self._idle: dict[tuple[str, object], Subprocess] = {}
        """By the call that each has served, and a token of its own."""
        self._interims: dict[str, Interim] = {}
        self._lock = threading.Lock()

    def run(self, job: Job, unwanted: Callable[[], bool] = lambda: False) -> Outcome:
        """Carry out the job, unless it becomes unwanted. A run that takes twice its limit, and some more, is killed."""
        outcome = self._await(job, unwanted)
        interim = self._interims.pop(job.id, None)
        return replace(outcome, interim=interim) if outcome.values.get("error") else outcome

    def interims(self, ids: Collection[str]) -> dict[str, Interim]:
        """The last from each of these jobs that is under way and has sent one."""
        return {key: interim for key, interim in self._interims.copy().items() if key in ids}

    def _await(self, job: Job, unwanted: Callable[[], bool]) -> Outcome:
        allowed = 2 * job.options.time_limit + _GRACE_SECONDS + 1e-4 * job.instance.job_count
        deadline = time.monotonic() + allowed
        if job.program:
            job = replace(job, patience=allowed)
            deadline += _REPORTING_SECONDS
        process = self._take(job.call)
        try:
            process = process or Subprocess("gzmilp.bench.job", lambda line: logger.info("%s", line))
            process.send(job)
            while not self.stopping.is_set() and not unwanted() and time.monotonic() < deadline:
                message = process.receive(timeout=0.05)
                if isinstance(message, Interim):
                    self._interims[job.id] = message
                elif isinstance(message, Outcome):
                    if message.left_processes:
                        process.close()
                    else:
                        self._rest(process, job.call)
                    return message
            reason = f"it was stopped after {allowed:.0f} s, far past its time limit"
        except SubprocessDiedError as error:
            reason = str(error)
        if process:
            process.close()
        return failure(reason)

    def close(self) -> None:
        """End the idle processes."""
        with self._lock:
            idle = list(self._idle.values())
            self._idle.clear()
        for process in idle:
            process.close()

    def _take(self, call: str) -> Subprocess | None:
        with self._lock:
            spells = [spell for spell in self._idle if spell[0] == call]
            return self._idle.pop(spells[-1]) if spells else None

    def _rest(self, process: Subprocess, call: str) -> None:
        spell = call, object()

        def retire() -> None:
            with self._lock:
                still_idle = self._idle.pop(spell, None)
            if still_idle:
                process.close()

        with self._lock:
            self._idle[spell] = process
        if self._idle_seconds is not None:
            timer = threading.Timer(self._idle_seconds, retire)
            timer.daemon = True
            timer.start()


class Pool(NamedTuple):
    """`submit(job)` gives a future; `capacity()` says how many to keep under way, or raises why none can run."""

    submit: Callable[[Job], Any]
    capacity: Callable[[], int]
    interims: Callable[[Collection[str]], dict[str, Interim]]
    """How the jobs with these ids stand, as far as that can be had at once."""


def usable_cores() -> int:
    """The cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_pool(workers: int) -> Iterator[Pool]:
    """That many jobs at a time, here."""
    runners = Runners()
    threads = ThreadPoolExecutor(workers)
    try:
        yield Pool(lambda job: threads.submit(runners.run, job), lambda: 2 * workers, runners.interims)
    finally:
        runners.stopping.set()
        threads.shutdown(cancel_futures=True)
        runners.close()
