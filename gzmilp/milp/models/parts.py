"""What the formulations have in common."""

from collections import Counter
from collections.abc import Callable, Container, Iterable
from typing import Any

import pyomo.environ as pyo

from gzmilp.core.problem import IntBatch, IntSchedule
from gzmilp.milp.models.reach import facing
from gzmilp.milp.models.task import Task

Values = list[tuple[Any, int]]
ValueOf = Callable[[Any], Any]


def base_model(task: Task) -> pyo.ConcreteModel:
    """The makespan to minimise, and the index sets. Only numbers index a model, never a user's names."""
    model = pyo.ConcreteModel(name=task.formulation)
    model.families = pyo.RangeSet(0, len(task.problem.families) - 1)
    rows = [(i, j) for i, family in enumerate(task.problem.families) for j in range(len(family.a))]
    model.rows = pyo.Set(initialize=rows, dimen=2)
    # The cutoff is a bound in the model, because HiGHS's own option for it gives false bounds.
    model.makespan = pyo.Var(domain=pyo.NonNegativeIntegers, bounds=(0, task.span))
    model.objective = pyo.Objective(expr=model.makespan)
    return model


def start_slack(model: pyo.ConcreteModel, task: Task, side: int) -> Any:
    """The makespan less the load of the machine that feeds this ramp, given `model.batches` for each family."""
    load = task.ready[0] - task.offset
    for i, family in enumerate(task.problem.families):
        seen = facing(family, side)
        load += seen.setup_2 * model.batches[i] + sum(give * count for _, give, count in seen.rows())
    return model.makespan - load


def add_batches(model: pyo.ConcreteModel, task: Task, relaxed: Container[int] = ()) -> None:
    """`model.batches`, for a model with ramps. A `relaxed` family may have fewer than its size limit forces."""

    def bounds(_: object, i: int) -> tuple[int, int]:
        return 1 if i in relaxed else task.problem.families[i].least_batches, task.family_batches[i]

    model.batches = pyo.Var(model.families, domain=pyo.Integers, bounds=bounds)
    if later := task.ready[1] - task.ready[0]:
        model.ready = pyo.Constraint(expr=start_slack(model, task, 0) >= later)


def sized(task: Task) -> list[int]:
    """The families that have a size limit."""
    return [i for i in task.problem.limited if task.problem.families[i].max_size]


def loaded(variable: Any) -> Any:
    """The value that the variable holds."""
    return variable.value or 0


def load(model: pyo.ConcreteModel, values: Iterable[tuple[Any, int]]) -> None:
    """Give these variables their values, and all others 0."""
    for variable in model.component_data_objects(pyo.Var):
        variable.set_value(0, skip_validation=True)
    for variable, value in values:
        variable.set_value(value, skip_validation=True)


def ramp_values(model: pyo.ConcreteModel, task: Task, schedule: IntSchedule) -> tuple[Values, list[int]]:
    """Those of `makespan` and `batches` for the schedule in Johnson order, and the slack that each ramp starts with."""
    problem = task.problem
    makespan = task.makespan(problem.ordered(schedule))
    values = [(model.makespan, makespan - task.offset)]
    values += [(model.batches[i], count) for i, count in Counter(batch.family for batch in schedule).items()]
    loads = [sum(problem.durations(batch)[machine] for batch in schedule) for machine in (1, 0)]
    return values, [makespan - task.ready[0] - load for load in loads]


def batches_from(counts: Iterable[tuple[tuple[int, ...], int, int, Any]], value_of: ValueOf = loaded) -> IntSchedule:
    """Batches from (place, family, row, variable), in the order of their places."""
    batches: dict[tuple[tuple[int, ...], int], list[tuple[int, int]]] = {}
    for place, family, row, variable in counts:
        if count := round(value_of(variable)):
            batches.setdefault((place, family), []).append((row, count))
    return [IntBatch(family, tuple(jobs)) for (_, family), jobs in sorted(batches.items())]
