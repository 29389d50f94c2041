"""Checks of a caller's settings."""

import difflib
import math
from collections.abc import Collection
from typing import Any

from gzmilp.errors import InputError, whole_number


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
