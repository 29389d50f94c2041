"""The local search's inner loop (models/search.md)."""

from gzmilp.core.problem import Plan, Problem
from gzmilp.kernel.wire import Session, packed


class Annealer(Session):
    """Simulated annealing over partitions."""

    _method = "search"

    def __init__(self, problem: Problem, seed: int) -> None:
        super().__init__(problem, [seed % 2**63])

    def adopt(self, plan: Plan) -> None:
        """Go on from this plan, which is the best one known."""
        self._call("adopt", packed(plan))

    def add_start(self, plan: Plan) -> None:
        """Start a later cycle from this plan, which may be poor as it is but has promising numbers of batches."""
        self._call("add_start", packed(plan))

    def run(self, budget: int, goal: int) -> int:
        """Search for about this much effort or until a makespan of `goal`, and return the best makespan so far."""
        return self._call("run", [budget, goal]).number()

    def best(self) -> Plan:
        """The best plan so far."""
        return self._call("best").plan()
