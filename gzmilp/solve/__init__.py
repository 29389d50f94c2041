"""`solve`: heuristics, then the strategy, then the verifier."""

import threading
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError
from typing import Any

from gzmilp.bound import inherited
from gzmilp.core.checks import check_hooks
from gzmilp.core.clock import Clock
from gzmilp.core.encoding import Encoding
from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import IntSchedule
from gzmilp.core.saving import Saver
from gzmilp.errors import InputError
from gzmilp.heuristics import PUBLISHED, published_outcomes
from gzmilp.heuristics.published import Outcome
from gzmilp.instance import Instance, check_batch_count
from gzmilp.milp.solvers import check_solver
from gzmilp.proofs.options import DEFAULT_TIME_LIMIT, Options
from gzmilp.proofs.strategy import improve, settle_at_once
from gzmilp.result import Earlier, Progress, Result
from gzmilp.schedule import Schedule, ScheduleLike
from gzmilp.solve.account import Account
from gzmilp.verify import require_valid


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
    solver_options: Mapping[str, Any] | None = None,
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
        solver_options: passed to the MILP solver. With one that could make its bound false, only its schedules count.
    """
    limit = float("inf") if time_limit is None else time_limit
    options = Options(method, formulation, limit, gap, threads, seed, solver, search, certify, audit, solver_options)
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
    check_hooks(progress, cancel)
    clock = Clock(options.time_limit, cancel, spent)
    check_solver(options.solver, options.solver_options)
    encoding = Encoding(instance)
    check_batch_count(instance)
    if start is not None and options.method in PUBLISHED:
        raise InputError(f"the method {options.method!r} cannot start from a schedule")
    problem = encoding.problem
    options.route.check_applies(problem)
    heuristics = published_outcomes(problem)
    clock.expect_result(problem, instance.scale.unit == 1, writing)
    incumbent = _first_incumbent(encoding, heuristics, options, clock)
    for given in start, earlier.schedule if earlier else None:
        if given is not None:
            schedule = problem.ordered(checked_schedule(encoding, given))
            incumbent.keep(schedule, problem.makespan(schedule), "start")
    account = Account(encoding, incumbent, options, heuristics, progress)
    clock.on_tick(account.report)
    clock.reserve_for_result(problem, len(instance.families))
    try:
        settle_at_once(incumbent, options)
        if earlier:
            _inherit(encoding, incumbent, earlier)
        clock.expire_unless_work_pays()
        clock.tick()
        if options.method not in PUBLISHED and (incumbent.floating or not incumbent.over):
            clock.supervise(lambda: improve(incumbent, options), _saving(incumbent, account, save))
        result = account.final()
    except (KeyboardInterrupt, CancelledError) as error:
        if clock.cancelled and isinstance(error, KeyboardInterrupt):  # a second Ctrl-C
            raise
        result = account.hasty()
    return account.certified(result) if options.certify else result


def _first_incumbent(encoding: Encoding, heuristics: dict[str, Outcome], options: Options, clock: Clock) -> Incumbent:
    """With the schedule of the heuristic that was asked for, or else of the best."""
    if options.method not in PUBLISHED:
        first = min(heuristics, key=lambda name: heuristics[name].makespan)
    elif options.method in heuristics:
        first = options.method
    else:
        raise InputError(
            f"{options.method.upper()} is defined for batch availability only; "
            "under item availability, 'ujr' gives the best schedule with unsplit families"
        )
    makespan, schedule = heuristics[first]
    incumbent = Incumbent(
        encoding.problem, schedule, first, clock, options.gap, makespan=makespan, certifies=options.certify
    )
    incumbent.unit = float(encoding.unit)
    return incumbent


def _saving(incumbent: Incumbent, account: Account, save: Callable[[Result], bool] | None) -> Callable[[], None]:
    if save is None:
        return lambda: None
    return Saver(incumbent, lambda standing: save(account.interim(standing))).poll


def _inherit(encoding: Encoding, incumbent: Incumbent, earlier: Earlier) -> None:
    """The bound comes without its steps, so a run that certifies does not count it."""
    bound = earlier.bound
    if bound.doubt:
        incumbent.log.note(f"the earlier bound of {bound.value} was not taken over, since {bound.doubt}")
    else:
        incumbent.prove(encoding.units(bound.value), inherited(bound.route), floating=bound.floating)


def checked_schedule(encoding: Encoding, schedule: ScheduleLike) -> IntSchedule:
    """A user's schedule in whole units, if it is valid."""
    schedule = Schedule(schedule)
    require_valid(encoding.instance, schedule)
    return encoding.encode(schedule)
