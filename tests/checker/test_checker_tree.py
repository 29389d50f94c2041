"""Along the skeleton of a real schedule, the checker's rules keep that schedule (models/tree.md)."""

import random
from collections import Counter
from itertools import starmap
from typing import NamedTuple

import pytest
from helpers.support import balanced_problem, lot_streaming, optimum, random_problem

from gzmilp import checker
from gzmilp.core.reduction import Reduction
from gzmilp.proofs import exhaustive


class IntBatch(NamedTuple):
    family: int
    counts: Counter
    needs: tuple[int, int]


class Follower:
    """Branches as the tree does, always towards one schedule, whose makespan is the target."""

    def __init__(self, problem, schedule, rng):
        self.rng = rng
        families = [(family[:2], [checker.Row(*row) for row in family.rows()]) for family in problem.families]
        self.problem = checker.Problem(starmap(checker.Listed, families), problem.detached, False)
        self.batches = []
        for index, jobs in schedule:
            counts = Counter(dict(jobs))
            self.batches.append(IntBatch(index, counts, self.problem.needs(*self.batch(index, counts))))
        self.batches.sort(key=lambda batch: checker.johnson_rank(batch.needs))
        self.target = self.problem.makespan(self.batch(batch.family, batch.counts) for batch in self.batches)
        self.node = checker.Skeleton(checker.Tree(self.problem, self.target))
        self.contents = {}  # for each step, the counts of the jobs in its box

    def batch(self, index, counts):
        family = self.problem.families[index]
        return family, family.holding(counts[row] for row in range(len(family.rows)))

    def sums(self, place):
        step = self.node.steps[place]
        _, rows = self.batch(step.family, self.contents[place])
        return checker.work(rows, step.side), checker.work(rows, 1 - step.side)

    def go_to(self, node):
        self.node = node
        assert node.survives()
        for place in self.contents:
            take, give = self.sums(place)
            box = node.boxes[place]
            assert box.take_min <= take <= box.take_max
            assert box.give_min <= give <= box.give_max
            assert give - take <= box.gain_max

    def consume(self):
        ramps = [[batch for batch in self.batches if batch.needs[0] <= batch.needs[1]]]
        ramps.append([batch for batch in reversed(self.batches) if batch.needs[0] > batch.needs[1]])
        left = Counter(batch.family for batch in self.batches)
        held = {}
        while not all(self.node.closed):
            side = self.rng.choice([side for side in (0, 1) if not self.node.closed[side]])
            while ramps[side] and left[ramps[side][0].family] == 1:
                ramps[side].pop(0)
            if not ramps[side]:
                self.go_to(self.node.with_step(side, checker.CLOSE))
                continue
            batch = ramps[side].pop(0)
            left[batch.family] -= 1
            held[batch.family, side] = held.get((batch.family, side), Counter()) + batch.counts
            self.contents[len(self.node.steps)] = held[batch.family, side]
            self.go_to(self.node.with_step(side, batch.family))

    def fill(self):
        for place in self.rng.sample(sorted(self.contents), len(self.contents)):
            step = self.node.steps[place]
            take, _ = self.sums(place)
            self.go_to(self.node.split_by_take(place, take)[0])
            self.go_to(self.node.split_by_take(place, take + 1)[1])
            for row, own in enumerate(self.problem.families[step.family].rows):
                before = own.copies - self.contents[place][row] if step.side else self.contents[place][row]
                self.go_to(self.node.split_by_jobs(place, row, before)[1])
                self.go_to(self.node.split_by_jobs(place, row, before + 1)[0])


def any_schedule(problem, rng):
    schedule = []
    for index, family in enumerate(problem.families):
        parts = [Counter() for _ in range(rng.randint(1, 4))]
        for row, copies in enumerate(family.counts):
            for _ in range(copies):
                rng.choice(parts)[row] += 1
        schedule += [(index, part.items()) for part in parts if part]
    return schedule


@pytest.mark.slow
@pytest.mark.parametrize("effort", [checker.FRONTIER_EFFORT, 0], ids=["staircases", "hulls"])
@pytest.mark.parametrize("make", [random_problem, balanced_problem, lot_streaming])
def test_the_rules_keep_a_schedule_that_meets_the_target(monkeypatch, make, effort):
    monkeypatch.setattr(checker, "FRONTIER_EFFORT", effort)
    for seed in range(60):
        rng = random.Random(seed)
        problem = Reduction(make(seed)).problem
        best = seed % 3 == 0
        follower = Follower(problem, exhaustive.optimum(problem) if best else any_schedule(problem, rng), rng)
        follower.consume()
        follower.fill()
        assert follower.node.makespan() == follower.target
        assert not best or follower.target == optimum(problem)
