"""Clock times that are written as decimals, under a header such as "a (h.mm)": 1.30 is an hour and a half."""

import re
from fractions import Fraction

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import Cell, Kind
from gzmilp.io.tables.headers import LONGEST_HEADER, TIME_ROLES
from gzmilp.io.tables.measures import HOUR, MINUTE, SECOND, UNITS
from gzmilp.io.tables.table import Column, Table
from gzmilp.io.tables.units.numbers import Numbers, numbers_of
from gzmilp.times import H_MM, MM_SS

_PAIR = re.compile(r"(?<![^\W\d_])([^\W\d_]+)[.,]([^\W\d_]+)")
_FIELDS = UNITS | {"hh": HOUR, "mm": MINUTE, "ss": SECOND}
_NOTATIONS = {(HOUR, MINUTE): H_MM, (MINUTE, SECOND): MM_SS}


def take_dotted_clocks(table: Table) -> Table:
    """With a clock time in place of each such number."""
    columns = {table.roles[role]: role for role in TIME_ROLES if role in table.roles}
    dotted = {role: notation for column, role in columns.items() if (notation := _notation(column.label))}
    if not dotted:
        return table
    numbers = numbers_of(table)
    for role, notation in dotted.items():
        column = table.roles[role]
        table = table.with_cells(role, {**column.cells, **_clocks(table, column, notation, numbers)})
        table = table.told([f"the decimals of {column.title} are read as in {notation}: 1.30 is 1:30"])
    return table


def _notation(label: str) -> str:
    for first, second in _PAIR.findall(label[:LONGEST_HEADER].lower()):
        if notation := _NOTATIONS.get((_FIELDS.get(first, 0), _FIELDS.get(second, 0))):
            return notation
    return ""


def _clocks(table: Table, column: Column, notation: str, numbers: Numbers) -> dict[int, Cell]:
    """By the lines of the column's own grid. A cell that shows a unit of its own stays as it is."""
    clocks = {}
    for line, cell in table.filled(column).items():
        if cell.kind is not Kind.NUMBER or cell.unit:
            continue
        place = table.cell_name(line, column)
        first, second = divmod(100 * Fraction(numbers.time(cell, place)), 100)
        if second >= 60 or second.denominator > 1:
            raise InputError(f"{place}: {cell.text} is no time in {notation}, as {column.title} says it is")
        seconds = (60 * first + second) * (60 if notation == H_MM else 1)
        clocks[column.source(line)] = cell._replace(kind=Kind.CLOCK, value=seconds, unit=notation)
    return clocks
