"""An unread column, and which roles its numbers could fill."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import islice
from typing import Any

from gzmilp.io.tables.cells import Cell, Kind, is_quantity, text_of, time_unit
from gzmilp.io.tables.families import numbers_jobs
from gzmilp.io.tables.headers import GUESS, LONGEST_HEADER, speaks_of_counts, speaks_of_setups
from gzmilp.io.tables.hints import (
    Else,
    how_else,
    is_foreign_unit,
    is_plainly_else,
    may_count,
    rules_like,
    speaks_of_things,
    speaks_of_time,
)
from gzmilp.io.tables.table import Column, Table
from gzmilp.io.tables.words import any_of, stems, words

_SETUP = r"(?:set\W?up|change\W?over|rüstz|przezbr)"
SETUP_REMARK = re.compile(rf"{_SETUP}.*\d|\d ?(?:min|h|s).*{_SETUP}")

_MONTH = any_of(words("month"))
_DATE_OR_CODE = re.compile(rf"\d+([-/.])(?:\d\d?|{_MONTH})\1\d|00\d|\d\d? {_MONTH}", re.IGNORECASE)
_PLAIN = re.compile(r"[0-9]{1,30}(?:[.,][0-9]{1,30})?")
_WORKED_OUT = (min, max, sum, lambda pair: pair[0], lambda pair: pair[1])
_SAMPLED = 1000


@dataclass(frozen=True)
class Spare:
    """`families` has the family of each line that is read, if the table has any."""

    table: Table
    column: Column
    families: dict[int, str]

    @cached_property
    def cells(self) -> dict[int, Cell]:
        """Those in the lines that are read."""
        return self.table.filled(self.column)

    @cached_property
    def _numbers(self) -> list[Cell]:
        return [cell for cell in set(self.cells.values()) if _has_digits_first(cell)]

    @cached_property
    def _by_family(self) -> dict[str, set[str]]:
        values: dict[str, set[str]] = {}
        for line, cell in self.cells.items():
            values.setdefault(self.families.get(line) or f"line {line}", set()).add(cell.text)
        return values

    @property
    def is_constant(self) -> bool:
        """Whether no family has two different values."""
        return all(len(values) == 1 for values in self._by_family.values())

    @property
    def is_of_families(self) -> bool:
        """Whether each family has one value."""
        families = len(set(self.families.values())) if self.families else len(self.table.lines)
        return len(self._by_family) == families and self.is_constant

    @property
    def repeats(self) -> int:
        """How many jobs share the value of an earlier one in their family, which chance would seldom let them."""
        jobs = len(self.table.route.pairs or self.table.lines)
        return jobs - len(self._by_family) if self.families and self.is_of_families else 0

    @cached_property
    def has_numbers(self) -> bool:
        """Whether it has numbers that are no names or codes, have no foreign unit, and follow from no times."""
        column = self.column
        may_count_jobs = column.label.lower() == "jobs" and not column.is_joined
        if column.meaning.kind in ("job", "family", "machine", "step", "detail") and not may_count_jobs:
            return False
        if all(is_foreign_unit(cell.unit) for cell in self._numbers):
            return False
        if speaks_of_counts(column.label):
            return True
        return not (numbers_jobs(self.table, column) or self._are_codes() or self._is_worked_out())

    @property
    def is_unexplained(self) -> bool:
        """Whether it has such numbers, and its header does not plainly say what else they are."""
        return (not is_plainly_else(self.column.label) or may_count(self.column.label)) and self.has_numbers

    @property
    def are_whole(self) -> bool:
        """Whether its numbers could be numbers of pieces."""
        return all(map(is_quantity, self._numbers))

    @property
    def are_all_one(self) -> bool:
        """Whether it has no number but 0 and 1."""
        return all(cell.text in ("0", "1") for cell in self._numbers)

    def _are_codes(self) -> bool:
        """By being long, unround and of one length; "Order" may also number the orders from some start."""
        texts, label = [cell.text for cell in self.cells.values()], self.column.label
        if len(texts) < len(self.table.lines) or not all(text.isdecimal() and len(text) < 19 for text in texts):
            return False
        numbers, lengths = sorted(map(int, texts)), set(map(len, texts))
        is_run = numbers == list(range(numbers[0], numbers[0] + len(numbers)))
        is_unround = len(lengths) == 1 and any(number % 5 for number in numbers)
        if may_count(label) and "order" in label.lower():
            return is_run or (is_unround and min(lengths) > 2)
        return is_unround and min(lengths) > 4 and 2 < len(texts) == len(set(texts))

    def _is_worked_out(self) -> bool:
        """As the least of each line's times is, or their sum, with or without its setups."""
        table, amounts = self.table, self.table.times.amounts
        if "a" not in table.roles or (len(table.lines) < 3 and not may_count(self.column.label)):
            return False

        def fits(formula: Callable[[list[Any]], Any], roles: Sequence[str]) -> bool:
            for index, line in enumerate(table.lines):
                text = text_of(self.cells.get(line))
                times = [time for role in roles if isinstance(time := amounts[role][index], int | Decimal)]
                if len(times) < 2 or not _PLAIN.fullmatch(text) or Decimal(text.replace(",", ".")) != formula(times):
                    return False
            return True

        with_setups = [role for role in ("a", "b", "s1", "s2") if role in amounts]
        return any(fits(formula, ["a", "b"]) for formula in _WORKED_OUT) or fits(sum, with_setups)

    @cached_property
    def is_called_setup(self) -> bool:
        """By its header, or by a remark in it such as "Setup: 5"."""
        column = self.column
        if column.meaning.kind == "detail" or not self.cells:
            return False
        texts = {cell.text[:500].lower() for cell in islice(self.cells.values(), _SAMPLED) if cell.kind is Kind.TEXT}
        if any(SETUP_REMARK.search(text) or (speaks_of_setups(text) and not column.label) for text in texts):
            return True
        return speaks_of_setups(column.label) or column.meaning.kind == "setup"

    @cached_property
    def could_be_setups(self) -> bool:
        """A header that is only likely to be something else does not explain one value for each family."""
        if self.is_called_setup:
            return True
        table, label, sense = self.table, self.column.label, self.column.meaning
        if how_else(label) is Else.SURELY or speaks_of_things(label) or rules_like(label) or not self.has_numbers:
            return False
        if how_else(label) is Else.LIKELY and not self.repeats:
            return False
        another_machine = sense.kind == "time" and sense.names_machine and (sense.machine or 0) > 2
        read = [table.roles[role].meaning[:2] for role in ("a", "b") if role in table.roles]
        is_twin = not self.column.is_joined and sense.rank != GUESS and sense.machine is not None and sense[:2] in read
        return not (another_machine or is_twin or all(cell.unit in words("pieces") for cell in self._numbers))

    @cached_property
    def could_be_counts(self) -> bool:
        """Whole numbers that are not all 1, and that agree in the two operations of a job."""
        table, label = self.table, self.column.label[:LONGEST_HEADER]
        if speaks_of_time(label) or not self.is_unexplained:
            return False
        for pair in table.route.pairs or ():
            one, two = (self.cells.get(table.lines[index]) for index in pair)
            if one and two and one.text != two.text:
                return False
        if speaks_of_counts(label):
            return any(cell.text != "1" for cell in self._numbers)
        of_machine = any(len(name) > 1 and name.lower() in label.lower() for name in table.route.machines)
        return self.are_whole and not self.are_all_one and not of_machine

    @property
    def could_be_families(self) -> bool:
        """By names that recur. A colour or a number could, but only if the setups go with it."""
        table, label, sense = self.table, self.column.label, self.column.meaning
        if sense.kind in ("other", "detail", "machine", "step") or sense.machine is not None:
            return False
        first = self.cells.get(table.lines[0])
        jobs = len(set(table.texts("job"))) if first and "time" in table.roles else len(table.lines)
        if not first or len({cell.text for cell in self.cells.values()}) >= jobs or speaks_of_counts(label):
            return False
        if stems("of remarks").search(label, 0, LONGEST_HEADER):
            return False
        if "s1" not in table.roles or not (is_plainly_else(label) or first.kind is Kind.NUMBER):
            return True
        names = self.column.texts(table.spoken)
        pairs = {pair for pair in zip(names, table.times.amounts["s1"], strict=True) if pair[0] and pair[1] is not None}
        return len(pairs) == len(dict(pairs))

    @property
    def has_times(self) -> bool:
        """Whether its cells show a unit of time."""
        return any(map(time_unit, self._numbers))


def _has_digits_first(cell: Cell) -> bool:
    """Also "5-10" or "3 each", which no reader could take but which may well be a setup."""
    if cell.kind in (Kind.FAULT, Kind.CLOCK):
        return True
    starts_so = cell.text[0].isdigit() or (cell.kind is Kind.NUMBER and cell.text[0] in ".,+")
    return starts_so and cell.kind is not Kind.DATE and not _DATE_OR_CODE.match(cell.text[:LONGEST_HEADER])


def spare_columns(table: Table, columns: Sequence[Column]) -> list[Spare]:
    """Each of these columns beside the table's families."""
    families = table.roles.get("family") if columns else None
    names = dict(zip(table.spoken, families.texts(table.spoken), strict=True)) if families else {}
    return [Spare(table, column, names) for column in columns]
