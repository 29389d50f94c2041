"""The best schedule and the best bound of one run, shared by everything that works on it."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from gzmilp.bound import Arithmetic, Bound
from gzmilp.core.certificate import Proof
from gzmilp.core.clock import Clock
from gzmilp.core.problem import IntSchedule, Problem
from gzmilp.errors import DisagreementError
from gzmilp.result import SolverWork

logger = logging.getLogger(__name__)


class Refutation(NamedTuple):
    """A solver's bound, and the route that found a schedule below it."""

    claim: Bound[int]
    found_by: str


class Standing(NamedTuple):
    """An incumbent's schedule and bound at one moment."""

    makespan: int
    found_by: str
    bound: Bound[int]
    refutation: Refutation | None
    schedule: IntSchedule


NO_CLAIM = Bound(0, "", Arithmetic.FLOATING)


@dataclass
class RunLog:
    """What a run is doing, and what it could not do."""

    phase: str = "bounds"
    notes: list[str] = field(default_factory=list)
    failed: bool = False
    short_of_time: bool = False
    """Whether some work ended before the deadline because it could not have finished by then."""
    distrusts_solver: bool = False
    """Whether a solver's bound was passed over."""
    solver_work: dict[object, SolverWork] = field(default_factory=dict)
    """What the solver has done on each of its models."""

    def note(self, text: str, failed: bool = False) -> None:
        """Tell the user of something left undone; `failed` if the cause was a crash, not a limit."""
        self.failed |= failed
        if text not in self.notes:
            self.notes.append(text)
            logger.info("%s", text)


