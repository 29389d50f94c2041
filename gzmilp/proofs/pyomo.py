"""The formulation `pyomo`: Pyomo models and the solver alone, from the published heuristics on (models/pyomo.md)."""

from collections.abc import Iterator

from gzmilp.core.workers import Work, Worker
from gzmilp.milp.ends import EndsProof
from gzmilp.milp.models import COLUMNS, RAMPS
from gzmilp.milp.orders import OrderSearch
from gzmilp.milp.prove import prove_by_model, suited_model
from gzmilp.proofs import shares
from gzmilp.proofs.route import Route, Setting

_FEW_ROWS = 12
"""With no more, the model that suits is solved before a search would have paid."""

_WIDE_GAP = 0.01
"""Of the makespan. While more is open no proof is near, and the search goes on between the models."""


def _work(setting: Setting) -> Work:
    incumbent, solver = setting.incumbent, setting.solver
    problem = incumbent.problem
    search = OrderSearch(incumbent, solver, setting.seed)
    if search.suits(problem) and problem.row_count > _FEW_ROWS:
        yield from search.run()
    if suited_model(problem, incumbent.makespan) == RAMPS.name:
        ends = EndsProof(incumbent, solver)
        while (yield from ends.step()):
            if incumbent.makespan - incumbent.bound > _WIDE_GAP * incumbent.makespan:
                yield from search.run()
    if not incumbent.log.short_of_time:
        yield from prove_by_model(incumbent, suited_model(problem, incumbent.makespan), solver)


def workers(setting: Setting) -> Iterator[Worker]:
    """One, which hands the models to the solver."""
    yield shares.after_search("pyomo", setting, _work(setting))


ROUTE = Route("pyomo", workers, largest_number=COLUMNS.largest_number)
