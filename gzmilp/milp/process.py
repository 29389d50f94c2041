"""Runs the solver in a process of its own: only a process that can be killed keeps a deadline through presolve."""

import time
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Mapping
from dataclasses import replace
from typing import Any

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import IntSchedule, Problem
from gzmilp.core.process import Subprocess, SubprocessDiedError
from gzmilp.display.text import some
from gzmilp.milp import warm
from gzmilp.milp.models import entries
from gzmilp.milp.models.task import ENTRIES_PER_SECOND, MAX_ENTRIES, MatrixTask, Task
from gzmilp.milp.solvers import DEFAULT_SOLVER, label
from gzmilp.milp.solvers.call import Call
from gzmilp.milp.solvers.options import doubtful_options

_SEARCH_SECONDS = 1.5
"""For one small solve of a search, on a solver that takes no limit on its nodes."""

Report = tuple[str, Any]


class SolverProcess:
    """A solver for the tasks of one run. Its process is taken with the first task, and given back after the block."""

    def __init__(
        self,
        incumbent: Incumbent,
        solver: str = DEFAULT_SOLVER,
        threads: int = 1,
        seed: int = 0,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self.name = solver
        self._incumbent = incumbent
        self._call = Call(solver, threads, seed, options=dict(options or {}))
        self._doubtful = doubtful_options(solver, self._call.options)
        self._process: Subprocess | None = None
        self._busy = False

    def __enter__(self) -> "SolverProcess":
        return self

    def __exit__(self, *_: object) -> None:
        self._let_go()

    def _let_go(self) -> None:
        process, self._process = self._process, None
        if process and (self._incumbent.clock.cancelled or self._incumbent.log.failed):
            process.close()
        elif process:
            warm.give_back(process, self._purpose, self._busy)
        self._busy = False

    @property
    def _purpose(self) -> tuple[str, int]:
        """HiGHS keeps the number of threads that its first solve in a process had."""
        return self.name, self._call.threads

    def label(self, formulation: str) -> str:
        """How a proof by that model on this solver is named."""
        return label(formulation, self.name)

    def affords(self, task: Task) -> bool:
        """Whether the task's model fits the memory and the time left."""
        return entries(task) <= min(MAX_ENTRIES, ENTRIES_PER_SECOND * (self._incumbent.clock.seconds_left() + 1))

    def run(
        self, task: Task, name: str, elsewhere: int | None = None, restart: bool = False
    ) -> Generator[int, None, int]:
        """Pass the task's solutions and bounds to the incumbent, and return its last bound, at most the target plus 1.

        `elsewhere` bounds the schedules that the task leaves out. With `restart`, return early once another worker has
        beaten the target, since a new model will be smaller.
        """
        incumbent = self._incumbent
        if not self.affords(task):
            size = entries(task)
            incumbent.log.short_of_time |= size <= MAX_ENTRIES
            scarce = "memory" if size > MAX_ENTRIES else "the time left"
            incumbent.log.note(
                f"the {task.formulation} model (about {size:.1e} coefficients) is too large for {scarce}"
            )
            return 0

        def stale() -> bool:
            return restart and incumbent.makespan <= task.target and incumbent.found_by != task.formulation

        return (
            yield from self.prove(task, name, lambda found: self.offer(task.formulation, found[0]), stale, elsewhere)
        )

    def prove(
        self,
        task: Task | MatrixTask,
        name: str,
        found: Callable[[Any], None],
        stale: Callable[[], bool],
        elsewhere: int | None = None,
    ) -> Generator[int, None, int]:
        """`run`, for a caller that takes the solutions itself, and says at each pause whether the task is `stale`."""
        incumbent, bound = self._incumbent, 0
        for kind, content in self._findings(task, self._call, stale):
            if kind == "pause":
                yield content
            elif kind == "solution":
                found(content)
            elif kind == "ending" and content == "limit":
                incumbent.log.short_of_time = True
            elif kind == "ending" and content == "unproved":
                incumbent.log.note(
                    f"the solver {self.name} found no better schedule, but its word is not taken as proof"
                )
            elif kind == "bound" and self._doubtful:
                incumbent.log.distrusts_solver = True
                incumbent.log.note(f"the solver's bound is not used, since {some(self._doubtful)} could make it false")
            elif kind == "bound":
                bound = content
                incumbent.prove(bound if elsewhere is None else min(bound, elsewhere), name, floating=True)
            elif kind == "root" and not self._doubtful:
                incumbent.note_root_bound(content if elsewhere is None else min(content, elsewhere))
        return bound

    def search(self, task: Task | MatrixTask, nodes: int) -> Generator[int, None, Any]:
        """The best solution that about so many nodes find, or None. The task is a restriction, so no bound counts."""
        best = None
        for kind, content in self._findings(task, self._call._replace(nodes=nodes), lambda: False):
            if kind == "pause":
                yield content
            elif kind == "solution":
                best = content
        return best

    def offer(self, formulation: str, schedule: IntSchedule) -> None:
        """Pass a solution of that model to the incumbent, unless it is no schedule."""
        if _is_partition(self._incumbent.problem, schedule):
            self._incumbent.offer(schedule, formulation)
        else:
            self._fail(formulation, "it returned a solution that loses or repeats jobs")

    def _fail(self, formulation: str, reason: str) -> None:
        self._incumbent.log.note(f"the solver {self.name} failed on the {formulation} model: {reason}", failed=True)

    def _findings(self, task: Task | MatrixTask, call: Call, stale: Callable[[], bool]) -> Iterator[Report]:
        """The reports on the task, but for the log and the solver's own figures. A failure ends them."""
        log, token = self._incumbent.log, object()
        failed_before = log.failed
        deadline = self._incumbent.clock.deadline
        if call.nodes is not None:
            deadline = min(deadline, time.monotonic() + _SEARCH_SECONDS)
        call = call._replace(deadline=deadline)
        for kind, content in self._reports(replace(task, unit=self._incumbent.unit), call, stale):
            if kind == "log":
                warm.solver_log.info("%s", content.rstrip("\n"))
            elif kind == "work":
                log.solver_work[token] = content
            elif kind == "failed":
                self._fail(task.formulation, content)
                return
            elif kind == "ending":
                ending, effort = content
                yield kind, ending
                yield "pause", effort
            else:
                yield kind, content
            if log.failed and not failed_before:
                return

    def _reports(self, task: Task | MatrixTask, call: Call, stale: Callable[[], bool]) -> Iterator[Report]:
        try:
            if self._busy:
                self._let_go()
            process = self._process = self._process or warm.take(self._purpose)
            process.send((task, call))
            self._busy = True
            while self._busy and not self._incumbent.over:
                report = process.receive(timeout=0.02)
                if report == ("done", None):
                    self._busy = False
                elif report:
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
