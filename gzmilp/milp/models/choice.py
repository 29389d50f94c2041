"""The choice among candidate batches, which the columns model and the window model share (models/columns.md)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import pyomo.environ as pyo

from gzmilp.core.problem import IntBatch
from gzmilp.milp.models.parts import add_batches
from gzmilp.milp.models.task import Task

_FLOW_OUT = {0: 1, -1: -1}
"""A relaxed family's path leaves its start, and enters its end."""


class Arc(NamedTuple):
    """A candidate: where it lies on its ramp, what it holds, and how often it is chosen."""

    family: int
    side: int
    foot: int
    top: int
    jobs: Sequence[tuple[int, int]]
    """Rows and their counts; none for a stretch."""
    chosen: Any


def arc_of(family: int, needs: Sequence[int], jobs: Sequence[tuple[int, int]], chosen: Any) -> Arc:
    """That of a batch or a stretch with these needs."""
    side = int(needs[0] > needs[1])
    foot = max(0, needs[side])
    return Arc(family, side, foot, foot + abs(needs[0] - needs[1]), jobs, chosen)


def add_choice(model: pyo.ConcreteModel, task: Task, batches: list[IntBatch], domain: Any) -> list[Arc]:
    """`model.chosen` for these batches and then the task's stretches, with the lines that make them a partition."""
    families = task.problem.families
    most = [min(families[batch.family].counts[row] // count for row, count in batch.jobs) for batch in batches]
    most += [1] * len(task.stretches)
    model.chosen = pyo.Var(range(len(most)), domain=domain, bounds=lambda _, c: (0, most[c]))
    relaxed = {stretch.family for stretch in task.stretches}
    add_batches(model, task, relaxed)

    arcs = [
        arc_of(batch.family, task.problem.needs(batch), batch.jobs, model.chosen[c]) for c, batch in enumerate(batches)
    ]
    of_point = defaultdict(list)
    for c, (family, first, last, *needs) in enumerate(task.stretches, len(batches)):
        arcs.append(arc_of(family, needs, (), model.chosen[c]))
        of_point[family, first].append(model.chosen[c])
        of_point[family, last].append(-model.chosen[c])
    of_row, of_family = defaultdict(list), defaultdict(list)
    for arc in arcs:
        of_family[arc.family].append(arc.chosen)
        for row, count in arc.jobs:
            of_row[arc.family, row].append(count * arc.chosen)

    rows = [(i, j) for i, j in model.rows if i not in relaxed]
    points = sorted(of_point.keys() | {(family, end) for family in relaxed for end in (0, -1)})
    nothing = 0 * model.makespan  # so that a row that no candidate holds is a broken constraint, not an error
    model.cover = pyo.Constraint(
        rows, rule=lambda _, i, j: pyo.quicksum(of_row[i, j], nothing) == families[i].counts[j]
    )
    model.flow = pyo.Constraint(
        points, rule=lambda _, i, p: pyo.quicksum(of_point[i, p], nothing) == _FLOW_OUT.get(p, 0)
    )
    model.count = pyo.Constraint(model.families, rule=lambda m, i: pyo.quicksum(of_family[i]) == m.batches[i])
    if task.heights:
        _add_counts(model, task, arcs)
    return arcs


def _add_counts(model: pyo.ConcreteModel, task: Task, arcs: list[Arc]) -> None:
    """A branch on one batch only lets its neighbour in. A branch on the number of batches below a height does not."""
    spacing = max((arc.top for arc in arcs), default=0) // task.heights + 1
    between = defaultdict(list)
    for arc in arcs:
        for end, height in enumerate((arc.foot, arc.top)):
            between[arc.family, arc.side, end, height // spacing].append(arc.chosen)
    places = sorted(between)
    model.below = pyo.Var(places, domain=pyo.Integers, bounds=lambda _, i, *_rest: (0, task.family_batches[i]))
    model.counted = pyo.ConstraintList()
    lower: dict[tuple[int, ...], Any] = {}
    for place in places:
        series = place[:-1]
        model.counted.add(model.below[place] == lower.get(series, 0) + pyo.quicksum(between[place]))
        lower[series] = model.below[place]


def add_reached(block: pyo.Block, task: Task, asking: Iterable[tuple[int, Arc]]) -> None:
    """Let each arc be chosen only with `block.reach` at its step. The arcs come by falling step."""
    block.within = pyo.ConstraintList()
    shares = defaultdict(list)
    for step, arc in asking:
        if not arc.jobs:
            block.within.add(arc.chosen <= block.reach[step])
        for row, count in arc.jobs:
            shares[arc.family, row, step].append(count * arc.chosen)
    block.above = pyo.Var(list(shares), domain=pyo.NonNegativeReals)
    block.tally, block.reached = pyo.ConstraintList(), pyo.ConstraintList()
    higher: dict[tuple[int, int], Any] = {}
    for (i, j, step), terms in shares.items():
        block.tally.add(block.above[i, j, step] == higher.get((i, j), 0) + pyo.quicksum(terms))
        block.reached.add(block.above[i, j, step] <= task.problem.families[i].counts[j] * block.reach[step])
        higher[i, j] = block.above[i, j, step]
