"""Exact times: an `int`, or a `Decimal` when there is a fractional part.

Arithmetic on `Decimal` rounds to the caller's context, so times are only ever added as scaled integers.
"""

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from gzmilp.errors import InputError

Time = int | Decimal
TimeLike = int | float | Decimal | Fraction | str

MAX_DIGITS = 30
"""The most digits that a time may have on either side of the decimal point."""

H_MM, H_MM_SS, MM_SS = CLOCKS = "h:mm", "h:mm:ss", "mm:ss"
"""The notations in which times in seconds may be shown."""

_TOO_LARGE = 10**MAX_DIGITS
_FLOAT_KEEPS = 10**12
"""A float keeps numbers below this to far less than a thousandth of a unit."""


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


def from_scaled(value: int, places: int) -> Time:
    """The time that `value` units of 10**-places make, without trailing zeros."""
    while places and value % 10 == 0:
        value, places = value // 10, places - 1
    return Decimal(f"{value}e-{places}") if places else value


@dataclass(frozen=True)
class Scale:
    """Between an instance's times and whole numbers of `unit`."""

    unit: Fraction

    def units(self, time: Time) -> int:
        """The nearest whole number of units; a half goes up."""
        numerator, denominator = time.as_integer_ratio()
        top, bottom = self.unit.as_integer_ratio()
        return (2 * numerator * bottom + denominator * top) // (2 * denominator * top)

    def units_within(self, time: Time) -> int:
        """The most units whose `time` is no later than this one."""
        units = self.units(time)
        return units - (self.time(units) > time)

    def time(self, units: int) -> Time:
        """Exact if a decimal can be. Else it has the digits to keep its order, and for `units` to give it back."""
        top, bottom = self.unit.as_integer_ratio()
        top *= units
        if not top % bottom:
            return top // bottom
        if not top * _TOO_LARGE % bottom:
            places = min(MAX_DIGITS, bottom.bit_length())
            return from_scaled(top * 10**places // bottom, places)
        if top < _FLOAT_KEEPS:
            return Decimal(repr(top / bottom))
        places = len(str(bottom)) + 6
        return from_scaled(round(Fraction(top * 10**places, bottom)), places)


def as_resolution(value: object) -> Fraction:
    """Check a resolution given by a user: a number, or text such as `0.1` or `1/60`."""
    try:
        parts = value.split("/", 1) if isinstance(value, str) else [value]
        top, *bottom = (part if isinstance(part, Fraction) else Fraction(as_time(part)) for part in parts)
        resolution = top / bottom[0] if bottom else top
    except (InputError, ZeroDivisionError):
        resolution = Fraction(0)
    if resolution <= 0 or max(resolution.as_integer_ratio()) > _FLOAT_KEEPS:
        raise InputError(
            "the resolution must be a decimal or a fraction above 0, of at most 12 digits, such as 0.1 or '1/60'; "
            f"not {value!r:.40}"
        )
    return resolution


def fitting_resolution(times: Sequence[Time]) -> Fraction | None:
    """1/q, if times of many digits are all multiples of it but for rounding, more closely than chance would allow."""
    parts, errors = 1, []
    for time in times:
        scaled, places = Fraction(time) * parts, decimal_places(time)
        error = max(10.0 ** (1 - places), 1e-13 * float(time), 1e-13) if places >= 6 else 0
        most = 1
        while abs(scaled - (near := scaled.limit_denominator(most))) > error * parts:
            if parts * (most := 2 * most) > 2_000_000:
                return None
        parts *= near.denominator
        if error > 0:
            errors.append(error)
    chance = parts * math.prod(min(1, 2 * parts * error) for error in errors)
    exact = all(not Fraction(time) * parts % 1 for time in times)
    return Fraction(1, parts) if chance < 1e-3 and not exact else None


def time_text(time: Time) -> str:
    """All the digits, never in exponent form."""
    return str(time) if isinstance(time, int) else format(time, "f")


def clock_text(seconds: Time, clock: str) -> str:
    """In one of `CLOCKS`, with all the digits. The first field has no limit, and h:mm gets seconds if it needs them."""
    whole, point, decimals = time_text(seconds).partition(".")
    minutes, rest = divmod(int(whole), 60)
    if clock == MM_SS:
        return f"{minutes}:{rest:02}{point}{decimals}"
    text = f"{minutes // 60}:{minutes % 60:02}"
    return f"{text}:{rest:02}{point}{decimals}" if clock == H_MM_SS or rest or decimals else text


def plain_number(time: Time | None) -> int | float | Decimal | None:
    """A time for JSON: a float where that prints the same digits, else the exact value."""
    if isinstance(time, Decimal) and Decimal(repr(number := float(time))) == time:
        return number
    return time


def surely_above(value: Time, other: Time) -> bool:
    """Whether the value exceeds the other by more than the noise of floating point, in which one was worked out."""
    if isinstance(value, int) and isinstance(other, int):
        return value > other
    return Fraction(value) > Fraction(other) * (1 + Fraction(1, 10**9))


def relative_gap(value: Time, bound: Time) -> float:
    """(value - bound) / value, and 0 for a value of 0."""
    return float(1 - Fraction(bound) / Fraction(value)) if value else 0.0
