"""Batches in the terms of formula (1), in which the paper's heuristics break their ties."""

from collections.abc import Sequence
from typing import NamedTuple

from gzmilp.core.cutting import cut
from gzmilp.core.problem import IntBatch, IntSchedule, Problem, sorted_in_steps
from gzmilp.times import Time


class Priced(NamedTuple):
    """A batch with the r1, r2 and d of formula (1)."""

    r1: int
    r2: int
    d: int
    batch: IntBatch


def priced(problem: Problem, batch: IntBatch) -> Priced:
    """The batch with its parts of formula (1)."""
    total_1, total_2 = problem.durations(batch)
    shared = min(problem.overlap(batch.family), total_1)
    return Priced(total_1 - shared, total_2 - shared, shared, batch)


def priced_families(problem: Problem) -> list[Priced]:
    """Each family as one batch, or in as few as its size limit allows."""
    items: list[Priced] = []
    for family, (total_1, total_2) in enumerate(problem.totals):
        if problem.families[family].max_size:
            items += (priced(problem, batch) for batch in _fewest_batches(problem, family))
            continue
        shared = min(problem.overlap(family), total_1)
        items.append(Priced(total_1 - shared, total_2 - shared, shared, problem.whole(family)))
    return items


def _fewest_batches(problem: Problem, family: int) -> list[IntBatch]:
    """Stretches of the jobs' Johnson order. The one that is not full is the first if P1 <= P2, and else the last."""
    setup_1, setup_2, a, b, counts, _, size, _ = problem.families[family]
    assert size
    rows = sorted_in_steps(range(len(a)), key=lambda row: johnson_key(a[row], b[row]))
    jobs = [(row, counts[row]) for row in rows]
    total_1, total_2 = problem.totals[family]
    if total_1 - setup_1 > total_2 - setup_2:
        return list(cut(family, jobs, size))
    return list(cut(family, reversed(jobs), size))[::-1]


def johnson_order(items: Sequence[Priced]) -> list[Priced]:
    """The items sorted by `johnson_key`."""
    front = sorted_in_steps((item for item in items if item.r1 <= item.r2), lambda item: item.r1)
    return front + sorted_in_steps((item for item in items if item.r1 > item.r2), lambda item: -item.r2)


def johnson_key(first: Time, second: Time) -> tuple[bool, Time]:
    """Sorts by Johnson's rule: first <= second by rising first, then the others by falling second."""
    return (False, first) if first <= second else (True, -second)


def terms(sequence: Sequence[Priced]) -> list[int]:
    """For each position, its term of formula (1). The largest is the makespan."""
    level = sum(item.r2 + item.d for item in sequence)
    values = []
    for r1, r2, _, _ in sequence:
        values.append(level + r1)
        level += r1 - r2
    return values


def schedule_of(sequence: Sequence[Priced]) -> IntSchedule:
    """The batches alone."""
    return [item.batch for item in sequence]
