"""The lemmas, the simple bounds, the tree and the dynamic program, held against the exhaustive method."""

import math
from itertools import permutations

import pytest
from helpers.support import (
    batch_problems,
    by_items,
    close_incumbent,
    finish,
    fresh_incumbent,
    item_problems,
    lot_streaming,
    optimum,
    problems,
    random_problem,
    seeds,
)
from hypothesis import example, given, settings
from hypothesis import strategies as st

import gzmilp
from gzmilp.core.encoding import Encoding
from gzmilp.core.problem import Lot, Problem
from gzmilp.core.reduction import Reduction
from gzmilp.heuristics.published import Published
from gzmilp.kernel import State
from gzmilp.kernel.tree import Tree
from gzmilp.milp.task import Task
from gzmilp.proofs import exhaustive
from gzmilp.proofs.bounds import load_bound
from gzmilp.proofs.johnson import Johnson
from gzmilp.proofs.states import prove_by_states
from gzmilp.proofs.tree import prove_by_tree

pytestmark = pytest.mark.kernel
any_problem = problems() | problems(scale=1000) | seeds.map(lot_streaming)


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


@given(any_problem | item_problems)
def test_load_bound_and_the_limits_on_batches_and_needs(problem):
    plan = exhaustive.optimum(problem)
    task = Task("columns", problem, problem.makespan(plan))
    assert load_bound(problem) <= task.target <= problem.horizon
    assert len(plan) <= task.batches
    for index, most in enumerate(task.family_batches):
        assert sum(lot.family == index for lot in plan) <= most
    assert max(max(problem.needs(lot)) for lot in plan) <= task.peak


@given(problems())
def test_without_setups_johnson_is_optimal(problem):
    bare = Problem(tuple(family._replace(setup_1=0, setup_2=0) for family in problem.families), problem.detached)
    johnson = Johnson(bare)
    assert johnson.makespan == bare.makespan(johnson.plan()) == optimum(bare)
    assert bare.makespan(johnson.plan(delay=7)) <= johnson.makespan + 7
    assert len(johnson.short_plan(2 * len(bare.families))) <= 2 * len(bare.families)


@given(problems(scale=10) | problems(jobs=6, scale=10).map(by_items), st.integers(1, 50))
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
    finish(prove_by_tree(incumbent), incumbent)
    assert incumbent.bound == incumbent.makespan == optimum(problem)


@given(batch_problems | item_problems, st.sampled_from([0, 1, math.inf]))
def test_the_dynamic_program_gives_the_optimum(problem, margin):
    incumbent = close_incumbent(problem, margin)
    finish(prove_by_states(incumbent), incumbent)
    assert incumbent.bound == incumbent.makespan == optimum(problem)
