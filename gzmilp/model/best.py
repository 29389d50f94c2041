"""The best solution of a user's model, and the best bound on it."""

import threading

import numpy as np

from gzmilp.core.clock import Clock
from gzmilp.core.incumbent import Incumbent
from gzmilp.milp.matrix import Floats
from gzmilp.model.held import HeldModel


class BestSolution(Incumbent):
    """Its makespan is the model's variable. Until it has a `point`, that is one above the model's limit.

    So a bound that reaches the makespan then says that there is no solution.
    """

    def __init__(self, held: HeldModel, clock: Clock, gap: float) -> None:
        encoding = held.source.encoding
        super().__init__(encoding.problem, [], "", clock, gap)
        self.held = held
        self.makespan = max(0, held.latest + 1)
        self.unit = float(encoding.unit)
        self.point: Floats | None = None
        self._taking = threading.Lock()

    @property
    def settled(self) -> bool:
        """No gap is small enough without a solution."""
        return super().settled if self.point is not None else self.bound >= self.makespan

    def offer_point(self, point: Floats, found_by: str, also_equal: bool = False) -> bool:
        """Keep it if it is the best so far. True if it keeps every constraint, once its whole values are rounded."""
        held = self.held
        point = np.where(held.matrix.integer, np.rint(point), point)
        if not held.matrix.keeps(point):
            return False
        schedule = held.schedule_of(point)
        tight = point.copy()
        tight[held.makespan] = held.price_of(point, schedule)
        if tight[held.makespan] < point[held.makespan] and held.matrix.keeps(tight):
            point = tight
        makespan = int(point[held.makespan])
        with self._taking:
            if makespan < self.makespan:
                self.point = point
                self.keep(schedule, makespan, found_by)
            elif also_equal and makespan == self.makespan:
                self.point, self.schedule = point, schedule
        return True
