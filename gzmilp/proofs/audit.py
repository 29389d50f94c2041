"""A short try by the integer routes at beating a solver's bound (models/audit.md)."""

from collections import deque

from gzmilp.core.incumbent import Incumbent, Refutation
from gzmilp.core.problem import IntSchedule
from gzmilp.core.reduction import Reduction
from gzmilp.core.workers import Work, Worker, limited, take_turns
from gzmilp.heuristics.search import search
from gzmilp.kernel import MAX_HORIZON
from gzmilp.proofs import states, tree
from gzmilp.proofs.levels import LevelBound

_BUDGET = 150_000_000
"""The effort for each route; about 0.3 s."""

_SEED_OFFSET = 2**31
"""Keeps the audit's search from repeating the steps of the run's own."""


class _Trial(Incumbent):
    """Starts from a run's schedule and its bound in integers, and ends once the run's claim is decided."""

    def __init__(self, audited: Incumbent) -> None:
        clock = audited.clock.part()
        super().__init__(audited.problem, audited.schedule, audited.found_by, clock, makespan=audited.makespan)
        self._audited = audited
        self.take(audited.integer_bound)

    @property
    def decided(self) -> bool:
        """Whether the claim is proved or beaten."""
        claimed = self._audited.claim.value
        return self.bound >= claimed or self.makespan < claimed

    @property
    def over(self) -> bool:
        """The audited run is over by its claim, so only its clock counts here."""
        return self.decided or super().over


def audit(incumbent: Incumbent, seed: int = 0, threads: int = 1) -> None:
    """Withdraw the incumbent's claim if a schedule beats it, and back it with integers if a route proves as much."""
    claim, trial = incumbent.claim, _Trial(incumbent)
    incumbent.log.phase = "audit"
    if not trial.over:
        divisor = max(1, -(-incumbent.problem.horizon // MAX_HORIZON))
        reduced = Reduction(incumbent.problem, divisor).incumbent(trial)
        workers = [Worker(name, limited(work, _BUDGET)) for name, work in _works(reduced, seed).items()]
        take_turns(reduced, workers, threads)
    if trial.over and not trial.decided:
        incumbent.log.note("the run ended before the audit of the solver's bound did")
    for note in trial.log.notes:
        incumbent.log.note(f"in the audit, {note}")
    if trial.makespan < claim.value:
        incumbent.withdraw(Refutation(claim, trial.found_by))
    if trial.makespan < incumbent.makespan:
        incumbent.offer(trial.schedule, trial.found_by)
    # While the claim stands the audit adds nothing to it, so that the proof keeps the solver's name.
    incumbent.prove(min(trial.bound, claim.value), trial.proved_by)


def _works(incumbent: Incumbent, seed: int) -> dict[str, Work]:
    """The integer routes that apply, by name."""
    works: dict[str, Work] = {}
    starts: deque[IntSchedule] = deque(maxlen=4)
    if tree.ROUTE.applies(incumbent.problem):
        works["tree"] = tree.prove_by_tree(incumbent)
    if LevelBound.suits(incumbent):
        works["levels"] = next(LevelBound(incumbent, starts).works())
    if states.suits(incumbent.problem):
        works["states"] = states.prove_by_states(incumbent)
    works["search"] = search(incumbent, seed + _SEED_OFFSET, starts)
    return works
