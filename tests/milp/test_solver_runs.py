"""What a user can set and see of a solver's run: its options, its figures and its log."""

import csv
import logging
import re

import pytest
from helpers.support import PLANT, THEOREM_2, run, solved

import gzmilp

COLUMNS = "--formulation", "columns"


def test_a_result_has_the_solvers_figures():
    result = gzmilp.solve(gzmilp.read(PLANT), formulation="columns")
    work = result.solver_work
    assert work.models == 1
    assert work.nonzeros > max(work.rows, work.columns) > 100
    assert work.nodes >= 0
    assert work.root_bound <= 176
    assert 0 < work.seconds < result.runtime
    assert result.to_dict()["solver_work"] == work.to_dict()
    assert "solver_work" not in gzmilp.solve(gzmilp.read(PLANT)).to_dict()
    assert re.search(r"solver +1 model of \d+ rows", run("solve", PLANT, *COLUMNS).stdout)


@pytest.mark.parametrize("formulation", ["columns", "ramps", "positional"])
def test_the_log_shows_makespans_in_the_instances_units(caplog, formulation):
    families = [gzmilp.Family((1, 1), [(2, 4)]), gzmilp.Family((1, 1), [(0.5, 1), gzmilp.Job(1, 2, count=4)])]
    with caplog.at_level(logging.INFO, "gzmilp.solver"):
        result = gzmilp.solve(gzmilp.Instance(families), formulation=formulation)  # half the paper's example
    assert result.makespan == 17
    assert re.search(r"\s17(\.5)?\s", caplog.text.partition("BestSol")[2])


def test_an_option_reaches_highs_and_is_recorded():
    arguments = "--solver-option", "presolve=off", "--solver-option", "mip_heuristic_effort=0.1"
    result = solved(THEOREM_2, *COLUMNS, *arguments, "--no-audit")
    assert result["options"]["solver_options"] == {"mip_heuristic_effort": 0.1, "presolve": "off"}
    assert result["status"] == "optimal"
    assert "Presolve is switched off" in run("solve", THEOREM_2, *COLUMNS, *arguments, "-v").stderr


@pytest.mark.parametrize("option", [{"mip_feasibility_tolerance": 1e-3}, {"objective_bound": 30.0}])
def test_an_option_that_could_make_the_bound_false_leaves_only_the_schedules(option):
    result = gzmilp.solve(gzmilp.read(THEOREM_2), formulation="columns", solver_options=option, audit=False)
    assert result.proved_by == "load"
    assert any(f"{next(iter(option))}" in note and "is not used" in note for note in result.notes)


def test_a_gap_given_to_highs_calls_no_near_miss_optimal():
    instance = gzmilp.generate("correlated", 12, 2)
    result = gzmilp.solve(instance, formulation="positional", solver_options={"mip_rel_gap": 0.3}, audit=False)
    assert result.lower_bound < gzmilp.solve(instance).makespan <= result.makespan


@pytest.mark.parametrize(
    ("option", "cause"),
    [("presolv=off", "presolve"), ("presolve=3", "does not take 3"), ("threads=2", "--threads"), ("off", "KEY=VALUE")],
)
def test_a_wrong_option_is_refused_before_the_solve(option, cause):
    assert cause in run("solve", THEOREM_2, *COLUMNS, "--solver-option", option, status=2).stderr


def test_an_option_that_no_solver_saw_is_said():
    assert "had no effect" in solved(THEOREM_2, "--solver-option", "presolve=off")["notes"][-1]


@pytest.mark.slow
def test_a_campaign_tells_runs_apart_by_their_options_and_lists_the_figures(tmp_path):
    for effort in "0", "0.2":
        option = "--solver-option", f"mip_heuristic_effort={effort}"
        run("bench", THEOREM_2, "--out", tmp_path / "c", "--methods", "exact", *COLUMNS, *option)
    run("report", tmp_path / "c", "--runs", "-o", tmp_path / "runs.csv")
    with (tmp_path / "runs.csv").open(encoding="utf-8-sig") as lines:
        rows = list(csv.DictReader(lines))
    assert len(rows) == 2
    assert all(int(row["solver_rows"]) > 0 and float(row["solver_seconds"]) > 0 for row in rows)
