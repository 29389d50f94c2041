"""Between an instance in the user's names and units, and its problem."""

import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from operator import attrgetter
from typing import Any

from gzmilp.core.items import ItemProblem
from gzmilp.core.problem import IntBatch, IntFamily, IntSchedule, Problem
from gzmilp.instance import LIMITS, Availability, Instance, Setups, check_instance
from gzmilp.schedule import Batch, Schedule
from gzmilp.times import Time

_ROW = attrgetter("a", "b", "count")
_LIMITS = attrgetter(*LIMITS)
_PROBLEMS = {Availability.BATCH: Problem, Availability.ITEM: ItemProblem}


class Encoding:
    """An instance, its `Problem` (row for row, in the largest unit that divides every time) and the way back.

    If machine 2 is not ready at 0, the problem has one more family, its last, which stands for that (models/rules.md).
    """

    def __init__(self, instance: Instance, finest: bool = False) -> None:
        """With `finest` the unit is the instance's own, whatever divides its times."""
        check_instance(instance)
        self.instance = instance
        self._scale = scale = instance.scale
        families: list[Any] = []
        for family in instance.families:
            if len(jobs := family.jobs) == 1:
                families.append(IntFamily(*family.setup, (jobs[0].a,), (jobs[0].b,), (jobs[0].count,)))  # type: ignore[arg-type]
            else:
                families.append(IntFamily(*family.setup, *zip(*map(_ROW, jobs), strict=True)))  # type: ignore[arg-type]
        if scale.unit != 1:

            def scaled(times: Iterable[Time]) -> tuple[int, ...]:
                return tuple(map(scale.units, times))

            for index, own in enumerate(families):
                setup_1, setup_2 = scaled(own[:2])
                families[index] = IntFamily(setup_1, setup_2, scaled(own.a), scaled(own.b), own.counts)
        if instance.rules:
            families = _with_rules(families, instance)
        self._divisor = 1 if finest else scale.units(instance.ready[0])
        for setup_1, setup_2, a, b, _, transport, _, _ in families:
            if self._divisor != 1:
                self._divisor = math.gcd(self._divisor, setup_1, setup_2, *a, *b, transport)
        self._divisor = self._divisor or 1
        problem = _PROBLEMS[instance.availability](tuple(families), instance.setups is Setups.DETACHED)
        self.problem = problem if self._divisor == 1 else problem.coarsened(self._divisor)

    def apart(self) -> tuple[Problem, tuple[int, int]]:
        """The problem with the instance's families alone, and when its machines are ready; machine 1 is so first."""
        if not self.instance.ready[1]:
            return self.problem, (0, 0)
        *families, busy = self.problem.families
        return replace(self.problem, families=tuple(families)), (busy.a[0], busy.b[0])

    def without_busy(self, schedule: IntSchedule) -> IntSchedule:
        """A schedule of the problem as one of that which `apart` gives."""
        return [batch for batch in schedule if batch.family < len(self.instance.families)]

    @property
    def unit(self) -> Fraction:
        """One unit of the problem, as an exact time of the instance."""
        return self._scale.unit * self._divisor

    def time(self, units: int) -> Time:
        """Units of the problem as a time of the instance."""
        return self._scale.time(units * self._divisor)

    def units(self, time: Time) -> int:
        """A time of the instance in units of the problem, rounded down."""
        return self._scale.units_within(time) // self._divisor

    def decode(self, schedule: Iterable[IntBatch]) -> Schedule:
        """The schedule in the instance's names, without the batch that stands for busy machines."""
        names = [(family.name, *[job.name for job in family.jobs]) for family in self.instance.families]

        def named(batch: IntBatch) -> Batch:
            own, jobs = names[batch.family], batch.jobs
            if len(jobs) == 1:
                return Batch(own[0], {own[jobs[0][0] + 1]: jobs[0][1]})
            return Batch(own[0], [(own[row + 1], count) for row, count in self.problem.runs(batch)])

        if self.instance.ready[1]:
            schedule = (batch for batch in schedule if batch.family < len(names))
        return Schedule._of(map(named, schedule))

    def encode(self, named: Schedule) -> IntSchedule:
        """A verified schedule in positions."""
        positions = {
            family.name: (index, {job.name: row for row, job in enumerate(family.jobs)})
            for index, family in enumerate(self.instance.families)
        }
        schedule = [self.problem.whole(len(positions))] if self.instance.ready[1] else []
        for batch in named:
            family, rows = positions[batch.family]
            schedule.append(
                IntBatch(family, tuple((rows[name], int(count)) for name, count in batch.jobs.items() if count))
            )
        return schedule


def _with_rules(families: list[IntFamily], instance: Instance) -> list[IntFamily]:
    """The families with their transports and the limits that can bind, and then any that stands for busy machines."""
    ready_1, ready_2 = map(instance.scale.units, instance.ready)
    both_busy = min(ready_1, ready_2)
    ruled = []
    for own, family in zip(families, instance.families, strict=True):
        jobs = sum(own.counts)
        size, batches = (limit if limit and limit < jobs else None for limit in _LIMITS(family))
        transport = instance.scale.units(family.transport_time) + ready_1 - both_busy
        ruled.append(own._replace(transport=transport, max_size=size, max_batches=batches))
    if ready_2:
        ruled.append(IntFamily(0, 0, (both_busy,), (ready_2,), (1,), -both_busy))
    return ruled
