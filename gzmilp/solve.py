"""`solve`: heuristics, then the strategy, then the verifier."""

import logging
import platform
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, wait
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import Any

from gzmilp.core.certificate import certificate_text
from gzmilp.core.encoding import Encoding
from gzmilp.core.incumbent import Incumbent, Refutation, Standing
from gzmilp.core.options import DEFAULT_TIME_LIMIT, PUBLISHED, Options, check_hooks
from gzmilp.core.problem import Plan
from gzmilp.core.saving import Saver
from gzmilp.core.trace import thinned
from gzmilp.core.version import __version__
from gzmilp.errors import DisagreementError, InputError
from gzmilp.heuristics import published_outcomes
from gzmilp.instance import Instance, rounding_notes
from gzmilp.milp import check_solver
from gzmilp.proofs.routes import check_applies
from gzmilp.proofs.strategy import improve, settle_at_once
from gzmilp.provenance import DOUBT, Arithmetic, inherited
from gzmilp.result import Earlier, Progress, Result, Stop, TracePoint
from gzmilp.schedule import Schedule, ScheduleLike
from gzmilp.verify import Pace, Verdict, examine, require_valid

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
    certify: bool = False,
    audit: bool = True,
) -> Result:
    """Find a schedule of least makespan and prove it, or run a heuristic. Every result has passed `verify`.

    Args:
        method: `exact`, `search`, or one of the paper's `mjr`, `prk` and `ujr`.
        formulation: how `exact` proves. `auto` combines the routes; any other name runs that route alone.
        time_limit: seconds of wall time; `None` or `math.inf` lifts it.
        gap: stop once (makespan - lower bound) / makespan is at most this.
        start: a schedule to start from, verified first. A result's lower bound is not taken on trust.
        solver: a solver that Pyomo supports, to run the models in place of HiGHS.
        search: whether the local search runs beside the proof. By default it does with `auto` and `milp`.
        progress: called in the caller's thread, about ten times a second.
        cancel: set it to stop the run. As after Ctrl-C, the best result is returned, with `stop == "interrupted"`.
        certify: count only bounds that the checker can follow, and keep their proof for `write_certificate`.
        audit: whether the integer routes get a short try at beating a bound that rests on a solver's floating point.
    """
    limit = float("inf") if time_limit is None else time_limit
    options = Options(method, formulation, limit, gap, threads, seed, solver, search, certify, audit)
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
    earlier: Earlier | None = None,
    save: Callable[[Result], bool] | None = None,
) -> Result:
    """`solve`, of whose time limit `spent` seconds are gone, and `writing` seconds a batch go to the caller's files.

    It goes on from what is `earlier`. While it runs, `save` gets the result as it would be if the run were
    interrupted then, and says whether it has kept it.
    """
    began = time.monotonic()
    check_hooks(progress, cancel)
    check_solver(options.solver)
    encoding = Encoding(instance)
    if start is not None and options.method in PUBLISHED:
        raise InputError(f"the method {options.method!r} cannot start from a schedule")
    problem = encoding.problem
    check_applies(problem, options.formulation)
    outcomes = published_outcomes(problem)
    if options.method in PUBLISHED and options.method not in outcomes:
        raise InputError(
            f"{options.method.upper()} is defined for batch availability only; "
            "under item availability, 'ujr' gives the best schedule with unsplit families"
        )
    first = options.method if options.method in PUBLISHED else min(outcomes, key=lambda name: outcomes[name].makespan)
    makespan, plan = outcomes[first]
    lot_seconds = _LOT_SECONDS * (1 if instance.scale.unit == 1 else 3) + writing
    deadline = began - spent + options.time_limit
    incumbent = Incumbent(
        problem,
        plan,
        first,
        deadline,
        options.gap,
        makespan=makespan,
        lot_seconds=lot_seconds,
        certifies=options.certify,
    )
    for schedule in start, earlier.schedule if earlier else None:
        if schedule is not None:
            plan = problem.ordered(checked_plan(encoding, schedule))
            incumbent.keep(plan, problem.makespan(plan), "start")
    instance_hash, notes = instance.hash, instance.notes + rounding_notes(instance)
    logged = None

    def report() -> None:
        nonlocal logged
        if cancel and cancel.is_set():
            incumbent.cancelled = True
        upper, lower, seconds = (
            encoding.time(incumbent.makespan),
            encoding.time(incumbent.bound),
            time.monotonic() - began,
        )
        if logged != (upper, lower):
            logged = upper, lower
            logger.info(
                "%.2f s: makespan %s (%s), bound %s (%s)",
                seconds,
                upper,
                incumbent.found_by,
                lower,
                incumbent.proved_by,
            )
        if progress:
            progress(Progress(phase=incumbent.log.phase, makespan=upper, lower_bound=lower, seconds=seconds))

    def pace(items: Iterable[Any]) -> Iterator[Any]:
        """Break off a pass that is longer than any over a short plan, if the run is cancelled."""
        items = iter(items)
        yield from islice(items, incumbent.few_lots)
        while stretch := list(islice(items, 20_000)):
            report()
            if incumbent.cancelled:
                raise CancelledError
            yield from stretch

    def result_of(standing: Standing, stop: Stop, pace: Pace) -> Result:
        schedule, verdict = _verified(encoding, standing, pace if len(standing.plan) > incumbent.few_lots else iter)
        assert verdict.critical_batch is not None
        own_notes = [*incumbent.log.notes, *_refutation_notes(encoding, standing.refutation)]
        runtime = round(time.monotonic() - began, 4)
        states = [*incumbent.history, (began + runtime, standing.makespan, standing.bound.value)]
        trace = [
            TracePoint(round(moment - began, 4), encoding.time(upper), encoding.time(lower))
            for moment, upper, lower in thinned(states)
        ]
        return Result(
            instance=instance.name,
            instance_hash=instance_hash,
            setups=instance.setups,
            availability=instance.availability,
            method=options.method,
            makespan=encoding.time(standing.makespan),
            lower_bound=encoding.time(standing.bound.value),
            stop=stop,
            found_by=standing.found_by,
            proved_by=standing.bound.proved_by,
            arithmetic=Arithmetic.FLOATING if standing.floating else Arithmetic.EXACT,
            schedule=schedule,
            times=verdict.times,
            critical_batch=verdict.critical_batch,
            heuristics={name: encoding.time(outcome.makespan) for name, outcome in outcomes.items()},
            notes=tuple(dict.fromkeys([*notes, *own_notes])),
            options=options.to_dict(),
            versions=dict(_versions()),
            resolution=instance.resolution,
            rules=instance.rules,
            runtime=runtime,
            trace=tuple(trace),
        )

    saver = None
    if save:
        saver = Saver(incumbent, lambda standing: save(result_of(standing, Stop.INTERRUPTED, pace)), lot_seconds)

    def watch() -> None:
        report()
        if saver and not incumbent.cancelled:
            saver.poll()

    # Keep time back for verifying and writing the result, judging by how long the passes so far took.
    preparation = max(0.0, time.monotonic() - began - 0.05)
    incumbent.deadline -= preparation * (1.5 + 1.5 * len(instance.families) / problem.row_count)
    incumbent.deadline -= writing * len(instance.families)
    incumbent.deadline -= lot_seconds * (problem.least_lots - len(problem.families))  # those that size limits force
    incumbent.deadline -= (lot_seconds / 2 + writing) * problem.row_count * problem.items  # each job has its own times
    try:
        settle_at_once(incumbent, options, pace)
        if earlier:
            _inherit(encoding, incumbent, earlier)
        if incumbent.seconds_left() < preparation:  # too little even to set the search up
            incumbent.deadline = began
        report()
        if options.method not in PUBLISHED and (incumbent.floating or not incumbent.over):
            supervise(incumbent, lambda: improve(incumbent, options), watch)
        stop = _stop(incumbent, options)
        incumbent.log.phase = "verify"
        report()
        result = result_of(incumbent.standing(), stop, pace)
    except (KeyboardInterrupt, CancelledError) as error:
        if incumbent.cancelled and isinstance(error, KeyboardInterrupt):  # a second Ctrl-C
            raise
        incumbent.cancelled = True
        incumbent.fall_back()
        result = result_of(incumbent.standing(), _stop(incumbent, options), iter)
    return _certified(result, encoding, incumbent, began) if options.certify else result


