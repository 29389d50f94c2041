"""The plant rules in the tree, the dynamic program and the local search."""

from dataclasses import replace

import pytest
from helpers.support import (
    THEOREM_2,
    batch_problems,
    close_incumbent,
    finish,
    fresh_incumbent,
    item_problems,
    optimum,
    problems,
    ruled_problems,
    run,
)
from hypothesis import given, settings

import gzmilp
from gzmilp.core.workers import limited
from gzmilp.heuristics.search import search
from gzmilp.kernel import State
from gzmilp.kernel.tree import Tree
from gzmilp.proofs.states import prove_by_states

fewer = settings(max_examples=settings.default.max_examples // 4)


def without(problem, **limits):
    return replace(problem, families=tuple(family._replace(**limits) for family in problem.families))


@pytest.mark.slow
@pytest.mark.kernel
@pytest.mark.parametrize("growth", [False, True])
@given(ruled_problems(batch_problems))
def test_the_tree_finds_the_optimum_and_refutes_less(growth, problem):
    problem = without(problem, max_size=None)
    for target, expected in (optimum(problem), State.FOUND), (optimum(problem) - 1, State.REFUTED):
        tree = Tree(problem)
        if growth:
            tree.tabulate_growth(target, 2000 if target % 2 else 10**7)  # with little, the tables are cut short
        tree.restart(10**9)
        state, schedule = tree.run(target, 10**10)
        assert state == expected
        assert not problem.breach(schedule)


@pytest.mark.slow
@pytest.mark.kernel
@given(ruled_problems(batch_problems | item_problems))
def test_the_dynamic_program_gives_the_optimum(problem):
    problem = without(problem, max_batches=None)
    incumbent = close_incumbent(problem, 1)
    finish(prove_by_states(incumbent), incumbent)
    assert incumbent.bound == incumbent.makespan == optimum(problem)


@pytest.mark.kernel
@fewer
@given(ruled_problems(problems(jobs=7) | item_problems))
def test_the_search_keeps_the_rules_and_reaches_small_optima(problem):
    incumbent = fresh_incumbent(problem)
    incumbent.prove(optimum(problem), "the oracle")
    finish(limited(search(incumbent, 0), 10**8), incumbent)
    assert incumbent.makespan == optimum(problem)


def test_a_route_that_does_not_know_a_limit_says_so():
    assert (
        "limit on the size" in run("solve", THEOREM_2, "--max-batch-size", 2, "--formulation", "tree", status=2).stderr
    )
    result = gzmilp.solve(gzmilp.read(THEOREM_2, max_batches=2), formulation="states")
    assert "does not count a family's batches" in result.notes[-1]
