"""Bounds in Python's integers, valid at any size of number. models/bounds.md and models/rules.md prove them."""

from gzmilp.core.problem import IntFamily, Problem, sorted_in_steps


def load_bound(problem: Problem) -> int:
    """A machine's load, plus the cheapest start for machine 2 or the cheapest finish after machine 1."""
    load_1, load_2 = problem.least_loads
    starts, finishes = [], []
    for index, family in enumerate(problem.families):
        if family.max_size:
            need_1, need_2 = _needs_of_the_rest(family, problem.overlap(index))
        else:
            need_1, need_2 = problem.needs(problem.whole(index))
        starts.append(max(0, need_1))
        finishes.append(need_2)
        if family.most_batches > family.least_batches:
            need_1, need_2 = problem.least_needs(index)
            starts.append(family.setup_2 + max(0, need_1))
            finishes.append(family.setup_1 + need_2)
    return max(load_2 + min(starts), load_1 + min(finishes))


def _needs_of_the_rest(family: IntFamily, overlap: int) -> tuple[int, int]:
    """The least needs of a batch, if the family has its fewest. Each then holds what the others have no room for."""
    assert family.max_size
    jobs = sum(family.counts) - (family.least_batches - 1) * family.max_size
    return (
        family.setup_1 + _shortest(family.a, family.counts, jobs) - overlap,
        family.setup_2 + _shortest(family.b, family.counts, jobs) - overlap,
    )


def _shortest(times: tuple[int, ...], counts: tuple[int, ...], jobs: int) -> int:
    """The least sum of so many jobs' times."""
    total = 0
    for time, count in sorted_in_steps(zip(times, counts, strict=True)):
        taken = min(count, jobs)
        total += time * taken
        jobs -= taken
    return total
