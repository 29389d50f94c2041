"""Lot streaming of a single row of equal jobs, in Python's integers (models/sublots.md)."""

from collections.abc import Generator, Iterator

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import IntBatch, Problem
from gzmilp.core.workers import Work, Worker
from gzmilp.proofs import shares
from gzmilp.proofs.route import Setting

_STEP_EFFORT = 300
_STEPS_A_TURN = 5000


def suits(problem: Problem) -> bool:
    """Whether the problem is one row under batch availability."""
    return problem.row_count == 1 and not problem.items


def prove_by_sublots(incumbent: Incumbent) -> Work:
    """Bisect on the makespan. Each target is decided exactly."""
    low, high = incumbent.integer_bound.value, incumbent.makespan
    while low < (high := min(high, incumbent.makespan)):
        target = (low + high - 1) // 2
        sizes = yield from _sizes_for(incumbent.problem, target)
        if sizes is None:
            low = target + 1
            incumbent.prove(low, "sublots", lambda: [["sublots"]])
        else:
            high = target
            incumbent.offer([IntBatch(0, ((0, size),)) for size in sizes if size], "sublots")


def _sizes_for(problem: Problem, target: int) -> Generator[int, None, list[int] | None]:
    """The sizes of batches that meet the target, some of which may be empty; None if there are none."""
    family = problem.families[0]
    load_1, load_2 = problem.loads
    if target < max(load_1, load_2):
        return None
    most = family.most_batches
    for setup, spare in (family.setup_1, target - load_1), (family.setup_2, target - load_2):
        if setup:
            most = min(most, 1 + spare // setup)
    batches = 1
    while batches <= most:
        sizes = yield from _fullest(problem, target - load_2 - (batches - 1) * family.setup_2, most + 1)
        if len(sizes) <= batches:
            return sizes
        batches = len(sizes)
    return None


def _fullest(problem: Problem, slack: int, most: int) -> Generator[int, None, list[int]]:
    """Each batch takes as many jobs as the slack before it allows, until none is left or there are `most` batches."""
    family = problem.families[0]
    a, b, left = next(family.rows())
    head = family.setup_1 - problem.overlap(0)
    sizes: list[int] = []
    while left and len(sizes) < most:
        room = slack - head
        size = min(left, family.max_size or left, room // a if a else left) if room >= 0 else 0
        sizes.append(size)
        slack += size * (b - a) + family.setup_2 - family.setup_1
        left -= size
        if len(sizes) % _STEPS_A_TURN == 0:
            yield _STEP_EFFORT * _STEPS_A_TURN
    yield _STEP_EFFORT * (len(sizes) % _STEPS_A_TURN + 1)
    return sizes


def workers(setting: Setting) -> Iterator[Worker]:
    """One, if the problem suits. It is a part of `auto`, and no route of its own."""
    if suits(setting.incumbent.problem):
        work = prove_by_sublots(setting.incumbent)
        yield Worker("sublots", work, lambda _: shares.LEAD, turn=shares.TREE_FIRST / shares.LEAD)
