"""The second opinion on optimality."""

import json

import pytest
from helpers.support import THEOREM_2, hard_instance, run, solved

import gzmilp


@pytest.mark.parametrize(
    ("first", "solver", "second"),
    [("auto", "highs", "exhaustive"), ("exhaustive", "highs", "tree"), ("columns", "scip", "columns on scip")],
)
def test_a_second_opinion_takes_another_route(tmp_path, first, solver, second):
    solved(THEOREM_2, "--formulation", first, "-o", tmp_path / "r.json")
    said = run("verify", THEOREM_2, tmp_path / "r.json", "--optimality", "--solver", solver).stdout
    assert f"optimal: confirmed by {second}" in said


def test_a_proof_by_the_tree_is_confirmed_by_a_model():
    instance = gzmilp.generate("uniform", 20, 4)
    result = gzmilp.solve(instance)
    assert (result.proved_by, gzmilp.confirm(instance, result).confirmed_by) == ("tree", "columns")


def test_a_false_optimum_is_a_loud_error(tmp_path):
    claim = solved(THEOREM_2, "--method", "prk") | {"status": "optimal", "lower_bound": 35}
    (tmp_path / "r.json").write_text(json.dumps(claim))
    said = run("verify", THEOREM_2, tmp_path / "r.json", "--optimality", status=1).stdout
    assert "DISAGREEMENT" in said
    assert "one of 34" in said


def test_a_second_opinion_says_when_time_ran_out(tmp_path):
    gzmilp.write(hard_instance(), tmp_path / "i.json")
    solved(tmp_path / "i.json", "--method", "prk", "-o", tmp_path / "r.json")
    arguments = "verify", tmp_path / "i.json", tmp_path / "r.json", "--time-limit", 0
    assert "not confirmed" in run(*arguments, "--optimality").stdout
    run(*arguments, "--require-optimal", status=1)
