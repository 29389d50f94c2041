"""What every way to a solver is given, and what it tells."""

import math
from typing import Literal, NamedTuple, Protocol

Ending = Literal["finished", "limit", "unproved"]


class Call(NamedTuple):
    """The settings of one solve."""

    solver: str
    threads: int = 1
    seed: int = 0
    deadline: float = math.inf
    """A moment on the clock of `time.monotonic`, which all processes share."""
    build_seconds: float = 0
    """What building the model took."""
    refuting: bool = False
    """Whether the model probably has no solution, so that time spent looking for one is lost."""


class Listener(Protocol):
    """Told what a solver finds, as it finds it."""

    def solution(self) -> None:
        """The model's variables hold a new solution."""

    def bound(self, value: float) -> None:
        """No solution has a lower objective; infinite if there is no solution."""

    def log(self, line: str) -> None:
        """A line of the solver's log."""

    def worked(self, effort: int) -> bool:
        """This much more effort was spent. May block until the solver's next turn; true if it should stop."""
