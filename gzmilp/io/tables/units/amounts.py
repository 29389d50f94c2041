"""The times of one column, each in the unit that its cell, the cell beside it or the header gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import Cell, Kind, time_unit
from gzmilp.io.tables.headers import PROCESSING_ROLES, SETUP_ROLES
from gzmilp.io.tables.measures import MINUTE, per_what
from gzmilp.io.tables.table import Amount, Column, Table
from gzmilp.io.tables.units.numbers import Numbers
from gzmilp.io.tables.units.unit_columns import unit_in, unit_role
from gzmilp.times import H_MM, MM_SS, as_time

GROUPS = dict.fromkeys(PROCESSING_ROLES, "time") | dict.fromkeys(SETUP_ROLES, "setup")
"""The roles that one `--unit` is for. A transport time has its own."""


@dataclass(frozen=True)
class Amounts:
    """A value for each of the table's `spoken` lines, by index. `unit` is for those that have no `own`."""

    role: str
    column: Column
    values: Sequence[Amount]
    unit: int | None
    own: Mapping[int, int]
    clocks: Mapping[str, int]
    """The first index with each notation of clock times. That of two fields which nothing explains is empty."""

    @property
    def group(self) -> str:
        """Its name in `--unit`."""
        return GROUPS.get(self.role, self.role)

    @cached_property
    def bare(self) -> int | None:
        """The first number above 0 whose cell has no unit."""
        numbers = (k for k, value in enumerate(self.values) if value and not isinstance(value, InputError))
        return next((index for index in numbers if index not in self.own), None)

    @cached_property
    def units(self) -> set[int]:
        """The units in use."""
        used = set(self.own.values())
        return used | {self.unit} if self.unit and (not used or self.bare is not None) else used

    def in_unit(self, target: int | None) -> Sequence[Amount]:
        """The values in a unit that is no larger than any in use. Those without a unit are taken to have it."""
        if target is None or not self.units - {target}:
            return self.values
        usual = self.unit or target
        return [self._scaled(value, self.own.get(k, usual) // target) for k, value in enumerate(self.values)]

    def _scaled(self, value: Amount, factor: int) -> Amount:
        if factor <= 1 or not value or isinstance(value, InputError):
            return value
        try:
            return as_time(value * factor if type(value) is int else Fraction(value) * factor, self.role)
        except InputError as error:
            return error


def read_amounts(table: Table, role: str, numbers: Numbers) -> Amounts:
    """The column of a role that is a time."""
    column, said = table.roles[role], table.answers.units
    names = role, GROUPS.get(role, role), ""
    unit = column.meaning.unit or next(filter(None, map(said.of_roles.get, names)), None)
    own = _units_beside(table, role)
    if len(set(own.values())) == 1:  # then it holds also where it is not repeated
        unit, own = next(iter(own.values())), {}
    cells = column.over(table.spoken)
    known: dict[Cell | None, Amount] = {
        cell: _number(cell, role, numbers) for cell in column.distinct if cell.kind is not Kind.CLOCK
    }
    values = list(map(known.get, cells))
    clocks: dict[str, int] = {}
    if len(known) == len(column.distinct) and not any(cell.unit for cell in column.distinct):
        return Amounts(role, column, values, unit, own, clocks)
    for index, cell in enumerate(cells):
        if cell and cell.kind is Kind.CLOCK:
            notation = _notation(cell, own.get(index, unit), said.clock)
            clocks.setdefault(notation, index)
            values[index] = _seconds(cell, notation, role)
        if cell and (shown := time_unit(cell)):
            own[index] = shown
    return Amounts(role, column, values, unit, own, clocks)


def _units_beside(table: Table, role: str) -> dict[int, int]:
    beside = table.roles.get(unit_role(role))
    texts = beside.texts(table.spoken) if beside else []
    return {index: unit for index, text in enumerate(texts) if text and (unit := unit_in(text))}


def _number(cell: Cell, role: str, numbers: Numbers) -> Amount:
    if role not in PROCESSING_ROLES and cell.unit and not time_unit(cell) and per_what(f"({cell.unit})"):
        return InputError(f"{role} is in {cell.unit!r:.40}, which is no unit of time")
    try:
        return numbers.time(cell, role)
    except InputError as error:
        return error


def _notation(cell: Cell, unit: int | None, answered: str) -> str:
    """A spreadsheet takes a typed 5:30 as h:mm, so the user may overrule that too."""
    if cell.unit in ("", H_MM) and answered:
        return answered
    if cell.unit or unit is None:
        return cell.unit
    return MM_SS if unit <= MINUTE else H_MM


def _seconds(cell: Cell, notation: str, role: str) -> Amount:
    try:
        return as_time(cell.value / 60 if notation == MM_SS != cell.unit else cell.value, role)
    except InputError as error:
        return error
