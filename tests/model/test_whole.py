"""The limits and cuts that are added to a user's model hold for schedules in any order (models/own.md)."""

import pytest
from helpers.ordered import all_schedules, small_instance
from helpers.support import seeds
from hypothesis import given

import gzmilp
from gzmilp.core.problem import IntBatch
from gzmilp.model.held import HeldModel
from gzmilp.model.whole import tightened


@pytest.mark.slow
@given(seeds)
def test_every_schedule_that_meets_the_target_keeps_them(seed):
    instance = small_instance(seed, jobs=4 + seed % 2)
    held = HeldModel(gzmilp.build_model(instance))
    schedules = sorted(all_schedules(instance), key=lambda pair: pair[1])
    for _, target in schedules[0], schedules[seed % len(schedules)]:
        matrix = tightened(held, held.source.encoding.units(target))
        for batches, makespan in schedules:
            if makespan <= target:
                schedule = [IntBatch(i, tuple((j, n) for j, n in enumerate(taken) if n)) for i, taken in batches]
                assert matrix.keeps(held.point_of(schedule))


def test_they_cut_something():
    instance = gzmilp.generate("uniform", 12, 3)
    held = HeldModel(gzmilp.build_model(instance))
    matrix = tightened(held, gzmilp.solve(instance).makespan)
    assert (matrix.upper == 0).sum() > len(matrix.upper) / 4
    assert len(matrix.row_lower) > len(held.matrix.row_lower) + len(instance.families)
