"""An installed wheel against known optima. The script run_wheels runs this file, and the suite does not collect it."""

import json
from decimal import Decimal
from functools import cache
from pathlib import Path

import pytest
from helpers.support import PLANT, ROOT, THEOREM_2, by_items, instance_of, optimum, random_problem, spawn

import gzmilp
from gzmilp.bench.library import packaged_entries
from gzmilp.io.instance_json import parse_instance


@cache
def known(name):
    """Instances with their optima, from an independent exhaustive search."""
    lines = (ROOT / "tests" / "data" / f"{name}.jsonl").read_text().splitlines()
    cases = [json.loads(line, parse_float=Decimal) for line in lines]
    terms = {"availability": "item"} if name == "items" else {}
    assert len(cases) == 200
    return [(parse_instance(case["instance"] | terms, ""), case["optimum"]) for case in cases]


def assert_proves(instance, best, **options):
    result = gzmilp.solve(instance, time_limit=None, **options)
    assert (result.status, result.makespan, result.lower_bound) == ("optimal", best, best), instance.name
    return result


def test_the_package_is_not_the_checkouts():
    assert Path(gzmilp.__file__).resolve().parents[1] != ROOT.resolve()


@pytest.mark.parametrize("name", ["small", "items", "rules"])
def test_small_optima_with_certificates(name):
    for instance, best in known(name):
        assert gzmilp.check_certificate(instance, assert_proves(instance, best, certify=True)).optimal, instance.name


@pytest.mark.parametrize(
    ("name", "formulation"),
    [("small", "tree"), ("small", "levels"), ("small", "states"), ("items", "levels"), ("items", "states")],
)
def test_small_optima_by_each_compiled_method_alone(name, formulation):
    for instance, best in known(name):
        assert_proves(instance, best, formulation=formulation)


@pytest.mark.parametrize("formulation", ["tree", "states"])
def test_times_past_32_bits_whose_products_pass_64(formulation):
    """The oracle is the exhaustive method, in Python's integers."""
    for seed in range(100):
        problem = random_problem(seed, jobs=7, scale=10**11)
        assert_proves(instance_of(problem), optimum(problem), formulation=formulation)


def test_the_level_bound_on_long_times():
    """Its weights are rounded, so it may end some units short."""
    for seed in range(100):
        problem = random_problem(seed, jobs=7, scale=10**7)
        if seed % 2:
            problem = by_items(problem)
        result = gzmilp.solve(instance_of(problem), formulation="levels", time_limit=None)
        assert result.lower_bound <= optimum(problem) <= result.makespan
        assert result.gap < 1e-6


def library_optima(least_jobs, most_jobs):
    optima = {entry["hash"]: int(entry["makespan"]) for entry in packaged_entries()}
    instances = gzmilp.library(jobs=(least_jobs, most_jobs), proved=True)
    assert len(instances) >= 50
    return [(instance, optima[instance.hash]) for instance in instances]


@pytest.mark.parametrize("threads", [1, 4])
def test_the_librarys_optima_up_to_24_jobs(threads):
    for instance, best in library_optima(1, 24):
        assert_proves(instance, best, threads=threads)


def test_no_bound_passes_the_optimum_of_a_larger_instance():
    for instance, best in library_optima(25, 100)[::2]:
        result = gzmilp.solve(instance, time_limit=1, threads=2)
        assert result.lower_bound <= best <= result.makespan, instance.name


def test_highs_in_its_own_process():
    assert_proves(gzmilp.read(THEOREM_2), 34, formulation="ramps")


def test_the_commands_from_a_table_to_a_report(tmp_path):
    def call(*arguments):
        process = spawn(*arguments, cwd=tmp_path)
        out, err = process.communicate()
        assert process.returncode == 0, err
        return out

    outputs = ["-o", "plan.json", "--gantt", "plan.png", "--certificate", "plan.cert.gz"]
    assert json.loads(call("solve", PLANT, "--setups", "attached", "--json", *outputs))["makespan"] == 179
    call("verify", PLANT, "plan.json", "--setups", "attached", "--certificate", "plan.cert.gz")
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")
    call("bench", THEOREM_2, "--out", "runs", "--methods", "exact,prk", "--workers", 2)
    assert "2.94" in call("report", "runs")
