"""Random numbers that are the same on every platform."""

import random
from collections.abc import Sequence
from decimal import ROUND_HALF_EVEN, Context, Decimal, localcontext
from functools import cache
from typing import TypeVar

_FINE = 10**6
"""The steps into which a draw from a continuous range divides its unit."""
DECIMALS = Context(prec=20, rounding=ROUND_HALF_EVEN, Emin=-999, Emax=999, clamp=0, traps=[])
"""Decimal's ln, exp and sqrt are correctly rounded, while the last bit of a float's depends on the C library."""

_Choice = TypeVar("_Choice")


class Draws:
    """Whole numbers from `random.random` alone, the one method whose sequence Python promises to keep."""

    def __init__(self, *key: object) -> None:
        self._random = random.Random(" ".join(map(str, key)))

    def between(self, low: int, high: int) -> int:
        """From `low` to `high`, both included."""
        return low + int(self._random.random() * (high - low + 1))

    def shuffled(self, count: int) -> list[int]:
        """The numbers below `count` in a random order."""
        return sorted(range(count), key=lambda _: self._random.random())

    def share(self, value: int, low: int, high: int) -> int:
        """From `low` to `high` per cent of the value, to the nearest whole number, and at least 1."""
        return rounded(value * self.between(low * _FINE, high * _FINE), 100 * _FINE)

    def normal(self) -> Decimal:
        """A standard normal number, by Marsaglia's polar method."""
        while True:
            x, y = self.between(-_FINE, _FINE), self.between(-_FINE, _FINE)
            if 0 < (square := x * x + y * y) < _FINE**2:
                with localcontext(DECIMALS):
                    return x * (-2 * (Decimal(square) / _FINE**2).ln() / square).sqrt()

    def bell(self) -> Decimal:
        """Nearly `normal`, and several times quicker: the sum of twelve uniform numbers, which lies within -6..6."""
        total = sum(self.between(0, _FINE) for _ in range(12))
        return DECIMALS.divide(total - 6 * _FINE, _FINE)

    def uniform(self, low: Decimal | int, high: Decimal | int) -> Decimal:
        """A number from `low` to `high`."""
        with localcontext(DECIMALS):
            return low + Decimal(high - low) * self.between(0, _FINE) / _FINE

    def log_uniform(self, low: Decimal | int, high: Decimal | int) -> Decimal:
        """A number from `low` to `high` whose logarithm is uniform."""
        return DECIMALS.exp(self.uniform(_logarithm(low), _logarithm(high)))

    def choice(self, members: Sequence[_Choice]) -> _Choice:
        """Any one of them."""
        return members[self.between(0, len(members) - 1)]

    def chance(self, percent: int) -> bool:
        """True in that share of the draws."""
        return self.between(1, 100) <= percent


def rounded(top: int, bottom: int) -> int:
    """The whole number nearest to top / bottom, and at least 1."""
    return max(1, (2 * top + bottom) // (2 * bottom))


@cache
def _logarithm(value: Decimal | int) -> Decimal:
    return DECIMALS.ln(value)
