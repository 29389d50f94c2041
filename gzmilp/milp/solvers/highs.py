"""Hands a Pyomo model to HiGHS as a matrix.

Pyomo's own interfaces ignore HiGHS's return codes, hide its callbacks and redirect the process's output.
"""

import math
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from gzmilp.milp.solvers.call import Call, Ending, Listener

_Status = highspy.HighsModelStatus

_REFUTING = {
    "presolve": "off",  # it takes seconds over the long chains of slack, and removes little
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
}


def check(name: str) -> None:
    """HiGHS comes with gzmilp."""


def solve(model: pyo.ConcreteModel, listener: Listener, call: Call) -> Ending:
    """Solve to the end. If every variable has a value, that is the first solution."""
    variables = list(model.component_data_objects(pyo.Var))
    highs = highspy.Highs()
    options: dict[str, Any] = {"log_to_console": False, "threads": call.threads, "random_seed": call.seed % 2**31}
    options |= {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0}  # the defaults call a near miss optimal
    if call.refuting:
        options |= _REFUTING
    for option, value in options.items():
        _check(highs.setOptionValue(option, value), f"option {option}")
    highs.cbLogging.subscribe(lambda event: listener.log(event.message))
    _check(highs.passModel(_matrix(model, variables)), "the model")
    if all(variable.value is not None for variable in variables):
        start = highspy.HighsSolution()
        start.col_value = [variable.value for variable in variables]
        _check(highs.setSolution(start), "the start")

    def load(values: Any) -> None:
        for variable, value in zip(variables, values, strict=True):
            variable.set_value(float(value), skip_validation=True)
        listener.solution()

    poll_effort = 100_000 + 30 * highs.getNumNz()

    def poll(event: Any) -> None:
        # The dual bound speaks of the open nodes only, and only the final status may say that there is no solution.
        if math.isfinite(bound := min(event.data_out.mip_dual_bound, event.data_out.mip_primal_bound)):
            listener.bound(bound)
        event.interrupt(listener.worked(poll_effort))

    highs.cbMipImprovingSolution.subscribe(lambda event: load(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(poll)
    _check(highs.run(), "the run")
    status = highs.getModelStatus()
    if status == _Status.kOptimal:
        load(highs.getSolution().col_value)
        listener.bound(highs.getInfo().mip_dual_bound)
    elif status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):  # the objective is at least 0
        listener.bound(math.inf)
    elif status != _Status.kInterrupt:
        raise RuntimeError(f"HiGHS ended with '{highs.modelStatusToString(status)}'")
    return "finished"


def _check(status: highspy.HighsStatus, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS reported an error in {what}")


def _matrix(model: pyo.ConcreteModel, variables: list[Any]) -> highspy.HighsLp:
    column = {id(variable): index for index, variable in enumerate(variables)}
    starts, indices, values, lower, upper = [0], [], [], [], []
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
        row = generate_standard_repn(body, quadratic=False)
        indices += [column[id(variable)] for variable in row.linear_vars]
        values += row.linear_coefs
        starts.append(len(indices))
        lower.append(-math.inf if low is None else low - row.constant)
        upper.append(math.inf if high is None else high - row.constant)
    costs = np.zeros(len(variables))
    objective = generate_standard_repn(model.objective.expr, quadratic=False)
    costs[[column[id(variable)] for variable in objective.linear_vars]] = objective.linear_coefs

    lp = highspy.HighsLp()
    lp.num_col_, lp.num_row_ = len(variables), len(lower)
    lp.col_cost_, lp.row_lower_, lp.row_upper_ = costs, lower, upper
    lp.col_lower_ = [-math.inf if variable.lb is None else variable.lb for variable in variables]
    lp.col_upper_ = [math.inf if variable.ub is None else variable.ub for variable in variables]
    kinds = highspy.HighsVarType
    lp.integrality_ = [kinds.kInteger if variable.is_integer() else kinds.kContinuous for variable in variables]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = starts, indices, values
    return lp
