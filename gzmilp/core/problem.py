"""The instance as the algorithms see it: whole numbers and positions, with no names or units."""

import heapq
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, starmap
from operator import attrgetter, mul
from typing import Any, NamedTuple, TypeVar

from gzmilp.instance import Instance, Setups, check_instance
from gzmilp.schedule import Batch, Schedule
from gzmilp.times import Time

_ROW = attrgetter("a", "b", "count")
_SORTED_AT_ONCE = 100_000

_Item = TypeVar("_Item")


def sorted_in_steps(items: Iterable[_Item], key: Callable[[_Item], Any] | None = None) -> list[_Item]:
    """`sorted`, in calls so short that a signal, which Python notices only between them, is not kept waiting."""
    items, runs = iter(items), list[Any]()
    while run := sorted(islice(items, _SORTED_AT_ONCE), key=key):  # type: ignore[type-var, arg-type]
        runs.append(run)
    return runs[0] if len(runs) == 1 else list(heapq.merge(*runs, key=key))


class Group(NamedTuple):
    """A family: its setups, and for each row of jobs the two times and how many jobs the row stands for."""

    setup_1: int
    setup_2: int
    a: tuple[int, ...]
    b: tuple[int, ...]
    counts: tuple[int, ...]

    def rows(self) -> Iterator[tuple[int, int, int]]:
        """(a, b, count) of each row."""
        return zip(self.a, self.b, self.counts, strict=True)


class Lot(NamedTuple):
    """A batch: the index of its family, and (row, how many) for each row that it holds."""

    family: int
    jobs: tuple[tuple[int, int], ...]


Plan = list[Lot]
"""A schedule: lots in the order of processing."""


