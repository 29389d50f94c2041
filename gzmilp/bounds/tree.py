"""Proof by the kernel's search over skeletons (models/tree.md)."""

from collections.abc import Generator
from enum import IntEnum

from gzmilp.crew import Board, Work
from gzmilp.native import PARETO_EFFORT, Kernel, unpack_plan
from gzmilp.race import Race

_SLICE = 300_000
_FIRST_PATIENCE = 3_000_000
_MOST_PATIENCE = 200_000_000  # filling one skeleton cannot be interrupted, so this bounds the delay of a stop
_LOOK_AHEAD_AFTER = 5_000_000


class _State(IntEnum):
    PAUSED = 0
    FOUND = 1
    REFUTED = 2
    UNDECIDED = 3


def prove_by_tree(
    race: Race, board: Board, look_ahead_after: int = _LOOK_AHEAD_AFTER, pareto_effort: int = PARETO_EFFORT
) -> Work:
    """Refute targets from below, in steps that grow while they are cheap, so that the bound rises on the way."""
    kernel = Kernel(race.problem, pareto_effort)
    looking_ahead, guide = False, None

    def attempt(target: int, patience: int) -> Generator[int, None, _State]:
        nonlocal looking_ahead, guide
        kernel.call("tree_restart", [patience])
        while race.lower <= (target := min(target, race.upper - 1)):
            if not looking_ahead and kernel.effort >= look_ahead_after:
                kernel.call("tree_look_ahead", [race.upper - 1])
                looking_ahead = True
            if board.guide is not guide and (guide := board.guide):
                kernel.call("tree_follow", guide)
            state, *plan = kernel.call("tree_run", [target, min(20 * _SLICE, _SLICE + kernel.effort // 20)])
            if state == _State.FOUND:
                race.offer(unpack_plan(plan), "tree")
            elif state == _State.REFUTED:
                race.prove(target + 1, "levels+tree" if guide else "tree")
            yield kernel.charge() + 20_000
            if state in (_State.REFUTED, _State.UNDECIDED):
                return _State(state)
        return _State.PAUSED

    step, patience, previous = 1, _FIRST_PATIENCE, 0
    while not race.settled:
        started, target = kernel.effort, min(race.lower + step, race.upper) - 1
        state = yield from attempt(target, patience)
        effort = kernel.effort - started
        if state == _State.UNDECIDED and step > 1:
            step = max(1, step // 4)
        elif state == _State.UNDECIDED:
            if patience >= _MOST_PATIENCE:
                return
            patience *= 4
        elif state == _State.REFUTED:
            # Aim at attempts that each cost a few times the last, so that together they cost little more than one.
            step = 2 * step if effort < 3 * previous + _SLICE else step if effort < 10 * previous else (step + 1) // 2
            previous = effort
