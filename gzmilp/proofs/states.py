"""Proof by the kernel's dynamic program over the jobs that are left (models/states.md)."""

from collections.abc import Iterator

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import Problem
from gzmilp.core.workers import Work, Worker
from gzmilp.kernel import State
from gzmilp.kernel.states import States
from gzmilp.proofs import shares
from gzmilp.proofs.route import Route, Setting

_MOST_STATES = 2**20
"""Each takes memory even if no label reaches it."""

_MOST_PAIRS = 4e8
"""Of a state and a batch: 18 distinct jobs in one family, and some seconds' work."""


def objection(problem: Problem) -> str:
    """Why the dynamic program does not suit the problem; empty if it does."""
    states, pairs = problem.state_space
    if states > _MOST_STATES or pairs > _MOST_PAIRS:
        return "the instance has too many states for the dynamic program"
    if any(family.max_batches for family in problem.families):
        return "the dynamic program does not count a family's batches, which are limited"
    return ""


def suits(problem: Problem) -> bool:
    """Whether it can run."""
    return not objection(problem)


def prove_by_states(incumbent: Incumbent) -> Work:
    """There is no bound before the end, and then it is C*."""
    states, state = States(incumbent.problem), State.PAUSED
    while state == State.PAUSED:
        state, schedule = states.run(upper := incumbent.makespan, states.turn_budget)
        if state == State.FOUND:
            incumbent.offer(schedule, "states")
        if state in (State.FOUND, State.REFUTED):
            incumbent.prove(incumbent.problem.makespan(schedule) if schedule else upper, "states")
        yield states.charge()


def workers(setting: Setting) -> Iterator[Worker]:
    """It proves nothing before its end, so it never leads; and it prunes by the best makespan, so it starts late."""
    if reason := objection(setting.incumbent.problem):
        setting.decline(reason)
    elif not setting.incumbent.certifies:
        work = prove_by_states(setting.incumbent)
        yield Worker("states", work, lambda _: shares.SEARCH, turn=shares.TREE_FIRST / shares.SEARCH)


ROUTE = Route("states", workers)
