"""Ways to find good plans without a proof."""

from gzmilp.core.options import PUBLISHED
from gzmilp.core.problem import Problem
from gzmilp.heuristics.published import Outcome, Published


def published_outcomes(problem: Problem) -> dict[str, Outcome]:
    """Those of the paper's heuristics that are defined for the problem's availability (models/heuristics.md)."""
    if problem.items:
        plan = problem.ordered(map(problem.whole, range(len(problem.families))))
        return {"ujr": Outcome(problem.makespan(plan), plan)}
    published = Published(problem)
    return {name: getattr(published, name) for name in PUBLISHED}
