"""Proof by the kernel's branch and price on the level inequalities (models/levels.md)."""

from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import islice

from gzmilp.core.certificate import affordable_work
from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import IntSchedule
from gzmilp.core.reduction import Reduction
from gzmilp.core.workers import Work, Worker
from gzmilp.kernel import State
from gzmilp.kernel.levels import BranchAndPrice, Method
from gzmilp.milp.models.task import TRUSTED_MAKESPAN
from gzmilp.milp.prove import prove_by_model, suited_model
from gzmilp.proofs import shares, tree
from gzmilp.proofs.route import Route, Setting

_MOST_FAMILIES = 1000
"""The master has a row for each."""

_MOST_HORIZON = 2**36
"""Longer times would leave too few of the kernel's 64 bits for the weights, so they are rounded."""

_CHECK_SECONDS = 1.2e-7
"""About the most that the checker takes for one unit of a proof's work."""


class LevelBound:
    """One search, at which any number of threads may work. It adds schedules for the local search to `starts`."""

    def __init__(
        self, incumbent: Incumbent, starts: deque[IntSchedule] | None = None, method: Method | None = None
    ) -> None:
        self._starts = deque(maxlen=0) if starts is None else starts
        self._reduction = Reduction(incumbent.problem, max(1, -(-incumbent.problem.horizon // _MOST_HORIZON)))
        self.incumbent = incumbent
        """That of the problem which the search works on."""
        if self._reduction.divisor > 1:
            self.incumbent = self._reduction.incumbent(incumbent)
        self.search = BranchAndPrice(self.incumbent.problem, method, logs=incumbent.certifies)
        self._most_work = affordable_work(incumbent.clock.seconds_left(), _CHECK_SECONDS)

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
            state, bound, schedule, start, proof_work = search.run(incumbent.makespan, search.turn_budget)
            if schedule:
                incumbent.offer(schedule, "levels")
            if start:
                self._starts.append(self._reduction.expand(start) if self._reduction.divisor > 1 else start)
            if incumbent.certifies and proof_work > self._most_work:
                incumbent.log.note("the level bound stopped where its proof would have taken too long to check")
                incumbent.log.short_of_time = True
                return
            incumbent.prove(bound, "levels", partial(search.proof, bound) if incumbent.certifies else None)
            yield search.charge()


def workers(setting: Setting) -> Iterator[Worker]:
    """One for each thread, all at one search."""
    incumbent = setting.incumbent
    if not LevelBound.suits(incumbent):
        setting.decline("the instance has too many families for the level bound")
        return
    beside_the_tree = not setting.alone and tree.ROUTE.applies(incumbent.problem)
    head_start = shares.TREE_FIRST / shares.LEAD if beside_the_tree else 0
    first, *others = islice(LevelBound(incumbent, setting.starts).works(), setting.threads)
    if incumbent.problem.items and not setting.alone and not incumbent.certifies:  # there is no tree to go on
        first = _then_model(first, setting)
    for work in first, *others:
        yield Worker("levels", work, lambda _: shares.LEAD, turn=head_start)


def _then_model(work: Work, setting: Setting) -> Work:
    yield from work
    incumbent = setting.incumbent
    if incumbent.makespan <= TRUSTED_MAKESPAN:
        yield from prove_by_model(incumbent, suited_model(incumbent.problem, incumbent.makespan), setting.solver)


ROUTE = Route("levels", workers, certified=True, on_another_solver=lambda *_: "milp")
