"""Item availability: each job moves to machine 2 as soon as it leaves machine 1.

Along a run of identical jobs, the length of a path is linear in the copy at which it passes to machine 2. So the first
and the last copy stand for them all, and a run costs the same whatever its count.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import repeat

from gzmilp.instance import Instance, Setups
from gzmilp.schedule import BatchTimes, ItemTimes, JobTimes, Schedule
from gzmilp.verify.lengths import Composite, Ready, Step
from gzmilp.verify.work import Families, Pace, Work, span_maker

_Run = tuple[str, int, int, int]
"""A job's name, its copies in a row, and its a and b in whole units."""


class SingleItems:
    """A valid schedule in the forms that `lengths` prices. `WholeBatches` has the same members."""

    def __init__(
        self, instance: Instance, schedule: Schedule, families: Families, work: list[Work], pace: Pace
    ) -> None:
        self._work, self._scale = work, instance.scale
        self.attached = instance.setups is Setups.ATTACHED
        self.transfer_count = instance.job_count
        self._runs: list[list[_Run]] = []
        firsts, steps = [], 0
        for batch in pace(schedule):
            jobs = families[batch.family][2]
            runs = [(name, count, jobs[name][0], jobs[name][1]) for name, count in batch.runs if count]
            self._runs.append(runs)
            firsts.append(steps)
            steps += sum(1 + (run[1] > 1) for run in runs)
        self.firsts: Sequence[int] = firsts

    def composites(self, late: int) -> Iterator[Composite]:
        """One for each batch. If it takes L on empty machines, r1 = L - T2, r2 = L - T1 and d = T1 + T2 - L."""
        for (s1, p1, s2, p2, transport), runs in zip(self._work, self._runs, strict=True):
            head, tail = late + s1 + transport, p2
            alone = s2 + p2 + (head + runs[0][2] if self.attached else 0)
            for _, count, a, b in runs:
                alone = max(alone, head + a + tail + (count - 1) * max(0, a - b))
                head, tail = head + count * a, tail - count * b
            yield alone - s2 - p2, alone - s1 - p1, s1 + p1 + s2 + p2 - alone

    def steps(self) -> Iterator[Step]:
        """For each run, one for its first copy and one for all the others."""
        for first, others, (a, b, across) in self._first_copies():
            yield first
            if others:
                yield others * a, others * b, across

    def transfers(self) -> Iterator[Step]:
        """A step for each single job."""
        for first, others, each in self._first_copies():
            yield first
            yield from repeat(each, others)

    def _first_copies(self) -> Iterator[tuple[Step, int, Step]]:
        """For each run the step of its first copy, how many follow, and the step of one of those."""
        for (s1, _, s2, _, transport), runs in zip(self._work, self._runs, strict=True):
            for _, count, a, b in runs:
                across = transport + b
                yield (s1 + a, s2 + b, across + s2 if self.attached else across), count - 1, (a, b, across)
                s1 = s2 = 0  # the batch's first job has paid them

    def times(self, ready: Ready, ends_1: list[int], ends_2: list[int]) -> Iterator[BatchTimes]:
        """Each batch's and each run's, from the ends of the steps."""
        span, job = span_maker(self._scale), partial(tuple.__new__, JobTimes)
        free_1, free_2 = ready
        for (s1, _, s2, _, _), runs, first in zip(self._work, self._runs, self.firsts, strict=True):
            jobs, last = [], first - 1
            for name, count, a, b in runs:
                step, last = last + 1, last + 1 + (count > 1)
                one, two = span((ends_1[step] - a, ends_1[last])), span((ends_2[step] - b, ends_2[last]))
                jobs.append(job((name, count, one, two)))
            start_1, start_2 = free_1 + s1, ends_2[first] - runs[0][3]
            setup_2 = (start_2 - s2, start_2) if self.attached else (free_2, free_2 + s2)
            setup_1, free_1, free_2 = (free_1, start_1), ends_1[last], ends_2[last]
            yield ItemTimes(span(setup_1), span((start_1, free_1)), span(setup_2), span((start_2, free_2)), jobs=jobs)
