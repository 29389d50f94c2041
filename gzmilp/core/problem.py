"""The instance as the algorithms see it: whole numbers and positions, with no names or units."""

import heapq
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, product
from operator import mul
from typing import Any, ClassVar, NamedTuple, TypeVar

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


Shares = tuple[tuple[int, int], ...]
"""(row, how many) for some rows of one family."""


class Lot(NamedTuple):
    """A batch: the index of its family, and its jobs."""

    family: int
    jobs: Shares


class Stretch(NamedTuple):
    """A batch of a relaxed family (models/levels.md): between two points, of which 0 is the start and -1 the end."""

    family: int
    first: int
    last: int
    need_1: int
    need_2: int


Plan = list[Lot]
"""A schedule: lots in the order of processing."""


@dataclass(frozen=True)
class Problem:
    """Families in whole time units, under batch availability; `ItemProblem` is the other kind."""

    families: tuple[Group, ...]
    detached: bool
    items: ClassVar[bool] = False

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

    @cached_property
    def state_space(self) -> tuple[float, float]:
        """How many sets of jobs can be left, and how many pairs there are of such a set and a batch of it."""
        if self.row_count > 40:
            return math.inf, math.inf
        states = math.prod(count + 1.0 for family in self.families for count in family.counts)
        return states, states * sum(math.prod(count / 2 + 1 for count in family.counts) for family in self.families)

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
        """How much of the setup on machine 2 may run before any of a lot has left machine 1."""
        return self.families[family].setup_2 if self.detached else 0

    def need(self, lot: Lot, total_1: int) -> int:
        """need1 of a lot with this T1: the slack that must stand before it."""
        return total_1 - self.overlap(lot.family)

    def needs(self, lot: Lot) -> tuple[int, int]:
        """need1 and need2, which differ by the lot's gain."""
        total_1, total_2 = self.durations(lot)
        need = self.need(lot, total_1)
        return need, need + total_2 - total_1

    def least_needs(self, family: int) -> tuple[int, int]:
        """No lot of the family has a lower need1, or a lower need2."""
        setup_1, setup_2, a, b, _ = self.families[family]
        return setup_1 + min(a) - self.overlap(family), setup_2 + min(b) - self.overlap(family)

    def useful_lots(self, family: int) -> Iterator[Lot]:
        """Enough lots of the family to reach C*."""
        for counts in islice(product(*(range(count + 1) for count in self.families[family].counts)), 1, None):
            yield Lot(family, tuple((row, count) for row, count in enumerate(counts) if count))

    def useful_lot_count(self, family: int) -> float:
        """About how many those are."""
        return math.prod(count + 1.0 for count in self.families[family].counts[:32])

    def runs(self, lot: Lot) -> Shares:
        """The lot's jobs in the order in which a schedule lists them."""
        return tuple(sorted(lot.jobs))

    def row_rank(self, a: int, b: int) -> tuple[int, ...]:
        """Sorts a family's rows as the kernel wants them; here any order will do."""
        return ()

    def ranked(self, lot: Lot) -> list[tuple[int, int]]:
        """The lot's jobs, sorted by `row_rank`."""
        _, _, a, b, _ = self.families[lot.family]
        return sorted(lot.jobs, key=lambda share: self.row_rank(a[share[0]], b[share[0]]))

    def makespan(self, plan: Iterable[Lot]) -> int:
        """The makespan of the lots in the order given."""
        free_1 = free_2 = 0
        for lot in plan:
            total_1, total_2 = self.durations(lot)
            free_2 = max(free_1 + self.need(lot, total_1), free_2) + total_2
            free_1 += total_1
        return free_2

    def ordered(self, lots: Iterable[Lot]) -> Plan:
        """The lots in a best order: those with T1 <= T2 by rising need1, then the others by falling need2."""

        def key(lot: Lot) -> tuple[bool, int]:
            need_1, need_2 = self.needs(lot)
            return (False, need_1) if need_1 <= need_2 else (True, -need_2)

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
        return replace(self, families=tuple(families))
