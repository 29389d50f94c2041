"""The search over skeletons (models/tree.md)."""

from typing import NamedTuple

from gzmilp.core.problem import Problem
from gzmilp.kernel.wire import PARETO_EFFORT, Outcome, Session

PARTS = 256
"""A `CountBound` is in these parts of a time unit, as in counts.hpp."""


class CountBound(NamedTuple):
    """A window's bound, and what 1, 2, ... batches of each family add to it."""

    bound: int
    surcharges: list[list[int]]


class Tree(Session):
    """Decides whether some plan meets a target."""

    _method = "tree"

    def __init__(self, problem: Problem, pareto_effort: int = PARETO_EFFORT) -> None:
        super().__init__(problem, (), pareto_effort)

    def restart(self, fill_budget: int) -> None:
        """Start again. A skeleton that cannot be filled or refuted within the budget is left undecided."""
        self._call("restart", [fill_budget])

    def tabulate_growth(self, target: int) -> None:
        """Switch the rule "growth" on, for this target and lower ones."""
        self._call("tabulate_growth", [target])

    def bound_counts(self, windows: list[CountBound]) -> None:
        """Use what the level bound knows of the numbers of batches."""
        numbers = [len(windows)]
        for bound, surcharges in windows:
            numbers += [bound, *(number for table in surcharges for number in (len(table), *table))]
        self._call("bound_counts", numbers)

    def run(self, target: int, budget: int) -> Outcome:
        """Go on for about this much effort. Between restarts the target may only fall."""
        return self._call("run", [target, budget]).outcome()
