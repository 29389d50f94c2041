"""The numbers and remarks outside the tables that are read, and whether they could supply something that these lack."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from gzmilp.io.tables.cells import Cell, Kind, could_be_amount, is_quantity, plain_name, time_unit
from gzmilp.io.tables.grid import Grid, View, quoted
from gzmilp.io.tables.headers import LONGEST_HEADER, meaning, speaks_of_counts, speaks_of_setups
from gzmilp.io.tables.hints import could_name_jobs, is_foreign_unit, is_plainly_else, speaks_of_things, speaks_of_time
from gzmilp.io.tables.measures import UNITS
from gzmilp.io.tables.remarks import Remarks
from gzmilp.io.tables.rows.totals import SUMMARY
from gzmilp.io.tables.table import Table
from gzmilp.io.tables.unread.spare import SETUP_REMARK
from gzmilp.io.tables.words import any_of, words

_COUNT = re.compile(r"\b(?:qty|quantity|size)\W*(?:of|is)? *\d|\d *(?:pieces|pcs|units|copies) (?:of each|each|per j)")
_TIMES = re.compile(r"^\d+ ?[x\xd7] \D|\D [x\xd7] ?\d+$|\(\d+ ?(?:pcs|x)\)")
_FAMILY = re.compile(rf"{any_of(words('of families'))}|\btype")
_SIZE = re.compile("of (?:jobs|machines|families)")
_MOST_LABELS = 5


class Stray(NamedTuple):
    """Something that could supply a role, for a message and for a person to look at."""

    place: str
    view: View = ()


class _Number(NamedTuple):
    """`left` has the last texts before it in its line, and `above` is the nearest over it."""

    block: Grid
    line: int
    cell: Cell
    left: tuple[str, ...]
    above: str
    key: str
    """The header over the text that starts its line."""
    title: str
    """The name of its sheet, and the last line above it with only one text."""
    in_line: int
    in_column: int
    """How many numbers its line has, and its column."""

    @property
    def labels(self) -> list[str]:
        return list(filter(None, [*self.left[-1:], self.above]))

    @property
    def stray(self) -> Stray:
        said = " ".join(dict.fromkeys([self.title.strip(), *self.labels, self.cell.text]))
        return Stray(f"{self.block.line_name(self.line)} ({quoted(said.strip())})", self.block.view([self.line]))


class Strays:
    """Each method gives the first place that could supply what it is named for, if there is one."""

    def __init__(self, table: Table) -> None:
        self._table, self._remarks = table, Remarks(table)

    def _numbers(self) -> Iterator[_Number]:
        for block in self._table.unread:
            above: dict[int, str] = {}
            title = name = block.name if block.name != self._table.grid.name else ""
            heights = Counter(place for line in block.lines for place, cell in line.items() if could_be_amount(cell))
            heads: dict[int, str] = {}
            for line in block.lines:
                numbers = sum(map(could_be_amount, line.cells))
                left: tuple[str, ...] = ()
                for place, cell in line.items():
                    if could_be_amount(cell):
                        over, key = above.get(place, ""), heads.get(line.places[0], "")
                        yield _Number(block, line.number, cell, left, over, key, title, numbers, heights[place])
                    elif cell.kind is Kind.TEXT:
                        above[place] = cell.text[: 2 * LONGEST_HEADER]
                        left = (*left[-_MOST_LABELS:], above[place])
                if not numbers and len(set(left)) == 1:
                    title = f"{name} {left[0]}"
                elif not numbers:
                    heads = {place: cell.text for place, cell in line.items()}

    @cached_property
    def _names(self) -> set[str]:
        table = self._table
        columns = [*table.naming, *(column for column in table.unused if could_name_jobs(column.label))]
        return {
            plain_name(text) for column in columns for text in {cell.text for cell in table.filled(column).values()}
        }

    def _is_keyed(self, number: _Number) -> bool:
        return any(label and plain_name(label) in self._names for label in (*number.left, number.above))

    def _is_explained(self, number: _Number) -> bool:
        labels = [label for label in number.labels if plain_name(label) not in self._names]
        return is_foreign_unit(number.cell.unit) or any(
            is_plainly_else(label) or meaning(label).kind in ("job", "label", "machine") or _says_summary(label)
            for label in labels
        )

    def _is_in_a_table(self, number: _Number) -> bool:
        """Whether it is one of a list of numbers whose lines are not plainly of other things, as days or customers."""
        is_listed = number.in_column > 1 or (number.in_line > 1 and bool(number.left))
        return is_listed and (not number.key or could_name_jobs(number.key)) and not _is_a_date(number.cell)

    def setups(self) -> Stray | None:
        """A number that is called a setup, or that is not explained and stands alone, in a table or by a name."""
        grouped = "family" in self._table.roles  # families make sense only with setups
        by_family = grouped and self._remarks.find(_FAMILY)
        for number in self._numbers():
            if any(map(speaks_of_setups, [*number.left, number.above, number.title])):
                return number.stray
            if self._is_explained(number) or any(map(speaks_of_things, number.labels)):
                continue
            senses = [meaning(label) for label in number.labels]
            is_time = time_unit(number.cell) or any(sense.unit for sense in senses)
            stands_alone = not number.above and (is_time or grouped or (number.in_line == 2 and number.left))
            of_machine = number.in_line <= 2 and any(sense.names_machine and sense.machine for sense in senses)
            is_called_so = any(sense.kind == "setup" for sense in senses)
            if stands_alone or of_machine or is_called_so or by_family:
                return number.stray
            if self._is_keyed(number) or self._is_in_a_table(number):
                return number.stray
        timed = (place for text, place in self._remarks.places.items() if _has_unexplained_time(text))
        return _at(self._remarks.find(SETUP_REMARK) or next(timed, ""))

    def counts(self) -> Stray | None:
        """A whole number that is called a quantity, or that is not explained and stands in a table or by a name."""
        for number in self._numbers():
            labels = [*number.labels, number.title]
            if not is_quantity(number.cell) or number.cell.text in ("0", "1") or any(map(speaks_of_time, labels)):
                continue
            if speaks_of_counts(number.above) and not is_plainly_else(number.above):
                return number.stray
            if self._is_explained(number):
                continue
            if any(map(speaks_of_counts, labels)) or self._is_keyed(number) or self._is_in_a_table(number):
                return number.stray
        names = self._table.jobs.texts(self._table.lines) if self._table.jobs else [""]
        if all(_TIMES.search(name[:LONGEST_HEADER]) for name in names):
            return Stray(f"the names of the jobs, such as {quoted(names[0])},", self._table.view())
        return _at(self._remarks.find(_COUNT))

    def families(self) -> Stray | None:
        """A line that starts as "Family A" does, or any word for a family if jobs are named too."""
        if not self._remarks.find(_FAMILY):
            return None
        said = {word for text in self._remarks.places for word in re.split(r"[\s,;:]+", text)}
        return _at(self._remarks.find(_FAMILY if len(said & self._names) > 1 else re.compile(r"^(?:family|group)\b")))


def _at(place: str) -> Stray | None:
    return Stray(place) if place else None


def _is_a_date(cell: Cell) -> bool:
    return bool(re.fullmatch(r"\d\d?\.\d\d?\.\d{2,4}", cell.text))


def _has_unexplained_time(text: str) -> bool:
    """As "Allow 15 min between jobs" has, and "A shift has 8 hours" has not."""
    has_time = any(word in UNITS and word != "m" for word in re.findall(r"\b\d+ ?([^\W\d_]+)", text))
    return has_time and not _says_summary(text) and not any(map(is_plainly_else, re.findall(r"[^\W\d_]+", text)))


def _says_summary(text: str) -> bool:
    return bool(set(SUMMARY.findall(text.lower())) - {"min", "count"}) or bool(_SIZE.search(text.lower()))
