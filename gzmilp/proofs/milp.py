"""The formulation `milp`: the level bound without branching, and a MILP for what it leaves (models/milp.md)."""

from collections import deque
from collections.abc import Iterator

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import IntBatch, IntSchedule, Problem
from gzmilp.core.workers import Work, Worker, limited
from gzmilp.kernel.levels import BranchAndPrice, Candidates, Method, Window
from gzmilp.milp.models import COLUMNS
from gzmilp.milp.models.task import Task
from gzmilp.milp.process import SolverProcess
from gzmilp.milp.prove import prove_by_model, suited_model
from gzmilp.proofs import shares
from gzmilp.proofs.bounds import load_bound
from gzmilp.proofs.levels import LevelBound
from gzmilp.proofs.route import Route, Setting

WINDOWS_ONLY = Method(rules=())
"""No branching, which is the solver's part."""

WITHOUT_JOB_PRICES = Method(exact_pricers=["subsets"], rules=())
"""A weaker bound, but a large family's stretches are far fewer than its batches."""

_LEVELS_BUDGET, _SECOND_BUDGET = 2_500_000_000, 500_000_000
"""The effort for each of the two: a few seconds, and about one."""

_MOST_COLUMNS = 30_000
"""In one window; HiGHS seldom closes one with more."""

_FEW_COLUMNS = 2_000
"""Up to this many, a window's exact model is always tried."""

_FEW_A_ROW = 8
"""With fewer candidates for each row of jobs, the solver does best to branch on them at once."""

Model = tuple[str, int]
"""A window's formulation, and at how many heights it counts batches."""


def prove_by_milp(incumbent: Incumbent, solver: SolverProcess, starts: deque[IntSchedule] | None = None) -> Work:
    """Close each window by models of its own batches if they can be listed, and else use the model that suits."""
    for method, budget in (WINDOWS_ONLY, _LEVELS_BUDGET), (WITHOUT_JOB_PRICES, _SECOND_BUDGET):
        if incumbent.over or not LevelBound.suits(incumbent):
            break
        levels = LevelBound(incumbent, starts, method)
        yield from limited(next(levels.works()), budget)
        if levels.incumbent is not incumbent:
            break
        if _can_begin(levels.search, incumbent.makespan):
            yield from _close(incumbent, solver, levels.search)
            break
    yield from prove_by_model(incumbent, suited_model(incumbent.problem, incumbent.makespan), solver)


def _can_begin(search: BranchAndPrice, makespan: int) -> bool:
    """Whether there are windows, and the candidates of the first can be listed."""
    first = min(search.windows(), key=lambda window: window.bound, default=None)
    return bool(first and search.candidates(first, makespan, _MOST_COLUMNS))


def _close(incumbent: Incumbent, solver: SolverProcess, search: BranchAndPrice) -> Work:
    """The least bound first, since a better schedule found there drops other windows."""
    name = f"levels+{solver.label('columns')}"
    windows: list[tuple[Window, set[Model]]] = [(window, set()) for window in search.windows()]
    if any(window.bound < load_bound(incumbent.problem) for window, _ in windows):
        return  # the ends of the ramps decide such an instance, and the whole model is strong there
    while windows and not incumbent.over:
        (window, tried), *others = sorted(windows, key=lambda pair: pair[0].bound)
        upper = incumbent.makespan
        elsewhere = min([upper, *(other.bound for other, _ in others)])
        if not (candidates := search.candidates(window, upper, _MOST_COLUMNS)):
            return
        untried = [model for model in _models(incumbent.problem, candidates) if model not in tried]
        if not untried:
            return
        task = window_task(*untried[0], incumbent.problem, upper, window, candidates)
        bound = yield from solver.run(task, name, elsewhere, restart=True)
        if incumbent.makespan == upper:
            tried.add(untried[0])
        windows = [(window._replace(bound=max(bound, window.bound)), tried), *others]
        incumbent.prove(min(upper, *(window.bound for window, _ in windows)), name, floating=True)


def _models(problem: Problem, candidates: Candidates) -> list[Model]:
    """Those that a window gets in turn."""
    if len(candidates.batches) + len(candidates.stretches) < _FEW_A_ROW * problem.row_count:
        return [("columns", 0)]
    relaxations = [("window", 12), ("window", 30)]
    if candidates.stretches or _differ_in_quantities(candidates.batches):
        return relaxations
    return [*relaxations, ("columns", 12)]


def _differ_in_quantities(batches: list[IntBatch]) -> bool:
    """Whether they are many only because of their quantities, for which `ramps` needs no further variables."""
    kinds = {(batch.family, tuple(row for row, _ in batch.jobs)) for batch in batches}
    return len(batches) > max(_FEW_COLUMNS, 10 * len(kinds))


def window_task(
    formulation: str, heights: int, problem: Problem, makespan: int, window: Window, candidates: Candidates
) -> Task:
    """The model of the window's schedules below this makespan."""
    return Task(
        formulation,
        problem,
        makespan - 1,
        candidates=candidates.batches,
        stretches=candidates.stretches,
        floor=window.low,
        ceiling=window.high,
        levels=window.levels,
        heights=heights,
    ).shifted()


def workers(setting: Setting) -> Iterator[Worker]:
    """One, which hands the models to the solver."""
    yield shares.after_search("milp", setting, prove_by_milp(setting.incumbent, setting.solver, setting.starts))


ROUTE = Route("milp", workers, searches=True, largest_number=COLUMNS.largest_number)
