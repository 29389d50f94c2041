"""The verifier. It works from the instance and the schedule alone and shares no evaluation code with the solvers."""

import numbers
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from gzmilp.errors import DisagreementError, InputError
from gzmilp.instance import Instance, Setups
from gzmilp.schedule import BatchTimes, Schedule, ScheduleLike, Span
from gzmilp.times import Time, from_scaled, to_scaled

_WINDOW = 2000
"""Batches in one precedence graph. A longer schedule is a chain of graphs, which keeps memory flat."""


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What the verifier found. It is true if the schedule is valid; only then does it have a makespan and times."""

    faults: tuple[str, ...] = ()
    makespan: Time | None = None
    critical_batch: int | None = None
    """Index of the first batch that attains the maximum of formula (1)."""
    times: tuple[BatchTimes, ...] = field(default=(), repr=False)
    critical_path: tuple[tuple[int, str], ...] = field(default=(), repr=False)
    """A longest chain of operations, each as (index of its batch, its name in `BatchTimes`)."""

    @property
    def valid(self) -> bool:
        """Whether no fault was found."""
        return not self.faults

    def __bool__(self) -> bool:
        return self.valid


class _Work(NamedTuple):
    setup_1: int
    processing_1: int
    setup_2: int
    processing_2: int


def verify(instance: Instance, schedule: ScheduleLike) -> Verdict:
    """Check that the schedule holds every job once, and price it by formula (1) and again by a longest path."""
    work, faults = _read_batches(instance, Schedule(schedule))
    if faults:
        return Verdict(faults=tuple(faults))
    attached = instance.setups is Setups.ATTACHED
    makespan, critical = _formula_1(work, attached)
    ends_1, ends_2 = _longest_paths(work, attached)
    if ends_2[-1] != makespan:
        raise DisagreementError(f"formula (1) gives {makespan} units but the longest path {ends_2[-1]}")
    places = instance.decimal_places
    return Verdict(
        makespan=from_scaled(makespan, places),
        critical_batch=critical,
        times=tuple(_times(work, ends_1, ends_2, attached, places)),
        critical_path=tuple(_critical_path(work, ends_2, attached)),
    )


def require_valid(instance: Instance, schedule: ScheduleLike) -> Verdict:
    """`verify`, for a schedule that is of no use unless it is valid."""
    verdict = verify(instance, schedule)
    if faults := verdict.faults:
        more = f"; and {len(faults) - 5} more" if len(faults) > 5 else ""
        raise InputError(f"not a valid schedule: {'; '.join(faults[:5])}{more}")
    return verdict


def _read_batches(instance: Instance, schedule: Schedule) -> tuple[list[_Work], list[str]]:
    """Each batch's durations in whole units, and every way in which the batches fail to partition the jobs."""
    scaled: Callable[[Time], int] = partial(to_scaled, places=places) if (places := instance.decimal_places) else int
    families = {family.name: family for family in instance.families}
    jobs = {(family.name, job.name): job for family in instance.families for job in family.jobs}
    placed = dict.fromkeys(jobs, 0)
    work, faults = [], []
    for number, batch in enumerate(schedule, 1):
        family = families.get(batch.family)
        if family is None:
            faults.append(f"batch {number}: the instance has no family {batch.family!r}")
            continue
        if not any(batch.jobs.values()):
            faults.append(f"batch {number} is empty")
        processing_1 = processing_2 = 0
        for name, count in batch.jobs.items():
            key = family.name, name
            if key not in jobs:
                faults.append(f"batch {number}: family {family.name!r} has no job {name!r}")
            elif not _is_count(count):
                faults.append(f"batch {number}: the count of job {name!r} must be a whole number, not {count!s:.40}")
            else:
                count, job = int(count), jobs[key]
                placed[key] += count
                processing_1 += count * scaled(job.a)
                processing_2 += count * scaled(job.b)
        setup_1, setup_2 = family.setup
        work.append(_Work(scaled(setup_1), processing_1, scaled(setup_2), processing_2))
    for (family_name, name), job in jobs.items():
        if (count := placed[family_name, name]) != job.count:
            state = f"is scheduled {count} times, not {job.count}" if count else "is missing"
            faults.append(f"job {name!r} of family {family_name!r} {state}")
    return work, faults


