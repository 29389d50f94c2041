"""The best plan and the best bound of one run, shared by everything that works on it."""

import logging
import math
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from gzmilp.core.certificate import Proof
from gzmilp.core.problem import Plan, Problem
from gzmilp.errors import DisagreementError

logger = logging.getLogger(__name__)

_MOMENT = 0.5
"""Seconds. A plan that takes only this much longer to verify and write than the shortest does counts as short."""


class Bound(NamedTuple):
    """A lower bound in whole units, and the route that it comes from."""

    value: int
    proved_by: str


class Refutation(NamedTuple):
    """A solver's bound, and the route that found a plan below it."""

    claim: Bound
    found_by: str


class Standing(NamedTuple):
    """An incumbent's plan and bound at one moment."""

    makespan: int
    found_by: str
    bound: Bound
    floating: bool
    refutation: Refutation | None
    plan: Plan


NO_CLAIM = Bound(0, "")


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


class Incumbent:
    """The best plan and the dual `bound`, which any thread may improve until they meet or time runs out.

    `deadline` is a moment on the clock of `time.monotonic`. With `lot_seconds`, the time to verify and write a lot,
    that time is kept back for a long plan and one that is too long is turned down. No proof may then use it directly.

    A plan that breaks a limit on batches is a fault of its source, and raises `DisagreementError`.

    A bound from floating point is a claim (models/audit.md). A plan below it withdraws it, and no later claim counts.
    """

    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        found_by: str,
        deadline: float,
        gap: float = 0,
        log: RunLog | None = None,
        *,
        makespan: int | None = None,
        lot_seconds: float = 0,
        certifies: bool = False,
    ) -> None:
        self.problem = problem
        self._check_limits(plan, found_by)
        self.deadline = deadline
        self.plan, self.makespan, self.found_by = plan, makespan or problem.makespan(plan), found_by
        self.bound, self.proved_by = 0, "load"
        self.integer_bound = Bound(0, "load")
        """The best bound that counts and rests on integers alone."""
        self.claim = NO_CLAIM
        """The best bound from floating point, unless one was refuted."""
        self.refutation: Refutation | None = None
        self.certifies = certifies
        """Whether a bound counts only with a proof that the checker can follow."""
        self.proof: Proof = lambda: [["load"]]
        self.uncertified = 0
        """The best bound in integers that did not count."""
        self.log = log or RunLog()
        self.cancelled = False
        self._lot_seconds = lot_seconds
        self.few_lots = sys.maxsize
        if lot_seconds:
            self.few_lots = problem.least_lots + len(problem.families) + int(_MOMENT / lot_seconds)
        self._short, self._kept_back = (plan, self.makespan, found_by), 0.0
        self.gap = gap
        self._gap = Fraction(str(gap)).as_integer_ratio()
        self._lock = threading.Lock()
        self._outer: Incumbent | None = None
        self._began_refuted = False
        self._on_change: Callable[[], None] = lambda: None
        self.history: list[tuple[float, int, int]] = []
        """The moment, the makespan and the bound after each change."""

    @property
    def floating(self) -> bool:
        """Whether `bound` rests on floating point."""
        return self.bound > self.integer_bound.value

    @property
    def settled(self) -> bool:
        """Whether plan and bound are as close as was asked."""
        return (self.makespan - self.bound) * self._gap[1] <= self._gap[0] * self.makespan

    @property
    def over(self) -> bool:
        """Whether all work should stop now."""
        ended = self.cancelled or self.settled or time.monotonic() >= self.deadline
        if ended or self._outer is None:
            return ended
        newly_refuted = self._outer.refutation is not None and not self._began_refuted
        return newly_refuted or self._outer.over

    def standing(self) -> Standing:
        """Values that belong together, while other threads are at work."""
        with self._lock:
            bound = Bound(self.bound, self.proved_by)
            return Standing(self.makespan, self.found_by, bound, self.floating, self.refutation, self.plan)

    def seconds_left(self) -> float:
        """Time until the deadline, which may be infinite."""
        return max(0.0, self.deadline - time.monotonic())

    def follow(self, outer: "Incumbent", on_change: Callable[[], None]) -> None:
        """End when `outer` does or a claim is refuted, and call `on_change` after each change of plan or bound."""
        self._outer, self._on_change = outer, on_change
        self.refutation = outer.refutation
        self._began_refuted = outer.refutation is not None

    def most_lots(self) -> float:
        """The length of the longest plan that the time left can verify and write."""
        if not self._lot_seconds:
            return math.inf
        return self.few_lots + max(0, self.deadline + self._kept_back - time.monotonic()) / self._lot_seconds

    def offer(self, plan: Plan, found_by: str) -> None:
        """Keep the plan, in its best order, if that is better than the best so far and there is time for it."""
        if len(plan) > self.most_lots():
            self.turn_down(found_by)
        else:
            plan = self.problem.ordered(plan)
            self.keep(plan, self.problem.makespan(plan), found_by)

    def keep(self, plan: Plan, makespan: int, found_by: str) -> None:
        """Keep the plan as it is, if its makespan is the least so far."""
        self._check_limits(plan, found_by)
        with self._lock:
            if makespan < self.makespan:
                self._check(*self.integer_bound, makespan, found_by)
                if makespan < self.claim.value:
                    self._withdraw(Refutation(self.claim, found_by))
                self.plan, self.makespan, self.found_by = plan, makespan, found_by
                if len(plan) <= self.few_lots:
                    self._short = plan, makespan, found_by
                needed = max(0, len(plan) - self.few_lots) * self._lot_seconds
                self.deadline, self._kept_back = self.deadline + self._kept_back - needed, needed
                self._changed()

    def turn_down(self, found_by: str) -> None:
        """Say that a plan was too long for the time left."""
        self.log.short_of_time = True
        self.log.note(f"the best schedule from '{found_by}' has more batches than the time left can verify and write")

    def fall_back(self) -> None:
        """Give up a long plan for the best short one, so that the run can end at once."""
        if len(self.plan) > self.few_lots:
            self.log.note(f"a schedule of {len(self.plan):,} batches was given up, as it would have delayed the stop")
            self.plan, self.makespan, self.found_by = self._short

    def prove(self, bound: int, proved_by: str, proof: Proof | None = None, *, floating: bool = False) -> None:
        """Record that no plan has a makespan below `bound`. A bound that comes from a solver is `floating`."""
        with self._lock:
            if floating:
                self._record_claim(Bound(bound, proved_by))
                return
            self._check(bound, proved_by, self.makespan, self.found_by)
            if self.certifies and proof is None:
                self.uncertified = max(self.uncertified, bound)
            elif bound > self.bound or (self.floating and bound > self.integer_bound.value):
                self.integer_bound = Bound(bound, proved_by)
                self.proof = proof or self.proof
                if bound > self.bound:
                    self.bound, self.proved_by = self.integer_bound
                self._changed()

    def withdraw(self, refutation: Refutation) -> None:
        """Go back to the best bound in integers, since a solver was wrong."""
        with self._lock:
            if self.refutation is None:
                self._withdraw(refutation)
                self._changed()

    def _changed(self) -> None:
        self.history.append((time.monotonic(), self.makespan, self.bound))
        self._on_change()

    def _record_claim(self, claim: Bound) -> None:
        if self.refutation is not None or claim.value <= self.claim.value:
            return
        if claim.value > self.makespan:
            self._withdraw(Refutation(claim, self.found_by))
        else:
            self.claim = claim
            if claim.value > self.bound and not self.certifies:
                self.bound, self.proved_by = claim
        self._changed()

    def _withdraw(self, refutation: Refutation) -> None:
        self.refutation = refutation
        self.claim = NO_CLAIM
        self.bound, self.proved_by = self.integer_bound

    def _check_limits(self, plan: Plan, found_by: str) -> None:
        if breach := self.problem.breach(plan):
            raise DisagreementError(f"a schedule from '{found_by}' breaks {breach}")

    @staticmethod
    def _check(bound: int, proved_by: str, makespan: int, found_by: str) -> None:
        if bound > makespan:
            raise DisagreementError(
                f"the lower bound from '{proved_by}' ({bound} units) is above the makespan of a schedule "
                f"from '{found_by}' ({makespan} units)"
            )
