"""Runs the solver in a process of its own: only a process that can be killed keeps a deadline through presolve."""

import logging
from collections import Counter
from collections.abc import Callable, Generator, Iterator
from typing import Any

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import IntSchedule, Problem
from gzmilp.core.process import Subprocess, SubprocessDiedError
from gzmilp.milp.models import entries
from gzmilp.milp.models.task import ENTRIES_PER_SECOND, MAX_ENTRIES, Task
from gzmilp.milp.solvers import DEFAULT_SOLVER, label
from gzmilp.milp.solvers.call import Call

solver_log = logging.getLogger("gzmilp.solver")


class SolverProcess:
    """A solver for the tasks of one run. The process starts with the first task and ends with the `with` block."""

    def __init__(self, incumbent: Incumbent, solver: str = DEFAULT_SOLVER, threads: int = 1, seed: int = 0) -> None:
        self._incumbent, self.name, self._threads, self._seed = incumbent, solver, threads, seed
        self._process: Subprocess | None = None

    def __enter__(self) -> "SolverProcess":
        return self

    def __exit__(self, *_: object) -> None:
        if self._process:
            self._process.close()

    def label(self, formulation: str) -> str:
        """How a proof by that model on this solver is named."""
        return label(formulation, self.name)

    def run(
        self, task: Task, name: str, elsewhere: int | None = None, restart: bool = False
    ) -> Generator[int, None, int]:
        """Pass the task's solutions and bounds to the incumbent, and return its last bound, at most the target plus 1.

        `elsewhere` bounds the schedules that the task leaves out. With `restart`, return early once another worker has
        beaten the target, since a new model will be smaller.
        """
        incumbent, bound = self._incumbent, 0
        size = entries(task)
        if size > min(MAX_ENTRIES, ENTRIES_PER_SECOND * (incumbent.clock.seconds_left() + 1)):
            incumbent.log.short_of_time |= size <= MAX_ENTRIES
            scarce = "memory" if size > MAX_ENTRIES else "the time left"
            incumbent.log.note(
                f"the {task.formulation} model (about {size:.1e} coefficients) is too large for {scarce}"
            )
            return bound
        for kind, content in self._reports(
            task, lambda: restart and incumbent.makespan <= task.target and incumbent.found_by != task.formulation
        ):
            if kind == "schedule" and _is_partition(incumbent.problem, content):
                incumbent.offer(content, task.formulation)
            elif kind == "bound":
                bound = content
                incumbent.prove(bound if elsewhere is None else min(bound, elsewhere), name, floating=True)
            elif kind == "log":
                solver_log.info("%s", content.rstrip("\n"))
            elif kind == "pause":
                yield content
            elif kind == "ending":
                incumbent.log.short_of_time |= content == "limit"
                if content == "unproved":
                    incumbent.log.note(
                        f"the solver {self.name} found no better schedule, but its word is not taken as proof"
                    )
            else:
                reason = "it returned a solution that loses or repeats jobs" if kind == "schedule" else content
                incumbent.log.note(
                    f"the solver {self.name} failed on the {task.formulation} model: {reason}", failed=True
                )
                break
        return bound

    def _reports(self, task: Task, stale: Callable[[], bool]) -> Iterator[tuple[str, Any]]:
        try:
            process = self._process = self._process or Subprocess(
                "gzmilp.milp.worker", lambda line: solver_log.info("%s", line)
            )
            process.send((task, Call(self.name, self._threads, self._seed, self._incumbent.clock.deadline)))
            while not self._incumbent.over and (report := process.receive(timeout=0.02)) != ("done", None):
                if report:
                    yield report
                    if report[0] == "pause":
                        process.send(stale())
        except SubprocessDiedError as error:
            yield "failed", str(error)


def _is_partition(problem: Problem, schedule: IntSchedule) -> bool:
    placed: Counter[tuple[int, int]] = Counter()
    for family, jobs in schedule:
        placed.update({(family, row): count for row, count in jobs if count > 0})
    wanted = {(i, row): count for i, family in enumerate(problem.families) for row, count in enumerate(family.counts)}
    return placed == Counter(wanted)
