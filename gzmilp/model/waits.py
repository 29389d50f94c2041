"""From the times of a model's solution to the waits of its schedule."""

from collections.abc import Sequence

from gzmilp.core.encoding import Encoding
from gzmilp.core.problem import IntSchedule
from gzmilp.milp.models.task import Task
from gzmilp.schedule import HeldBatch, Schedule

Waits = list[tuple[int, int]]


def waits_of(task: Task, schedule: IntSchedule, starts: Sequence[tuple[int, int]], pinned: bool) -> Waits:
    """How long each batch is held back on each machine, for it to start then.

    A setup on machine 2 that may run ahead does so, unless the user's constraints have `pinned` its start.
    """
    problem = task.problem
    free_1, free_2 = task.ready
    waits = []
    for batch, (true_start_1, start_2) in zip(schedule, starts, strict=False):
        start_1 = true_start_1 - task.late
        family = problem.families[batch.family]
        time_1, time_2 = problem.durations(batch)
        earliest = free_2
        if not problem.detached:
            first_job = family.setup_1 + family.a[problem.runs(batch)[0][0]]
            earliest = max(free_2, start_1 + family.transport + (first_job if problem.items else time_1))
        is_delayed = start_2 > max(free_2, start_1 + problem.need(batch, time_1))
        waits.append((start_1 - free_1, start_2 - earliest if pinned or is_delayed else 0))
        free_1, free_2 = start_1 + time_1, start_2 + time_2
    return waits


def with_waits(encoding: Encoding, schedule: Schedule, waits: Waits) -> Schedule:
    """The schedule, with each batch that waits as a `HeldBatch`."""
    batches = list(schedule)
    for k, wait in enumerate(waits):
        if any(wait):
            batches[k] = HeldBatch(batches[k].family, batches[k].jobs, [encoding.time(units) for units in wait])
    return Schedule(batches)
