"""What a schedule asks of the machines, in whole units, and its faults."""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from typing import Any

from gzmilp.instance import Instance
from gzmilp.schedule import Span
from gzmilp.times import Scale, Time

Pace = Callable[[Iterable[Any]], Iterable[Any]]
"""Hands on the items of a long pass, and may break it off with an exception."""

Work = tuple[int, int, int, int, int]
"""A batch in whole units: its setup and its processing on machine 1, the same on machine 2, and its transport time."""

Families = dict[str, tuple[int, int, dict[str, list[int]], int]]
"""For each family its setups, its jobs and its transport time.

A job is [a, b, count, how many the batches read so far hold].
"""


def in_units(instance: Instance) -> Families:
    """The instance in whole units."""
    scaled: Callable[[Time], int] = int if instance.scale.unit == 1 else lru_cache(4096)(instance.scale.units)
    return {
        family.name: (
            scaled(family.setup[0]),
            scaled(family.setup[1]),
            {job.name: [scaled(job.a), scaled(job.b), job.count, 0] for job in family.jobs},
            scaled(family.transport_time),
        )
        for family in instance.families
    }


def read_batches(families: Families, batches: Iterable[Any]) -> tuple[list[Work], list[str]]:
    """Each batch's durations, and every way in which the batches fail to partition the jobs."""
    work, faults = [], []
    for number, batch in enumerate(batches, 1):
        family = batch.family
        if (known := families.get(family)) is None:
            faults.append(f"batch {number}: the instance has no family {family!r}")
            continue
        if not any(batch.jobs.values()):
            faults.append(f"batch {number} is empty")
        setup_1, setup_2, jobs, transport = known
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
        work.append((setup_1, processing_1, setup_2, processing_2, transport))
    for family, (_, _, jobs, _) in families.items():
        for name, (_, _, wanted, placed) in jobs.items():
            if placed != wanted:
                state = f"is scheduled {placed} times, not {wanted}" if placed else "is missing"
                faults.append(f"job {name!r} of family {family!r} {state}")
    return work, faults


def broken_limits(instance: Instance, batches: Iterable[Any]) -> list[str]:
    """Each batch that is too large, and each family that has too many."""
    sizes = {family.name: family.max_batch_size for family in instance.families if family.max_batch_size}
    counts: Counter[str] = Counter()
    faults = []
    for number, batch in enumerate(batches, 1):
        counts[batch.family] += 1
        size = sizes.get(batch.family)
        if size and (jobs := sum(count for count in batch.jobs.values() if type(count) is int)) > size:
            faults.append(f"batch {number} holds {jobs} jobs, but max_batch_size of family {batch.family!r} is {size}")
    for family in instance.families:
        if family.max_batches and (count := counts[family.name]) > family.max_batches:
            faults.append(f"family {family.name!r} has {count} batches, but its max_batches is {family.max_batches}")
    return faults


def span_maker(scale: Scale) -> Callable[[tuple[int, int]], Span]:
    """From two moments in whole units to a span in the instance's."""
    time = lru_cache(16)(scale.time)  # most moments end one operation and start the next

    def scaled_span(ends: tuple[int, int]) -> Span:
        return Span(time(ends[0]), time(ends[1]))

    return partial(tuple.__new__, Span) if scale.unit == 1 else scaled_span
