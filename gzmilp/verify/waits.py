"""A batch that is held back. The wait is priced as a part of its setup, and then taken out of that again."""

from collections.abc import Iterable

from gzmilp.schedule import BatchTimes, HeldBatch, ItemTimes, Schedule, Span
from gzmilp.times import Scale
from gzmilp.verify.work import Work

Waits = dict[int, tuple[int, int]]
"""By the index of the batch, in whole units."""


def read_waits(scale: Scale, schedule: Schedule) -> tuple[Waits, list[str]]:
    """Those of the batches that have any, and a fault for each that is no multiple of the instance's unit."""
    waits, faults = {}, []
    if HeldBatch not in map(type, schedule):
        return {}, []
    for index, batch in enumerate(schedule):
        if any(batch.held_back):
            waits[index] = scale.units(batch.held_back[0]), scale.units(batch.held_back[1])
            if tuple(map(scale.time, waits[index])) != batch.held_back:
                faults.append(f"batch {index + 1} is held back by a time that is no multiple of {scale.unit}")
    return waits, faults


def lengthen_setups(work: list[Work], waits: Waits) -> None:
    """Add the waits to them."""
    for index, (wait_1, wait_2) in waits.items():
        setup_1, processing_1, setup_2, processing_2, transport = work[index]
        work[index] = setup_1 + wait_1, processing_1, setup_2 + wait_2, processing_2, transport


def without_waits(scale: Scale, times: Iterable[BatchTimes], waits: Waits) -> tuple[BatchTimes, ...]:
    """The times, with each setup starting after its wait."""
    shown = list(times)
    for index, own in waits.items():
        old = shown[index]
        first, second = (
            Span(scale.time(scale.units(setup.start) + wait), setup.end)
            for setup, wait in zip((old.setup_1, old.setup_2), own, strict=True)
        )
        spans = first, old.processing_1, second, old.processing_2
        shown[index] = ItemTimes(*spans, jobs=old.jobs) if isinstance(old, ItemTimes) else BatchTimes(*spans)
    return tuple(shown)
