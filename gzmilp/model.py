"""The Pyomo model of an instance, for users who add constraints or bring their own solver."""

import logging
from dataclasses import dataclass
from typing import Any

from gzmilp.core.checks import check_choice
from gzmilp.core.encoding import Encoding
from gzmilp.errors import InputError
from gzmilp.instance import Instance
from gzmilp.milp.models import MODELS, entries
from gzmilp.milp.models.task import MAX_ENTRIES, TRUSTED_MAKESPAN, Task
from gzmilp.proofs.routes import ROUTES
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
    check_choice("formulation", formulation, MODELS)
    encoding = Encoding(instance)
    ROUTES[formulation].check_applies(encoding.problem)
    target = encoding.problem.horizon
    if upper_bound is not None:
        target = min(target, encoding.units(as_time(upper_bound, "the upper bound")))
    problem, ready = encoding.apart()  # so that each family and each position is one of the user's
    task = Task(formulation, problem, target, ready=ready)
    if (size := entries(task)) > MAX_ENTRIES:
        raise InputError(
            f"the {formulation} model would have about {size:.1e} coefficients, and the limit is "
            f"{MAX_ENTRIES:.0e}; give an upper bound or choose another formulation"
        )
    if target >= 2**53:
        raise InputError("the times have too many digits to be written exactly as a solver's floating-point numbers")
    if target > TRUSTED_MAKESPAN:
        logger.warning(
            "the model's numbers exceed %d, so a solver's claim of optimality may be false", TRUSTED_MAKESPAN
        )
    model = MODELS[formulation].builder.build(task)
    model.unit = unit = float(encoding.time(1))
    model.objective.expr = unit * model.makespan
    model.gzmilp_source = _Source(encoding, formulation)
    return model


def read_schedule(model: Any) -> Schedule:
    """The verified schedule in a model from `build_model`, once a solver has loaded a solution into it."""
    source = getattr(model, "gzmilp_source", None)
    if not isinstance(source, _Source):
        raise InputError("the model was not made by gzmilp.build_model")
    found = MODELS[source.formulation].builder.read_schedule(model)
    if not found:
        raise InputError("the model holds no solution: solve it, and load the solution")
    if not MODELS[source.formulation].has_positions:
        found = source.encoding.problem.ordered(found)
    schedule = source.encoding.decode(found)
    require_valid(source.encoding.instance, schedule)
    return schedule
