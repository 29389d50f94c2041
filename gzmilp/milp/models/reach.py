"""How much slack batches can add, and what fits it (models/ramps.md, models/pyomo.md). Nothing here needs Pyomo."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from gzmilp.core.problem import IntFamily
from gzmilp.milp.models.task import Task


class Opening(NamedTuple):
    """What a family can put in a slot: jobs of these rows, whose time on the end's own machine is within the room."""

    rows: list[int]
    room: int


def facing(family: IntFamily, side: int) -> IntFamily:
    """The family as a ramp sees it: the back ramp (1) is the front ramp (0) with the machines exchanged."""
    return family._replace(setup_1=family.setup_2, setup_2=family.setup_1, a=family.b, b=family.a) if side else family


def most_gain(family: IntFamily, room: int) -> int:
    """The fractional knapsack's bound on the gain of a batch whose jobs take at most `room`."""
    gain = family.setup_2 - family.setup_1
    useful = [(take, give, count) for take, give, count in family.rows() if take < give and take <= room]
    for take, give, count in sorted(useful, key=lambda row: Fraction(row[0], row[1])):
        if take * count > room:
            return max(0, gain + (give - take) * room // take)
        gain, room = gain + (give - take) * count, room - take * count
    return max(0, gain)


def openings(task: Task, side: int) -> Iterator[dict[int, Opening]]:
    """For each of the task's slots at this end, the families that can have a batch there (Lemma 12)."""
    problem = task.problem
    families = [facing(family, side) for family in problem.families]
    left = [totals[side] - family.setup_1 for family, totals in zip(families, problem.totals, strict=True)]
    slack = task.slack[side]
    for _ in range(task.ends[side]):
        found = {}
        gains = [0]
        for i, family in enumerate(families):
            head = family.setup_1 - problem.overlap(i)
            can_end = left[i] <= min(slack, task.peak) - head or family.least_batches > 1
            if not can_end and task.family_batches[i] == 1:
                continue
            charge = 0 if can_end else family.setup_2
            room = min(slack - charge, task.peak) - head
            if rows := [j for j, time in enumerate(family.a) if time <= room]:
                found[i] = Opening(rows, room)
                gains.append(most_gain(family, room) - charge)
                if task.family_batches[i] > 1:
                    left[i] -= room
        yield found
        slack += max(gains)
