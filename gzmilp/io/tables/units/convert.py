"""Brings all times to the smallest unit that the table uses, and asks about those whose unit is open."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from gzmilp.display.text import some
from gzmilp.errors import InputError
from gzmilp.instance import LIMITS, as_limit
from gzmilp.io.doubts import Doubt, answer
from gzmilp.io.tables.cells import Cell, text_of, time_unit
from gzmilp.io.tables.grid import quoted
from gzmilp.io.tables.headers import LONGEST_HEADER, TIME_ROLES
from gzmilp.io.tables.measures import DAY, HOUR, MINUTE, SECOND, UNIT_NAMES, WEEK, Basis, Per, per_what
from gzmilp.io.tables.remarks import Remarks
from gzmilp.io.tables.table import Amount, Finding, Table, Times, through
from gzmilp.io.tables.units.amounts import Amounts, read_amounts
from gzmilp.io.tables.units.dotted import take_dotted_clocks
from gzmilp.io.tables.units.numbers import Numbers, about_thousands, numbers_of
from gzmilp.io.tables.units.pieces import (
    PAIRS,
    about_pieces,
    basis_of,
    for_one_piece,
    shared_ending,
    shown_units,
    stated,
)
from gzmilp.io.tables.units.unit_columns import has_units, unit_in, unit_role
from gzmilp.times import H_MM, H_MM_SS, MAX_DIGITS, MM_SS, Scale, as_resolution, as_time

_LENGTHS = {DAY: " of 24 hours", WEEK: " of 168 hours"}
_MOST_PARTS = 10**6
"""A finer resolution would make the numbers too long for a proof."""


def convert_units(table: Table) -> Table:
    """The table with its `times`."""
    return through(table, _with_checked_unit_columns, take_dotted_clocks, _with_times)


def _with_checked_unit_columns(table: Table) -> Table:
    roles = [role for role in TIME_ROLES if unit_role(role) in table.roles]
    for role in roles:
        own, beside = table.roles[role], table.roles[unit_role(role)]
        for text, line in {cell.text: line for line, cell in reversed(table.filled(beside).items())}.items():
            unit = unit_in(text)
            if not per_what(text) and (not unit or unit != (own.meaning.unit or unit)):
                raise InputError(f"{table.cell_name(line, beside)}: {quoted(text)} is no unit for {own.title}")
    for column in [] if roles else table.unused:
        if has_units(table, column) and len({unit_in(cell.text) for cell in table.filled(column).values()}) > 1:
            raise InputError(
                f"{table.place}: {column.title} gives the lines different units; if they are those of the times, write "
                "each in its time's cell, as in '5 min', and else leave the column out with --drop"
            )
    return table


def _with_times(table: Table) -> Table:
    numbers = numbers_of(table)
    columns = [read_amounts(table, role, numbers) for role in TIME_ROLES if role in table.roles]
    findings = [*about_pieces(table, columns), *about_thousands(table, numbers)]
    bases = {amounts.role: per for amounts in columns if (per := basis_of(table, amounts.role))}
    rates = {amounts.role for amounts in columns if _is_rate(table, amounts.role, bases)}
    timed = [amounts for amounts in columns if amounts.role not in rates]
    units = {unit for amounts in timed for unit in amounts.units} | ({SECOND} if rates else set())
    if unsaid := [amounts for amounts in timed if not amounts.unit and amounts.bare is not None]:
        reason = "rates" if rates else "clock times" if any(amounts.clocks for amounts in timed) else ""
        named = Remarks(table).units()
        findings += _about_unsaid(table, unsaid, units, named, reason)
        units |= set(sorted(named)[:1])
    unit = min(units, default=None)
    findings += _about_clocks(table, timed)
    if unit and not (table.is_ours and "unit" in table.roles and len(units) == 1):
        findings.append(_unit_note(timed, unit))
    values: dict[str, Sequence[Amount | Fraction]] = {amounts.role: amounts.in_unit(unit) for amounts in timed}
    for amounts in columns:
        if per := bases.get(amounts.role):
            values[amounts.role] = _divided(table, amounts, per, unit, numbers)
        elif amounts.role in rates:  # a doubt is open
            values[amounts.role] = amounts.values
    resolution = _resolution(table, [values[role] for role in bases], list(values.values()))
    exact = {role: _exact(role, own, resolution) if role in bases else own for role, own in values.items()}
    exact |= {role: _limits(table, role, numbers) for role in LIMITS if role in table.roles}
    if resolution and not table.answers.resolution:
        findings.append(f"some times of one piece are no decimals, so all are taken as exact multiples of {resolution}")
    times = Times(exact, UNIT_NAMES.get(unit or 0, ""), _clock(timed) if unit == SECOND else "", resolution)  # type: ignore[arg-type]
    return replace(table, times=times).told(findings)


def _is_rate(table: Table, role: str, bases: Mapping[str, Per]) -> bool:
    """As the user says, or until they have, as the table does."""
    if role in bases or table.answers.units.per or role not in ("a", "b", "time"):
        return role in bases and bases[role].basis is Basis.RATE
    return any(per.basis is Basis.RATE for per in stated(table, role))


def _divided(table: Table, amounts: Amounts, per: Per, unit: int | None, numbers: Numbers) -> list[Amount | Fraction]:
    if per.basis is not Basis.RATE:
        return for_one_piece(table, amounts.role, amounts.in_unit(unit), per, numbers)
    seconds = for_one_piece(table, amounts.role, amounts.values, per, numbers)
    return [value * SECOND / (unit or SECOND) if isinstance(value, Fraction) else value for value in seconds]


def _resolution(
    table: Table, divided: Sequence[Sequence[Amount | Fraction]], everything: Sequence[Sequence[Amount | Fraction]]
) -> Fraction | None:
    """None if every divided time is a decimal. Else the user's, or the one of which all times are multiples."""
    bottoms = {value.denominator for values in divided for value in values if isinstance(value, Fraction)}
    if all(10**MAX_DIGITS % bottom == 0 for bottom in bottoms):
        return None
    if table.answers.resolution:
        return table.answers.resolution
    parts = 1
    for value in {value for values in everything for value in values if value and not isinstance(value, InputError)}:
        parts = math.lcm(parts, value.as_integer_ratio()[1])
        if parts > _MOST_PARTS:
            raise InputError("the times of one piece have too many digits to be exact; round them with --resolution")
    return as_resolution(Fraction(1, parts))


