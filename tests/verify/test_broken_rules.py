"""Schedules that break a plant rule."""

import pytest
from helpers.samples import RULED

import gzmilp
from gzmilp import Batch, InputError


def test_the_verifier_names_each_broken_rule():
    singly = [Batch("shafts", {"shaft": 1})] * 3
    assert gzmilp.verify(RULED, [Batch("shafts", {"1": 1, "shaft": 2}), *singly]).faults == (
        "job '1' of family 'gears' is missing",
        "job 'shaft' of family 'shafts' is scheduled 5 times, not 4",
        "batch 1 holds 3 jobs, but max_batch_size of family 'shafts' is 2",
        "family 'shafts' has 4 batches, but its max_batches is 3",
    )
    with pytest.raises(InputError, match="max_batch_size"):
        gzmilp.solve(RULED, start=[Batch("gears", {"1": 1}), Batch("shafts", {"1": 1, "shaft": 4})])
