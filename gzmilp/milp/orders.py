"""A search over orders of families, in which the solver places the jobs (models/pyomo.md)."""

import random
from collections import Counter
from collections.abc import Generator
from typing import Any

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import Problem
from gzmilp.core.workers import Work
from gzmilp.milp.models import ORDER
from gzmilp.milp.models.reach import facing, most_gain
from gzmilp.milp.models.task import Outline, Place, Task
from gzmilp.milp.process import SolverProcess

_PATIENCE = 10
"""The openings in a row that may bring nothing."""

_OPENING_NODES, _PLACING_NODES = 20, 30
_CHOICES = 3
"""The families that an open position may take."""

_REPLACING, _AT_THE_END = 0.4, 0.3
"""How often a position is opened in place of an extra batch, and before a ramp's first. Else it is anywhere on it."""

_WORTH_PLACING = 0.002
"""What an order must promise beyond the last, as a share of the makespan, to get whole jobs before the search ends."""


class OrderSearch:
    """It holds an order, with the batches that are best for it if jobs may be cut."""

    def __init__(self, incumbent: Incumbent, solver: SolverProcess, seed: int) -> None:
        self._incumbent = incumbent
        self._problem = incumbent.problem
        self._solver = solver
        self._random = random.Random(seed)
        self._outlines: list[Outline] = []
        self._promise = float("inf")
        self._placed = float("inf")

    @staticmethod
    def suits(problem: Problem) -> bool:
        """Under item availability a batch's need is not linear in its jobs."""
        return not problem.items

    def run(self) -> Work:
        """Go on until the openings bring nothing more."""
        incumbent = self._incumbent
        if incumbent.makespan < self._promise:
            self._outlines = [Outline(batch.family, *self._problem.needs(batch)) for batch in incumbent.schedule]
            self._promise = self._placed = incumbent.makespan
        failures = 0
        while failures < _PATIENCE and not incumbent.over and not incumbent.log.failed:
            failures += 1
            found = yield from self._solve(self._opened(), cuts_jobs=True)
            if found and found[1] < self._promise + 0.01:
                if found[1] < self._promise - 0.5:
                    failures = 0
                self._outlines = sorted(found[0], key=_johnson_rank)
                self._promise = found[1]
            is_far_better = self._promise < (1 - _WORTH_PLACING) * self._placed
            if is_far_better and self._promise < self._placed - (self._placed - incumbent.bound) / 3:
                yield from self._place_jobs()
        yield from self._place_jobs()

    def _place_jobs(self) -> Work:
        if self._promise < min(self._placed, self._incumbent.makespan) - 0.5:
            self._placed = self._promise
            found = yield from self._solve([Place((outline.family,)) for outline in self._outlines], cuts_jobs=False)
            if found:
                self._solver.offer(ORDER.name, found[0])

    def _solve(self, order: list[Place], cuts_jobs: bool) -> Generator[int, None, Any]:
        task = Task(ORDER.name, self._problem, self._incumbent.makespan, order=order, cuts_jobs=cuts_jobs).shifted()
        if self._incumbent.over or not self._solver.affords(task):
            return None
        return (yield from self._solver.search(task, _OPENING_NODES if cuts_jobs else _PLACING_NODES))

    def _opened(self) -> list[Place]:
        """The order, with an open position on each ramp: a new one, or one in place of an extra batch."""
        outlines = self._outlines
        front = sum(outline.need_1 <= outline.need_2 for outline in outlines)
        spare = Counter(outline.family for outline in outlines)
        spare.subtract({index: family.least_batches for index, family in enumerate(self._problem.families)})
        places = [Place((outline.family,)) for outline in outlines]
        added = []
        for side, ramp in enumerate([range(front), range(len(outlines) - 1, front - 1, -1)]):
            extras = [k for k in ramp if spare[outlines[k].family] > 0]
            draw = self._random.random()
            if extras and draw < _REPLACING:
                k = self._random.choice(extras)
                own = outlines[k].family
                spare[own] -= 1
                places[k] = self._opening(side, None if k == ramp[0] else outlines[k].need(side), own)
            elif ramp and draw < 1 - _AT_THE_END:
                k = ramp[int(len(ramp) * self._random.random() ** 2)]
                added.append((k + side, self._opening(side, outlines[k].need(side), outlines[k].family)))
            else:
                added.append((len(outlines) if side else 0, self._opening(side, None, None)))
        for k, place in reversed(added):
            places.insert(k, place)
        return places

    def _opening(self, side: int, need: float | None, present: int | None) -> Place:
        """With families that promise much for their setups, at about this need or else as the ramp's first batch."""
        problem = self._problem
        spare = [max(0, self._promise - load) + 1 for load in reversed(problem.loads)]
        other_side_counts = min(1, spare[side] / spare[1 - side])
        worth = {}
        for index, family in enumerate(problem.families):
            if family.most_batches > 1:
                seen = facing(family, side)
                head = seen.setup_1 - problem.overlap(index)
                worth[index] = -seen.setup_2 - other_side_counts * seen.setup_1
                if need is None:
                    worth[index] += most_gain(seen, 2 * min(seen.a)) / 10 - max(0, head + min(seen.a))
                else:
                    worth[index] += most_gain(seen, max(0, int(need) - head))
        ranked = sorted(worth.keys() - {present}, key=lambda index: (-worth[index], index))
        chosen = [] if present is None else [present]
        while ranked and len(chosen) < _CHOICES:
            chosen.append(ranked.pop(min(len(ranked) - 1, int(self._random.expovariate(0.5)))))
        return Place(tuple(chosen), optional=True)


def _johnson_rank(outline: Outline) -> tuple[bool, float]:
    return (False, outline.need_1) if outline.need_1 <= outline.need_2 else (True, -outline.need_2)
