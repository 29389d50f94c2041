"""The times in a table, all in one unit."""

import datetime
from collections.abc import Iterator
from fractions import Fraction
from itertools import starmap
from typing import Any

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import Numbers
from gzmilp.io.tables.sheet import Table, quoted
from gzmilp.io.tables.units import CLOCK, MINUTE, SECOND, UNIT_NAMES, clock_seconds, duration_seconds, split_unit
from gzmilp.times import Time, as_time

TIME_ROLES = ("a", "b", "s1", "s2", "time", "setup")

Amount = Time | InputError | None
"""A cell's time, or its fault, which counts only if the line turns out to be a job."""


def numbers_of(table: Table, mark: str | None) -> Numbers:
    """The reader of this table's numbers."""

    def texts() -> Iterator[tuple[str, str]]:
        for role in (*TIME_ROLES, "count"):
            if role in table.roles and not table.roles[role].whole_numbers:
                for index, cell in enumerate(table.cells(role)):
                    if isinstance(cell, str) and not cell.isdigit():
                        yield table.where(index), split_unit(cell.strip())[0]

    return Numbers(texts(), table.sheet.delimiter, mark)


def read_amounts(table: Table, numbers: Numbers) -> dict[str, list[Amount]]:
    """The times of each role that the table has, in the smallest unit that it uses."""
    columns = {role: _Amounts(table, role, numbers) for role in TIME_ROLES if role in table.roles}
    units = {unit for column in columns.values() for unit in column.units()}
    if units:
        _say_units(table, list(columns.values()), units)
        for column in columns.values():
            column.convert(min(units))
    return {role: column.values for role, column in columns.items()}


class _Amounts:
    """A column's values, each in the header's unit or in one that its cell has."""

    def __init__(self, table: Table, role: str, numbers: Numbers) -> None:
        self.table, self.role, self.column, self._numbers = table, role, table.roles[role], numbers
        self._own: dict[int, int] = {}
        self.clocks: dict[str, int] = {}
        """The first cell of each form of clock time."""
        self.values: list[Amount] = [*(self.column.whole_numbers or starmap(self._read, enumerate(self.column.cells)))]

    def _read(self, index: int, cell: Any) -> Amount:
        if cell is None:
            return None
        try:
            if isinstance(cell, datetime.time | datetime.timedelta):
                return self._seconds(index, duration_seconds(cell), "duration")
            if isinstance(cell, str) and not cell.isdigit():
                if clock := CLOCK.fullmatch(cell.strip()):
                    unit = self.column.meaning.unit
                    form = "long" if clock[4] else "said" if unit or clock[5] else "short"
                    return self._seconds(index, clock_seconds(clock, unit is not None and unit <= MINUTE), form)
                cell, unit = split_unit(cell.strip())
                if unit:
                    self._own[index] = unit
            return self._numbers.time(cell, self.role)
        except InputError as error:
            return error

    def _seconds(self, index: int, seconds: Fraction, form: str) -> Time:
        self._own[index] = SECOND
        self.clocks.setdefault(form, index)
        return as_time(seconds, self.role)

    def bare(self) -> int | None:
        """The first number above 0 whose cell has no unit."""
        numbers = (k for k, value in enumerate(self.values) if value and not isinstance(value, InputError))
        return next((index for index in numbers if index not in self._own), None)

    def units(self) -> set[int]:
        """The units in use."""
        unit = self.column.meaning.unit
        return set(self._own.values()) | ({unit} if unit and (not self._own or self.bare() is not None) else set())

    def convert(self, target: int) -> None:
        """Bring every value to this unit."""
        usual = self.column.meaning.unit or target
        for index, value in enumerate(self.values):
            if (factor := self._own.get(index, usual) // target) > 1 and value and not isinstance(value, InputError):
                try:
                    self.values[index] = as_time(Fraction(value) * factor, self.role)
                except InputError as error:
                    self.values[index] = error


def _say_units(table: Table, columns: list[_Amounts], units: set[int]) -> None:
    """Note the units, and refuse what could be in either of two."""
    name = UNIT_NAMES[min(units)]
    clocks = {form: (column, index) for column in columns for form, index in column.clocks.items()}
    unsaid = [(item, index) for item in columns if not item.column.meaning.unit and (index := item.bare()) is not None]
    if unsaid and (clocks or len(units) > 1):
        amounts, index = unsaid[0]
        others = "clock times" if clocks else " and ".join(UNIT_NAMES[unit] for unit in sorted(units))
        raise InputError(
            f"{table.where(index)}: {amounts.role} is {amounts.values[index]} with no unit, in a table that has "
            f"{others}; put the unit in its header, as in {quoted(f'{amounts.column.label} (min)')}"
        )
    if "short" in clocks:
        amounts, index = clocks["short"]
        example, advice = quoted(amounts.column.cells[index].strip()), "put (h:mm) or (mm:ss) in the headers"
        if "long" in clocks:
            raise InputError(
                f"{table.where(index)}: {example} may be h:mm or mm:ss, as others have three parts; {advice}"
            )
        table.notes.append(f"{example} is read as hours and minutes; to be sure, {advice}")
    larger = [
        f"{table.title(amounts.column)} from {UNIT_NAMES[unit]}"
        for amounts in columns
        for unit in sorted(amounts.units() - {min(units)})
    ]
    note = f"times and results are in {name}" + ", as clock times and durations are read in seconds" * bool(clocks)
    table.notes.append(note + f"; converted: {', '.join(larger)}" * bool(larger))
    if unsaid:
        titles = ", ".join(table.title(amounts.column) for amounts, _ in unsaid)
        table.notes.append(f"no known unit is given for {titles}, so {name} are assumed")
