"""The stage of the joins: it brings in the columns of other blocks, such as a table of families.

They are joined by name, never by line.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import accumulate

from gzmilp.display.text import some
from gzmilp.errors import InputError
from gzmilp.io.tables.availability import take_availability
from gzmilp.io.tables.cells import Cell, Kind, is_amount, plain_name, reads_as_amount
from gzmilp.io.tables.columns import cut_table, named_setups, settle_rivals
from gzmilp.io.tables.grid import Grid, Line, quoted
from gzmilp.io.tables.headers import FAMILY_ROLES, SETUP_ROLES, meaning, speaks_of_setups
from gzmilp.io.tables.hints import could_name_jobs
from gzmilp.io.tables.layout.header_lines import labels_in, plain_line, under, with_units
from gzmilp.io.tables.layout.roles import Header, claims, matching_labels
from gzmilp.io.tables.settings import take_settings
from gzmilp.io.tables.table import Column, Table, through
from gzmilp.io.tables.units.unit_columns import take_unit_columns

_MOST_MACHINES = 50
_MOST_KEYS = 100
"""The columns of a table among which its names are looked for."""

_Keys = Mapping[Column, Column]
"""For a column of names in the table of jobs, the other table's column of the same names."""
_Names = Callable[[Column], frozenset[str]]


def join_others(table: Table) -> Table:
    """With each block that has a line for each family or job, and with the loose lines that speak of all."""
    steps = _with_blocks, take_settings, take_availability, _with_chosen_found, settle_rivals, take_unit_columns
    return through(table, *steps)


def _with_blocks(table: Table) -> Table:
    first = table

    @cache
    def names(column: Column) -> frozenset[str]:
        return _names_in(first, column)

    for block in sorted(table.joinable, key=lambda block: not block.visible):
        ways = (other if "machine" in table.roles else _with_machines_spread(other) for other in _as_tables(block))
        keyed = [(other, keys) for other in ways if (keys := _keys(table, other, names))]
        if keyed:
            other, keys = max(keyed, key=lambda way: _names_shared(way[0], way[1], names))
            others = [*(each for each in table.others if each is not block), *other.unread]
            table = _with_joined(replace(table, others=others), other, keys)
    return table


def _names_shared(other: Table, keys: _Keys, names: _Names) -> int:
    """How many of the table's names the other has. A name in a header's line also fits the other way, but alone."""
    own, column = next(iter(keys.items()))
    return len(names(own) & _names_in(other, column))


def _names_in(table: Table, column: Column) -> frozenset[str]:
    return frozenset(map(plain_name, {cell.text for cell in table.filled(column).values()})) - {""}


def _as_tables(block: Grid) -> Iterator[Table]:
    """The block read down and read across. Its header is the last line of texts before its numbers, if it has one."""
    for grid in filter(None, [block, block.turned]):
        lines = grid.top
        first = next((line.number for line in lines if any(map(is_amount, line.cells))), lines[0].number + 1)
        above = [line for line in lines if line.number < first]
        heads = [plain_line(grid, line, Line(0)) for line in above if len(labels_in(grid, line)) > 1]
        header = heads[-1] if heads else Header(grid, first, (), {}, {}, Line(0))
        if len(heads) > 1 and (measured := with_units(heads[-2], above[-1:], header.labels)) is not heads[-2]:
            header = measured
        for title in *(labels_in(grid, line) for line in reversed(above) if line.number < header.line), {1: grid.name}:
            header = under(header, title)
        table = cut_table(header)
        titles = [line for line in table.lines if line < first]
        yield table.without(titles, aside=titles)


def _with_machines_spread(other: Table) -> Table:
    """Turn "Family, Machine, Setup" into a line for each family, with "Setup M1" and "Setup M2"."""
    kinds = {column.meaning.kind: column for column in other.columns}
    if "machine" not in kinds or "setup" not in kinds or len(other.columns) < 3:
        return other
    key = kinds.get("family") or next(column for column in other.columns if column is not kinds["machine"])
    names, machines = list(accumulate(key.texts(other.lines), _or_above)), kinds["machine"].texts(other.lines)
    if (
        len(set(zip(names, machines, strict=True))) < len(names)
        or "" in machines
        or len(set(machines)) > _MOST_MACHINES
    ):
        return other
    homes = dict(zip(names, other.lines, strict=True))
    own = dict(zip(other.lines, zip(names, machines, strict=True), strict=True))
    columns = [replace(key, cells={line: Cell(Kind.TEXT, name) for name, line in homes.items() if name})]
    for column in other.columns:
        for machine in dict.fromkeys(machines) if column not in (key, kinds["machine"]) else ():
            cells = {homes[own[k][0]]: cell for k, cell in other.filled(column).items() if own[k][1] == machine}
            label = f"{column.label} {machine}"
            columns.append(replace(column, label=label, meaning=meaning(label), cells=cells))
    return replace(other, columns=columns, lines=sorted(homes.values()))


