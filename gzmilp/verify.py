"""The verifier. It works from the instance and the schedule alone and shares no evaluation code with the solvers."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

from gzmilp.errors import DisagreementError, InputError
from gzmilp.instance import Instance, Setups, check_instance
from gzmilp.result import Result
from gzmilp.schedule import BatchTimes, Schedule, ScheduleLike, Span
from gzmilp.text import JsonForm
from gzmilp.times import Scale, Time, plain_number

Pace = Callable[[Iterable[Any]], Iterable[Any]]
"""Hands on the items of a long pass, and may break it off with an exception."""

_MOST_IN_GRAPH = 2000
"""Up to this many batches networkx finds the longest path too. It is too slow to meet a time limit with many more."""

_Work = tuple[int, int, int, int]
"""A batch in whole units: its setup and its processing on machine 1, and the same on machine 2."""


@dataclass(frozen=True, kw_only=True)
class Verdict(JsonForm):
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

    def to_dict(self) -> dict[str, Any]:
        """The findings in JSON values, with times as in `Result.to_dict`."""
        return {
            "valid": self.valid,
            "faults": list(self.faults),
            "makespan": plain_number(self.makespan),
            "critical_batch": self.critical_batch,
            "times": [times.to_dict() for times in self.times],
            "critical_path": [list(step) for step in self.critical_path],
        }


def verify(instance: Instance, schedule: Result | ScheduleLike) -> Verdict:
    """Check that the schedule holds every job once, and price it by formula (1) and again by a longest path."""
    check_instance(instance)
    return examine(instance, schedule.schedule if isinstance(schedule, Result) else Schedule(schedule))


def examine(instance: Instance, schedule: Schedule, pace: Pace = iter, with_path: bool = True) -> Verdict:
    """`verify`, with every pass over the batches going through `pace`."""
    work, faults = _read_batches(instance, pace(schedule))
    if faults:
        return Verdict(faults=tuple(faults))
    attached = instance.setups is Setups.ATTACHED
    makespan, critical = _formula_1(pace(work), attached)
    ends_1, ends_2 = _longest_paths(pace(_arcs(work, attached)), len(work))
    for longest in ends_2[-1], *([_graph_length(work, attached)] if len(work) <= _MOST_IN_GRAPH else []):
        if longest != makespan:
            raise DisagreementError(f"formula (1) gives {makespan} units but the longest path {longest}")
    return Verdict(
        makespan=instance.scale.time(makespan),
        critical_batch=critical,
        times=tuple(pace(_times(work, ends_1, ends_2, attached, instance.scale))),
        critical_path=tuple(pace(_critical_path(work, ends_2, attached))) if with_path else (),
    )


def require_valid(instance: Instance, schedule: ScheduleLike) -> Verdict:
    """`verify`, for a schedule that is of no use unless it is valid."""
    verdict = verify(instance, schedule)
    if faults := verdict.faults:
        more = f"; and {len(faults) - 5} more" if len(faults) > 5 else ""
        raise InputError(f"not a valid schedule: {'; '.join(faults[:5])}{more}")
    return verdict


def _read_batches(instance: Instance, batches: Iterable[Any]) -> tuple[list[_Work], list[str]]:
    """Each batch's durations in whole units, and every way in which the batches fail to partition the jobs."""
    scaled: Callable[[Time], int] = int if instance.scale.unit == 1 else lru_cache(4096)(instance.scale.units)
    # For each family its setups, and for each of its jobs [a, b, count, how many the batches so far hold].
    families = {
        family.name: (
            scaled(family.setup[0]),
            scaled(family.setup[1]),
            {job.name: [scaled(job.a), scaled(job.b), job.count, 0] for job in family.jobs},
        )
        for family in instance.families
    }
    work, faults = [], []
    for number, batch in enumerate(batches, 1):
        family = batch.family
        if (known := families.get(family)) is None:
            faults.append(f"batch {number}: the instance has no family {family!r}")
            continue
        if not any(batch.jobs.values()):
            faults.append(f"batch {number} is empty")
        setup_1, setup_2, jobs = known
        processing_1 = processing_2 = 0
        for name, count in batch.jobs.items():
            if (job := jobs.get(name)) is None:
                faults.append(f"batch {number}: family {family!r} has no job {name!r}")
            elif type(count) is not int or count < 0:
                faults.append(f"batch {number}: the count of job {name!r} must be a whole number, not {count!s:.40}")
            else:
                processing_1 += count * job[0]
                processing_2 += count * job[1]
                job[3] += count
        work.append((setup_1, processing_1, setup_2, processing_2))
    for family, (_, _, jobs) in families.items():
        for name, (_, _, wanted, placed) in jobs.items():
            if placed != wanted:
                state = f"is scheduled {placed} times, not {wanted}" if placed else "is missing"
                faults.append(f"job {name!r} of family {family!r} {state}")
    return work, faults


