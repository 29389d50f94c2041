"""What a number format says of a value: that it is a date or a duration, or has a unit or leading zeros."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from gzmilp.times import H_MM, H_MM_SS, MM_SS

_TOKEN = re.compile(r'"[^"]*"?|\\.|[_*].|\[[^\[\]]*\]|general|standard|am/pm|a/p|e[+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d+(?:\.\d*)?)\]")
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]", re.IGNORECASE)
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_LONGEST = 255


class Shown(NamedTuple):
    """How one section of a format shows a number."""

    is_date: bool = False
    notation: str = ""
    """That of a duration."""
    unit: str = ""
    """The words or signs beside the digits."""
    width: int = 0
    """The digits that leading zeros fill."""
    colons: int = 0
    """Those between its digits, which show 130 as 1:30."""


class _Section(NamedTuple):
    shown: Shown
    condition: tuple[str, float] | None


def shown_as(code: str, number: float) -> Shown:
    """By the first section whose condition holds. Those for negative numbers and for 0 say nothing new of a time."""
    sections = _sections(code)
    for shown, condition in sections:
        if condition is None or _COMPARISONS[condition[0]](number, condition[1]):
            return shown
    return Shown()


@lru_cache(1024)
def _sections(code: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_LONGEST]):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(map(_section, parts))


def _section(tokens: list[str]) -> _Section:
    condition = None
    codes, literal = "", ""
    has_digits = any(token in ("0", "#", "?") or token.lower() in ("general", "standard") for token in tokens)
    is_clock = ":" in tokens or any(map(_ELAPSED.fullmatch, tokens))
    for token in tokens:
        if said := _CONDITION.fullmatch(token):
            condition = said[1], float(said[2])
        elif _ELAPSED.fullmatch(token):
            codes += token[1].lower()
        elif token.startswith("[$"):  # a currency before the dash, and a language after it
            literal += token[2:-1].partition("-")[0]
        elif token[0] == "\\":
            literal += token[1:]
        elif token[0] == '"':
            literal += token[1:].removesuffix('"')
        elif len(token) > 1:  # a colour, padding, or a way to write the digits
            continue
        elif token.lower() in "ymdhs" and (is_clock or not has_digits):
            codes += token.lower()
        elif token not in "0#?.,:@":
            literal += token
    if codes:
        return _Section(_moment(codes, is_clock), condition)
    unit = " ".join(literal.split()).strip(" -+()[]:")
    zeros = "".join(tokens).replace("\\", "").replace('"', "").strip()
    if colons := len(re.findall("(?<=[0#]):00", zeros)):
        return _Section(Shown(unit=unit, colons=colons), condition)
    is_padded = len(zeros) > 1 and set(zeros) == {"0"}
    has_sense = any(map(str.isalpha, unit)) or bool(re.search("[%$€£¥°'\"\u2032\u2033]", unit))
    return _Section(Shown(unit=unit if has_sense else "", width=len(zeros) if is_padded else 0), condition)


def _moment(codes: str, is_clock: bool) -> Shown:
    """The letter m is a month, unless it stands in a clock or with hours or seconds. "d h:mm" is a duration."""
    letters = set(codes)
    has_time = is_clock or bool(letters & {"h", "s"})
    has_month = bool(re.search("dm|md", codes)) and "h" in letters
    if not has_time or "y" in letters or has_month:
        return Shown(is_date=True)
    if "s" not in letters:
        return Shown(notation=H_MM)
    return Shown(notation=H_MM_SS if letters & {"h", "d"} else MM_SS)
