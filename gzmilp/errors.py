"""The exceptions that gzmilp raises on purpose, and the checks of a caller's values that every module shares."""

import numbers
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any


class GzmilpError(Exception):
    """Base of every error below."""


class InputError(GzmilpError, ValueError):
    """A file, instance, schedule or option cannot be used. The message names the place and the cause."""


class NoTableError(InputError):
    """No header of a table was found, so the file may be of another kind."""


class InfeasibleError(GzmilpError):
    """No schedule keeps the constraints of a user's model."""


class NoScheduleError(GzmilpError):
    """No schedule that keeps the constraints of a user's model was found, though one may exist."""


class DisagreementError(GzmilpError, RuntimeError):
    """Two routes to one number contradict each other, so neither may be published."""


def check_type(what: str, value: object, kind: Any, wanted: str) -> None:
    """Refuse a value of another type. `wanted` names the type for a user."""
    if not isinstance(value, kind):
        raise InputError(f"{what} must be {wanted}, not {type(value).__name__}")


def whole_number(value: Any) -> int | None:
    """The value as an `int` if it is a whole number, be it written as 3 or as 3.0."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        return None
    if isinstance(value, Decimal) and not (value.is_finite() and value.adjusted() < 100):
        return None
    try:
        number = int(value)  # type: ignore[arg-type]
    except (OverflowError, ValueError):
        return None
    return number if number == value else None


def listed(what: str, values: Any) -> list[Any]:
    """The members of a list, or of anything that can stand for one."""
    if type(values) is not list and (isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable)):
        raise InputError(f"{what} must be a list, not {type(values).__name__}")
    return list(values)