def _keys(table: Table, other: Table, names: _Names) -> _Keys:
    """The columns whose names tell the other table's lines apart, if there are such."""
    if len(other.columns) < 2:
        return {}
    of_setups = any(speaks_of_setups(column.label) or column.meaning.kind == "setup" for column in other.columns)
    read = [table.roles[role] for role in ("family", "job", "machine") if role in table.roles]
    spare = [column for column in table.unused[:_MOST_KEYS] if of_setups or could_name_jobs(column.label)]
    theirs = {column: _names_in(other, column) for column in other.columns[:_MOST_KEYS]}
    keys: dict[Column, Column] = {}
    for own in *read, *spare:
        for column, listed in theirs.items():
            shared = names(own) & listed
            if column in keys.values() or not shared or 2 * len(shared) < min(len(names(own)), len(listed)):
                continue
            alike = plain_name(own.label) == plain_name(column.label) or own.meaning.kind == column.meaning.kind != ""
            if alike or not all(map(reads_as_amount, shared)):
                keys[own] = column
                break
    for choice in {own: keys[own] for own in read if own in keys}, *({own: keys[own]} for own in keys), keys:
        lines = [line for line in zip(*(key.texts(other.lines) for key in choice.values()), strict=True) if all(line)]
        if choice and len(set(lines)) == len(lines) and len(other.columns) > len(choice):
            return choice
    return {}


def _sources(table: Table, other: Table, keys: _Keys) -> dict[int, int]:
    """For a line of the table of jobs, the other table's line of the same names. An empty name is that above it."""
    theirs = dict(zip(zip(*(key.texts(other.lines) for key in keys.values()), strict=True), other.lines, strict=True))
    found = {tuple(map(plain_name, names)): line for names, line in theirs.items()} | theirs
    ours = list(zip(*(accumulate(own.texts(table.lines), _or_above) for own in keys), strict=True))
    lines = {names: found.get(names, found.get(tuple(map(plain_name, names)))) for names in set(ours) if all(names)}
    pairs = zip(table.lines, map(lines.get, ours), strict=True)
    return {line: source for line, source in pairs if source is not None}


def _or_above(above: str, name: str) -> str:
    return name or above


def _with_joined(table: Table, other: Table, keys: _Keys) -> Table:
    sources = _sources(table, other, keys)
    joined = {column: replace(column, sources=sources) for column in other.columns}
    values = [joined[column] for column in other.columns if column not in keys.values()]
    roles = _roles(table, other, keys, values, list(joined.values()))
    columns = [column for column in joined.values() if column in values or column in roles.values()]
    table = replace(table, columns=[*table.columns, *columns])
    spare = sorted(set(other.lines) - set(sources.values()))
    if not roles:
        return replace(table, others=[*table.others, other.grid.part(map(other.grid.line, spare))])
    key, hidden = next(iter(keys)), "" if other.grid.visible else " (hidden)"
    notes = [f"read {', '.join(roles)} from the table in {other.place}{hidden}, joined by {key.title}"]
    if spare:
        if "count" in roles:
            raise InputError(f"{other.line_names(spare)}: no job has this name; add it, or leave it out with --drop")
        notes.append(f"ignored what no job belongs to, in {other.line_names(spare)}")
    has_families = "family" in (*table.roles, *table.chosen, *roles)
    if key in table.unused and not has_families and roles.keys() & set(FAMILY_ROLES):
        roles["family"] = key
    return table.with_roles(roles).told(notes)


def _roles(table: Table, other: Table, keys: _Keys, values: list[Column], columns: list[Column]) -> dict[str, Column]:
    """Only what belongs to a family is read unasked; the quantities on another sheet may be the stock."""
    wanted = {"family", *FAMILY_ROLES, *(["setup"] if table.roles.get("machine") in keys else [])} - {*table.chosen}
    if "setup" in (*table.roles, *table.chosen):
        wanted -= set(SETUP_ROLES)
    first_machine = 0 if any(column.meaning.machine == 0 for column in values) else 1
    found = claims({column: column.meaning for column in values}, wanted, first_machine)
    roles = {role: rivals[0] for role, rivals in found.items() if role in wanted}
    if wanted >= {"s1", "s2"} and not roles.keys() & {"s1", "s2"}:
        titles = [other.grid.name, *(" ".join(other.grid.line(line).texts()) for line in other.aside)]
        roles |= named_setups(
            table, values, are_setups=any(meaning(text).kind in ("setup", "setups") for text in titles)
        )
    for role, label in table.chosen.items():
        labels = {column: column.address if label.startswith("cell ") else column.label for column in columns}
        if role not in ("a", "b") and (named := matching_labels(label, labels)):
            roles[role] = named[0]
    return {role: column for role, column in roles.items() if not any(table.cells(role))}


def _with_chosen_found(table: Table) -> Table:
    for role, label in table.chosen.items():
        if label and role not in (*table.roles, "a", "b"):
            headers = some([column.title for column in table.columns], 40)
            raise InputError(f"{table.place}: the header has no column {quoted(label)}, only {headers}")
    return table
