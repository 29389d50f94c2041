"""A second opinion: prove a claimed optimum again, from nothing and by another route."""

import importlib.util
import threading
import time
from dataclasses import dataclass
from functools import partial
from typing import Any

from gzmilp.core.encoding import Encoding
from gzmilp.core.incumbent import Incumbent
from gzmilp.core.options import DEFAULT_TIME_LIMIT, Options, check_amount, check_hooks
from gzmilp.core.problem import Problem
from gzmilp.core.reduction import Reduction
from gzmilp.errors import DisagreementError, check_type
from gzmilp.instance import Instance
from gzmilp.milp import check_solver
from gzmilp.milp.prove import suited_model
from gzmilp.proofs import exhaustive, states
from gzmilp.proofs.routes import applies
from gzmilp.proofs.strategy import improve
from gzmilp.provenance import MODELS, Arithmetic, arithmetic_of, original
from gzmilp.result import Result
from gzmilp.schedule import Schedule, ScheduleLike
from gzmilp.solve import checked_plan, supervise
from gzmilp.text import JsonForm
from gzmilp.verify import verify

_QUICK_EXHAUSTIVE_EFFORT = 100_000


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
    deadline = time.monotonic() + seconds
    if isinstance(claim, Result):
        proved_by = proved_by or claim.proved_by
        claim = claim.schedule
    proved_by = original(proved_by)
    encoding = Encoding(instance)
    plan = checked_plan(encoding, claim := Schedule(claim))
    claimed = encoding.units(verify(instance, claim).makespan or 0)  # its jobs may not be in their best order
    routes = [route for route in _routes(encoding.problem, claimed, solver) if not _recorded(*route, proved_by)]
    if proved_by == "levels":  # then the tree and the models are likely to fail
        routes.sort(key=lambda route: route[0] != "states")
    if arithmetic_of(proved_by) is Arithmetic.FLOATING:  # another model may meet the same fault of the solver
        routes.sort(key=lambda route: route[0] in MODELS)
    tried: list[str] = []

    def watch(incumbent: Incumbent) -> None:
        incumbent.cancelled |= incumbent.makespan < claimed or bool(cancel and cancel.is_set())

    for number, (formulation, engine) in enumerate(routes):
        left = deadline - time.monotonic()
        if left <= 0:
            break
        # The likeliest route is first and gets most of the time; what it does not use passes on.
        share = 1 if number == len(routes) - 1 else 2 / 3
        options = Options(formulation=formulation, solver=engine, time_limit=left * share)
        incumbent = Incumbent(encoding.problem, plan, "the claim", time.monotonic() + options.time_limit)
        tried.append(formulation if engine == "highs" else f"{formulation} on {engine}")
        incumbent.offer(plan, "Johnson order")
        if incumbent.makespan == claimed:
            supervise(incumbent, partial(improve, incumbent, options), partial(watch, incumbent))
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
                arithmetic=Arithmetic.FLOATING if incumbent.floating else Arithmetic.EXACT,
            )
        if incumbent.cancelled:
            break
    return Confirmation(confirmed_by=None, tried=tuple(tried))


def _routes(original: Problem, makespan: int, solver: str) -> list[tuple[str, str]]:
    """(formulation, solver), the most promising first."""
    problem = Reduction(original).problem
    models = dict.fromkeys([suited_model(problem, makespan), "ramps"])
    if solver != "highs":
        names = [*models, "positional"]
    else:
        effort = exhaustive.effort(problem)
        names = ["exhaustive"] * (effort <= _QUICK_EXHAUSTIVE_EFFORT) + ["tree", *models, "levels"]
        names += ["states"] * states.suits(problem) + ["exhaustive"] * (effort <= exhaustive.MOST_EFFORT)
    routes = [(name, solver) for name in dict.fromkeys(names) if applies(problem, name)]
    return routes + [(next(iter(models)), "scip")] * bool(solver == "highs" and importlib.util.find_spec("pyscipopt"))


def _recorded(formulation: str, solver: str, proved_by: str) -> bool:
    """Whether the route had a part in the recorded proof."""
    parts = set(proved_by.split("+"))
    if solver != "highs":
        return f"{formulation} on {solver}" in parts
    return formulation in parts
