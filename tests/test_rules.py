"""Plant rules as part of an instance, and the options that give them."""

from dataclasses import replace
from decimal import Decimal

import pytest
from helpers.samples import RULED, SHAFTS
from helpers.support import THEOREM_2, run, solved

import gzmilp
from gzmilp import Family, Instance


def test_each_rule_counts_in_the_hash_and_no_rule_leaves_it():
    plain = gzmilp.read(THEOREM_2)
    rules = [{"max_batch_size": 2}, {"max_batches": 2}, {"transport_time": 2}, {"ready": (0, 2)}, {"ready": (2, 0)}]
    assert len({plain.hash, *(gzmilp.read(THEOREM_2, **rule).hash for rule in rules)}) == 6
    assert gzmilp.read(THEOREM_2, transport_time=0, ready=(0, 0)).hash == plain.hash
    assert RULED.hash == "3f61c60b5c4193f1a9e16b7d2fcde7e83bc796807bb0abc5073bad0b4999c3fa"  # stored results need it
    assert "rules" not in gzmilp.solve(plain).to_dict()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--max-batch-size 0", "max_batch_size must be a whole number of at least 1"),
        ("--max-batch-size 2 --max-batches 2", "theorem2.json: family 'shafts': max_batches 2 and max_batch_size 2"),
        ("--max-batch-size 2 --availability item", "batch availability only"),
        ("--ready 5", "not of the form T1,T2"),
        ("--transport-time soon", "transport_time must be a number"),
    ],
)
def test_bad_options(options, message):
    assert message in run("solve", THEOREM_2, *options.split(), status=2).stderr


def test_an_option_takes_the_place_of_the_files_rule_and_says_so(tmp_path):
    gzmilp.write(RULED, tmp_path / "i.json")
    result = solved(tmp_path / "i.json", "--transport-time", "0", "--max-batch-size", "5", "--ready", "0, 6")
    assert result["rules"] == {"max_batch_size": 5, "max_batches": {"shafts": 3}, "ready": [0, 6]}
    assert (result["makespan"], len(result["notes"])) == (36, 3)
    shown = run("show", tmp_path / "i.json").stdout
    assert "max_batch_size by family, max_batches by family, transport_time by family, ready at 1 and 6" in shown
    assert shown.split("\ngears")[1].split()[6:9] == ["none", "none", "2.5"]


def test_the_resolution_and_the_unit_take_in_the_rules():
    rounded = replace(RULED, ready=("0.9", 6), resolution=1)
    assert (rounded.ready, rounded.families[0].transport_time, rounded.families[1]) == ((1, 6), 3, SHAFTS)
    # Machine 1 starts at 0.25, and the job arrives 10 + 0.5 later.
    fine = Instance([Family((0, 0), [(10, 20)], transport_time=0.5)], ready=(0.25, 0))
    assert gzmilp.solve(fine).lower_bound == Decimal("30.75")
