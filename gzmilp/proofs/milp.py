"""The formulation `milp`: the level bound without branching, and a MILP for what it leaves (models/milp.md)."""

from collections import deque

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import Lot, Plan, Problem
from gzmilp.core.workers import Work, limited
from gzmilp.kernel.levels import BranchAndPrice, Candidates, Method, Window
from gzmilp.milp.prove import prove_by_model, suited_model
from gzmilp.milp.solver import SolverProcess
from gzmilp.milp.task import Task
from gzmilp.proofs.bounds import load_bound
from gzmilp.proofs.levels import LevelBound

WINDOWS_ONLY = Method(rules=0)
"""No branching, which is the solver's part."""

_MOST_COLUMNS = 30_000
"""In one window; HiGHS seldom closes one with more."""

_FEW_COLUMNS = 2_000
"""Up to this many, a window's exact model is always tried."""

_ATTEMPTS = ("window", 12), ("window", 30), ("columns", 12)
"""A window's models in turn, with their heights. Only the last is exact, and it takes no stretches."""

_LEVELS_BUDGET = 2_500_000_000
"""A few seconds. If the windows are not narrow by then, the model has the rest of the time."""


def prove_by_milp(incumbent: Incumbent, solver: SolverProcess, starts: deque[Plan] | None = None) -> Work:
    """Close each window by models of its own batches if they can be listed, and else use the model that suits."""
    if LevelBound.suits(incumbent):
        levels = LevelBound(incumbent, starts, WINDOWS_ONLY)
        yield from limited(next(levels.works()), _LEVELS_BUDGET)
        if levels.incumbent is incumbent:
            yield from _close(incumbent, solver, levels.search)
    yield from prove_by_model(incumbent, suited_model(incumbent.problem, incumbent.makespan), solver)


def _close(incumbent: Incumbent, solver: SolverProcess, search: BranchAndPrice) -> Work:
    """The least bound first, since a better plan found there drops other windows."""
    name = f"levels+{solver.label('columns')}"
    windows = [(window, 0) for window in search.windows()]
    if any(window.bound < load_bound(incumbent.problem) for window, _ in windows):
        return  # the ends of the ramps decide such an instance, and the whole model is strong there
    while windows and not incumbent.over:
        (window, attempt), *others = sorted(windows, key=lambda pair: pair[0].bound)
        upper = incumbent.makespan
        elsewhere = min([upper, *(other.bound for other, _ in others)])
        candidates = search.candidates(window, upper, _MOST_COLUMNS)
        if not candidates or attempt == len(_ATTEMPTS) - bool(candidates.stretches):
            return
        if _ATTEMPTS[attempt][0] == "columns" and _differ_in_quantities(candidates.lots):
            return
        task = window_task(*_ATTEMPTS[attempt], incumbent.problem, upper, window, candidates)
        bound = yield from solver.run(task, name, elsewhere, restart=True)
        attempt += incumbent.makespan == upper
        windows = [(window._replace(bound=max(bound, window.bound)), attempt), *others]
        incumbent.prove(min(upper, *(window.bound for window, _ in windows)), name, floating=True)


def _differ_in_quantities(lots: list[Lot]) -> bool:
    """Whether they are many only because of their quantities, for which `ramps` needs no further variables."""
    kinds = {(lot.family, tuple(row for row, _ in lot.jobs)) for lot in lots}
    return len(lots) > max(_FEW_COLUMNS, 10 * len(kinds))


def window_task(
    formulation: str, heights: int, problem: Problem, makespan: int, window: Window, candidates: Candidates
) -> Task:
    """The model of the window's plans below this makespan."""
    return Task(
        formulation,
        problem,
        makespan - 1,
        lots=candidates.lots,
        stretches=candidates.stretches,
        floor=window.low,
        ceiling=window.high,
        levels=window.levels,
        heights=heights,
    ).shifted()
