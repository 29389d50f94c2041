"""`solve_model`: against every schedule in every order, and in users' hands."""

import json
import threading

import pyomo.environ as pyo
import pytest
from helpers.ordered import RandomLines, all_schedules, batches_of, small_instance
from helpers.support import THEOREM_2, run, seeds
from hypothesis import given, settings

import gzmilp
from gzmilp.model import effort


@pytest.fixture
def instance():
    return gzmilp.read(THEOREM_2)


@pytest.fixture
def gears_first(instance):
    model = gzmilp.build_model(instance)
    model.gears_first = pyo.Constraint(expr=model.used[0, 0] == 1)
    return model


def agrees_with_all_schedules(seed):
    instance = small_instance(seed, jobs=4 + seed % 2)
    model = gzmilp.build_model(instance)
    lines = RandomLines(instance, model, seed)
    allowed = [makespan for batches, makespan in all_schedules(instance) if lines.allow(batches)]
    if not allowed:
        with pytest.raises(gzmilp.InfeasibleError):
            gzmilp.solve_model(model)
        return
    result = gzmilp.solve_model(model)
    assert result.makespan == result.lower_bound == min(allowed)
    assert lines.allow(batches_of(instance, result.schedule))
    assert not any("wrong" in note for note in result.notes)


@settings(max_examples=settings.default.max_examples // 2)
@given(seeds)
def test_random_constraints_give_what_exhaustive_search_gives(seed):
    agrees_with_all_schedules(seed)


@pytest.mark.slow
@settings(max_examples=settings.default.max_examples // 2)
@given(seeds)
def test_and_so_does_the_solver_without_the_guided_search(seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(effort, "can_guide", lambda _: False)
        agrees_with_all_schedules(seed)


@pytest.mark.slow
@pytest.mark.parametrize("formulation", ["columns", "ramps"])
@settings(max_examples=settings.default.max_examples // 8)
@given(seeds)
def test_the_other_models_take_constraints_on_the_partition(formulation, seed):
    instance = small_instance(seed, items=0)
    model = gzmilp.build_model(instance, formulation)
    wanted = 1 + seed % 3
    model.so_many = pyo.Constraint(expr=model.batches[0] == wanted)
    allowed = [makespan for batches, makespan in all_schedules(instance) if sum(i == 0 for i, _ in batches) == wanted]
    try:
        result = gzmilp.solve_model(model)
    except gzmilp.InfeasibleError:
        assert not allowed
    else:
        assert result.makespan == result.lower_bound == min(allowed)


def test_a_model_that_offers_only_some_batches_is_refused(instance):
    model = gzmilp.build_model(gzmilp.Instance(instance.families, "detached", availability="item"), "columns")
    with pytest.raises(gzmilp.InputError, match="use positional"):
        gzmilp.solve_model(model)


def test_without_added_constraints_the_bound_is_ours_and_exact(instance):
    result = gzmilp.solve_model(gzmilp.build_model(instance))
    assert (result.makespan, result.status, result.arithmetic, result.method) == (34, "optimal", "exact", "model")
    assert result.solver_work is None


def test_the_model_is_left_with_the_solution_and_otherwise_as_it_was(instance, gears_first, tmp_path):
    model = gears_first
    model.spare = pyo.Var(bounds=(0, 100))
    model.spare_is = pyo.Constraint(expr=model.spare == model.time[1, 0] / 4)
    gzmilp.write_model(model, tmp_path / "before.lp")
    result = gzmilp.solve_model(model)
    gzmilp.write_model(model, tmp_path / "after.lp")
    assert (tmp_path / "before.lp").read_text() == (tmp_path / "after.lp").read_text()
    assert (result.makespan, result.status, result.arithmetic) == (35, "optimal", "floating")
    assert gzmilp.read_schedule(model) == result.schedule
    assert (pyo.value(model.objective), model.spare.value) == (35, 1.5)  # gears take 2 + 4


def test_a_clone_and_a_fixed_variable(gears_first):
    model = gears_first.clone()
    model.used[1, 2].fix(0)
    assert len(gzmilp.solve_model(model).schedule) == 2
    assert (gears_first.used[1, 2].fixed, gears_first.makespan.value) == (False, None)


def another_objective(model):
    model.objective.expr = model.makespan + model.used[0, 0]


def a_second_objective(model):
    model.other = pyo.Objective(expr=model.used[0, 0])


def maximised(model):
    model.objective.sense = pyo.maximize


def product_of_variables(model):
    model.product = pyo.Constraint(expr=model.used[0, 0] * model.used[0, 1] == 0)


def special_set(model):
    model.special = pyo.SOSConstraint(var=model.used, sos=1)


def replaced_variable(model):
    model.del_component("time")
    model.time = pyo.Var()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (another_objective, "no longer the least makespan"),
        (a_second_objective, "no longer the least makespan"),
        (maximised, "no longer the least makespan"),
        (lambda model: model.path[1].deactivate(), r"path\[1\] was removed"),
        (lambda model: model.del_component("nonempty"), "was removed"),
        (lambda model: model.load_2.set_value(model.makespan >= 0), "load_2 was removed, deactivated or changed"),
        (lambda model: model.makespan.setub(None), "makespan has wider bounds"),
        (lambda model: setattr(model.jobs[1, 1, 0], "domain", pyo.NonNegativeReals), "wider domain"),
        (product_of_variables, "product is not linear"),
        (special_set, "only linear constraints"),
        (replaced_variable, "replaced"),
    ],
)
def test_a_model_for_which_our_bound_need_not_hold_is_refused(gears_first, change, cause):
    change(gears_first)
    with pytest.raises(gzmilp.InputError, match=cause):
        gzmilp.solve_model(gears_first)


def test_a_model_from_elsewhere_is_refused():
    with pytest.raises(gzmilp.InputError, match="build_model"):
        gzmilp.solve_model(pyo.ConcreteModel())


def test_infeasible_and_none_in_time_are_different_errors(instance, gears_first):
    gears_first.gears_second = pyo.Constraint(expr=gears_first.used[0, 1] == 1)
    with pytest.raises(gzmilp.InfeasibleError, match="infeasible"):
        gzmilp.solve_model(gears_first)
    with pytest.raises(gzmilp.NoScheduleError, match="in time, though one may exist"):
        gzmilp.solve_model(gears_first, time_limit=0)
    with pytest.raises(gzmilp.InfeasibleError, match="with a makespan of at most 33"):
        gzmilp.solve_model(gzmilp.build_model(instance, upper_bound=33))
    assert not issubclass(gzmilp.InfeasibleError, gzmilp.NoScheduleError)
    assert not issubclass(gzmilp.NoScheduleError, gzmilp.InfeasibleError)


def test_a_start_that_keeps_the_constraints_is_returned_even_with_no_time(gears_first):
    start = [{"family": "gears", "jobs": {"1": 1}}, {"family": "shafts", "jobs": {"pin": 1, "shaft": 4}}]
    result = gzmilp.solve_model(gears_first, time_limit=0, start=start)
    assert (result.found_by, len(result.schedule), result.status) == ("start", 2, "feasible")


def test_a_start_that_breaks_one_is_not(instance, gears_first):
    result = gzmilp.solve_model(gears_first, start=gzmilp.solve(instance), threads=2)
    assert (result.makespan, result.schedule[0].family) == (35, "gears")


def test_a_constraint_that_holds_the_makespan_variable_up_gives_no_false_bound(instance):
    model = gzmilp.build_model(instance)
    model.late = pyo.Constraint(expr=model.makespan >= 40)
    result = gzmilp.solve_model(model)
    assert result.makespan == gzmilp.verify(instance, result.schedule).makespan
    assert result.lower_bound <= 34


def test_another_solver(gears_first):
    result = gzmilp.solve_model(gears_first, solver="scip")
    assert (result.makespan, result.status, result.proved_by) == (35, "optimal", "positional on scip")


def test_progress_and_cancelling_on_a_model_that_stays_open():
    instance = gzmilp.generate("correlated", 40, 5, setups="attached")
    model = gzmilp.build_model(instance)
    names = gzmilp.Variables(model)
    places = [(family.name, k) for family in instance.families for k in model.positions]
    model.least = pyo.Constraint(places, rule=lambda _, name, k: names.size(name, k) >= 3 * names.used(name, k))
    cancel = threading.Event()
    result = gzmilp.solve_model(model, cancel=cancel, progress=lambda state: state.makespan and cancel.set())
    assert (result.stop, result.status) == ("interrupted", "feasible")
    assert min(sum(batch.jobs.values()) for batch in result.schedule) >= 3


def test_its_bound_is_never_taken_for_one_on_the_plain_instance(instance, gears_first, tmp_path):
    result = gzmilp.solve_model(gears_first)
    gzmilp.write_result(instance, result, tmp_path / "r.json")
    assert json.loads((tmp_path / "r.json").read_text())["method"] == "model"
    with pytest.raises(gzmilp.InputError, match="added constraints"):
        gzmilp.confirm(instance, result)
    assert "are not checked" in run("verify", THEOREM_2, tmp_path / "r.json").stderr
    assert "added constraints" in run("verify", THEOREM_2, tmp_path / "r.json", "--optimality", status=2).stderr
    assert "own constraints" in run("solve", THEOREM_2, "--resume", tmp_path / "r.json", status=2).stderr
