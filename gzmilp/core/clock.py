"""The time of one run: its deadline, the reserve for writing its result, cancelling, and progress."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Future, wait
from itertools import islice
from typing import TypeVar

from gzmilp.core.problem import Problem

_TICK_SECONDS = 0.1
_ITEMS_A_TICK = 20_000

_BATCH_SECONDS = 4e-5
"""To name, verify and print one batch in whole units, with a margin. Decimal times take three times as long."""

_MOMENT = 0.5
"""Seconds. A schedule that takes only this much longer to verify and write than the shortest does counts as short."""

_Item = TypeVar("_Item")


class Clock:
    """It starts when it is made, with `spent` seconds of the limit gone. Moments are those of `time.monotonic`."""

    def __init__(self, time_limit: float = math.inf, cancel: threading.Event | None = None, spent: float = 0) -> None:
        self.began = time.monotonic()
        self.deadline = self.began - spent + time_limit
        self.batch_seconds = 0.0
        """What each batch of the result adds to the time after the deadline."""
        self.few_batches = sys.maxsize // 2
        """A schedule with no more is short, and needs no time of its own."""
        self._cancel = cancel
        self._cancelled = False
        self._outer: Clock | None = None
        self._on_tick: Callable[[], None] = lambda: None
        self._writing = 0.0
        self._preparation = 0.0
        self._kept_back = 0.0

    def part(self, share: float = 1) -> "Clock":
        """A clock for some of the work, with a share of the time left and no reserve. It stops when this one does."""
        inner = Clock()
        inner.deadline = self.deadline if share == 1 else inner.began + share * self.seconds_left()
        inner._outer = self
        return inner

    def elapsed(self) -> float:
        """Seconds since the start."""
        return time.monotonic() - self.began

    def seconds_left(self) -> float:
        """Time until the deadline, which may be infinite."""
        return max(0.0, self.deadline - time.monotonic())

    @property
    def cancelled(self) -> bool:
        """Whether the run was told to stop."""
        return self._cancelled or (self._outer is not None and self._outer.cancelled)

    @property
    def stopped(self) -> bool:
        """Whether the run is cancelled, or its time is up."""
        is_up = self._cancelled or time.monotonic() >= self.deadline
        return is_up or (self._outer is not None and self._outer.stopped)

    def cancel(self) -> None:
        """Stop all work, as Ctrl-C does."""
        self._cancelled = True

    def expire(self) -> None:
        """Stop all work, as the deadline does."""
        self._kept_back = 0
        self.deadline = -math.inf

    def expect_result(self, problem: Problem, whole_units: bool, writing: float) -> None:
        """Learn what a batch costs at the end. `writing` is the caller's seconds for each."""
        self._writing = writing
        self.batch_seconds = _BATCH_SECONDS * (1 if whole_units else 3) + writing
        self.few_batches = problem.least_batches + len(problem.families) + int(_MOMENT / self.batch_seconds)

    def reserve_for_result(self, problem: Problem, families: int) -> None:
        """Keep time back to verify and write a short schedule, judging by how long the passes so far took."""
        self._preparation = max(0.0, self.elapsed() - 0.05)
        passes = self._preparation * (1.5 + 1.5 * families / problem.row_count)
        forced_batches = problem.least_batches - len(problem.families)
        self.deadline -= passes + self._writing * families + self.batch_seconds * forced_batches
        if problem.items:  # each job has its own times
            self.deadline -= (self.batch_seconds / 2 + self._writing) * problem.row_count

    def reserve_share_of_preparation(self, share: float) -> None:
        """Keep back this share of the time that has passed."""
        self.deadline -= share * self.elapsed()

    def expire_unless_work_pays(self) -> None:
        """Setting a search up takes about as long as the passes before it."""
        if self.seconds_left() < self._preparation:
            self.expire()

    def reserve_for_batches(self, batches: int) -> None:
        """Keep time back for a schedule of this length, in place of that for the last one."""
        needed = max(0, batches - self.few_batches) * self.batch_seconds
        self.deadline += self._kept_back - needed
        self._kept_back = needed

    def most_batches(self) -> float:
        """The length of the longest schedule that the time left can verify and write."""
        if not self.batch_seconds:
            return math.inf
        return self.few_batches + max(0, self.deadline + self._kept_back - time.monotonic()) / self.batch_seconds

    def on_tick(self, report: Callable[[], None]) -> None:
        """Have this called at each tick."""
        self._on_tick = report

    def tick(self) -> None:
        """In the caller's thread: notice the caller's `cancel`, and report."""
        if self._cancel and self._cancel.is_set():
            self.cancel()
        self._on_tick()

    def pace(self, items: Iterable[_Item]) -> Iterator[_Item]:
        """Tick during a pass that is longer than any over a short schedule. Cancelling breaks it off."""
        items = iter(items)
        yield from islice(items, self.few_batches)
        while stretch := list(islice(items, _ITEMS_A_TICK)):
            self.tick()
            if self.cancelled:
                raise CancelledError
            yield from stretch

    def supervise(self, work: Callable[[], None], between: Callable[[], None] = lambda: None) -> None:
        """Do the work in another thread, so that this one is free to tick, to do things `between`, and for Ctrl-C."""
        outcome: Future[None] = Future()

        def attempt() -> None:
            try:
                work()
            except BaseException as error:
                outcome.set_exception(error)
            else:
                outcome.set_result(None)

        thread = threading.Thread(target=attempt, name="gzmilp", daemon=True)
        thread.start()
        try:
            while not wait([outcome], _TICK_SECONDS).done:
                self.tick()
                if not self.cancelled:
                    between()
        except BaseException as error:
            self.cancel()
            if not isinstance(error, KeyboardInterrupt):
                raise
        finally:
            thread.join()
        outcome.result()
