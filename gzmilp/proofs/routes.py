"""The routes, by their names. The options, the command's choices and the errors all follow from this list."""

from collections.abc import Iterator

from gzmilp.core.problem import Problem
from gzmilp.core.reduction import Reduction
from gzmilp.core.workers import Worker
from gzmilp.milp.prove import suited_model
from gzmilp.proofs import exhaustive, levels, milp, models, pyomo, states, sublots, tree
from gzmilp.proofs.route import Route, Setting

_COMBINED = (tree.workers, sublots.workers, levels.workers, states.workers)


def _all_workers(setting: Setting) -> Iterator[Worker]:
    for workers in _COMBINED:
        yield from workers(setting)


def _suited_model(problem: Problem, makespan: int) -> str:
    return suited_model(Reduction(problem).problem, makespan)


AUTO = Route("auto", _all_workers, certified=True, searches=True, combines=True, on_another_solver=_suited_model)

ROUTES = {
    route.name: route
    for route in (
        AUTO,
        milp.ROUTE,
        pyomo.ROUTE,
        *models.ROUTES,
        tree.ROUTE,
        levels.ROUTE,
        states.ROUTE,
        exhaustive.ROUTE,
    )
}
