"""The Pyomo models: against the exhaustive method, against one another, and in users' hands."""

import logging
import re

import highspy
import pyomo.environ as pyo
import pytest
from helpers.support import (
    PLANT,
    ROOT,
    THEOREM_2,
    InProcessSolver,
    by_items,
    finish,
    fresh_incumbent,
    lot_streaming,
    optimum,
    problems,
    run,
    seeds,
    uneven_problem,
)
from hypothesis import given, settings

import gzmilp
from gzmilp.milp.models import MODELS
from gzmilp.milp.prove import prove_by_model


@pytest.mark.parametrize("formulation", MODELS)
@settings(max_examples=settings.default.max_examples // 2)
@given(problems(jobs=6) | seeds.map(lambda seed: uneven_problem(seed, jobs=4)))
def test_each_model_alone_gives_the_optimum(formulation, problem):
    incumbent = fresh_incumbent(problem)
    finish(prove_by_model(incumbent, formulation, InProcessSolver(incumbent)), incumbent)
    assert incumbent.bound == incumbent.makespan == optimum(problem)


@settings(max_examples=settings.default.max_examples // 10)
@given(seeds.map(lot_streaming))
def test_ramps_with_counts(problem):
    incumbent = fresh_incumbent(problem)
    finish(prove_by_model(incumbent, "ramps", InProcessSolver(incumbent)), incumbent)
    assert incumbent.bound == incumbent.makespan == optimum(problem)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("job_class", "jobs", "families", "routes"),
    [
        ("uniform", 15, 3, ["columns", "ramps", "levels"]),
        ("correlated", 16, 4, ["columns", "levels"]),
        ("correlated", 24, 6, ["columns", "levels"]),
        ("skewed", 14, 2, ["ramps"]),
        ("uniform", 13, 1, ["ramps"]),
        ("identical", 30, 3, ["columns", "ramps", "levels"]),
    ],
)
@pytest.mark.parametrize("setups", ["attached", "detached"])
def test_routes_agree_on_larger_instances(job_class, jobs, families, routes, setups):
    instance = gzmilp.generate(job_class, jobs, families, setup_range=(8, 30), setups=setups)
    results = [gzmilp.solve(instance, formulation=route) for route in ("tree", *routes)]
    assert {(result.makespan, result.lower_bound) for result in results} == {(results[0].makespan,) * 2}
    assert gzmilp.solve(instance, formulation="levels", time_limit=1).lower_bound <= results[0].makespan


def test_highs_accepts_the_start(caplog):
    with caplog.at_level(logging.INFO, "gzmilp.solver"):
        result = gzmilp.solve(gzmilp.read(THEOREM_2), formulation="positional")
    assert re.search(r"Assessing feasibility of MIP solution .*: feasible|MIP start solution is feasible", caplog.text)
    assert re.search(r"0\.00%\s+\S+\s+(\S+)", caplog.text)[1] == "35"  # the best solution in the log's first line
    assert (result.found_by, result.proved_by) == ("positional", "positional")


def test_in_milp_the_model_finds_a_better_schedule_and_closes_the_proof():
    instance = gzmilp.generate("correlated", 24, 4)
    best = gzmilp.solve(instance).makespan
    result = gzmilp.solve(instance, formulation="milp", search=False)
    assert (result.makespan, result.status, result.found_by) == (best, "optimal", "columns")
    assert result.proved_by == "levels+columns"


@pytest.mark.slow
@pytest.mark.parametrize("formulation", ["positional", "columns"])
@settings(max_examples=settings.default.max_examples // 2)
@given(problems(jobs=6).map(by_items))
def test_each_model_gives_the_optimum_under_item_availability(formulation, problem):
    incumbent = fresh_incumbent(problem)
    finish(prove_by_model(incumbent, formulation, InProcessSolver(incumbent)), incumbent)
    assert incumbent.bound == incumbent.makespan == optimum(problem)


@pytest.mark.slow
@pytest.mark.parametrize("formulation", MODELS)
def test_scip(formulation):
    result = gzmilp.solve(gzmilp.read(THEOREM_2), formulation=formulation, solver="scip")
    assert (result.makespan, result.status, result.proved_by) == (34, "optimal", f"{formulation} on scip")


def test_a_solver_with_pyomos_older_interface():
    solver = "appsi_highs"
    result = gzmilp.solve(gzmilp.read(THEOREM_2), solver=solver)
    assert (result.makespan, result.status, result.proved_by) == (34, "optimal", f"columns on {solver}")


def test_an_unknown_solver_is_refused_before_the_solve():
    assert "knows no solver 'sicp'" in run("solve", THEOREM_2, "--solver", "sicp", status=2).stderr


def objective_of(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize("formulation", MODELS)
@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_exported_files_solve_to_34(tmp_path, formulation, suffix):
    run("export", THEOREM_2, "-o", tmp_path / f"m{suffix}", "--formulation", formulation)
    assert objective_of(tmp_path / f"m{suffix}") == pytest.approx(34)


def test_the_shipped_lp_file_solves_to_34():
    assert objective_of(ROOT / "models" / "theorem2.lp") == pytest.approx(34)


def test_an_export_is_in_the_users_units_and_holds_no_names(tmp_path):
    instance = gzmilp.Instance([gzmilp.Family((0.5, 0.5), [(1.5, 2), (1, 0.5)], name="End\nx")], name="End\nx")
    gzmilp.write_model(gzmilp.build_model(instance), tmp_path / "m.lp")
    assert objective_of(tmp_path / "m.lp") == pytest.approx(float(gzmilp.solve(instance).makespan))
    assert "End\nx" not in (tmp_path / "m.lp").read_text()


@pytest.mark.parametrize("formulation", MODELS)
def test_a_user_adds_a_constraint_and_reads_the_schedule_back(formulation):
    instance = gzmilp.read(THEOREM_2)
    model = gzmilp.build_model(instance, formulation)
    with pytest.raises(gzmilp.InputError, match="no solution"):
        gzmilp.read_schedule(model)
    batches = sum(model.used[1, k] for k in model.positions) if formulation == "positional" else model.batches[1]
    model.keep_whole = pyo.Constraint(expr=batches == 1)
    pyo.SolverFactory("highs").solve(model)
    assert gzmilp.verify(instance, gzmilp.read_schedule(model)).makespan == 35  # UJR's value


def test_positional_keeps_an_order_that_a_user_forces():
    instance = gzmilp.read(THEOREM_2)
    model = gzmilp.build_model(instance)
    model.used[0, 0].fix(1)
    pyo.SolverFactory("highs").solve(model)
    schedule = gzmilp.read_schedule(model)
    assert schedule[0].family == "gears"
    assert gzmilp.verify(instance, schedule).makespan == round(pyo.value(model.objective)) > 34


def test_a_model_that_cannot_fit_is_not_built():
    instance = gzmilp.generate("uniform", 400, 4)
    result = gzmilp.solve(instance, formulation="columns")
    assert (result.status, result.stop) == ("feasible", "finished")
    assert "too large for memory" in result.notes[0]
    with pytest.raises(gzmilp.InputError, match="coefficients"):
        gzmilp.build_model(instance, "columns")


def test_a_model_that_the_time_left_does_not_allow():
    result = gzmilp.solve(gzmilp.generate("uniform", 14, 1), formulation="columns", time_limit=2)
    assert (result.stop, "too large for the time left" in result.notes[0]) == ("time_limit", True)


def test_an_upper_bound_shrinks_the_export(tmp_path):
    run("export", PLANT, "-o", tmp_path / "all.lp")
    run("export", PLANT, "-o", tmp_path / "few.lp", "--upper-bound", "180")
    assert (tmp_path / "few.lp").stat().st_size < (tmp_path / "all.lp").stat().st_size
