"""The formulation `milp`: the candidates and the models of each window, with every pricer forced on."""

import math
import random
from unittest import mock

import pytest
from helpers.support import (
    InProcessSolver,
    balanced_problem,
    by_items,
    close_incumbent,
    finish,
    lot_streaming,
    optimum,
    problems,
    ruled_problems,
    seeds,
    uneven_problem,
    with_random_rules,
)
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import gzmilp
from gzmilp import Family, Instance, Job
from gzmilp.core.encoding import Encoding
from gzmilp.core.problem import IntBatch
from gzmilp.core.reduction import Reduction
from gzmilp.kernel import State
from gzmilp.kernel.levels import BranchAndPrice, Method
from gzmilp.milp.solvers.call import Call
from gzmilp.milp.worker import solve_task
from gzmilp.proofs import milp, strategy
from gzmilp.proofs.options import Options

CHAINS = ["stretches", "chain"]
METHODS = {
    "as it runs": milp.WINDOWS_ONLY,
    "job prices": Method((), rules=()),
    "broken-off searches for batches": Method((), rules=(), patience=1),
    "chains": Method(CHAINS, (), ()),
    "wide cells": Method(CHAINS, (), (), first_steps=30, refines=False),
    "wide cells on hulls": Method(CHAINS, (), (), first_steps=200, refines=False, pareto_effort=0),
}
plain = problems(jobs=6) | seeds.map(uneven_problem) | seeds.map(balanced_problem) | seeds.map(lot_streaming)
every_kind = plain | ruled_problems(plain) | (problems(jobs=6) | seeds.map(balanced_problem)).map(by_items)
SUBSETS_ABOVE_THE_SIZE_LIMIT = Reduction(Encoding(with_random_rules(lot_streaming(3), 1)).problem).problem
few = settings(max_examples=settings.default.max_examples // 10)


def bound_of(task):
    reports = []
    solve_task(task, Call("highs"), lambda *report: bool(reports.append(report)))
    return max(content for kind, content in reports if kind == "bound")


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@few
@given(every_kind, st.sampled_from([1, 2, 40]), st.sampled_from([0, 2, 5, 12]))
def test_each_model_of_some_window_keeps_the_optimum(method, problem, margin, heights):
    best = optimum(problem)
    upper, state = best + margin, State.PAUSED
    search = BranchAndPrice(problem, METHODS[method])
    while state == State.PAUSED:
        state, bound, schedule, *_ = search.run(upper, 10**7)
        upper = problem.makespan(problem.ordered(schedule)) if schedule else upper
    assert bound <= best
    listed = [(window, search.candidates(window, upper, 10**5)) for window in search.windows()]
    assume(listed and upper > best)
    for formulation in ["window", "columns"] if heights else ["columns"]:
        bounds = [
            bound_of(milp.window_task(formulation, heights, problem, upper, window, candidates))
            if candidates
            else window.bound
            for window, candidates in listed
        ]
        assert min(bounds) <= best


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@few
@given(every_kind, st.sampled_from([1, math.inf]), st.sampled_from([0, math.inf]))
@example(SUBSETS_ABOVE_THE_SIZE_LIMIT, 1, 0)
def test_the_route_gives_the_optimum(method, problem, margin, few_a_row):
    """Where a family is relaxed, a model of the whole instance has the last word."""
    incumbent = close_incumbent(problem, margin)
    with mock.patch.multiple(milp, WINDOWS_ONLY=METHODS[method], _FEW_A_ROW=few_a_row):
        finish(milp.prove_by_milp(incumbent, InProcessSolver(incumbent)), incumbent)
    assert incumbent.bound == incumbent.makespan == optimum(problem)


@pytest.mark.parametrize(
    "limits",
    [
        {"_MOST_COLUMNS": 1},
        {"_LEVELS_BUDGET": 1, "_SECOND_BUDGET": 1},
        {"_LEVELS_BUDGET": 1, "WITHOUT_JOB_PRICES": METHODS["chains"]},
    ],
)
@few
@given(problems(jobs=6) | seeds.map(lot_streaming))
def test_chains_and_then_the_whole_model_take_over_from_windows_that_are_too_large(limits, problem):
    incumbent = close_incumbent(problem, math.inf)
    with mock.patch.multiple(milp, **limits):
        finish(milp.prove_by_milp(incumbent, InProcessSolver(incumbent)), incumbent)
    assert incumbent.bound == incumbent.makespan == optimum(problem)


def test_only_batches_that_are_many_for_their_quantities_go_to_the_whole_model():
    assert milp._differ_in_quantities([IntBatch(0, ((0, count),)) for count in range(1, 3000)])
    assert not milp._differ_in_quantities([IntBatch(0, ((0, count),)) for count in range(1, 1000)])
    assert not milp._differ_in_quantities([IntBatch(0, ((row, 1),)) for row in range(3000)])


@pytest.mark.parametrize("formulation", ["milp", "columns", "ramps", "positional"])
@settings(max_examples=settings.default.max_examples // 20)
@given(seeds.map(lambda seed: uneven_problem(seed, jobs=4)), st.sampled_from([7, 100]))
def test_a_bound_from_rounded_times_is_true(formulation, problem, trusted):
    incumbent = close_incumbent(problem, math.inf)
    with (
        mock.patch.object(strategy, "TRUSTED_MAKESPAN", trusted),
        mock.patch.object(strategy, "SolverProcess", InProcessSolver),
        mock.patch.object(strategy, "prove_exhaustively", lambda incumbent: None),
    ):
        strategy.improve(incumbent, Options(formulation=formulation, search=False, audit=False))
    assert incumbent.refutation is None
    assert incumbent.bound <= optimum(problem) <= incumbent.makespan


def batch_beside_a_long_job(seed):
    """The batch's chain has wide cells, and the long job leaves the makespan little above the larger load."""
    rng = random.Random(seed)
    short = [Job(rng.randint(1, 40), rng.randint(1, 40)) for _ in range(rng.randint(2, 4))]
    time = rng.randint(10, 30)
    families = [
        Family((rng.randint(0, 3), rng.randint(0, 3)), short),
        Family((0, 0), [Job(rng.randint(20, 50), 200_000)]),
        Family((time, time), [Job(time, time, count=rng.randint(12_000, 18_000))]),
    ]
    return Instance(families, "detached")


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 1, 20, 29])
def test_a_batch_beside_a_long_job(seed, monkeypatch):
    """The last two lose their optimum if the slack is capped at the makespan less the larger load."""
    monkeypatch.setattr(strategy, "SolverProcess", InProcessSolver)
    instance = batch_beside_a_long_job(seed)
    best = gzmilp.solve(instance)
    result = gzmilp.solve(instance, formulation="milp", search=False, audit=False)
    assert (best.status, best.arithmetic) == ("optimal", "exact")
    assert (result.lower_bound, result.makespan, result.notes) == (best.makespan, best.makespan, ())
