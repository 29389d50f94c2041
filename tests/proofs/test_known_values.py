"""The paper's results, and 200 small instances whose values come from an independent exhaustive search."""

import json
import runpy
from decimal import Decimal

import pytest
from helpers.support import ROOT, THEOREM_2

import gzmilp
from gzmilp import Family, Instance, Job
from gzmilp.io.instance_json import parse_instance
from gzmilp.proofs.routes import ROUTES


@pytest.mark.parametrize("formulation", ROUTES)
@pytest.mark.parametrize(("setups", "best", "heuristic"), [("detached", 34, 35), ("attached", 36, 37)])
def test_theorem_2(formulation, setups, best, heuristic):
    result = gzmilp.solve(gzmilp.read(THEOREM_2, setups), formulation=formulation)
    assert (result.status, result.makespan, result.lower_bound, result.gap) == ("optimal", best, best, 0)
    assert result.heuristics["ujr"] == result.heuristics["prk"] == heuristic


def test_theorem_2_has_one_optimal_schedule():
    assert gzmilp.solve(gzmilp.read(THEOREM_2)).schedule.to_list() == [
        {"family": "shafts", "jobs": {"shaft": 1}},
        {"family": "gears", "jobs": {"1": 1}},
        {"family": "shafts", "jobs": {"pin": 1, "shaft": 3}},
    ]


@pytest.mark.parametrize("k", [2, 100, 10**12])
def test_worst_cases(k):
    result = gzmilp.solve(gzmilp.worst_case("ujr", k))
    assert (result.heuristics["ujr"], result.makespan, result.status) == (2 * k + 2, k + 2, "optimal")
    result = gzmilp.solve(gzmilp.worst_case("prk", k))
    assert (result.heuristics["prk"], result.heuristics["mjr"], result.makespan) == (3 * k, 3 * k, 2 * k)


def test_eighty_identical_jobs():
    result = gzmilp.solve(Instance([Family((2, 3), [Job(1, 1, count=80)])], "attached"))
    assert (result.status, result.makespan) == ("optimal", 111)


def test_small_cases():
    lines = (ROOT / "tests" / "data" / "small.jsonl").read_text().splitlines()
    assert len(lines) == 200
    for line in lines:
        case = json.loads(line, parse_float=Decimal)
        instance = parse_instance(case["instance"], "")
        result = gzmilp.solve(instance)
        assert (result.status, result.makespan) == ("optimal", case["optimum"]), instance.name
        for method in "ujr", "prk", "mjr":
            assert gzmilp.solve(instance, method).makespan == result.heuristics[method] == case[method], instance.name


def test_the_script_reproduces_the_paper(capsys):
    assert runpy.run_path(str(ROOT / "scripts" / "benchmarks" / "reproduce_paper.py"))["main"]() == 0
    assert "1.999" in capsys.readouterr().out
