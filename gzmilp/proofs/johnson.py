"""With no setups the problem is Johnson's (models/johnson.md)."""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from gzmilp.core.problem import Lot, Plan, Problem, sorted_in_steps

# A row as one ramp sees it: the time that needs slack, the time that gives slack, family, row, count.
_Row = tuple[int, int, int, int, int]


class Johnson:
    """`makespan` is that of the single jobs in Johnson order, which bounds C*."""

    def __init__(self, problem: Problem) -> None:
        front: list[_Row] = []
        back: list[_Row] = []
        for index, family in enumerate(problem.families):
            for row, (a, b, count) in enumerate(family.rows()):
                if a <= b:
                    front.append((a, b, index, row, count))
                else:
                    back.append((b, a, index, row, count))
        front, back = sorted_in_steps(front), sorted_in_steps(back)
        load_1 = sum(row[0] * row[4] for row in front) + sum(row[1] * row[4] for row in back)
        load_2 = sum(row[1] * row[4] for row in front) + sum(row[0] * row[4] for row in back)
        self.makespan = max(load_2 + _least_slack(front), load_1 + _least_slack(back))
        self._ramps = (front, self.makespan - load_2), (back, self.makespan - load_1)

    def plan(
        self, delay: int = 0, most_lots: float = math.inf, pace: Callable[[Iterable[Lot]], Iterable[Lot]] = iter
    ) -> Plan | None:
        """Few lots that, without setups, end at most `delay` after the makespan; None if that takes too many."""
        sides: list[Plan] = []
        for ramp, slack in self._ramps:
            enough = None if most_lots == math.inf else int(most_lots) + 1
            sides.append(list(islice(pace(_climb(ramp, slack + delay)), enough)))
            if (most_lots := most_lots - len(sides[-1])) < 0:
                return None
        return sides[0] + sides[1][::-1]

    def short_plan(self, most_lots: int) -> Plan:
        """A plan near the makespan with at most this many lots, which must be two for each family or more."""
        delay = self.makespan // most_lots + 1
        while (plan := self.plan(delay, most_lots)) is None:
            delay *= 2
        return plan


def _least_slack(ramp: list[_Row]) -> int:
    slack = gained = 0
    for need, given, _, _, count in ramp:
        slack = max(slack, need - gained)
        gained += (given - need) * count
    return slack


def _climb(ramp: list[_Row], slack: int) -> Iterator[Lot]:
    """The easiest job left opens a lot, and the next ones of its family join for as long as the slack allows."""
    waiting: dict[int, list[int]] = {}
    for position in reversed(range(len(ramp))):
        waiting.setdefault(ramp[position][2], []).append(position)
    left = [row[4] for row in ramp]
    for position, (_, _, family, _, _) in enumerate(ramp):
        queue = waiting[family]
        while left[position]:
            room, jobs = slack, []
            while queue and ramp[queue[-1]][0] <= room:
                head = queue[-1]
                need, given, _, row, _ = ramp[head]
                count = min(left[head], room // need) if need else left[head]
                jobs.append((row, count))
                room -= need * count
                slack += (given - need) * count
                left[head] -= count
                if not left[head]:
                    queue.pop()
            yield Lot(family, tuple(jobs))
