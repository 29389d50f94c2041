"""Runs a campaign: instances x methods x seeds."""

import importlib.util
import logging
import math
import os
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from gzmilp.bench.dispatch import Dispatcher
from gzmilp.bench.limits import as_limit
from gzmilp.bench.methods.inspector import InspectionCancelledError
from gzmilp.bench.methods.method import Method, check_apply
from gzmilp.bench.methods.resolve import MethodsLike, resolve_methods
from gzmilp.bench.planning import Planner, Request
from gzmilp.bench.pools import Pool, local_pool, usable_cores
from gzmilp.bench.records import Run
from gzmilp.bench.shards import as_shard
from gzmilp.bench.sources import find_sources
from gzmilp.bench.store import open_store
from gzmilp.core.checks import check_hooks, check_whole
from gzmilp.display.text import counted
from gzmilp.errors import InputError, check_type, listed
from gzmilp.instance import Availability, Instance, Setups
from gzmilp.io import Lines, Reading
from gzmilp.io.files import PathLike
from gzmilp.milp.solvers import check_solver
from gzmilp.proofs.options import DEFAULT_TIME_LIMIT, Options
from gzmilp.times import TimeLike

logger = logging.getLogger(__name__)

DEFAULT_METHODS = ("exact", "ujr", "prk", "mjr")


def run_campaign(
    instances: Iterable[Instance | PathLike] | Instance | PathLike,
    out: PathLike,
    methods: MethodsLike | None = None,
    *,
    seeds: Iterable[int] = (0,),
    time_limit: float | str | None = DEFAULT_TIME_LIMIT,
    setups: Setups | str | None = None,
    availability: Availability | str | None = None,
    formulation: str = "auto",
    solver: str = "highs",
    gap: float = 0.0,
    threads: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    shard: str | tuple[int, int] | None = None,
    progress: Callable[[int, int], None] | None = None,
    cancel: threading.Event | None = None,
    certificates: bool = False,
    audit: bool = True,
    solver_options: Mapping[str, Any] | None = None,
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

    A run that the folder held already is returned as `reused`. `setups`, `availability` and the arguments from
    `encoding` on are those of `read`, and hold for every instance.

    Args:
        methods: each is one of ours by name, a function, a folder of schedules, or a text such as
            `"mine:plan(alpha=0.3)"`, `"exact(formulation='milp')"` or `"cmd:./ils {instance} {seed}"`. A dict, or a
            text `"NAME=SPEC"`, gives methods their names. By default they are `exact`, `ujr` and, for instances with
            batch availability, `prk` and `mjr`.
        time_limit: seconds for each run, or a text such as `"0.03n"` or `"1+0.03n"`, where n is the number of jobs.
        shard: make only one share of the runs: `"2/8"` or `(2, 8)` is the second of eight.
        progress: gets the number of runs done and their total.
        cancel: set it to get the runs that are finished. As on Ctrl-C, the best schedules and bounds of those under
            way are stored, and in the next call `exact` goes on from them.
        certificates: whether each exact run keeps one in the folder.
    """
    limit = as_limit(time_limit)
    options = Options(
        "exact", formulation, limit.fixed, gap, threads, 0, solver, None, certificates, audit, solver_options
    )
    answers = setups, encoding, decimal, sheet, columns, resolution, availability, keep, drop, unit
    reading = Reading(*answers, max_batch_size, max_batches, transport_time, ready)
    share = as_shard(shard)
    check_hooks(progress, cancel)
    check_type("the scheduler", scheduler, str | None, "an address")
    if workers is not None and scheduler:
        raise InputError("with a scheduler, its workers decide how many runs go at once")
    seeds = list(dict.fromkeys(check_whole("a seed", seed, 0) for seed in listed("seeds", seeds)))
    cancel = cancel or threading.Event()
    named = methods is not None
    if methods is None:
        methods = [name for name in DEFAULT_METHODS if Method(name, name).applies(reading.availability)]
    try:
        chosen = resolve_methods(methods, bool(scheduler), cancel)
    except InspectionCancelledError:
        return []
    if not chosen or not seeds:
        raise InputError("a campaign needs at least one method and one seed")
    request = Request(chosen, named, seeds, options, limit, reading, share)
    settings = [options, *(request.options_of(method, 0, 1) for method in chosen)]
    for setting in settings:
        check_solver(setting.solver, setting.solver_options)
    if workers is None:
        workers = max(1, usable_cores() // max(setting.threads for setting in settings))
    workers = check_whole("workers", workers, 1, 4096)
    alone = isinstance(instances, str | os.PathLike | Instance)
    sources = find_sources(listed("instances", [instances] if alone else instances))
    total = _expected_runs(request, sources, cancel)

    with open_store(out) as store, _cluster_pool(scheduler) if scheduler else local_pool(workers) as pool:
        planner = Planner(store, request)
        steps = (step for source in sources for step in planner.steps(source))
        store.mark_shard(share, finished=False)
        runs = Dispatcher(store, pool, total, progress, cancel).work_off(steps)
        store.mark_shard(share, finished=not cancel.is_set())
    logger.info("%s", reuse_text(runs))
    return runs


def _expected_runs(request: Request, sources: list[Instance | Path], cancel: threading.Event) -> int:
    """Their number, which for a shard is an estimate. A method that does not apply is refused here, before any run."""
    uses: Counter[Method] = Counter()
    for source in sources:
        if not cancel.is_set():
            uses.update(request.applying(source))
    if request.named and not cancel.is_set():
        _tell_left_out(request.methods, uses, len(sources))
    runs = sum(count * len(method.seeds(request.seeds)) for method, count in uses.items())
    return math.ceil(runs / request.shard.shares)


def _tell_left_out(methods: Sequence[Method], uses: Counter[Method], sources: int) -> None:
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
