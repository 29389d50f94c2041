"""Proof by the kernel's branch and price on the level inequalities (models/levels.md)."""

from collections import deque
from collections.abc import Iterator
from functools import partial

from gzmilp.core.certificate import affordable_work
from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import Plan
from gzmilp.core.reduction import Reduction
from gzmilp.core.workers import Work
from gzmilp.kernel import State
from gzmilp.kernel.levels import BranchAndPrice, Method

_MOST_FAMILIES = 1000
"""The master has a row for each."""

_MOST_HORIZON = 2**36
"""Longer times would leave too few of the kernel's 64 bits for the weights, so they are rounded."""

_CHECK_SECONDS = 1.2e-7
"""About the most that the checker takes for one unit of a proof's work."""


class LevelBound:
    """One search, at which any number of threads may work. It adds plans for the local search to `starts`."""

    def __init__(self, incumbent: Incumbent, starts: deque[Plan] | None = None, method: Method | None = None) -> None:
        self._starts = deque(maxlen=0) if starts is None else starts
        self._reduction = Reduction(incumbent.problem, max(1, -(-incumbent.problem.horizon // _MOST_HORIZON)))
        self.incumbent = incumbent
        """That of the problem which the search works on."""
        if self._reduction.divisor > 1:
            self.incumbent = self._reduction.incumbent(incumbent)
        self.search = BranchAndPrice(self.incumbent.problem, method, logs=incumbent.certifies)
        self._most_work = affordable_work(incumbent.seconds_left(), _CHECK_SECONDS)

    @staticmethod
    def suits(incumbent: Incumbent) -> bool:
        """Whether the master stays small enough."""
        return len(incumbent.problem.families) <= _MOST_FAMILIES

    def works(self) -> Iterator[Work]:
        """The work for one thread, and for another each time."""
        yield self._work(self.search)
        while True:
            yield self._work(self.search.twin())

    def _work(self, search: BranchAndPrice) -> Work:
        incumbent, state = self.incumbent, State.PAUSED
        while state == State.PAUSED:
            state, bound, plan, start, proof_work = search.run(incumbent.makespan, search.turn_budget)
            if plan:
                incumbent.offer(plan, "levels")
            if start:
                self._starts.append(self._reduction.expand(start) if self._reduction.divisor > 1 else start)
            if incumbent.certifies and proof_work > self._most_work:
                incumbent.log.note("the level bound stopped where its proof would have taken too long to check")
                incumbent.log.short_of_time = True
                return
            incumbent.prove(bound, "levels", partial(search.proof, bound) if incumbent.certifies else None)
            yield search.charge()
