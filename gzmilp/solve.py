"""`solve`: heuristics, then the strategy, then the verifier."""

import logging
import platform
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, wait
from functools import cache
from itertools import islice
from typing import Any

from gzmilp.errors import DisagreementError, InputError
from gzmilp.heuristics.published import Published
from gzmilp.instance import Instance, rounding_notes
from gzmilp.options import DEFAULT_TIME_LIMIT, PUBLISHED, Options, check_hooks
from gzmilp.problem import Encoding, Plan
from gzmilp.race import Race
from gzmilp.result import Progress, Result, Stop
from gzmilp.schedule import Schedule, ScheduleLike
from gzmilp.strategy import improve, settle_at_once
from gzmilp.times import Time
from gzmilp.verify import Pace, Verdict, examine, require_valid
from gzmilp.version import __version__

logger = logging.getLogger(__name__)

_PROGRESS_SECONDS = 0.1
_LOT_SECONDS = 4e-5
"""To name, verify and print one batch in whole units, with a margin."""


def solve(
    instance: Instance,
    method: str = "exact",
    *,
    formulation: str = "auto",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    gap: float = 0.0,
    threads: int = 1,
    seed: int = 0,
    start: Result | ScheduleLike | None = None,
    solver: str = "highs",
    search: bool | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Result:
    """Find a schedule of least makespan and prove it, or run a heuristic. Every result has passed `verify`.

    Args:
        method: `exact`, `search`, or one of the paper's `mjr`, `prk` and `ujr`.
        formulation: how `exact` proves. `auto` combines the routes; any other name runs that route alone.
        time_limit: seconds of wall time; `None` or `math.inf` lifts it.
        gap: stop once (makespan - lower bound) / makespan is at most this.
        start: a schedule to start from, verified first. A result's lower bound is not taken on trust.
        solver: a solver that Pyomo supports, to run the models in place of HiGHS.
        search: whether the local search runs beside the proof. By default it does with `auto` only.
        progress: called in the caller's thread, about ten times a second.
        cancel: set it to stop the run. As after Ctrl-C, the best result is returned, with `stop == "interrupted"`.
    """
    limit = float("inf") if time_limit is None else time_limit
    options = Options(method, formulation, limit, gap, threads, seed, solver, search)
    schedule = start.schedule if isinstance(start, Result) else start
    return run(instance, options, schedule, progress, cancel)


def run(
    instance: Instance,
    options: Options,
    start: ScheduleLike | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
    *,
    spent: float = 0,
    writing: float = 0,
    known_bound: tuple[Time, str] | None = None,
) -> Result:
    """`solve`, of whose time limit `spent` seconds are gone, and `writing` seconds a batch go to the caller's files.

    `known_bound` is an earlier run's bound and its proof.
    """
    began = time.monotonic()
    check_hooks(progress, cancel)
    encoding = Encoding(instance)
    if start is not None and options.method in PUBLISHED:
        raise InputError(f"the method {options.method!r} cannot start from a schedule")
    problem = encoding.problem
    published = Published(problem)
    outcomes = {name: getattr(published, name) for name in PUBLISHED}
    first = options.method if options.method in PUBLISHED else min(outcomes, key=lambda name: outcomes[name].makespan)
    makespan, plan = outcomes[first]
    lot_seconds = _LOT_SECONDS * (1 if instance.scale.unit == 1 else 3) + writing
    deadline = began - spent + options.time_limit
    race = Race(problem, plan, first, deadline, options.gap, makespan=makespan, lot_seconds=lot_seconds)
    if start is not None:
        plan = problem.ordered(checked_plan(encoding, start))
        race.keep(plan, problem.makespan(plan), "start")
    instance_hash, notes = instance.hash, instance.notes + rounding_notes(instance)
    logged = None

    def report() -> None:
        nonlocal logged
        if cancel and cancel.is_set():
            race.cancelled = True
        upper, lower, seconds = encoding.time(race.upper), encoding.time(race.lower), time.monotonic() - began
        if logged != (upper, lower):
            logged = upper, lower
            logger.info("%.2f s: makespan %s (%s), bound %s (%s)", seconds, upper, race.found_by, lower, race.proved_by)
        if progress:
            progress(Progress(phase=race.log.phase, makespan=upper, lower_bound=lower, seconds=seconds))

    def pace(items: Iterable[Any]) -> Iterator[Any]:
        """Break off a pass that is longer than any over a short plan, if the run is cancelled."""
        items = iter(items)
        yield from islice(items, race.few_lots)
        while stretch := list(islice(items, 20_000)):
            report()
            if race.cancelled:
                raise CancelledError
            yield from stretch

    # Keep time back for verifying and writing the result, judging by how long the passes so far took.
    preparation = max(0.0, time.monotonic() - began - 0.05)
    race.deadline -= preparation * (1.5 + 1.5 * len(instance.families) / problem.row_count)
    race.deadline -= writing * len(instance.families)
    try:
        settle_at_once(race, options, pace)
        if known_bound:
            race.prove(encoding.units(known_bound[0]), known_bound[1])
        if race.seconds_left() < preparation:  # too little even to set the search up
            race.deadline = began
        report()
        if options.method not in PUBLISHED and not race.over:
            supervise(race, lambda: improve(race, options), report)
        stop = _stop(race, options)
        race.log.phase = "verify"
        report()
        schedule, verdict = _verified(encoding, race, pace if len(race.plan) > race.few_lots else iter)
    except (KeyboardInterrupt, CancelledError) as error:
        if race.cancelled and isinstance(error, KeyboardInterrupt):  # a second Ctrl-C
            raise
        race.cancelled = True
        race.fall_back()
        stop = _stop(race, options)
        schedule, verdict = _verified(encoding, race, iter)
    assert verdict.critical_batch is not None
    return Result(
        instance=instance.name,
        instance_hash=instance_hash,
        setups=instance.setups,
        method=options.method,
        makespan=encoding.time(race.upper),
        lower_bound=encoding.time(race.lower),
        stop=stop,
        found_by=race.found_by,
        proved_by=race.proved_by,
        schedule=schedule,
        times=verdict.times,
        critical_batch=verdict.critical_batch,
        heuristics={name: encoding.time(outcome.makespan) for name, outcome in outcomes.items()},
        notes=tuple(dict.fromkeys([*notes, *race.log.notes])),
        options=options.to_dict(),
        versions=dict(_versions()),
        resolution=instance.resolution,
        runtime=round(time.monotonic() - began, 4),
    )


def _verified(encoding: Encoding, race: Race, pace: Pace) -> tuple[Schedule, Verdict]:
    schedule = encoding.schedule(pace(race.plan))
    verdict = examine(encoding.instance, schedule, pace, with_path=False)
    if verdict.makespan != encoding.time(race.upper):
        found = "; ".join(verdict.faults[:3]) or f"a makespan of {verdict.makespan}, not {encoding.time(race.upper)}"
        raise DisagreementError(f"the verifier rejects the schedule from '{race.found_by}': {found}")
    return schedule, verdict


def checked_plan(encoding: Encoding, schedule: ScheduleLike) -> Plan:
    """A user's schedule as a plan, if it is valid."""
    schedule = Schedule(schedule)
    require_valid(encoding.instance, schedule)
    return encoding.plan(schedule)


def supervise(race: Race, work: Callable[[], None], report: Callable[[], None]) -> None:
    """Do the work in another thread, so that this one is free to report and to notice Ctrl-C."""
    outcome: Future[None] = Future()

    def attempt() -> None:
        try:
            work()
        except MemoryError:
            race.log.note("the run ran out of memory", failed=True)
        except BaseException as error:
            outcome.set_exception(error)
            return
        outcome.set_result(None)

    thread = threading.Thread(target=attempt, name="gzmilp", daemon=True)
    thread.start()
    try:
        while not wait([outcome], _PROGRESS_SECONDS).done:
            report()
    except BaseException as error:
        race.cancelled = True
        if not isinstance(error, KeyboardInterrupt):
            raise
    finally:
        thread.join()
    outcome.result()


def _stop(race: Race, options: Options) -> Stop:
    if race.lower == race.upper:
        return Stop.PROVED
    if race.cancelled:
        return Stop.INTERRUPTED
    if options.method in PUBLISHED:
        return Stop.FINISHED
    if race.settled:
        return Stop.GAP
    if race.log.failed:
        return Stop.SOLVER_FAILED
    return Stop.FINISHED if race.seconds_left() and not race.log.short_of_time else Stop.TIME_LIMIT


@cache
def _versions() -> dict[str, str]:
    from importlib.metadata import version

    packages = {name: version(name) for name in ("highspy", "pyomo")}
    return {"gzmilp": __version__, "python": platform.python_version(), **packages}
