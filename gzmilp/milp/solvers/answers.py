"""One run through one of Pyomo's interfaces, and what the solver said. Whether that is true is not decided here."""

import gc
import math
import subprocess
import sys
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from gzmilp.milp.solvers.call import Call
from gzmilp.milp.solvers.interfaces import Interface


class Answer(NamedTuple):
    """How a run ended."""

    status: str
    """Pyomo's word for it."""
    solved: bool = False
    """Whether the model's variables now hold a solution."""
    claim: float | None = None
    """The bound that a finished search claims; infinite for "infeasible"."""
    at_limit: bool = False
    nodes: int | None = None
    """None if the interface does not tell."""


def ask(interface: Interface, model: pyo.ConcreteModel, call: Call, limit: float | None) -> Answer:
    """Run the solver, for at most `limit` seconds."""
    return (_ask_modern if interface.modern else _ask_older)(interface, model, call, limit)


def _ask_modern(interface: Interface, model: pyo.ConcreteModel, call: Call, limit: float | None) -> Answer:
    gc.collect()  # an earlier `gurobi_persistent`, if collected later, closes the environment that this run uses
    solver = SolverFactory(interface.name)
    gaps = {gap: 0 for gap in ("rel_gap", "abs_gap") if gap in solver.config}
    results = solver.solve(
        model,
        time_limit=limit,
        threads=call.threads,
        solver_options=dict(call.options),
        tee=[sys.stderr],
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
        **gaps,
    )
    ended, ends = results.termination_condition, TerminationCondition
    if solved := results.solution_status in (SolutionStatus.optimal, SolutionStatus.feasible):
        results.solution_loader.load_vars()
    claim = None
    if ended in (ends.provenInfeasible, ends.infeasibleOrUnbounded):  # the objective is at least 0
        claim = math.inf
    elif ended == ends.convergenceCriteriaSatisfied and solved:
        bound = results.objective_bound
        claim = bound if bound is not None and math.isfinite(bound) else None
    counts = [results.extra_info[key] for key in ("NNodes", "NodeCount") if key in results.extra_info]
    return Answer(ended.name, solved, claim, ended == ends.maxTimeLimit, int(counts[0]) if counts else None)


def _ask_older(interface: Interface, model: pyo.ConcreteModel, call: Call, limit: float | None) -> Answer:
    """Their "optimal" claims nothing: some report a near miss as its own bound."""
    solver, options = pyo.SolverFactory(interface.name), dict(interface.options)
    arguments: dict[str, Any] = {}
    if interface.threads_option:
        options[interface.threads_option] = call.threads
    if limit and interface.limit_option:  # given Pyomo's `timelimit`, a program that is a second late is killed
        options[interface.limit_option] = limit
    elif limit:
        arguments["timelimit"] = limit
    options |= call.options
    if options:
        arguments["options"] = options
    if (slack := model.component("slack")) is not None:  # appsi takes that name for a request for the rows' slacks
        model.del_component(slack)
        model.add_component("ramp_slack", slack)
    if isinstance(solver, PersistentSolver):
        solver.set_instance(model)
    try:
        results = solver.solve(model, load_solutions=False, tee=True, **arguments)
    except subprocess.TimeoutExpired:
        if "timelimit" not in arguments:
            raise
        return Answer("maxTimeLimit", at_limit=True)
    ended, ends = results.solver.termination_condition, pyo.TerminationCondition
    if solved := bool(
        ended in (ends.optimal, ends.feasible, ends.maxTimeLimit)
        and len(results.solution)
        and results.solution(0).variable
    ):
        results.solver.status = pyo.SolverStatus.ok  # Pyomo refuses to load from some runs that met their limit
        model.solutions.load_from(results)
    claim = math.inf if ended in (ends.infeasible, ends.infeasibleOrUnbounded) else None
    stopped = ended in (ends.maxTimeLimit, ends.intermediateNonInteger, ends.feasible)
    return Answer(str(ended), solved, claim, stopped and limit is not None)
