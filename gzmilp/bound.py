"""A lower bound on the least makespan: its value, the route that proved it, and what that proof rests on."""

from enum import StrEnum
from typing import Generic, NamedTuple, TypeVar

from gzmilp.times import Time

_INHERITED = " (inherited)"
_FLOATING_BY_NAME = {"positional", "columns", "ramps", "ends"}

_Value = TypeVar("_Value", bound=Time, covariant=True)


class Arithmetic(StrEnum):
    """`exact` if a bound rests on integers alone, and `floating` if it rests on a solver's floating point."""

    EXACT = "exact"
    FLOATING = "floating"


class Bound(NamedTuple, Generic[_Value]):
    """The value is in the instance's times, or inside a run in whole units."""

    value: _Value
    route: str = ""
    arithmetic: Arithmetic = Arithmetic.EXACT
    doubt: str = ""
    """Why a stored bound may be false, and so counts nowhere. Empty for any other."""

    @property
    def floating(self) -> bool:
        """Whether it is a solver's claim."""
        return self.arithmetic is Arithmetic.FLOATING

    def refuted_by(self, makespan: Time | None) -> bool:
        """Whether it is a solver's claim that a schedule of this makespan beats."""
        return self.floating and makespan is not None and self.value > makespan

    def counts_beside(self, makespan: Time | None) -> bool:
        """Whether it may be used, when the best schedule known has this makespan."""
        return not self.doubt and not self.refuted_by(makespan)


def arithmetic_of(route: str) -> Arithmetic:
    """That of a bound about which nothing is known but the name of its proof."""
    return Arithmetic.FLOATING if route_parts(route) & _FLOATING_BY_NAME else Arithmetic.EXACT


def inherited(route: str) -> str:
    """The name of a proof that an earlier run made."""
    return original(route) + _INHERITED


def original(route: str) -> str:
    """The name that a proof had in the run that made it."""
    return route.removesuffix(_INHERITED)


def route_parts(route: str) -> set[str]:
    """The formulations that had a part in the proof, on whichever solver."""
    return {part.split(" ")[0] for part in route.split("+")}
