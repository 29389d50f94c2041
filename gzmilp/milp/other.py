"""Runs a model on another solver, and passes on only what is proved (docs/solvers.md)."""

import math
import time
from typing import Literal

import pyomo.environ as pyo

from gzmilp.milp.answers import ask
from gzmilp.milp.highs import Listener
from gzmilp.milp.interfaces import Interface, Trust, find_interface

Ending = Literal["finished", "limit", "unproved"]

_HANDOVER = 4
"""Passing a model to a solver and reading the answer take up to this many times as long as building it."""


def resolve_solver(name: str) -> str:
    """The name under which Pyomo can run this solver here, with its Python interface preferred."""
    return find_interface(name).name


def solve_with_other(
    model: pyo.ConcreteModel, listener: Listener, name: str, threads: int, deadline: float, build_seconds: float = 0
) -> Ending:
    """Solve by the deadline, a moment on the clock of `time.monotonic`, which all processes share."""
    interface = find_interface(name)
    began = time.monotonic()
    limit = _limit(interface, deadline - began, build_seconds)
    while True:
        answer = ask(interface, model, threads, limit)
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
