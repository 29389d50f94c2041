"""How the workers of a run share the effort."""

from collections.abc import Callable

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.workers import FadingShare, Work, Worker
from gzmilp.proofs.route import Setting

LEAD, SEARCH, IDLE_SEARCH, IDLE_TREE = 6, 3, 1.8, 0.12
"""Shares of the effort. The level bound always has the first, since its bound rises late and in leaps."""

SEARCH_GRACE, TREE_GRACE = 80_000_000, 12_000_000
"""The effort for which they keep their full shares without a success."""

TREE_TRIAL, SHALLOW_TREE, DEEP_TREE = 100_000_000, 3, 0.5
"""The tree's bound may stand still until its proof ends. So up to this effort it has at least one of these shares."""

_SHALLOW = 14
"""The most extra batches of a best schedule whose skeletons the tree often gets through."""

TREE_FIRST = 10_000_000
"""The tree's head start, in effort. It proves most instances within it."""

_FEW_UNITS = 8
"""With no more left open, the schedule is mostly optimal already, and an idle search gets half of its share."""


def search_share(incumbent: Incumbent) -> Callable[[int], float]:
    """That of a local search, which fades while the makespan stays as it is."""
    fading = FadingShare(SEARCH, IDLE_SEARCH / 2, SEARCH_GRACE, lambda: incumbent.makespan)

    def share(spent: int) -> float:
        nearly_closed = incumbent.makespan - incumbent.bound <= _FEW_UNITS
        return max(fading(spent), 0 if nearly_closed else IDLE_SEARCH)

    return share


def tree_share(incumbent: Incumbent) -> Callable[[int], float]:
    """That of the tree, which fades while it raises no bound."""

    def own_bound() -> int:
        return incumbent.bound if incumbent.proved_by == "tree" else 0

    fading = FadingShare(LEAD, IDLE_TREE, TREE_GRACE, own_bound)

    def share(spent: int) -> float:
        if spent >= TREE_TRIAL:
            return fading(spent)
        extra_batches = len(incumbent.schedule) - len(incumbent.problem.families)
        return max(fading(spent), SHALLOW_TREE if extra_batches <= _SHALLOW else DEEP_TREE)

    return share


def after_search(name: str, setting: Setting, work: Work) -> Worker:
    """A model is built below the best makespan known, so the search goes first."""
    head_start = min(2e8, 1e6 * setting.incumbent.problem.row_count) if setting.searches else 0
    return Worker(name, work, lambda _: LEAD, turn=head_start / SEARCH)