def _inherit(encoding: Encoding, incumbent: Incumbent, earlier: Earlier) -> None:
    """The bound comes without its steps, so a run that certifies does not count it."""
    if earlier.in_doubt:
        incumbent.log.note(f"the earlier bound of {earlier.lower_bound} was not taken over, since {DOUBT}")
        return
    floating = earlier.arithmetic is Arithmetic.FLOATING
    incumbent.prove(encoding.units(earlier.lower_bound), inherited(earlier.proved_by), floating=floating)


def _refutation_notes(encoding: Encoding, refutation: Refutation | None) -> list[str]:
    if refutation is None:
        return []
    claim, found_by = refutation
    return [
        f"the solver was wrong: a schedule from '{found_by}' refutes the bound of {encoding.time(claim.value)} "
        f"from '{claim.proved_by}', which is withdrawn"
    ]


def _verified(encoding: Encoding, standing: Standing, pace: Pace) -> tuple[Schedule, Verdict]:
    schedule = encoding.schedule(pace(standing.plan))
    verdict = examine(encoding.instance, schedule, pace, with_path=False)
    if verdict.makespan != (makespan := encoding.time(standing.makespan)):
        found = "; ".join(verdict.faults[:3]) or f"a makespan of {verdict.makespan}, not {makespan}"
        raise DisagreementError(f"the verifier rejects the schedule from '{standing.found_by}': {found}")
    return schedule, verdict


