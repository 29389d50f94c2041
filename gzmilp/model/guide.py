"""The guided search as a worker: our schedules are repaired and improved under a user's constraints."""

from collections import deque
from contextlib import suppress

from gzmilp.core.problem import IntSchedule
from gzmilp.core.workers import Work
from gzmilp.kernel import MAX_HORIZON
from gzmilp.kernel.guided import GuidedSearch
from gzmilp.model.best import BestSolution
from gzmilp.model.held import HeldModel

_CHECKING_EFFORT = 100
"""For each coefficient of the model, to take a solution out and check it."""


def can_guide(held: HeldModel) -> bool:
    """Whether the search can work on the model."""
    return held.source.model.has_positions and held.task.problem.horizon <= MAX_HORIZON


def _search_of(held: HeldModel, seed: int) -> GuidedSearch:
    return GuidedSearch(held.task.problem, held.task.ready, held.positional, held.guiding_lines(), seed)


def _offer_best(search: GuidedSearch, best: BestSolution, also_equal: bool = False) -> None:
    if (point := best.held.point_of(*search.best())) is not None:
        best.offer_point(point, "search", also_equal)


def guide(best: BestSolution, seed: int, starts: deque[IntSchedule], near_misses: deque[IntSchedule]) -> Work:
    """It empties `starts` as it goes. While it has no solution, it adds where it stands to `near_misses`."""
    held = best.held
    search = _search_of(held, seed)
    search.adopt(best.schedule or starts[-1])
    checking = _CHECKING_EFFORT * len(held.matrix.values)
    known = offered = best.makespan
    offered_at = -checking
    makespan = None
    try:
        while True:
            if best.makespan < min(known, offered):
                search.adopt(best.schedule)
            known = best.makespan
            with suppress(IndexError):  # another search may take the last one
                search.adopt(starts.popleft())
            makespan = search.run(search.turn_budget, best.bound)
            if makespan is None:
                near_misses.append(search.present())
            elif makespan < min(offered, known) and (makespan <= best.bound or search.effort >= offered_at + checking):
                _offer_best(search, best)
                offered, offered_at = makespan, search.effort
            elif makespan <= best.bound:  # it was misled, by a line that it cannot judge
                return
            yield search.charge()
    finally:
        if makespan is not None and makespan < min(offered, best.makespan):
            _offer_best(search, best)


def shorten_waits(best: BestSolution) -> None:
    """A solver lets a batch wait wherever that costs nothing. The search's own values are the earliest."""
    if best.held.source.has_times and can_guide(best.held):
        search = _search_of(best.held, 0)
        search.adopt(best.schedule)
        if search.run(0, 0) is not None:
            _offer_best(search, best, also_equal=True)
