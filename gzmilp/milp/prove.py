"""Proof by one formulation alone."""

from gzmilp.crew import Work
from gzmilp.milp.process import SolverProcess
from gzmilp.milp.task import Task
from gzmilp.problem import Problem
from gzmilp.race import Race


def prove_by_model(race: Race, formulation: str, solver: SolverProcess) -> Work:
    """Solve the model below the best makespan known, again with more slots or a lower target while that can help."""
    name = formulation if solver.name == "highs" else f"{formulation} on {solver.name}"
    slots = 1
    while not race.over and not race.log.failed:
        upper = race.upper
        if formulation == "positional" and solver.name == "highs":
            task = Task(formulation, race.problem, upper, start=race.plan)
        else:
            task = Task(formulation, race.problem, upper - 1, slots=slots if formulation == "ramps" else None)
        notes = len(race.log.notes)
        yield from solver.run(task, name)
        if race.upper == upper:
            if len(race.log.notes) > notes or race.log.short_of_time:
                return
            if not task.slots or slots >= task.batches:  # an exact model is left open only by a time limit
                race.log.short_of_time = True
                return
            slots += 1 + slots // 4


def suited_model(problem: Problem, upper: int) -> str:
    """`columns` where the families have few enough subsets to list, else `ramps`."""
    few_subsets = Task("columns", problem, upper).entries <= 300 * problem.row_count + 5000
    return "columns" if few_subsets else "ramps"
