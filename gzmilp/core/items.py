"""Item availability, under which a batch differs only in its need (models/items.md)."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate, combinations
from typing import ClassVar, NamedTuple

from gzmilp.core.problem import IntBatch, Problem, Shares


class _Run(NamedTuple):
    """Jobs that move one by one: how far machine 1 must be ahead for them, and what they gain."""

    lead: int
    gain: int


def _run(a: int, b: int, count: int) -> _Run | None:
    return _Run(a + max(0, (count - 1) * (a - b)), count * (b - a)) if count else None


def _join(first: _Run | None, second: _Run | None) -> _Run | None:
    if first is None or second is None:
        return first or second
    return _Run(max(first.lead, second.lead - first.gain), first.gain + second.gain)


def _lead(runs: Iterable[_Run | None]) -> int:
    *_, joined = accumulate(runs, _join)
    assert joined
    return joined.lead


@dataclass(frozen=True)
class ItemProblem(Problem):
    """Each job moves to machine 2 on its own. A batch's jobs count as being in their best order.

    No family has a size limit.
    """

    items: ClassVar[bool] = True

    def row_rank(self, a: int, b: int) -> tuple[int, ...]:
        """Johnson order."""
        return (0, a, -b) if a <= b else (1, -b, a)

    def need(self, batch: IntBatch, total_1: int) -> int:
        return self._arranged(batch)[0] + self.families[batch.family].transport

    def runs(self, batch: IntBatch) -> Shares:
        return self._arranged(batch)[1]

    def least_needs(self, family: int) -> tuple[int, int]:
        """The last job may follow its setup on machine 2 at once, with attached setups too."""
        return super().least_needs(family)[0], min(self.families[family].b) + self.families[family].transport

    def useful_batches(self, family: int) -> Iterator[IntBatch]:
        """With detached setups, the stretches of its rows in Johnson order (Theorem 1)."""
        if not self.detached:
            return super().useful_batches(family)
        rows = self.ranked(self.whole(family))
        return (
            IntBatch(family, tuple(sorted(rows[first:end]))) for first, end in combinations(range(len(rows) + 1), 2)
        )

    def useful_batch_count(self, family: int) -> float:
        return math.comb(len(self.families[family].a) + 1, 2) if self.detached else super().useful_batch_count(family)

    def _arranged(self, batch: IntBatch) -> tuple[int, Shares]:
        """Johnson order; with attached setups, behind the job that is best as the one that the setup waits for.

        The need comes without the transport, which adds the same to it in any order.
        """
        setup_1, setup_2, a, b = self.families[batch.family][:4]
        jobs = self.ranked(batch)
        runs = [_run(a[row], b[row], count) for row, count in jobs]
        need = setup_1 - setup_2 + _lead(runs)
        if self.detached or setup_1 + a[jobs[0][0]] <= need:
            return need, tuple(jobs)
        before = [None, *accumulate(runs, _join)]
        after = [None, *accumulate(reversed(runs), lambda later, run: _join(run, later))][::-1]
        need, place = min(
            (
                _lead(
                    [
                        _run(setup_1 + a[row], setup_2 + b[row], 1),
                        before[k],
                        _run(a[row], b[row], count - 1),
                        after[k + 1],
                    ]
                ),
                k,
            )
            for k, (row, count) in enumerate(jobs)
        )
        if place:
            row, count = jobs[place]
            jobs[place : place + 1] = [(row, count - 1)] if count > 1 else []
            jobs.insert(0, (row, 1))
        return need, tuple(jobs)
