"""The solver's process: builds each task's model, solves it, and reports as it goes."""

import math
import time
from collections.abc import Callable
from typing import Any

from pyomo.common import tee
from pyomo.common.enums import CaptureOutputMode

from gzmilp.core.problem import IntSchedule
from gzmilp.core.process import Channel
from gzmilp.milp.models import entries, model_of
from gzmilp.milp.models.task import Task
from gzmilp.milp.solvers import way_to
from gzmilp.milp.solvers.call import Call

_TURN = 20_000_000
_TOLERANCE = 0.1
"""A solver's bound is lowered by this many units, far more than its own tolerances, before it is rounded up."""


class Reporter:
    """Turns what a solver finds into messages, in whole units."""

    def __init__(self, task: Task, read_schedule: Callable[[], IntSchedule], send: Callable[[str, Any], bool]) -> None:
        self._task, self._read_schedule, self._send = task, read_schedule, send
        self._bound = self._effort = 0
        self._dismissed = False

    def solution(self) -> None:
        if not self._task.stretches and (schedule := self._read_schedule()):
            self._send("schedule", schedule)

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


def solve_task(task: Task, call: Call, send: Callable[[str, Any], bool]) -> None:
    """Build the task's model and solve it, in this process."""
    builder = model_of(task).builder
    driver = way_to(call.solver).driver
    began = time.monotonic()
    model = builder.build(task)
    call = call._replace(build_seconds=time.monotonic() - began, refuting=task.candidates is not None)
    reporter = Reporter(task, lambda: builder.read_schedule(model), send)
    reporter.worked(int(5000 * entries(task)))
    send("ending", driver.solve(model, reporter, call))


def main(parent: Channel) -> None:
    """Solve tasks for as long as the parent lives."""

    def send(kind: str, content: Any) -> bool:
        """After a pause, whether the parent has given the task up."""
        parent.send((kind, content))
        return kind == "pause" and bool(parent.receive())

    # Pyomo would drain a solver's log in a Python thread, which never runs while the solver holds the GIL.
    tee.OVERRIDE_CAPTURE_OUTPUT = CaptureOutputMode.DISABLE_FD_CAPTURE
    while True:
        task, call = parent.receive()
        try:
            solve_task(task, call, send)
        except Exception as error:
            send("failed", "it ran out of memory" if isinstance(error, MemoryError) else str(error))
        else:
            send("done", None)
