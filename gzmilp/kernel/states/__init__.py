"""The dynamic program over the jobs that are left (models/states.md)."""

from gzmilp.kernel.wire import Outcome, Session


class States(Session):
    """It takes memory for every state, so the caller counts them first."""

    _method = "states"

    def run(self, makespan: int, budget: int) -> Outcome:
        """Go on for about this much effort. `FOUND` comes with an optimum; `REFUTED` says that none is better."""
        return self._call("run", [makespan, budget]).outcome()
