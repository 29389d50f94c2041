"""Bounds in Python's integers, valid at any size of number. models/bounds.md proves them."""

from gzmilp.core.problem import Problem


def load_bound(problem: Problem) -> int:
    """A machine's load, plus the cheapest start for machine 2 or the cheapest finish after machine 1."""
    load_1, load_2 = problem.loads
    starts, finishes = [], []
    for index, family in enumerate(problem.families):
        need_1, need_2 = problem.needs(problem.whole(index))
        starts.append(max(0, need_1))
        finishes.append(need_2)
        if sum(family.counts) > 1:
            need_1, need_2 = problem.least_needs(index)
            starts.append(family.setup_2 + max(0, need_1))
            finishes.append(family.setup_1 + need_2)
    return max(load_2 + min(starts), load_1 + min(finishes))
