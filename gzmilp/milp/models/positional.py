"""Jobs and families assigned to positions, with one line of formula (1) a position (models/positional.md)."""

from typing import Any

import pyomo.environ as pyo

from gzmilp.core.problem import IntSchedule, Problem
from gzmilp.milp.models.items import add_needs, need_values
from gzmilp.milp.models.parts import ValueOf, Values, base_model, batches_from, load, loaded, sized
from gzmilp.milp.models.task import Task


def build(task: Task) -> pyo.ConcreteModel:
    """The model, with the task's start as the value of every variable."""
    problem, families = task.problem, task.problem.families
    model = base_model(task)
    model.positions = pyo.RangeSet(0, task.batches - 1)
    positions = list(model.positions)
    model.used = pyo.Var(model.families, model.positions, domain=pyo.Binary)
    model.jobs = pyo.Var(
        model.rows,
        model.positions,
        domain=pyo.NonNegativeIntegers,
        bounds=lambda _, i, j, k: (0, families[i].counts[j]),
    )
    model.time = pyo.Var((1, 2), model.positions, domain=pyo.NonNegativeIntegers, bounds=(0, task.target))

    def held(i: int, k: int) -> Any:
        return pyo.quicksum(model.jobs[i, j, k] for j in range(len(families[i].a)))

    def busy(k: int) -> Any:
        return pyo.quicksum(model.used[i, k] for i in model.families)

    def duration(_: object, machine: int, k: int) -> Any:
        setups = pyo.quicksum(family[machine - 1] * model.used[i, k] for i, family in enumerate(families))
        work = pyo.quicksum(families[i][machine + 1][j] * model.jobs[i, j, k] for i, j in model.rows)
        return model.time[machine, k] == setups + work

    def path(_: object, k: int) -> Any:
        first = pyo.quicksum(model.time[1, earlier] for earlier in positions[:k])
        second = pyo.quicksum(model.time[2, later] for later in positions[k:])
        return model.makespan >= task.ready[0] + first + need_of(model, problem, k) + second

    model.cover = pyo.Constraint(
        model.rows, rule=lambda m, i, j: pyo.quicksum(m.jobs[i, j, k] for k in positions) == families[i].counts[j]
    )
    model.setup = pyo.Constraint(
        model.rows, model.positions, rule=lambda m, i, j, k: m.jobs[i, j, k] <= families[i].counts[j] * m.used[i, k]
    )
    model.nonempty = pyo.Constraint(model.families, model.positions, rule=lambda m, i, k: held(i, k) >= m.used[i, k])
    if small := sized(task):
        model.max_size = pyo.Constraint(
            small, model.positions, rule=lambda m, i, k: held(i, k) <= families[i].max_size * m.used[i, k]
        )
    if counted := [i for i in problem.limited if families[i].max_batches]:
        model.max_batches = pyo.Constraint(
            counted, rule=lambda m, i: pyo.quicksum(m.used[i, k] for k in positions) <= families[i].max_batches
        )
    model.one_family = pyo.Constraint(model.positions, rule=lambda _, k: busy(k) <= (busy(k - 1) if k else 1))
    model.duration = pyo.Constraint((1, 2), model.positions, rule=duration)
    if problem.items:
        add_needs(model, task)
    model.path = pyo.Constraint(model.positions, rule=path)
    work_2 = pyo.quicksum(model.time[2, k] for k in positions)
    model.load_2 = pyo.Constraint(expr=model.makespan >= task.ready[1] + work_2)
    if task.start:
        load(model, values_of(model, task, task.start) or ())
    return model


def need_of(model: pyo.ConcreteModel, problem: Problem, k: int) -> Any:
    """How long after its start on machine 1 a position can start on machine 2."""
    if problem.items:
        return model.need[k]
    return model.time[1, k] - pyo.quicksum(problem.overlap(i) * model.used[i, k] for i in model.families)


def values_of(model: pyo.ConcreteModel, task: Task, schedule: IntSchedule) -> Values | None:
    """See `Builder`."""
    if len(schedule) > task.batches:
        return None
    values = [(model.makespan, task.makespan(schedule))]
    for k, batch in enumerate(schedule):
        values.append((model.used[batch.family, k], 1))
        values += [(model.time[machine, k], time) for machine, time in enumerate(task.problem.durations(batch), 1)]
        values += [(model.jobs[batch.family, row, k], count) for row, count in batch.jobs]
    if task.problem.items:
        values += need_values(model, task, schedule)
    return values


def read_schedule(model: pyo.ConcreteModel, value_of: ValueOf = loaded) -> IntSchedule:
    """The solution, in the order of its positions."""
    return batches_from((((k,), i, j, variable) for (i, j, k), variable in model.jobs.items()), value_of)
