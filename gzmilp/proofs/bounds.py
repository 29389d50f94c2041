"""Bounds in Python's integers, valid at any size of number. models/bounds.md proves them."""

from gzmilp.core.problem import Problem


def load_bound(problem: Problem) -> int:
    """A machine's load, plus the cheapest start for machine 2 or the cheapest finish after machine 1."""
    load_1, load_2 = problem.loads
    starts, finishes = [], []
    for index, (family, (total_1, total_2)) in enumerate(zip(problem.families, problem.totals, strict=True)):
        overlap = problem.overlap(index)
        starts.append(max(0, total_1 - overlap))
        finishes.append(total_2 - overlap)
        if sum(family.counts) > 1:
            starts.append(family.setup_2 + max(0, family.setup_1 + min(family.a) - overlap))
            finishes.append(family.setup_1 + family.setup_2 + min(family.b) - overlap)
    return max(load_2 + min(starts), load_1 + min(finishes))
