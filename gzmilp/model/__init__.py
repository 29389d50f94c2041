"""The Pyomo model of an instance, for users who add constraints or bring their own solver."""

import logging
from typing import Any

from gzmilp.core.checks import check_choice
from gzmilp.core.encoding import Encoding
from gzmilp.errors import InputError, check_type
from gzmilp.instance import Instance
from gzmilp.milp.models import MODELS, entries
from gzmilp.milp.models.task import MAX_ENTRIES, TRUSTED_MAKESPAN, Task
from gzmilp.model.source import Source, source_of
from gzmilp.model.waits import waits_of, with_waits
from gzmilp.proofs.routes import ROUTES
from gzmilp.result import Result
from gzmilp.schedule import Schedule, ScheduleLike
from gzmilp.solve import checked_schedule
from gzmilp.times import TimeLike, as_time
from gzmilp.verify import require_valid

logger = logging.getLogger(__name__)


def build_model(
    instance: Instance,
    formulation: str = "positional",
    *,
    upper_bound: TimeLike | None = None,
    times: bool = False,
    start: Result | ScheduleLike | None = None,
) -> Any:
    """A Pyomo `ConcreteModel` whose objective is the makespan, in the instance's units. It holds the plant rules.

    Families and jobs are indexed by their 0-based positions, and `Variables` finds them by name. docs/models.md lists
    the variables, and the constraints that may be added to each formulation.

    Args:
        upper_bound: cuts off longer schedules, which makes the model smaller.
        times: give `positional` a start and an end for each position on both machines. Batches may then wait, and
            without an `upper_bound` all the waits together may be as long as all the work.
        start: a schedule whose values the variables get, as a warm start for any solver.
    """
    check_choice("formulation", formulation, MODELS)
    check_type("times", times, bool, "True or False")
    if times and not MODELS[formulation].has_positions:
        raise InputError(f"only the positional model has times, not {formulation}")
    encoding = Encoding(instance, finest=times)
    ROUTES[formulation].check_applies(encoding.problem)
    problem, ready = encoding.apart()  # so that each family and each position is one of the user's
    late = encoding.units(instance.ready[0]) - ready[0]
    task = Task(formulation, problem, _target(encoding, upper_bound, times), ready=ready, waits=times, late=late)
    _check_size(task)
    model = MODELS[formulation].builder.build(task)
    model.unit = unit = float(encoding.time(1))
    model.objective.expr = unit * model.makespan
    source = Source(encoding, task)
    source.note_formulation(model)
    if times:
        from gzmilp.milp.models.timing import add_times

        add_times(model, task)
        source.note_definitions(model.timing.values(), [*model.start.values(), *model.end.values()])
    model.gzmilp_source = source
    if start is not None:
        _load_start(model, source, start.schedule if isinstance(start, Result) else start)
    return model


def _target(encoding: Encoding, upper_bound: TimeLike | None, times: bool) -> int:
    """No schedule is longer than the horizon, unless it waits."""
    horizon = encoding.problem.horizon
    if upper_bound is None:
        return 2 * horizon if times else horizon
    given = encoding.units(as_time(upper_bound, "the upper bound"))
    return given if times else min(horizon, given)


def _check_size(task: Task) -> None:
    if (size := entries(task)) > MAX_ENTRIES:
        raise InputError(
            f"the {task.formulation} model would have about {size:.1e} coefficients, and the limit is "
            f"{MAX_ENTRIES:.0e}; give an upper bound or choose another formulation"
        )
    if task.target >= 2**53:
        raise InputError("the times have too many digits to be written exactly as a solver's floating-point numbers")
    if task.target > TRUSTED_MAKESPAN:
        logger.warning(
            "the model's numbers exceed %d, so a solver's claim of optimality may be false", TRUSTED_MAKESPAN
        )


def _load_start(model: Any, source: Source, start: ScheduleLike) -> None:
    from gzmilp.milp.models.parts import load
    from gzmilp.milp.models.timing import time_values

    encoding, task = source.encoding, source.task
    schedule = encoding.without_busy(checked_schedule(encoding, start))
    makespan = task.makespan(schedule if source.model.has_positions else task.problem.ordered(schedule))
    if makespan > task.target:
        raise InputError(f"the start takes {encoding.time(makespan)}, which is above the upper bound")
    values = source.model.builder.values_of(model, task, schedule)
    if values is None:
        raise InputError(f"the start has a batch that the {task.formulation} model does not offer; use positional")
    load(model, [*values, *time_values(model, task, schedule)] if source.has_times else values)


def read_schedule(model: Any) -> Schedule:
    """The verified schedule in a model from `build_model`, once a solver has loaded a solution into it.

    If the model has times, a batch that starts later there than it could is a `HeldBatch`.
    """
    source = source_of(model)
    encoding, task = source.encoding, source.task
    found = source.model.builder.read_schedule(model)
    if not found:
        raise InputError("the model holds no solution: solve it, and load the solution")
    if not source.model.has_positions:
        found = task.problem.ordered(found)
    schedule = encoding.decode(found)
    require_valid(encoding.instance, schedule)
    if source.has_times:
        starts = [(round(model.start[1, k].value), round(model.start[2, k].value)) for k in range(len(found))]
        schedule = with_waits(encoding, schedule, waits_of(task, found, starts, pinned=True))
    return schedule
