"""The instance as the algorithms see it: whole numbers and positions, with no names or units."""

import heapq
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, islice, product
from operator import mul
from typing import Any, ClassVar, NamedTuple, TypeVar

_SORTED_AT_ONCE = 100_000
_MOST_SUBSETS = 1_000_000

_Item = TypeVar("_Item")


def sorted_in_steps(items: Iterable[_Item], key: Callable[[_Item], Any] | None = None) -> list[_Item]:
    """`sorted`, in calls so short that a signal, which Python notices only between them, is not kept waiting."""
    items, runs = iter(items), list[Any]()
    while run := sorted(islice(items, _SORTED_AT_ONCE), key=key):  # type: ignore[type-var, arg-type]
        runs.append(run)
    return runs[0] if len(runs) == 1 else list(heapq.merge(*runs, key=key))


class IntFamily(NamedTuple):
    """A family: its setups, for each row of jobs the two times and how many jobs it stands for, and its rules.

    Only the family that stands for busy machines has a transport below 0 (models/rules.md).
    """

    setup_1: int
    setup_2: int
    a: tuple[int, ...]
    b: tuple[int, ...]
    counts: tuple[int, ...]
    transport: int = 0
    max_size: int | None = None
    max_batches: int | None = None

    @property
    def least_batches(self) -> int:
        """How many batches the size limit forces."""
        return -(-sum(self.counts) // self.max_size) if self.max_size else 1

    @property
    def most_batches(self) -> int:
        """How many batches the family can have."""
        return self.max_batches or sum(self.counts)

    def rows(self) -> Iterator[tuple[int, int, int]]:
        """(a, b, count) of each row."""
        return zip(self.a, self.b, self.counts, strict=True)


Shares = tuple[tuple[int, int], ...]
"""(row, how many) for some rows of one family."""


class IntBatch(NamedTuple):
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


IntSchedule = list[IntBatch]
"""A schedule: batches in the order of processing."""


@dataclass(frozen=True)
class Problem:
    """Families in whole time units, under batch availability; `ItemProblem` is the other kind."""

    families: tuple[IntFamily, ...]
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
        """No schedule takes longer: all times if every job is a batch of its own, and the longest transport."""
        work = sum(
            (family.setup_1 + family.setup_2 + a + b) * count
            for family in self.families
            for a, b, count in family.rows()
        )
        return work + max(0, max(family.transport for family in self.families))

    @cached_property
    def limited(self) -> list[int]:
        """The families that have a limit on the size or on the number of their batches."""
        return [index for index, family in enumerate(self.families) if family.max_size or family.max_batches]

    @cached_property
    def least_batches(self) -> int:
        """No schedule has fewer."""
        return len(self.families) + sum(self.families[index].least_batches - 1 for index in self.limited)

    @cached_property
    def totals(self) -> list[tuple[int, int]]:
        """T1 and T2 of each family as one batch."""
        return [
            (setup_1 + sum(map(mul, a, counts)), setup_2 + sum(map(mul, b, counts)))
            if len(a) > 1
            else (setup_1 + a[0] * counts[0], setup_2 + b[0] * counts[0])
            for setup_1, setup_2, a, b, counts, _, _, _ in self.families
        ]

    @cached_property
    def loads(self) -> tuple[int, int]:
        """Each machine's work with one setup a family."""
        return sum(total for total, _ in self.totals), sum(total for _, total in self.totals)

    @cached_property
    def least_loads(self) -> tuple[int, int]:
        """Each machine's work with all the setups that size limits force."""
        load_1, load_2 = self.loads
        for index in self.limited:
            family = self.families[index]
            forced = family.least_batches - 1
            load_1 += forced * family.setup_1
            load_2 += forced * family.setup_2
        return load_1, load_2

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

    def whole(self, family: int) -> IntBatch:
        """All the jobs of a family as one batch."""
        counts = self.families[family].counts
        return IntBatch(family, ((0, counts[0]),) if len(counts) == 1 else tuple(enumerate(counts)))

    def fits(self, batch: IntBatch) -> bool:
        """Whether the batch keeps its family's size limit."""
        size = self.families[batch.family].max_size
        return size is None or sum(count for _, count in batch.jobs) <= size

    def breach(self, schedule: IntSchedule) -> str | None:
        """The first limit that the schedule breaks, in words."""
        if not self.limited:
            return None
        batches = [0] * len(self.families)
        for batch in schedule:
            batches[batch.family] += 1
            if not self.fits(batch):
                return f"max_batch_size of family number {batch.family + 1}"
        for index in self.limited:
            if batches[index] > self.families[index].most_batches:
                return f"max_batches of family number {index + 1}"
        return None

    def durations(self, batch: IntBatch) -> tuple[int, int]:
        """T1 and T2: how long the batch occupies each machine, setups included."""
        total_1, total_2, a, b = self.families[batch.family][:4]
        for row, count in batch.jobs:
            total_1 += a[row] * count
            total_2 += b[row] * count
        return total_1, total_2

    def overlap(self, family: int) -> int:
        """How long before a batch leaves machine 1 its setup on machine 2 may start. A transport lessens it."""
        own = self.families[family]
        return (own.setup_2 if self.detached else 0) - own.transport

    def need(self, batch: IntBatch, total_1: int) -> int:
        """need1 of a batch with this T1: the slack that must stand before it."""
        return total_1 - self.overlap(batch.family)

    def needs(self, batch: IntBatch) -> tuple[int, int]:
        """need1 and need2, which differ by the batch's gain."""
        total_1, total_2 = self.durations(batch)
        need = self.need(batch, total_1)
        return need, need + total_2 - total_1

    def least_needs(self, family: int) -> tuple[int, int]:
        """No batch of the family has a lower need1, or a lower need2."""
        setup_1, setup_2, a, b = self.families[family][:4]
        return setup_1 + min(a) - self.overlap(family), setup_2 + min(b) - self.overlap(family)

    def useful_batches(self, family: int) -> Iterator[IntBatch]:
        """Enough batches of the family to reach C*, each within its size limit."""
        own = self.families[family]
        if own.max_size:
            yield from (IntBatch(family, shares) for shares in _small_subsets(own.counts, own.max_size))
            return
        for counts in islice(product(*(range(count + 1) for count in own.counts)), 1, None):
            yield IntBatch(family, tuple((row, count) for row, count in enumerate(counts) if count))

    def useful_batch_count(self, family: int) -> float:
        """About how many those are."""
        own = self.families[family]
        if own.max_size:
            return _small_subset_count(own.counts, own.max_size)
        return math.prod(count + 1.0 for count in own.counts[:32])

    def runs(self, batch: IntBatch) -> Shares:
        """The batch's jobs in the order in which a schedule lists them."""
        return tuple(sorted(batch.jobs))

    def row_rank(self, a: int, b: int) -> tuple[int, ...]:
        """Sorts a family's rows as the kernel wants them; here any order will do."""
        return ()

    def ranked(self, batch: IntBatch) -> list[tuple[int, int]]:
        """The batch's jobs, sorted by `row_rank`."""
        a, b = self.families[batch.family][2:4]
        return sorted(batch.jobs, key=lambda share: self.row_rank(a[share[0]], b[share[0]]))

    def makespan(self, schedule: Iterable[IntBatch]) -> int:
        """The makespan of the batches in the order given."""
        free_1 = free_2 = 0
        for batch in schedule:
            total_1, total_2 = self.durations(batch)
            free_2 = max(free_1 + self.need(batch, total_1), free_2) + total_2
            free_1 += total_1
        return free_2

    def ordered(self, batches: Iterable[IntBatch]) -> IntSchedule:
        """The batches in a best order: those with T1 <= T2 by rising need1, then the others by falling need2."""

        def key(batch: IntBatch) -> tuple[bool, int]:
            need_1, need_2 = self.needs(batch)
            return (False, need_1) if need_1 <= need_2 else (True, -need_2)

        return sorted_in_steps(batches, key)

    def coarsened(self, divisor: int) -> "Problem":
        """Every time divided and rounded towards 0. `divisor` times a bound on it holds here (models/bounds.md)."""
        families = (
            IntFamily(
                setup_1 // divisor,
                setup_2 // divisor,
                tuple(time // divisor for time in a),
                tuple(time // divisor for time in b),
                counts,
                transport // divisor if transport >= 0 else -(-transport // divisor),
                max_size,
                max_batches,
            )
            for setup_1, setup_2, a, b, counts, transport, max_size, max_batches in self.families
        )
        return replace(self, families=tuple(families))


def _small_subsets(counts: tuple[int, ...], size: int, first: int = 0) -> Iterator[Shares]:
    """Each choice of 1 to `size` jobs from the rows that are not before `first`."""
    for row in range(first, len(counts)):
        for count in range(1, min(counts[row], size) + 1):
            yield ((row, count),)
            if count < size:
                yield from (((row, count), *rest) for rest in _small_subsets(counts, size - count, row + 1))


def _small_subset_count(counts: tuple[int, ...], size: int) -> float:
    """How many those are; or, if they are far too many to list, how many the first rows make."""
    ways = [1]  # by the number of jobs chosen
    for count in counts:
        largest = min(size, len(ways) - 1 + count)
        if largest > _MOST_SUBSETS:
            return largest
        sums = [0, *accumulate(ways)]
        ways = [sums[min(jobs + 1, len(ways))] - sums[max(0, jobs - count)] for jobs in range(largest + 1)]
        if sum(ways) > _MOST_SUBSETS:
            break
    return sum(ways) - 1
