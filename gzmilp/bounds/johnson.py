"""With no setups the problem is Johnson's (models/bounds.md)."""

from gzmilp.problem import Lot, Plan, Problem

# A row as one ramp sees it: the time that needs slack, the time that gives slack, family, row, count.
_Row = tuple[int, int, int, int, int]


def solve_without_setups(problem: Problem) -> tuple[int, Plan]:
    """Johnson's makespan of the single jobs, which bounds C*, and few lots that reach it if no family has a setup."""
    front: list[_Row] = []
    back: list[_Row] = []
    for index, family in enumerate(problem.families):
        for row, (a, b, count) in enumerate(family.rows()):
            if a <= b:
                front.append((a, b, index, row, count))
            else:
                back.append((b, a, index, row, count))
    front.sort()
    back.sort()
    load_1 = sum(row[0] * row[4] for row in front) + sum(row[1] * row[4] for row in back)
    load_2 = sum(row[1] * row[4] for row in front) + sum(row[0] * row[4] for row in back)
    makespan = max(load_2 + _least_slack(front), load_1 + _least_slack(back))
    return makespan, _climb(front, makespan - load_2) + _climb(back, makespan - load_1)[::-1]


def _least_slack(ramp: list[_Row]) -> int:
    slack = gained = 0
    for need, given, _, _, count in ramp:
        slack = max(slack, need - gained)
        gained += (given - need) * count
    return slack


def _climb(ramp: list[_Row], slack: int) -> Plan:
    """The easiest job left opens a lot, and the next ones of its family join for as long as the slack allows."""
    waiting: dict[int, list[int]] = {}
    for position in reversed(range(len(ramp))):
        waiting.setdefault(ramp[position][2], []).append(position)
    left = [row[4] for row in ramp]
    plan = []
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
            plan.append(Lot(family, tuple(jobs)))
    return plan
