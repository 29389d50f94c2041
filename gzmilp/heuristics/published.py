"""UJR, PRK and MJR (Zdrzałka, 1996) in O(r log r) for r rows of jobs. models/heuristics.md has the definitions."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from gzmilp.core.problem import IntBatch, IntSchedule, Problem, sorted_in_steps
from gzmilp.heuristics.critical import CriticalTree
from gzmilp.heuristics.sequence import Priced, johnson_key, johnson_order, priced, priced_families, schedule_of, terms


class Outcome(NamedTuple):
    """A heuristic's schedule and its makespan."""

    makespan: int
    schedule: IntSchedule


def _better(first: Outcome, second: Outcome) -> Outcome:
    return second if second.makespan < first.makespan else first


class Published:
    """The three heuristics on one problem. PRK and MJR both start from UJR, which is computed once.

    Under a size limit UJR's batches take the place of the families. No split is made that breaks a limit on batches.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._sequence = johnson_order(priced_families(problem))
        values = terms(self._sequence)
        self.ujr = Outcome(max(values), schedule_of(self._sequence))
        self._critical = values.index(self.ujr.makespan)
        self._critical_family = self._sequence[self._critical].batch.family

    @cached_property
    def prk(self) -> Outcome:
        """Split the critical family in two, at the best point of its Johnson order."""
        if not self._spare_batches(self._critical_family):
            return self.ujr
        return self._peel(self._sequence, self._critical, self.ujr)

    @cached_property
    def mjr(self) -> Outcome:
        """Split other families while that shortens the critical path through the same family, then go on as PRK."""
        splits = list(self._splits())
        if not splits:
            return self.prk
        # Every batch that can occur has a fixed place in Johnson order, so a split only switches three places.
        items = self._sequence + [part for _, *parts in splits for part in parts]
        order = sorted_in_steps(
            range(len(items)), key=lambda k: (johnson_key(items[k].r1, items[k].r2), items[k].batch.family)
        )
        place = {item: position for position, item in enumerate(order)}
        wholes = len(self._sequence)
        tree = CriticalTree([items[k] for k in order], [k < wholes for k in order])

        def sequence_after(steps: int) -> list[Priced]:
            gone = {position for position, _, _ in splits[:steps]}
            return [items[k] for k in order if k < wholes + 2 * steps and k not in gone]

        best_makespan, best_steps = self.ujr.makespan, 0
        for step, (position, _, _) in enumerate(splits):
            tree.switch(place[position], place[wholes + 2 * step], place[wholes + 2 * step + 1])
            if tree.makespan < best_makespan:
                best_makespan, best_steps = tree.makespan, step + 1
            if tree.critical != place[self._critical]:
                return Outcome(best_makespan, schedule_of(sequence_after(best_steps)))
        best = Outcome(best_makespan, schedule_of(sequence_after(best_steps)))
        spent = sum(first.batch.family == self._critical_family for _, first, _ in splits)
        if spent >= self._spare_batches(self._critical_family):
            return best
        sequence, critical = sequence_after(len(splits)), self._sequence[self._critical]
        return self._peel(sequence, next(k for k, item in enumerate(sequence) if item is critical), best)

    def _spare_batches(self, index: int) -> int:
        """How many more the family may have than UJR gives it."""
        family = self._problem.families[index]
        return family.most_batches - family.least_batches

    def _splits(self) -> Iterator[tuple[int, Priced, Priced]]:
        """The divisible families in UJR's order: position, part 1 and part 2."""
        several_rows = self._problem.row_count > len(self._problem.families)
        spare = {index: self._spare_batches(index) for index in self._problem.limited}
        for position, whole in enumerate(self._sequence if several_rows else ()):
            index = whole.batch.family
            family = self._problem.families[index]
            if position == self._critical or len(whole.batch.jobs) == 1 or spare.get(index) == 0:
                continue
            after = position > self._critical
            chosen, rest = [], []
            gain = -family.setup_1 if after else -family.setup_2
            for row, count in whole.batch.jobs:
                a, b = family.a[row], family.b[row]
                if (a <= b) == after:
                    chosen.append((row, count))
                    gain += abs(b - a) * count
                else:
                    rest.append((row, count))
            if gain > 0 and chosen and rest:
                if index in spare:
                    spare[index] -= 1
                first, second = IntBatch(index, tuple(chosen)), IntBatch(index, tuple(rest))
                yield position, priced(self._problem, first), priced(self._problem, second)

    def _peel(self, sequence: list[Priced], position: int, best: Outcome) -> Outcome:
        """PRK's loop on UJR's batch at `position`.

        Once the shrinking batch is not critical it stays so, and until then the makespan never rises
        (models/heuristics.md), so bisection finds the last move and only the last two moves can be best.
        """
        problem, whole = self._problem, sequence[position]
        index = whole.batch.family
        setup_1, setup_2, a, b = problem.families[index][:4]
        counts = dict(sorted(whole.batch.jobs))
        rows = sorted_in_steps(counts, key=lambda row: johnson_key(a[row], b[row]))
        jobs = list(accumulate((counts[row] for row in rows), initial=0))
        if jobs[-1] == 1:
            return best
        sums_1 = list(accumulate((a[row] * counts[row] for row in rows), initial=0))
        sums_2 = list(accumulate((b[row] * counts[row] for row in rows), initial=0))
        values = terms(sequence)
        before = max(values[:position], default=-setup_2 - 1) + setup_2
        after = max(values[position + 1 :], default=-setup_1 - 1) + setup_1
        through, overlap = values[position] + whole.d, problem.overlap(index)

        def evaluate(moved: int) -> tuple[int, bool]:
            """The makespan after `moved` moves, and whether the shrinking batch is the critical one."""
            k = bisect_left(jobs, moved)
            moved_1 = sums_1[k] - (jobs[k] - moved) * a[rows[k - 1]]
            moved_2 = sums_2[k] - (jobs[k] - moved) * b[rows[k - 1]]
            left_1 = sums_1[-1] - moved_1
            growing = through - left_1 + setup_2 - min(overlap, setup_1 + moved_1)
            shrinking = through + setup_1 - moved_2 - min(overlap, setup_1 + left_1)
            return max(before, growing, shrinking, after), shrinking > max(before, growing) and shrinking >= after

        last = 1 + bisect_left(range(1, jobs[-1] - 1), True, key=lambda moved: not evaluate(moved)[1])
        makespan, moved = min((evaluate(moved)[0], moved) for moved in {max(1, last - 1), last})
        taken = [(row, min(counts[row], max(0, moved - jobs[k]))) for k, row in enumerate(rows)]
        first = IntBatch(index, tuple((row, count) for row, count in taken if count))
        second = IntBatch(index, tuple((row, counts[row] - count) for row, count in taken if count < counts[row]))
        schedule = schedule_of(sequence)
        schedule[position : position + 1] = first, second
        return _better(best, Outcome(makespan, schedule))
