"""Pricing and the sweep of the level bound (models/levels.md)."""

from collections.abc import Iterator
from typing import NamedTuple

from gzmilp.core.problem import Lot, Problem
from gzmilp.kernel.wire import Outcome, Session


class Prices(NamedTuple):
    """The largest need allowed, a toll on each batch, and for each ramp its (height, weight) by rising height."""

    cap: int
    toll: int
    ramps: list[list[tuple[int, int]]]

    def packed(self) -> Iterator[int]:
        """As pricing.hpp reads them."""
        yield from (self.cap, self.toll)
        for ramp in self.ramps:
            yield from (len(ramp), *(number for level in ramp for number in level))


class Cheapest(NamedTuple):
    """Each family's least cost, and a row of numbers for each batch."""

    costs: list[int]
    batches: list[int]


class Pricing(Session):
    """Families of up to `exact_jobs` jobs are priced over all their partitions."""

    _method = "levels"

    def __init__(self, problem: Problem, exact_jobs: int) -> None:
        super().__init__(problem, [exact_jobs])

    def cheapest(self, prices: Prices, stride: int = 1) -> Cheapest:
        """Larger families as chains. No costs if some family does not fit."""
        answer = self._call("cheapest", [stride, *prices.packed()])
        return Cheapest(answer.numbers(), answer.numbers())

    def by_jobs(self, prices: Prices, rows: int, row_prices: list[int]) -> Cheapest:
        """Larger families by job prices; each cost is followed by the family's fewest patterns."""
        answer = self._call("by_jobs", [rows, *row_prices, *prices.packed()])
        return Cheapest(answer.numbers(), answer.numbers())

    def within(self, prices: Prices, margin: int) -> list[Lot]:
        """The batches of the partitions that cost at most `margin` more than their family's cheapest."""
        return self._call("within", [margin, *prices.packed()]).plan()

    def start_sweep(self, prices: Prices, margin: int, target: int) -> None:
        """Set the sweep up over those batches."""
        self._call("start_sweep", [target, margin, *prices.packed()])

    def sweep(self, budget: int) -> Outcome:
        """Go on for about this much effort."""
        return self._call("sweep", [budget]).outcome()
