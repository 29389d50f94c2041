"""Times and names in the positional model: due dates, release dates and precedences against plain simulation."""

import random
from decimal import Decimal

import pyomo.environ as pyo
import pytest
from helpers.ordered import all_schedules, batches_of, small_instance, with_job_orders
from helpers.support import THEOREM_2, run, seeds
from hypothesis import example, given, settings

import gzmilp


def simulated(instance, batches, released, release):
    """For each batch its start on machine 1 and its end on machine 2, if the job `released` waits for `release`."""
    free_1, free_2 = instance.ready
    for i, taken in batches:
        family = instance.families[i]
        work_1 = sum(job.a * count for job, count in zip(family.jobs, taken, strict=True))
        work_2 = sum(job.b * count for job, count in zip(family.jobs, taken, strict=True))
        start = max(free_1, release) if i == released[0] and taken[released[1]] else free_1
        free_1 = start + family.setup[0] + work_1
        arrival = free_1 + family.transport_time
        if instance.setups == "attached":
            free_2 = max(arrival, free_2) + family.setup[1] + work_2
        else:
            free_2 = max(arrival, free_2 + family.setup[1]) + work_2
        yield start, free_2


@settings(max_examples=settings.default.max_examples // 2)
@given(seeds)
@example(125973044)  # machine 1 is ready after machine 2
@example(58864180)
def test_a_release_date_and_a_due_date(seed):
    rng = random.Random(seed)
    instance = small_instance(seed, jobs=4, items=0)
    jobs = [(i, j) for i, family in enumerate(instance.families) for j in range(len(family.jobs))]
    released, urgent = rng.choice(jobs), rng.choice(jobs)
    schedules = list(all_schedules(instance))
    least = min(makespan for _, makespan in schedules)
    release, due = rng.randint(0, least // 2), rng.randint(least // 2, 3 * least // 2)

    def makespan_if_on_time(batches):
        ends = [end for _, end in simulated(instance, batches, released, release)]
        own = [end for (i, taken), end in zip(batches, ends, strict=True) if i == urgent[0] and taken[urgent[1]]]
        return ends[-1] if own[-1] <= due else None

    def name(job):
        return instance.families[job[0]].name, instance.families[job[0]].jobs[job[1]].name

    model = gzmilp.build_model(instance, times=True)
    names = gzmilp.Variables(model)
    model.release = pyo.Constraint(expr=names.begin(*name(released)) >= release)
    model.due = pyo.Constraint(expr=names.completion(*name(urgent)) <= due)
    allowed = {makespan_if_on_time(batches) for batches, _ in schedules} - {None}
    if not allowed:
        with pytest.raises(gzmilp.InfeasibleError):
            gzmilp.solve_model(model)
        return
    result = gzmilp.solve_model(model)
    batches = batches_of(instance, result.schedule)
    assert result.makespan == result.lower_bound == min(allowed) == makespan_if_on_time(batches)
    for (i, taken), times in zip(batches, gzmilp.verify(instance, result.schedule).times, strict=True):
        assert times.setup_1.start >= release or not (i == released[0] and taken[released[1]])
        assert times.processing_2.end <= due or not (i == urgent[0] and taken[urgent[1]])


@pytest.mark.slow
@settings(max_examples=settings.default.max_examples // 2)
@given(seeds)
def test_a_release_date_under_item_availability(seed):
    instance = small_instance(seed, jobs=4, items=1)
    name, release = instance.families[0].name, seed % (gzmilp.solve(instance).makespan + 1)

    def makespan(schedule):
        k = [batch.family for batch in schedule].index(name)
        wait = max(0, release - gzmilp.verify(instance, schedule).times[k].setup_1.start)
        held = gzmilp.HeldBatch(name, schedule[k].runs, (wait, 0))
        return gzmilp.verify(instance, [*schedule[:k], held, *schedule[k + 1 :]]).makespan

    least = min(makespan(own) for batches, _ in all_schedules(instance) for own in with_job_orders(instance, batches))
    model = gzmilp.build_model(instance, times=True)
    model.release = pyo.Constraint(expr=gzmilp.Variables(model).begin(name) >= release)
    result = gzmilp.solve_model(model)
    assert result.makespan == result.lower_bound == least


@settings(max_examples=settings.default.max_examples // 4)
@given(seeds)
def test_the_times_alone_change_no_optimum(seed):
    instance = small_instance(seed, jobs=4)
    model = gzmilp.build_model(instance, times=True)
    pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 0})
    makespan = gzmilp.verify(instance, gzmilp.read_schedule(model)).makespan
    assert makespan == round(pyo.value(model.objective)) == min(makespan for _, makespan in all_schedules(instance))


@pytest.mark.parametrize("setups", ["attached", "detached"])
@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_a_moment_is_exact_whichever_way_it_is_pushed(setups, sense):
    instance = gzmilp.read(THEOREM_2, setups=setups)
    start = gzmilp.solve(instance)
    model = gzmilp.build_model(instance, times=True, start=start)
    for variable in model.component_data_objects(pyo.Var):
        variable.fix()
    names = gzmilp.Variables(model)
    moments = [
        names.begin("shafts", "shaft"),
        names.completion("shafts", "shaft"),
        names.completion("gears", machine=1),
    ]
    model.objective.set_value(sum(moments))
    model.objective.sense = sense
    pyo.SolverFactory("highs").solve(model)
    shafts = [times for batch, times in zip(start.schedule, start.times, strict=True) if "shaft" in batch.jobs]
    gears = next(times for batch, times in zip(start.schedule, start.times, strict=True) if batch.family == "gears")
    expected = [shafts[0].setup_1.start, shafts[-1].processing_2.end, gears.processing_1.end]
    assert [pyo.value(moment) for moment in moments] == pytest.approx(expected)


def test_a_wait_is_in_the_schedule_and_survives_a_file(tmp_path):
    instance = gzmilp.Instance([gzmilp.Family((0.5, 0.5), [(1, 2)], name="late")], "attached")
    model = gzmilp.build_model(instance, times=True)
    model.release = pyo.Constraint(expr=gzmilp.Variables(model).begin("late") >= 2.5)
    result = gzmilp.solve_model(model)
    assert (result.makespan, result.status) == (Decimal("6.5"), "optimal")  # 2.5, and then 0.5 + 1 + 0.5 + 2
    assert result.schedule[0] == gzmilp.HeldBatch("late", {"1": 1}, (2.5, 0))
    gzmilp.write(instance, tmp_path / "i.json")
    gzmilp.write_result(instance, result, tmp_path / "r.json")
    assert gzmilp.load_schedule(tmp_path / "r.json") == result.schedule
    assert "makespan 6.5" in run("verify", tmp_path / "i.json", tmp_path / "r.json").stdout


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda names: names.used("gear", 0), "gears"),
        (lambda names: names.jobs("shafts", "shift", 0), "shaft"),
        (lambda names: names.used("gears", 6), "position"),
        (lambda names: names.completion("gears"), "times=True"),
    ],
)
def test_a_wrong_name_is_refused(ask, cause):
    with pytest.raises(gzmilp.InputError, match=cause):
        ask(gzmilp.Variables(gzmilp.build_model(gzmilp.read(THEOREM_2))))
