"""Proof by the kernel's search over skeletons (models/tree.md)."""

from gzmilp.bounds.targets import Attempt, raise_bound
from gzmilp.crew import Board, Work
from gzmilp.native import Kernel, State, unpack_plan
from gzmilp.race import Race

# The effort for filling one skeleton. That cannot be interrupted, so the last bounds the delay of a stop.
_PATIENCE = (3_000_000, 12_000_000, 50_000_000, 200_000_000)
_LOOK_AHEAD_AFTER = 5_000_000


def prove_by_tree(race: Race, board: Board) -> Work:
    """Search for plans below the race's makespan, and prove that there are none."""
    kernel = Kernel(race.problem)
    few_families = len(race.problem.families) <= 1000  # with more, one entry of the growth tables takes too long
    look_ahead_after, guide = _LOOK_AHEAD_AFTER, None

    def attempt(target: int) -> Attempt:
        nonlocal look_ahead_after, guide
        kernel.call("tree_restart", [patience])
        state, look_ahead_at, tabulated = State.PAUSED, kernel.effort + look_ahead_after, None
        while state != State.UNDECIDED:
            # A guide holds only below the best makespan of its time, so the target is taken after it.
            if board.guide is not guide and (guide := board.guide):
                kernel.call("tree_follow", guide)
            if race.lower > (target := min(target, race.upper - 1)):
                break
            if few_families and tabulated != target and (effort := kernel.effort) >= look_ahead_at:
                # The tables are tightest for the very target, but may not take more effort than the search does.
                kernel.call("tree_look_ahead", [tabulated := target])
                look_ahead_after = max(_LOOK_AHEAD_AFTER, kernel.effort - effort)
                look_ahead_at = kernel.effort + look_ahead_after
            answer = kernel.call("tree_run", [target, kernel.slice])
            if (state := State(answer[0])) == State.FOUND:
                race.offer(unpack_plan(answer[1:]), "tree")
            elif state == State.REFUTED:
                race.prove(target + 1, "levels+tree" if guide else "tree")
            yield kernel.charge()
        return state != State.UNDECIDED

    for patience in _PATIENCE:  # noqa: B007
        yield from raise_bound(race, attempt)
