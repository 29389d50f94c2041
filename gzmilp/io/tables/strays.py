"""What stands outside the tables that are read, and whether it could supply something that they lack."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from gzmilp.io.tables.cells import blank, plain_name
from gzmilp.io.tables.headers import (
    PIECES,
    could_name_jobs,
    is_plainly_else,
    meaning,
    speaks_of_counts,
    speaks_of_setups,
)
from gzmilp.io.tables.sheet import Sheet, quoted
from gzmilp.io.tables.table import Table
from gzmilp.io.tables.totals import SUMMARY
from gzmilp.io.tables.units import UNITS, could_be_amount, is_duration, is_quantity

ORDER = re.compile(r"seq|rout|step|\bpos|\bop\b|operation|order|rank|folge|kolejn", re.IGNORECASE)
SETUP_REMARK = re.compile(r"(?:set\W?up|change\W?over|rüstz|przezbr).*\d|\d ?(?:min|h|s).*(?:set\W?up|change\W?over)")

_COUNT = re.compile(r"\b(?:qty|quantity|size)\W*(?:of|is)? *\d|\d *(?:pieces|pcs|units|copies) (?:of each|each|per j)")
_TIMES = re.compile(r"^\d+ ?[x\xd7] \D|\D [x\xd7] ?\d+$|\(\d+ ?(?:pcs|x)\)")
_FAMILY = re.compile(r"famil|group|\btype")
_SIZE = re.compile("of (?:jobs|machines|families)")
_RATE = re.compile(
    rf"\b(?:{PIECES}|times?|min\w*|hours) ?(?:per|pro|por|par|/) ?(?:h\b|ho[ur]|hr|heure|st(?:d|unde)|min|dozen|10+)"
)
_UNIT = re.compile(r"(?:\b(?:in|en|w|units?|are|setups?|times?)\b\W*|[(\[]\s*)(?=([^\W\d_]+)\b(?! ?\d))")


def _has_unexplained_time(text: str) -> bool:
    """As "Allow 15 min between jobs" has, and "A shift has 8 hours" has not."""
    has_time = any(word in UNITS and word != "m" for word in re.findall(r"\b\d+ ?([^\W\d_]+)", text))
    return has_time and not _says_summary(text) and not any(map(is_plainly_else, re.findall(r"[^\W\d_]+", text)))


def _says_summary(text: str) -> bool:
    return bool(set(SUMMARY.findall(text.lower())) - {"min", "count"}) or bool(_SIZE.search(text.lower()))


class _Number(NamedTuple):
    """`left` has the texts before it in its line, and `above` is the nearest over it."""

    sheet: Sheet
    line: int
    cell: Any
    left: tuple[str, ...]
    above: str
    title: str
    """The name of its sheet, and the last line above it with only one text."""
    in_line: int
    """How many numbers its line has."""

    @property
    def labels(self) -> list[str]:
        return list(filter(None, [*self.left[-1:], self.above]))

    def __str__(self) -> str:
        words = " ".join([self.title, *self.labels, str(self.cell)])
        return f"{self.sheet.line_name(self.line)} ({quoted(words.strip())})"


class Strays:
    """Each method gives the first place that could supply what it is named for, or nothing."""

    def __init__(self, table: Table) -> None:
        self._table = table

    def _numbers(self) -> Iterator[_Number]:
        for block in self._table.unread():
            above: dict[int, str] = {}
            title = name = block.name if block.name != self._table.sheet.name else ""
            for line, cells in block.lines():
                numbers = {place for place, cell in enumerate(cells) if could_be_amount(cell)}
                left: tuple[str, ...] = ()
                for place, cell in enumerate(cells):
                    if place in numbers:
                        yield _Number(block, line, cell, left, above.get(place, ""), title, len(numbers))
                    elif isinstance(cell, str) and not blank(cell):
                        above[place] = cell.strip()
                        left += (cell.strip(),)
                if len(set(left)) == 1 and not numbers:
                    title = f"{name} {left[0]}"

    @cached_property
    def _remarks(self) -> dict[str, str]:
        """The place of each line without a number, by its text in lower case. The names of the sheets count too."""
        names = (column.sheet.name for column in self._table.roles.values())
        remarks = {name.lower(): f"the sheet {quoted(name)}" for name in names if name}
        for text, place in reversed(self._table.loose_texts(with_numbers=False).items()):
            remarks.setdefault(text.lower(), f"{place} ({quoted(text)})")
        return remarks

    @cached_property
    def _names(self) -> set[str]:
        columns = [*self._table.naming, *(column for column in self._table.unused() if could_name_jobs(column.label))]
        return {plain_name(name) for column in columns for name in set(column.texts()) if name}

    def _remark(self, pattern: re.Pattern[str]) -> str:
        return next((place for text, place in self._remarks.items() if pattern.search(text)), "")

    def _is_keyed(self, number: _Number) -> bool:
        return any(plain_name(label) in self._names for label in (*number.left, number.above))

    def _is_explained(self, number: _Number) -> bool:
        labels = [label for label in number.labels if plain_name(label) not in self._names]
        return any(
            is_plainly_else(label) or meaning(label).kind in ("job", "label", "machine") or _says_summary(label)
            for label in labels
        )

    def setups(self) -> str:
        """A number that is called a setup, or that is not explained and stands alone or by a name or a machine."""
        grouped = "family" in self._table.roles  # families make sense only with setups
        by_family = grouped and self._remark(_FAMILY)
        for number in self._numbers():
            senses = [meaning(label) for label in number.labels]
            if any(map(speaks_of_setups, [*number.left, number.above, number.title])):
                return str(number)
            if self._is_explained(number) or any(map(speaks_of_counts, number.labels)):
                continue
            is_time = is_duration(number.cell) or any(sense.unit for sense in senses)
            stands_alone = not number.above and (is_time or grouped or (number.in_line == 2 and number.left))
            of_machine = number.in_line <= 2 and any(sense.names_machine and sense.machine for sense in senses)
            is_called_so = any(sense.kind == "setup" for sense in senses)
            if stands_alone or of_machine or is_called_so or by_family or self._is_keyed(number):
                return str(number)
        timed = (place for text, place in self._remarks.items() if _has_unexplained_time(text))
        return self._remark(SETUP_REMARK) or next(timed, "")

    def counts(self) -> str:
        """A whole number beside the name of a job, or one that is called a quantity."""
        for number in self._numbers():
            labels = [*number.labels, number.title]
            if any(speaks_of_setups(label) or meaning(label).kind in ("time", "setup") for label in labels):
                continue
            if is_quantity(number.cell) and str(number.cell) not in ("0", "1") and not self._is_explained(number):
                is_called_so = not number.above and any(map(speaks_of_counts, labels))
                if is_called_so or self._is_keyed(number):
                    return str(number)
        names = self._table.jobs.texts() if self._table.jobs else [""]
        if all(map(_TIMES.search, names)):
            return f"the names of the jobs, such as {quoted(names[0])},"
        return self._remark(_COUNT)

    def families(self) -> str:
        """A line that starts as "Family A" does, or any word for a family if jobs are named too."""
        if not self._remark(_FAMILY):
            return ""
        words = {word for text in self._remarks for word in re.split(r"[\s,;:]+", text)}
        return self._remark(_FAMILY if len(words & self._names) > 1 else re.compile(r"^(?:family|group)\b"))

    def rate(self) -> str:
        """A remark that the numbers are rates, or times for many pieces."""
        return self._remark(_RATE)

    def reversal(self, first: str, second: str) -> str:
        """Something that has the machines the other way round, as "M2 -> M1" has."""
        steps = {number.left[-1]: number for number in self._numbers() if number.left and ORDER.search(number.above)}
        pair = [str(steps[name].cell) for name in (first, second) if name in steps]
        if len(pair) == 2 and "".join(pair).isdecimal() and int(pair[1]) < int(pair[0]):
            return str(steps[second])
        one, two = (re.escape(name.lower()) for name in (first, second))
        pattern = re.compile(rf"(?<![\w-]){two}\b *(?:first\b|(?:-+>?|>|→|,? ?then|before|to) *{one}\b)")
        for column in self._table.unused():
            texts = {cell.strip().lower() for cell in column.cells[:1000] if type(cell) is str}
            starts_there = second.lower() in texts and re.search("first|start", column.label.lower())
            if starts_there or any(map(pattern.search, texts)):
                return column.title
        return self._remark(pattern)

    def units(self) -> dict[int, str]:
        """The place of each unit that is given to times, as by "Setups in hours" but not by "Due (days)"."""
        found: dict[int, str] = {}
        for text, place in self._remarks.items():
            for clause in re.split(r"[;,.] | and ", text):
                for said in _UNIT.finditer(clause):
                    words = re.findall(r"\w+", clause[: said.start(1)])
                    is_ours = speaks_of_setups(clause) or not any(map(is_plainly_else, words[-3:]))
                    if is_ours and said[1] in UNITS and said[1] not in ("m", "d", "day", "week", "second"):
                        found.setdefault(UNITS[said[1]], place)
        return found
