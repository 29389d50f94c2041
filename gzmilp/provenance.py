"""What the name of a proof, as in a result's `proved_by`, says about its bound."""

from enum import StrEnum

MODELS = ("positional", "columns", "ramps")
"""The formulations that a MILP solver works on."""


class Arithmetic(StrEnum):
    """`exact` if a bound rests on integers alone, and `floating` if it rests on a solver's floating point."""

    EXACT = "exact"
    FLOATING = "floating"


def arithmetic_of(proved_by: str) -> Arithmetic:
    """That of a bound about which nothing is known but the name of its proof."""
    return Arithmetic.FLOATING if _formulations(proved_by) & set(MODELS) else Arithmetic.EXACT


def _formulations(proved_by: str) -> set[str]:
    """Those that had a part in the proof, on whichever solver."""
    return {part.split(" ")[0] for part in proved_by.split("+")}