@dataclass(frozen=True)
class Problem:
    """Families in whole time units."""

    families: tuple[Group, ...]
    detached: bool

    @cached_property
    def row_count(self) -> int:
        """The number of job rows, which is what time and memory grow with."""
        return sum(len(family.a) for family in self.families)

    @cached_property
    def job_count(self) -> int:
        """The number of jobs, counts included."""
        return sum(sum(family.counts) for family in self.families)

    @cached_property
    def horizon(self) -> int:
        """The sum of all times if every job is a lot of its own. No plan takes longer."""
        return sum(
            (family.setup_1 + family.setup_2 + a + b) * count
            for family in self.families
            for a, b, count in family.rows()
        )

    @cached_property
    def totals(self) -> list[tuple[int, int]]:
        """T1 and T2 of each family as one lot."""
        return [
            (setup_1 + sum(map(mul, a, counts)), setup_2 + sum(map(mul, b, counts)))
            if len(a) > 1
            else (setup_1 + a[0] * counts[0], setup_2 + b[0] * counts[0])
            for setup_1, setup_2, a, b, counts in self.families
        ]

    @cached_property
    def loads(self) -> tuple[int, int]:
        """Each machine's work with one setup a family."""
        return sum(total for total, _ in self.totals), sum(total for _, total in self.totals)

    @cached_property
    def shared_work(self) -> int:
        """The sum of min(a, b) over all jobs."""
        return sum(min(a, b) * count for family in self.families for a, b, count in family.rows())

    def whole(self, family: int) -> Lot:
        """All the jobs of a family as one lot."""
        counts = self.families[family].counts
        return Lot(family, ((0, counts[0]),) if len(counts) == 1 else tuple(enumerate(counts)))

    def durations(self, lot: Lot) -> tuple[int, int]:
        """T1 and T2: how long the lot occupies each machine, setups included."""
        total_1, total_2, a, b, _ = self.families[lot.family]
        for row, count in lot.jobs:
            total_1 += a[row] * count
            total_2 += b[row] * count
        return total_1, total_2

    def overlap(self, family: int) -> int:
        """How much of T2 may run before the lot has left machine 1: need1 = T1 - overlap, need2 = T2 - overlap."""
        return self.families[family].setup_2 if self.detached else 0

    def makespan(self, plan: Iterable[Lot]) -> int:
        """The makespan of the lots in the order given."""
        free_1 = free_2 = 0
        for lot in plan:
            total_1, total_2 = self.durations(lot)
            free_1 += total_1
            free_2 = max(free_1 - self.overlap(lot.family), free_2) + total_2
        return free_2

    def ordered(self, lots: Iterable[Lot]) -> Plan:
        """The lots in a best order: those with T1 <= T2 by rising need1, then the others by falling need2."""

        def key(lot: Lot) -> tuple[bool, int]:
            total_1, total_2 = self.durations(lot)
            overlap = self.overlap(lot.family)
            return (False, total_1 - overlap) if total_1 <= total_2 else (True, overlap - total_2)

        return sorted_in_steps(lots, key)

    def coarsened(self, divisor: int) -> "Problem":
        """Every time divided and rounded down; `divisor` times any bound on it is a bound here (models/bounds.md)."""
        families = (
            Group(
                setup_1 // divisor,
                setup_2 // divisor,
                tuple(time // divisor for time in a),
                tuple(time // divisor for time in b),
                counts,
            )
            for setup_1, setup_2, a, b, counts in self.families
        )
        return Problem(tuple(families), self.detached)


class Encoding:
    """An instance, its `Problem` (row for row, in the largest unit that divides every time) and the way back."""

    def __init__(self, instance: Instance) -> None:
        check_instance(instance)
        self.instance = instance
        self._scale = scale = instance.scale
        families: list[Any] = []
        for family in instance.families:
            if len(jobs := family.jobs) == 1:
                families.append(Group(*family.setup, (jobs[0].a,), (jobs[0].b,), (jobs[0].count,)))  # type: ignore[arg-type]
            else:
                families.append(Group(*family.setup, *zip(*map(_ROW, jobs), strict=True)))  # type: ignore[arg-type]
        if scale.unit != 1:

            def scaled(times: Iterable[Time]) -> tuple[int, ...]:
                return tuple(map(scale.units, times))

            for index, (*setup, a, b, counts) in enumerate(families):
                setup_1, setup_2 = scaled(setup)
                families[index] = Group(setup_1, setup_2, scaled(a), scaled(b), counts)
        self._divisor = 0
        for setup_1, setup_2, a, b, _ in families:
            if self._divisor != 1:
                self._divisor = math.gcd(self._divisor, setup_1, setup_2, *a, *b)
        self._divisor = self._divisor or 1
        problem = Problem(tuple(families), instance.setups is Setups.DETACHED)
        self.problem = problem if self._divisor == 1 else problem.coarsened(self._divisor)

    def time(self, units: int) -> Time:
        """Units of the problem as a time of the instance."""
        return self._scale.time(units * self._divisor)

    def units(self, time: Time) -> int:
        """A time of the instance in units of the problem, rounded down."""
        return self._scale.units_within(time) // self._divisor

    def schedule(self, plan: Iterable[Lot]) -> Schedule:
        """The plan in the instance's names."""
        names = [(family.name, *[job.name for job in family.jobs]) for family in self.instance.families]

        def batch(family: int, jobs: tuple[tuple[int, int], ...]) -> Batch:
            own = names[family]
            if len(jobs) == 1:
                return Batch(own[0], {own[jobs[0][0] + 1]: jobs[0][1]})
            return Batch(own[0], {own[row + 1]: count for row, count in sorted(jobs)})

        return Schedule._of(starmap(batch, plan))

    def plan(self, schedule: Schedule) -> Plan:
        """A verified schedule in positions."""
        positions = {
            family.name: (index, {job.name: row for row, job in enumerate(family.jobs)})
            for index, family in enumerate(self.instance.families)
        }
        plan = []
        for batch in schedule:
            family, rows = positions[batch.family]
            plan.append(Lot(family, tuple((rows[name], int(count)) for name, count in batch.jobs.items() if count)))
        return plan
