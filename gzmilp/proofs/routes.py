"""The workers that each formulation sets to the proof, and their shares of the effort.

A new bound is one module beside this one, one function here, and one entry in `ROUTES`.
"""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.options import MODELS, Options
from gzmilp.core.problem import Plan, Problem
from gzmilp.core.workers import FadingShare, Work, Worker
from gzmilp.errors import InputError
from gzmilp.milp.prove import prove_by_model, suited_model
from gzmilp.milp.solver import SolverProcess
from gzmilp.milp.task import TRUSTED_MAKESPAN
from gzmilp.proofs import states, sublots
from gzmilp.proofs.levels import LevelBound
from gzmilp.proofs.milp import prove_by_milp
from gzmilp.proofs.tree import prove_by_tree

_LEAD, _SEARCH, _IDLE_SEARCH, _IDLE_TREE = 6, 3, 1.8, 0.12
"""Shares of the effort. The level bound always has the first, since its bound rises late and in leaps."""

_SEARCH_GRACE, _TREE_GRACE = 80_000_000, 40_000_000
"""The effort for which they keep their full shares without a success; about 0.2 s."""

_FEW_UNITS = 8
"""With no more left open, the schedule is mostly optimal already, and an idle search gets half of its share."""

_TREE_FIRST = 10_000_000
"""The tree's head start, in effort. It proves most instances within it."""


@dataclass
class Setting:
    """What the workers of one run share."""

    incumbent: Incumbent
    solver: SolverProcess
    options: Options
    starts: deque[Plan] = field(default_factory=lambda: deque(maxlen=4))
    """The last plans that a proof has found promising, until a local search takes them."""

    @property
    def alone(self) -> bool:
        """Whether one route was asked for by its name."""
        return self.options.formulation != "auto"

    def search_share(self) -> Callable[[int], float]:
        """That of a local search, which fades while the makespan stays as it is."""
        incumbent = self.incumbent
        fading = FadingShare(_SEARCH, _IDLE_SEARCH / 2, _SEARCH_GRACE, lambda: incumbent.makespan)

        def share(spent: int) -> float:
            nearly_closed = incumbent.makespan - incumbent.bound <= _FEW_UNITS
            return max(fading(spent), 0 if nearly_closed else _IDLE_SEARCH)

        return share

    def decline(self, reason: str) -> None:
        """Say why a route does not run, if it was asked for."""
        if self.alone:
            self.incumbent.log.note(reason)


def _tree(setting: Setting) -> Iterator[Worker]:
    incumbent = setting.incumbent
    if applies(incumbent.problem, "tree"):
        share = FadingShare(_LEAD, _IDLE_TREE, _TREE_GRACE, lambda: incumbent.proved_by == "tree" and incumbent.bound)
        yield Worker("tree", prove_by_tree(incumbent), share)


def _sublots(setting: Setting) -> Iterator[Worker]:
    if sublots.suits(setting.incumbent.problem):
        yield Worker("sublots", sublots.prove_by_sublots(setting.incumbent), lambda _: _LEAD, turn=_TREE_FIRST / _LEAD)


def _levels(setting: Setting) -> Iterator[Worker]:
    incumbent = setting.incumbent
    if not LevelBound.suits(incumbent):
        setting.decline("the instance has too many families for the level bound")
        return
    levels = LevelBound(incumbent, setting.starts)
    head_start = 0 if setting.alone or not applies(incumbent.problem, "tree") else _TREE_FIRST / _LEAD

    first, *others = islice(levels.works(), setting.options.threads)
    if incumbent.problem.items and not setting.alone and not incumbent.certifies:  # there is no tree to go on
        first = _then_model(first, setting)
    for work in first, *others:
        yield Worker("levels", work, lambda _: _LEAD, turn=head_start)


def _then_model(work: Work, setting: Setting) -> Work:
    yield from work
    incumbent = setting.incumbent
    if incumbent.makespan <= TRUSTED_MAKESPAN:
        yield from prove_by_model(incumbent, suited_model(incumbent.problem, incumbent.makespan), setting.solver)


def _states(setting: Setting) -> Iterator[Worker]:
    if objection := states.objection(setting.incumbent.problem):
        setting.decline(objection)
    elif not setting.incumbent.certifies:
        # It proves nothing before its end, so it never leads; and it prunes by the best makespan, so it starts late.
        yield Worker("states", states.prove_by_states(setting.incumbent), lambda _: _SEARCH, turn=_TREE_FIRST / _SEARCH)


def _model(name: str, setting: Setting) -> Iterator[Worker]:
    yield _after_search(name, setting, prove_by_model(setting.incumbent, name, setting.solver))


def _milp(setting: Setting) -> Iterator[Worker]:
    yield _after_search("milp", setting, prove_by_milp(setting.incumbent, setting.solver, setting.starts))


def _after_search(name: str, setting: Setting, work: Work) -> Worker:
    """A model is built below the best makespan known, so the search goes first."""
    head_start = min(2e8, 1e6 * setting.incumbent.problem.row_count) / _SEARCH * bool(setting.options.search)
    return Worker(name, work, lambda _: _LEAD, turn=head_start)


ROUTES: dict[str, list[Callable[[Setting], Iterator[Worker]]]] = {
    "auto": [_tree, _sublots, _levels, _states],
    "tree": [_tree],
    "levels": [_levels],
    "states": [_states],
    "milp": [_milp],
    **{name: [partial(_model, name)] for name in MODELS},
}

ON_SOLVER = ("milp", *MODELS)
"""The formulations that a MILP solver closes."""

CERTIFIED = ("auto", "tree", "levels")
"""The formulations whose proofs the checker can follow."""


def _objection(problem: Problem, formulation: str) -> str:
    """What the formulation's proof does not hold for, if the problem has it."""
    if problem.items and formulation in ("tree", "ramps"):
        return "item availability"
    if formulation == "tree" and any(problem.families[index].max_size for index in problem.limited):
        return "a limit on the size of batches"
    return ""


def applies(problem: Problem, formulation: str) -> bool:
    """Whether the formulation's proof holds for the problem."""
    return not _objection(problem, formulation)


def check_applies(problem: Problem, formulation: str) -> None:
    """Refuse a formulation that does not."""
    if objection := _objection(problem, formulation):
        raise InputError(f"the formulation {formulation!r} does not apply to {objection}; 'columns' and 'levels' do")
