"""Pyomo's interfaces to other solvers: which one serves a name, and how far it is believed (docs/solvers.md)."""

import importlib.util
import threading
from collections.abc import Mapping
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from io import StringIO

import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.contrib.solver.common.base import Availability
from pyomo.contrib.solver.common.factory import SolverFactory

from gzmilp.errors import InputError


class Trust(Enum):
    """What counts as a proof."""

    STATUS = auto()
    """Pyomo reads the solver's own status code, and a limit has a code of its own."""
    UNLIMITED = auto()
    """Only "infeasible", and only from a run that had no limit."""
    NOTHING = auto()


@dataclass(frozen=True)
class Interface:
    """One of Pyomo's interfaces. The options are for its older ones, which have no common names for them."""

    name: str
    trust: Trust = Trust.NOTHING
    limit_option: str | None = None
    """None leaves the limit to Pyomo, whose older Python interfaces ignore it."""
    whole_seconds: bool = False
    threads_option: str | None = None
    options: Mapping[str, object] = field(default_factory=dict)

    @property
    def modern(self) -> bool:
        """Whether it is one of `pyomo.contrib.solver`, which take a gap of 0 and report the solver's own bound."""
        return self.name in SolverFactory


_CPLEX = {"mip_tolerances_mipgap": 0}
_KNOWN = {
    interface.name: interface
    for interface in (
        Interface("scip_direct", Trust.STATUS),
        Interface("scip_persistent", Trust.STATUS),
        Interface("gurobi_direct", Trust.STATUS),
        Interface("gurobi_persistent", Trust.STATUS),
        Interface("cplex_direct", Trust.STATUS, "timelimit", threads_option="threads", options=_CPLEX),
        Interface("cplex_persistent", Trust.STATUS, "timelimit", threads_option="threads", options=_CPLEX),
        Interface("appsi_cplex", Trust.STATUS, threads_option="threads", options=_CPLEX),
        Interface("appsi_gurobi", Trust.STATUS, threads_option="Threads", options={"MIPGap": 0}),
        Interface("appsi_highs", Trust.STATUS, threads_option="threads", options={"mip_rel_gap": 0}),
        Interface("cbc", Trust.UNLIMITED, "sec", options={"timeMode": "elapsed"}),
        Interface("appsi_cbc", Trust.UNLIMITED),
        Interface("glpk", Trust.UNLIMITED, "tmlim", whole_seconds=True),
        Interface("scip", Trust.UNLIMITED, "limits/time"),
        Interface("gurobi", Trust.UNLIMITED, "TimeLimit", threads_option="Threads"),
        Interface("cplex", Trust.UNLIMITED, whole_seconds=True, threads_option="threads"),
        Interface("xpress_direct", Trust.UNLIMITED),
        Interface("xpress_persistent", Trust.UNLIMITED),
        Interface("mosek_direct", Trust.UNLIMITED, "dparam.optimizer_max_time"),
        Interface("baron", Trust.UNLIMITED, "MaxTime"),
    )
}

_PACKAGES = {"scip": "gzmilp with its 'scip' extra", "gurobi": "the package gurobipy", "cplex": "the package cplex"}
_looking = threading.Lock()


def find_interface(name: str) -> Interface:
    """The interface that runs this solver here. A Python package is preferred to a program."""
    if not isinstance(name, str) or (name not in pyo.SolverFactory and name not in SolverFactory):
        raise InputError(f"Pyomo knows no solver {name!r}")
    plain = name.removesuffix("_v2")  # Pyomo's second name for a modern interface
    candidates = [f"{plain}_direct", plain]
    if "gurobi_direct" in candidates and not importlib.util.find_spec("scipy"):  # it needs scipy, and does not check
        candidates[candidates.index("gurobi_direct")] = "gurobi_persistent"
    unlicensed = False
    for candidate in candidates:
        interface = _KNOWN.get(candidate, Interface(candidate, whole_seconds=True))
        if available := _availability(interface):
            return interface
        unlicensed |= available is Availability.BadLicense
    if unlicensed:
        raise InputError(f"the solver {name!r} is installed, but has no valid licence")
    package = _PACKAGES.get(name.removeprefix("appsi_").partition("_")[0])
    raise InputError(f"the solver {name!r} is not installed" + (f"; install {package}" if package else ""))


def _availability(interface: Interface) -> object:
    if interface.modern:
        return _modern_availability(interface.name)
    # The older interfaces warn and chat while they look, on the standard output that may be meant for JSON.
    with _looking, LoggingIntercept(module="pyomo"), redirect_stdout(StringIO()), redirect_stderr(StringIO()):
        return interface.name in pyo.SolverFactory and pyo.SolverFactory(interface.name).available(exception_flag=False)


@cache
def _modern_availability(name: str) -> object:
    # Asked itself, `gurobi_persistent` miscounts the users of its licence, and warns of that on standard output.
    return SolverFactory("gurobi_direct" if name == "gurobi_persistent" else name).available()
