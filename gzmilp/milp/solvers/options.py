"""The user's options for a solver, and which of them leave its bound to be believed (docs/solvers.md)."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from gzmilp.errors import InputError, check_type

_HARMLESS = {
    "highs": r"presolve|parallel|random_seed|time_limit|output_flag|log_\w+|highs_analysis_level|mip_(heuristic_\w+|"
    r"detect_symmetry|allow_\w+|max_(nodes|leaves|improving_sols|stall_nodes|start_nodes)|(rel|abs)_gap|report_level|"
    r"min_logging_interval|pscost_minreliable|lp_age_limit|pool_\w+|lifting_for_probing|root_presolve_only)|"
    r"simplex_(strategy|\w+_edge_weight_strategy|price_strategy|crash_strategy)",
    "scip": r"(display|randomization|heuristics|branching|nodeselection)/.+|(presolving|separating)/maxrounds(root)?",
    "gurobi": r"(?i:presolve|\w*cuts|cutpasses|heuristics|mipfocus|seed|symmetry|varbranch|displayinterval|logfile)",
    "cplex": r"(emphasis_mip|randomseed|preprocessing_(presolve|symmetry)|mip_(cuts|strategy)_\w+|mip_display)",
    "cbc": r"(?i:presolve|preprocess|cuts|heuristics|randomSeed|randomCbcSeed|log)",
    "glpk": r"cuts|gomory|mir|cover|clique|fpump|pcost|bestb|bestp|dfs|bfs|seed|presol|nopresol",
}
"""They steer the search or the log. HiGHS's limits and gaps are among them, since its bound holds whenever it stops."""


def checked_options(options: Any) -> dict[str, Any]:
    """A user's options, if each is a name with a text, a number or a truth value."""
    if options is None:
        return {}
    check_type("solver_options", options, Mapping, "a dict")
    for name, value in options.items():
        check_type("the name of a solver's option", name, str, "text")
        check_type(f"the solver's option {name!r}", value, str | int | float, "text, a number, True or False")
        if isinstance(value, float) and not math.isfinite(value):
            raise InputError(f"the solver's option {name!r} must be finite; give the text {str(value)!r} to pass that")
    return dict(sorted(options.items()))


def option_value(text: str) -> Any:
    """The number or truth value that a command line's text spells, or else the text."""
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    with suppress(ValueError):
        return int(text)
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    return text


def doubtful_options(solver: str, options: Mapping[str, Any]) -> list[str]:
    """Those that are not known to be harmless, and so could make the solver's bound false."""
    harmless = _HARMLESS.get(solver.removeprefix("appsi_").partition("_")[0], "")
    if solver == "appsi_highs":  # whose status does not tell a gap from an optimum
        harmless = ""
    return [name for name in options if not re.fullmatch(harmless, name)]
