"""The level bound: branch on the largest need of any batch, bound each window, and close those that are left.

models/levels.md has the proofs.
"""

import math
from dataclasses import replace
from fractions import Fraction

from gzmilp.bounds.job_prices import JobPricer
from gzmilp.bounds.master import Duals
from gzmilp.bounds.pricing import Pricer
from gzmilp.bounds.rounding import realise
from gzmilp.bounds.simple import shared_work
from gzmilp.bounds.targets import Attempt, raise_bound
from gzmilp.bounds.windows import Window, tighten
from gzmilp.crew import Board, Work, in_turn, limited
from gzmilp.milp.process import SolverProcess
from gzmilp.milp.task import TRUSTED_MAKESPAN, Task
from gzmilp.native import State, unpack_plan
from gzmilp.race import Race

_LEAST_PROMISE = 1.5
_MOST_GUIDE_WINDOWS = 100
_MOST_COLUMNS = 30_000
_FIRST_SWEEP = 100_000_000
_SOLVER_AFTER = 500_000_000
_LAST_NARROWING = 25_000
"""Times the square of the rows, the effort for one pricing's fine windows before a stronger one starts."""


class LevelBound:
    """The windows that may still hold a better plan than the race's."""

    def __init__(self, race: Race, board: Board, pricer: Pricer | None = None) -> None:
        self._race, self._board = race, board
        self._pricer = pricer or Pricer(race.problem)
        self._windows = [Window(Fraction(0), 0, race.upper, race.upper, Duals({(0, 0): 1, (1, 0): 1}))]
        self._name = "levels"  # of what has proved the windows' bounds so far
        self._hinted: set[tuple[int, ...]] = set()

    def prove(self, solver: SolverProcess, sweep: bool) -> Work:
        """Narrow the windows roughly, then finely. With exact pricing, the solver and the sweep race to close them."""
        if stronger := self._stronger_pricer():
            yield from self.narrow(1 / 2)
            yield from limited(self.narrow(1 / 32), _LAST_NARROWING * self._race.problem.row_count**2)
            # A chain's windows hold the needs of the relaxed instance, so no window is carried over.
            yield from LevelBound(self._race, self._board, stronger).prove(solver, sweep)
            return
        yield from self.narrow(1 / 4)
        self._board.levels_starting = False
        if self._pricer.exact:
            if sweep:
                yield from limited(self.sweep(), _FIRST_SWEEP)
            yield from self.narrow(1 / 32)
            yield from in_turn(self.sweep(), self.close(solver), _SOLVER_AFTER) if sweep else self.close(solver)
        else:
            yield from self.narrow(1 / 32)
            yield from self.narrow(1 / 256)

    def _stronger_pricer(self) -> Pricer | None:
        """After chains come job prices, and then exact pricing of larger families, each if it is affordable."""
        problem, pricer = self._race.problem, self._pricer
        if pricer.exact:
            return None
        if pricer.partitions and JobPricer.suits_beyond(problem, pricer.exact_jobs):
            return JobPricer(problem, pricer.exact_jobs)
        return Pricer(problem, exact_jobs) if (exact_jobs := pricer.finer()) else None

    def narrow(self, share: float) -> Work:
        """Halve windows, least bound first, until none promises more than this share of its gap. Tell the tree."""
        race, pricer = self._race, self._pricer
        while self._publish():
            self._hint(self._windows[0])
            wide = (window for window in self._windows if window.low < window.high)
            window = next((w for w in wide if w.promise > max(_LEAST_PROMISE, share * (race.upper - w.bound))), None)
            if window is None:
                break
            middle = (window.low + window.high) // 2
            first = yield from tighten(replace(window, high=middle), pricer, race, share)
            second = yield from tighten(replace(window, low=middle + 1), pricer, race, share)
            self._windows.remove(window)
            self._windows += filter(None, (first, second))
        if pricer.partitions and 0 < len(self._windows) <= _MOST_GUIDE_WINDOWS:
            guide = [len(self._windows)]
            for window in self._windows:
                self._hint(window)
                guide += yield from pricer.guide(window.duals.weights, window.high, race.upper - 1)
            self._board.guide = guide

    def sweep(self) -> Work:
        """Decide target after target by the kernel's sweep of each window."""
        race, kernel = self._race, self._pricer.kernel

        def attempt(target: int) -> Attempt:
            for window in list(self._windows):
                if window.bound > target or not self._pricer.start_sweep(window.duals.weights, window.high, target):
                    continue
                state = State.PAUSED
                while state == State.PAUSED and race.lower <= target < race.upper:
                    answer = kernel.call("sweep_run", [kernel.slice])
                    if (state := State(answer[0])) == State.FOUND:
                        race.offer(unpack_plan(answer[1:]), "sweep")
                    yield kernel.charge()
                if state != State.REFUTED:
                    return state != State.UNDECIDED
            race.prove(target + 1, f"{self._name}+sweep")
            yield kernel.charge()
            return True

        if self._pricer.exact:
            yield from raise_bound(race, attempt)

    def close(self, solver: SolverProcess) -> Work:
        """Solve the `columns` model of each window, on the batches that the bound leaves."""
        race, offset, name = self._race, shared_work(self._race.problem), "levels+columns"
        while self._pricer.exact and race.upper - offset <= TRUSTED_MAKESPAN and self._publish():
            window, upper = self._windows[0], race.upper
            lots = self._pricer.batches_within(window.duals.weights, window.high, upper - 1)
            if len(lots) > _MOST_COLUMNS:
                return
            if not lots:  # the window's weights alone refute the target
                window.bound = Fraction(upper)
                continue
            others = min([upper] + [math.ceil(other.bound) for other in self._windows[1:]])
            task = Task("columns", race.problem, upper - 1, lots=lots, floor=window.low, offset=offset)
            bound = yield from solver.run(task, name, others, restart=True)
            if bound > math.ceil(window.bound):
                window.bound, self._name = Fraction(bound), name
            if race.log.failed or (bound < upper and race.upper == upper):
                return

    def _publish(self) -> bool:
        """Sort the windows, drop the refuted ones, prove the least bound, and say if any are left."""
        upper = self._race.upper
        self._windows = sorted(window for window in self._windows if window.bound <= upper - 1)
        self._race.prove(math.ceil(self._windows[0].bound) if self._windows else upper, self._name)
        return bool(self._windows)

    def _hint(self, window: Window) -> None:
        """Give the search the batch sizes that the linear program likes best, if their numbers are new."""
        if not self._pricer.partitions:
            return
        chosen = {int(pattern[0, 0]): pattern for pattern in window.patterns}
        counts = tuple(len(chosen[family]) for family in sorted(chosen))
        if len(chosen) == len(self._race.problem.families) and counts not in self._hinted:
            self._hinted.add(counts)
            self._board.hints.append(
                [lot for pattern in chosen.values() for lot in realise(self._race.problem, pattern)]
            )
