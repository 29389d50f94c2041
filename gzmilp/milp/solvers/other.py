"""Runs a model on another solver, and passes on only what is proved (docs/solvers.md)."""

import math
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common import tee
from pyomo.common.enums import CaptureOutputMode
from pyomo.core.expr import identify_variables

from gzmilp.milp.matrix import Floats, Matrix, pyomo_model
from gzmilp.milp.solvers.answers import ask
from gzmilp.milp.solvers.call import Call, Ending, Listener
from gzmilp.milp.solvers.interfaces import Interface, Trust, find_interface

_HANDOVER = 4
"""Passing a model to a solver and reading the answer take up to this many times as long as building it."""

_EFFORT_A_SECOND = 600_000_000
"""These solvers tell nothing as they go, so their turns among other workers are counted by the clock."""


def check(name: str, options: Mapping[str, Any]) -> None:
    """Refuse a solver that Pyomo cannot run here. Only a run shows whether it takes the options."""
    find_interface(name)


def solve(model: pyo.ConcreteModel, listener: Listener, call: Call) -> Ending:
    """Solve by the call's deadline."""
    return _solve(model, listener, listener.solution, call)


def solve_matrix(matrix: Matrix, start: Floats | None, listener: Listener, call: Call) -> Ending:
    """These solvers get no start."""
    began = time.monotonic()
    model = pyomo_model(matrix)
    unused = np.clip(0, matrix.lower, matrix.upper)  # a variable that no row has gets no value from some solvers

    def found() -> None:
        values = [variable.value for variable in model.x.values()]
        listener.solution(
            np.array([spare if value is None else value for value, spare in zip(values, unused, strict=True)])
        )

    ending = _solve(model, listener, found, call._replace(build_seconds=time.monotonic() - began))
    listener.worked(int(_EFFORT_A_SECOND * (time.monotonic() - began)))
    return ending


def _size(model: pyo.ConcreteModel) -> tuple[int, int, int]:
    rows = list(model.component_data_objects(pyo.Constraint, active=True))
    nonzeros = sum(1 for row in rows for _ in identify_variables(row.expr, include_fixed=False))
    return len(rows), model.nvariables(), nonzeros


def _solve(model: pyo.ConcreteModel, listener: Listener, found: Callable[[], None], call: Call) -> Ending:
    # Pyomo would drain a solver's log in a Python thread, which never runs while the solver holds the GIL.
    tee.OVERRIDE_CAPTURE_OUTPUT = CaptureOutputMode.DISABLE_FD_CAPTURE
    interface = find_interface(call.solver)
    listener.size(*_size(model))
    began = time.monotonic()
    limit = _limit(interface, call.deadline - began, call.build_seconds)
    while True:
        answer = ask(interface, model, call, limit)
        late = limit is not None and time.monotonic() - began >= limit
        if answer.solved:
            found()
        if answer.nodes is not None:
            listener.nodes(answer.nodes)
        if answer.claim is None:
            break
        if interface.trust is Trust.NOTHING or call.nodes is not None:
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
