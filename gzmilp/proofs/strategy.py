"""What runs after the published heuristics, and in which order."""

import math
import time
from dataclasses import replace

from gzmilp.core.cutting import dealt
from gzmilp.core.incumbent import Incumbent
from gzmilp.core.options import PUBLISHED, Options
from gzmilp.core.reduction import Reduction
from gzmilp.core.workers import Worker, take_turns
from gzmilp.heuristics.search import search
from gzmilp.kernel import MAX_HORIZON
from gzmilp.milp.prove import largest_number, suited_model
from gzmilp.milp.solver import SolverProcess
from gzmilp.milp.task import TRUSTED_MAKESPAN
from gzmilp.proofs import exhaustive
from gzmilp.proofs.audit import audit
from gzmilp.proofs.bounds import load_bound
from gzmilp.proofs.johnson import Johnson
from gzmilp.proofs.routes import CERTIFIED, ON_SOLVER, ROUTES, Setting
from gzmilp.verify import Pace


def settle_at_once(incumbent: Incumbent, options: Options, pace: Pace = iter) -> None:
    """What takes one pass. Its bounds are had at any size and time limit, and without setups they are exact."""
    problem = incumbent.problem
    incumbent.prove(load_bound(problem), "load", lambda: [["load"]])
    automatic = (options.method, options.formulation, options.solver) == ("exact", "auto", "highs")
    if automatic and not incumbent.settled and not any(family.setup_1 or family.setup_2 for family in problem.families):
        _settle_by_johnson(incumbent, pace)
    if options.method not in PUBLISHED and problem.least_lots > len(problem.families) and not incumbent.over:
        incumbent.offer([lot for index in range(len(problem.families)) for lot in dealt(problem, index)], "dealing")


def _settle_by_johnson(incumbent: Incumbent, pace: Pace) -> None:
    problem, johnson = incumbent.problem, Johnson(incumbent.problem)
    incumbent.prove(johnson.makespan, "johnson", lambda: [["johnson"]])
    if any(problem.families[index].max_batches for index in problem.limited):  # the bound may then be out of reach
        plan = johnson.plan(0, incumbent.few_lots, pace)
        if plan and not problem.breach(plan):
            incumbent.offer(plan, "johnson")
    elif not (plan := johnson.plan(0, incumbent.most_lots(), pace)):
        incumbent.offer(johnson.short_plan(incumbent.few_lots), "johnson")
        if incumbent.bound < incumbent.makespan:
            incumbent.turn_down("johnson")
            incumbent.deadline = -math.inf  # the bound is exact, and a better plan would be as long
    elif len(plan) > incumbent.few_lots:
        incumbent.keep(plan, problem.makespan(pace(plan)), "johnson")
    else:
        incumbent.offer(plan, "johnson")


def improve(incumbent: Incumbent, options: Options) -> None:
    """Close the incumbent's gap as far as the options allow, and audit a bound that rests on floating point."""
    refuted_before = incumbent.refutation is not None
    _attempt(incumbent, options)
    ended_early = incumbent.settled or not incumbent.over
    if incumbent.floating and options.audit and ended_early:
        audit(incumbent, options.seed, options.threads)
    if incumbent.refutation and not refuted_before:
        _attempt(incumbent, _in_integers(options))


def _attempt(incumbent: Incumbent, options: Options) -> None:
    """Work as the options say, until nothing is left to do or a claim is refuted."""
    if incumbent.over:
        return
    if options.method == "search":
        _search_alone(_reduced(incumbent, 1), options)
        return
    if options.solver != "highs" and options.formulation == "auto":
        options = replace(options, formulation=suited_model(Reduction(incumbent.problem).problem, incumbent.makespan))
    elif options.solver != "highs" and options.formulation == "levels":  # which has no other use for a solver
        options = replace(options, formulation="milp")
    if incumbent.certifies and options.formulation not in CERTIFIED:
        # That route gets half of the time, and what it proves is proved again.
        trial = Reduction(incumbent.problem).incumbent(incumbent, certifies=False)
        trial.deadline = time.monotonic() + trial.seconds_left() / 2
        _prove(trial, options)
        options = _in_integers(options)
    _prove(incumbent, options)


def _in_integers(options: Options) -> Options:
    """The options that go on from a solver's work, when its bound does not count."""
    return replace(options, formulation="auto", solver="highs", search=True)


def _prove(incumbent: Incumbent, options: Options) -> None:
    if incumbent.over:
        return
    rounded = False
    if options.formulation != "exhaustive":
        largest = largest_number(incumbent.problem, incumbent.makespan, options.formulation)
        inner = _reduced(incumbent, -(-largest // TRUSTED_MAKESPAN) if options.formulation in ON_SOLVER else 1)
        rounded = inner.problem.horizon < incumbent.problem.horizon
        _run_workers(inner, options)
    if (rounded or options.formulation == "exhaustive") and not incumbent.over and not incumbent.certifies:
        _run_exhaustive(incumbent)


def _reduced(incumbent: Incumbent, divisor: int) -> Incumbent:
    """With equal jobs merged, and times divided by at least this much."""
    if (divisor := max(1, divisor, -(-incumbent.problem.horizon // MAX_HORIZON))) > 1:
        incumbent.log.note(
            f"the times have too many digits, so the proof used them divided by {divisor} and rounded down"
        )
    return Reduction(incumbent.problem, divisor).incumbent(incumbent)


def _search_alone(incumbent: Incumbent, options: Options) -> None:
    stall_budget = min(5e9, 1e7 * incumbent.problem.job_count)
    works = [search(incumbent, seed, stall_budget=stall_budget) for seed in _seeds(options, options.threads)]
    take_turns(incumbent, [Worker("search", work) for work in works], options.threads)


def _run_workers(incumbent: Incumbent, options: Options) -> None:
    """Search and proofs take turns, or run side by side on more threads, until they meet."""
    searches = max(1, options.threads // 3) if options.search else 0
    proving_threads = max(1, options.threads - searches)
    with SolverProcess(incumbent, options.solver, proving_threads, options.seed) as solver:
        setting = Setting(incumbent, solver, options)
        # When every proof has given up, the search may still use the time that is left, if that has an end.
        outlasts = options.formulation == "auto" and options.time_limit < math.inf
        workers = [
            Worker("search", search(incumbent, seed, setting.starts), setting.search_share(), essential=outlasts)
            for seed in _seeds(options, searches)
        ]
        workers += [worker for route in ROUTES[options.formulation] for worker in route(setting)]
        take_turns(incumbent, workers, options.threads)


def _seeds(options: Options, count: int) -> list[int]:
    return [options.seed + (number << 32) for number in range(count)]


def _run_exhaustive(incumbent: Incumbent) -> None:
    reduction = Reduction(incumbent.problem)
    if exhaustive.effort(reduction.problem) > exhaustive.MOST_EFFORT:
        incumbent.log.note("the instance is too large for the exhaustive method")
        return
    incumbent.log.phase = "exhaustive"
    if plan := exhaustive.optimum(reduction.problem, lambda: incumbent.over):
        incumbent.offer(reduction.expand(plan), "exhaustive")
        incumbent.prove(reduction.problem.makespan(plan), "exhaustive")