def _is_count(count: object) -> bool:
    whole = type(count) is int or (isinstance(count, numbers.Integral) and not isinstance(count, bool))
    return whole and count >= 0  # type: ignore[operator]


def _formula_1(work: list[_Work], attached: bool) -> tuple[int, int]:
    """C = max over k of (r1 up to k + r2 from k on) + all d, and the first k that attains it."""
    if attached:
        parts = [(s1 + p1, s2 + p2, 0) for s1, p1, s2, p2 in work]
    else:
        parts = [(max(0, s1 + p1 - s2), max(p2, s2 + p2 - s1 - p1), min(s2, s1 + p1)) for s1, p1, s2, p2 in work]
    head, tail = 0, sum(r2 for _, r2, _ in parts)
    longest, critical = -1, 0
    for k, (r1, r2, _) in enumerate(parts):
        head += r1
        if head + tail > longest:
            longest, critical = head + tail, k
        tail -= r2
    return longest + sum(d for _, _, d in parts), critical


def _longest_paths(work: list[_Work], attached: bool) -> tuple[list[int], list[int]]:
    """When each batch leaves machine 1 and machine 2: nodes 2k + 2 and 2k + 3, with 0 and 1 for the start."""
    import networkx as nx  # slow to load, and not needed to print help or read a file

    distance = [0] * (2 * len(work) + 2)
    for first in range(0, len(work), _WINDOW):
        graph = nx.DiGraph()
        for k, (s1, p1, s2, p2) in enumerate(work[first : first + _WINDOW], first):
            graph.add_edge(2 * k, 2 * k + 2, weight=s1 + p1)
            graph.add_edge(2 * k + 1, 2 * k + 3, weight=s2 + p2)
            graph.add_edge(2 * k + 2, 2 * k + 3, weight=s2 + p2 if attached else p2)
        for node, successors in sorted(graph.adjacency()):  # every edge leads to a higher node
            for successor, edge in successors.items():
                if (length := distance[node] + edge["weight"]) > distance[successor]:
                    distance[successor] = length
        graph.clear()  # a graph's views point back at it, so it would wait for the cycle collector
    return distance[2::2], distance[3::2]


def _times(
    work: list[_Work], ends_1: list[int], ends_2: list[int], attached: bool, places: int
) -> Iterator[BatchTimes]:
    def scaled_span(start: int, end: int) -> Span:
        return Span(from_scaled(start, places), from_scaled(end, places))

    span = scaled_span if places else Span
    free_2 = 0
    for (s1, p1, s2, p2), end_1, end_2 in zip(work, ends_1, ends_2, strict=True):
        start_2 = end_2 - p2 - s2 if attached else free_2
        yield BatchTimes(
            span(end_1 - p1 - s1, end_1 - p1),
            span(end_1 - p1, end_1),
            span(start_2, start_2 + s2),
            span(end_2 - p2, end_2),
        )
        free_2 = end_2


def _critical_path(work: list[_Work], ends_2: list[int], attached: bool) -> Iterator[tuple[int, str]]:
    """Machine 1 up to the last batch that machine 2 has to wait for, then machine 2."""
    starts = [0, *ends_2]
    waits = (k for k in reversed(range(len(work))) if ends_2[k] > starts[k] + work[k].setup_2 + work[k].processing_2)
    crossing = next(waits, -1)
    for k in range(crossing + 1):
        yield from ((k, "setup_1"), (k, "processing_1"))
    for k in range(max(crossing, 0), len(work)):
        if attached or k != crossing:
            yield k, "setup_2"
        yield k, "processing_2"
