"""The search over orders of families, which only runs once the search over partitions has had its start."""

import pytest
from helpers.support import batch_problems, finish, fresh_incumbent, optimum, ruled_problems
from hypothesis import given, settings

import gzmilp
from gzmilp.core.encoding import Encoding
from gzmilp.core.workers import limited
from gzmilp.heuristics.search import search
from gzmilp.kernel.search import Annealer

pytestmark = pytest.mark.kernel


@settings(max_examples=settings.default.max_examples // 4)
@given(batch_problems | ruled_problems(batch_problems))
def test_its_schedules_hold_each_job_once_keep_the_rules_and_have_the_makespan_that_it_says(problem):
    annealer = Annealer(problem, 0)
    annealer.adopt(fresh_incumbent(problem).schedule)
    makespan = annealer.run(15_000_000, -1)
    schedule = annealer.best()
    assert makespan == problem.makespan(problem.ordered(schedule)) >= optimum(problem)
    assert not problem.breach(schedule)
    for index, family in enumerate(problem.families):
        shares = [share for batch in schedule if batch.family == index for share in batch.jobs]
        assert tuple(sum(count for own, count in shares if own == row) for row in range(len(family.a))) == family.counts


def test_it_resizes_a_long_ramp_of_equal_jobs():
    """Moves between two batches stop several per cent short here."""
    instance = gzmilp.Instance([gzmilp.Family((2, 3), [gzmilp.Job(10, 10, count=20_000)])], "attached")
    best = gzmilp.solve(instance).makespan
    incumbent = fresh_incumbent(Encoding(instance).problem)
    incumbent.prove(best, "sublots")
    finish(limited(search(incumbent, 0), 3 * 10**8), incumbent)
    assert incumbent.makespan == best
