"""Where a result's bound comes from, and so how far it can be trusted."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any

from gzmilp.errors import InputError

MODELS = ("positional", "columns", "ramps")
"""The formulations that a MILP solver works on."""

DOUBT = "gzmilp 1.0.0 could put a bound named 'levels+columns' above the optimum"
"""The reason for `stored_in_doubt`, as users are told it."""

_INHERITED = " (inherited)"


class Arithmetic(StrEnum):
    """`exact` if a bound rests on integers alone, and `floating` if it rests on a solver's floating point."""

    EXACT = "exact"
    FLOATING = "floating"


def arithmetic_of(proved_by: str) -> Arithmetic:
    """That of a bound about which nothing is known but the name of its proof."""
    return Arithmetic.FLOATING if _formulations(proved_by) & set(MODELS) else Arithmetic.EXACT


def stored_arithmetic(record: Mapping[str, Any]) -> Arithmetic:
    """That of a stored result, run or library entry. Release 1.0.0 stored none."""
    stated = record.get("arithmetic")
    if not stated:
        return arithmetic_of(str(record.get("proved_by")))
    if stated not in list(Arithmetic):
        raise InputError(f"arithmetic: must be 'exact' or 'floating', not {stated!r:.40}")
    return Arithmetic(stated)


def stored_in_doubt(record: Mapping[str, Any]) -> bool:
    """Whether the bound is from the window model of release 1.0.0, which could cut off the optimum on any solver."""
    return not record.get("arithmetic") and {"levels", "columns"} <= _formulations(str(record.get("proved_by")))


def inherited(proved_by: str) -> str:
    """The name of a proof that an earlier run made."""
    return original(proved_by) + _INHERITED


def original(proved_by: str) -> str:
    """The name that a proof had in the run that made it."""
    return proved_by.removesuffix(_INHERITED)


def _formulations(proved_by: str) -> set[str]:
    """Those that had a part in the proof, on whichever solver."""
    return {part.split(" ")[0] for part in proved_by.split("+")}
