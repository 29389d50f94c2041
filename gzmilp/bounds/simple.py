"""Bounds in Python's integers, valid at any size of number. models/bounds.md proves them."""

from gzmilp.problem import Group, Problem


def loads(problem: Problem) -> tuple[int, int]:
    """Each machine's work with one setup a family."""
    return sum(total for total, _ in problem.totals), sum(total for _, total in problem.totals)


def load_bound(problem: Problem) -> int:
    """A machine's load, plus the cheapest start for machine 2 or the cheapest finish after machine 1."""
    load_1, load_2 = loads(problem)
    starts, finishes = [], []
    for index, (family, (total_1, total_2)) in enumerate(zip(problem.families, problem.totals, strict=True)):
        overlap = problem.overlap(index)
        starts.append(max(0, total_1 - overlap))
        finishes.append(total_2 - overlap)
        if sum(family.counts) > 1:
            starts.append(family.setup_2 + max(0, family.setup_1 + min(family.a) - overlap))
            finishes.append(family.setup_1 + family.setup_2 + min(family.b) - overlap)
    return max(load_2 + min(starts), load_1 + min(finishes))


def most_batches(family: Group, front_slack: int, back_slack: int) -> int:
    """The most batches of the family, if extra setups may add at most these slacks to machines 2 and 1."""
    most = sum(family.counts)
    for slack, setup in (front_slack, family.setup_2), (back_slack, family.setup_1):
        if setup:
            most = min(most, 1 + slack // setup)
    return most


def shared_work(problem: Problem) -> int:
    """The sum of min(a, b) over all jobs."""
    return sum(min(a, b) * count for family in problem.families for a, b, count in family.rows())
