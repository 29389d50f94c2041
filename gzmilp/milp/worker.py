"""The solver's process: builds each task's model, solves it, and reports as it goes."""

import math
import time
from collections.abc import Callable
from typing import Any

from pyomo.common import tee
from pyomo.common.enums import CaptureOutputMode

from gzmilp.core.problem import Plan
from gzmilp.core.process import Channel
from gzmilp.milp.highs import solve_with_highs
from gzmilp.milp.other import solve_with_other
from gzmilp.milp.parts import formulation
from gzmilp.milp.task import Task

_TURN = 20_000_000
_TOLERANCE = 0.1
"""A solver's bound is lowered by this many units, far more than its own tolerances, before it is rounded up."""


class Reporter:
    """Turns what a solver finds into messages, in whole units."""

    def __init__(self, task: Task, read_plan: Callable[[], Plan], send: Callable[[str, Any], bool]) -> None:
        self._task, self._read_plan, self._send = task, read_plan, send
        self._bound = self._effort = 0
        self._dismissed = False

    def solution(self) -> None:
        if not self._task.stretches and (plan := self._read_plan()):
            self._send("plan", plan)

    def bound(self, value: float) -> None:
        task = self._task
        if (
            value > -math.inf
            and (bound := task.offset + math.ceil(min(value - _TOLERANCE, task.span + 1))) > self._bound
        ):
            self._bound = bound
            self._send("bound", self._bound)

    def log(self, line: str) -> None:
        self._send("log", line)

    def worked(self, effort: int) -> bool:
        self._effort += effort
        if self._effort >= _TURN:
            self._dismissed |= self._send("pause", self._effort)
            self._effort = 0
        return self._dismissed


def solve_task(
    task: Task, solver: str, threads: int, seed: int, deadline: float, send: Callable[[str, Any], bool]
) -> None:
    """Build the task's model and solve it, in this process."""
    module = formulation(task.formulation)
    began = time.monotonic()
    model = module.build(task)
    build_seconds = time.monotonic() - began
    reporter = Reporter(task, lambda: module.read_plan(model), send)
    reporter.worked(int(5000 * task.entries))
    if solver == "highs":
        solve_with_highs(model, reporter, threads, seed, refuting=task.lots is not None)
    else:
        send("ending", solve_with_other(model, reporter, solver, threads, deadline, build_seconds))


def main(parent: Channel) -> None:
    """Solve tasks for as long as the parent lives."""

    def send(kind: str, content: Any) -> bool:
        """After a pause, whether the parent has given the task up."""
        parent.send((kind, content))
        return kind == "pause" and bool(parent.receive())

    # Pyomo would drain a solver's log in a Python thread, which never runs while the solver holds the GIL.
    tee.OVERRIDE_CAPTURE_OUTPUT = CaptureOutputMode.DISABLE_FD_CAPTURE
    while True:
        task, solver, threads, seed, deadline = parent.receive()
        try:
            solve_task(task, solver, threads, seed, deadline, send)
        except Exception as error:
            send("failed", "it ran out of memory" if isinstance(error, MemoryError) else str(error))
        else:
            send("done", None)
