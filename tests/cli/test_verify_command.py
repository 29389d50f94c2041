"""Under which rules and availability `verify` prices a result."""

import json
from dataclasses import replace

import pytest
from helpers.samples import APART, ITEM
from helpers.support import ROOT, THEOREM_2, run

import gzmilp


def test_a_result_brings_its_rules_but_cannot_lift_the_instances(tmp_path):
    result, ruled = tmp_path / "r.json", tmp_path / "i.json"
    run("solve", THEOREM_2, "--max-batch-size", 3, "--ready", "5,0", "-o", result)
    assert "max_batch_size 3, ready at 5 and 0" in run("verify", THEOREM_2, result, "--require-optimal").stdout
    run("convert", THEOREM_2, "--max-batch-size", 1, "-o", ruled)
    answer = run("verify", ruled, result, status=1)
    assert "but max_batch_size of family 'shafts' is 1" in answer.stdout
    assert "made for other plant rules: max_batch_size 3" in answer.stderr
    assert "other plant rules" in run("solve", THEOREM_2, "--resume", result, status=2).stderr


def test_an_option_prices_a_result_under_other_rules(tmp_path):
    run("solve", THEOREM_2, "-o", tmp_path / "r.json")
    findings = json.loads(run("verify", THEOREM_2, tmp_path / "r.json", "--transport-time", 3, "--json").stdout)
    assert (findings["makespan"], findings["rules"]) == (37, {"transport_time": 3})


@pytest.mark.parametrize(
    ("in_instance", "in_result", "option", "taken"),
    [
        ("item", {}, [], "item"),
        ("batch", {}, [], "batch"),
        ("batch", {"availability": "item", "makespan": 21.5}, [], "item"),
        ("item", {"availability": "batch"}, [], "batch"),
        ("item", {"instance_hash": "of an earlier release", "makespan": 31.5}, [], "batch"),
        ("batch", {"availability": "batch", "makespan": 31.5}, ["--availability", "item"], "item"),
    ],
)
def test_verify_takes_the_option_else_the_result_else_the_instance(tmp_path, in_instance, in_result, option, taken):
    gzmilp.write(replace(ITEM, availability=in_instance), tmp_path / "i.json")
    (tmp_path / "r.json").write_text(json.dumps({"schedule": [APART[0].to_dict()]} | in_result))
    outcome = run("verify", tmp_path / "i.json", tmp_path / "r.json", "--json", *option)
    findings = json.loads(outcome.stdout)
    assert (findings["availability"], findings["makespan"]) == (taken, {"item": 21.5, "batch": 31.5}[taken])
    assert ("its own figures are not checked" in outcome.stderr) == bool(option)


def test_a_stored_run_of_the_first_release_is_for_batch_availability(tmp_path):
    gzmilp.write(gzmilp.read(THEOREM_2, availability="item"), tmp_path / "i.json")
    path = min((ROOT / "tests" / "data" / "campaign-1" / "runs").iterdir())
    assert "batch availability" in run("verify", tmp_path / "i.json", path).stdout
