"""Exact times: an `int`, or a `Decimal` when there is a fractional part.

Arithmetic on `Decimal` rounds to the caller's context, so times are only ever added as scaled integers.
"""

import numbers
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from gzmilp.errors import InputError

Time = int | Decimal
TimeLike = int | float | Decimal | Fraction | str

MAX_DIGITS = 30
"""The most digits that a time may have on either side of the decimal point."""

_TOO_LARGE = 10**MAX_DIGITS


def as_time(value: object, what: str = "time") -> Time:
    """Check a time given by a user. A float stands for its shortest decimal form, so 0.1 is one tenth."""
    if type(value) is int and 0 <= value < _TOO_LARGE:
        return value
    number = _as_decimal(value, what)
    if not number.is_finite():
        raise InputError(f"{what} must be finite, not {number}")
    if number < 0:
        raise InputError(f"{what} must not be negative, but is {number!s:.40}")
    if not number:
        return 0
    _, digits, exponent = number.as_tuple()
    significant = "".join(map(str, digits)).rstrip("0")
    places = len(significant) - len(digits) - int(exponent)
    if number.adjusted() >= MAX_DIGITS or places > MAX_DIGITS:
        raise _too_long(what)
    return from_scaled(int(significant) * 10 ** max(0, -places), max(0, places))


def _too_long(what: str) -> InputError:
    return InputError(f"{what} has more than {MAX_DIGITS} digits before or after the decimal point")


def _as_decimal(value: object, what: str) -> Decimal:
    if isinstance(value, Decimal):
        return value
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        scaled, rest = divmod(int(value.numerator) * _TOO_LARGE, int(value.denominator))
        if rest or abs(scaled) >= _TOO_LARGE**2:
            raise _too_long(what)
        return Decimal(f"{scaled}e-{MAX_DIGITS}")
    if isinstance(value, str | numbers.Real) and "_" not in str(value):
        try:
            return Decimal(str(value))
        except InvalidOperation:
            pass
    raise InputError(f"{what} must be a number, not {value!r:.40}")


def decimal_places(time: Time) -> int:
    """How many digits follow the decimal point."""
    return 0 if isinstance(time, int) else max(0, -int(time.as_tuple().exponent))


def to_scaled(time: Time, places: int) -> int:
    """`time` in units of 10**-places, rounded down."""
    numerator, denominator = time.as_integer_ratio()
    scale: int = 10**places
    return numerator * scale // denominator


def from_scaled(value: int, places: int) -> Time:
    """The time that `value` units of 10**-places make, without trailing zeros."""
    while places and value % 10 == 0:
        value, places = value // 10, places - 1
    return Decimal(f"{value}e-{places}") if places else value


def time_text(time: Time) -> str:
    """All the digits, never in exponent form."""
    return str(time) if isinstance(time, int) else format(time, "f")


def plain_number(time: Time) -> int | float | Decimal:
    """A time for `json.dumps`: a float where that prints the same digits, else the exact value."""
    if isinstance(time, Decimal) and Decimal(repr(float(time))) == time:
        return float(time)
    return time


def relative_gap(value: Time, bound: Time) -> float:
    """(value - bound) / value, and 0 for a value of 0."""
    return float(1 - Fraction(bound) / Fraction(value)) if value else 0.0
