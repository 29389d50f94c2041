"""Runs a campaign: instances x methods x seeds."""

import importlib.util
import logging
import math
import os
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from gzmilp.bench.dispatch import Dispatcher
from gzmilp.bench.methods import Method, MethodLike, check_apply, resolve_method
from gzmilp.bench.planning import Planner, applying
from gzmilp.bench.pools import Pool, local_pool, usable_cores
from gzmilp.bench.records import Run, open_store
from gzmilp.bench.sources import find_sources
from gzmilp.core.options import DEFAULT_TIME_LIMIT, Options, check_hooks, check_whole
from gzmilp.errors import InputError, check_type, listed
from gzmilp.instance import Availability, Instance, Setups
from gzmilp.io import Lines, Reading
from gzmilp.io.files import PathLike
from gzmilp.milp import check_solver
from gzmilp.text import counted
from gzmilp.times import TimeLike

logger = logging.getLogger(__name__)

DEFAULT_METHODS = ("exact", "ujr", "prk", "mjr")


def run_campaign(
    instances: Iterable[Instance | PathLike] | Instance | PathLike,
    out: PathLike,
    methods: Iterable[MethodLike] | None = None,
    *,
    seeds: Iterable[int] = (0,),
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    setups: Setups | str | None = None,
    availability: Availability | str | None = None,
    formulation: str = "auto",
    solver: str = "highs",
    gap: float = 0.0,
    threads: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    cancel: threading.Event | None = None,
    certificates: bool = False,
    audit: bool = True,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, Any] | None = None,
    resolution: TimeLike | None = None,
    keep: Lines = (),
    drop: Lines = (),
    unit: Mapping[str, str] | str | None = None,
    max_batch_size: int | None = None,
    max_batches: int | None = None,
    transport_time: TimeLike | None = None,
    ready: Sequence[TimeLike] | None = None,
) -> list[Run]:
    """Make the runs that the folder `out` does not hold yet, and return all that were asked for.

    A method is one of ours by name, a function or `module:function`, or a folder of schedules. By default they are
    `exact`, `ujr` and, for instances with batch availability, `prk` and `mjr`. `progress` gets the number of runs
    done and their total. Setting `cancel` returns the runs that are finished; the best schedules and bounds of those
    under way are stored, also on Ctrl-C, and the next call goes on from them. With `certificates`, each exact run keeps
    one in the folder. A run that the folder held already is returned as `reused`.
    `setups`, `availability` and the arguments from `encoding` on are those of `read`, and hold for every instance.
    """
    options = Options(
        "exact",
        formulation,
        math.inf if time_limit is None else time_limit,
        gap,
        threads,
        0,
        solver,
        certify=certificates,
        audit=audit,
    )
    check_solver(solver)
    answers = setups, encoding, decimal, sheet, columns, resolution, availability, keep, drop, unit
    reading = Reading(*answers, max_batch_size, max_batches, transport_time, ready)
    check_hooks(progress, cancel)
    check_type("the scheduler", scheduler, str | None, "an address")
    seeds = list(dict.fromkeys(check_whole("a seed", seed, 0) for seed in listed("seeds", seeds)))
    named = methods is not None
    if methods is None:
        methods = [name for name in DEFAULT_METHODS if Method(name).applies(reading.availability)]
    alone = isinstance(methods, str | os.PathLike) or callable(methods)
    chosen = [resolve_method(method, bool(scheduler)) for method in listed("methods", [methods] if alone else methods)]
    if not chosen or not seeds:
        raise InputError("a campaign needs at least one method and one seed")
    if len({method.name for method in chosen}) < len(set(chosen)):
        raise InputError("two different methods have the same name; give each function a name of its own")
    if workers is not None and scheduler:
        raise InputError("with a scheduler, its workers decide how many runs go at once")
    workers = max(1, usable_cores() // options.threads) if workers is None else check_whole("workers", workers, 1, 4096)
    alone = isinstance(instances, str | os.PathLike | Instance)
    sources = find_sources(listed("instances", [instances] if alone else instances))
    cancel = cancel or threading.Event()
    uses: Counter[Method] = Counter()
    for source in sources:
        if not cancel.is_set():
            uses.update(applying(chosen, source, reading, named))
    if named and not cancel.is_set():
        _tell_left_out(chosen, uses, len(sources))
    total = uses.total() * len(seeds)

    with open_store(out) as store, _cluster_pool(scheduler) if scheduler else local_pool(workers) as pool:
        planner = Planner(store, chosen, seeds, options)
        steps = (step for source in sources for step in planner.steps(source, reading, named))
        runs = Dispatcher(store, pool, total, progress, cancel).work_off(steps)
    logger.info("%s", reuse_text(runs))
    return runs


def _tell_left_out(methods: list[Method], uses: Counter[Method], sources: int) -> None:
    """Say which methods pass over instances of the library, and refuse one that would run on none."""
    check_apply([method for method in methods if not uses[method]], Availability.ITEM)
    for method in methods:
        if left_out := sources - uses[method]:
            instances = counted(left_out, "instance")
            logger.warning(
                "%s is not defined for item availability, and skips %s of the library", method.name, instances
            )


def reuse_text(runs: list[Run]) -> str:
    """How many of the runs were found in the folder, and how many were made."""
    reused = sum(run.reused for run in runs)
    return f"{reused} reused from the folder, {len(runs) - reused} made now"


@contextmanager
def _cluster_pool(address: str) -> Iterator[Pool]:
    """One job on each thread of the scheduler's workers. Dask runs a lost worker's jobs again."""
    if not importlib.util.find_spec("distributed"):
        raise InputError("a scheduler needs Dask: install gzmilp with its 'cluster' extra")
    from gzmilp.bench.cluster import Cluster

    with Cluster(address) as cluster:
        yield Pool(cluster.submit, cluster.capacity, cluster.interims)
