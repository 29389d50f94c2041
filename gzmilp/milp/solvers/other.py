"""Runs a model on another solver, and passes on only what is proved (docs/solvers.md)."""

import math
import time

import pyomo.environ as pyo

from gzmilp.milp.solvers.answers import ask
from gzmilp.milp.solvers.call import Call, Ending, Listener
from gzmilp.milp.solvers.interfaces import Interface, Trust, find_interface

_HANDOVER = 4
"""Passing a model to a solver and reading the answer take up to this many times as long as building it."""


def check(name: str) -> None:
    """Refuse a solver that Pyomo cannot run here."""
    find_interface(name)


def solve(model: pyo.ConcreteModel, listener: Listener, call: Call) -> Ending:
    """Solve by the call's deadline."""
    interface = find_interface(call.solver)
    began = time.monotonic()
    limit = _limit(interface, call.deadline - began, call.build_seconds)
    while True:
        answer = ask(interface, model, call.threads, limit)
        late = limit is not None and time.monotonic() - began >= limit
        if answer.solved:
            listener.solution()
        if answer.claim is None:
            break
        if interface.trust is Trust.NOTHING:
            return "finished" if answer.solved else "unproved"
        if limit is None or (interface.trust is Trust.STATUS and not late):
            listener.bound(answer.claim)
            return "finished"
        # A run that may have met its limit proves nothing. The next has none, and is killed if it takes too long.
        limit = None
    if answer.at_limit or late:
        return "limit"
    if not answer.solved:
        raise RuntimeError(f"it ended with '{answer.status}'")
    return "finished"


def _limit(interface: Interface, left: float, build_seconds: float) -> float | None:
    """These solvers report only when they end, so they must end in time. None if no such limit can be given."""
    if left == math.inf:
        return None
    seconds = max(0.9 * left - 0.2 - _HANDOVER * build_seconds, left / 4, 0)
    if interface.whole_seconds:
        return max(1, int(seconds)) if left > 1.1 else None
    return round(seconds, 2) or None
