"""The smaller problem that search and proof work on."""

from dataclasses import replace
from itertools import chain

from gzmilp.bound import Bound
from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import IntBatch, IntFamily, IntSchedule, Problem


class Reduction:
    """A problem with equal jobs of a family merged into one row, and its times divided by `divisor`, rounded down.

    Schedules carry over in both directions. With a divisor of 1 they keep their makespan.
    """

    def __init__(self, original: Problem, divisor: int = 1) -> None:
        self.original = original
        self.divisor = divisor
        self._merged_rows: list[list[int]] = []
        families = []
        for family in (original if divisor == 1 else original.coarsened(divisor)).families:
            times = list(zip(family.a, family.b, strict=True))
            distinct = sorted(dict.fromkeys(times), key=lambda pair: original.row_rank(*pair))
            positions = {pair: position for position, pair in enumerate(distinct)}
            rows = [positions[pair] for pair in times]
            counts = [0] * len(positions)
            for row, count in zip(rows, family.counts, strict=True):
                counts[row] += count
            a, b = zip(*positions, strict=True)
            families.append(IntFamily(family.setup_1, family.setup_2, a, b, tuple(counts), *family[5:]))
            self._merged_rows.append(rows)
        self.problem = replace(original, families=tuple(families))

    def incumbent(self, outer: Incumbent, certifies: bool | None = None, share: float = 1) -> Incumbent:
        """An incumbent of the reduced problem, with a share of the time left. What it gets flows to the outer one."""
        exact = self.divisor == 1
        certifies = outer.certifies if certifies is None else certifies
        schedule = self.reduce(outer.schedule)
        gap = outer.gap if exact else 0
        clock = outer.clock.part(share)
        inner = Incumbent(self.problem, schedule, outer.found_by, clock, gap, outer.log, certifies=certifies)
        inner.unit = outer.unit * self.divisor
        if exact:
            inner.take(outer.integer_bound, outer.proof)
            inner.take(outer.claim)
        passed_on = inner.makespan

        def pass_on() -> None:
            nonlocal passed_on
            if refutation := inner.refutation:
                outer.withdraw(refutation._replace(claim=self._scaled(refutation.claim)))
            if inner.makespan < passed_on:
                passed_on = inner.makespan
                outer.offer(self.expand(inner.schedule), inner.found_by)
            rounding = [] if exact else [["round", self.divisor]]
            steps = inner.proof
            proof = (lambda: chain(rounding, steps())) if certifies else None
            outer.take(self._scaled(inner.integer_bound), proof)
            outer.take(self._scaled(inner.claim))

        inner.follow(outer, pass_on)
        return inner

    def _scaled(self, bound: Bound[int]) -> Bound[int]:
        """A bound of the reduced problem as one of the original problem."""
        return bound._replace(value=bound.value * self.divisor)

    def reduce(self, schedule: IntSchedule) -> IntSchedule:
        """A schedule of the original problem as one of the reduced problem."""
        reduced = []
        for family, jobs in schedule:
            counts: dict[int, int] = {}
            for row, count in jobs:
                merged = self._merged_rows[family][row]
                counts[merged] = counts.get(merged, 0) + count
            reduced.append(IntBatch(family, tuple(counts.items())))
        return reduced

    def expand(self, schedule: IntSchedule) -> IntSchedule:
        """A schedule of the reduced problem as one of the original problem."""
        left = [list(family.counts) for family in self.original.families]
        sources: list[list[list[int]]] = [[[] for _ in family.a] for family in self.problem.families]
        for family, rows in enumerate(self._merged_rows):
            for row in reversed(range(len(rows))):
                sources[family][rows[row]].append(row)
        expanded = []
        for family, jobs in schedule:
            taken = []
            for merged, wanted in jobs:
                while wanted:
                    row = sources[family][merged][-1]
                    count = min(wanted, left[family][row])
                    taken.append((row, count))
                    wanted -= count
                    left[family][row] -= count
                    if not left[family][row]:
                        sources[family][merged].pop()
            expanded.append(IntBatch(family, tuple(taken)))
        return expanded
