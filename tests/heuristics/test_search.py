"""The local search."""

from helpers.support import finish, fresh_incumbent, optimum, problems
from hypothesis import given

import gzmilp
from gzmilp.heuristics.search import search


@given(problems(jobs=6))
def test_the_search_reaches_small_optima(problem):
    incumbent = fresh_incumbent(problem)
    incumbent.prove(optimum(problem), "test")
    finish(search(incumbent, 0, stall_budget=10**9), incumbent)
    assert incumbent.settled


def test_the_search_is_seeded_and_claims_no_proof():
    instance = gzmilp.generate("correlated", 14, 2)
    first, again = (gzmilp.solve(instance, "search", seed=5) for _ in range(2))
    assert first.schedule == again.schedule
    assert first.makespan < min(first.heuristics.values())
    assert (first.status, first.stop, first.proved_by) == ("feasible", "finished", "load")
