"""The times in a table, all in one unit."""

import datetime
import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import starmap
from typing import Any

from gzmilp.display.text import some
from gzmilp.errors import InputError
from gzmilp.instance import LIMITS, as_limit
from gzmilp.io.tables.account import Account, option
from gzmilp.io.tables.cells import Numbers
from gzmilp.io.tables.headers import PROCESSING_ROLES, SETUP_ROLES, TIME_ROLES
from gzmilp.io.tables.measures import has_unknown_units, take_unit_columns
from gzmilp.io.tables.sheet import quoted
from gzmilp.io.tables.strays import Strays
from gzmilp.io.tables.table import Column, Table
from gzmilp.io.tables.units import (
    CLOCK,
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    UNIT_NAMES,
    WEEK,
    clock_seconds,
    duration_seconds,
    split_unit,
)
from gzmilp.times import Time, as_time

Amount = Time | InputError | None
"""A cell's time, or its fault, which counts only if the line turns out to be a job."""

_GROUPS = dict.fromkeys(PROCESSING_ROLES, "time") | dict.fromkeys(SETUP_ROLES, "setup")
"""The roles that one `--unit` is for. A transport time has its own."""


def numbers_of(table: Table, mark: str | None) -> Numbers:
    """The reader of this table's numbers."""

    def texts() -> Iterator[tuple[int, str]]:
        for role in (*TIME_ROLES, "count", *LIMITS):
            if role in table.roles and not table.roles[role].whole_numbers:
                firsts: dict[str, int] = {}
                for index, cell in enumerate(table.cells(role)):
                    if isinstance(cell, str) and not cell.isdigit() and firsts.setdefault(cell, index) == index:
                        yield index, split_unit(cell.strip())[0]

    return Numbers(texts(), table.where, table.sheet.delimiter, mark)


def read_amounts(table: Table, numbers: Numbers, account: Account) -> str:
    """Give the table its `amounts`, in the smallest unit that it uses, and return the name of that unit."""
    roles = [role for role in TIME_ROLES if role in table.roles]
    beside = take_unit_columns(table, account)
    columns = [_Amounts(table.roles[role], role, numbers, beside.get(role, {}), account) for role in roles]
    table.amounts = {column.role: column.values for column in columns}
    for role in table.roles.keys() & LIMITS:
        limits = {cell: _limit(role, cell, numbers) for cell in set(table.cells(role)) - {None}}
        table.amounts[role] = list(map(limits.get, table.cells(role)))
    if numbers.doubtful and "instance" not in table.roles:
        _say_thousands(table, numbers.doubtful, account)
    units = {unit for column in columns for unit in column.units()}
    if unsaid := [column for column in columns if not column.unit and column.bare() is not None]:
        units |= _assumed_unit(table, unsaid, units, any(column.clocks for column in columns), account)
    if not units:
        return ""
    _say_units(table, columns, min(units), account)
    for column in columns:
        column.convert(min(units))
    return UNIT_NAMES[min(units)]


def _limit(role: str, cell: Any, numbers: Numbers) -> Amount:
    try:
        return as_limit(role, numbers.count(cell, role))
    except InputError as error:
        return error


