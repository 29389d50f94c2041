"""One variable for each candidate batch; Johnson order is then a fixed order of variables (models/columns.md)."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo

from gzmilp.core.problem import IntBatch, IntSchedule
from gzmilp.milp.models.choice import Arc, add_choice, add_reached, arc_of
from gzmilp.milp.models.parts import ValueOf, Values, base_model, loaded, ramp_values, start_slack
from gzmilp.milp.models.task import Task


def candidates(task: Task) -> Iterator[IntBatch]:
    """Every batch within the peak and the size limit, of a family that can afford a split; else the whole family."""
    problem = task.problem
    for index in range(len(problem.families)):
        whole = problem.whole(index)
        if problem.fits(whole):
            yield whole
        if task.family_batches[index] > 1:
            for batch in problem.useful_batches(index):
                if batch != whole and max(problem.needs(batch)) <= task.peak:
                    yield batch


def build(task: Task) -> pyo.ConcreteModel:
    """The model. `model.lots[c]` is the batch that `model.chosen[c]` counts."""
    model = base_model(task)
    model.lots = list(candidates(task)) if task.candidates is None else task.candidates
    ramps: list[dict[int, list[Arc]]] = [defaultdict(list), defaultdict(list)]
    for arc in add_choice(model, task, model.lots, pyo.NonNegativeIntegers):
        ramps[arc.side][arc.foot].append(arc)
    model.ramp = pyo.Block((0, 1))
    for side, ramp in enumerate(ramps):
        _add_ramp(model, task, side, [ramp[foot] for foot in sorted(ramp)])
    return model


def _add_ramp(model: pyo.ConcreteModel, task: Task, side: int, levels: list[list[Arc]]) -> None:
    """`levels` holds the arcs of each foot, from the lowest."""
    block, floor = model.ramp[side], task.floor
    needs = [arcs[0].foot for arcs in levels] + [floor]
    block.gzmilp_feet = needs[:-1]
    high = [level for level, need in enumerate(needs) if need > floor]
    block.slack = pyo.Var(range(len(needs)), bounds=lambda _, level: (min(needs[level], floor), None))
    block.reach = pyo.Var(high, domain=pyo.Binary)
    block.start = pyo.Constraint(expr=block.slack[0] == start_slack(model, task, side))

    def climb(_: object, level: int) -> Any:
        gains = pyo.quicksum((arc.top - arc.foot) * arc.chosen for arc in levels[level])
        return block.slack[level + 1] == block.slack[level] + gains

    def lifted(_: object, height: int) -> Any:
        """The slack before the first level at or above the height, less the gain that lies above the height."""
        first = bisect_left(needs, height, hi=len(levels))
        spill = ((arc.top - height) * arc.chosen for arcs in levels[:first] for arc in arcs if arc.top > height)
        return block.slack[first] - pyo.quicksum(spill) >= height

    block.climb = pyo.Constraint(range(len(levels)), rule=climb)
    block.need = pyo.Constraint(
        high, rule=lambda b, level: b.slack[level] >= floor + (needs[level] - floor) * b.reach[level]
    )
    block.falling = pyo.Constraint(high[1:], rule=lambda b, level: b.reach[level] <= b.reach[level - 1])
    block.lifted = pyo.Constraint(sorted({height for ramp, height in task.levels if ramp == side}), rule=lifted)
    add_reached(block, task, [(level, arc) for level in reversed(high) for arc in levels[level]])


def values_of(model: pyo.ConcreteModel, task: Task, schedule: IntSchedule) -> Values | None:
    """See `Builder`. The model must be that of a whole problem."""
    numbers = {batch: c for c, batch in enumerate(model.lots)}
    chosen = Counter(IntBatch(family, tuple(sorted(jobs))) for family, jobs in schedule)
    if not chosen.keys() <= numbers.keys():
        return None
    values, slacks = ramp_values(model, task, schedule)
    values += [(model.chosen[numbers[batch]], count) for batch, count in chosen.items()]
    arcs = [arc_of(batch.family, task.problem.needs(batch), batch.jobs, count) for batch, count in chosen.items()]
    for side, slack in enumerate(slacks):
        block, own = model.ramp[side], [arc for arc in arcs if arc.side == side]
        feet = [*block.gzmilp_feet, math.inf]
        for level, foot in enumerate(feet):
            gained = sum((arc.top - arc.foot) * arc.chosen for arc in own if arc.foot < foot)
            values.append((block.slack[level], slack + gained))
        values += [(block.reach[level], 1) for level in block.reach if any(arc.foot >= feet[level] for arc in own)]
        for i, j, level in block.above:
            above = (
                dict(arc.jobs).get(j, 0) * arc.chosen for arc in own if arc.family == i and arc.foot >= feet[level]
            )
            values.append((block.above[i, j, level], sum(above)))
    return values


def read_schedule(model: pyo.ConcreteModel, value_of: ValueOf = loaded) -> IntSchedule:
    """The chosen batches, in no particular order."""
    return [batch for c, batch in enumerate(model.lots) for _ in range(round(value_of(model.chosen[c])))]
