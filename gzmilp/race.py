"""The best plan and the best bound of one run, shared by everything that works on it."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

from gzmilp.errors import DisagreementError
from gzmilp.problem import Plan, Problem

logger = logging.getLogger(__name__)


@dataclass
class RunLog:
    """What a run is doing, and what it could not do."""

    phase: str = "bounds"
    notes: list[str] = field(default_factory=list)
    failed: bool = False
    short_of_time: bool = False
    """Whether some work ended before the deadline because it could not have finished by then."""

    def note(self, text: str, failed: bool = False) -> None:
        """Tell the user of something left undone; `failed` if the cause was a crash, not a limit."""
        self.failed |= failed
        if text not in self.notes:
            self.notes.append(text)
            logger.info("%s", text)


class Race:
    """Plans push `upper` down and proofs push `lower` up, from any thread, until the two meet or time runs out.

    `deadline` is a moment on the clock of `time.monotonic`.
    """

    def __init__(
        self, problem: Problem, plan: Plan, found_by: str, deadline: float, gap: float = 0, log: RunLog | None = None
    ) -> None:
        self.problem = problem
        self.deadline = deadline
        self.plan, self.upper, self.found_by = plan, problem.makespan(plan), found_by
        self.lower, self.proved_by = 0, "load"
        self.log = log or RunLog()
        self.cancelled = False
        self._gap = Fraction(str(gap)).as_integer_ratio()
        self._lock = threading.Lock()
        self._outer: Race | None = None
        self._on_change: Callable[[], None] = lambda: None

    @property
    def settled(self) -> bool:
        """Whether plan and bound are as close as was asked."""
        return (self.upper - self.lower) * self._gap[1] <= self._gap[0] * self.upper

    @property
    def over(self) -> bool:
        """Whether all work should stop now."""
        ended = self.cancelled or self.settled or time.monotonic() >= self.deadline
        return ended or (self._outer is not None and self._outer.over)

    def seconds_left(self) -> float:
        """Time until the deadline, which may be infinite."""
        return max(0.0, self.deadline - time.monotonic())

    def follow(self, outer: "Race", on_change: Callable[[], None]) -> None:
        """End when `outer` does, and call `on_change` after each better plan or bound."""
        self._outer, self._on_change = outer, on_change

    def offer(self, plan: Plan, found_by: str) -> None:
        """Keep the plan, in its best order, if that is better than the best so far."""
        plan = self.problem.ordered(plan)
        makespan = self.problem.makespan(plan)
        with self._lock:
            if makespan < self.upper:
                self._check(self.lower, self.proved_by, makespan, found_by)
                self.plan, self.upper, self.found_by = plan, makespan, found_by
                self._on_change()

    def prove(self, bound: int, proved_by: str) -> None:
        """Record that no plan has a makespan below `bound`."""
        with self._lock:
            if bound > self.lower:
                self._check(bound, proved_by, self.upper, self.found_by)
                self.lower, self.proved_by = bound, proved_by
                self._on_change()

    @staticmethod
    def _check(bound: int, proved_by: str, makespan: int, found_by: str) -> None:
        if bound > makespan:
            raise DisagreementError(
                f"the lower bound from '{proved_by}' ({bound} units) is above the makespan of a schedule "
                f"from '{found_by}' ({makespan} units)"
            )
