"""Gives the solver the whole of a user's model, below the best makespan known (models/own.md)."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gzmilp.core.workers import Work
from gzmilp.milp.matrix import Floats, Indices, Matrix
from gzmilp.milp.models.reach import openings
from gzmilp.milp.models.task import TRUSTED_MAKESPAN, MatrixTask, Task
from gzmilp.milp.process import SolverProcess
from gzmilp.model.best import BestSolution
from gzmilp.model.held import HeldModel
from gzmilp.model.parts import Parts

_Row = tuple[list[int], list[float], float, float]


def solve_whole(best: BestSolution, solver: SolverProcess, parts: Parts) -> Work:
    """It starts again whenever a better solution is found elsewhere, since the model is then smaller."""
    while not best.over and not best.log.failed and best.refutation is None:
        target = best.makespan - 1
        yield from _solve_below(best, solver, parts, target)
        if best.makespan > target:
            return


def _solve_below(best: BestSolution, solver: SolverProcess, parts: Parts, target: int) -> Work:
    held = best.held
    name = held.task.formulation
    trusted = target <= TRUSTED_MAKESPAN
    matrix = tightened(held, target)
    yield 100 * len(matrix.values)
    reduced = matrix.reduced(matrix.lower, matrix.upper)
    if reduced is None:
        best.prove(target + 1, name, floating=True)
        return
    left, free = reduced
    point = np.clip(0, matrix.lower, matrix.upper)
    doubtful: list[Floats] = []

    def found(values: Floats) -> None:
        point[free] = values
        if not best.offer_point(point, name):
            doubtful.append(point.copy())

    def stale() -> bool:
        return best.refutation is not None or (best.makespan <= target and best.found_by != name)

    if len(left.row_lower):
        task = MatrixTask(name, left, target)
        yield from solver.prove(task, solver.label(name), found, stale, elsewhere=None if trusted else 0)
    else:
        found(point[free])
    if doubtful:
        yield from parts.take(doubtful[-1], name)
    if doubtful and best.makespan > target:
        best.log.note("the solver's solution breaks a constraint by more than rounding explains, and is not used")
    if not trusted:
        best.log.note(f"the solver's bound is not used, since the model's numbers exceed {TRUSTED_MAKESPAN:,} units")


def tightened(held: HeldModel, target: int) -> Matrix:
    """The model of the solutions that meet the target, with the limits and cuts that hold for those in any order."""
    upper = held.matrix.upper.copy()
    upper[held.makespan] = min(upper[held.makespan], target)
    matrix = replace(held.matrix, upper=upper)
    if not held.source.model.has_positions:
        return matrix
    columns = held.positional
    task = replace(held.task, target=target)
    positions = min(task.batches, columns.used.shape[1])
    for table in columns.used, columns.time, *columns.jobs:
        upper[table[:, positions:]] = 0
    rows = [
        (used.tolist(), [1.0] * len(used), family.least_batches, most)
        for used, family, most in zip(
            columns.used[:, :positions], task.problem.families, task.family_batches, strict=True
        )
    ]
    if task.problem.items:
        return matrix.with_rows(rows)
    return matrix.with_rows([*rows, *_knapsacks(held, replace(task, ends=(positions, 0)), upper)])


def _knapsacks(held: HeldModel, task: Task, upper: Floats) -> Iterator[_Row]:
    """A batch fits the slack that its position can have, and the peak. This lowers `upper` for what cannot."""
    columns, problem = held.positional, task.problem
    for k, allowed in enumerate(openings(task, 0)):
        for i, family in enumerate(problem.families):
            used, jobs = columns.used[i, k], columns.jobs[i][:, k]
            if i not in allowed:
                upper[used] = 0
                upper[jobs] = 0
                continue
            upper[np.delete(jobs, allowed[i].rows)] = 0
            rooms = allowed[i].room, task.peak - family.setup_2 + problem.overlap(i)
            for times, room in zip((family.a, family.b), rooms, strict=True):
                if np.dot(times, upper[jobs]) > room:
                    yield _within(jobs, times, used, room)


def _within(jobs: Indices, times: tuple[int, ...], used: int, room: int) -> _Row:
    return [*jobs.tolist(), used], [*times, -room], -math.inf, 0
