"""`solve_model`: a model with a user's constraints, solved with all that we know of the problem (models/own.md)."""

import math
import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from gzmilp.core.checks import check_hooks
from gzmilp.core.clock import Clock
from gzmilp.core.incumbent import Incumbent
from gzmilp.errors import InfeasibleError, NoScheduleError
from gzmilp.heuristics import published_outcomes
from gzmilp.milp.solvers import check_solver
from gzmilp.model.source import source_of
from gzmilp.model.waits import with_waits
from gzmilp.proofs.options import DEFAULT_TIME_LIMIT, Options
from gzmilp.result import OWN_MODEL, Progress, Result
from gzmilp.schedule import Schedule, ScheduleLike
from gzmilp.solve import checked_schedule
from gzmilp.solve.account import Account

if TYPE_CHECKING:
    from gzmilp.model.best import BestSolution

_FINISHING = 0.3
"""What checking and loading the solution take, as a share of the time that reading the model took."""


def solve_model(
    model: Any,
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    gap: float = 0.0,
    threads: int = 1,
    seed: int = 0,
    start: Result | ScheduleLike | None = None,
    solver: str = "highs",
    solver_options: Mapping[str, Any] | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
) -> Result:
    """Find a schedule of least makespan for a model from `build_model` with linear constraints and variables of yours.

    The arguments are those of `solve`. A `start` that breaks a constraint is repaired. The result has passed `verify`
    and every constraint, its bound holds under them, and the model is left with that solution loaded.

    Raises:
        InfeasibleError: no schedule keeps the constraints.
        NoScheduleError: none was found before the run ended.
        InputError: the model is not linear, has another objective, or lacks or has loosened a line of ours.
    """
    from gzmilp.model.best import BestSolution  # these load NumPy
    from gzmilp.model.effort import work_on
    from gzmilp.model.held import HeldModel

    source = source_of(model)
    limit = math.inf if time_limit is None else time_limit
    options = Options(
        "exact", source.task.formulation, limit, gap, threads, seed, solver, True, False, True, solver_options
    )
    check_hooks(progress, cancel)
    clock = Clock(options.time_limit, cancel)
    check_solver(options.solver, options.solver_options)
    encoding = source.encoding
    given = (
        None if start is None else checked_schedule(encoding, start.schedule if isinstance(start, Result) else start)
    )
    best = BestSolution(HeldModel(model), clock, options.gap)
    heuristics = published_outcomes(encoding.problem)
    account = Account(encoding, best, options, heuristics, progress)
    clock.on_tick(account.report)
    clock.reserve_share_of_preparation(_FINISHING)
    clock.tick()
    clock.supervise(partial(work_on, best, options, heuristics, given))
    if best.point is None:
        raise _no_schedule(best)
    return _result(best, partial(Account, encoding, options=options, heuristics=heuristics, progress=progress))


def _result(best: "BestSolution", account_of: Callable[..., Account]) -> Result:
    from gzmilp.model.guide import shorten_waits

    held, encoding = best.held, best.held.source.encoding
    shorten_waits(best)
    assert best.point is not None
    waits = held.waits_of(best.point, best.schedule)
    shown: Incumbent = best
    if (price := held.price_of(best.point, best.schedule)) < best.makespan:
        # The solver's bound is one on the variable, so only ours is one on when a schedule ends.
        shown = Incumbent(best.problem, best.schedule, best.found_by, best.clock, log=best.log, makespan=price)
        shown.take(best.integer_bound)
        best.log.note(
            f"constraints of yours hold model.makespan at {encoding.time(best.makespan)}, "
            "above the end of the schedule; for waits that a schedule can show, use build_model(times=True)"
        )
    if any(map(any, waits)):
        best.log.note("some batches are held back, as the constraints demand; the makespan and the times include that")

    def decode(batches: Any) -> Schedule:
        return with_waits(encoding, encoding.decode(batches), waits)

    result = account_of(shown, decode=decode).final()
    held.load(best.point)
    return replace(result, method=OWN_MODEL)


def _no_schedule(best: "BestSolution") -> NoScheduleError | InfeasibleError:
    source = best.held.source
    if best.settled:
        limit = ""
        if source.has_times or best.held.latest < source.encoding.problem.horizon:
            limit = f" with a makespan of at most {source.encoding.time(max(0, best.held.latest))}"
        proof = f"by {best.proved_by}, in floating point" if best.floating else f"by {best.proved_by}"
        return InfeasibleError(f"the model is infeasible: no schedule{limit} keeps its constraints ({proof})")
    if best.clock.cancelled:
        ending = "before the run was interrupted"
    else:
        ending = "in time" if best.clock.stopped or best.log.short_of_time else "by the means that apply"
    notes = "".join(f"; {note}" for note in best.log.notes)
    return NoScheduleError(f"no schedule that keeps the constraints was found {ending}, though one may exist{notes}")