def _formula_1(work: Iterable[_Work], attached: bool) -> tuple[int, int]:
    """C = max over k of (r1 up to k + r2 from k on) + all d, and the first k that attains it."""
    sum_r1 = sum_r2 = sum_d = 0
    longest, critical = -1, 0
    for k, (s1, p1, s2, p2) in enumerate(work):
        if attached:
            r1, r2, d = s1 + p1, s2 + p2, 0
        else:
            r1, r2, d = max(0, s1 + p1 - s2), max(p2, s2 + p2 - s1 - p1), min(s2, s1 + p1)
        sum_r1 += r1
        if sum_r1 - sum_r2 > longest:  # r2 from k on is all r2, which is added below, less those before k
            longest, critical = sum_r1 - sum_r2, k
        sum_r2 += r2
        sum_d += d
    return longest + sum_r2 + sum_d, critical


def _arcs(work: list[_Work], attached: bool) -> Iterator[tuple[int, int, int]]:
    """The precedence graph as (tail, head, length), each arc after all that lead to its tail.

    Batch k leaves machine 1 at node 2k + 2 and machine 2 at node 2k + 3; 0 and 1 are the start.
    """
    for node, (s1, p1, s2, p2) in zip(range(0, 2 * len(work), 2), work, strict=True):
        yield node, node + 2, s1 + p1
        yield node + 1, node + 3, s2 + p2
        yield node + 2, node + 3, s2 + p2 if attached else p2


def _longest_paths(arcs: Iterable[tuple[int, int, int]], batches: int) -> tuple[list[int], list[int]]:
    """When each batch leaves machine 1, and machine 2."""
    distance = [0] * (2 * batches + 2)
    for tail, head, length in arcs:
        if (reach := distance[tail] + length) > distance[head]:
            distance[head] = reach
    return distance[2::2], distance[3::2]


def _graph_length(work: list[_Work], attached: bool) -> int:
    import networkx as nx  # slow to load, and not needed to print help or read a file

    graph = nx.DiGraph()
    graph.add_weighted_edges_from(_arcs(work, attached))
    return int(nx.dag_longest_path_length(graph))


def _times(
    work: list[_Work], ends_1: list[int], ends_2: list[int], attached: bool, scale: Scale
) -> Iterator[BatchTimes]:
    time = lru_cache(16)(scale.time)  # most moments end one operation and start the next

    def scaled_span(ends: tuple[int, int]) -> Span:
        return Span(time(ends[0]), time(ends[1]))

    span: Callable[[tuple[int, int]], Span] = partial(tuple.__new__, Span) if scale.unit == 1 else scaled_span
    batch = partial(tuple.__new__, BatchTimes)  # as BatchTimes._make, in half the time
    free_1 = free_2 = 0
    for (_, p1, s2, p2), end_1, end_2 in zip(work, ends_1, ends_2, strict=True):
        start_1, start_2 = end_1 - p1, end_2 - p2
        setup_2 = (start_2 - s2, start_2) if attached else (free_2, free_2 + s2)
        yield batch((span((free_1, start_1)), span((start_1, end_1)), span(setup_2), span((start_2, end_2))))
        free_1, free_2 = end_1, end_2


def _critical_path(work: list[_Work], ends_2: list[int], attached: bool) -> Iterator[tuple[int, str]]:
    """Machine 1 up to the last batch that machine 2 has to wait for, then machine 2."""
    starts = [0, *ends_2]
    waits = (k for k in reversed(range(len(work))) if ends_2[k] > starts[k] + work[k][2] + work[k][3])
    crossing = next(waits, -1)
    for k in range(crossing + 1):
        yield k, "setup_1"
        yield k, "processing_1"
    for k in range(max(crossing, 0), len(work)):
        if attached or k != crossing:
            yield k, "setup_2"
        yield k, "processing_2"
