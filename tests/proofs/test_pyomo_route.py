"""The formulation `pyomo`: its models against the exhaustive method, and that nothing compiled takes part."""

import math
from unittest import mock

import pytest
from helpers.support import (
    PLANT,
    InProcessSolver,
    balanced_problem,
    close_incumbent,
    finish,
    fresh_incumbent,
    lot_streaming,
    optimum,
    problems,
    ruled_problems,
    seeds,
    solved,
    uneven_problem,
)
from hypothesis import given, settings
from hypothesis import strategies as st

import gzmilp
from gzmilp.core.reduction import Reduction
from gzmilp.kernel.wire import Session
from gzmilp.milp.ends import EndsProof
from gzmilp.milp.models.reach import facing, openings
from gzmilp.milp.models.task import Task
from gzmilp.milp.orders import OrderSearch
from gzmilp.proofs import exhaustive

plain = problems(jobs=7) | seeds.map(balanced_problem) | seeds.map(lot_streaming) | seeds.map(uneven_problem)
every_kind = plain.map(lambda problem: Reduction(problem).problem) | ruled_problems(problems(jobs=7))


@given(every_kind, st.sampled_from([0, 0, 1, 20]))
def test_each_batch_of_an_optimum_fits_the_opening_of_its_slot(problem, margin):
    schedule = problem.ordered(exhaustive.optimum(problem))
    task = Task("ends", problem, optimum(problem) + margin, ends=(len(schedule), len(schedule)))
    for side, batches in enumerate([schedule, schedule[::-1]]):
        for batch, allowed in zip(batches, openings(task, side), strict=True):
            rows, room = allowed[batch.family]
            times = facing(problem.families[batch.family], side).a
            assert {row for row, _ in batch.jobs} <= set(rows)
            assert sum(times[row] * count for row, count in batch.jobs) <= room


@pytest.mark.slow
@settings(max_examples=settings.default.max_examples // 2)
@given(every_kind, st.sampled_from([1, math.inf]))
def test_the_ends_model_alone_never_passes_the_optimum(problem, margin):
    incumbent = close_incumbent(problem, margin)
    ends = EndsProof(incumbent, InProcessSolver(incumbent))

    def steps():
        for _ in range(25):
            if not (yield from ends.step()):
                return

    finish(steps(), incumbent)
    assert incumbent.bound <= optimum(problem) <= incumbent.makespan
    assert incumbent.settled or problem.limited or problem.job_count > 9


@settings(max_examples=settings.default.max_examples // 8)
@given(every_kind)
def test_the_search_over_orders_gives_schedules_and_no_bound(problem):
    incumbent = fresh_incumbent(problem)
    finish(OrderSearch(incumbent, InProcessSolver(incumbent), 0).run(), incumbent)
    assert incumbent.bound == 0
    assert incumbent.makespan == problem.makespan(incumbent.schedule) >= optimum(problem)


def test_nothing_compiled_runs_before_the_audit():
    instance = gzmilp.generate("uniform", 40, 2, seed=1)
    best = gzmilp.solve(instance).makespan
    with mock.patch.object(Session, "__init__", side_effect=AssertionError("the kernel ran")):
        result = gzmilp.solve(instance, formulation="pyomo", audit=False)
    assert best < min(result.heuristics.values())
    assert (result.makespan, result.status, result.arithmetic) == (best, "optimal", "floating")
    assert result.proved_by == "ends"


def test_highs_does_the_proving_in_the_readmes_example():
    result = solved(PLANT, "--formulation", "pyomo")
    assert (result["lower_bound"], result["status"], result["proved_by"]) == (176, "optimal", "columns")


def test_item_availability():
    instance = gzmilp.generate("correlated", 12, 3, availability="item", seed=1)
    result = gzmilp.solve(instance, formulation="pyomo")
    assert result.makespan == result.lower_bound == gzmilp.solve(instance).makespan
