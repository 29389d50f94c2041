"""The Pyomo model of an instance, for users who add constraints or bring their own solver."""

import logging
from dataclasses import dataclass
from typing import Any

from gzmilp.core.encoding import Encoding
from gzmilp.core.options import MODELS, check_choice
from gzmilp.errors import InputError
from gzmilp.instance import Instance
from gzmilp.milp.task import MAX_ENTRIES, TRUSTED_MAKESPAN, Task
from gzmilp.proofs.routes import check_applies
from gzmilp.schedule import Schedule
from gzmilp.times import TimeLike, as_time
from gzmilp.verify import require_valid

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Source:
    encoding: Encoding
    formulation: str


def build_model(instance: Instance, formulation: str = "positional", *, upper_bound: TimeLike | None = None) -> Any:
    """A Pyomo `ConcreteModel` whose objective is the makespan, in the instance's units. It holds the plant rules.

    `upper_bound` cuts off longer schedules and makes the model smaller. Families and jobs are indexed by their
    0-based positions. docs/python.md lists the variables, and the constraints that may be added to each formulation.
    """
    from gzmilp.milp import parts

    check_choice("formulation", formulation, MODELS)
    encoding = Encoding(instance)
    check_applies(encoding.problem, formulation)
    target = encoding.problem.horizon
    if upper_bound is not None:
        target = min(target, encoding.units(as_time(upper_bound, "the upper bound")))
    problem, ready = encoding.apart()  # so that each family and each position is one of the user's
    task = Task(formulation, problem, target, ready=ready)
    if task.entries > MAX_ENTRIES:
        raise InputError(
            f"the {formulation} model would have about {task.entries:.1e} coefficients, and the limit is "
            f"{MAX_ENTRIES:.0e}; give an upper bound or choose another formulation"
        )
    if target >= 2**53:
        raise InputError("the times have too many digits to be written exactly as a solver's floating-point numbers")
    if target > TRUSTED_MAKESPAN:
        logger.warning(
            "the model's numbers exceed %d, so a solver's claim of optimality may be false", TRUSTED_MAKESPAN
        )
    model = parts.formulation(formulation).build(task)
    model.unit = unit = float(encoding.time(1))
    model.objective.expr = unit * model.makespan
    model.gzmilp_source = _Source(encoding, formulation)
    return model


def read_schedule(model: Any) -> Schedule:
    """The verified schedule in a model from `build_model`, once a solver has loaded a solution into it."""
    from gzmilp.milp import parts

    source = getattr(model, "gzmilp_source", None)
    if not isinstance(source, _Source):
        raise InputError("the model was not made by gzmilp.build_model")
    plan = parts.formulation(source.formulation).read_plan(model)
    if not plan:
        raise InputError("the model holds no solution: solve it, and load the solution")
    if source.formulation != "positional":
        plan = source.encoding.problem.ordered(plan)
    schedule = source.encoding.schedule(plan)
    require_valid(source.encoding.instance, schedule)
    return schedule