class Incumbent:
    """The best schedule and the dual `bound`, which any thread may improve until they meet or time runs out.

    A schedule that its `clock` has no time to verify and write is turned down, so no proof may use such an incumbent
    directly. One that breaks a limit on batches is a fault of its source, and raises `DisagreementError`.

    A bound from floating point is a claim (models/audit.md). A shorter schedule withdraws it, and no later one counts.
    """

    def __init__(
        self,
        problem: Problem,
        schedule: IntSchedule,
        found_by: str,
        clock: Clock | None = None,
        gap: float = 0,
        log: RunLog | None = None,
        *,
        makespan: int | None = None,
        certifies: bool = False,
    ) -> None:
        self.problem = problem
        self._check_limits(schedule, found_by)
        self.clock = clock or Clock()
        self.schedule, self.makespan, self.found_by = schedule, makespan or problem.makespan(schedule), found_by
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
        self._short = schedule, self.makespan, found_by
        self.unit = 1.0
        """One whole unit as a time of the instance."""
        self.root_bound: int | None = None
        """The best that a solver had before it branched."""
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
        """Whether schedule and bound are as close as was asked."""
        return (self.makespan - self.bound) * self._gap[1] <= self._gap[0] * self.makespan

    @property
    def over(self) -> bool:
        """Whether all work should stop now."""
        ended = self.settled or self.clock.stopped
        if ended or self._outer is None:
            return ended
        newly_refuted = self._outer.refutation is not None and not self._began_refuted
        return newly_refuted or self._outer.over

    def standing(self) -> Standing:
        """Values that belong together, while other threads are at work."""
        with self._lock:
            bound = Bound(self.bound, self.proved_by, Arithmetic.FLOATING if self.floating else Arithmetic.EXACT)
            return Standing(self.makespan, self.found_by, bound, self.refutation, self.schedule)

    def follow(self, outer: "Incumbent", on_change: Callable[[], None]) -> None:
        """End when `outer` does or a claim is refuted, and call `on_change` after each change of schedule or bound."""
        self._outer, self._on_change = outer, on_change
        self.refutation = outer.refutation
        self._began_refuted = outer.refutation is not None

    def offer(self, schedule: IntSchedule, found_by: str) -> None:
        """Keep the schedule, in its best order, if that is better than the best so far and there is time for it."""
        if len(schedule) > self.clock.most_batches():
            self.turn_down(found_by)
        else:
            schedule = self.problem.ordered(schedule)
            self.keep(schedule, self.problem.makespan(schedule), found_by)

    def keep(self, schedule: IntSchedule, makespan: int, found_by: str) -> None:
        """Keep the schedule as it is, if its makespan is the least so far."""
        self._check_limits(schedule, found_by)
        with self._lock:
            if makespan < self.makespan:
                self._check(self.integer_bound, makespan, found_by)
                if makespan < self.claim.value:
                    self._withdraw(Refutation(self.claim, found_by))
                self.schedule, self.makespan, self.found_by = schedule, makespan, found_by
                if len(schedule) <= self.clock.few_batches:
                    self._short = schedule, makespan, found_by
                self.clock.reserve_for_batches(len(schedule))
                self._changed()

    def turn_down(self, found_by: str) -> None:
        """Say that a schedule was too long for the time left."""
        self.log.short_of_time = True
        self.log.note(f"the best schedule from '{found_by}' has more batches than the time left can verify and write")

    def fall_back(self) -> None:
        """Give up a long schedule for the best short one, so that the run can end at once."""
        if len(self.schedule) > self.clock.few_batches:
            self.log.note(
                f"a schedule of {len(self.schedule):,} batches was given up, as it would have delayed the stop"
            )
            self.schedule, self.makespan, self.found_by = self._short

    def prove(self, value: int, route: str, proof: Proof | None = None, *, floating: bool = False) -> None:
        """Record that no schedule has a makespan below `value`. A bound that comes from a solver is `floating`."""
        self.take(Bound(value, route, Arithmetic.FLOATING if floating else Arithmetic.EXACT), proof)

    def take(self, bound: Bound[int], proof: Proof | None = None) -> None:
        """`prove`, for a bound from elsewhere."""
        with self._lock:
            if bound.floating:
                self._record_claim(bound)
                return
            self._check(bound, self.makespan, self.found_by)
            if self.certifies and proof is None:
                self.uncertified = max(self.uncertified, bound.value)
            elif bound.value > self.integer_bound.value:
                self.integer_bound = bound
                self.proof = proof or self.proof
                if bound.value > self.bound:
                    self._count(bound)
                self._changed()

    def note_root_bound(self, value: int) -> None:
        """Record a solver's bound before branching. It is a figure of the run, and counts as a claim on its own."""
        self.root_bound = max(value, self.root_bound or 0)
        if self._outer:
            self._outer.note_root_bound(value * round(self.unit / self._outer.unit))

    def withdraw(self, refutation: Refutation) -> None:
        """Go back to the best bound in integers, since a solver was wrong."""
        with self._lock:
            if self.refutation is None:
                self._withdraw(refutation)
                self._changed()

    def _count(self, bound: Bound[int]) -> None:
        self.bound = bound.value
        self.proved_by = bound.route

    def _changed(self) -> None:
        if self.schedule:
            self.history.append((time.monotonic(), self.makespan, self.bound))
        self._on_change()

    def _record_claim(self, claim: Bound[int]) -> None:
        if self.refutation is not None or claim.value <= self.claim.value:
            return
        if claim.value > self.makespan:
            self._withdraw(Refutation(claim, self.found_by))
        else:
            self.claim = claim
            if claim.value > self.bound and not self.certifies:
                self._count(claim)
        self._changed()

    def _withdraw(self, refutation: Refutation) -> None:
        self.refutation = refutation
        self.claim = NO_CLAIM
        self._count(self.integer_bound)

    def _check_limits(self, schedule: IntSchedule, found_by: str) -> None:
        if breach := self.problem.breach(schedule):
            raise DisagreementError(f"a schedule from '{found_by}' breaks {breach}")

    @staticmethod
    def _check(bound: Bound[int], makespan: int, found_by: str) -> None:
        if bound.value > makespan:
            raise DisagreementError(
                f"the lower bound from '{bound.route}' ({bound.value} units) is above the makespan of a schedule "
                f"from '{found_by}' ({makespan} units)"
            )
