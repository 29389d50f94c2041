"""A schedule as a model's warm start, in Python and in a file."""

import highspy
import pyomo.environ as pyo
import pytest
from helpers.ordered import small_instance
from helpers.support import PLANT, THEOREM_2, run, seeds
from hypothesis import assume, given, settings

import gzmilp
from gzmilp.milp.models import MODELS


@pytest.mark.parametrize(("formulation", "times"), [*((name, False) for name in MODELS), ("positional", True)])
@settings(max_examples=settings.default.max_examples // 2)
@given(seeds)
def test_the_start_gives_every_variable_a_value_that_keeps_every_line(formulation, times, seed):
    instance = small_instance(seed, jobs=6)
    assume(formulation == "positional" or instance.availability == "batch")
    start = gzmilp.solve(instance, method=["ujr", "exact"][seed % 2])
    model = gzmilp.build_model(instance, formulation, times=times, start=start)
    for variable in model.component_data_objects(pyo.Var):
        assert (variable.lb is None or variable.lb <= variable.value) and variable.value in variable.domain
        assert variable.ub is None or variable.value <= variable.ub
    for line in model.component_data_objects(pyo.Constraint):
        assert line.slack() >= 0, line.name
    assert pyo.value(model.objective) == gzmilp.verify(instance, gzmilp.read_schedule(model)).makespan == start.makespan


def test_a_start_above_the_upper_bound_is_refused():
    instance = gzmilp.read(THEOREM_2)
    with pytest.raises(gzmilp.InputError, match="takes 35, which is above the upper bound"):
        gzmilp.build_model(instance, upper_bound=34, start=gzmilp.solve(instance, method="ujr"))


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_highs_reads_an_exported_start(tmp_path, suffix):
    run("solve", PLANT, "-o", tmp_path / "r.json")
    run("export", PLANT, "-o", tmp_path / f"m{suffix}", "--start", tmp_path / "r.json")
    highs = highspy.Highs()
    for option, value in ("output_flag", False), ("mip_max_nodes", 0), ("presolve", "off"):
        highs.setOptionValue(option, value)
    highs.readModel(str(tmp_path / f"m{suffix}"))
    assert highs.readSolution(str(tmp_path / "m.sol"), 0) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getObjectiveValue() == 176


def test_a_model_without_values_writes_no_start_and_no_model(tmp_path):
    with pytest.raises(gzmilp.InputError, match="no values"):
        gzmilp.write_model(gzmilp.build_model(gzmilp.read(THEOREM_2)), tmp_path / "m.lp", start_path=tmp_path / "m.sol")
    assert not list(tmp_path.iterdir())
