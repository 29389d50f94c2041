"""The best plan and the best bound of one run, shared by everything that works on it."""

import logging
import threading
import time
from collections.abc import Callable
from fractions import Fraction

from gzmilp.errors import DisagreementError
from gzmilp.problem import Plan, Problem

logger = logging.getLogger(__name__)


class Race:
    """Plans push `upper` down and proofs push `lower` up, from any thread, until the two meet or time runs out.

    `deadline` is a moment on the clock of `time.monotonic`.
    """

    def __init__(self, problem: Problem, plan: Plan, found_by: str, deadline: float, gap: float = 0) -> None:
        self.problem = problem
        self.deadline = deadline
        self.plan, self.upper, self.found_by = plan, problem.makespan(plan), found_by
        self.lower, self.proved_by = 0, "load"
        self.phase = "bounds"
        self.notes: list[str] = []
        self.failed = False
        self.cancelled = False
        self._gap = Fraction(str(gap))
        self._lock = threading.RLock()
        self._watchers: list[Callable[[], None]] = []

    @property
    def settled(self) -> bool:
        """Whether plan and bound are as close as was asked."""
        return self.upper - self.lower <= self._gap * self.upper

    @property
    def over(self) -> bool:
        """Whether all work should stop now."""
        return self.cancelled or self.settled or time.monotonic() >= self.deadline

    def seconds_left(self) -> float:
        """Time until the deadline, which may be infinite."""
        return max(0.0, self.deadline - time.monotonic())

    def offer(self, plan: Plan, found_by: str) -> None:
        """Keep the plan, in its best order, if that is better than the best so far."""
        plan = self.problem.ordered(plan)
        makespan = self.problem.makespan(plan)
        with self._lock:
            if makespan < self.upper:
                self._check(self.lower, self.proved_by, makespan, found_by)
                self.plan, self.upper, self.found_by = plan, makespan, found_by
                logger.debug("%s found a makespan of %d units", found_by, makespan)
                self._notify()

    def prove(self, bound: int, proved_by: str) -> None:
        """Record that no plan has a makespan below `bound`."""
        with self._lock:
            if bound > self.lower:
                self._check(bound, proved_by, self.upper, self.found_by)
                self.lower, self.proved_by = bound, proved_by
                logger.debug("%s proved a bound of %d units", proved_by, bound)
                self._notify()

    def note(self, text: str, failed: bool = False) -> None:
        """Tell the user what could not be done; `failed` if it was a crash, not a limit."""
        with self._lock:
            self.failed |= failed
            if text not in self.notes:
                self.notes.append(text)
                logger.log(logging.WARNING if failed else logging.INFO, "%s", text)

    def cancel(self) -> None:
        """Ask all work to stop."""
        with self._lock:
            self.cancelled = True
            self._notify()

    def watch(self, watcher: Callable[[], None]) -> None:
        """Call `watcher` now and after each change of plan, bound or `cancelled`."""
        with self._lock:
            self._watchers.append(watcher)
            watcher()

    def _notify(self) -> None:
        for watcher in self._watchers:
            watcher()

    @staticmethod
    def _check(bound: int, proved_by: str, makespan: int, found_by: str) -> None:
        if bound > makespan:
            raise DisagreementError(
                f"the lower bound from '{proved_by}' ({bound} units) is above the makespan of a schedule "
                f"from '{found_by}' ({makespan} units)"
            )
