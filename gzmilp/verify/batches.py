"""Batch availability: a batch moves to machine 2 as a whole."""

from collections.abc import Iterator, Sequence
from functools import partial

from gzmilp.instance import Instance, Setups
from gzmilp.schedule import BatchTimes, Schedule
from gzmilp.verify.lengths import Composite, Ready, Step
from gzmilp.verify.work import Families, Pace, Work, span_maker


class WholeBatches:
    """A valid schedule in the forms that `lengths` prices. `SingleItems` has the same members."""

    def __init__(
        self, instance: Instance, schedule: Schedule, families: Families, work: list[Work], pace: Pace
    ) -> None:
        self._work, self._scale = work, instance.scale
        self.attached = instance.setups is Setups.ATTACHED
        self.firsts: Sequence[int] = range(len(work))
        self.transfer_count = len(work)

    def composites(self, late: int) -> Iterator[Composite]:
        """One for each batch, as the paper defines it but for Mitten's lag. Machine 1 starts `late` after machine 2."""
        for s1, p1, s2, p2, transport in self._work:
            lag = transport + late
            if self.attached:
                yield s1 + p1 + lag, s2 + p2 + lag, -lag
            else:
                yield max(0, s1 + p1 + lag - s2), max(p2 + lag, s2 + p2 - s1 - p1), min(s2 - lag, s1 + p1)

    def steps(self) -> Iterator[Step]:
        """One for each batch."""
        for s1, p1, s2, p2, transport in self._work:
            yield s1 + p1, s2 + p2, transport + (s2 + p2 if self.attached else p2)

    def transfers(self) -> Iterator[Step]:
        """A step for each thing that moves to machine 2."""
        return self.steps()

    def times(self, ready: Ready, ends_1: list[int], ends_2: list[int]) -> Iterator[BatchTimes]:
        """Each batch's, from the ends of the steps."""
        span = span_maker(self._scale)
        batch = partial(tuple.__new__, BatchTimes)  # as BatchTimes._make, in half the time
        free_1, free_2 = ready
        for (_, p1, s2, p2, _), end_1, end_2 in zip(self._work, ends_1, ends_2, strict=True):
            start_1, start_2 = end_1 - p1, end_2 - p2
            setup_2 = (start_2 - s2, start_2) if self.attached else (free_2, free_2 + s2)
            yield batch((span((free_1, start_1)), span((start_1, end_1)), span(setup_2), span((start_2, end_2))))
            free_1, free_2 = end_1, end_2
