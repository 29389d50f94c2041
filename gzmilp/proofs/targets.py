"""Chooses the targets for a search that can only say whether some schedule meets a target."""

from collections.abc import Callable, Generator

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.workers import Work

Attempt = Generator[int, None, bool]
"""Works on one target. It returns true once a bound or a schedule has decided the target, and false if it gives up."""

_CHEAP = 300_000


def raise_bound(incumbent: Incumbent, attempt: Callable[[int], Attempt]) -> Work:
    """Refute targets from below, so that the bound rises on the way. Ends if even the lowest cannot be decided."""
    step, previous = 1, 0
    while not incumbent.settled:
        work, effort = attempt(min(incumbent.bound + step, incumbent.makespan) - 1), 0
        try:
            while True:
                effort += (spent := next(work))
                yield spent
        except StopIteration as end:
            decided = end.value
        if decided:
            # Aim at attempts that each cost a few times the last, so that together they cost little more than one.
            step = 2 * step if effort < 3 * previous + _CHEAP else step if effort < 10 * previous else (step + 1) // 2
            previous = effort
        elif step == 1:
            return
        else:
            step = max(1, step // 4)
