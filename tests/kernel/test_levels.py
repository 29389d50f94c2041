"""Each pricer, branching rule and stage of the level bound, forced on and held against the exhaustive method."""

import math
import threading

import pytest
from helpers.support import (
    balanced_problem,
    batch_problems,
    close_incumbent,
    finish,
    fresh_incumbent,
    item_problems,
    lot_streaming,
    optimum,
    problems,
    random_problem,
    ruled_problems,
    seeds,
    uneven_problem,
)
from hypothesis import example, given, settings
from hypothesis import strategies as st

import gzmilp
from gzmilp.core.encoding import Encoding
from gzmilp.core.problem import IntFamily, Problem
from gzmilp.core.workers import limited
from gzmilp.kernel.levels import Method
from gzmilp.proofs import exhaustive
from gzmilp.proofs.levels import LevelBound
from gzmilp.proofs.states import prove_by_states

pytestmark = pytest.mark.kernel
margins = st.sampled_from([1, 1, 3, math.inf])
fewer = settings(max_examples=settings.default.max_examples // 2)

COMPLETE = {
    "subsets": Method(["subsets", "chain"]),
    "job prices": Method(()),
    "job prices with completions": Method((), completion_cells=1024),
    "job prices with coarse completions": Method((), completion_cells=3),
    "job prices from shared rows": Method((), always_shares=True),
    "chains, then subsets": Method(["chain"], ["subsets", "jobs"]),
    "chains, then job prices": Method(["chain"], ["jobs"]),
    "wide cells on hulls, then finer": Method(["chain"], first_steps=200, pareto_effort=8),
}
PARTIAL = {
    "chains": Method(["chain"], ()),
    "wide cells": Method(["chain"], first_steps=200, refines=False),
    "broken-off searches for batches": Method((), patience=1),
    "broken-off searches with completions": Method((), patience=6, completion_cells=16),
    "hulls": Method(["chain"], (), pareto_effort=0),
    "windows": Method(rules=()),
    "counts": Method((), rules=["counts"]),
    "jobs": Method((), rules=["jobs"]),
}


def worked(incumbent, method=None, effort=10**10):
    finish(limited(next(LevelBound(incumbent, method=method).works()), effort), incumbent)
    return incumbent


@pytest.mark.parametrize("method", COMPLETE)
@given(batch_problems, margins)
@example(lot_streaming(0), 1)  # whole numbers of batches, as a mixture of partitions
@example(random_problem(5667, scale=1000), 1)  # a small fraction of a batch that is worth whole units
@example(balanced_problem(10477163), math.inf)  # a whole solution before the bound has converged
def test_with_exact_pricers_it_gives_the_optimum(method, problem, margin):
    incumbent = worked(close_incumbent(problem, margin), COMPLETE[method])
    assert incumbent.bound == incumbent.makespan == optimum(problem)


@pytest.mark.slow
@pytest.mark.parametrize("method", PARTIAL)
@fewer
@given(batch_problems | seeds.map(uneven_problem), margins)
def test_any_part_of_it_keeps_the_optimum(method, problem, margin):
    incumbent = worked(close_incumbent(problem, margin), PARTIAL[method], 10**8)
    assert incumbent.bound <= optimum(problem) <= incumbent.makespan


@pytest.mark.slow
@pytest.mark.parametrize("method", [*COMPLETE, "wide cells", "chains"])
@fewer
@given(ruled_problems(batch_problems), margins)
def test_it_keeps_the_plant_rules(method, problem, margin):
    incumbent = worked(close_incumbent(problem, margin), (COMPLETE | PARTIAL)[method], 10**9)
    assert incumbent.bound <= optimum(problem) <= incumbent.makespan
    assert incumbent.bound == incumbent.makespan or method in PARTIAL


@pytest.mark.slow
@pytest.mark.parametrize("first", [["stretches"], ["subsets"]])
@given(item_problems | ruled_problems(item_problems), margins)
def test_it_gives_the_optimum_under_item_availability(first, problem, margin):
    incumbent = worked(close_incumbent(problem, margin), Method(first))
    assert incumbent.bound == incumbent.makespan == optimum(problem)


@given(item_problems)
def test_stretches_alone_are_exact_with_detached_setups_and_a_bound_with_attached(problem):
    incumbent = worked(close_incumbent(problem, 1), Method(["stretches"], ()))
    assert incumbent.bound == optimum(problem) if problem.detached else incumbent.bound <= optimum(problem)


@settings(max_examples=settings.default.max_examples // 8)
@given(seeds, st.sampled_from(["correlated", "loose", "seconds", "heavy"]), st.sampled_from([(13, 1), (14, 2)]))
def test_long_chains_keep_the_optimum(seed, job_class, size):
    """Chains with cells and skipped blocks, and knapsacks that are narrowed. The dynamic program is the judge."""
    instance = gzmilp.generate(job_class, *size, setups=["attached", "detached"][seed % 2], seed=seed)
    problem = Encoding(instance).problem
    judge = fresh_incumbent(problem)
    judge.makespan = worked(fresh_incumbent(problem)).makespan + 1
    finish(prove_by_states(judge), judge)
    incumbent = fresh_incumbent(problem)
    incumbent.makespan = judge.bound + 1
    worked(incumbent, COMPLETE["chains, then job prices"])
    assert incumbent.bound == incumbent.makespan == judge.bound


def test_each_stage_and_branching_raise_the_bound():
    problem, bounds = balanced_problem(24), []
    for method in Method(["chain"], (), ()), Method((), rules=()), Method(()):
        bounds.append(worked(close_incumbent(problem, 1), method).bound)
    assert bounds[0] < bounds[1] < bounds[2] == optimum(problem)


@fewer
@given(problems(scale=10**9))
@example(random_problem(30734, scale=10**9))  # a long setup, and jobs that take no time
def test_times_too_long_for_its_weights_are_rounded(problem):
    incumbent = worked(fresh_incumbent(problem))
    best = optimum(problem)
    assert best - best // 10**5 <= incumbent.bound <= best <= incumbent.makespan


@fewer
@given(seeds.map(balanced_problem), margins)
def test_threads_share_one_search(problem, margin):
    incumbent = close_incumbent(problem, margin)
    works = LevelBound(incumbent, method=COMPLETE["chains, then job prices"]).works()
    threads = [threading.Thread(target=finish, args=(next(works), incumbent)) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert incumbent.bound == incumbent.makespan == optimum(problem)


@pytest.mark.slow
@given(problems() | seeds.map(balanced_problem), st.integers(0, 200))
def test_lifted_level_inequalities_hold_up_to_the_peak(problem, share):
    """Lemma 4, as it is stated, on an optimal schedule."""
    schedule = exhaustive.optimum(problem)
    makespan = problem.makespan(schedule)
    batches = [(problem.durations(batch), problem.needs(batch)) for batch in schedule]
    height = (makespan - sum(min(times) for times, _ in batches)) * share // 200
    for side in 0, 1:
        credits = (
            min(max(0, times[1 - side] - times[side]), max(0, height - max(0, needs[side]))) for times, needs in batches
        )
        assert makespan >= height + sum(times[1 - side] for times, _ in batches) - sum(credits)


def test_fine_times_do_not_switch_the_bound_off():
    problem = Encoding(gzmilp.generate("correlated", 40, 4, seed=3)).problem
    best = worked(fresh_incumbent(problem), effort=3 * 10**8).makespan
    fine = [
        IntFamily(s1 * 10**10 + 1, s2 * 10**10, *(tuple(t * 10**10 + 7 for t in times) for times in (a, b)), counts)
        for s1, s2, a, b, counts, *_ in problem.families
    ]
    assert worked(fresh_incumbent(Problem(tuple(fine), True)), effort=3 * 10**8).bound > 0.995 * best * 10**10


@pytest.mark.slow
def test_a_very_long_job_among_short_ones_does_not_hold_the_bound_down():
    """A chain cuts it into short stretches, and a box of short batches must not hold a part of it."""
    encoding = Encoding(gzmilp.generate_mixed(7))
    incumbent = worked(fresh_incumbent(encoding.problem), effort=10**9)
    assert 29_500_000 < encoding.time(incumbent.bound) <= 29_519_784  # a schedule has the latter
