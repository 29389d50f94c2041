"""The workers of `solve_model`, and their shares of the effort."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import IntSchedule
from gzmilp.core.workers import FadingShare, Work, Worker, limited, take_turns
from gzmilp.heuristics.published import Outcome
from gzmilp.milp.process import SolverProcess
from gzmilp.model.best import BestSolution
from gzmilp.model.guide import can_guide, guide
from gzmilp.model.parts import Parts
from gzmilp.model.whole import solve_whole
from gzmilp.proofs.options import Options
from gzmilp.proofs.strategy import reduced, settle_at_once, workers_for

_UNCONSTRAINED_FIRST = 300_000_000
"""The head start of the work without the constraints, in effort; about half a second. It mostly ends within it."""

_GUIDED_FIRST, _FIRST_AN_ENTRY = 150_000_000, 30_000
"""That of the guided search over the solver, which an easy model then never starts. A tiny model gives it less."""

_GUIDED, _IDLE_GUIDED = 6.0, 1.0
_PARTS, _IDLE_PARTS = 1.0, 0.2
_WHOLE = 3.0
_UNCONSTRAINED = 0.2
"""Shares of the effort. The searches go over to their idle shares while they find nothing."""

_GRACE = 300_000_000


def work_on(best: BestSolution, options: Options, heuristics: Mapping[str, Outcome], start: IntSchedule | None) -> None:
    """Close the gap as far as the time allows."""
    try:
        with ExitStack() as stack:
            _Effort(best, options, stack).run(heuristics, start)
    except MemoryError:
        best.log.note("the run ran out of memory", failed=True)


class _Effort:
    def __init__(self, best: BestSolution, options: Options, stack: ExitStack) -> None:
        self._best = best
        self._options = options
        self._stack = stack
        self._own = best.held.source.encoding.without_busy
        self._starts: deque[IntSchedule] = deque(maxlen=2)
        self._candidates: deque[IntSchedule] = deque(maxlen=8)

    def run(self, heuristics: Mapping[str, Outcome], start: IntSchedule | None) -> None:
        best, options = self._best, self._options
        first = min(heuristics, key=lambda name: heuristics[name].makespan)
        free = Incumbent(best.problem, heuristics[first].schedule, first, best.clock.part())
        free.follow(best, lambda: best.take(free.integer_bound._replace(value=self._capped(free))))
        settle_at_once(free, Options())
        known = [("start", start)] if start else []
        known += [(name, outcome.schedule) for name, outcome in heuristics.items()]
        for name, schedule in known:
            self._offer_as_it_is(schedule, name)
        if best.over:
            return
        unconstrained = list(self._unconstrained(free))
        self._run_for_a_while(free, unconstrained)
        known.insert(1 if start else 0, (free.found_by, free.schedule))
        self._offer_as_it_is(free.schedule, free.found_by)
        self._candidates.extend(self._fitting([schedule for _, schedule in reversed(known)]))
        self._starts.extend(self._candidates)
        workers = [*self._searches(), *self._solving(known)]
        workers += [Worker(own.phase, own.work, lambda _: _UNCONSTRAINED, essential=False) for own in unconstrained]
        take_turns(best, workers, options.threads)

    def _capped(self, free: Incumbent) -> int:
        """Without a solution, a bound may be above the model's limit."""
        return min(free.integer_bound.value, max(0, self._best.held.latest + 1))

    def _fitting(self, schedules: list[IntSchedule]) -> list[IntSchedule]:
        """Those for which the model has positions enough."""
        return [own for own in map(self._own, schedules) if len(own) <= self._best.held.task.batches]

    def _offer_as_it_is(self, schedule: IntSchedule, found_by: str) -> None:
        if (point := self._best.held.point_of(self._own(schedule))) is not None:
            self._best.offer_point(point, found_by)

    def _solver(self, incumbent: Incumbent, threads: int = 1) -> SolverProcess:
        options = self._options
        return self._stack.enter_context(
            SolverProcess(incumbent, options.solver, threads, options.seed, options.solver_options)
        )

    def _unconstrained(self, free: Incumbent) -> Iterator[Worker]:
        """The workers of `auto`, which end once they have C*."""
        inner = reduced(free)
        for worker in workers_for(inner, Options(seed=self._options.seed), self._solver(inner)):
            worker.work = self._stack.enter_context(closing(_until_over(worker.work, inner)))
            yield worker

    def _run_for_a_while(self, free: Incumbent, workers: list[Worker]) -> None:
        """They are only lent, so that they can go on later."""
        seconds = free.clock.seconds_left()
        budget = int(min(_UNCONSTRAINED_FIRST, 1e8 * seconds) / max(1, len(workers)))
        lent = [Worker(own.phase, limited(_lent(own.work), budget), own.share, own.turn) for own in workers]
        take_turns(free, lent, self._options.threads)

    def _searches(self) -> Iterator[Worker]:
        best, options = self._best, self._options
        if can_guide(best.held) and self._starts:
            for number in range(max(1, options.threads // 2)):
                work = guide(best, options.seed + (number << 32), self._starts.copy(), self._candidates)
                yield Worker("search", work, self._fading(_GUIDED, _IDLE_GUIDED, "search"), essential=False)

    def _solving(self, known: list[tuple[str, IntSchedule]]) -> Iterator[Worker]:
        """Each has a process of its own, since a solve can only pause."""
        best, options = self._best, self._options
        is_guided = can_guide(best.held) and bool(self._starts)
        head_start = min(_GUIDED_FIRST, _FIRST_AN_ENTRY * len(best.held.matrix.values))
        late = head_start / _GUIDED if is_guided else 0
        parts = Parts(best, self._solver(best), options.seed, self._candidates)

        def complete_then_search() -> Work:
            for name, schedule in known:
                yield from parts.complete(self._own(schedule), name)
            if best.held.source.model.has_positions and self._candidates:
                yield from parts.search()

        share = self._fading(_PARTS, _IDLE_PARTS, "order")
        yield Worker(
            "order",
            complete_then_search(),
            lambda spent: share(spent) if best.schedule else _WHOLE,
            late,
            essential=False,
        )
        solver = self._solver(best, max(1, options.threads - 2))
        work = solve_whole(best, solver, Parts(best, solver, options.seed, self._candidates))
        yield Worker(options.formulation, work, lambda _: _WHOLE, 2 * late + 1)

    def _fading(self, full: float, least: float, finder: str) -> Callable[[int], float]:
        best = self._best
        return FadingShare(full, least, _GRACE, lambda: best.makespan if best.found_by == finder else 0)


def _until_over(work: Work, incumbent: Incumbent) -> Work:
    with closing(work):
        while not incumbent.over and (effort := next(work, None)) is not None:
            yield effort


def _lent(work: Work) -> Work:
    """Closing this leaves the work itself open, which `yield from` would not."""
    while (effort := next(work, None)) is not None:
        yield effort
