"""The routes that give one Pyomo model to the solver."""

from collections.abc import Iterator

from gzmilp.core.workers import Worker
from gzmilp.milp.models import MODELS, Model
from gzmilp.milp.prove import prove_by_model
from gzmilp.proofs.route import Route, Setting
from gzmilp.proofs.shares import after_search


def _route(model: Model) -> Route:
    def workers(setting: Setting) -> Iterator[Worker]:
        yield after_search(model.name, setting, prove_by_model(setting.incumbent, model.name, setting.solver))

    return Route(model.name, workers, model.objection, largest_number=model.largest_number)


ROUTES = [_route(model) for model in MODELS.values()]
