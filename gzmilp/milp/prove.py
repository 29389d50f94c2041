"""Proof by one formulation alone."""

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import Problem
from gzmilp.core.workers import Work
from gzmilp.milp.solver import SolverProcess
from gzmilp.milp.task import MAX_ENTRIES, Task


def prove_by_model(incumbent: Incumbent, formulation: str, solver: SolverProcess) -> Work:
    """Solve the model below the best makespan known, again with more slots or a lower target while that can help."""
    name = solver.label(formulation)
    slots = 1
    while not incumbent.over and not incumbent.log.failed:
        upper = incumbent.makespan
        if formulation == "positional" and solver.name == "highs":
            task = Task(formulation, incumbent.problem, upper, start=incumbent.plan)
        else:
            task = Task(formulation, incumbent.problem, upper - 1, slots=slots if formulation == "ramps" else None)
            task = task if formulation == "positional" else task.shifted()
        notes = len(incumbent.log.notes)
        yield from solver.run(task, name)
        if incumbent.makespan == upper:
            if len(incumbent.log.notes) > notes or incumbent.log.short_of_time:
                return
            if not task.slots or slots >= task.batches:  # an exact model is left open only by a time limit
                incumbent.log.short_of_time = True
                return
            slots += 1 + slots // 4


def largest_number(problem: Problem, makespan: int, formulation: str) -> int:
    """A bound on the times in the models that the formulation may use. With an offset they are within the peak."""
    unshifted = formulation == "positional" or problem.items
    return makespan if unshifted else makespan - problem.shared_work


def suited_model(problem: Problem, upper: int) -> str:
    """`columns` where the families have few enough subsets to list, else `ramps`, or `positional` if that cannot be."""
    entries = Task("columns", problem, upper).entries
    if problem.items:
        return "columns" if entries <= MAX_ENTRIES / 3 else "positional"
    return "columns" if entries <= 300 * problem.row_count + 5000 else "ramps"
