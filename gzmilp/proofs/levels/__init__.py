"""The level bound: branch on the largest need of any batch, bound each window, and close those that are left.

models/levels.md has the proofs.
"""

import math
from dataclasses import replace
from fractions import Fraction

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.workers import Work, in_turn, limited
from gzmilp.kernel import State
from gzmilp.milp.solver import SolverProcess
from gzmilp.milp.task import TRUSTED_MAKESPAN, Task
from gzmilp.proofs.exchange import Exchange
from gzmilp.proofs.levels.job_prices import JobPricer
from gzmilp.proofs.levels.master import Duals
from gzmilp.proofs.levels.partitions import Pricer
from gzmilp.proofs.levels.rounding import realise
from gzmilp.proofs.levels.windows import Window, tighten
from gzmilp.proofs.targets import Attempt, raise_bound

_LEAST_PROMISE = 1.5
_MOST_GUIDE_WINDOWS = 100
_MOST_COLUMNS = 30_000
_FIRST_SWEEP = 100_000_000
_SOLVER_AFTER = 500_000_000
_LAST_NARROWING = 25_000
"""Times the square of the rows, the effort for one pricing's fine windows before a stronger one starts."""


class LevelBound:
    """The windows that may still hold a better plan than the incumbent's."""

    def __init__(self, incumbent: Incumbent, exchange: Exchange, pricer: Pricer | None = None) -> None:
        self._incumbent, self._exchange = incumbent, exchange
        self._pricer = pricer or Pricer(incumbent.problem)
        self._windows = [Window(Fraction(0), 0, incumbent.makespan, incumbent.makespan, Duals({(0, 0): 1, (1, 0): 1}))]
        self._name = "levels"  # of what has proved the windows' bounds so far
        self._hinted: set[tuple[int, ...]] = set()

    def prove(self, solver: SolverProcess, sweep: bool) -> Work:
        """Narrow the windows roughly, then finely. With exact pricing, the solver and the sweep close them."""
        if stronger := self._stronger_pricer():
            yield from self.narrow(1 / 2)
            yield from limited(self.narrow(1 / 32), _LAST_NARROWING * self._incumbent.problem.row_count**2)
            # A chain's windows hold the needs of the relaxed instance, so no window is carried over.
            yield from LevelBound(self._incumbent, self._exchange, stronger).prove(solver, sweep)
            return
        yield from self.narrow(1 / 4)
        self._exchange.levels_starting = False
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
        problem, pricer = self._incumbent.problem, self._pricer
        if pricer.exact:
            return None
        if pricer.partitions and JobPricer.suits_beyond(problem, pricer.exact_jobs):
            return JobPricer(problem, pricer.exact_jobs)
        return Pricer(problem, exact_jobs) if (exact_jobs := pricer.finer()) else None

    def narrow(self, share: float) -> Work:
        """Halve windows, least bound first, until none promises more than this share of its gap. Tell the tree."""
        incumbent, pricer = self._incumbent, self._pricer
        while self._publish():
            self._hint(self._windows[0])
            wide = (window for window in self._windows if window.low < window.high)
            window = next(
                (w for w in wide if w.promise > max(_LEAST_PROMISE, share * (incumbent.makespan - w.bound))), None
            )
            if window is None:
                break
            middle = (window.low + window.high) // 2
            first = yield from tighten(replace(window, high=middle), pricer, incumbent, share)
            second = yield from tighten(replace(window, low=middle + 1), pricer, incumbent, share)
            self._windows.remove(window)
            self._windows += filter(None, (first, second))
        if pricer.partitions and 0 < len(self._windows) <= _MOST_GUIDE_WINDOWS:
            guide = []
            for window in self._windows:
                self._hint(window)
                guide.append((yield from pricer.guide(window.duals.weights, window.high, incumbent.makespan - 1)))
            self._exchange.count_bounds = guide

    def sweep(self) -> Work:
        """Decide target after target by the kernel's sweep of each window."""
        incumbent, kernel = self._incumbent, self._pricer.kernel

        def attempt(target: int) -> Attempt:
            for window in list(self._windows):
                if window.bound > target or not self._pricer.start_sweep(window.duals.weights, window.high, target):
                    continue
                state = State.PAUSED
                while state == State.PAUSED and incumbent.bound <= target < incumbent.makespan:
                    state, plan = kernel.sweep(kernel.turn_budget)
                    if state == State.FOUND:
                        incumbent.offer(plan, "sweep")
                    yield kernel.charge()
                if state != State.REFUTED:
                    return state != State.UNDECIDED
            incumbent.prove(target + 1, f"{self._name}+sweep")
            yield kernel.charge()
            return True

        if self._pricer.exact:
            yield from raise_bound(incumbent, attempt)

    def close(self, solver: SolverProcess) -> Work:
        """Solve the `columns` model of each window, on the batches that the bound leaves."""
        incumbent, offset, name = self._incumbent, self._incumbent.problem.shared_work, "levels+columns"
        while self._pricer.exact and incumbent.makespan - offset <= TRUSTED_MAKESPAN and self._publish():
            window, upper = self._windows[0], incumbent.makespan
            lots = self._pricer.batches_within(window.duals.weights, window.high, upper - 1)
            if len(lots) > _MOST_COLUMNS:
                return
            if not lots:  # the window's weights alone refute the target
                window.bound = Fraction(upper)
                continue
            others = min([upper] + [math.ceil(other.bound) for other in self._windows[1:]])
            task = Task("columns", incumbent.problem, upper - 1, lots=lots, floor=window.low, offset=offset)
            bound = yield from solver.run(task, name, others, restart=True)
            if bound > math.ceil(window.bound):
                window.bound, self._name = Fraction(bound), name
            if incumbent.log.failed or (bound < upper and incumbent.makespan == upper):
                return

    def _publish(self) -> bool:
        """Sort the windows, drop the refuted ones, prove the least bound, and say if any are left."""
        upper = self._incumbent.makespan
        self._windows = sorted(window for window in self._windows if window.bound <= upper - 1)
        self._incumbent.prove(math.ceil(self._windows[0].bound) if self._windows else upper, self._name)
        return bool(self._windows)

    def _hint(self, window: Window) -> None:
        """Give the search the batch sizes that the linear program likes best, if their numbers are new."""
        if not self._pricer.partitions:
            return
        chosen = {int(pattern[0, 0]): pattern for pattern in window.patterns}
        counts = tuple(len(chosen[family]) for family in sorted(chosen))
        if len(chosen) == len(self._incumbent.problem.families) and counts not in self._hinted:
            self._hinted.add(counts)
            self._exchange.starts.append(
                [lot for pattern in chosen.values() for lot in realise(self._incumbent.problem, pattern)]
            )
