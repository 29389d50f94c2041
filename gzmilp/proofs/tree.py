"""Proof by the kernel's search over skeletons (models/tree.md)."""

import math
from collections.abc import Iterator

from gzmilp.core.certificate import affordable_work
from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import Problem
from gzmilp.core.workers import Work, Worker
from gzmilp.kernel import State
from gzmilp.kernel.tree import FULL_GROWTH, Tree
from gzmilp.proofs import shares
from gzmilp.proofs.route import Route, Setting
from gzmilp.proofs.targets import Attempt, raise_bound

_FILL_BUDGETS = (3_000_000, 12_000_000, 50_000_000, 200_000_000)
"""The effort for filling one skeleton. That cannot be interrupted, so the last bounds the delay of a stop."""

_GROWTH_AFTER = 5_000_000
"""The tables of the rule "growth" cost more than an easy proof does."""

_BRIEF_GROWTH, _FULL_GROWTH_AFTER = 1_000_000, 30_000_000
"""Full tables cannot be interrupted and would take the whole first second, so short ones do until this effort."""

_GROWTH_FAMILIES = 1000
"""With more, one entry of those tables takes too long."""

_CHECK_SECONDS = 3e-8
"""What the checker takes for one unit of the tree's effort."""


def prove_by_tree(incumbent: Incumbent) -> Work:
    """Search for schedules below the incumbent's makespan, and prove that there are none."""
    tree = Tree(incumbent.problem, logs=incumbent.certifies)
    with_growth = len(incumbent.problem.families) <= _GROWTH_FAMILIES and not incumbent.certifies
    growth_after = _GROWTH_AFTER
    most_effort = affordable_work(incumbent.clock.seconds_left(), _CHECK_SECONDS) if incumbent.certifies else math.inf

    def attempt(target: int) -> Attempt:
        nonlocal growth_after
        tree.restart(fill_budget)
        state, growth_at, tabulated = State.PAUSED, tree.effort + growth_after, None
        too_long_at = tree.effort + most_effort
        while state != State.UNDECIDED and incumbent.bound <= (target := min(target, incumbent.makespan - 1)):
            if tree.effort > too_long_at:
                return False
            tables = target, FULL_GROWTH if tree.effort >= _FULL_GROWTH_AFTER else _BRIEF_GROWTH
            if with_growth and tabulated != tables and (effort := tree.effort) >= growth_at:
                # The tables are tightest for the very target, but may not take more effort than the search does.
                tree.tabulate_growth(*tables)
                tabulated = tables
                growth_after = max(_GROWTH_AFTER, tree.effort - effort)
                growth_at = tree.effort + growth_after
            state, schedule = tree.run(target, tree.turn_budget)
            if state == State.FOUND:
                incumbent.offer(schedule, "tree")
            elif state == State.REFUTED:
                incumbent.prove(target + 1, "tree", tree.proof() if incumbent.certifies else None)
            yield tree.charge()
        return state != State.UNDECIDED

    for fill_budget in _FILL_BUDGETS:  # noqa: B007
        yield from raise_bound(incumbent, attempt)


def _objection(problem: Problem) -> str:
    if problem.items:
        return "item availability"
    if any(problem.families[index].max_size for index in problem.limited):
        return "a limit on the size of batches"
    return ""


def workers(setting: Setting) -> Iterator[Worker]:
    """One, if the tree applies."""
    incumbent = setting.incumbent
    if ROUTE.applies(incumbent.problem):
        yield Worker("tree", prove_by_tree(incumbent), shares.tree_share(incumbent))


ROUTE = Route("tree", workers, _objection, certified=True)
