"""The lemmas and the simple bounds, held against the exhaustive method."""

from itertools import permutations

import pytest
from helpers.support import (
    by_items,
    item_problems,
    lot_streaming,
    optimum,
    problems,
    seeds,
)
from hypothesis import given
from hypothesis import strategies as st

from gzmilp.core.problem import IntBatch, Problem
from gzmilp.core.reduction import Reduction
from gzmilp.milp.models.task import Task
from gzmilp.proofs import exhaustive
from gzmilp.proofs.bounds import load_bound
from gzmilp.proofs.johnson import Johnson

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
        batches = [IntBatch(block[0][0], tuple((row, 1) for _, row in block)) for block in blocks]
        values.append(min(map(problem.makespan, permutations(batches))))
        assert problem.makespan(problem.ordered(batches)) == values[-1]
    assert optimum(problem) == min(values)


@given(any_problem | item_problems)
def test_load_bound_and_the_limits_on_batches_and_needs(problem):
    schedule = exhaustive.optimum(problem)
    task = Task("columns", problem, problem.makespan(schedule))
    assert load_bound(problem) <= task.target <= problem.horizon
    assert len(schedule) <= task.batches
    for index, most in enumerate(task.family_batches):
        assert sum(batch.family == index for batch in schedule) <= most
    assert max(max(problem.needs(batch)) for batch in schedule) <= task.peak


@given(problems())
def test_without_setups_johnson_is_optimal(problem):
    bare = Problem(tuple(family._replace(setup_1=0, setup_2=0) for family in problem.families), problem.detached)
    johnson = Johnson(bare)
    assert johnson.makespan == bare.makespan(johnson.schedule()) == optimum(bare)
    assert bare.makespan(johnson.schedule(delay=7)) <= johnson.makespan + 7
    assert len(johnson.short_schedule(2 * len(bare.families))) <= 2 * len(bare.families)


@given(problems(scale=10) | problems(jobs=6, scale=10).map(by_items), st.integers(1, 50))
def test_rounding_down_and_merging_equal_jobs_keep_a_bound(problem, divisor):
    reduction, best = Reduction(problem, divisor), optimum(problem)
    schedule = exhaustive.optimum(reduction.problem)
    assert divisor * reduction.problem.makespan(schedule) <= best <= problem.makespan(reduction.expand(schedule))
    merged = Reduction(problem)
    assert optimum(merged.problem) == merged.problem.makespan(merged.reduce(exhaustive.optimum(problem))) == best
