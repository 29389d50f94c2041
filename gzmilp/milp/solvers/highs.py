"""Hands a model to HiGHS as a matrix.

Pyomo's own interfaces ignore HiGHS's return codes, hide its callbacks and redirect the process's output.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

import highspy
import numpy as np

from gzmilp.core.checks import suggestion
from gzmilp.errors import InputError
from gzmilp.milp.matrix import Floats, Matrix, matrix_of
from gzmilp.milp.solvers.call import Call, Ending, Listener

_Status = highspy.HighsModelStatus
_LIMITS = (_Status.kTimeLimit, _Status.kSolutionLimit, _Status.kIterationLimit, _Status.kObjectiveTarget)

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

_SEARCHING = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_detect_symmetry": False,
}
"""For many small solves, of which each would spend most of its time in these."""


def check(name: str, options: Mapping[str, Any]) -> None:
    """Refuse an option that HiGHS does not have, or a value that it does not take."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if "threads" in options:
        raise InputError("HiGHS gets its threads from --threads, and not as an option of its own")
    for option, value in options.items():
        if highs.getOptionType(option)[0] == highspy.HighsStatus.kError:
            known = [member for member in dir(highs.getOptions()) if not member.startswith("_")]
            hint = suggestion(option, known)
            raise InputError(f"HiGHS has no option {option!r:.60}" + (f"; {hint}" if hint.endswith("?") else ""))
        if highs.setOptionValue(option, _as_text(value)) == highspy.HighsStatus.kError:
            raise InputError(f"HiGHS does not take {value!r:.40} for its option {option!r}")


def _as_text(value: Any) -> str:
    """HiGHS then reads it as the type that the option has."""
    return str(value).lower() if isinstance(value, bool) else str(value)


def solve(model: Any, listener: Listener, call: Call) -> Ending:
    """If every variable has a value, that is the first solution."""
    import pyomo.environ as pyo

    variables = list(model.component_data_objects(pyo.Var))
    matrix = matrix_of(variables, model.component_data_objects(pyo.Constraint, active=True), model.objective)
    values = [variable.value for variable in variables]

    def load(point: Floats) -> None:
        for variable, value in zip(variables, point.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
        listener.solution()

    return _run(matrix, None if None in values else np.array(values, float), listener, load, call)


def solve_matrix(matrix: Matrix, start: Floats | None, listener: Listener, call: Call) -> Ending:
    """The start is its first solution."""
    return _run(matrix, start, listener, listener.solution, call)


def _run(
    matrix: Matrix, start: Floats | None, listener: Listener, found: Callable[[Floats], None], call: Call
) -> Ending:
    highs = highspy.Highs()
    for option, value in _options(call).items():
        _check(highs.setOptionValue(option, value), f"option {option}")
    highs.cbLogging.subscribe(lambda event: listener.log(event.message))
    _check(highs.passModel(_lp(matrix)), "the model")
    if start is not None:
        solution = highspy.HighsSolution()
        solution.col_value = start.tolist()
        _check(highs.setSolution(solution), "the start")
    listener.size(highs.getNumRow(), highs.getNumCol(), highs.getNumNz())
    poll_effort = 100_000 + 30 * highs.getNumNz()

    def improved(event: Any) -> None:
        listener.nodes(event.data_out.mip_node_count)
        found(np.array(event.data_out.mip_solution))

    def poll(event: Any) -> None:
        listener.nodes(event.data_out.mip_node_count)
        # The dual bound speaks of the open nodes only, and only the final status may say that there is no solution.
        if math.isfinite(bound := min(event.data_out.mip_dual_bound, event.data_out.mip_primal_bound)):
            listener.bound(bound)
        event.interrupt(listener.worked(poll_effort))

    highs.cbMipImprovingSolution.subscribe(improved)
    highs.cbMipInterrupt.subscribe(poll)
    _check(highs.run(), "the run")
    status, info = highs.getModelStatus(), highs.getInfo()
    listener.nodes(max(0, info.mip_node_count))
    if status == _Status.kOptimal:
        found(np.array(highs.getSolution().col_value))
        listener.bound(info.mip_dual_bound if matrix.integer.any() else info.objective_function_value)
    elif status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible):  # the objective is at least 0
        listener.bound(math.inf)
    elif status in _LIMITS:
        return "limit"
    elif status != _Status.kInterrupt:
        raise RuntimeError(f"HiGHS ended with '{highs.modelStatusToString(status)}'")
    return "finished"


def _options(call: Call) -> dict[str, Any]:
    options: dict[str, Any] = {"log_to_console": False, "threads": call.threads, "random_seed": call.seed % 2**31}
    options |= {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0}  # the defaults call a near miss optimal
    if call.refuting:
        options |= _REFUTING
    if call.nodes is not None:
        options |= _SEARCHING | {"mip_max_nodes": call.nodes}
    return options | {option: _as_text(value) for option, value in call.options.items()}


def _check(status: highspy.HighsStatus, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS reported an error in {what}")


def _lp(matrix: Matrix) -> highspy.HighsLp:
    lp = highspy.HighsLp()
    lp.num_col_ = len(matrix.costs)
    lp.num_row_ = len(matrix.row_lower)
    lp.col_cost_ = matrix.costs
    lp.offset_ = matrix.constant
    lp.col_lower_, lp.col_upper_ = matrix.lower.tolist(), matrix.upper.tolist()
    lp.row_lower_, lp.row_upper_ = matrix.row_lower.tolist(), matrix.row_upper.tolist()
    kinds = highspy.HighsVarType
    lp.integrality_ = [kinds.kInteger if whole else kinds.kContinuous for whole in matrix.integer.tolist()]
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_ = matrix.starts.tolist()
    lp.a_matrix_.index_ = matrix.columns.tolist()
    lp.a_matrix_.value_ = matrix.values.tolist()
    return lp
