"""Slots for the first and the last few batches of a schedule, and nothing for those between (models/pyomo.md)."""

from collections import defaultdict
from typing import Any

import pyomo.environ as pyo

from gzmilp.core.cutting import within_limits
from gzmilp.core.problem import IntBatch, IntSchedule
from gzmilp.milp.models.parts import add_batches, base_model, batches_from, start_slack
from gzmilp.milp.models.reach import Opening, facing, openings
from gzmilp.milp.models.task import Task

_Slot = tuple[int, int]
"""An end, 0 for the front, and a number from that end."""


def build(task: Task) -> pyo.ConcreteModel:
    """The model, which is a relaxation. It has variables only for what can fit a slot."""
    problem = task.problem
    slots = [(side, k) for side in (0, 1) for k in range(task.ends[side])]
    allowed = {
        (i, side, k): opening
        for side in (0, 1)
        for k, families in enumerate(openings(task, side))
        for i, opening in families.items()
    }
    model = base_model(task)
    model.makespan.setlb(max(0, task.least - task.offset))
    model.gzmilp_problem = problem
    add_batches(model, task)
    model.used = pyo.Var(list(allowed), domain=pyo.Binary)
    model.jobs = pyo.Var(
        [(i, j, side, k) for (i, side, k), opening in allowed.items() for j in opening.rows],
        domain=pyo.NonNegativeIntegers,
        bounds=lambda _, i, j, side, k: (0, problem.families[i].counts[j]),
    )
    model.between = pyo.Var(model.families, domain=pyo.NonNegativeIntegers)
    model.slack = pyo.Var(slots, domain=pyo.NonNegativeReals)
    for name in "cover", "count", "setup", "nonempty", "max_size", "knapsack", "filled", "fits", "climb":
        model.add_component(name, pyo.ConstraintList())

    needs, gains, of_slot = defaultdict(list), defaultdict(list), defaultdict(list)
    of_family: dict[int, list[_Slot]] = defaultdict(list)
    for (i, side, k), opening in allowed.items():
        need, gain = _add_batch(model, task, i, (side, k), opening)
        needs[side, k].append(need)
        gains[side, k].append(gain)
        of_slot[side, k].append(model.used[i, side, k])
        of_family[i].append((side, k))
    for i in model.families:
        _add_between(model, task, i, of_family[i])
    for side in 0, 1:
        model.climb.add(start_slack(model, task, side) >= (model.slack[side, 0] if task.ends[side] else 0))
    for number, (side, k) in enumerate(slots):
        model.fits.add(sum(needs[side, k]) <= model.slack[side, k])
        if k + 1 < task.ends[side]:
            model.climb.add(model.slack[side, k + 1] <= model.slack[side, k] + sum(gains[side, k]))
        busy = sum(of_slot[side, k], 0 * model.makespan)
        if number < problem.least_batches:
            model.filled.add(busy == 1)
        else:
            model.filled.add(busy <= 1)
            for i in model.families:
                model.filled.add(model.between[i] <= task.family_batches[i] * busy)
    return model


def _add_batch(model: pyo.ConcreteModel, task: Task, i: int, slot: _Slot, opening: Opening) -> tuple[Any, Any]:
    """The lines of one family in one slot. Returns what it needs and gains there."""
    seen = facing(task.problem.families[i], slot[0])
    used = model.used[i, slot]
    jobs = [(j, model.jobs[i, j, slot]) for j in opening.rows]
    held = sum(x for _, x in jobs)
    work = sum(seen.a[j] * x for j, x in jobs)
    for j, x in jobs:
        if task.family_batches[i] > 1:
            model.setup.add(x <= seen.counts[j] * used)
        else:
            model.setup.add(x == seen.counts[j] * used)
    model.nonempty.add(held >= used)
    if seen.max_size:
        model.max_size.add(held <= seen.max_size * used)
    if sum(seen.a[j] * seen.counts[j] for j in opening.rows) > opening.room:
        model.knapsack.add(work <= opening.room * used)
    gain = (seen.setup_2 - seen.setup_1) * used + sum((seen.b[j] - seen.a[j]) * x for j, x in jobs)
    return (seen.setup_1 - task.problem.overlap(i)) * used + work, gain


def _add_between(model: pyo.ConcreteModel, task: Task, i: int, slots: list[_Slot]) -> None:
    """The jobs that are in no slot need batches enough."""
    family, between = task.problem.families[i], model.between[i]
    model.count.add(model.batches[i] == between + sum(model.used[i, slot] for slot in slots))
    left = []
    for j, count in enumerate(family.counts):
        placed = [model.jobs[i, j, slot] for slot in slots if (i, j, *slot) in model.jobs]
        left.append(count - sum(placed))
        if placed:
            model.cover.add(left[j] >= 0)
        else:
            between.setlb(1)
    if not between.lb:
        for j, count in enumerate(family.counts):
            model.cover.add(left[j] <= count * between)
    if family.max_size:
        model.max_size.add(sum(left) <= family.max_size * between)
    for setup, times, total in zip(family[:2], (family.a, family.b), task.problem.totals[i], strict=True):
        room = task.peak - setup + task.problem.overlap(i)
        if total - setup > room:
            work = sum(time * jobs for time, jobs in zip(times, left, strict=True))
            model.knapsack.add(work <= room * between + 0 * model.makespan)


def read_schedule(model: pyo.ConcreteModel) -> IntSchedule:
    """The slots' batches, and what is left of each family in as few as its size limit allows; in no order."""
    problem = model.gzmilp_problem
    batches = batches_from(((side, k), i, j, variable) for (i, j, side, k), variable in model.jobs.items())
    left = [list(family.counts) for family in problem.families]
    for family, jobs in batches:
        for row, count in jobs:
            left[family][row] -= count
    rests = [IntBatch(i, tuple((j, count) for j, count in enumerate(own) if count)) for i, own in enumerate(left)]
    return batches + within_limits(problem, [rest for rest in rests if rest.jobs])
