"""When each position of the positional model starts and ends, with waits allowed (models/positional.md, "Times")."""

from collections.abc import Callable, Iterator
from itertools import zip_longest
from typing import Any

import pyomo.environ as pyo

from gzmilp.core.problem import IntSchedule
from gzmilp.milp.models.positional import need_of
from gzmilp.milp.models.task import Task


def add_times(model: pyo.ConcreteModel, task: Task) -> None:
    """`model.start[machine, k]` and `model.end[machine, k]`. The lines come by position, in the order of time."""
    places = (1, 2), model.positions
    model.start = pyo.Var(*places, domain=pyo.NonNegativeIntegers, bounds=(0, task.target))
    model.end = pyo.Var(*places, domain=pyo.NonNegativeReals, bounds=(0, task.target))
    model.timing = pyo.ConstraintList()
    ready = task.ready[0] + task.late, task.ready[1]
    for k in model.positions:
        for machine in 1, 2:
            free = model.end[machine, k - 1] if k else ready[machine - 1]
            model.timing.add(model.start[machine, k] >= free)
            if machine == 2:
                model.timing.add(model.start[2, k] >= model.start[1, k] - task.late + need_of(model, task.problem, k))
            model.timing.add(model.end[machine, k] == model.start[machine, k] + model.time[machine, k])
    model.timing.add(model.makespan >= model.end[2, task.batches - 1])


def add_moment(block: pyo.Block, moments: list[Any], held: list[Any], most: int, last: bool, latest: int) -> None:
    """`block.moment`: that of the `last`, or else the first, position which holds something.

    `held` says how much each position holds, which is at most `most`. No moment is above `latest`.
    """
    positions = range(len(moments))
    block.moment = pyo.Var(bounds=(0, latest))
    block.lines = pyo.ConstraintList()
    holds: Callable[[int], Any] = held.__getitem__
    if most > 1:
        block.holds = pyo.Var(positions, domain=pyo.Binary)
        holds = block.holds.__getitem__
        for k in positions:
            block.lines.add(held[k] <= most * holds(k))
    sign = 1 if last else -1
    for k in positions:
        block.lines.add(sign * (moments[k] - block.moment) <= latest * (1 - holds(k)))


def add_exactness(block: pyo.Block, moments: list[Any], held: list[Any], once: bool, last: bool, latest: int) -> None:
    """The other side of `add_moment`. With `once`, a single position holds anything."""
    sign = 1 if last else -1
    for k, moment in enumerate(moments):
        beyond = 1 - held[k] if once else pyo.quicksum(held[k + 1 :] if last else held[:k])
        block.lines.add(sign * (block.moment - moment) <= latest * beyond)


def time_values(model: pyo.ConcreteModel, task: Task, schedule: IntSchedule) -> Iterator[tuple[Any, int]]:
    """`start` and `end` for a schedule that never waits."""
    free_1, free_2 = task.ready[0] + task.late, task.ready[1]
    for k, batch in zip_longest(model.positions, schedule):
        time_1, time_2 = task.problem.durations(batch) if batch else (0, 0)
        need = task.problem.need(batch, time_1) if batch else 0
        start_2 = max(free_2, free_1 - task.late + need)
        yield model.start[1, k], free_1
        yield model.start[2, k], start_2
        free_1, free_2 = free_1 + time_1, start_2 + time_2
        yield model.end[1, k], free_1
        yield model.end[2, k], free_2
