"""The level bound with a price on each job of a large family, in place of its chain (models/levels.md)."""

from fractions import Fraction

import numpy as np

from gzmilp.core.problem import Lot, Problem
from gzmilp.proofs.levels.master import Duals, Limits, Pattern
from gzmilp.proofs.levels.partitions import Priced, Pricer

# Within these limits no sum in knapsack.hpp reaches 2**58.
_SCALE, _MOST_HORIZON, _MOST_JOBS, _MOST_TAKE = 2**19, 2**18, 2**7, 2**13
_MOST_ROWS, _MOST_CELLS = 300, 100_000_000


class JobPricer(Pricer):
    """A large family's patterns are single batches, and the linear program must cover each of its jobs."""

    partitions = False

    def __init__(self, problem: Problem, exact_jobs: int) -> None:
        super().__init__(problem, exact_jobs)
        self._scale = _SCALE
        large = [index for index, family in enumerate(problem.families) if sum(family.counts) > exact_jobs]
        rows = [(index, row) for index in large for row in range(len(problem.families[index].a))]
        self._counts = [problem.families[index].counts[row] for index, row in rows]
        self._large = set(large)
        self._singles: list[Pattern] = []
        for (index, row), unit in zip(rows, np.eye(len(rows), dtype=np.int64), strict=True):
            times = problem.durations(Lot(index, ((row, 1),)))
            needs = (max(0, time - problem.overlap(index)) for time in times)
            self._singles.append(np.array([[index, *times, *needs, *unit]]))

    @staticmethod
    def suits_beyond(problem: Problem, exact_jobs: int) -> bool:
        """Whether the tables and the linear program stay small for the families of more than `exact_jobs` jobs."""
        cells = rows = 0
        for family in problem.families:
            if (jobs := sum(family.counts)) > exact_jobs:
                take = sum(a * count for a, _, count in family.rows())
                if jobs > _MOST_JOBS or take > _MOST_TAKE:
                    return False
                cells += (1 + take) * (1 + jobs * sum(abs(b - a) * count for a, b, count in family.rows()) + take)
                rows += len(family.a)
        return problem.horizon <= _MOST_HORIZON and rows <= _MOST_ROWS and cells <= _MOST_CELLS

    def price(self, duals: Duals, cap: int, stride: int = 1) -> Priced | None:
        """None if some job, or some family, does not fit within `cap`."""
        arguments, heights, total = self._prices(duals.weights, cap)
        families, most = self._families, self._problem.horizon
        prices = np.broadcast_to(np.clip(duals.prices, -most, most) * total, families + len(self._counts))
        answer = self.kernel.by_jobs(arguments, len(self._counts), prices.astype(np.int64).tolist())
        if not answer.costs:
            return None
        batches = np.array(answer.batches, np.int64).reshape(-1, 6 + len(self._counts))
        patterns = np.split(batches[:, 1:], np.flatnonzero(batches[:, 0]))[1:]
        costs, fewest = answer.costs[::2], answer.costs[1::2]
        limits: Limits = [(least, np.inf if index in self._large else 1) for index, least in enumerate(fewest)]
        limits += [(count, count) for count in self._counts]
        return Priced(Fraction(heights + sum(costs), total), patterns, limits, patterns + self._singles)
