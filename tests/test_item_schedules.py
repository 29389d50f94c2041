"""Item availability in the public nouns and in the verifier."""

import copy
import dataclasses
import json
import pickle

import pytest

from gzmilp import Availability, Batch, Family, InputError, Instance, Schedule

APART = [("x", 1), ("y", 2), ("x", 3)]


def test_availability_counts_in_equality_and_hash():
    batch = Instance([Family((1, 2), [(3, 4)])])
    item = dataclasses.replace(batch, availability="item")
    assert (batch.availability, item.availability) == (Availability.BATCH, Availability.ITEM)
    assert batch != item and batch.hash != item.hash
    assert dataclasses.replace(item, setups="attached").availability == "item"


@pytest.mark.parametrize("wrong", ["job", "", None, 1, ["item"]])
def test_a_wrong_availability_is_refused(wrong):
    with pytest.raises(InputError, match="availability must be 'batch' or 'item'"):
        Instance([Family((1, 2), [(3, 4)])], availability=wrong)


def test_a_batch_keeps_any_order():
    batch = Batch("f", APART)
    assert batch.runs == tuple(APART) and batch.jobs == {"x": 4, "y": 2}
    assert batch != Batch("f", {"x": 4, "y": 2}) != Batch("f", {"y": 2, "x": 4})
    assert batch.to_dict() == {"family": "f", "jobs": [["x", 1], ["y", 2], ["x", 3]]}
    assert [(row["job"], row["count"]) for row in Schedule([batch]).to_rows()] == APART
    for twin in (
        pickle.loads(pickle.dumps(batch)),
        copy.deepcopy(batch),
        dataclasses.replace(batch),
        Schedule([batch])[0],
        Schedule([dataclasses.asdict(batch)])[0],
        Schedule(json.loads(json.dumps([batch.to_dict()])))[0],
    ):
        assert twin == batch and twin.runs == tuple(APART)


def test_pairs_become_a_plain_object_where_that_holds_their_order():
    batch = Batch("f", iter([(7, 1), ("7", 2.0), ("x", 1)]))
    assert batch == Batch("f", {"7": 3, "x": 1})
    assert json.dumps(batch.to_dict()) == '{"family": "f", "jobs": {"7": 3, "x": 1}}'


@pytest.mark.parametrize(
    "jobs", [None, "xy", ["xy"], [("x",)], {("x", 1)}, [(None, 1)], [("x", 1.5)], [("x", True)], [("x", 2), ("x", -1)]]
)
def test_wrong_pairs_are_refused_with_their_place(jobs):
    with pytest.raises(InputError, match=r"schedule\[1\]\.jobs: "):
        Schedule([Batch("f", APART), {"family": "f", "jobs": jobs}])
