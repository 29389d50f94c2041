"""The text and the numbers in a table's cells."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from gzmilp.errors import InputError
from gzmilp.times import Time, as_time

DIGITS = 15
"""What a spreadsheet keeps of a number."""

_FORMULA_STARTS = ("=", "+", "-", "@")
_SPACES = " \xa0\u202f\u2009'"
_EITHER = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{other}{_SPACES}]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}


@dataclass(frozen=True)
class Broken:
    """A workbook's cell that has no value to give: an error, or a formula that was never calculated."""

    shown: str
    reason: str

    def __str__(self) -> str:
        return self.shown


class Doubtful(int):
    """A formula's saved value of 0, which may be only what its writer puts in place of a result."""


class Padded(int):
    """A number that the sheet shows with leading zeros, which a name must keep."""

    width = 0

    def __str__(self) -> str:
        return f"{int(self):0{self.width}}"


def blank(cell: Any) -> bool:
    """Whether the cell shows nothing."""
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _needs_quote(text: str, formulas: bool) -> bool:
    bare = text.lstrip("'")
    return bare != bare.strip() or (formulas and bare.startswith(_FORMULA_STARTS))


def quote_text(text: str, formulas: bool = True) -> str:
    """Put an apostrophe before text that would be run as a formula, or lose the spaces at its ends."""
    return f"'{text}" if _needs_quote(text, formulas) else text


def cell_text(cell: Any, formulas: bool = True) -> str:
    """A cell as a name: trimmed, unless `quote_text` marked it."""
    if cell is None:
        return ""
    text = str(cell)
    return text[1:] if text[:1] == "'" and _needs_quote(text, formulas) else text.strip()


def plain_name(name: str) -> str:
    """The name without what a slip of the hand changes: case, spacing and a final full stop."""
    if name.isascii() and name.isalnum():
        return name.lower()
    return " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".:").split())


def name_shape(name: str) -> str:
    """What the names of a series share, such as J1 and J7, or A and B."""
    return re.sub(r"\b[A-Za-z]\b", "A", re.sub(r"\d+", "0", name))


class Numbers:
    """Reads a table's numbers with one decimal mark: the user's, or the one that the numbers themselves show.

    `cells` gives the index and the text of the numbers that may show it, and `where` names the line with an index.
    """

    def __init__(
        self, cells: Iterable[tuple[int, str]], where: Callable[[int], str], delimiter: str | None, mark: str | None
    ) -> None:
        self.notes: dict[str, str] = {}
        """One example for each mark that was taken one way and could be taken another."""
        self.doubtful: list[str] = []
        """The numbers such as 1.200 that are read as decimals only because that is customary."""
        self._mark, self._given = mark, bool(mark)
        self._customary = {";": ",", "|": None}.get(delimiter or "", ".")
        if mark:
            return
        seen: dict[str, str] = {}
        for index, text in cells:
            if (shown := _shown_mark(text)) and shown not in seen:
                seen[shown] = f"{where(index)} has {text!r}"
        if len(seen) > 1:
            raise InputError(f"decimal points and decimal commas are mixed: {' and '.join(seen.values())}")
        self._mark = next(iter(seen), None)

    def time(self, cell: Any, what: str) -> Time:
        """The time in a cell."""
        if cell is None:
            raise InputError(f"{what} is missing")
        if not isinstance(cell, str):
            return as_time(cell, what)
        text = cell.strip()
        if text.isascii() and text.isdigit() and len(text) < 19:
            return int(text)
        mark = self._mark
        if not mark and _EITHER.fullmatch(text):
            if text[-4] != self._customary:
                doubt = f"in which {text[-4]!r} may mark decimals or thousands"
                raise InputError(f"{what} is {text!r}, {doubt}; say which with --decimal")
            self.doubtful.append(text)
        mark = mark or ("," if "," in text else ".")
        if not self._given and _EITHER.fullmatch(text) and not text[-4] == mark == self._customary == ".":
            meaning = "decimals" if text[-4] == mark else "thousands"
            self.notes.setdefault(text[-4], f"in {text}, {text[-4]!r} is taken to mark {meaning}; see --decimal")
        if _GROUPED[mark].fullmatch(text):
            text = re.sub(rf"[^\d{mark}-]", "", text)
        elif ("." if mark == "," else ",") in text or text.count(mark) > 1:
            raise InputError(f"{what} must be a number with {mark!r} as its decimal mark, not {text!r:.40}")
        try:
            return as_time(text.replace(",", ".").replace("\u2212", "-"), what)
        except InputError as error:
            raise InputError(str(error).replace(repr(text.replace(",", ".")), repr(text))) from None

    def count(self, cell: Any, what: str = "count") -> int:
        """The count in a cell, 1 if it is empty."""
        if isinstance(cell, str) and not self._mark and _EITHER.fullmatch(cell.strip()) and cell.strip()[-3:] == "000":
            raise InputError(f"{what} is {cell.strip()!r}, which may mean thousands or not; say which with --decimal")
        count = 1 if cell is None else self.time(cell, what)
        if isinstance(count, Decimal):
            raise InputError(f"{what} must be a whole number, not {count}")
        return count


def _shown_mark(text: str) -> str | None:
    """The decimal mark that this number must have been written with, if it shows one."""
    if _EITHER.fullmatch(text):
        return None
    plain = [mark for mark in ".," if re.fullmatch(rf"[+-]?\d*[{mark}]\d*(?:[eE][+-]?\d+)?", text) and text != mark]
    fitting = plain or [mark for mark in ".," if _GROUPED[mark].fullmatch(text)]
    return fitting[0] if len(fitting) == 1 else None
