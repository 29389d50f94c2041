"""The local search: simulated annealing in the kernel, from the best plan known (models/search.md)."""

import math
from collections.abc import Sequence

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import Plan
from gzmilp.core.workers import Work
from gzmilp.kernel.search import Annealer


def search(incumbent: Incumbent, seed: int, starts: Sequence[Plan] = (), stall_budget: float = math.inf) -> Work:
    """Improve the incumbent until `stall_budget` units of effort bring nothing. `starts` may grow meanwhile."""
    annealer = Annealer(incumbent.problem, seed)
    best = math.inf
    improved_at = reported_at = taken = 0
    report_effort = 1000 * incumbent.problem.row_count  # about what it costs to take a plan out and check it

    def report() -> None:
        if best < incumbent.makespan:
            incumbent.offer(annealer.best(), "search")

    try:
        while annealer.effort - improved_at < stall_budget:
            if incumbent.makespan < best:
                annealer.adopt(incumbent.plan)
            while taken < len(starts):
                annealer.add_start(starts[taken])
                taken += 1
            if (makespan := annealer.run(annealer.turn_budget, incumbent.bound)) < best:
                best, improved_at = makespan, annealer.effort
            if best <= incumbent.bound or annealer.effort >= reported_at + report_effort:
                report()
                reported_at = annealer.effort
            yield annealer.charge()
    finally:
        if not incumbent.settled:
            report()
