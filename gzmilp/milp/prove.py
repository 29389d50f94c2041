"""Proof by one formulation alone."""

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import Problem
from gzmilp.core.workers import Work
from gzmilp.milp.models import COLUMNS, MODELS, POSITIONAL, RAMPS, entries
from gzmilp.milp.models.task import MAX_ENTRIES, Task
from gzmilp.milp.process import SolverProcess
from gzmilp.milp.solvers import way_to


def prove_by_model(incumbent: Incumbent, formulation: str, solver: SolverProcess) -> Work:
    """Solve the model below the best makespan known, again with more slots or a lower target while that can help."""
    name = solver.label(formulation)
    model = MODELS[formulation]
    slots = 1
    while not incumbent.over and not incumbent.log.failed:
        upper = incumbent.makespan
        if model.has_positions and way_to(solver.name).takes_start:
            task = Task(formulation, incumbent.problem, upper, start=incumbent.schedule)
        else:
            task = Task(formulation, incumbent.problem, upper - 1, slots=slots if model.has_slots else None)
            task = task if model.has_positions else task.shifted()
        notes = len(incumbent.log.notes)
        yield from solver.run(task, name)
        if incumbent.makespan == upper:
            if len(incumbent.log.notes) > notes or incumbent.log.short_of_time or incumbent.log.distrusts_solver:
                return
            if not task.slots or slots >= task.batches:  # an exact model is left open only by a time limit
                incumbent.log.short_of_time = True
                return
            slots += 1 + slots // 4


def suited_model(problem: Problem, upper: int) -> str:
    """`columns` where the families have few enough subsets to list, else `ramps`, or `positional` if that cannot be."""
    size = entries(Task(COLUMNS.name, problem, upper))
    if problem.items:
        return COLUMNS.name if size <= MAX_ENTRIES / 3 else POSITIONAL.name
    return COLUMNS.name if size <= 300 * problem.row_count + 5000 else RAMPS.name
