"""The level bound for given weights, exactly (models/levels.md)."""

from collections import Counter
from collections.abc import Generator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gzmilp.core.problem import Lot, Problem
from gzmilp.kernel.levels import Prices, Pricing
from gzmilp.kernel.tree import PARTS, CountBound
from gzmilp.proofs.levels.master import Duals, Level, Limits, Pattern

_MOST_FAMILIES = 1000
_MOST_CHAINS = 100
_QUICK, _THOROUGH = 20_000_000, 200_000_000
"""Limits on the sum of 3**n over the families of n jobs that are priced exactly, which is six times a round's steps."""


class Priced(NamedTuple):
    """The bound from one set of weights, the cheapest patterns, and what the linear program needs to mix them."""

    bound: Fraction
    patterns: list[Pattern]
    limits: Limits
    basis: list[Pattern]
    """Patterns that can meet the limits."""


class Pricer:
    """Prices every family of a problem."""

    partitions = True
    """Whether each pattern stands for a whole family, as the tree's guide and the search's hints need."""

    def __init__(self, problem: Problem, exact_jobs: int | None = None) -> None:
        """Families of up to `exact_jobs` jobs are priced over all their partitions, larger ones as chains."""
        self.exact_jobs = exact_jobs = _exact_jobs(problem, _QUICK) if exact_jobs is None else exact_jobs
        self.kernel = Pricing(problem, exact_jobs)
        self.exact = all(sum(family.counts) <= exact_jobs for family in problem.families)
        self._problem, self._families = problem, len(problem.families)
        self._scale = _scale(problem)

    @staticmethod
    def suits(problem: Problem) -> bool:
        """Whether one round of pricing is short, and there are digits left for the weights."""
        exact_jobs = _exact_jobs(problem, _QUICK)
        chains = sum(sum(family.counts) > exact_jobs for family in problem.families)
        return len(problem.families) <= _MOST_FAMILIES and chains <= _MOST_CHAINS and _scale(problem) >= 2**12

    def finer(self) -> int | None:
        """A larger `exact_jobs`, if slower rounds would price every family exactly."""
        most = _exact_jobs(self._problem, _THOROUGH)
        return most if all(sum(family.counts) <= most for family in self._problem.families) else None

    def price(self, duals: Duals, cap: int, stride: int = 1) -> Priced | None:
        """None if some family has no partition with all needs within `cap`. Only a stride of 1 gives a true bound."""
        arguments, heights, total = self._prices(duals.weights, cap)
        answer = self.kernel.cheapest(arguments, stride)
        if not answer.costs:
            return None
        batches = np.array(answer.batches, np.int64).reshape(-1, 5)
        patterns = np.split(batches, np.flatnonzero(np.diff(batches[:, 0])) + 1)
        bound = Fraction(heights + sum(answer.costs), total)
        return Priced(bound, patterns, [(1, 1)] * self._families, patterns)

    def batches_within(self, weights: dict[Level, float], cap: int, target: int) -> list[Lot]:
        """Every batch that the weights do not rule out of a plan that meets the target. Needs exact pricing."""
        arguments = self._with_margin(weights, cap, target)
        return list(dict.fromkeys(self.kernel.within(*arguments))) if arguments else []

    def start_sweep(self, weights: dict[Level, float], cap: int, target: int) -> bool:
        """Set the kernel's sweep up over those batches. False if the weights alone refute the target."""
        if arguments := self._with_margin(weights, cap, target):
            self.kernel.start_sweep(*arguments, target)
        return bool(arguments)

    def _with_margin(self, weights: dict[Level, float], cap: int, target: int) -> tuple[Prices, int] | None:
        priced = self.price(Duals(weights), cap)
        if priced is None or priced.bound > target:
            return None
        arguments, _, total = self._prices(weights, cap)
        return arguments, int((target - priced.bound) * total)

    def guide(self, weights: dict[Level, float], cap: int, target: int) -> Generator[int, None, CountBound]:
        """One window of the tree's guide: the bound, and what each number of batches of each family adds to it.

        With a toll t on each batch, no partition into m batches costs less than the cheapest one less t * m.
        """
        arguments, heights, total = self._prices(weights, cap)
        cheapest, batches = self.kernel.cheapest(arguments)
        counts = Counter(batches[::5])
        margin = min(max(total, target * total - heights - sum(cheapest)), 2**44)
        tables = [[0] * (counts[index] + 8) for index in range(self._families)]
        for toll in (margin * eighths // 8 for eighths in (-16, -8, -4, -2, -1, 1, 2, 4, 8, 16)):
            costs = self.kernel.cheapest(arguments._replace(toll=toll)).costs
            for index, (family, table) in enumerate(zip(self._problem.families, tables, strict=True)):
                paid = max(toll, -total * min(family.setup_1, family.setup_2))
                # The last entry stands for all larger numbers too, so only a rising line may lift it.
                for k in range(len(table) - (paid > 0)):
                    table[k] = max(table[k], (costs[index] - cheapest[index] - paid * (k + 1)) * PARTS // total)
            yield self.kernel.charge() + 10_000 * self._families
        bound = (heights + sum(cheapest)) * PARTS // total
        return CountBound(bound, tables)

    def _prices(self, weights: dict[Level, float], cap: int) -> tuple[Prices, int, int]:
        """The weights as whole numbers for the kernel, their weighted sum of heights, and their sum."""
        scale = self._scale / sum(weights.values())
        whole = sorted((level, units) for level, weight in weights.items() if (units := int(weight * scale)) > 0)
        arguments = Prices(
            cap, 0, [[(height, units) for (own, height), units in whole if own == side] for side in (0, 1)]
        )
        return arguments, sum(level[1] * units for level, units in whole), sum(units for _, units in whole)


def _exact_jobs(problem: Problem, limit: int) -> int:
    """From 12 to 17, as far as a round of pricing keeps within the limit."""
    sizes = [sum(family.counts) for family in problem.families]
    affordable = (most for most in range(17, 12, -1) if sum(3**size for size in sizes if size <= most) <= limit)
    return next(affordable, 12)


def _scale(problem: Problem) -> int:
    """The sum of the weights, as large as keeps a chain of 4096 batches within the kernel's integers."""
    setups = max(family.setup_1 + family.setup_2 for family in problem.families)
    return min(2**30, 2**57 // (1 + problem.horizon + 4096 * setups))
