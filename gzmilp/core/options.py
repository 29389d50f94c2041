"""The settings of one solve, checked."""

import difflib
import math
import numbers
from collections.abc import Collection
from dataclasses import asdict, dataclass
from typing import Any

from gzmilp.errors import InputError, check_type, whole_number
from gzmilp.provenance import MODELS as MODELS

PUBLISHED = ("ujr", "prk", "mjr")
METHODS = ("exact", "search", "mjr", "prk", "ujr")
FORMULATIONS = ("auto", "milp", *MODELS, "tree", "levels", "states", "exhaustive")
DEFAULT_TIME_LIMIT = 60.0
MAX_THREADS = 256


def suggestion(word: object, choices: Collection[str]) -> str:
    """The end of an error message about a word that is not among the choices."""
    close = difflib.get_close_matches(str(word).lower()[:100], list(choices), n=1)
    return f"did you mean {close[0]!r}?" if close else "expected one of " + ", ".join(choices)


def check_choice(what: str, word: object, choices: Collection[str]) -> None:
    """Refuse a word that is not among the choices."""
    if not isinstance(word, str) or word not in choices:
        raise InputError(f"unknown {what} {word!r:.40}; {suggestion(word, choices)}")


def check_whole(what: str, value: Any, least: int, most: float = math.inf) -> int:
    """The value as an `int`, if it is a whole number in the range."""
    if (number := whole_number(value)) is None or not least <= number <= most:
        limits = f"from {least} to {most:,}" if most < math.inf else f"of at least {least}"
        raise InputError(f"{what} must be a whole number {limits}, not {value!r:.40}")
    return number


def check_amount(what: str, value: Any, most: float = math.inf) -> float:
    """The value as a `float`, if it is a number from 0 to `most`."""
    try:
        if not isinstance(value, bool | str) and 0 <= float(value) <= most:
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    limits = f"from 0 to {most}" if most < math.inf else "of at least 0"
    raise InputError(f"{what} must be a number {limits}, not {value!r:.40}")


def check_hooks(progress: object = None, cancel: object = None) -> None:
    """Refuse a `progress` that cannot be called, and a `cancel` that is no event."""
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {type(progress).__name__}")
    if cancel is not None and not hasattr(cancel, "is_set"):
        raise InputError(f"cancel must be a threading.Event, not {type(cancel).__name__}")


@dataclass(frozen=True)
class Options:
    """See `gzmilp.solve`."""

    method: str = "exact"
    formulation: str = "auto"
    time_limit: float = DEFAULT_TIME_LIMIT
    gap: float = 0.0
    threads: int = 1
    seed: int = 0
    solver: str = "highs"
    search: bool | None = None
    certify: bool = False
    audit: bool = True

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        check_choice("formulation", self.formulation, FORMULATIONS)
        check_type("the solver", self.solver, str, "a name")
        if self.method != "exact" and (self.formulation != "auto" or self.solver != "highs"):
            raise InputError(f"a formulation or a solver applies to the method 'exact', not to {self.method!r}")
        if self.solver != "highs" and self.formulation in ("tree", "states", "exhaustive"):
            raise InputError(f"the formulation {self.formulation!r} uses no solver")
        if not isinstance(self.search, numbers.Integral | None) and type(self.search).__name__ != "bool":  # NumPy's
            raise InputError(f"search must be True, False or None, not {type(self.search).__name__}")
        check_type("certify", self.certify, bool, "True or False")
        check_type("audit", self.audit, bool, "True or False")
        checked = {
            "time_limit": check_amount("the time limit", self.time_limit),
            "gap": check_amount("the gap, a fraction,", self.gap, 1),
            "threads": check_whole("threads", self.threads, 1, MAX_THREADS),
            "seed": check_whole("the seed", self.seed, 0),
            "search": self.formulation in ("auto", "milp") if self.search is None else bool(self.search),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def to_dict(self) -> dict[str, Any]:
        """The options as JSON values; no time limit is null."""
        given = asdict(self)
        if not self.certify:
            del given["certify"]
        if self.audit:
            del given["audit"]
        return given | {"time_limit": self.time_limit if self.time_limit < math.inf else None}
