"""The solver's process: builds each task's model, solves it, and reports as it goes."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any

from gzmilp.core.process import Channel
from gzmilp.milp.models import entries, model_of
from gzmilp.milp.models.task import MatrixTask, Scale, Task
from gzmilp.milp.solvers import way_to
from gzmilp.milp.solvers.call import Call
from gzmilp.result import SolverWork

_TURN = 20_000_000
_TOLERANCE = 0.1
"""A solver's bound is lowered by this many units, far more than its own tolerances, before it is rounded up."""

Send = Callable[[str, Any], bool]
"""Passes a message of some kind to the parent. After a pause, it says whether the parent has given the task up."""


class Reporter:
    """Turns what a solver finds into messages, in whole units. `read` gives what a solution stands for, if anything."""

    def __init__(self, target: int, scale: Scale, read: Callable[[Any], Any], send: Send) -> None:
        self._target = target
        self._scale = scale
        self._read = read
        self._send = send
        self._bound = 0
        self._effort = 0
        self._dismissed = False
        self._work = SolverWork(models=1)
        self._resumed: float | None = None

    def size(self, rows: int, columns: int, nonzeros: int) -> None:
        self._work = replace(self._work, rows=rows, columns=columns, nonzeros=nonzeros)
        self._resumed = time.monotonic()
        self.account()

    def solution(self, point: Any = None) -> None:
        if (solution := self._read(point)) is not None:
            self.account()
            self._send("solution", solution)

    def bound(self, value: float) -> None:
        if value == -math.inf:
            return
        bound = math.ceil(min(self._scale.units(value) - _TOLERANCE, self._target + 1))
        if bound > self._bound:
            self._bound = bound
            self.account()
            if self._work.nodes is not None and self._work.nodes <= 1:
                self._send("root", bound)
            self._send("bound", bound)

    def nodes(self, count: int) -> None:
        self._work = replace(self._work, nodes=count)

    def log(self, line: str) -> None:
        self._send("log", line)

    def worked(self, effort: int) -> bool:
        self._effort += effort
        if self._effort >= _TURN and not self._dismissed:
            self.account()
            self._dismissed = self._send("pause", self._effort)
            self._effort = 0
            if self._resumed is not None:
                self._resumed = time.monotonic()
        return self._dismissed

    def account(self) -> None:
        """Tell how much the solver has done on this task. The pauses are no part of its seconds.

        It goes before each finding, since the run may end on that.
        """
        if self._resumed is not None:
            now = time.monotonic()
            self._work = replace(self._work, seconds=self._work.seconds + now - self._resumed)
            self._resumed = now
            self._send("work", self._work)

    def end(self, ending: str) -> None:
        """Tell how the task ended, and the effort since the last pause."""
        self.account()
        self._send("ending", (ending, self._effort))


def solve_task(task: Task | MatrixTask, call: Call, send: Send) -> None:
    """Build the task's model and solve it, in this process."""
    driver = way_to(call.solver).driver
    if isinstance(task, MatrixTask):
        reporter = Reporter(task.target, task.scale, lambda point: point, send)
        if not reporter.worked(200 * len(task.matrix.values)):
            reporter.end(driver.solve_matrix(task.matrix, task.start, reporter, call))
        return
    builder = model_of(task).builder
    began = time.monotonic()
    model = builder.build(task)
    scale = task.scale
    model.objective.expr = scale.factor * model.objective.expr + scale.factor * task.offset
    call = call._replace(build_seconds=time.monotonic() - began, refuting=task.candidates is not None)

    def read(_: None) -> Any:
        schedule = [] if task.stretches else builder.read_schedule(model)
        return (schedule, task.offset + model.makespan.value) if schedule else None

    reporter = Reporter(task.target, scale, read, send)
    reporter.log(f"the {task.formulation} model, for makespans up to {scale.text(task.target)}")
    if not reporter.worked(int(5000 * entries(task))):
        reporter.end(driver.solve(model, reporter, call))


def main(parent: Channel) -> None:
    """Solve tasks for as long as the parent lives."""

    def send(kind: str, content: Any) -> bool:
        parent.send((kind, content))
        return kind == "pause" and bool(parent.receive())

    while True:
        message = parent.receive()
        if message == "load":
            import_module("gzmilp.milp.models.parts")
            import_module("gzmilp.milp.solvers.highs")
        if not isinstance(message, tuple):  # or an answer to a pause that never came
            continue
        task, call = message
        try:
            solve_task(task, call, send)
        except Exception as error:
            send("failed", "it ran out of memory" if isinstance(error, MemoryError) else str(error))
        send("done", None)
