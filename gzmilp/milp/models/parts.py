"""What the formulations have in common."""

from collections.abc import Container, Iterable
from typing import Any

import pyomo.environ as pyo

from gzmilp.core.problem import IntBatch, IntFamily, IntSchedule
from gzmilp.milp.models.task import Task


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


def facing(family: IntFamily, side: int) -> IntFamily:
    """The family as a ramp sees it: the back ramp (1) is the front ramp (0) with the machines exchanged."""
    return family._replace(setup_1=family.setup_2, setup_2=family.setup_1, a=family.b, b=family.a) if side else family


def batches_from(counts: Iterable[tuple[tuple[int, ...], int, int, Any]]) -> IntSchedule:
    """Batches from (place, family, row, variable), in the order of their places."""
    batches: dict[tuple[tuple[int, ...], int], list[tuple[int, int]]] = {}
    for place, family, row, variable in counts:
        if count := round(variable.value or 0):
            batches.setdefault((place, family), []).append((row, count))
    return [IntBatch(family, tuple(jobs)) for (_, family), jobs in sorted(batches.items())]
