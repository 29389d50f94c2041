"""With no setups the problem is Johnson's, and with transport times Mitten's (models/johnson.md)."""

import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from gzmilp.core.problem import IntBatch, IntFamily, IntSchedule, Problem, sorted_in_steps

# A row as one ramp sees it: its job's need before it and after it, family, row, count.
_Row = tuple[int, int, int, int, int]


class Johnson:
    """`makespan` is that of the single jobs in Johnson order, which bounds C*.

    Its schedules keep the size limits, and may break a limit on the number of batches.
    """

    def __init__(self, problem: Problem) -> None:
        front: list[_Row] = []
        back: list[_Row] = []
        for index, family in enumerate(problem.families):
            for row, (a, b, count) in enumerate(family.rows()):
                need_1, need_2 = a + family.transport, b + family.transport
                if a <= b:
                    front.append((need_1, need_2, index, row, count))
                else:
                    back.append((need_2, need_1, index, row, count))
        front, back = sorted_in_steps(front), sorted_in_steps(back)
        load_1 = problem.loads[0] - sum(family.setup_1 for family in problem.families)
        load_2 = problem.loads[1] - sum(family.setup_2 for family in problem.families)
        self._families = problem.families
        self.makespan = max(load_2 + _least_slack(front), load_1 + _least_slack(back))
        self._ramps = (front, self.makespan - load_2), (back, self.makespan - load_1)

    def schedule(
        self,
        delay: int = 0,
        most_batches: float = math.inf,
        pace: Callable[[Iterable[IntBatch]], Iterable[IntBatch]] = iter,
    ) -> IntSchedule | None:
        """Few batches that, without setups, end at most `delay` after the makespan; None if that takes too many."""
        sides: list[IntSchedule] = []
        for ramp, slack in self._ramps:
            enough = None if most_batches == math.inf else int(most_batches) + 1
            sides.append(list(islice(pace(_climb(self._families, ramp, slack + delay)), enough)))
            if (most_batches := most_batches - len(sides[-1])) < 0:
                return None
        return sides[0] + sides[1][::-1]

    def short_schedule(self, most_batches: int) -> IntSchedule:
        """A schedule near the makespan with at most this many batches, which must leave each family one to spare."""
        delay = self.makespan // most_batches + 1
        while (schedule := self.schedule(delay, most_batches)) is None:
            delay *= 2
        return schedule


def _least_slack(ramp: list[_Row]) -> int:
    slack = gained = 0
    for need, given, _, _, count in ramp:
        slack = max(slack, need - gained)
        gained += (given - need) * count
    return slack


def _climb(families: Sequence[IntFamily], ramp: list[_Row], slack: int) -> Iterator[IntBatch]:
    """The easiest job left opens a batch, and the next ones of its family join for as long as slack and size allow."""
    waiting: dict[int, list[int]] = {}
    for position in reversed(range(len(ramp))):
        waiting.setdefault(ramp[position][2], []).append(position)
    left = [row[4] for row in ramp]
    for position, (_, _, family, _, _) in enumerate(ramp):
        queue, transport, size = waiting[family], families[family].transport, families[family].max_size
        while left[position]:
            room, places, jobs = slack - transport, size or sys.maxsize, []
            while queue and places and ramp[queue[-1]][0] - transport <= room:
                head = queue[-1]
                need, given, _, row, _ = ramp[head]
                time = need - transport
                count = min(left[head], places, room // time if time else places)
                jobs.append((row, count))
                room -= time * count
                places -= count
                slack += (given - need) * count
                left[head] -= count
                if not left[head]:
                    queue.pop()
            yield IntBatch(family, tuple(jobs))
