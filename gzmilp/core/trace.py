"""How a run's makespan and bound moved over time."""

from collections.abc import Sequence
from typing import TypeVar

MOST_POINTS = 200

_Point = TypeVar("_Point")


def thinned(points: Sequence[_Point]) -> list[_Point]:
    """At most `MOST_POINTS`, evenly taken, with the first and the last."""
    if len(points) <= MOST_POINTS:
        return list(points)
    last = len(points) - 1
    return [points[step * last // (MOST_POINTS - 1)] for step in range(MOST_POINTS)]
