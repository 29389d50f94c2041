"""Where jobs run: on this machine, or on the workers of a Dask scheduler.

Either way a job runs in a child process that is used again, so a crash or a hang costs that job alone.
"""

import logging
import os
import pickle
import queue
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

from gzmilp.bench.job import Job, Outcome, failure
from gzmilp.child import Child, ChildDiedError
from gzmilp.errors import InputError

logger = logging.getLogger(__name__)

_GRACE_SECONDS = 10


class Runners:
    """Child processes, one for each job that is running."""

    def __init__(self) -> None:
        self.stopping = threading.Event()
        self._idle: queue.SimpleQueue[Child] = queue.SimpleQueue()

    def run(self, job: Job) -> Outcome:
        """Carry out the job. A run that takes twice its limit, and some more, is killed."""
        allowed = 2 * job.options.time_limit + _GRACE_SECONDS + 1e-4 * job.instance.job_count
        deadline = time.monotonic() + allowed
        try:
            child = self._idle.get_nowait()
        except queue.Empty:
            child = Child("gzmilp.bench.job", lambda line: logger.info("%s", line))
        try:
            child.send(job)
            while not self.stopping.is_set() and time.monotonic() < deadline:
                if isinstance(outcome := child.receive(timeout=0.05), Outcome):
                    self._idle.put(child)
                    return outcome
            reason = f"it was stopped after {allowed:.0f} s, far past its time limit"
        except ChildDiedError as error:
            reason = str(error)
        child.close()
        return failure(reason)

    def close(self) -> None:
        """End the idle processes."""
        while not self._idle.empty():
            self._idle.get().close()


class Pool(NamedTuple):
    """`submit(job)` gives a future; `capacity()` says how many to keep under way."""

    submit: Callable[[Job], Any]
    capacity: Callable[[], int]


def usable_cores() -> int:
    """The cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def local_pool(workers: int) -> Iterator[Pool]:
    """That many jobs at a time, here."""
    runners = Runners()
    threads = ThreadPoolExecutor(workers)
    try:
        yield Pool(lambda job: threads.submit(runners.run, job), lambda: 2 * workers)
    finally:
        runners.stopping.set()
        threads.shutdown(cancel_futures=True)
        runners.close()


_on_worker = Runners()


def _run_on_worker(parcel: bytes) -> Outcome:
    return _on_worker.run(pickle.loads(parcel))


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    """One job on each thread of the scheduler's workers. Dask runs a lost worker's jobs again."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install gzmilp with its 'cluster' extra") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler {address}: {error}") from None

    def capacity() -> int:
        if client.status != "running":
            raise InputError(f"the scheduler {address} is gone; the same command resumes the campaign")
        return max(4, 3 * int(sum(client.nthreads().values())))

    with client:
        yield Pool(lambda job: client.submit(_run_on_worker, pickle.dumps(job), pure=False), capacity)
