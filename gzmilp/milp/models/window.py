"""A relaxation of one window, in which the solver branches on counts and the peak (models/milp.md)."""

from bisect import bisect_right
from itertools import pairwise
from typing import Any

import pyomo.environ as pyo

from gzmilp.core.problem import IntSchedule
from gzmilp.milp.models.choice import Arc, add_choice, add_reached
from gzmilp.milp.models.parts import base_model, start_slack
from gzmilp.milp.models.task import TRUSTED_MAKESPAN, Task


def build(task: Task) -> pyo.ConcreteModel:
    """The model. Batches may be chosen in fractions, which the solver handles far sooner."""
    model = base_model(task)
    arcs = add_choice(model, task, task.candidates or [], pyo.NonNegativeReals)
    steps = _steps(task, arcs)
    model.reach = pyo.Var(steps, domain=pyo.Binary)
    model.falling = pyo.Constraint(list(pairwise(steps)), rule=lambda m, low, high: m.reach[high] <= m.reach[low])
    tall = sorted((arc for arc in arcs if steps and arc.top >= steps[0]), key=lambda arc: -arc.top)
    add_reached(model, task, [(steps[bisect_right(steps, arc.top) - 1], arc) for arc in tall])

    model.slack = pyo.Var((0, 1), domain=pyo.NonNegativeReals)
    model.start = pyo.Constraint((0, 1), rule=lambda m, side: m.slack[side] == start_slack(m, task, side))
    ramps = [[arc for arc in arcs if arc.side == side] for side in (0, 1)]

    def level(_: object, side: int, height: int) -> Any:
        credits = ((min(height, arc.top) - arc.foot) * arc.chosen for arc in ramps[side] if arc.foot < height)
        rises = ((step - low) * model.reach[step] for low, step in pairwise([task.floor, *steps]) if step <= height)
        return model.slack[side] + pyo.quicksum(credits) >= min(height, task.floor) + pyo.quicksum(rises)

    spaced = [task.floor * k // (2 * task.heights) for k in range(1, 2 * task.heights + 1)]
    levels = {(side, height) for side in (0, 1) for height in spaced + steps} | set(task.levels)
    model.level = pyo.Constraint(sorted(levels), rule=level)
    if steps and task.ceiling <= TRUSTED_MAKESPAN:
        gains = pyo.quicksum((arc.top - arc.foot) * arc.chosen for arc in ramps[0])
        rises = pyo.quicksum((high - step) * model.reach[step] for step, high in pairwise([*steps, task.ceiling]))
        model.peak = pyo.Constraint(expr=model.slack[0] + gains <= steps[0] + rises)
    return model


def _steps(task: Task, arcs: list[Arc]) -> list[int]:
    """Evenly spaced heights above the floor, up to the highest top that the window allows."""
    width = min(task.ceiling, max((arc.top for arc in arcs), default=0)) - task.floor
    rises = {width * k // task.heights for k in range(1, task.heights)}
    return [task.floor + rise for rise in sorted(rises) if rise > 0]


def read_schedule(model: pyo.ConcreteModel) -> IntSchedule:
    """None, since its batches are not whole."""
    return []