def _exact(role: str, values: Sequence[Amount | Fraction], resolution: Fraction | None) -> list[Amount]:
    def time(value: Fraction) -> Amount:
        if resolution and 10**MAX_DIGITS % value.denominator:
            value = Fraction(Scale(Fraction(1, value.denominator)).time(value.numerator))
        try:
            return as_time(value, role)
        except InputError as error:
            return error

    return [time(value) if isinstance(value, Fraction) else value for value in values]


def _limits(table: Table, role: str, numbers: Numbers) -> list[Amount]:
    def limit(cell: Cell | None) -> Amount:
        try:
            return as_limit(role, numbers.count(cell, role)) if cell else None
        except InputError as error:
            return error

    cells = table.roles[role].over(table.spoken)
    return list(map({cell: limit(cell) for cell in set(cells)}.get, cells))


def _clock(columns: Sequence[Amounts]) -> str:
    notations = {notation or H_MM for amounts in columns for notation in amounts.clocks}
    return H_MM_SS if len(notations) > 1 else next(iter(notations), "")


def _about_unsaid(
    table: Table, unsaid: list[Amounts], units: set[int], named: Mapping[int, str], reason: str
) -> Iterator[Finding]:
    """The one unit that the file names is taken for the columns without any. If it names several, ask.

    `named` has the units that remarks name, and `reason` is why those of the other columns say nothing of these.
    """
    possible = sorted(units | named.keys())
    shown = {amounts.role: _unknown_words(table, amounts) for amounts in unsaid}
    words = sorted(set[str]().union(*shown.values()))
    is_one_word = len(words) == 1 and all(shown.values()) and "/" not in words[0] and not possible
    is_unknown = units and _has_unknown_units(table, set(shown), bool(named))
    if len(possible) > 1 or reason or is_unknown or (words and not is_one_word):
        others = reason or " and ".join([*(UNIT_NAMES[unit] for unit in possible), *map(quoted, words)])
        if named:
            others += f", as {some(list(dict.fromkeys(named.values())))} says"
        offered = possible if len(possible) > 1 and not words else sorted({*possible, SECOND, MINUTE, HOUR})
        for group in dict.fromkeys(amounts.group for amounts in unsaid):
            amounts = next(amounts for amounts in unsaid if amounts.group == group)
            line, value = table.spoken[amounts.bare or 0], amounts.values[amounts.bare or 0]
            question = f"{amounts.role} is {value} with no unit{' that is known' if words else ''}"
            answers = tuple(
                answer(f"for {UNIT_NAMES[unit]}", ("unit", f"{group}={UNIT_NAMES[unit]}")) for unit in offered
            )
            view = table.view([line], [amounts.column])
            yield Doubt(table.where(line, amounts.column), f"{question}, in a file that has {others}", answers, view)
    elif possible:
        titles = ", ".join(dict.fromkeys(amounts.column.title for amounts in unsaid))
        source = f", as {named[possible[0]]} says" if named else ""
        yield f"no known unit is given for {titles}, so {UNIT_NAMES[possible[0]]} are assumed{source}"
    elif words:
        yield f"every time shows {quoted(words[0])}, which is taken to be a unit of time"