def _certified(result: Result, encoding: Encoding, incumbent: Incumbent, began: float) -> Result:
    """The result with its certificate, and with a note if that leaves a gap."""
    notes = result.notes
    if incumbent.bound < incumbent.makespan:
        note = f"the certificate holds the bound {result.lower_bound}, and does not prove the schedule optimal"
        if (uncertified := max(incumbent.uncertified, incumbent.claim.value)) > incumbent.bound:
            note += f"; a bound of {encoding.time(uncertified)} was found, but not by a route that can be certified"
        notes += (note,)
    certificate = certificate_text(
        encoding.instance, encoding.unit, incumbent.makespan, incumbent.bound, result.schedule, incumbent.proof
    )
    return replace(result, certificate=certificate, notes=notes, runtime=round(time.monotonic() - began, 4))


def checked_plan(encoding: Encoding, schedule: ScheduleLike) -> Plan:
    """A user's schedule as a plan, if it is valid."""
    schedule = Schedule(schedule)
    require_valid(encoding.instance, schedule)
    return encoding.plan(schedule)


def supervise(incumbent: Incumbent, work: Callable[[], None], report: Callable[[], None]) -> None:
    """Do the work in another thread, so that this one is free to report and to notice Ctrl-C."""
    outcome: Future[None] = Future()

    def attempt() -> None:
        try:
            work()
        except MemoryError:
            incumbent.log.note("the run ran out of memory", failed=True)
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
        incumbent.cancelled = True
        if not isinstance(error, KeyboardInterrupt):
            raise
    finally:
        thread.join()
    outcome.result()


def _stop(incumbent: Incumbent, options: Options) -> Stop:
    if incumbent.bound == incumbent.makespan:
        return Stop.PROVED
    if incumbent.cancelled:
        return Stop.INTERRUPTED
    if options.method in PUBLISHED:
        return Stop.FINISHED
    if incumbent.settled:
        return Stop.GAP
    if incumbent.log.failed:
        return Stop.SOLVER_FAILED
    return Stop.FINISHED if incumbent.seconds_left() and not incumbent.log.short_of_time else Stop.TIME_LIMIT


@cache
def _versions() -> dict[str, str]:
    from importlib.metadata import version

    packages = {name: version(name) for name in ("highspy", "pyomo")}
    return {"gzmilp": __version__, "python": platform.python_version(), **packages}
