"""Dynamic programming over the counts of finished jobs, in Python's integers.

It tries every batch after every start of a schedule, by the recurrence that defines the problem. It uses no solver,
no order of batches and no lemma of the other methods, which is why it can be their judge.
"""

import math
from collections.abc import Callable
from itertools import product
from typing import Any

from gzmilp.core.problem import Lot, Plan, Problem

MOST_EFFORT = 5_000_000
"""About a minute's work."""

_Counts = tuple[int, ...]
_Trail = tuple[Any, Lot] | None


def effort(problem: Problem) -> float:
    """The number of (state, batch) pairs that `optimum` visits, or infinity if that is hopeless."""
    if problem.row_count > 64:
        return math.inf
    states = [math.prod(count + 1.0 for count in family.counts) for family in problem.families]
    pairs = [math.prod((count + 2.0) / 2 for count in family.counts) for family in problem.families]
    return math.prod(states) * sum(pairs)


def optimum(problem: Problem, stopped: Callable[[], bool] = lambda: False) -> Plan | None:
    """A plan of least makespan, or None if `stopped` turned true first."""
    everything = tuple(family.counts for family in problem.families)
    # For the jobs still to do: when machine 1 is free -> the earliest that machine 2 is then, and the lots so far.
    layers: dict[int, dict[tuple[_Counts, ...], dict[int, tuple[int, _Trail]]]] = {
        problem.job_count: {everything: {0: (0, None)}}
    }
    for remaining in range(problem.job_count, 0, -1):
        for state, labels in layers.pop(remaining, {}).items():
            starts = _undominated(labels)
            for index, family in enumerate(problem.families):
                for taken in product(*(range(count + 1) for count in state[index])):
                    if stopped():
                        return None
                    if not any(taken):
                        continue
                    work_1 = sum(a * count for a, count in zip(family.a, taken, strict=True))
                    work_2 = sum(b * count for b, count in zip(family.b, taken, strict=True))
                    lot = Lot(index, tuple((row, count) for row, count in enumerate(taken) if count))
                    rest = tuple(count - used for count, used in zip(state[index], taken, strict=True))
                    layer = layers.setdefault(remaining - sum(taken), {})
                    reached = layer.setdefault((*state[:index], rest, *state[index + 1 :]), {})
                    for free_1, free_2, trail in starts:
                        end_1 = free_1 + family.setup_1 + work_1
                        if problem.detached:
                            end_2 = max(end_1, free_2 + family.setup_2) + work_2
                        else:
                            end_2 = max(end_1, free_2) + family.setup_2 + work_2
                        if end_1 not in reached or end_2 < reached[end_1][0]:
                            reached[end_1] = end_2, (trail, lot)
    (labels,) = layers[0].values()
    trail = _undominated(labels)[-1][2]
    plan = []
    while trail:
        trail, lot = trail
        plan.append(lot)
    return plan[::-1]


def _undominated(labels: dict[int, tuple[int, _Trail]]) -> list[tuple[int, int, _Trail]]:
    """Drop a start of a schedule if another frees both machines at least as early."""
    kept: list[tuple[int, int, _Trail]] = []
    for free_1, (free_2, trail) in sorted(labels.items()):
        if not kept or free_2 < kept[-1][1]:
            kept.append((free_1, free_2, trail))
    return kept
