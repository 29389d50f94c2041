"""The level bound: branch on the largest need of any batch, and bound each window by column generation.

models/levels.md has the proofs. What the bound leaves open goes to the `columns` model.
"""

import math
import os
from collections.abc import Generator
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from gzmilp.bounds.master import Level, Master, Pattern
from gzmilp.bounds.pricing import EXACT_JOBS, Pricer
from gzmilp.bounds.simple import shared_work
from gzmilp.crew import Board, Work
from gzmilp.milp.process import SolverProcess
from gzmilp.milp.task import TRUSTED_MAKESPAN, Task
from gzmilp.problem import Lot, Plan, Problem
from gzmilp.race import Race

_STRIDE = int(os.environ.get("STRIDE", 8))
_SMOOTHING = float(os.environ.get("SMOOTH", 0.5))
_ACCURACY = float(os.environ.get("ACC", 8))
_LEAST_PROMISE = float(os.environ.get("NARROW", 1.5))
_MOST_GUIDE_WINDOWS = 100
_MOST_COLUMNS = 30_000
_MOST_PATTERN_ENTRIES = 300_000


@dataclass(order=True)
class Window:
    """The plans whose largest need is from `low` to `high`, and a bound on their makespans."""

    bound: Fraction
    low: int
    high: int
    promise: float
    """The most that halving the window is expected to add to the bound."""
    weights: dict[Level, float] = field(compare=False)
    patterns: list[Pattern] = field(compare=False, default_factory=list)
    """Those that the linear program used, the ones with the largest shares last."""


