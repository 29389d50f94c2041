"""One row of equal jobs, against the exhaustive method and the closed form's value."""

import random

import pytest
from helpers.certifying import Case
from helpers.support import finish, fresh_incumbent, optimum, seeds
from hypothesis import given

import gzmilp
from gzmilp import checker
from gzmilp.core.problem import IntFamily, Problem
from gzmilp.proofs.sublots import prove_by_sublots


def one_row(seed):
    rng = random.Random(seed)
    jobs = rng.randint(1, 30)
    setups = [rng.choice([0, 1, 2, 5, 40]) for _ in range(2)]
    a, b = (rng.choice([0, 1, 2, rng.randint(1, 20)]) for _ in range(2))
    size = rng.choice([None, None, rng.randint(1, jobs)])
    batches = rng.choice([None, None, -(-jobs // (size or jobs)) + rng.randint(0, 2)])
    limits = [limit if limit and limit < jobs else None for limit in (size, batches)]
    return Problem((IntFamily(*setups, (a,), (b,), (jobs,), rng.choice([0, 0, 7]), *limits),), rng.random() < 0.5)


@given(seeds.map(one_row))
def test_it_gives_the_optimum_and_the_checker_no_more(problem):
    incumbent = fresh_incumbent(problem)
    finish(prove_by_sublots(incumbent), incumbent)
    assert incumbent.bound == incumbent.makespan == optimum(problem)

    group = problem.families[0]
    listed = checker.Listed(group[:2], [checker.Row(*next(group.rows()))], checker.Rules(*group[5:]))
    theirs = checker.Problem([listed], problem.detached, False)
    case = Case(gzmilp.worst_case("ujr"), b'{}\n["sublots"]')
    case.check_bound(theirs, optimum(problem))
    with pytest.raises(checker.Rejected, match="lower than claimed"):
        case.check_bound(theirs, optimum(problem) + 1)


def test_a_million_equal_jobs():
    instance = gzmilp.Instance([gzmilp.Family((2, 3), [gzmilp.Job(1, 1, count=1_000_000)])], "attached")
    result = gzmilp.solve(instance, certify=True)
    assert (result.makespan, result.status, result.proved_by) == (1_003_165, "optimal", "sublots")
    assert gzmilp.check_certificate(instance, result).optimal
