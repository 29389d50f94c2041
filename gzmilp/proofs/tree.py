"""Proof by the kernel's search over skeletons (models/tree.md)."""

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.workers import Work
from gzmilp.kernel import State
from gzmilp.kernel.tree import Tree
from gzmilp.proofs.exchange import Exchange
from gzmilp.proofs.targets import Attempt, raise_bound

# The effort for filling one skeleton. That cannot be interrupted, so the last bounds the delay of a stop.
_FILL_BUDGETS = (3_000_000, 12_000_000, 50_000_000, 200_000_000)
_GROWTH_AFTER = 5_000_000


def prove_by_tree(incumbent: Incumbent, exchange: Exchange) -> Work:
    """Search for plans below the incumbent's makespan, and prove that there are none."""
    tree = Tree(incumbent.problem)
    few_families = len(incumbent.problem.families) <= 1000  # with more, one entry of the growth tables takes too long
    growth_after, counts = _GROWTH_AFTER, None

    def attempt(target: int) -> Attempt:
        nonlocal growth_after, counts
        tree.restart(fill_budget)
        state, growth_at, tabulated = State.PAUSED, tree.effort + growth_after, None
        while state != State.UNDECIDED:
            # Count bounds hold only below the best makespan of their time, so the target is taken after them.
            if exchange.count_bounds is not counts and (counts := exchange.count_bounds):
                tree.bound_counts(counts)
            if incumbent.bound > (target := min(target, incumbent.makespan - 1)):
                break
            if few_families and tabulated != target and (effort := tree.effort) >= growth_at:
                # The tables are tightest for the very target, but may not take more effort than the search does.
                tree.tabulate_growth(tabulated := target)
                growth_after = max(_GROWTH_AFTER, tree.effort - effort)
                growth_at = tree.effort + growth_after
            state, plan = tree.run(target, tree.turn_budget)
            if state == State.FOUND:
                incumbent.offer(plan, "tree")
            elif state == State.REFUTED:
                incumbent.prove(target + 1, "levels+tree" if counts else "tree")
            yield tree.charge()
        return state != State.UNDECIDED

    for fill_budget in _FILL_BUDGETS:  # noqa: B007
        yield from raise_bound(incumbent, attempt)