class LevelBound:
    """The windows that may still hold a better plan than the race's."""

    def __init__(self, race: Race, board: Board, exact_jobs: int = EXACT_JOBS) -> None:
        self._race, self._board = race, board
        self._pricer = Pricer(race.problem, exact_jobs)
        self._windows = [Window(Fraction(0), 0, race.upper, race.upper, {(0, 0): 1, (1, 0): 1})]
        self._hinted: set[tuple[int, ...]] = set()

    def prove(self, solver: SolverProcess | None, pause: int = 0) -> Work:
        """Narrow the windows and tell the tree of them, roughly and then finely. Then close them one by one."""
        race = self._race
        for share in 1 / 4, 1 / 32:
            yield from self._narrow(share)
            yield from self._post_guide()
            yield pause  # the solver is slow, and slower still below a poor makespan: let the others go first
        if solver and self._pricer.exact and race.upper - shared_work(race.problem) <= TRUSTED_MAKESPAN:
            while self._publish("levels+columns") and (yield from self._close(solver)):
                pass

    def _publish(self, name: str) -> bool:
        """Sort the windows, drop the refuted ones, prove the least bound, and say if any are left."""
        upper = self._race.upper
        self._windows = sorted(window for window in self._windows if window.bound <= upper - 1)
        self._race.prove(math.ceil(self._windows[0].bound) if self._windows else upper, name)
        return bool(self._windows)

    def _narrow(self, share: float) -> Work:
        """Halve windows, least bound first, until none promises more than this share of its gap."""
        while self._publish("levels"):
            self._hint(self._windows[0])
            for k, window in enumerate(self._windows):
                if window.low < window.high and window.promise > max(
                    _LEAST_PROMISE, share * (self._race.upper - window.bound)
                ):
                    break
            else:
                return
            middle = (window.low + window.high) // 2
            first = yield from self._tighten(replace(window, high=middle))
            second = yield from self._tighten(replace(window, low=middle + 1))
            self._windows[k : k + 1] = filter(None, (first, second))

    def _post_guide(self) -> Work:
        if 0 < len(self._windows) <= _MOST_GUIDE_WINDOWS:
            guide = [len(self._windows)]
            for window in self._windows:
                self._hint(window)
                guide += yield from self._pricer.guide(window.weights, window.high, self._race.upper - 1)
            self._board.guide = guide

    def _tighten(self, window: Window) -> Generator[int, None, Window | None]:
        """Generate patterns and levels until the bound is as good as the window's width allows. None if refuted."""
        race, pricer, low, cap = self._race, self._pricer, window.low, window.high
        priced = pricer.price(window.weights, cap)
        yield pricer.kernel.charge() + 100_000
        if priced is None or priced.bound > race.upper - 1:
            return None
        fitting = [pattern for pattern in window.patterns if pattern[:, 3:].max() <= cap]
        levels = [*window.weights, (0, 0), (1, 0), (0, low), (1, low)]
        master = Master(len(race.problem.families), levels, priced.patterns + fitting)
        centre, estimate, promise = window.weights, priced.bound, 0.0
        stride, smoothing, mixture = 1 if pricer.exact else _STRIDE, _SMOOTHING, None
        while estimate <= race.upper - 1 and (solved := master.solve()):
            mixture = solved
            promise = max(master.excess(mixture, cap))[0]
            tolerance = max(0.02, min(promise, cap - low) / 8, (race.upper - 1 - mixture.value) / _ACCURACY)
            levels = [level for excess, level in master.excess(mixture, low) if excess > tolerance]
            too_large = len(master.patterns) * len(master.levels) > _MOST_PATTERN_ENTRIES
            if too_large or (not levels and mixture.value - estimate <= tolerance):
                break
            weights = _blend(centre, mixture.weights, smoothing)
            trial = pricer.price(weights, cap, stride) or pricer.price(weights, cap)
            assert trial
            if trial.bound > estimate:
                centre, estimate = weights, trial.bound
            grown = master.add_patterns(trial.patterns) | master.add_levels(levels)
            if not grown and not smoothing:
                break
            smoothing = _SMOOTHING if grown else 0
            yield pricer.kernel.charge() + master.effort
            master.effort = 0
        priced = pricer.price(centre, cap)
        assert priced
        if priced.bound > race.upper - 1:
            return None
        if mixture:
            fitting = [master.patterns[k] for k in np.argsort(mixture.shares, kind="stable") if mixture.shares[k] > 0]
        return Window(max(window.bound, priced.bound), low, cap, promise, centre, fitting)

    def _close(self, solver: SolverProcess) -> Generator[int, None, bool]:
        """Solve the `columns` model of the first window, or start it again after a better plan. False if stuck."""
        race, window, upper = self._race, self._windows[0], self._race.upper
        lots = self._pricer.batches_within(window.weights, window.high, upper - 1)
        if os.environ.get("DBG"):
            print(
                "close",
                window.low,
                window.high,
                float(window.bound),
                race.upper,
                len(lots),
                race.seconds_left(),
                len(self._windows),
            )
        if len(lots) > _MOST_COLUMNS:
            return False
        others = min([upper] + [math.ceil(other.bound) for other in self._windows[1:]])
        task = Task("columns", race.problem, upper - 1, lots=lots, floor=window.low, offset=shared_work(race.problem))
        bound = yield from solver.run(
            task, lambda bound: race.prove(min(bound, others), "levels+columns"), restart=True
        )
        window.bound = max(window.bound, Fraction(bound))
        return not race.log.failed and (bound >= upper or race.upper < upper)

    def _hint(self, window: Window) -> None:
        """Give the search the batch sizes that the linear program likes best, if their numbers are new."""
        chosen = {int(pattern[0, 0]): pattern for pattern in window.patterns}
        counts = tuple(len(chosen[family]) for family in sorted(chosen))
        if len(chosen) == len(self._race.problem.families) and counts not in self._hinted:
            self._hinted.add(counts)
            self._board.hints.append(
                [lot for pattern in chosen.values() for lot in _realise(self._race.problem, pattern)]
            )


def _blend(old: dict[Level, float], new: dict[Level, float], keep: float) -> dict[Level, float]:
    """Weights between the best so far and the newest, which stops them from swinging."""
    total = sum(old.values())
    mixed = {level: keep * old.get(level, 0) / total + (1 - keep) * new.get(level, 0) for level in old | new}
    return {level: weight for level, weight in mixed.items() if weight > 1e-5}


def _realise(problem: Problem, pattern: Pattern) -> Plan:
    """Real lots of about the pattern's sizes: the jobs of best b / a go to the batches that are processed first."""
    index = int(pattern[0, 0])
    family = problem.families[index]
    rows = sorted(range(len(family.a)), key=lambda row: math.atan2(family.a[row], family.b[row]), reverse=True)
    left, room, plan = list(family.counts), 0, []
    batches = sorted(pattern.tolist(), key=lambda batch: (0, batch[3]) if batch[1] <= batch[2] else (1, -batch[4]))
    for number, batch in enumerate(batches, 1):
        room += batch[1] - family.setup_1
        jobs = []
        while rows:
            row = rows[-1]
            a = family.a[row]
            count = min(left[row], (room + a // 2) // a) if a and number < len(batches) else left[row]
            if count <= 0:
                break
            jobs.append((row, count))
            room -= a * count
            left[row] -= count
            if not left[row]:
                rows.pop()
        if jobs:
            plan.append(Lot(index, tuple(jobs)))
    return plan
