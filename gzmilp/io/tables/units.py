"""Units of time, in headers and in cells."""

import datetime
import re
from fractions import Fraction
from typing import Any

from gzmilp.io.tables.cells import Broken

MILLISECOND, SECOND, MINUTE, HOUR, DAY, WEEK = 1, 1000, 60_000, 3_600_000, 86_400_000, 604_800_000
UNIT_NAMES = {
    MILLISECOND: "milliseconds",
    SECOND: "seconds",
    MINUTE: "minutes",
    HOUR: "hours",
    DAY: "days",
    WEEK: "weeks",
}
UNITS = {
    word: unit
    for unit, words in {
        MILLISECOND: "ms msec millis millisecond milliseconds",
        SECOND: "s sec secs second seconds sek sekunden sekundy seg segundos secondes secondi detik sn saniye сек 秒",
        MINUTE: "m mn min mins minute minutes minuten minuty minut minutos minuti menit dk dakika мин 分 分钟",
        HOUR: "h hr hrs hour hours std stunden godz godziny hora horas heures ore jam saat ч час 小时",
        DAY: "d day days tage dni dias jours giorni hari gun дни 天",
        WEEK: "wk wks week weeks",
    }.items()
    for word in words.split()
}
"""Each word's unit, in milliseconds. Every unit is a multiple of the smaller ones."""

CLOCK = re.compile(
    r"(?:(\d{1,6}) days?,? )?(\d{1,12}):([0-5]?\d(?=:)|[0-5]\d)(?::([0-5]?\d))?(?:[.,](\d{1,9}))?", re.ASCII
)
_NUMBER = re.compile(r"\s*[-+\u2212]?[.,]?\d[\d.,'\s]*(?:[eE][-+]?\d+\s*)?")
_QUANTITY = re.compile(r"(?:\d{1,3}(?:[ ,.'\xa0]\d{3})+|\d+)(?:[.,]0+)?(?: ?[^\W\d_]+\.?)?")
_AMOUNT = re.compile(r"(\d[\d.,]*)\s*([^\W\d_]+)\.?")


def clock_seconds(clock: re.Match[str], minutes_first: bool) -> Fraction:
    """The seconds of a `CLOCK`. Two parts are hours and minutes, unless they have decimals or `minutes_first`."""
    days, first, second, third, decimals = clock.groups()
    if third is None:
        first, second, third = ("0", first, second) if minutes_first or decimals else (first, second, "0")
    return ((int(days or 0) * 24 + int(first)) * 60 + int(second)) * 60 + Fraction(f"{third}.{decimals or 0}")


def duration_seconds(cell: datetime.time | datetime.timedelta) -> Fraction:
    """The seconds of a duration cell."""
    if isinstance(cell, datetime.time):
        return (cell.hour * 60 + cell.minute) * 60 + cell.second + Fraction(cell.microsecond, 10**6)
    return (
        cell.days * 86_400 + cell.seconds + Fraction(cell.microseconds * 1000 + getattr(cell, "nanoseconds", 0), 10**9)
    )


def split_unit(text: str) -> tuple[str, int | None]:
    """The number and the unit of a cell such as "5 min"."""
    if (amount := _AMOUNT.fullmatch(text)) and (unit := UNITS.get(amount[2].lower())):
        return amount[1], unit
    return text, None


def is_duration(cell: Any) -> bool:
    """Whether the cell is an amount that shows itself to be a time."""
    if isinstance(cell, str):
        return bool(split_unit(cell.strip())[1] or CLOCK.fullmatch(cell.strip()))
    return isinstance(cell, datetime.time | datetime.timedelta)


def is_quantity(cell: Any) -> bool:
    """Whether the cell could be a number of pieces, as "1,200" and "12 pcs" could."""
    return isinstance(cell, Broken) or (bool(_QUANTITY.fullmatch(str(cell).strip())) and not is_duration(cell))


def could_be_amount(cell: Any) -> bool:
    """An error, or a formula with no value, may stand for one."""
    return isinstance(cell, Broken) or is_amount(cell)


def is_amount(cell: Any) -> bool:
    """Whether the cell looks like a number or a duration."""
    if not isinstance(cell, str):
        return cell is not None and not isinstance(cell, bool | datetime.date | Broken)
    return cell.isdecimal() or bool(_NUMBER.fullmatch(cell)) or is_duration(cell)
