"""Slots on the two ramps, with a pool for what does not get one (models/ramps.md)."""

from itertools import zip_longest
from typing import Any

import pyomo.environ as pyo

from gzmilp.core.cutting import within_limits
from gzmilp.core.problem import IntFamily, IntSchedule
from gzmilp.milp.models.parts import (
    ValueOf,
    Values,
    add_batches,
    base_model,
    batches_from,
    loaded,
    ramp_values,
    sized,
    start_slack,
)
from gzmilp.milp.models.reach import facing, most_gain
from gzmilp.milp.models.task import Task


def build(task: Task) -> pyo.ConcreteModel:
    """The model. With fewer slots than a schedule can have batches, the last is the pool and it is a relaxation."""
    families = task.problem.families
    slots = min(task.slots or task.batches, task.batches)
    places = slots + 1 if slots < task.batches else slots
    model = base_model(task)
    model.gzmilp_problem = task.problem
    model.places = pyo.Set(initialize=[(side, k) for side in (0, 1) for k in range(places)], dimen=2)
    model.used = pyo.Var(
        model.families,
        model.places,
        domain=pyo.NonNegativeIntegers,
        bounds=lambda _, i, side, k: (0, 1 if k < slots else task.family_batches[i]),
    )
    model.jobs = pyo.Var(
        model.rows,
        model.places,
        domain=pyo.NonNegativeIntegers,
        bounds=lambda _, i, j, side, k: (0, families[i].counts[j]),
    )
    add_batches(model, task)
    model.slack = pyo.Var(model.places, domain=pyo.NonNegativeIntegers, bounds=(0, max(0, task.peak)))
    views = [[facing(family, side) for family in families] for side in (0, 1)]
    reach = [_reach(task, views[side], task.slack[side], slots) for side in (0, 1)]

    def time(i: int, side: int, k: int, machine: int) -> Any:
        """How long family i's batches in this place take on the front's (0) or the back's (1) own machine."""
        seen = views[machine][i]
        work = pyo.quicksum(take * model.jobs[i, j, side, k] for j, take in enumerate(seen.a))
        return seen.setup_1 * model.used[i, side, k] + work

    def need(i: int, side: int, k: int, machine: int) -> Any:
        return time(i, side, k, machine) - task.problem.overlap(i) * model.used[i, side, k]

    def gain(i: int, side: int, k: int) -> Any:
        return time(i, side, k, 1 - side) - time(i, side, k, side)

    def held(i: int, side: int, k: int) -> Any:
        return pyo.quicksum(model.jobs[i, j, side, k] for j in range(len(families[i].a)))

    def busy(side: int, k: int) -> Any:
        return pyo.quicksum(model.used[i, side, k] for i in model.families) if k >= 0 else 1

    def climb(_: object, side: int, k: int) -> Any:
        if k == 0:
            return model.slack[side, 0] == start_slack(model, task, side)
        return model.slack[side, k] == model.slack[side, k - 1] + sum(gain(i, side, k - 1) for i in model.families)

    def fits(_: object, side: int, k: int) -> Any:
        if k == slots:
            return pyo.Constraint.Skip
        return pyo.quicksum(need(i, side, k, side) for i in model.families) <= model.slack[side, k]

    def in_turn(_: object, side: int, k: int) -> Any:
        return busy(side, k) <= (1 if k < slots else task.batches - slots) * busy(side, k - 1)

    def knapsack(_: object, i: int, side: int, k: int, machine: int) -> Any:
        room = reach[side][k] if machine == side else task.peak
        return need(i, side, k, machine) <= room * model.used[i, side, k]

    model.cover = pyo.Constraint(
        model.rows, rule=lambda m, i, j: pyo.quicksum(m.jobs[i, j, p] for p in m.places) == families[i].counts[j]
    )
    model.count = pyo.Constraint(
        model.families, rule=lambda m, i: pyo.quicksum(m.used[i, p] for p in m.places) == m.batches[i]
    )
    model.setup = pyo.Constraint(
        model.rows, model.places, rule=lambda m, i, j, *p: m.jobs[i, j, p] <= families[i].counts[j] * m.used[i, p]
    )
    model.nonempty = pyo.Constraint(model.families, model.places, rule=lambda m, i, *p: held(i, *p) >= m.used[i, p])
    if small := sized(task):
        model.max_size = pyo.Constraint(
            small, model.places, rule=lambda m, i, *p: held(i, *p) <= families[i].max_size * m.used[i, p]
        )
    model.in_turn = pyo.Constraint(model.places, rule=in_turn)
    model.gains = pyo.Constraint(
        model.families, model.places, rule=lambda m, i, side, k: gain(i, side, k) >= side * m.used[i, side, k]
    )
    model.climb = pyo.Constraint(model.places, rule=climb)
    model.fits = pyo.Constraint(model.places, rule=fits)
    model.knapsack = pyo.Constraint(model.families, model.places, (0, 1), rule=knapsack)
    return model


def _reach(task: Task, families: list[IntFamily], slack: int, slots: int) -> list[int]:
    """The most slack that each slot can start with, and the peak for the pool."""
    reach = []
    for _ in range(slots):
        reach.append(min(slack, task.peak))
        rooms = (slack - family.setup_1 + task.problem.overlap(i) for i, family in enumerate(families))
        slack += max(map(most_gain, families, rooms))
    return [*reach, task.peak]


def values_of(model: pyo.ConcreteModel, task: Task, schedule: IntSchedule) -> Values | None:
    """See `Builder`. The model must have no pool."""
    if len(schedule) > task.batches:
        return None
    problem = task.problem
    values, slacks = ramp_values(model, task, schedule)
    ordered = problem.ordered(schedule)
    front = sum(need_1 <= need_2 for need_1, need_2 in map(problem.needs, ordered))
    for side, ramp in enumerate([ordered[:front], ordered[front:][::-1]]):
        slack = slacks[side]
        for k, batch in zip_longest(range(task.batches), ramp):
            values.append((model.slack[side, k], slack))
            if batch:
                values.append((model.used[batch.family, side, k], 1))
                values += [(model.jobs[batch.family, row, side, k], count) for row, count in batch.jobs]
                need_1, need_2 = problem.needs(batch)
                slack += abs(need_2 - need_1)
    return values


def read_schedule(model: pyo.ConcreteModel, value_of: ValueOf = loaded) -> IntSchedule:
    """The batches in no particular order. A family's jobs in a pool come in as few as its size limit allows."""
    counts = (((side, k), i, j, variable) for (i, j, side, k), variable in model.jobs.items())
    return within_limits(model.gzmilp_problem, batches_from(counts, value_of))
