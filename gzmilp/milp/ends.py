"""Proof by the ends model, for targets that rise from the bound (models/pyomo.md)."""

from collections.abc import Generator

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import IntSchedule, Problem
from gzmilp.milp.models import ENDS
from gzmilp.milp.models.task import Task
from gzmilp.milp.process import SolverProcess


class EndsProof:
    """A low target keeps the model small, and few slots keep it quick."""

    def __init__(self, incumbent: Incumbent, solver: SolverProcess) -> None:
        self._incumbent = incumbent
        self._solver = solver
        self._slots = [1, 1]
        self._stride = 1 + (incumbent.makespan - incumbent.bound) // 4

    def step(self) -> Generator[int, None, bool]:
        """Refute a target, or meet it, or give the ends that have failed more slots. False if it can do no more."""
        incumbent, solver, log = self._incumbent, self._solver, self._incumbent.log
        target = min(incumbent.bound + self._stride, incumbent.makespan) - 1
        slots = self._slots[0], self._slots[1]
        task = Task(ENDS.name, incumbent.problem, target, ends=slots, least=incumbent.bound).shifted()
        if incumbent.over or not solver.affords(task):
            return False
        solutions = []

        def found(solution: tuple[IntSchedule, float]) -> None:
            solutions.append(solution)
            solver.offer(ENDS.name, solution[0])

        bound = yield from solver.prove(task, solver.label(ENDS.name), found, lambda: False)
        if log.failed or log.short_of_time or log.distrusts_solver or (bound <= target and not solutions):
            return False
        if bound > target:
            self._stride *= 2
        else:
            schedule, makespan = solutions[-1]
            for side in _short_ramps(incumbent.problem, schedule, round(makespan)):
                self._slots[side] += 1 + self._slots[side] // 4
        return True


def _short_ramps(problem: Problem, batches: IntSchedule, makespan: int) -> set[int]:
    """Those on which a batch lacks slack for this makespan."""
    short = set()
    slack = makespan - sum(problem.durations(batch)[1] for batch in batches)
    for batch in problem.ordered(batches):
        need_1, need_2 = problem.needs(batch)
        if slack < need_1:
            short.add(int(need_1 > need_2))
        slack += need_2 - need_1
    return short
