"""Batches in a given order of families, of which a few positions may be open (models/pyomo.md). It only searches."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import pyomo.environ as pyo

from gzmilp.core.problem import IntBatch, IntFamily, IntSchedule
from gzmilp.milp.models.task import Outline, Task

_SHARES = (0.02, 0.06, 0.15, 0.3, 0.5)
"""Where a family's rows are cut into pieces, from either end of their order by b / a."""


class _Piece(NamedTuple):
    """Jobs of one family that a position takes any number of, up to `most`."""

    a: int
    b: int
    jobs: int
    most: int


class _Step(NamedTuple):
    """What one position, or several in a row, need and gain."""

    need: Any
    gain: Any


def build(task: Task) -> pyo.ConcreteModel:
    """The model. A family with a single position is a constant, so its size follows the families that are split."""
    problem, order = task.problem, task.order
    positions = defaultdict(list)
    for k, place in enumerate(order):
        for i in place.families:
            positions[i].append(k)
    pieces = {i: _pieces(problem.families[i], task.cuts_jobs) for i, own in positions.items() if len(own) > 1}
    pairs = [(i, k) for i in pieces for k in positions[i]]

    model = pyo.ConcreteModel(name=task.formulation)
    model.makespan = pyo.Var(domain=pyo.Reals if task.cuts_jobs else pyo.Integers)
    model.objective = pyo.Objective(expr=model.makespan)
    model.used = pyo.Var([(i, k) for i, k in pairs if order[k].optional], domain=pyo.Binary)
    model.jobs = pyo.Var(
        [(i, j, k) for i, k in pairs for j in range(len(pieces[i]))],
        domain=pyo.NonNegativeReals if task.cuts_jobs else pyo.NonNegativeIntegers,
        bounds=lambda _, i, j, k: (0, pieces[i][j].most),
    )
    for name in "cover", "setup", "nonempty", "max_size", "max_batches", "one_family", "fits", "climb":
        model.add_component(name, pyo.ConstraintList())
    used = {(i, k): model.used[i, k] if order[k].optional else 1 for i, k in pairs}
    work: dict[tuple[int, int], tuple[Any, Any]] = {}
    for i, own in pieces.items():
        work |= _add_family(model, problem.families[i], i, own, {k: used[i, k] for k in positions[i]}, task.cuts_jobs)
    for k, place in enumerate(order):
        if place.optional and len(place.families) > 1:
            model.one_family.add(sum(used[i, k] for i in place.families) <= 1)

    def step(k: int) -> _Step:
        need: Any = 0
        gain: Any = 0
        for i in order[k].families:
            family = problem.families[i]
            if i not in pieces:
                needs = problem.needs(problem.whole(i))
                return _Step(needs[0], needs[1] - needs[0])
            need += (family.setup_1 - problem.overlap(i)) * used[i, k] + work[i, k][0]
            gain += (family.setup_2 - family.setup_1) * used[i, k] + work[i, k][1] - work[i, k][0]
        return _Step(need, gain)

    extra_setups = sum(problem.families[i].setup_2 * used[i, k] for i, k in pairs)
    extra_setups -= sum(problem.families[i].setup_2 for i in pieces)
    start = model.makespan + (task.offset - problem.loads[1]) - extra_setups
    _add_slack(model, start, list(_merged(map(step, range(len(order))))))
    model.gzmilp_parts = task, used, work, [i for i in positions if i not in pieces]
    return model


def _pieces(family: IntFamily, cuts_jobs: bool) -> list[_Piece]:
    """The rows; or if jobs may be cut, rows of like b / a as one piece, the finer the more they gain on a ramp."""
    rows = [_Piece(a, b, 1, count) for a, b, count in family.rows()]
    if not cuts_jobs:
        return rows
    rows.sort(key=lambda row: Fraction(row.a, row.a + row.b or 1))
    near_the_start = [max(rank, round(share * len(rows))) for rank, share in enumerate(_SHARES, 1)]
    cuts = {0, len(rows), *(cut for near in near_the_start for cut in (near, len(rows) - near) if 0 < cut < len(rows))}
    return [_joined(rows[first:end]) for first, end in pairwise(sorted(cuts))]


def _joined(rows: list[_Piece]) -> _Piece:
    a = sum(row.a * row.most for row in rows)
    b = sum(row.b * row.most for row in rows)
    return _Piece(a, b, sum(row.most for row in rows), 1)


def _add_family(
    model: pyo.ConcreteModel, family: IntFamily, i: int, pieces: list[_Piece], used: dict[int, Any], cuts_jobs: bool
) -> dict[tuple[int, int], tuple[Any, Any]]:
    """Returns the work on each machine at each of the family's positions, for which `used` says whether it is."""
    work = {}
    for k, is_used in used.items():
        taken = [(piece, model.jobs[i, j, k]) for j, piece in enumerate(pieces)]
        work[i, k] = sum(piece.a * x for piece, x in taken), sum(piece.b * x for piece, x in taken)
        if cuts_jobs:
            for time, shortest in zip(work[i, k], (min(family.a), min(family.b)), strict=True):
                if shortest:
                    model.nonempty.add(time >= shortest * is_used)
        if family.max_size:
            model.max_size.add(sum(piece.jobs * x for piece, x in taken) <= family.max_size * is_used)
        if not isinstance(is_used, int):
            for piece, x in taken:
                model.setup.add(x <= piece.most * is_used)
    for j, piece in enumerate(pieces):
        model.cover.add(sum(model.jobs[i, j, k] for k in used) == piece.most)
    if family.max_batches and len(used) > family.max_batches:
        model.max_batches.add(sum(used.values()) <= family.max_batches)
    return work


def _add_slack(model: pyo.ConcreteModel, start: Any, steps: list[_Step]) -> None:
    model.slack = pyo.Var(range(len(steps)))
    model.slack[0].setlb(0)
    model.climb.add(model.slack[0] == start)
    for k, (need, gain) in enumerate(steps):
        model.fits.add(model.slack[k] >= need)
        if k + 1 < len(steps):
            model.climb.add(model.slack[k + 1] == model.slack[k] + gain)


def _merged(steps: Iterator[_Step]) -> Iterator[_Step]:
    """With each run of constants as one step."""
    waiting = None
    for step in steps:
        if not isinstance(step.need, int):
            yield from [waiting, step] if waiting else [step]
            waiting = None
        elif waiting:
            waiting = _Step(max(waiting.need, step.need - waiting.gain), waiting.gain + step.gain)
        else:
            waiting = step
    if waiting:
        yield waiting


def read_schedule(model: pyo.ConcreteModel) -> IntSchedule | list[Outline]:
    """The batches in no particular order; or if jobs may be cut, only their outlines."""
    task, used, work, wholes = model.gzmilp_parts
    problem = task.problem
    if task.cuts_jobs:
        outlines = [Outline(i, *problem.needs(problem.whole(i))) for i in wholes]
        for (i, k), times in work.items():
            if pyo.value(used[i, k]) > 0.5:
                setups = problem.families[i][:2]
                needs = (
                    setup - problem.overlap(i) + pyo.value(time) for setup, time in zip(setups, times, strict=True)
                )
                outlines.append(Outline(i, *needs))
        return outlines
    batches = defaultdict(list)
    for (i, j, k), variable in model.jobs.items():
        if count := round(variable.value or 0):
            batches[i, k].append((j, count))
    return [*map(problem.whole, wholes), *(IntBatch(i, tuple(jobs)) for (i, _), jobs in batches.items())]
