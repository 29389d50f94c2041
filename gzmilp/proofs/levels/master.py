"""The linear program that chooses the weights of the level bound (models/levels.md).

It only suggests weights. The bound itself is computed from them in integers, so no rounding here can make it false.
"""

from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

Level = tuple[int, int]
"""A ramp (0 front, 1 back) and a height on it."""

Pattern = NDArray[np.int64]
"""Batches of one family: for each the family, T1, T2, need1, need2, and its count of each row that has a price."""

Limits = list[tuple[float, float]]
"""The least and most patterns of each family, and then jobs of each row that has a price."""

_STRETCHES = 4


class Duals(NamedTuple):
    """Weights on the levels, and for a weight of 1 in all, a price for each of the `Limits` or one for them all."""

    weights: dict[Level, float]
    prices: NDArray[np.float64] | float = 0.0


class Mixture(NamedTuple):
    """An optimum of the linear program."""

    value: float
    duals: Duals
    shares: NDArray[np.float64]


class Master:
    """Minimise Z over mixtures of patterns within the limits, subject to the levels listed so far."""

    def __init__(self, families: int, limits: Limits, levels: list[Level], patterns: list[Pattern]) -> None:
        self._families, self._limits = families, len(limits)
        self.levels: list[Level] = []
        self.patterns: list[Pattern] = []
        self._known: set[bytes] = set()
        self._batches = np.zeros((0, 5), np.int64)
        self._starts = np.zeros(0, np.int64)
        self.effort = 500_000
        self._highs = highs = highspy.Highs()
        for option, value in ("output_flag", False), ("presolve", "off"), ("threads", 1), ("simplex_strategy", 4):
            highs.setOptionValue(option, value)
        highs.setOptionValue("simplex_iteration_limit", 2000)  # a solve cannot be interrupted
        least, most = np.array(limits, float).T.copy()
        highs.addRows(len(limits), least, most, 0, [], [], [])
        highs.addCol(1, -np.inf, np.inf, 0, [], [])
        self.add_levels(levels)
        self.add_patterns(patterns)

    def add_patterns(self, patterns: list[Pattern]) -> bool:
        """Add those that are new, and say if there were any."""
        patterns = list({key: item for item in patterns if (key := item.tobytes()) not in self._known}.values())
        if not patterns:
            return False
        self._known.update(pattern.tobytes() for pattern in patterns)
        batches = np.concatenate(patterns)
        starts = np.cumsum([0] + [len(pattern) for pattern in patterns[:-1]])
        count, jobs, batches = len(patterns), batches[starts, 5:], batches[:, :5]
        rows = np.tile(np.arange(self._families - 1, self._limits + len(self.levels)), (count, 1))
        rows[:, 0] = batches[starts, 0]
        values = np.column_stack([np.ones(count), jobs, -_loads(batches, starts, self.levels)])
        zeros, used = np.zeros(count), values != 0
        offsets = np.cumsum(used.sum(axis=1)) - used.sum(axis=1)
        self._highs.addCols(count, zeros, zeros, zeros + np.inf, used.sum(), offsets, rows[used], values[used])
        self._starts = np.append(self._starts, starts + len(self._batches))
        self._batches = np.concatenate([self._batches, batches])
        self.patterns += patterns
        return True

    def add_levels(self, levels: list[Level]) -> bool:
        """Add those that are new, and say if there were any."""
        levels = [level for level in dict.fromkeys(levels) if level not in self.levels]
        if not levels:
            return False
        count, width = len(levels), len(self.patterns) + 1
        values = np.ones((count, width))
        if self.patterns:
            values[:, 1:] = -_loads(self._batches, self._starts, levels).T
        heights = np.array([height for _, height in levels], float)
        columns, offsets = np.tile(np.arange(width), count), np.arange(count) * width
        self._highs.addRows(count, heights, heights + np.inf, values.size, offsets, columns, values.ravel())
        self.levels += levels
        return True

    def solve(self) -> Mixture | None:
        """The optimum, or None if HiGHS did not reach it."""
        self._highs.run()
        size = len(self.patterns) * (len(self.levels) + 1)
        if self._limits > self._families:  # patterns of one batch take about half as long
            size //= 2
        self.effort += (
            600_000 + 15_000 * self._families + size * (100 + 2 * self._highs.getInfo().simplex_iteration_count)
        )
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self._highs.getSolution()
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
        weights = zip(self.levels, duals[self._limits :].tolist(), strict=True)
        positive = {level: weight for level, weight in weights if weight > 1e-9}
        return Mixture(values[0], Duals(positive, duals[: self._limits]), values[1:])

    def excess(self, mixture: Mixture, top: int) -> list[tuple[float, Level]]:
        """For a few stretches of each ramp, the level up to `top` that the mixture breaks most, and by how much."""
        shares = np.repeat(mixture.shares, np.diff(self._starts, append=len(self._batches)))
        batches, shares = self._batches[shares > 1e-9], shares[shares > 1e-9]
        worst = []
        for side in 0, 1:
            order = np.argsort(batches[:, 3 + side], kind="stable")
            given = batches[order, 2 - side] * shares[order]
            gains = np.maximum(0, given - batches[order, 1 + side] * shares[order])
            heights = np.minimum(batches[order, 3 + side], top)
            excess = heights + given.sum() - (np.cumsum(gains) - gains) - mixture.value
            length = -(-len(order) // _STRETCHES)
            for first in range(0, len(order), length):
                k = first + int(excess[first : first + length].argmax())
                worst.append((float(excess[k]), (side, int(heights[k]))))
        return worst


def _loads(batches: Pattern, starts: NDArray[np.int64], levels: list[Level]) -> NDArray[np.int64]:
    """What each pattern adds to each level's inequality."""
    sides, heights = np.array(levels).T
    shared = batches[:, 1:3].min(axis=1, keepdims=True)
    return np.add.reduceat(np.where(batches[:, 3 + sides] < heights, shared, batches[:, 2 - sides]), starts)