class _Amounts:
    """A column's values, each in the column's unit or in one that its cell, or the cell `beside` it, has."""

    def __init__(self, column: Column, role: str, numbers: Numbers, beside: dict[int, int], account: Account) -> None:
        self.role, self.column, self._numbers = role, column, numbers
        self.group = _GROUPS.get(role, role)
        self.unit = column.meaning.unit or next(filter(None, map(account.units.get, (role, self.group, ""))), None)
        self._own = beside
        if len(set(beside.values())) == 1:  # then it holds also where it is not repeated
            self.unit, self._own = next(iter(beside.values())), {}
        self._known: dict[str, Time] = {}
        self.clocks: dict[str, int] = {}
        """The first cell of each form of clock time."""
        self.values: list[Amount] = [*(column.whole_numbers or starmap(self._read, enumerate(column.cells)))]

    def _read(self, index: int, cell: Any) -> Amount:
        if cell is None:
            return None
        if type(cell) is str and cell in self._known:
            return self._known[cell]
        try:
            if isinstance(cell, datetime.time | datetime.timedelta):
                return self._seconds(index, duration_seconds(cell), "duration")
            if isinstance(cell, str) and not cell.isdigit():
                if clock := CLOCK.fullmatch(cell.strip()):
                    unit = self._own.get(index, self.unit)
                    form = "long" if clock[4] else "said" if unit or clock[5] else "short"
                    return self._seconds(index, clock_seconds(clock, unit is not None and unit <= MINUTE), form)
                cell, unit = split_unit(cell.strip())
                if unit:
                    self._own[index] = unit
            time = self._numbers.time(cell, self.role)
            if type(cell) is str:
                self._known[cell] = time
            return time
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
        used = set(self._own.values())
        return used | {self.unit} if self.unit and (not used or self.bare() is not None) else used

    def convert(self, target: int) -> None:
        """Bring every value to this unit."""
        usual = self.unit or target
        for index, value in enumerate(self.values if self.units() - {target} else ()):
            if (factor := self._own.get(index, usual) // target) > 1 and value and not isinstance(value, InputError):
                try:
                    self.values[index] = as_time(Fraction(value) * factor, self.role)
                except InputError as error:
                    self.values[index] = error


def _say_thousands(table: Table, doubtful: list[str], account: Account) -> None:
    """A writer of decimals would not put 1.200 beside 900."""
    mark = doubtful[0][-4]
    cells = (cell for role in table.amounts if role in TIME_ROLES for cell in table.cells(role))
    hundreds = any(type(cell) is str and re.fullmatch(r"\s*[1-9]\d\d\s*", cell) for cell in cells)
    round_ones = [text for text in doubtful if text.endswith("0")]
    if hundreds and round_ones:
        readings = {"thousands": option("decimal", ".,".replace(mark, "")), "decimals": option("decimal", mark)}
        account.ask(f"in {round_ones[0]}, {mark!r} may mark thousands or decimals", readings)
    elif mark == "." and (hundreds or table.sheet.delimiter != ","):
        account.notes.append(f"in {doubtful[0]}, '.' is taken to mark decimals; see --decimal")


def _assumed_unit(table: Table, unsaid: list[_Amounts], units: set[int], clocks: bool, account: Account) -> set[int]:
    """The one unit that the file names, for the columns without any. If it names several, or a rate, ask."""
    strays = Strays(table)
    named = strays.units()
    possible = sorted(units | named.keys())
    unsaid_roles = {amounts.role for amounts in unsaid}
    is_unknown = has_unknown_units(table, unsaid_roles)
    if not named and table.amounts.keys() - unsaid_roles - set(LIMITS) == {"transport_time"}:
        is_unknown = True  # a transport in days says nothing of the machines' times
    if (place := strays.rate()) and any(column.role in PROCESSING_ROLES for column in unsaid):
        doubt = f"by {place}, the numbers may not be the times of one piece"
        account.ask(doubt, {"if they are, name their unit": option("unit", UNIT_NAMES[min(possible, default=MINUTE)])})
    elif len(possible) > 1 or clocks or (units and is_unknown):
        others = "clock times" if clocks else " and ".join(UNIT_NAMES[unit] for unit in possible)
        others += f", as {some(list(dict.fromkeys(named.values())))} says" if named else ""
        offered = [UNIT_NAMES[unit] for unit in (possible if len(possible) > 1 else sorted({*possible, MINUTE, HOUR}))]
        for group, amounts in {amounts.group: amounts for amounts in reversed(unsaid)}.items():
            index = amounts.bare() or 0
            doubt = f"{amounts.role} is {amounts.values[index]} with no unit, in a file that has {others}"
            readings = {f"for {name}": option("unit", f"{group}={name}") for name in offered}
            account.ask(f"{table.where(index, amounts.column)}: {doubt}", readings)
    elif possible:
        titles = ", ".join(amounts.column.title for amounts in unsaid)
        reason = f", as {named[possible[0]]} says" if named else ""
        account.notes.append(f"no known unit is given for {titles}, so {UNIT_NAMES[possible[0]]} are assumed{reason}")
    return set(possible[:1])


def _say_units(table: Table, columns: list[_Amounts], unit: int, account: Account) -> None:
    """Note the units, and refuse a clock time that could be in either of two."""
    clocks = {form: (column, index) for column in columns for form, index in column.clocks.items()}
    if "short" in clocks:
        amounts, index = clocks["short"]
        example, advice = quoted(amounts.column.cells[index].strip()), "put (h:mm) or (mm:ss) in the headers"
        if "long" in clocks:
            raise InputError(
                f"{table.where(index)}: {example} may be h:mm or mm:ss, as others have three parts; {advice}"
            )
        account.notes.append(f"{example} is read as hours and minutes; to be sure, {advice}")
    larger = [(amounts, other) for amounts in columns for other in sorted(amounts.units() - {unit})]
    note = f"times and results are in {UNIT_NAMES[unit]}"
    if clocks:
        note += ", as clock times and durations are read in seconds"
    if larger:
        lengths = {DAY: " of 24 hours", WEEK: " of 168 hours"}
        parts = [
            f"{amounts.column.title} from {UNIT_NAMES[other]}{lengths.get(other, '')}" for amounts, other in larger
        ]
        note += f"; converted: {', '.join(parts)}"
    account.notes.append(note)
