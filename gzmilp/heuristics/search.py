"""The local search: simulated annealing in the kernel, from the best plan known."""

import math
from collections.abc import Sequence

from gzmilp.crew import Work
from gzmilp.native import Kernel, pack_plan, unpack_plan
from gzmilp.problem import Plan
from gzmilp.race import Race


def search(race: Race, seed: int, hints: Sequence[Plan] = (), patience: float = math.inf) -> Work:
    """Improve the race's plan until `patience` units of effort bring nothing. `hints` may grow meanwhile."""
    kernel = Kernel(race.problem)
    kernel.call("search_start", [seed % 2**63])
    best = math.inf
    improved_at = reported_at = taken = 0
    report_effort = 1000 * race.problem.row_count  # about what it costs to take a plan out and check it

    def report() -> None:
        if best < race.upper:
            race.offer(unpack_plan(kernel.call("search_best")), "search")

    try:
        while kernel.effort - improved_at < patience:
            if race.upper < best:
                kernel.call("search_adopt", pack_plan(race.plan))
            while taken < len(hints):
                kernel.call("search_hint", pack_plan(hints[taken]))
                taken += 1
            (makespan,) = kernel.call("search_run", [kernel.slice, race.lower])
            if makespan < best:
                best, improved_at = makespan, kernel.effort
            if best <= race.lower or kernel.effort >= reported_at + report_effort:
                report()
                reported_at = kernel.effort
            yield kernel.charge()
    finally:
        if not race.settled:
            report()
