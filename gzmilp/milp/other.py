"""Runs a model on another solver, through Pyomo's own interfaces."""

import math
import sys

import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition

from gzmilp.errors import InputError
from gzmilp.milp.highs import Listener


def resolve_solver(name: str) -> str:
    """The name under which Pyomo can run this solver here, with its Python interface preferred."""
    for candidate in f"{name}_direct", name:
        if candidate in SolverFactory and SolverFactory(candidate).available():
            return candidate
    if name in pyo.SolverFactory and pyo.SolverFactory(name).available(exception_flag=False):
        return name
    if name not in pyo.SolverFactory and name not in SolverFactory:
        raise InputError(f"Pyomo knows no solver {name!r}")
    hint = "; install gzmilp with its 'scip' extra" if name.startswith("scip") else ""
    raise InputError(f"the solver {name!r} is not installed{hint}")


def solve_with_other(model: pyo.ConcreteModel, listener: Listener, name: str, threads: int, seconds: float) -> None:
    """Solve once. These solvers report only when they end, so they get a limit that lets them end in time."""
    name = resolve_solver(name)
    limit = max(1.0, 0.9 * seconds - 1) if math.isfinite(seconds) else None
    if name in SolverFactory and SolverFactory(name).available():
        results = SolverFactory(name).solve(
            model,
            time_limit=limit,
            threads=threads,
            rel_gap=0,
            abs_gap=0,
            tee=[sys.stderr],
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
        )
        ended = results.termination_condition
        if results.solution_status in (SolutionStatus.optimal, SolutionStatus.feasible):
            results.solution_loader.load_vars()
            listener.solution()
        if ended in (TerminationCondition.provenInfeasible, TerminationCondition.infeasibleOrUnbounded):
            listener.bound(math.inf)
        elif ended not in (TerminationCondition.convergenceCriteriaSatisfied, TerminationCondition.maxTimeLimit):
            raise RuntimeError(f"it ended with '{ended.name}'")
        elif results.objective_bound is not None and math.isfinite(results.objective_bound):
            listener.bound(results.objective_bound)
        return
    # The older interfaces have no common option for the gap and may report a near miss as its own bound.
    # So only infeasibility is believed, and the caller solves again below each schedule found.
    options = {"timelimit": int(limit)} if limit else {}
    results = pyo.SolverFactory(name).solve(model, load_solutions=False, tee=True, **options)
    ended, ends = results.solver.termination_condition, pyo.TerminationCondition
    if ended == ends.infeasible:
        listener.bound(math.inf)
    elif len(results.solution) and ended in (ends.optimal, ends.feasible, ends.maxTimeLimit):
        model.solutions.load_from(results)
        listener.solution()
    elif ended not in (ends.maxTimeLimit, ends.intermediateNonInteger):
        raise RuntimeError(f"it ended with '{ended}'")
