"""Gives the solver small parts of a user's model: one schedule to complete, or one order of families to fill."""

import random
from collections import deque
from collections.abc import Generator

import numpy as np

from gzmilp.core.problem import IntSchedule
from gzmilp.core.workers import Work
from gzmilp.milp.matrix import Floats
from gzmilp.milp.models.task import MatrixTask
from gzmilp.milp.process import SolverProcess
from gzmilp.model.best import BestSolution

_COMPLETING_NODES, _FILLING_NODES = 200, 40
_WIDEST_WINDOW = 3
_CALLING_EFFORT = 1_000_000

Order = list[int | None]
"""For each position its family, or None if the solver may choose one."""


class Parts:
    """`candidates` are schedules that may break constraints, the most promising last."""

    def __init__(self, best: BestSolution, solver: SolverProcess, seed: int, candidates: deque[IntSchedule]) -> None:
        self._best = best
        self._held = best.held
        self._solver = solver
        self._random = random.Random(seed)
        self._candidates = candidates

    def complete(self, schedule: IntSchedule, found_by: str) -> Work:
        """Find values of the user's variables with which the schedule is a solution, if there are any."""
        held, best = self._held, self._best
        point = held.point_of(schedule)
        if point is not None and point[held.makespan] < best.makespan and not best.offer_point(point, found_by):
            yield from self._solve(*self._with_fixed(held.decisions, point), _COMPLETING_NODES, found_by)

    def search(self) -> Work:
        """Change the best order a little, again and again, and let the solver place the jobs."""
        best, tries = self._best, 0
        while not best.log.failed:
            schedule = best.schedule or self._random.choice(self._candidates.copy())
            order: Order = [batch.family for batch in schedule]
            for _ in range(min(1, tries) if best.schedule else self._random.randrange(1 + min(tries, len(order)))):
                self._change(order)
            before = best.makespan
            yield from self._solve(*self._with_order(order), _FILLING_NODES, "order")
            tries = 0 if best.makespan < before else tries + 1
            yield _CALLING_EFFORT + 100 * len(self._held.matrix.values)

    def _change(self, order: Order) -> None:
        place = self._random.randrange(len(order))
        other = self._random.choice([0, len(order), self._random.randrange(len(order))])
        draw = self._random.random()
        if draw < 0.3:
            order.insert(other, None)
        elif draw < 0.55:
            order.insert(other, order.pop(place))
        elif draw < 0.7 and order.count(order[place]) > 1:
            del order[place]
        else:
            width = len(order[place : place + self._random.randint(1, _WIDEST_WINDOW)])
            order[place : place + width] = [None] * width

    def _with_fixed(self, columns: np.ndarray, point: Floats) -> tuple[Floats, Floats]:
        lower, upper = self._held.matrix.lower.copy(), self._held.matrix.upper.copy()
        lower[columns] = np.maximum(lower[columns], point[columns])
        upper[columns] = np.minimum(upper[columns], point[columns])
        return lower, upper

    def _with_order(self, order: Order) -> tuple[Floats, Floats]:
        columns = self._held.positional
        lower, upper = self._held.matrix.lower.copy(), self._held.matrix.upper.copy()
        allowed = np.zeros(columns.used.shape, bool)
        for k, family in enumerate(order[: len(allowed.T)]):
            allowed[slice(None) if family is None else family, k] = True
            if family is not None:
                lower[columns.used[family, k]] = 1
        upper[columns.used[~allowed]] = 0
        for jobs, own in zip(columns.jobs, allowed, strict=True):
            upper[jobs[:, ~own]] = 0
        upper[columns.time[:, len(order) :]] = 0
        return lower, upper

    def _solve(self, lower: Floats, upper: Floats, nodes: int, found_by: str) -> Work:
        point = yield from self._best_within(lower, upper, nodes)
        if point is not None:
            yield from self.take(point, found_by)

    def take(self, point: Floats, found_by: str) -> Work:
        """Offer a solver's point. If it held only within the solver's tolerance, its other values are found again."""
        if not self._best.offer_point(point, found_by):
            whole = np.flatnonzero(self._held.matrix.integer)
            lower, upper = self._with_fixed(whole[whole != self._held.makespan], np.rint(point))
            if (polished := (yield from self._best_within(lower, upper, _COMPLETING_NODES))) is not None:
                self._best.offer_point(polished, found_by)

    def _best_within(self, lower: Floats, upper: Floats, nodes: int) -> Generator[int, None, Floats | None]:
        held, target = self._held, self._best.makespan - 1
        upper[held.makespan] = min(upper[held.makespan], target)
        if self._best.over or (reduced := held.matrix.reduced(lower, upper)) is None:
            return None
        matrix, free = reduced
        point: Floats = np.clip(0, lower, upper)
        if len(matrix.row_lower):
            found = yield from self._solver.search(MatrixTask(held.task.formulation, matrix, target), nodes)
            if found is None:
                return None
            point[free] = found
        return point
