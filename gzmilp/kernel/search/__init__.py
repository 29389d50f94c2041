"""The local search's inner loop (models/search.md)."""

from gzmilp.core.problem import IntSchedule, Problem
from gzmilp.kernel.wire import Session, packed


class Annealer(Session):
    """Simulated annealing over partitions."""

    _method = "search"

    def __init__(self, problem: Problem, seed: int) -> None:
        super().__init__(problem, [seed % 2**63])

    def adopt(self, schedule: IntSchedule) -> None:
        """Go on from this schedule, which is the best one known."""
        self._call("adopt", packed(schedule))

    def add_start(self, schedule: IntSchedule) -> None:
        """Start a later cycle from this schedule, which may be poor as it is but has promising numbers of batches."""
        self._call("add_start", packed(schedule))

    def run(self, budget: int, goal: int) -> int:
        """Search for about this much effort or until a makespan of `goal`, and return the best makespan so far."""
        return self._call("run", [budget, goal]).number()

    def best(self) -> IntSchedule:
        """The best schedule so far."""
        return self._call("best").schedule()
