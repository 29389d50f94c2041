"""Plant rules and availability in instance files of every format."""

import csv
import io
import json
from dataclasses import replace

import pytest
from helpers.samples import ITEM, RULED
from helpers.support import THEOREM_2, run

import gzmilp
from gzmilp import InputError, Setups


@pytest.mark.parametrize("suffix", [".json", ".csv", ".tsv", ".xlsx"])
def test_rules_come_back_from_every_format(tmp_path, suffix):
    gzmilp.write(RULED, tmp_path / f"i{suffix}")
    again = gzmilp.read(tmp_path / f"i{suffix}")
    assert (again, again.hash, again.notes) == (RULED, RULED.hash, ())


def test_a_reader_that_knows_no_rules_finds_no_kind_of_setups_in_our_table(tmp_path):
    gzmilp.write(RULED, tmp_path / "i.csv")
    for row in csv.DictReader((tmp_path / "i.csv").read_text().splitlines()):
        assert row["setups"] not in list(Setups)


@pytest.mark.parametrize(
    ("own", "top", "message"),
    [
        ({"max_batch_size": 0}, {}, r"families\[0\]: family 'pins': max_batch_size must be .* at least 1, not 0"),
        ({"max_batches": 1.5}, {}, "family 'pins': max_batches must be a whole number of at least 1, not 1.5"),
        ({"max_batches": True}, {}, "max_batches must be a whole number"),
        ({"max_batch_size": 3, "max_batches": 2}, {}, "family 'pins': .* leave room for only 6 of its 7 jobs"),
        ({"transport_time": -1}, {}, "family 'pins': transport_time must not be negative"),
        ({"transport_time": "3"}, {}, "transport_time must be a number, not the text"),
        ({"max_batch": 3}, {}, "did you mean 'max_batches'"),
        ({"max_batch_size": 3}, {"availability": "item"}, "family 'pins': .* each job moves on its own"),
        ({}, {"ready": 5}, r"ready: expected \[t1, t2\]"),
        ({}, {"ready": [0, -1]}, "ready, for machine 2, must not be negative"),
    ],
)
def test_bad_rules_are_refused_with_their_place(own, top, message):
    family = {"name": "pins", "setup": [1, 1], "jobs": [{"a": 1, "b": 2, "count": 7}]}
    with pytest.raises(InputError, match=message):
        gzmilp.read(io.StringIO(json.dumps({"families": [family | own], **top})))


@pytest.mark.parametrize("suffix", [".json", ".csv", ".tsv", ".xlsx"])
def test_an_instance_keeps_its_availability(tmp_path, suffix):
    path, other = tmp_path / f"i{suffix}", tmp_path / f"b{suffix}"
    gzmilp.write(ITEM, path)
    assert (gzmilp.read(path), gzmilp.read(path).notes) == (ITEM, ())
    assert "batch availability" in run("convert", path, "--availability", "batch", "-o", other).stderr
    assert gzmilp.read(other) == gzmilp.read(path, availability="batch") == replace(ITEM, availability="batch")
    assert gzmilp.read(other, availability="item") == ITEM


@pytest.mark.parametrize("wrong", ["Item", 1, ["item"], None])
def test_a_wrong_availability_in_json_is_refused(tmp_path, wrong):
    (tmp_path / "i.json").write_text(json.dumps(json.loads(THEOREM_2.read_text()) | {"availability": wrong}))
    assert "i.json: availability must be" in run("solve", tmp_path / "i.json", status=2).stderr
    if wrong is not None:
        (tmp_path / "r.json").write_text(json.dumps({"schedule": [], "availability": wrong}))
        assert "r.json: availability must be" in run("verify", THEOREM_2, tmp_path / "r.json", status=2).stderr
        with pytest.raises(InputError, match="availability must be"):
            gzmilp.read(THEOREM_2, availability=wrong)
