"""Dynamic programming over the counts of finished jobs, in Python's integers (models/exhaustive.md).

It tries every move after every start of a schedule, by the recurrence that defines the problem. It uses no solver,
no order of batches or jobs and no lemma of the other methods, which is why it can be their judge.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, NamedTuple

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import IntBatch, IntSchedule, Problem
from gzmilp.core.reduction import Reduction
from gzmilp.errors import DisagreementError
from gzmilp.proofs.route import Route

MOST_EFFORT = 5_000_000
"""About a minute's work."""

_Counts = tuple[int, ...]


class _State(NamedTuple):
    left: tuple[_Counts, ...]
    open_family: int | None
    """That of a batch which more jobs may join."""
    allowed: tuple[int, ...]
    """How many more batches each family may start. It is never more than the jobs that the family has left."""


class _Move(NamedTuple):
    """Jobs that go to machine 2 together."""

    family: int
    taken: _Counts
    starts_batch: bool


_Trail = tuple[Any, _Move] | None


def effort(problem: Problem) -> float:
    """About the number of (state, move) pairs that `optimum` visits."""
    states, pairs = problem.state_space
    moves = states * len(problem.families) * problem.row_count if problem.items else pairs
    if moves == math.inf:
        return moves
    return moves * math.prod(((family.max_batches or 1) + 1) / 2 for family in problem.families)


def optimum(problem: Problem, stopped: Callable[[], bool] = lambda: False) -> IntSchedule | None:
    """A schedule of least makespan, or None if `stopped` turned true first."""
    families = problem.families
    everything = _State(
        tuple(family.counts for family in families), None, tuple(family.most_batches for family in families)
    )
    # For the jobs still to do: when machine 1 is free -> the earliest that machine 2 is then, and the moves so far.
    layers: dict[int, dict[_State, dict[int, tuple[int, _Trail]]]] = {problem.job_count: {everything: {0: (0, None)}}}
    for remaining in range(problem.job_count, 0, -1):
        for state, labels in layers.pop(remaining, {}).items():
            starts = _undominated(labels)
            for move in _single_jobs(state) if problem.items else _whole_batches(state):
                if stopped():
                    return None
                index, taken, starts_batch = move
                family = families[index]
                may_start = state.allowed[index] - starts_batch
                if may_start < 0 or (family.max_size and sum(taken) > family.max_size):
                    continue
                setup_1, setup_2 = family.setup_1 * starts_batch, family.setup_2 * starts_batch
                work_1 = sum(a * count for a, count in zip(family.a, taken, strict=True))
                work_2 = sum(b * count for b, count in zip(family.b, taken, strict=True))
                rest = tuple(count - used for count, used in zip(state.left[index], taken, strict=True))
                left = (*state.left[:index], rest, *state.left[index + 1 :])
                allowed = (*state.allowed[:index], min(may_start, sum(rest)), *state.allowed[index + 1 :])
                layer = layers.setdefault(remaining - sum(taken), {})
                reached = layer.setdefault(_State(left, index if problem.items and any(rest) else None, allowed), {})
                for free_1, free_2, trail in starts:
                    end_1 = free_1 + setup_1 + work_1
                    arrival = end_1 + family.transport
                    if problem.detached:
                        end_2 = max(arrival, free_2 + setup_2) + work_2
                    else:
                        end_2 = max(arrival, free_2) + setup_2 + work_2
                    if end_1 not in reached or end_2 < reached[end_1][0]:
                        reached[end_1] = end_2, (trail, move)
    (labels,) = layers[0].values()
    _, makespan, trail = _undominated(labels)[-1]
    schedule = _schedule(trail)
    if (priced := problem.makespan(schedule)) != makespan:
        raise DisagreementError(f"the recurrence gives {makespan} units for a schedule that is priced at {priced}")
    return schedule


def _whole_batches(state: _State) -> Iterator[_Move]:
    for index, left in enumerate(state.left):
        yield from (_Move(index, taken, True) for taken in product(*(range(count + 1) for count in left)) if any(taken))


def _single_jobs(state: _State) -> Iterator[_Move]:
    for index, left in enumerate(state.left):
        for row in (row for row, count in enumerate(left) if count):
            taken = tuple(int(other == row) for other in range(len(left)))
            yield _Move(index, taken, True)
            if index == state.open_family:
                yield _Move(index, taken, False)


def _schedule(trail: _Trail) -> IntSchedule:
    schedule, jobs = [], Counter[int]()
    while trail:
        trail, (family, taken, starts_batch) = trail
        jobs += Counter(dict(enumerate(taken)))
        if starts_batch:
            schedule.append(IntBatch(family, tuple(sorted(jobs.items()))))
            jobs.clear()
    return schedule[::-1]


def _undominated(labels: dict[int, tuple[int, _Trail]]) -> list[tuple[int, int, _Trail]]:
    """Drop a start of a schedule if another frees both machines at least as early."""
    kept: list[tuple[int, int, _Trail]] = []
    for free_1, (free_2, trail) in sorted(labels.items()):
        if not kept or free_2 < kept[-1][1]:
            kept.append((free_1, free_2, trail))
    return kept


def prove_exhaustively(incumbent: Incumbent) -> None:
    """Close the gap, unless the problem is too large or the run ends first."""
    reduction = Reduction(incumbent.problem)
    if effort(reduction.problem) > MOST_EFFORT:
        incumbent.log.note("the instance is too large for the exhaustive method")
        return
    incumbent.log.phase = "exhaustive"
    if schedule := optimum(reduction.problem, lambda: incumbent.over):
        incumbent.offer(reduction.expand(schedule), "exhaustive")
        incumbent.prove(reduction.problem.makespan(schedule), "exhaustive")


ROUTE = Route("exhaustive", lambda _: iter(()), unbounded=True)
"""It takes no turns, since it cannot pause. The strategy calls it for any route whose times had to be rounded."""