def _unknown_words(table: Table, amounts: Amounts) -> set[str]:
    """What the cells' number formats show beside the times, that is no known unit."""
    shown = shown_units(table, amounts.column)
    return {unit for unit, cell in shown.items() if not time_unit(cell) and not per_what(f"({unit})")}


def _has_unknown_units(table: Table, roles: set[str], are_named: bool) -> bool:
    """Whether these roles may have a unit that is not known, as "(shifts)" twice or in a column "Setup unit"."""
    if any(shared_ending(table, pair) for pair in PAIRS if roles.issuperset(pair)):
        return True
    if not are_named and (table.roles.keys() & set(TIME_ROLES)) - roles == {"transport_time"}:
        return True  # a transport in days says nothing of the machines' times
    return any(re.search("(?:time|set.?up).?unit", column.label[:LONGEST_HEADER].lower()) for column in table.unused)


def _about_clocks(table: Table, columns: Sequence[Amounts]) -> Iterator[Finding]:
    """Two fields may be hours and minutes, or minutes and seconds."""
    if table.answers.units.clock:
        return
    notations = {notation for amounts in columns for notation in amounts.clocks}
    unsaid = [(amounts, amounts.clocks[""]) for amounts in columns if "" in amounts.clocks]
    stored = [
        (amounts, amounts.clocks[H_MM])
        for amounts in columns
        if H_MM in amounts.clocks and (amounts.column.meaning.unit or HOUR) <= MINUTE
    ]
    if not stored and not unsaid:
        return
    amounts, index = (stored or unsaid)[0]
    line = table.spoken[index]
    example = quoted(text_of(amounts.column.at(line)))
    if stored or notations & {H_MM_SS, MM_SS}:
        reason = f"its cell and {amounts.column.title} disagree" if stored else "others have seconds"
        answers = tuple(answer(f"for {clock}", ("unit", f"clock={clock}")) for clock in (H_MM, MM_SS))
        question = f"{example} may be h:mm or mm:ss, as {reason}"
        yield Doubt(table.where(line, amounts.column), question, answers, table.view([line], [amounts.column]))
    else:
        yield f"{example} is read as hours and minutes; to be sure, put (h:mm) or (mm:ss) in the headers"


def _unit_note(columns: Sequence[Amounts], unit: int) -> str:
    note = f"times and results are in {UNIT_NAMES[unit]}"
    if unit == SECOND and (clock := _clock(columns)):
        note = f"clock times are shown as {clock}; they are read in seconds, and JSON and the options have them so"
    larger = [(amounts.column.title, other) for amounts in columns for other in sorted(amounts.units - {unit})]
    parts = [f"{title} from {UNIT_NAMES[other]}{_LENGTHS.get(other, '')}" for title, other in dict.fromkeys(larger)]
    return f"{note}; converted: {', '.join(parts)}" if parts else note
