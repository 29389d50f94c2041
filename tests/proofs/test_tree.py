"""The tree, held against the exhaustive method."""

import pytest
from helpers.support import (
    finish,
    fresh_incumbent,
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
from gzmilp.heuristics.published import Published
from gzmilp.kernel import State
from gzmilp.kernel.tree import Tree
from gzmilp.proofs.tree import prove_by_tree

pytestmark = pytest.mark.kernel
any_problem = problems() | problems(scale=1000) | seeds.map(lot_streaming)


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
        state, schedule = kernel.run(target, 10**12)
        assert state == (State.FOUND if target == best else State.REFUTED)
        assert not schedule or problem.makespan(problem.ordered(schedule)) == best


@pytest.mark.slow
@settings(max_examples=settings.default.max_examples // 4)
@given(seeds, st.sampled_from([("identical", 400), ("skewed", 60), ("uniform", 60)]), st.integers(2, 5))
def test_growth_keeps_the_optimum_of_long_ramps(seed, kind, families):
    """Too large for the oracle; but a schedule exists, so the rule may not refute its makespan."""
    instance = gzmilp.generate(
        *kind, families, setup_range=(4, 20), setups=["attached", "detached"][seed % 2], seed=seed
    )
    problem = Encoding(instance).problem
    plain, target = Tree(problem), problem.makespan(Published(problem).prk.schedule)
    plain.restart(10**6)
    while (answer := plain.run(target - 1, 3 * 10**7)).state == State.FOUND:
        target = problem.makespan(problem.ordered(answer.schedule))
    growing = Tree(problem)
    growing.restart(10**6)
    growing.tabulate_growth(target)
    assert growing.run(target, 10**8).state != State.REFUTED


@given(any_problem)
def test_the_tree_closes_the_gap(problem):
    incumbent = fresh_incumbent(problem)
    finish(prove_by_tree(incumbent), incumbent)
    assert incumbent.bound == incumbent.makespan == optimum(problem)
