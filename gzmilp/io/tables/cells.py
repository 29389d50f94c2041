"""The cell that every format gives, and the cell that a text stands for."""

import re
import unicodedata
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import Any, NamedTuple

from gzmilp.io.tables.measures import HOUR, MINUTE, SECOND, UNIT_NAMES, UNITS, unit_of
from gzmilp.io.tables.quoting import unquoted
from gzmilp.io.tables.words import words
from gzmilp.times import H_MM, H_MM_SS, MM_SS, as_time, clock_text

DIGITS = 15
"""What a spreadsheet keeps of a number."""

_LONGEST_AMOUNT = 100
_NUMBER = re.compile(r"[-+\u2212]?[.,]?\d(?:[\d.,']|[^\S\t](?=\d{3}(?!\d)))*(?:[eE][-+]?\d+)?")
_WITH_UNIT = re.compile(r"(\d[\d.,]*)\s*([^\W\d_]+)\.?((?:\s*/|\s+per\b)[\w ]+\.?)?")
_PARTS = re.compile(r"(\d+)\s*([^\W\d_]+)\.?,?\s*")
_CLOCK = re.compile(
    r"(?:([0-9]{1,6}) days?,? )?([0-9]{1,30}):([0-5]?[0-9](?=:)|[0-5][0-9])(?::([0-5]?[0-9]))?(?:[.,]([0-9]{1,30}))?"
    r"(?:\s*([^\W\d_]+)\.?)?"
)
_PRIMES = re.compile("^([0-9]+)['\u2032] ?([0-5][0-9])(?:\"|''|\u2033)$")
_ISO_DURATION = re.compile(
    r"(-?)P(?:0+Y)?(?:0+M)?(?:([0-9]+)D)?(?:T(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+(?:\.[0-9]+)?)S)?)?"
)
_ISO_START = re.compile("P(?:[0-9]+D)?T[0-9]")
_QUANTITY = re.compile(r"(?:\d{1,3}(?:[ ,.'\xa0]\d{3})+|\d+)(?:[.,]0+)?(?: ?[^\W\d_]+\.?)?")


class Kind(StrEnum):
    """What a cell holds."""

    TEXT = "text"
    NUMBER = "number"
    CLOCK = "clock"
    """A duration."""
    DATE = "date"
    FAULT = "fault"
    """An error, or a formula that was never calculated."""


class Formula(StrEnum):
    """Where a cell's value comes from."""

    NONE = ""
    ANY = "any"
    SUM = "sum"
    """It adds up cells of its own column."""
    ZERO = "zero"
    """Its saved 0 may be only what its writer puts in place of a result."""


class Cell(NamedTuple):
    """A cell that shows something. `text` is the cell as a name, which is part of an instance's hash.

    | kind | `value` | `unit` |
    |---|---|---|
    | number | the number, or its digits while the decimal mark is open | what it shows beside the number |
    | clock | its seconds, with `1:30` taken as h:mm | its notation, or nothing if that may be h:mm or mm:ss |
    | date | as it is handed on | |
    | fault | the reason | |
    """

    kind: Kind
    text: str
    value: Any = None
    unit: str = ""
    formula: Formula = Formula.NONE
    hidden: str = ""
    """`row` or `column`, if that is hidden."""
    merged: tuple[int, int] | None = None
    """The row and the column of the cell whose value this one only shows."""


_AMOUNTS = Kind.NUMBER, Kind.CLOCK


def typed(text: str, formulas: bool = True) -> Cell | None:
    """The cell of this text, or None if it shows nothing. In delimited text an apostrophe may guard `formulas`."""
    bare = text.strip()
    if not bare:
        return None
    if text[0] == "'" and (name := unquoted(text, formulas)) is not None:
        return Cell(Kind.TEXT, name)
    if bare.isdigit() and bare.isascii() and len(bare) < 19:
        return Cell(Kind.NUMBER, bare, int(bare))
    if len(bare) > _LONGEST_AMOUNT:
        return Cell(Kind.TEXT, bare)
    if bare[0].isalpha():
        return (iso_duration(bare) if bare[0] == "P" and _ISO_START.match(bare) else None) or Cell(Kind.TEXT, bare)
    if _NUMBER.fullmatch(bare) and not _PRIMES.match(bare):
        return Cell(Kind.NUMBER, bare, bare)
    return _with_unit(bare) or _clock(bare) or _in_parts(bare) or Cell(Kind.TEXT, bare)


def _with_unit(text: str) -> Cell | None:
    """As in "5 min", "12 pcs" and "60 pcs/h"."""
    parts = _WITH_UNIT.fullmatch(text)
    if not parts:
        return None
    digits, word, per = parts.groups()
    if word.lower() not in UNITS and word.lower() not in words("pieces" if per else "pieces after a number"):
        return None
    return Cell(Kind.NUMBER, text, int(digits) if digits.isascii() and digits.isdigit() else digits, word + (per or ""))


