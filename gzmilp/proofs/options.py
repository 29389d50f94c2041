"""The settings of one solve, checked."""

import math
import numbers
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from gzmilp.core.checks import check_amount, check_choice, check_whole
from gzmilp.errors import InputError, check_type
from gzmilp.milp.solvers import DEFAULT_SOLVER
from gzmilp.milp.solvers.options import checked_options
from gzmilp.proofs.route import Route
from gzmilp.proofs.routes import AUTO, ROUTES

METHODS = ("exact", "search", "mjr", "prk", "ujr")
DEFAULT_TIME_LIMIT = 60.0
MAX_THREADS = 256


@dataclass(frozen=True)
class Options:
    """See `gzmilp.solve`."""

    method: str = "exact"
    formulation: str = AUTO.name
    time_limit: float = DEFAULT_TIME_LIMIT
    gap: float = 0.0
    threads: int = 1
    seed: int = 0
    solver: str = DEFAULT_SOLVER
    search: bool | None = None
    certify: bool = False
    audit: bool = True
    solver_options: Mapping[str, Any] | None = field(default=None, hash=False)

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        check_choice("formulation", self.formulation, ROUTES)
        check_type("the solver", self.solver, str, "a name")
        object.__setattr__(self, "solver_options", checked_options(self.solver_options))
        asks_for_a_solver = self.names_a_solver or bool(self.solver_options)
        if self.method != "exact" and (self.route is not AUTO or asks_for_a_solver):
            raise InputError(f"a formulation or a solver applies to the method 'exact', not to {self.method!r}")
        if asks_for_a_solver and not self.route.on_solver and self.route.on_another_solver is None:
            raise InputError(f"the formulation {self.formulation!r} uses no solver")
        if not isinstance(self.search, numbers.Integral | None) and type(self.search).__name__ != "bool":  # NumPy's
            raise InputError(f"search must be True, False or None, not {type(self.search).__name__}")
        check_type("certify", self.certify, bool, "True or False")
        check_type("audit", self.audit, bool, "True or False")
        checked = {
            "time_limit": check_amount("the time limit", self.time_limit),
            "gap": check_amount("the gap, a fraction,", self.gap, 1),
            "threads": check_whole("threads", self.threads, 1, MAX_THREADS),
            "seed": check_whole("the seed", self.seed, 0),
            "search": self.route.searches if self.search is None else bool(self.search),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def route(self) -> Route:
        """That of the formulation."""
        return ROUTES[self.formulation]

    @property
    def names_a_solver(self) -> bool:
        """Whether another than the default was asked for."""
        return self.solver != DEFAULT_SOLVER

    def to_dict(self) -> dict[str, Any]:
        """The options as JSON values; no time limit is null."""
        given = asdict(self)
        if not self.certify:
            del given["certify"]
        if self.audit:
            del given["audit"]
        if not self.solver_options:
            del given["solver_options"]
        return given | {"time_limit": self.time_limit if self.time_limit < math.inf else None}
