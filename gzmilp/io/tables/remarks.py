"""What the lines without numbers around a table say of it: titles, remarks, and the names of its sheets."""

import re
from functools import cached_property

from gzmilp.io.tables.grid import quoted
from gzmilp.io.tables.headers import speaks_of_setups
from gzmilp.io.tables.hints import is_plainly_else
from gzmilp.io.tables.measures import UNITS, Basis, Per, per_what
from gzmilp.io.tables.table import Table
from gzmilp.io.tables.words import any_of, words

_TIMES = any_of({"times", *words("part: time", "unit: seconds", "unit: minutes", "unit: hours")} - {"t", "p", "m", "s"})
_STROKE = rf" ?(?:{any_of(words('per'))}|/) ?"
_PERIOD = any_of(words("unit: minutes", "unit: hours") - {"m"})
_RATE = re.compile(rf"\b(?:{any_of(words('pieces'))}|{_TIMES}){_STROKE}(?:{_PERIOD}\b|dozen|10+)")
_ORDER = re.compile(
    rf"\b{_TIMES}\b.{{0,40}}(?:{_STROKE}|\b(?:for|of) (?:the |an? )?(?:whole|entire|full|complete) )"
    rf"(?:{any_of(words('for a lot'))}|quantity)\b|\b{_TIMES}\b.{{0,40}}\bfor all (?:the )?pieces"
)
_UNIT = re.compile(r"(?:\b(?:in|en|w|units?|are|setups?|times?)\b\W{0,20}|[(\[]\s{0,20})(?=([^\W\d_]+)\b(?! ?\d))")
_CLAUSES = re.compile(r"[;,.] | and ")


class Remarks:
    """Each method gives the first place that says what it is named for."""

    def __init__(self, table: Table) -> None:
        self._table = table

    @cached_property
    def places(self) -> dict[str, str]:
        """The place of each, by its text in lower case."""
        names = (column.grid.name for column in self._table.roles.values())
        remarks = {name.lower(): f"the sheet {quoted(name)}" for name in names if name}
        for text, place in reversed(self._table.loose_texts(with_numbers=False).items()):
            remarks.setdefault(text.lower(), f"{place} ({quoted(text)})")
        return remarks

    def find(self, pattern: re.Pattern[str]) -> str:
        """The first that has the pattern in it, or nothing."""
        return next((place for text, place in self.places.items() if pattern.search(text)), "")

    def basis(self, has_counts: bool) -> tuple[str, Per] | None:
        """That the numbers are rates, or times for many pieces, or for all of a job that `has_counts`."""
        for text, place in self.places.items():
            if _RATE.search(text):
                return place, per_what(text) or Per(Basis.MANY)
            clauses = (clause for clause in _CLAUSES.split(text) if not speaks_of_setups(clause))
            if has_counts and any(map(_ORDER.search, clauses)):
                return place, Per(Basis.ORDER)
        return None

    def units(self) -> dict[int, str]:
        """The place of each unit that is given to times, as by "Setups in hours" but not by "Due (days)"."""
        found: dict[int, str] = {}
        for text, place in self.places.items():
            for clause in _CLAUSES.split(text):
                for said in _UNIT.finditer(clause):
                    if said[1] not in UNITS or said[1] in ("m", "d", "day", "week", "second"):
                        continue
                    before = re.findall(r"\w+", clause[: said.start(1)])
                    if speaks_of_setups(clause) or not any(map(is_plainly_else, before[-3:])):
                        found.setdefault(UNITS[said[1]], place)
        return found
