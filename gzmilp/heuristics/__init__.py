"""Ways to find good schedules without a proof."""

from gzmilp.core.problem import Problem
from gzmilp.heuristics.published import Outcome, Published

PUBLISHED = ("ujr", "prk", "mjr")


def published_outcomes(problem: Problem) -> dict[str, Outcome]:
    """Those of the paper's heuristics that are defined for the problem's availability (models/heuristics.md)."""
    if problem.items:
        schedule = problem.ordered(map(problem.whole, range(len(problem.families))))
        return {"ujr": Outcome(problem.makespan(schedule), schedule)}
    published = Published(problem)
    return {name: getattr(published, name) for name in PUBLISHED}
