"""What a number is measured in: a unit of time, and how many pieces it is for."""

import re
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from gzmilp.io.tables.words import any_of, by_word, whole, words

MILLISECOND, SECOND, MINUTE, HOUR, DAY, WEEK = 1, 1000, 60_000, 3_600_000, 86_400_000, 604_800_000
UNIT_NAMES = {
    MILLISECOND: "milliseconds",
    SECOND: "seconds",
    MINUTE: "minutes",
    HOUR: "hours",
    DAY: "days",
    WEEK: "weeks",
}
UNITS = {word: unit for unit, name in UNIT_NAMES.items() for word in words(f"unit: {name}")}
"""Each word's unit, in milliseconds. Every unit is a multiple of the smaller ones."""

PER = re.compile(
    rf"(?<![^\W\d_])([^\W\d_]*)\.?[\s_]*(/|(?<![^\W_]){any_of(words('per'))}(?![^\W_]))[\s_]*(\d*)\s*([^\W\d_]*)",
    re.IGNORECASE,
)
"""Finds "pcs/h" and "minutes per 100 pieces": the word before, the stroke, any number, and the word after."""

_LONGEST = 200
_ONE_PIECE = words("pieces", "one piece") | by_word("part").keys()
_SO_MANY = {word: int(number) for word, number in by_word("pieces").items()}
_IN_PIECES = re.compile(rf"[(\[]{any_of({'units', *words('pieces after a number')} - {'pc', 'ea'})}\b")
_RATES = {word: UNITS[unit] for word, unit in by_word("rate").items()}


class Basis(StrEnum):
    """What a number stands for."""

    PIECE = "piece"
    """The time of one piece."""
    ORDER = "order"
    """The time of all the pieces in its line."""
    MANY = "many"
    """The time of a fixed number of pieces."""
    RATE = "rate"
    """The pieces in a unit of time."""


class Per(NamedTuple):
    """`size` is the number of pieces of `MANY`, or the unit of a `RATE`, if it is known. `text` is what says so."""

    basis: Basis
    size: int | None = None
    text: str = ""


@lru_cache(4096)
def per_what(text: str) -> Per | None:
    """What the text says, if that is not the time of one piece. A unit after a stroke, as in "M1 / min", is a unit."""
    lower = text[:_LONGEST].lower()
    if rate := whole("rate", "rate: h", "rate: min").search(lower):
        units = [UNITS[bottom] for *_, bottom in PER.findall(lower) if bottom in UNITS]
        return Per(Basis.RATE, units[0] if units else _RATES.get(rate[0]), text)
    for top, stroke, number, bottom in PER.findall(lower):
        if stroke == "/" and len(top) == len(bottom) == 1 and top not in "hs":
            continue  # "m/c" or "c/o"
        if top not in UNITS and (bottom in UNITS or bottom == "shift"):
            if stroke != "/" or top in words("pieces") or re.search(r"[(\[][^()\[\]]*/", lower):
                return Per(Basis.RATE, UNITS.get(bottom) if number in ("", "1") else None, text)
        elif top in UNITS or stroke != "/" or number.startswith("10") or bottom in _SO_MANY:
            if bottom in words("for a lot"):
                return Per(Basis.ORDER, None, text)
            if number not in ("", "1") or bottom not in _ONE_PIECE:
                return Per(Basis.MANY, _pieces(lower, number, bottom), text)
    if _IN_PIECES.search(lower):
        return Per(Basis.MANY, None, text)
    return None


def _pieces(text: str, number: str, word: str) -> int | None:
    if not number:
        return _SO_MANY.get(word)
    is_whole = not re.search(r"\d[.,' ]\d", text)  # as 1,000 is not, to this pattern
    return int(number) if is_whole and int(number) and (not word or word in _ONE_PIECE) else None


@lru_cache(4096)
def unit_of(text: str) -> int | None:
    """The unit of time in a text such as "min", "Std." or "min/pc"."""
    first = re.match(rf"\s*([^\W\d_]+)\.?\s*(?:$|/|{any_of(words('per'))}\b)", text[:_LONGEST].lower())
    return UNITS.get(first[1]) if first else None
