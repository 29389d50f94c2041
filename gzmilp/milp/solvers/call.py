"""What every way to a solver is given, and what it tells."""

import math
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple, Protocol

Ending = Literal["finished", "limit", "unproved"]


class Call(NamedTuple):
    """The settings of one solve."""

    solver: str
    threads: int = 1
    seed: int = 0
    deadline: float = math.inf
    """A moment on the clock of `time.monotonic`, which all processes share."""
    options: Mapping[str, Any] = {}
    """The user's, which go to the solver as they are."""
    build_seconds: float = 0
    """What building the model took."""
    refuting: bool = False
    """Whether the model probably has no solution, so that time spent looking for one is lost."""
    nodes: int | None = None
    """If it is given, only a good solution is wanted, and no bound: about what so many nodes find."""


class Listener(Protocol):
    """Told what a solver finds, as it finds it."""

    def size(self, rows: int, columns: int, nonzeros: int) -> None:
        """That of the model, as the solver gets it."""

    def solution(self, point: Any = None) -> None:
        """A new solution: the `point` for a matrix, and for a Pyomo model the values of its variables."""

    def bound(self, value: float) -> None:
        """No solution has a lower objective; infinite if there is no solution."""

    def nodes(self, count: int) -> None:
        """So many are done, the root among them."""

    def log(self, line: str) -> None:
        """A line of the solver's log."""

    def worked(self, effort: int) -> bool:
        """This much more effort was spent. May block until the solver's next turn; true if it should stop."""
