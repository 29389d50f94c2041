"""Plant rules in the solver: known values, and each claim of models/rules.md against the exhaustive method."""

import json
import math
from dataclasses import replace
from itertools import permutations, product

import pyomo.environ as pyo
import pytest
from helpers.support import (
    ROOT,
    THEOREM_2,
    InProcessSolver,
    by_items,
    close_incumbent,
    finish,
    fresh_incumbent,
    lot_streaming,
    optimum,
    problems,
    ruled_instances,
    ruled_problems,
    seeds,
)
from hypothesis import given, settings
from hypothesis import strategies as st

import gzmilp
from gzmilp import Batch, Family, Instance, Job
from gzmilp.core.cutting import cut, dealt
from gzmilp.core.encoding import Encoding
from gzmilp.core.problem import IntBatch
from gzmilp.core.reduction import Reduction
from gzmilp.heuristics import published_outcomes
from gzmilp.io.instance_json import parse_instance
from gzmilp.milp.models import MODELS, ramps
from gzmilp.milp.models.task import Task
from gzmilp.milp.prove import prove_by_model
from gzmilp.proofs import exhaustive
from gzmilp.proofs.bounds import load_bound
from gzmilp.proofs.johnson import Johnson
from gzmilp.proofs.routes import ROUTES


def share(part):
    return settings(max_examples=settings.default.max_examples // part)


def of_both_kinds(jobs, scale=1):
    return problems(jobs, scale) | problems(jobs, scale).map(by_items)


def theorem_2(ready=(0, 0), **rules):
    return Instance([replace(family, **rules) for family in gzmilp.read(THEOREM_2).families], ready=ready)


KNOWN = [
    (theorem_2(max_batch_size=2), 36),
    (theorem_2(max_batch_size=3), 35),
    (theorem_2(max_batches=1), 35),
    (theorem_2(transport_time=3), 37),
    (theorem_2(ready=(0, 6)), 36),
    (theorem_2(ready=(5, 0)), 39),
    (Instance([Family((0, 0), [Job(1, 2, count=7)], max_batches=3)]), 15),
]


@pytest.mark.parametrize(("instance", "best"), KNOWN)
def test_known_values(instance, best):
    result = gzmilp.solve(instance)
    assert (result.status, result.makespan) == ("optimal", best)
    problem = Encoding(instance).problem
    for formulation in MODELS:
        incumbent = fresh_incumbent(problem)
        finish(prove_by_model(incumbent, formulation, InProcessSolver(incumbent)), incumbent)
        assert incumbent.bound == incumbent.makespan == best


def test_three_sublots_are_geometric():
    assert [batch.jobs["1"] for batch in gzmilp.solve(KNOWN[-1][0]).schedule] == [1, 2, 4]


def test_with_too_few_batches_johnsons_makespan_is_only_a_bound():
    """Sublots of 2 and 5 end at max(2 + 14, 7 + 10), and of 3 and 4 at 3 + 14."""
    instance = Instance([Family((0, 0), [Job(1, 2, count=7)], max_batches=2)])
    assert Johnson(Encoding(instance).problem).makespan == 15
    result = gzmilp.solve(instance)
    assert (result.status, result.makespan) == ("optimal", 17)


def test_mittens_rule():
    """On (a + l, b + l) the order is (3, 5), (8, 11), (9, 6), (4, 2). Machine 2 runs 3..6, 9..14, 14..16 and 16..17."""
    jobs = [(5, 2, 4), (1, 3, 2), (3, 1, 1), (2, 5, 6)]
    result = gzmilp.solve(Instance([Family((0, 0), [(a, b)], transport_time=lag) for a, b, lag in jobs]))
    assert [batch.family for batch in result.schedule] == ["2", "4", "1", "3"]
    assert (result.status, result.makespan) == ("optimal", 17)


def test_the_cases_of_an_independent_search():
    lines = (ROOT / "tests" / "data" / "rules.jsonl").read_text().splitlines()
    assert len(lines) == 200
    for case in map(json.loads, lines):
        instance = parse_instance(case["instance"], "")
        result = gzmilp.solve(instance)
        assert (result.status, result.makespan) == ("optimal", case["optimum"]), instance.name


def by_definition(instance, runs):
    """The makespan of (family, job, whether it starts a batch) in this order, or infinity if that breaks a limit."""
    batches = []
    for family, job, starts in runs:
        if starts:
            batches.append((family, []))
        if not batches or batches[-1][0] is not family:
            return math.inf
        batches[-1][1].append(job)
    free_1, free_2 = instance.ready
    for family, jobs in batches:
        own = sum(other is family for other, _ in batches)
        if len(jobs) > (family.max_batch_size or math.inf) or own > (family.max_batches or math.inf):
            return math.inf
        setup_1, setup_2 = family.setup
        for moved in [[job] for job in jobs] if instance.availability == "item" else [jobs]:
            free_1 += setup_1 + sum(job.a for job in moved)
            arrival = free_1 + family.transport_time
            attached = instance.setups == "attached"
            free_2 = max(arrival, free_2) + setup_2 if attached else max(arrival, free_2 + setup_2)
            free_2 += sum(job.b for job in moved)
            setup_1 = setup_2 = 0
    return free_2


@given(ruled_instances(of_both_kinds(4)))
def test_the_oracle_on_the_encoding_agrees_with_listing_every_schedule(instance):
    """The listing starts the machines at `ready`, and knows of no family that stands for it."""
    jobs = [(family, job) for family in instance.families for job in family.jobs for _ in range(job.count)]
    best = min(
        by_definition(instance, [(*job, start) for job, start in zip(order, (True, *starts), strict=True)])
        for order in permutations(jobs)
        for starts in product((False, True), repeat=len(jobs) - 1)
    )
    encoding = Encoding(instance)
    found = exhaustive.optimum(encoding.problem)
    assert encoding.time(encoding.problem.makespan(encoding.problem.ordered(found))) == best
    assert gzmilp.verify(instance, schedule := encoding.decode(found)).makespan == best
    assert encoding.time(encoding.problem.makespan(encoding.encode(schedule))) == best


@given(ruled_problems(of_both_kinds(6) | problems(7)))
def test_the_load_bound_and_the_limits_of_a_model(problem):
    schedule = exhaustive.optimum(problem)
    task = Task("columns", problem, problem.makespan(schedule))
    assert load_bound(problem) <= task.target
    assert fresh_incumbent(problem).makespan <= problem.horizon
    assert problem.least_batches <= len(schedule) <= task.batches
    for index, most in enumerate(task.family_batches):
        assert sum(batch.family == index for batch in schedule) <= most
    assert max(max(problem.needs(batch)) for batch in schedule) <= task.peak


def test_forced_setups_raise_the_load_bound():
    """Four batches make machine 2's load 4 x 5 + 10 x 3. If there are no more, each has a job, which takes 1 + 2."""
    instance = Instance([Family((1, 5), [Job(2, 3, count=10)], max_batch_size=3)], "attached")
    result = gzmilp.solve(instance, "ujr")
    assert (result.lower_bound, result.makespan, result.proved_by) == (53, 53, "load")


@share(2)
@given(ruled_instances(of_both_kinds(6, scale=10)), st.integers(1, 50))
def test_rounding_and_merging_equal_jobs_keep_a_bound(instance, divisor):
    problem = Encoding(instance).problem
    reduction, best = Reduction(problem, divisor), optimum(problem)
    schedule = exhaustive.optimum(reduction.problem)
    assert divisor * reduction.problem.makespan(schedule) <= best <= problem.makespan(reduction.expand(schedule))
    assert problem.breach(reduction.expand(schedule)) is None
    assert optimum(Reduction(problem).problem) == best
    if instance.ready[1]:
        assert reduction.problem.needs(reduction.problem.whole(len(instance.families)))[0] == 0


@given(ruled_problems(of_both_kinds(6)))
def test_without_setups_mitten_is_optimal_unless_batches_are_counted(problem):
    bare = replace(problem, families=tuple(family._replace(setup_1=0, setup_2=0) for family in problem.families))
    free = replace(bare, families=tuple(family._replace(max_batches=None) for family in bare.families))
    johnson, few = Johnson(bare), free.least_batches + len(free.families)
    assert johnson.makespan == free.makespan(johnson.schedule()) == optimum(free) <= optimum(bare)
    assert free.breach(johnson.schedule()) is free.breach(johnson.short_schedule(few)) is None
    assert len(johnson.short_schedule(few)) <= few


@given(ruled_instances(of_both_kinds(30) | seeds.map(lot_streaming)))
def test_each_first_schedule_keeps_the_rules(instance):
    encoding = Encoding(instance)
    problem, outcomes = encoding.problem, published_outcomes(encoding.problem)
    for makespan, schedule in outcomes.values():
        assert gzmilp.verify(instance, encoding.decode(schedule)).makespan == encoding.time(makespan)
        assert load_bound(problem) <= makespan <= outcomes["ujr"].makespan
    hands = [batch for index in range(len(problem.families)) for batch in dealt(problem, index)]
    assert gzmilp.verify(instance, encoding.decode(hands))
    assert len(hands) == len(outcomes["ujr"].schedule) == problem.least_batches


def test_which_jobs_share_a_first_batch():
    assert [batch.jobs for batch in cut(0, [(0, 1), (1, 9), (2, 1)], 3)] == [
        ((0, 1), (1, 2)),
        ((1, 3),),
        ((1, 3),),
        ((1, 1), (2, 1)),
    ]
    gaining = Instance([Family((0, 0), [(5, 9), (1, 2), (3, 4)], max_batch_size=2)])
    assert list(gzmilp.solve(gaining, "ujr").schedule) == [Batch("1", {"2": 1}), Batch("1", {"1": 1, "3": 1})]
    level = Encoding(Instance([Family((0, 0), [(t, t) for t in range(1, 9)], max_batch_size=2)])).problem
    assert {level.durations(batch) for batch in dealt(level, 0)} == {(9, 9)}


def test_prk_and_mjr_split_only_where_a_batch_is_to_spare():
    for most, makespans in (1, {202}), (2, {102}):
        instance = Instance([Family((0, 0), [(1, 100), (100, 1), (0, 0)], max_batches=most)])
        assert {gzmilp.solve(instance, method).makespan for method in ("prk", "mjr")} == makespans


def test_with_no_time_there_is_a_schedule_however_many_batches_it_takes():
    instance = Instance([Family((1, 1), [Job(2, 3, count=30_001)], max_batch_size=2, transport_time=4)], ready=(1, 9))
    result = gzmilp.solve(instance, time_limit=0)
    assert len(result.schedule) == 15_001


@pytest.mark.parametrize(("rule", "counts"), [("max_batch_size", [3, 1]), ("max_batches", [1, 1, 2])])
def test_a_schedule_that_breaks_a_limit_is_a_disagreement(rule, counts):
    incumbent = fresh_incumbent(Encoding(Instance([Family((9, 9), [Job(1, 1, count=4)], **{rule: 2})])).problem)
    with pytest.raises(gzmilp.DisagreementError, match=f"'rival' breaks {rule} of family number 1"):
        incumbent.offer([IntBatch(0, ((0, count),)) for count in counts], "rival")


def test_a_limit_that_cannot_bind_does_not_reach_the_algorithms():
    assert Encoding(theorem_2(max_batch_size=5, max_batches=5)).problem == Encoding(theorem_2()).problem


@given(ruled_problems(problems(9)))
def test_the_candidates_within_a_size_limit(problem):
    free = replace(problem, families=tuple(family._replace(max_size=None) for family in problem.families))
    for index in problem.limited:
        batches = list(problem.useful_batches(index))
        assert sorted(batches) == sorted(filter(problem.fits, free.useful_batches(index)))
        assert 0 <= problem.useful_batch_count(index) - len(batches) <= 1


@pytest.mark.parametrize("formulation", MODELS)
@share(4)
@given(ruled_problems(of_both_kinds(5) | problems(5)), st.sampled_from([1, math.inf]))
def test_each_model_alone_gives_the_optimum(formulation, problem, margin):
    """With item availability and detached setups, `columns` lists only the stretches of Theorem 1."""
    if ROUTES[formulation].applies(problem):
        incumbent = fresh_incumbent(problem) if formulation == "positional" else close_incumbent(problem, margin)
        finish(prove_by_model(incumbent, formulation, InProcessSolver(incumbent)), incumbent)
        assert incumbent.bound == incumbent.makespan == optimum(problem)
        assert incumbent.refutation is None


def test_a_pool_comes_back_within_the_size_limit():
    problem = Encoding(Instance([Family((1, 1), [Job(1, 2, count=9)], max_batch_size=2, max_batches=5)])).problem
    model = ramps.build(Task("ramps", problem, problem.horizon, slots=1))
    pyo.SolverFactory("highs").solve(model)
    assert model.jobs[0, 0, 0, 1].value > 2
    assert problem.breach(ramps.read_schedule(model)) is None


@pytest.mark.parametrize("formulation", MODELS)
@share(8)
@given(ruled_instances(of_both_kinds(4)), st.booleans())
def test_a_users_model_holds_the_rules_and_only_the_users_families(formulation, instance, tight):
    encoding = Encoding(instance)
    if ROUTES[formulation].applies(encoding.problem):
        best = encoding.time(optimum(encoding.problem))
        model = gzmilp.build_model(instance, formulation, upper_bound=best if tight else None)
        assert len(model.families) == len(instance.families)
        pyo.SolverFactory("highs").solve(model, options={"mip_rel_gap": 0})
        assert gzmilp.verify(instance, gzmilp.read_schedule(model)).makespan == best
        assert pyo.value(model.objective) == pytest.approx(best)


def test_the_first_position_is_the_first_batch_on_busy_machines_too():
    instance = theorem_2(ready=(3, 6))
    model = gzmilp.build_model(instance)
    model.used[0, 0].fix(1)
    pyo.SolverFactory("highs").solve(model)
    schedule = gzmilp.read_schedule(model)
    assert schedule[0].family == "gears"
    assert gzmilp.verify(instance, schedule).makespan == round(pyo.value(model.objective))
