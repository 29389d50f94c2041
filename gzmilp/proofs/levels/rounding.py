"""From the level bound's patterns to real lots, as a start for the search."""

import math

from gzmilp.core.problem import Lot, Plan, Problem
from gzmilp.proofs.levels.master import Pattern


def realise(problem: Problem, pattern: Pattern) -> Plan:
    """Real lots of about the pattern's sizes: the jobs of best b / a go to the batches that are processed first."""
    index = int(pattern[0, 0])
    family = problem.families[index]
    rows = sorted(range(len(family.a)), key=lambda row: math.atan2(family.a[row], family.b[row]), reverse=True)
    left, room, plan = list(family.counts), 0, []
    batches = sorted(pattern.tolist(), key=lambda batch: (0, batch[3]) if batch[1] <= batch[2] else (1, -batch[4]))
    for number, batch in enumerate(batches, 1):
        room += batch[1] - family.setup_1
        jobs = []
        while rows:
            row = rows[-1]
            a = family.a[row]
            count = min(left[row], (room + a // 2) // a) if a and number < len(batches) else left[row]
            if count <= 0:
                break
            jobs.append((row, count))
            room -= a * count
            left[row] -= count
            if not left[row]:
                rows.pop()
        if jobs:
            plan.append(Lot(index, tuple(jobs)))
    return plan
