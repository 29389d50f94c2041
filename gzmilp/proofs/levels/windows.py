"""The level bound on one window of the largest need, by column generation (models/levels.md)."""

from collections.abc import Generator
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from gzmilp.core.incumbent import Incumbent
from gzmilp.proofs.levels.master import Duals, Master, Pattern
from gzmilp.proofs.levels.partitions import Pricer

_STRIDE = 5
"""Patterns are sought on every so many points of a chain; only the final bound needs them all. Only chains skip."""

_SMOOTHING = 0.4
_MOST_PATTERN_ENTRIES = 300_000


@dataclass(order=True)
class Window:
    """The plans whose largest need is from `low` to `high`, and a bound on their makespans."""

    bound: Fraction
    low: int
    high: int
    promise: float
    """The most that halving the window is expected to add to the bound."""
    duals: Duals = field(compare=False)
    patterns: list[Pattern] = field(compare=False, default_factory=list)
    """Those that the linear program used, the ones with the largest shares last."""


def tighten(window: Window, pricer: Pricer, incumbent: Incumbent, share: float) -> Generator[int, None, Window | None]:
    """Generate patterns and levels until the bound is within about `share` of the gap of its best. None if refuted."""
    low, cap = window.low, window.high
    priced = pricer.price(window.duals, cap)
    yield pricer.kernel.charge() + 100_000
    if priced is None or priced.bound > incumbent.makespan - 1:
        return None
    fitting = [pattern for pattern in window.patterns if pattern[:, 3:5].max() <= cap]
    levels = [*window.duals.weights, (0, 0), (1, 0), (0, low), (1, low)]
    master = Master(len(incumbent.problem.families), priced.limits, levels, priced.basis + fitting)
    centre, estimate, promise = window.duals, priced.bound, 0.0
    smoothing, mixture = _SMOOTHING, None
    while estimate <= incumbent.makespan - 1 and (solved := master.solve()):
        mixture = solved
        promise = max(master.excess(mixture, cap))[0]
        tolerance = max(0.02, min(promise, cap - low) / 8, share * (incumbent.makespan - 1 - mixture.value) / 2)
        levels = [level for excess, level in master.excess(mixture, low) if excess > tolerance]
        too_large = len(master.patterns) * len(master.levels) > _MOST_PATTERN_ENTRIES
        if too_large or (not levels and mixture.value - estimate <= tolerance):
            break
        duals = _blend(centre, mixture.duals, smoothing)
        trial = pricer.price(duals, cap, _STRIDE) or pricer.price(duals, cap)
        assert trial
        if trial.bound > estimate:
            centre, estimate = duals, trial.bound
        grown = master.add_patterns(trial.patterns) | master.add_levels(levels)
        if not grown and not smoothing:
            break
        smoothing = _SMOOTHING if grown else 0
        yield pricer.kernel.charge() + master.effort
        master.effort = 0
    priced = pricer.price(centre, cap)
    assert priced
    if priced.bound > incumbent.makespan - 1:
        return None
    if mixture:
        fitting = [master.patterns[k] for k in np.argsort(mixture.shares, kind="stable") if mixture.shares[k] > 0]
    return Window(max(window.bound, priced.bound), low, cap, promise, centre, fitting)


def _blend(best: Duals, newest: Duals, keep: float) -> Duals:
    """Duals between the best so far and the newest, which stops them from swinging."""
    old, new = best.weights, newest.weights
    total = sum(old.values())
    mixed = {level: keep * old.get(level, 0) / total + (1 - keep) * new.get(level, 0) for level in old | new}
    weights = {level: weight for level, weight in mixed.items() if weight > 1e-5}
    return Duals(weights, keep * best.prices + (1 - keep) * newest.prices)