def _clock(text: str) -> Cell | None:
    """As in "1:30:00". A unit after two parts, as in "5:30 min", is that of the first; decimals are of seconds."""
    clock = _CLOCK.fullmatch(_PRIMES.sub(r"\1:\2 min", text))
    if not clock:
        return None
    days, first, second, third, decimals, word = clock.groups()
    unit = UNITS.get(word.lower()) if word else None
    if word and unit not in (HOUR, MINUTE):
        return None
    notation = H_MM if unit == HOUR or days else ""
    if third is not None:
        if unit == MINUTE and int(first):
            return None  # minutes, seconds and hundredths, or else hours first
        notation = H_MM_SS
    elif unit == MINUTE or (decimals and not unit):
        first, second, third, notation = "0", first, second, MM_SS
    elif decimals:
        return None
    minutes = (int(days or 0) * 24 + int(first)) * 60 + int(second)
    return Cell(Kind.CLOCK, text, minutes * 60 + Fraction(f"{third or 0}.{decimals or 0}"), notation)


def _in_parts(text: str) -> Cell | None:
    """As in "1 h 30 min" and "1h30", which are numbers of their last unit."""
    whole = f"{text} min" if re.fullmatch(r"\d+ ?h ?[0-5]\d", text) else text
    parts = _PARTS.findall(whole) if whole[0].isdigit() and not _PARTS.sub("", whole) else []
    units = [UNITS.get(word.lower(), 0) for _, word in parts]
    if len(units) < 2 or 0 in units or units != sorted(set(units), reverse=True):
        return None
    total = sum(int(number) * unit for (number, _), unit in zip(parts, units, strict=True))
    return Cell(Kind.NUMBER, text, total // units[-1], UNIT_NAMES[units[-1]])


def iso_duration(text: str) -> Cell | None:
    """As in "PT1H30M"."""
    parts = _ISO_DURATION.fullmatch(text)
    if not parts:
        return None
    days, hours, minutes, seconds = (Fraction(part or 0) for part in parts.groups()[1:])
    total = ((days * 24 + hours) * 60 + minutes) * 60 + seconds
    return Cell(Kind.CLOCK, text, -total if parts[1] else total, H_MM_SS)


def number_cell(number: int | Decimal | Fraction, unit: str = "") -> Cell:
    """The cell of a number that needs no decimal mark."""
    word = unit.lower().rstrip(".")
    return Cell(Kind.NUMBER, f"{number} {word}" if word in UNITS and word != "m" else str(number), number, unit)


def duration_cell(span: timedelta, notation: str = H_MM_SS) -> Cell:
    """The cell of a duration."""
    nanoseconds = span.microseconds * 1000 + getattr(span, "nanoseconds", 0)
    seconds = span.days * 86_400 + span.seconds + Fraction(nanoseconds, 10**9)
    sign = "-" if seconds < 0 else ""
    return Cell(Kind.CLOCK, sign + clock_text(as_time(abs(seconds)), notation), seconds, notation)


def date_cell(moment: date) -> Cell:
    """The cell of a day or a moment. As a name a day has its hour, which stored hashes rest on."""
    if not isinstance(moment, datetime):
        moment = datetime.combine(moment, time())
    return Cell(Kind.DATE, str(moment), str(moment).removesuffix(" 00:00:00"))


def text_of(cell: Cell | None) -> str:
    """The cell as a name."""
    return cell.text if cell else ""


def shown_text(cell: Cell | None) -> str:
    """The cell as a person sees it, and as it is handed on: a day has no hour."""
    return str(cell.value) if cell and cell.kind is Kind.DATE else text_of(cell)


def is_amount(cell: Cell | None) -> bool:
    """Whether the cell has a number or a duration."""
    return cell is not None and cell.kind in _AMOUNTS


def could_be_amount(cell: Cell | None) -> bool:
    """An error, or a formula with no value, may stand for one."""
    return cell is not None and (cell.kind in _AMOUNTS or cell.kind is Kind.FAULT)


def reads_as_amount(text: str) -> bool:
    """Whether the text is a number or a duration."""
    return is_amount(typed(text))


def time_unit(cell: Cell) -> int | None:
    """The unit of time that the cell's value is in, if the cell shows one."""
    if cell.kind is Kind.CLOCK:
        return SECOND
    return unit_of(cell.unit) if cell.unit else None


def is_quantity(cell: Cell) -> bool:
    """Whether the cell could be a number of pieces, as "1,200" and "12 boxes" could."""
    if cell.kind is Kind.FAULT:
        return True
    return len(cell.text) <= _LONGEST_AMOUNT and bool(_QUANTITY.fullmatch(cell.text)) and not time_unit(cell)


def plain_name(name: str) -> str:
    """The name without what a slip of the hand changes: case, spacing and a final full stop."""
    if name.isascii() and name.isalnum():
        return name.lower()
    return " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".:").split())


def name_shape(name: str) -> str:
    """What the names of a series share, such as J1 and J7, or A and B."""
    return re.sub(r"\b[A-Za-z]\b", "A", re.sub(r"\d+", "0", name))
