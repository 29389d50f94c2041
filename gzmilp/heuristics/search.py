"""The local search: simulated annealing in the kernel, from the best schedule known (models/search.md)."""

import math
from collections import deque
from contextlib import suppress

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import IntSchedule
from gzmilp.core.workers import Work
from gzmilp.kernel.search import Annealer


def search(
    incumbent: Incumbent, seed: int, starts: deque[IntSchedule] | None = None, stall_budget: float = math.inf
) -> Work:
    """Improve the incumbent until `stall_budget` units of effort bring nothing. It empties `starts` as it goes."""
    annealer = Annealer(incumbent.problem, seed)
    best = math.inf
    improved_at = reported_at = 0
    report_effort = 1000 * incumbent.problem.row_count  # about what it costs to take a schedule out and check it

    def report() -> None:
        if best < incumbent.makespan:
            incumbent.offer(annealer.best(), "search")

    try:
        while annealer.effort - improved_at < stall_budget:
            if incumbent.makespan < best:
                annealer.adopt(incumbent.schedule)
            with suppress(IndexError):  # another search may take the last one
                while starts:
                    annealer.add_start(starts.popleft())
            if (makespan := annealer.run(annealer.turn_budget, incumbent.bound)) < best:
                best, improved_at = makespan, annealer.effort
            if best <= incumbent.bound or annealer.effort >= reported_at + report_effort:
                report()
                reported_at = annealer.effort
            yield annealer.charge()
    finally:
        if not incumbent.settled:
            report()
