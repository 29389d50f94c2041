"""What a route is: one way to a proof, which a user names as the formulation."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import IntSchedule, Problem
from gzmilp.core.workers import Worker
from gzmilp.errors import InputError
from gzmilp.milp.process import SolverProcess


@dataclass
class Setting:
    """What the workers of one run share."""

    incumbent: Incumbent
    solver: SolverProcess
    threads: int = 1
    seed: int = 0
    searches: bool = False
    """Whether the local search runs too."""
    alone: bool = True
    """Whether one route was asked for by its name."""
    starts: deque[IntSchedule] = field(default_factory=lambda: deque(maxlen=4))
    """The last schedules that a proof has found promising, until a local search takes them."""

    def decline(self, reason: str) -> None:
        """Say why a route does not run, if it was asked for."""
        if self.alone:
            self.incumbent.log.note(reason)


@dataclass(frozen=True)
class Route:
    """All that the rest of gzmilp knows of a route. `routes.py` lists them."""

    name: str
    workers: Callable[[Setting], Iterator[Worker]]
    objection: Callable[[Problem], str] = lambda _: ""
    """What its proof does not hold for, if the problem has that."""
    certified: bool = False
    """Whether the checker can follow its proof."""
    searches: bool = False
    """Whether the local search runs beside it by default."""
    combines: bool = False
    """Whether it stands for all means. Then a search may outlast the proofs, and none of them says why it declines."""
    unbounded: bool = False
    """Whether it works on times of any length. Else those that are too long for it are rounded down."""
    largest_number: Callable[[Problem, int], int] | None = None
    """If a MILP solver closes it, a bound on the times in its models, below a makespan."""
    on_another_solver: Callable[[Problem, int], str] | None = None
    """If none does, the name of the route that takes its place when a solver is named. None refuses a solver."""

    @property
    def on_solver(self) -> bool:
        """Whether a MILP solver closes it."""
        return self.largest_number is not None

    def applies(self, problem: Problem) -> bool:
        """Whether its proof holds for the problem."""
        return not self.objection(problem)

    def check_applies(self, problem: Problem) -> None:
        """Refuse a problem for which it does not."""
        if objection := self.objection(problem):
            raise InputError(f"the formulation {self.name!r} does not apply to {objection}; 'columns' and 'levels' do")
