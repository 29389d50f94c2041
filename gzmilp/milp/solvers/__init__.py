"""The ways to a MILP solver. This module describes them without importing any."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Protocol, cast

from gzmilp.milp.solvers.call import Call, Ending, Listener

DEFAULT_SOLVER = "highs"


class Driver(Protocol):
    """The module of one way."""

    def check(self, name: str, options: Mapping[str, Any]) -> None:
        """Refuse a solver that cannot run here, or not with these options."""

    def solve(self, model: Any, listener: Listener, call: Call) -> Ending:
        """Solve a Pyomo model, and tell the listener only what is found or proved."""

    def solve_matrix(self, matrix: Any, start: Any, listener: Listener, call: Call) -> Ending:
        """The same for a `Matrix`, perhaps with a point to start from."""


@dataclass(frozen=True)
class Way:
    """`module` is that of its driver, beside this one."""

    module: str
    takes_start: bool = False
    """Whether the values that a model's variables have become the solver's first solution."""

    @property
    def driver(self) -> Driver:
        """Its module, which imports the solver."""
        return cast(Driver, import_module(f"{__name__}.{self.module}"))


_DIRECT = {
    "highs": Way("highs", takes_start=True),
}
_THROUGH_PYOMO = Way("other")


def way_to(solver: str) -> Way:
    """A direct one if there is any, and else Pyomo's interfaces."""
    return _DIRECT.get(solver, _THROUGH_PYOMO)


def check_solver(name: str, options: Mapping[str, Any] | None = None) -> None:
    """Refuse a solver that cannot run here, or not with these options."""
    if name != DEFAULT_SOLVER or options:  # the default comes with gzmilp, and is not loaded until it is needed
        way_to(name).driver.check(name, options or {})


def label(formulation: str, solver: str) -> str:
    """How a proof by that model on this solver is named."""
    return formulation if solver == DEFAULT_SOLVER else f"{formulation} on {solver}"
