"""The formulation `milp`: the level bound without branching, and a MILP for what it leaves (models/milp.md)."""

from collections import deque

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import Plan
from gzmilp.core.workers import Work, limited
from gzmilp.kernel.levels import ExactPricers, Method, Window
from gzmilp.milp.prove import prove_by_model, suited_model
from gzmilp.milp.solver import SolverProcess
from gzmilp.milp.task import TRUSTED_MAKESPAN, Task
from gzmilp.proofs.levels import LevelBound

WINDOWS_ONLY = Method(exact_pricers=ExactPricers.SUBSETS, rules=0)
"""No branching, which is the solver's part, and no pricer whose batches cannot be listed."""

_MOST_COLUMNS = 30_000
"""In one window; HiGHS seldom closes one with more."""

_LEVELS_BUDGET = 1_500_000_000
"""A few seconds. If the windows are not narrow by then, the model has the rest of the time."""


def prove_by_milp(incumbent: Incumbent, solver: SolverProcess, starts: deque[Plan] | None = None) -> Work:
    """Close each window by `columns` on its own batches if they can be listed, and else use the model that suits."""
    if LevelBound.suits(incumbent):
        levels = LevelBound(incumbent, starts, WINDOWS_ONLY)
        yield from limited(next(levels.works()), _LEVELS_BUDGET)
        windows = levels.search.windows(_MOST_COLUMNS)
        if windows and levels.incumbent is incumbent and all(window.lots or window.stretches for window in windows):
            yield from _close(incumbent, solver, windows)
    yield from prove_by_model(incumbent, suited_model(incumbent.problem, incumbent.makespan), solver)


def _close(incumbent: Incumbent, solver: SolverProcess, windows: list[Window]) -> Work:
    """The least bound first, since a better plan found there drops other windows."""
    problem, name = incumbent.problem, f"levels+{solver.label('columns')}"
    offset = problem.shared_work
    while incumbent.makespan - offset <= TRUSTED_MAKESPAN and not incumbent.over:
        (window, *others), upper = sorted(windows, key=lambda window: window.bound), incumbent.makespan
        elsewhere = min([upper, *(other.bound for other in others)])
        low, _, levels, lots, stretches = window
        task = Task(
            "columns", problem, upper - 1, lots=lots, stretches=stretches, floor=low, levels=levels, offset=offset
        )
        bound = yield from solver.run(task, name, elsewhere, restart=True)
        if bound < incumbent.makespan == upper:
            return
        windows = [window._replace(bound=max(bound, window.bound)), *others]
        incumbent.prove(min(upper, *(window.bound for window in windows)), name, floating=True)
