"""A second opinion: prove a claimed optimum again, from nothing and by another route."""

import importlib.util
import threading
from dataclasses import dataclass
from functools import partial
from typing import Any

from gzmilp.bound import Arithmetic, arithmetic_of, original
from gzmilp.core.checks import check_amount, check_hooks
from gzmilp.core.clock import Clock
from gzmilp.core.encoding import Encoding
from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import Problem
from gzmilp.core.reduction import Reduction
from gzmilp.display.text import JsonForm
from gzmilp.errors import DisagreementError, InputError, check_type
from gzmilp.instance import Instance
from gzmilp.milp.prove import suited_model
from gzmilp.milp.solvers import DEFAULT_SOLVER, check_solver, label
from gzmilp.proofs import exhaustive, states
from gzmilp.proofs.options import DEFAULT_TIME_LIMIT, Options
from gzmilp.proofs.routes import ROUTES
from gzmilp.proofs.strategy import improve
from gzmilp.result import OWN_MODEL, Result
from gzmilp.schedule import Schedule, ScheduleLike
from gzmilp.solve import checked_schedule
from gzmilp.verify import verify

_QUICK_EXHAUSTIVE_EFFORT = 100_000

UNCONFIRMABLE = "the bound of a result from solve_model rests on added constraints, so no other route can check it"


@dataclass(frozen=True, kw_only=True)
class Confirmation(JsonForm):
    """True if a route proved the schedule optimal. `tried` lists the routes that ran, in order."""

    confirmed_by: str | None
    tried: tuple[str, ...]
    arithmetic: Arithmetic | None = None
    """What the second proof rests on, if there is one."""

    def __bool__(self) -> bool:
        return self.confirmed_by is not None

    def to_dict(self) -> dict[str, Any]:
        """The findings in JSON values."""
        arithmetic = str(self.arithmetic) if self.arithmetic else None
        return {"confirmed_by": self.confirmed_by, "tried": list(self.tried), "arithmetic": arithmetic}


def confirm(
    instance: Instance,
    claim: Result | ScheduleLike,
    *,
    proved_by: str = "",
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    solver: str = "highs",
    cancel: threading.Event | None = None,
) -> Confirmation:
    """Prove that no schedule is shorter than the claimed one, by no route that `proved_by` or the result names.

    With another `solver`, only the models run, on that solver. A model's proof is audited, as in `solve`. Raises
    `DisagreementError` if a route finds a shorter schedule.
    """
    seconds = float("inf") if time_limit is None else check_amount("the time limit", time_limit)
    check_hooks(cancel=cancel)
    check_type("proved_by", proved_by, str, "text")
    check_type("the solver", solver, str, "a name")
    check_solver(solver)
    clock = Clock(seconds)
    if isinstance(claim, Result):
        if claim.method == OWN_MODEL:
            raise InputError(UNCONFIRMABLE)
        proved_by = proved_by or claim.proved_by
        claim = claim.schedule
    proved_by = original(proved_by)
    encoding = Encoding(instance)
    schedule = checked_schedule(encoding, claim := Schedule(claim))
    claimed = encoding.units(verify(instance, claim).makespan or 0)  # its jobs may not be in their best order
    routes = [route for route in _routes(encoding.problem, claimed, solver) if not _recorded(*route, proved_by)]
    if proved_by == "levels":  # then the tree and the models are likely to fail
        routes.sort(key=lambda route: route[0] != "states")
    if arithmetic_of(proved_by) is Arithmetic.FLOATING:  # another model may meet the same fault of the solver
        routes.sort(key=lambda route: ROUTES[route[0]].on_solver)
    tried: list[str] = []

    def watch(incumbent: Incumbent) -> None:
        if incumbent.makespan < claimed:
            incumbent.clock.cancel()

    for number, (formulation, engine) in enumerate(routes):
        left = clock.seconds_left()
        if left <= 0:
            break
        # The likeliest route is first and gets most of the time; what it does not use passes on.
        share = 1 if number == len(routes) - 1 else 2 / 3
        options = Options(formulation=formulation, solver=engine, time_limit=left * share)
        incumbent = Incumbent(encoding.problem, schedule, "the claim", Clock(options.time_limit, cancel))
        tried.append(label(formulation, engine))
        incumbent.offer(schedule, "Johnson order")
        if incumbent.makespan == claimed:
            incumbent.clock.supervise(partial(improve, incumbent, options), partial(watch, incumbent))
        if incumbent.makespan < claimed:
            raise DisagreementError(
                f"the schedule of makespan {encoding.time(claimed)} is NOT optimal: "
                f"'{incumbent.found_by}' gives one of {encoding.time(incumbent.makespan)}"
            )
        # Long numbers send any route to "exhaustive".
        if incumbent.bound == claimed and incumbent.proved_by != proved_by:
            return Confirmation(
                confirmed_by=incumbent.proved_by if claimed else tried[-1],
                tried=tuple(tried),
                arithmetic=incumbent.standing().bound.arithmetic,
            )
        if incumbent.clock.cancelled:
            break
    return Confirmation(confirmed_by=None, tried=tuple(tried))


def _routes(original: Problem, makespan: int, solver: str) -> list[tuple[str, str]]:
    """(formulation, solver), the most promising first."""
    problem = Reduction(original).problem
    suited = suited_model(problem, makespan)
    if solver != DEFAULT_SOLVER:
        names = [suited, "ramps", "positional"]
    else:
        effort = exhaustive.effort(problem)
        names = ["exhaustive"] if effort <= _QUICK_EXHAUSTIVE_EFFORT else []
        names += ["tree", suited, "ramps", "levels"]
        if states.suits(problem):
            names.append("states")
        if effort <= exhaustive.MOST_EFFORT:
            names.append("exhaustive")
    routes = [(name, solver) for name in dict.fromkeys(names) if ROUTES[name].applies(problem)]
    if solver == DEFAULT_SOLVER and importlib.util.find_spec("pyscipopt"):
        routes.append((suited, "scip"))
    return routes


def _recorded(formulation: str, solver: str, proved_by: str) -> bool:
    """Whether the route had a part in the recorded proof."""
    return label(formulation, solver) in proved_by.split("+")
