"""A search for the instances on which a method does worst. docs/worst.md is its manual.

The search knows nothing of how a makespan comes about. It builds instances through `Reading`, takes C* from `solve`
and the method's makespan from `verify`, so whatever terms those three know hold here too.
"""

import math
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from fractions import Fraction
from typing import Any

from gzmilp.bench.methods.resolve import MethodLike, resolve_methods
from gzmilp.core.checks import check_amount, check_hooks, check_whole
from gzmilp.errors import DisagreementError, InputError, check_type
from gzmilp.generate import check_setup_range
from gzmilp.io import Reading
from gzmilp.result import Result, Stop
from gzmilp.solve import solve
from gzmilp.worst.find import Fault, Worst
from gzmilp.worst.search import Search, Trial
from gzmilp.worst.space import Extent, Space
from gzmilp.worst.subject import Subject

__all__ = ["CALL_LIMIT", "MAX_FAMILIES", "MAX_JOBS", "MAX_TIME", "TIME_LIMIT", "Fault", "Worst", "find_worst"]

MAX_JOBS, MAX_FAMILIES, MAX_TIME = 6, 3, 100
TIME_LIMIT, CALL_LIMIT = 15.0, 1.0

_MOST_JOBS = 100
_MOST_TIME = 10**9
_PROGRESS_SECONDS = 0.1
_CERTIFICATE_SECONDS = 10


def find_worst(
    method: MethodLike,
    *,
    max_jobs: int = MAX_JOBS,
    max_families: int = MAX_FAMILIES,
    min_time: int = 0,
    max_time: int = MAX_TIME,
    setup_range: Sequence[int] | None = None,
    seed: int = 0,
    time_limit: float | None = TIME_LIMIT,
    steps: int | None = None,
    call_limit: float = CALL_LIMIT,
    certify: bool = False,
    progress: Callable[[int, Fraction | None], None] | None = None,
    cancel: threading.Event | None = None,
    **terms: Any,
) -> Worst:
    """Search small instances for the largest ratio of a method's makespan to the proved C*, and shrink the best.

    An invalid schedule, a crash or a hang of the method ends the search, and is the find.

    Args:
        method: one of ours by name, a function, `module:function` or `cmd:program`, as for `run_campaign`.
        max_jobs, max_families: the largest instance. Every copy of a job counts.
        min_time, max_time: the whole numbers that a and b lie in.
        setup_range: the least and the largest setup; by default 0 and `max_time`.
        seed: for the search, and for the method if it takes one.
        time_limit: seconds of wall time; `None` lifts it.
        steps: end the climb after so many steps. A search that ends so gives the same find each time.
        call_limit: the `time_limit` that the method gets. A call that takes twice that and 1 s more counts as a hang.
        certify: keep a certificate of C* in the find's `optimum`, for `write_certificate`.
        progress: called about ten times a second with the instances tried and the largest ratio, or None.
        cancel: set it to stop. As after Ctrl-C, the best find so far is returned, with `stop == "interrupted"`.
        terms: as for `read`, such as `setups`, `availability` and the plant rules. They hold for every instance.
    """
    began = time.monotonic()
    check_hooks(progress, cancel)
    check_type("certify", certify, bool, "True or False")
    space = _space(max_jobs, max_families, min_time, max_time, setup_range)
    reading = Reading(**terms)
    seed = check_whole("the seed", seed, 0)
    seconds = math.inf if time_limit is None else check_amount("the time limit", time_limit)
    most_steps = math.inf if steps is None else check_whole("the number of steps", steps, 0)
    call_limit = check_amount("the call limit", call_limit)
    resolved, *others = resolve_methods([method], remote=False)
    if others:
        raise InputError("a search is for one method")
    if resolved.folder:
        raise InputError(f"{resolved.folder} is a folder of schedules; a search needs a method that it can call")

    subject = Subject(resolved, seed, call_limit)
    search = Search(subject, space, reading, seed, seconds, most_steps)
    stop = _watch(search, subject, progress, cancel)
    best = search.best
    assert best
    origin = {"class": "worst", "method": resolved.name, "seed": seed}
    origin |= {"fault": str(best.answer.fault)} if best.answer.fault else {"ratio": str(best.ratio)}
    optimum = _certified(best) if certify else best.optimum
    return Worst(
        method=resolved.name,
        instance=replace(best.instance, origin=origin),
        optimum=optimum,
        schedule=best.answer.schedule,
        makespan=best.answer.makespan,
        fault=best.answer.fault,
        error=best.answer.error,
        tried=search.tried,
        runtime=round(time.monotonic() - began, 4),
        stop=stop,
        notes=(*search.notes, *optimum.notes),
    )


def _space(jobs: int, families: int, min_time: int, max_time: int, setup_range: Sequence[int] | None) -> Space:
    longest = check_whole("the longest time", max_time, 1, _MOST_TIME)
    return Space(
        most_jobs=check_whole("the most jobs", jobs, 1, _MOST_JOBS),
        most_families=check_whole("the most families", families, 1, _MOST_JOBS),
        job_times=Extent(check_whole("the shortest time", min_time, 0, longest), longest),
        setup_times=Extent(*check_setup_range((0, longest) if setup_range is None else setup_range)),
    )


def _watch(
    search: Search,
    subject: Subject,
    progress: Callable[[int, Fraction | None], None] | None,
    cancel: threading.Event | None,
) -> Stop:
    """The search runs in another thread, so that this one reports, and Ctrl-C never lands within a solve."""

    def work() -> Stop:
        try:
            return search.run()
        finally:
            subject.close()

    def report() -> None:
        if cancel and cancel.is_set():
            search.stopping.set()
        if progress:
            progress(search.tried, search.best.ratio if search.best else None)

    report()
    with ThreadPoolExecutor(1, "gzmilp") as thread:
        outcome = thread.submit(work)
        try:
            while not wait([outcome], _PROGRESS_SECONDS).done:
                report()
        except KeyboardInterrupt:
            pass
        finally:
            search.stopping.set()
    report()
    return outcome.result()


def _certified(trial: Trial) -> Result:
    """A certificate that falls short of C* goes with the search's own proof, and with the note that says so."""
    known = trial.optimum
    result = solve(trial.instance, start=known, time_limit=_CERTIFICATE_SECONDS, certify=True)
    if result.makespan < known.lower_bound:
        raise DisagreementError(
            f"'{known.proved_by}' proved {known.lower_bound}, but a schedule takes {result.makespan}"
        )
    if result.lower_bound >= known.lower_bound:
        return result
    return replace(known, certificate=result.certificate, notes=result.notes)
