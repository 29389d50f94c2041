"""What runs after the published heuristics, and in which order."""

import math
from collections.abc import Iterator

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.options import MODELS, Options
from gzmilp.core.reduction import Reduction
from gzmilp.core.workers import Work, Worker, take_turns
from gzmilp.heuristics.search import search
from gzmilp.kernel import MAX_HORIZON
from gzmilp.milp.prove import prove_by_model, suited_model
from gzmilp.milp.solver import SolverProcess
from gzmilp.milp.task import TRUSTED_MAKESPAN
from gzmilp.proofs import exhaustive
from gzmilp.proofs.bounds import load_bound
from gzmilp.proofs.exchange import Exchange
from gzmilp.proofs.johnson import Johnson
from gzmilp.proofs.tree import prove_by_tree
from gzmilp.verify import Pace

_LEAD_SHARE, _SEARCH_SHARE = 6, 2
"""Shares of the effort, against 1 for a proof that lags."""

_LEVELS_AFTER = 30_000_000
"""The tree's head start, in effort. It proves most instances within it, before NumPy and HiGHS are even loaded."""


def settle_at_once(incumbent: Incumbent, options: Options, pace: Pace = iter) -> None:
    """The bounds that take one pass, and so are had at any size and time limit. Without setups they are exact."""
    problem = incumbent.problem
    incumbent.prove(load_bound(problem), "load")
    automatic = (options.method, options.formulation, options.solver) == ("exact", "auto", "highs")
    if automatic and not incumbent.settled and not any(family.setup_1 or family.setup_2 for family in problem.families):
        johnson = Johnson(problem)
        incumbent.prove(johnson.makespan, "johnson")
        if not (plan := johnson.plan(0, incumbent.most_lots(), pace)):
            incumbent.offer(johnson.short_plan(incumbent.few_lots), "johnson")
            if incumbent.bound < incumbent.makespan:
                incumbent.turn_down("johnson")
                incumbent.deadline = -math.inf  # the bound is exact, and a better plan would be as long
        elif len(plan) > incumbent.few_lots:
            incumbent.keep(plan, problem.makespan(pace(plan)), "johnson")
        else:
            incumbent.offer(plan, "johnson")


def improve(incumbent: Incumbent, options: Options) -> None:
    """Close the incumbent's gap as far as the options allow."""
    problem = incumbent.problem
    divisor = max(1, -(-problem.horizon // MAX_HORIZON))
    if options.formulation in MODELS or options.solver != "highs":
        divisor = max(divisor, -(-incumbent.makespan // TRUSTED_MAKESPAN))
    if options.formulation != "exhaustive":
        _run_workers(_inner_incumbent(incumbent, Reduction(problem, divisor), options.gap), options)
    if options.method == "exact" and not incumbent.over and (divisor > 1 or options.formulation == "exhaustive"):
        _run_exhaustive(incumbent)


def _run_workers(incumbent: Incumbent, options: Options) -> None:
    """Search and proof take turns, or run side by side on more threads, until they meet."""
    exchange, route = Exchange(), options.formulation
    if options.method == "search":
        stall_budget = min(5e9, 1e7 * incumbent.problem.job_count)
        works = [search(incumbent, seed, stall_budget=stall_budget) for seed in _seeds(options, options.threads)]
        take_turns(incumbent, [Worker("search", work) for work in works], options.threads)
        return
    if route == "auto" and options.solver != "highs":
        route = suited_model(incumbent.problem, incumbent.makespan)
    solver_threads = max(1, options.threads - bool(options.search)) if route in MODELS else 1
    with SolverProcess(incumbent, options.solver, solver_threads, options.seed) as solver:
        provers = list(_provers(incumbent, route, exchange, solver, bool(options.search)))
        spare_threads = options.threads - len(provers) - (solver_threads - 1)
        # When every proof has given up, the search may still use the time that is left, if that has an end.
        outlasts = route == "auto" and options.time_limit < math.inf
        searches = [
            Worker("search", search(incumbent, seed, exchange.starts), lambda: _SEARCH_SHARE, essential=outlasts)
            for seed in _seeds(options, max(1, spare_threads) if options.search else 0)
        ]
        take_turns(incumbent, searches + provers, options.threads)


def _seeds(options: Options, count: int) -> list[int]:
    return [options.seed + (number << 32) for number in range(count)]


def _provers(
    incumbent: Incumbent, route: str, exchange: Exchange, solver: SolverProcess, searching: bool
) -> Iterator[Worker]:
    def share(name: str) -> float:
        """The proof that holds the best bound gets most of the effort; so does the level bound while it starts."""
        return _LEAD_SHARE if name in incumbent.proved_by or (name == "levels" and exchange.levels_starting) else 1

    if route in ("auto", "tree"):
        yield Worker("tree", prove_by_tree(incumbent, exchange), lambda: share("tree"))
    if route in ("auto", "levels"):
        work = _prove_by_levels(incumbent, exchange, solver, alone=route == "levels")
        yield Worker("levels", work, lambda: share("levels"), turn=_LEVELS_AFTER / _LEAD_SHARE * (route == "auto"))
    if route in MODELS:
        # A model is built below the best makespan known, so the search goes first.
        head_start = min(2e8, 1e6 * incumbent.problem.row_count) / _SEARCH_SHARE * searching
        yield Worker(route, prove_by_model(incumbent, route, solver), lambda: 2 * _LEAD_SHARE, turn=head_start)


def _prove_by_levels(incumbent: Incumbent, exchange: Exchange, solver: SolverProcess, alone: bool) -> Work:
    from gzmilp.proofs.levels import LevelBound
    from gzmilp.proofs.levels.partitions import Pricer

    if Pricer.suits(incumbent.problem):
        yield from LevelBound(incumbent, exchange).prove(solver, sweep=not alone)
    elif alone:
        incumbent.log.note("the instance has too many families, or too long times, for the level bound")


def _inner_incumbent(outer: Incumbent, reduction: Reduction, gap: float) -> Incumbent:
    """An incumbent on the reduced problem whose plans and bounds flow to the outer incumbent."""
    exact = reduction.divisor == 1
    inner = Incumbent(
        reduction.problem, reduction.reduce(outer.plan), outer.found_by, outer.deadline, gap * exact, outer.log
    )
    if exact:
        inner.prove(outer.bound, outer.proved_by)
    else:
        outer.log.note(
            f"the times have too many digits, so the proof used them divided by {reduction.divisor} and rounded down"
        )
    passed_on = inner.makespan

    def pass_on() -> None:
        nonlocal passed_on
        if inner.makespan < passed_on:
            passed_on = inner.makespan
            outer.offer(reduction.expand(inner.plan), inner.found_by)
        outer.prove(inner.bound * reduction.divisor, inner.proved_by)

    inner.follow(outer, pass_on)
    return inner


def _run_exhaustive(incumbent: Incumbent) -> None:
    reduction = Reduction(incumbent.problem)
    if exhaustive.effort(reduction.problem) > exhaustive.MOST_EFFORT:
        incumbent.log.note("the instance is too large for the exhaustive method")
        return
    incumbent.log.phase = "exhaustive"
    if plan := exhaustive.optimum(reduction.problem, lambda: incumbent.over):
        incumbent.offer(reduction.expand(plan), "exhaustive")
        incumbent.prove(reduction.problem.makespan(plan), "exhaustive")
