"""The search over skeletons (models/tree.md)."""

from collections.abc import Iterator

from gzmilp.core.certificate import Line, Proof
from gzmilp.core.problem import Problem
from gzmilp.kernel.wire import PARETO_EFFORT, Outcome, Session

_STEP_NAMES = ("rules", "ramp", "step", "rest", "take", "jobs", "placed")

FULL_GROWTH = 60_000_000
"""The effort that the rule "growth" may have for one ramp. Its tables for both take up to five times that."""


class Tree(Session):
    """Decides whether some schedule meets a target. If it `logs`, it can say afterwards why none does."""

    _method = "tree"

    def __init__(self, problem: Problem, pareto_effort: int = PARETO_EFFORT, logs: bool = False) -> None:
        super().__init__(problem, [logs], pareto_effort)

    def restart(self, fill_budget: int) -> None:
        """Start again. A skeleton that cannot be filled or refuted within the budget is left undecided."""
        self._call("restart", [fill_budget])

    def tabulate_growth(self, target: int, effort: int = FULL_GROWTH) -> None:
        """Switch the rule "growth" on, for this target and lower ones. The checker does not know that rule."""
        self._call("tabulate_growth", [target, effort])

    def run(self, target: int, budget: int) -> Outcome:
        """Go on for about this much effort. Between restarts the target may only fall."""
        return self._call("run", [target, budget]).outcome()

    def proof(self) -> Proof:
        """After `REFUTED`, why. The steps are copied now, and put into words when they are read."""
        answer = self._call("proof")

        def lines() -> Iterator[Line]:
            yield ["tree"]
            left = answer.number()
            while left:
                name, values = _STEP_NAMES[answer.number()], answer.numbers()
                yield [name, *values]
                left -= 2 + len(values)

        return lines
