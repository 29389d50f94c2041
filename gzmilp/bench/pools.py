"""Where jobs run: on this machine, or on the workers of a Dask scheduler."""

import importlib.util
import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, NamedTuple

from gzmilp.bench.job import Job
from gzmilp.bench.runners import Runners
from gzmilp.errors import InputError


class Pool(NamedTuple):
    """`submit(job)` gives a future; `capacity()` says how many to keep under way, or raises why none can run."""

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


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    """One job on each thread of the scheduler's workers. Dask runs a lost worker's jobs again."""
    if not importlib.util.find_spec("distributed"):
        raise InputError("a scheduler needs Dask: install gzmilp with its 'cluster' extra")
    from gzmilp.bench.cluster import Cluster

    with Cluster(address) as cluster:
        yield Pool(cluster.submit, cluster.capacity)
