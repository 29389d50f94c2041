"""What runs after the published heuristics, and in which order."""

import math
from dataclasses import replace

from gzmilp.core.cutting import dealt
from gzmilp.core.incumbent import Incumbent
from gzmilp.core.reduction import Reduction
from gzmilp.core.workers import Worker, take_turns
from gzmilp.heuristics import PUBLISHED
from gzmilp.heuristics.search import search
from gzmilp.kernel import MAX_HORIZON
from gzmilp.milp.models.task import TRUSTED_MAKESPAN
from gzmilp.milp.process import SolverProcess
from gzmilp.milp.solvers import DEFAULT_SOLVER
from gzmilp.proofs.audit import audit
from gzmilp.proofs.bounds import load_bound
from gzmilp.proofs.exhaustive import prove_exhaustively
from gzmilp.proofs.johnson import Johnson
from gzmilp.proofs.options import Options
from gzmilp.proofs.route import Setting
from gzmilp.proofs.routes import AUTO
from gzmilp.proofs.shares import search_share


def settle_at_once(incumbent: Incumbent, options: Options) -> None:
    """What takes one pass. Its bounds are had at any size and time limit, and without setups they are exact."""
    problem = incumbent.problem
    incumbent.prove(load_bound(problem), "load", lambda: [["load"]])
    automatic = options.method == "exact" and options.route.combines and not options.names_a_solver
    if automatic and not incumbent.settled and not any(family.setup_1 or family.setup_2 for family in problem.families):
        _settle_by_johnson(incumbent)
    if options.method not in PUBLISHED and problem.least_batches > len(problem.families) and not incumbent.over:
        incumbent.offer([batch for index in range(len(problem.families)) for batch in dealt(problem, index)], "dealing")


def _settle_by_johnson(incumbent: Incumbent) -> None:
    clock = incumbent.clock
    problem, johnson = incumbent.problem, Johnson(incumbent.problem)
    incumbent.prove(johnson.makespan, "johnson", lambda: [["johnson"]])
    if any(problem.families[index].max_batches for index in problem.limited):  # the bound may then be out of reach
        schedule = johnson.schedule(0, clock.few_batches, clock.pace)
        if schedule and not problem.breach(schedule):
            incumbent.offer(schedule, "johnson")
    elif not (schedule := johnson.schedule(0, clock.most_batches(), clock.pace)):
        incumbent.offer(johnson.short_schedule(clock.few_batches), "johnson")
        if incumbent.bound < incumbent.makespan:
            incumbent.turn_down("johnson")
            clock.expire()  # the bound is exact, and a better schedule would be as long
    elif len(schedule) > clock.few_batches:
        incumbent.keep(schedule, problem.makespan(clock.pace(schedule)), "johnson")
    else:
        incumbent.offer(schedule, "johnson")


def improve(incumbent: Incumbent, options: Options) -> None:
    """Close the incumbent's gap as far as the options allow, and audit a bound that rests on floating point."""
    try:
        _improve(incumbent, options)
    except MemoryError:
        incumbent.log.note("the run ran out of memory", failed=True)


def _improve(incumbent: Incumbent, options: Options) -> None:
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
        _search_alone(reduced(incumbent), options)
        return
    if options.names_a_solver and (stand_in := options.route.on_another_solver):
        options = replace(options, formulation=stand_in(incumbent.problem, incumbent.makespan))
    if incumbent.certifies and not options.route.certified:
        # That route gets half of the time, and what it proves is proved again.
        trial = Reduction(incumbent.problem).incumbent(incumbent, certifies=False, share=0.5)
        _prove(trial, options)
        options = _in_integers(options)
    _prove(incumbent, options)


def _in_integers(options: Options) -> Options:
    """The options that go on from a solver's work, when its bound does not count."""
    return replace(options, formulation=AUTO.name, solver=DEFAULT_SOLVER, search=True, solver_options=None)


def _prove(incumbent: Incumbent, options: Options) -> None:
    if incumbent.over:
        return
    route = options.route
    needs_all_digits = route.unbounded
    if not route.unbounded:
        largest = route.largest_number(incumbent.problem, incumbent.makespan) if route.largest_number else 0
        inner = reduced(incumbent, -(-largest // TRUSTED_MAKESPAN))
        needs_all_digits = inner.problem.horizon < incumbent.problem.horizon
        _run_workers(inner, options)
    if needs_all_digits and not incumbent.over and not incumbent.certifies:
        prove_exhaustively(incumbent)


def reduced(incumbent: Incumbent, divisor: int = 1) -> Incumbent:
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
    proving_threads = max(1, options.threads - _searches(options))
    with SolverProcess(incumbent, options.solver, proving_threads, options.seed, options.solver_options) as solver:
        take_turns(incumbent, workers_for(incumbent, options, solver), options.threads)


def workers_for(incumbent: Incumbent, options: Options, solver: SolverProcess) -> list[Worker]:
    """The searches, and the workers of the route."""
    route = options.route
    setting = Setting(incumbent, solver, options.threads, options.seed, bool(options.search), alone=not route.combines)
    # When every proof has given up, the search may still use the time that is left, if that has an end.
    outlasts = route.combines and options.time_limit < math.inf
    searches = [
        Worker("search", search(incumbent, seed, setting.starts), search_share(incumbent), essential=outlasts)
        for seed in _seeds(options, _searches(options))
    ]
    return [*searches, *route.workers(setting)]


def _searches(options: Options) -> int:
    return max(1, options.threads // 3) if options.search else 0


def _seeds(options: Options, count: int) -> list[int]:
    return [options.seed + (number << 32) for number in range(count)]
