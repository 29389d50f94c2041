"""What runs after the published heuristics, and in which order."""

import math
from collections.abc import Iterator

from gzmilp.bounds import exhaustive
from gzmilp.bounds.johnson import Johnson
from gzmilp.bounds.simple import load_bound
from gzmilp.bounds.tree import prove_by_tree
from gzmilp.crew import Board, Work, Worker, run_crew
from gzmilp.heuristics.search import search
from gzmilp.milp.process import SolverProcess
from gzmilp.milp.prove import prove_by_model, suited_model
from gzmilp.milp.task import TRUSTED_MAKESPAN
from gzmilp.native import MAX_HORIZON
from gzmilp.options import MODELS, Options
from gzmilp.race import Race
from gzmilp.reduction import Reduction
from gzmilp.verify import Pace

_LEAD_SHARE, _SEARCH_SHARE = 6, 2
"""Shares of the effort, against 1 for a proof that lags."""

_LEVELS_AFTER = 30_000_000
"""The tree's head start, in effort. It proves most instances within it, before NumPy and HiGHS are even loaded."""


def settle_at_once(race: Race, options: Options, pace: Pace = iter) -> None:
    """The bounds that take one pass, and so are had at any size and time limit. Without setups they are exact."""
    problem = race.problem
    race.prove(load_bound(problem), "load")
    automatic = (options.method, options.formulation, options.solver) == ("exact", "auto", "highs")
    if automatic and not race.settled and not any(family.setup_1 or family.setup_2 for family in problem.families):
        johnson = Johnson(problem)
        race.prove(johnson.makespan, "johnson")
        if not (plan := johnson.plan(0, race.most_lots(), pace)):
            race.offer(johnson.short_plan(race.few_lots), "johnson")
            if race.lower < race.upper:
                race.turn_down("johnson")
                race.deadline = -math.inf  # the bound is exact, and a better plan would be as long
        elif len(plan) > race.few_lots:
            race.keep(plan, problem.makespan(pace(plan)), "johnson")
        else:
            race.offer(plan, "johnson")


def improve(race: Race, options: Options) -> None:
    """Close the race's gap as far as the options allow."""
    problem = race.problem
    divisor = max(1, -(-problem.horizon // MAX_HORIZON))
    if options.formulation in MODELS or options.solver != "highs":
        divisor = max(divisor, -(-race.upper // TRUSTED_MAKESPAN))
    if options.formulation != "exhaustive":
        _run_workers(_inner_race(race, Reduction(problem, divisor), options.gap), options)
    if options.method == "exact" and not race.over and (divisor > 1 or options.formulation == "exhaustive"):
        _run_exhaustive(race)


def _run_workers(race: Race, options: Options) -> None:
    """Search and proof take turns, or run side by side on more threads, until they meet."""
    board, route = Board(), options.formulation
    if options.method == "search":
        patience = min(5e9, 1e7 * race.problem.job_count)
        works = [search(race, seed, patience=patience) for seed in _seeds(options, options.threads)]
        run_crew(race, [Worker("search", work) for work in works], options.threads)
        return
    if route == "auto" and options.solver != "highs":
        route = suited_model(race.problem, race.upper)
    solver_threads = max(1, options.threads - bool(options.search)) if route in MODELS else 1
    with SolverProcess(race, options.solver, solver_threads, options.seed) as solver:
        provers = list(_provers(race, route, board, solver, bool(options.search)))
        spare_threads = options.threads - len(provers) - (solver_threads - 1)
        # When every proof has given up, the search may still use the time that is left, if that has an end.
        outlasts = route == "auto" and options.time_limit < math.inf
        searches = [
            Worker("search", search(race, seed, board.hints), lambda: _SEARCH_SHARE, essential=outlasts)
            for seed in _seeds(options, max(1, spare_threads) if options.search else 0)
        ]
        run_crew(race, searches + provers, options.threads)


def _seeds(options: Options, count: int) -> list[int]:
    return [options.seed + (number << 32) for number in range(count)]


def _provers(race: Race, route: str, board: Board, solver: SolverProcess, searching: bool) -> Iterator[Worker]:
    def share(name: str) -> float:
        """The proof that holds the best bound gets most of the effort; so does the level bound while it starts."""
        return _LEAD_SHARE if name in race.proved_by or (name == "levels" and board.levels_starting) else 1

    if route in ("auto", "tree"):
        yield Worker("tree", prove_by_tree(race, board), lambda: share("tree"))
    if route in ("auto", "levels"):
        work = _prove_by_levels(race, board, solver, alone=route == "levels")
        yield Worker("levels", work, lambda: share("levels"), turn=_LEVELS_AFTER / _LEAD_SHARE * (route == "auto"))
    if route in MODELS:
        # A model is built below the best makespan known, so the search goes first.
        head_start = min(2e8, 1e6 * race.problem.row_count) / _SEARCH_SHARE * searching
        yield Worker(route, prove_by_model(race, route, solver), lambda: 2 * _LEAD_SHARE, turn=head_start)


def _prove_by_levels(race: Race, board: Board, solver: SolverProcess, alone: bool) -> Work:
    from gzmilp.bounds.levels import LevelBound
    from gzmilp.bounds.pricing import Pricer

    if Pricer.suits(race.problem):
        yield from LevelBound(race, board).prove(solver, sweep=not alone)
    elif alone:
        race.log.note("the instance has too many families, or too long times, for the level bound")


def _inner_race(outer: Race, reduction: Reduction, gap: float) -> Race:
    """A race on the reduced problem whose plans and bounds flow to the outer race."""
    exact = reduction.divisor == 1
    inner = Race(
        reduction.problem, reduction.reduce(outer.plan), outer.found_by, outer.deadline, gap * exact, outer.log
    )
    if exact:
        inner.prove(outer.lower, outer.proved_by)
    else:
        outer.log.note(
            f"the times have too many digits, so the proof used them divided by {reduction.divisor} and rounded down"
        )
    passed_on = inner.upper

    def pass_on() -> None:
        nonlocal passed_on
        if inner.upper < passed_on:
            passed_on = inner.upper
            outer.offer(reduction.expand(inner.plan), inner.found_by)
        outer.prove(inner.lower * reduction.divisor, inner.proved_by)

    inner.follow(outer, pass_on)
    return inner


def _run_exhaustive(race: Race) -> None:
    reduction = Reduction(race.problem)
    if exhaustive.effort(reduction.problem) > exhaustive.MOST_EFFORT:
        race.log.note("the instance is too large for the exhaustive method")
        return
    race.log.phase = "exhaustive"
    if plan := exhaustive.optimum(reduction.problem, lambda: race.over):
        race.offer(reduction.expand(plan), "exhaustive")
        race.prove(reduction.problem.makespan(plan), "exhaustive")
