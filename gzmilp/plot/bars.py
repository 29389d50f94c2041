"""The bars of a Gantt chart that show work: one for each batch, or under item availability for each job."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gzmilp.instance import Instance
from gzmilp.schedule import Batch, ItemTimes, JobTimes, Schedule
from gzmilp.verify import Verdict

_MOST_ACROSS = 500
"""A job that is shorter than this part of the makespan is too thin to be drawn alone."""


class Bar(NamedTuple):
    """`batch` has the jobs that it stands for, and `busy` is the share of its time in which the machine works."""

    start: float
    end: float
    batch: Batch
    busy: float = 1.0
    job: str | None = None
    """The one job that it stands for, if it is only a part of its batch."""


def work_bars(instance: Instance, schedule: Schedule, verdict: Verdict) -> tuple[list[Bar], list[Bar]]:
    """Those of machine 1 and those of machine 2. No count of jobs makes them many more than the batches."""
    thin = float(verdict.makespan or 1) / _MOST_ACROSS
    families = {family.name: family for family in instance.families}
    jobs: dict[str, dict[str, tuple[float, float]]] = {}
    ones: list[Bar] = []
    twos: list[Bar] = []
    for batch, times in zip(schedule, verdict.times, strict=True):
        if not isinstance(times, ItemTimes):
            ones.append(Bar(float(times.processing_1.start), float(times.processing_1.end), batch))
            twos.append(Bar(float(times.processing_2.start), float(times.processing_2.end), batch))
            continue
        if (family := batch.family) not in jobs:
            jobs[family] = {job.name: (float(job.a), float(job.b)) for job in families[family].jobs}
        transport = float(families[family].transport_time)
        runs = [(run, *jobs[family][run.job]) for run in times.jobs]
        ones += _joined((bar for run, a, _ in runs for bar in _on_machine_1(family, run, a, thin)), thin)
        twos += _joined((bar for run, a, b in runs for bar in _on_machine_2(family, run, a, b, transport, thin)), thin)
    return ones, twos


def _on_machine_1(family: str, run: JobTimes, a: float, thin: float) -> Iterator[Bar]:
    return _copies(family, run.job, run.count, float(run.processing_1.start), a, a, thin)


def _on_machine_2(family: str, run: JobTimes, a: float, b: float, transport: float, thin: float) -> Iterator[Bar]:
    """Copies follow each other closely until machine 2 has caught up, and from then on each as it arrives."""
    start, arrival = float(run.processing_2.start), float(run.processing_1.start) + a + transport
    close = run.count if a <= b else min(run.count, 1 + math.floor(max(0.0, start - arrival) / (a - b)))
    yield from _copies(family, run.job, close, start, b, b, thin)
    yield from _copies(family, run.job, run.count - close, arrival + close * a, a, b, thin)


def _copies(family: str, job: str, count: int, start: float, pitch: float, time: float, thin: float) -> Iterator[Bar]:
    """Copies that start `pitch` apart and each take `time`: singly, or if they are too thin as one bar."""
    if pitch >= thin:
        single = Batch(family, {job: 1})
        yield from (Bar(start + k * pitch, start + k * pitch + time, single, job=job) for k in range(count))
    elif count:
        length = (count - 1) * pitch + time
        yield Bar(start, start + length, Batch(family, {job: count}), count * time / length if length else 1.0, job)


def _joined(bars: Iterable[Bar], thin: float) -> Iterator[Bar]:
    """Thin neighbours become one bar."""
    group: list[Bar] = []
    for bar in bars:
        if group and bar.end - group[0].start > thin:
            yield _as_one(group)
            group = []
        group.append(bar)
    yield _as_one(group)


def _as_one(bars: list[Bar]) -> Bar:
    if len(bars) == 1:
        return bars[0]
    start, end, work = bars[0].start, bars[-1].end, sum((bar.end - bar.start) * bar.busy for bar in bars)
    batch = Batch(bars[0].batch.family, [run for bar in bars for run in bar.batch.runs])
    return Bar(start, end, batch, work / (end - start) if end > start else 1.0)
