"""Each bound and rule of models/, forced on and held against the exhaustive method."""

import math
from itertools import permutations

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import InProcessSolver, finish, fresh_incumbent, lot_streaming, optimum, problems, random_problem, seeds

import gzmilp
from gzmilp.core.encoding import Encoding
from gzmilp.core.problem import Lot, Problem
from gzmilp.core.reduction import Reduction
from gzmilp.core.workers import limited
from gzmilp.heuristics.published import Published
from gzmilp.kernel import State
from gzmilp.kernel.tree import Tree
from gzmilp.milp.task import Task
from gzmilp.proofs import exhaustive
from gzmilp.proofs.bounds import load_bound
from gzmilp.proofs.exchange import Exchange
from gzmilp.proofs.johnson import Johnson
from gzmilp.proofs.levels import LevelBound
from gzmilp.proofs.levels.job_prices import JobPricer
from gzmilp.proofs.levels.master import Duals
from gzmilp.proofs.levels.partitions import Pricer
from gzmilp.proofs.tree import prove_by_tree

pytestmark = pytest.mark.kernel
any_problem = problems() | problems(scale=1000) | seeds.map(lot_streaming)
fewer = settings(max_examples=settings.default.max_examples // 2)


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for k, block in enumerate(rest):
            if block[0][0] == items[0][0]:
                yield [*rest[:k], [items[0], *block], *rest[k + 1 :]]


@given(problems(jobs=5))
def test_the_oracle_and_johnson_order_agree_with_listing_every_schedule(problem):
    jobs = [(i, row) for i, f in enumerate(problem.families) for row, n in enumerate(f.counts) for _ in range(n)]
    values = []
    for blocks in partitions(jobs):
        lots = [Lot(block[0][0], tuple((row, 1) for _, row in block)) for block in blocks]
        values.append(min(map(problem.makespan, permutations(lots))))
        assert problem.makespan(problem.ordered(lots)) == values[-1]
    assert optimum(problem) == min(values)


@given(any_problem)
def test_load_bound_and_the_limits_on_batches_and_needs(problem):
    plan = exhaustive.optimum(problem)
    task = Task("ramps", problem, problem.makespan(plan))
    assert load_bound(problem) <= task.target <= problem.horizon
    assert len(plan) <= task.batches
    for index, most in enumerate(task.family_batches):
        assert sum(lot.family == index for lot in plan) <= most
    assert max(max(problem.durations(lot)) - problem.overlap(lot.family) for lot in plan) <= task.peak


@given(problems())
def test_without_setups_johnson_is_optimal(problem):
    bare = Problem(tuple(family._replace(setup_1=0, setup_2=0) for family in problem.families), problem.detached)
    johnson = Johnson(bare)
    assert johnson.makespan == bare.makespan(johnson.plan()) == optimum(bare)
    assert bare.makespan(johnson.plan(delay=7)) <= johnson.makespan + 7
    assert len(johnson.short_plan(2 * len(bare.families))) <= 2 * len(bare.families)


@given(problems(scale=10), st.integers(1, 50))
def test_rounding_down_and_merging_equal_jobs_keep_a_bound(problem, divisor):
    reduction, best = Reduction(problem, divisor), optimum(problem)
    plan = exhaustive.optimum(reduction.problem)
    assert divisor * reduction.problem.makespan(plan) <= best <= problem.makespan(reduction.expand(plan))
    merged = Reduction(problem)
    assert optimum(merged.problem) == merged.problem.makespan(merged.reduce(exhaustive.optimum(problem))) == best


@pytest.mark.parametrize("growth", [False, True])
@pytest.mark.parametrize("pareto_effort", [0, 10**6], ids=["hull", "pareto"])
@given(any_problem)
@example(random_problem(316))  # batches that fill the peak exactly
@example(random_problem(702))  # extra setups that eat into a family's gain
@example(random_problem(2332))  # the optimum lies where a box is halved
@example(random_problem(2816))
def test_the_tree_finds_the_optimum_and_refutes_less(growth, pareto_effort, problem):
    best = optimum(problem)
    for target in best, best - 1:
        kernel = Tree(problem, pareto_effort)
        kernel.restart(10**10)
        if growth:
            kernel.tabulate_growth(target)
        state, plan = kernel.run(target, 10**12)
        assert state == (State.FOUND if target == best else State.REFUTED)
        assert not plan or problem.makespan(problem.ordered(plan)) == best


@settings(max_examples=settings.default.max_examples // 4)
@given(seeds, st.sampled_from([("identical", 400), ("skewed", 60), ("uniform", 60)]), st.integers(2, 5))
def test_growth_keeps_the_optimum_of_long_ramps(seed, kind, families):
    """Too large for the oracle; but a schedule exists, so the rule may not refute its makespan."""
    instance = gzmilp.generate(
        *kind, families, setup_range=(4, 20), setups=["attached", "detached"][seed % 2], seed=seed
    )
    problem = Encoding(instance).problem
    plain, target = Tree(problem), problem.makespan(Published(problem).prk.plan)
    plain.restart(10**6)
    while (answer := plain.run(target - 1, 3 * 10**7)).state == State.FOUND:
        target = problem.makespan(problem.ordered(answer.plan))
    growing = Tree(problem)
    growing.restart(10**6)
    growing.tabulate_growth(target)
    assert growing.run(target, 10**8).state != State.REFUTED


@given(any_problem)
def test_the_tree_closes_the_gap(problem):
    incumbent = fresh_incumbent(problem)
    finish(prove_by_tree(incumbent, Exchange()), incumbent)
    assert incumbent.bound == incumbent.makespan == optimum(problem)


@pytest.mark.parametrize("exact_jobs", [0, 8], ids=["chains", "subsets"])
@given(any_problem, st.randoms(use_true_random=False))
def test_any_weights_give_a_bound(exact_jobs, problem, rng):
    """With no cap, and levels up to the largest need of one job, which every plan reaches."""
    pricer = Pricer(problem, exact_jobs)
    priced = pricer.price(Duals({(0, 0): 1}), problem.horizon)
    reached = 0
    if pricer.exact:
        singles = (Lot(i, ((row, 1),)) for i, family in enumerate(problem.families) for row in range(len(family.a)))
        reached = max(max(problem.durations(lot)) - problem.overlap(lot.family) for lot in singles)
    weights = {(rng.randint(0, 1), rng.randint(0, reached)): 0.01 + rng.random() for _ in range(4)}
    assert max(priced.bound, pricer.price(Duals(weights), problem.horizon).bound) <= optimum(problem)


@pytest.mark.parametrize("exact_jobs", [0, 8], ids=["chains", "subsets"])
@fewer
@given(any_problem, st.integers(1, 3))
def test_the_level_bound_and_its_guide_keep_the_optimum(exact_jobs, problem, margin):
    best, incumbent, exchange = optimum(problem), fresh_incumbent(problem), Exchange()
    incumbent.makespan = best + margin  # the tightest case: little but an optimal plan is left
    finish(limited(LevelBound(incumbent, exchange, Pricer(problem, exact_jobs)).narrow(1 / 32), 10**8), incumbent)
    assert incumbent.bound <= best
    if exchange.count_bounds:
        kernel = Tree(problem)
        kernel.restart(10**10)
        kernel.bound_counts(exchange.count_bounds)
        assert kernel.run(best, 10**12).state == State.FOUND


@pytest.mark.parametrize("exact_jobs", [0, 2])
@given(problems() | seeds.map(lot_streaming), seeds, st.sampled_from([0, 1, 30, 10**9]))
def test_any_job_prices_give_a_bound(exact_jobs, problem, seed, spread):
    """In the narrowest window that holds an optimal plan."""
    plan, rng = exhaustive.optimum(problem), np.random.default_rng(seed)
    need = max(max(problem.durations(lot)) - problem.overlap(lot.family) for lot in plan)
    weights = {(int(rng.integers(2)), int(rng.integers(need + 1))): 0.01 + rng.random() for _ in range(4)}
    fair = [a for family in problem.families if sum(family.counts) > exact_jobs for a in family.a]
    prices = np.array([0] * len(problem.families) + fair)
    duals = Duals(weights, prices + spread * rng.normal(size=len(prices)))
    assert JobPricer(problem, exact_jobs).price(duals, need).bound <= problem.makespan(plan)


@pytest.mark.parametrize("exact_jobs", [0, 2])
@fewer
@given(problems() | seeds.map(lot_streaming), st.integers(1, 3))
def test_the_best_job_prices_keep_the_optimum(exact_jobs, problem, margin):
    best, incumbent = optimum(problem), fresh_incumbent(problem)
    incumbent.makespan = best + margin
    finish(limited(LevelBound(incumbent, Exchange(), JobPricer(problem, exact_jobs)).narrow(1 / 32), 10**8), incumbent)
    assert incumbent.bound <= best


@pytest.mark.parametrize("exact_jobs", [0, 4], ids=["all families", "beside a small family"])
def test_job_prices_are_stronger_than_chains(exact_jobs):
    problem = Encoding(gzmilp.generate("correlated", 12, 2, sizes="unequal", seed=1)).problem
    best, bounds = optimum(problem), []
    for pricer in Pricer(problem, exact_jobs), JobPricer(problem, exact_jobs):
        incumbent = fresh_incumbent(problem)
        incumbent.makespan = best + 1
        finish(LevelBound(incumbent, Exchange(), pricer).narrow(1 / 32), incumbent)
        bounds.append(incumbent.bound)
    assert bounds[0] < bounds[1] <= best


@given(problems() | problems(scale=1000), st.sampled_from([1, 3, math.inf]), st.sampled_from([1, 1 / 32]))
@example(random_problem(285), 1, 1)  # an optimal batch that uses most of the margin
def test_the_sweep_gives_the_optimum(problem, margin, share):
    best, incumbent = optimum(problem), fresh_incumbent(problem)
    incumbent.makespan = min(incumbent.makespan, best + margin)
    levels = LevelBound(incumbent, Exchange())
    finish(levels.narrow(share), incumbent)
    finish(levels.sweep(), incumbent)
    assert incumbent.bound == incumbent.makespan == best


@fewer
@given(problems(), st.sampled_from([1, math.inf]))
@example(random_problem(404), 1)  # a window with no candidates
def test_windows_closed_by_columns_give_the_optimum(problem, margin):
    best, incumbent = optimum(problem), fresh_incumbent(problem)
    incumbent.makespan = min(incumbent.makespan, best + margin)
    finish(LevelBound(incumbent, Exchange()).prove(InProcessSolver(incumbent), sweep=False), incumbent)
    assert incumbent.bound == incumbent.makespan == best


@fewer
@given(problems(), st.sampled_from([1, math.inf]))
def test_chains_job_prices_and_exact_pricing_in_turn_give_the_optimum(problem, margin):
    best, incumbent = optimum(problem), fresh_incumbent(problem)
    incumbent.makespan = min(incumbent.makespan, best + margin)
    finish(
        LevelBound(incumbent, Exchange(), Pricer(problem, 0)).prove(InProcessSolver(incumbent), sweep=True), incumbent
    )
    assert incumbent.bound == incumbent.makespan == best
