"""Brings in the columns of other blocks, such as a table of families. They are joined by name, never by line."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from gzmilp.display.text import some
from gzmilp.errors import InputError
from gzmilp.io.tables.account import Account
from gzmilp.io.tables.cells import plain_name
from gzmilp.io.tables.header_lines import labels_in, plain_line, under, with_units
from gzmilp.io.tables.headers import (
    FAMILY_ROLES,
    GUESS,
    SETUP_ROLES,
    TIME_ROLES,
    could_name_jobs,
    meaning,
    speaks_of_setups,
)
from gzmilp.io.tables.roles import Header, claims, matching_labels
from gzmilp.io.tables.sheet import Sheet, quoted
from gzmilp.io.tables.table import Column, Table, cut_table
from gzmilp.io.tables.units import is_amount

_MOST_MACHINES = 50
_Keys = dict[Column, Column]
"""For a column of names in the table of jobs, the other table's column of the same names."""


def join_others(table: Table, blocks: Sequence[Sheet], account: Account) -> None:
    """Join each of these blocks that has a line for each family, or job, and give its columns their roles."""
    names: dict[Column, set[str]] = {}
    for block in sorted(blocks, key=lambda block: not block.visible):
        for other in _as_tables(block):
            if "machine" not in table.roles:
                _spread_machines(other)
            if keys := _keys(table, other, names):
                table.others.remove(block)
                table.others += other.unread()
                _give_roles(table, other, keys, account)
                break


def _as_tables(block: Sheet) -> Iterator[Table]:
    """The block read down and read across. Its header is the last line of texts before its numbers, if it has one."""
    for sheet in filter(None, [block, block.turned]):
        lines = sheet.top
        first = next((number for number, cells in lines if any(map(is_amount, cells))), lines[0][0] + 1)
        above = [line for line in lines if line[0] < first]
        heads = [plain_line(sheet, line, ()) for line in above if sum(map(bool, labels_in(sheet, line))) > 1]
        header = heads[-1] if heads else Header(sheet, first, (), [], [], (), {}, [])
        if len(heads) > 1 and (measured := with_units(heads[-2], above[-1:], range(len(header.labels)))) != heads[-2]:
            header = measured
        for title in *(labels_in(sheet, line) for line in reversed(above) if line[0] < header.line), [sheet.name]:
            header = under(header, title)
        table = cut_table(header)
        titles = {index for index, line in enumerate(table.lines) if line < first}
        table.set_aside(titles)
        table.leave_out(titles)
        yield table


def _spread_machines(other: Table) -> None:
    """Turn "Family, Machine, Setup" into a line for each family, with "Setup M1" and "Setup M2"."""
    kinds = {column.meaning.kind: column for column in other.columns}
    if "machine" not in kinds or "setup" not in kinds or len(other.columns) < 3:
        return
    key = kinds.get("family") or next(column for column in other.columns if column is not kinds["machine"])
    names, machines = list(accumulate(key.texts(), _or_above)), kinds["machine"].texts()
    indices = {pair: index for index, pair in enumerate(zip(names, machines, strict=True))}
    if len(indices) < len(names) or "" in machines or len(set(machines)) > _MOST_MACHINES:
        return
    columns = []
    for column in (column for column in other.columns if column not in (key, kinds["machine"])):
        for machine in dict.fromkeys(machines):
            cells = [column.cells[indices[name, machine]] if (name, machine) in indices else None for name in names]
            label = f"{column.label} {machine}"
            columns.append(replace(column, label=label, meaning=meaning(label), cells=cells))
    other.columns = [replace(key, cells=list(names)), *columns]
    other.leave_out(set(range(len(names))) - set({name: index for index, name in enumerate(names)}.values()))


def _keys(table: Table, other: Table, names: dict[Column, set[str]]) -> _Keys:
    """The columns whose names tell the other table's lines apart, if there are such. `names` is a cache."""
    of_setups = any(speaks_of_setups(column.label) or column.meaning.kind == "setup" for column in other.columns)
    read = [table.roles[role] for role in ("family", "job", "machine") if role in table.roles]
    keys: _Keys = {}
    for own in *read, *(column for column in table.unused() if of_setups or could_name_jobs(column.label)):
        for column in (column for column in other.columns if column not in keys.values()):
            for side in {own, column} - names.keys():
                names[side] = set(map(plain_name, set(side.texts()))) - {""}
            shared = names[own] & names[column]
            alike = plain_name(own.label) == plain_name(column.label) or own.meaning.kind == column.meaning.kind != ""
            is_most = shared and 2 * len(shared) >= min(len(names[own]), len(names[column]))
            if is_most and (alike or not all(map(is_amount, shared))):
                keys[own] = column
                break
    for choice in {own: keys[own] for own in read if own in keys}, *({own: keys[own]} for own in keys), keys:
        lines = [line for line in zip(*(column.texts() for column in choice.values()), strict=True) if all(line)]
        if choice and len(set(lines)) == len(lines) and len(other.columns) > len(choice):
            return choice
    return {}


def _joined(table: Table, other: Table, keys: _Keys) -> list[Column]:
    """The other table's columns, with a cell for each line of the table of jobs. An empty name is that above it."""
    theirs = list(zip(*(column.texts() for column in keys.values()), strict=True))
    found = {tuple(map(plain_name, key)): index for index, key in enumerate(theirs)}
    found |= {key: index for index, key in enumerate(theirs)}
    ours = list(zip(*(accumulate(own.texts(), _or_above) for own in keys), strict=True))
    index_of = {key: found.get(key, found.get(tuple(map(plain_name, key)))) for key in set(ours) if all(key)}
    indices = list(map(index_of.get, ours))
    sources = {line: other.lines[index] for line, index in zip(table.lines, indices, strict=True) if index is not None}
    return [
        replace(column, cells=[None if k is None else column.cells[k] for k in indices], sources=sources)
        for column in other.columns
    ]


def _or_above(above: str, name: str) -> str:
    return name or above


def _give_roles(table: Table, other: Table, keys: _Keys, account: Account) -> None:
    """Only what belongs to a family is read unasked; the quantities on another sheet may be the stock."""
    columns = _joined(table, other, keys)
    meanings = {k: column.meaning for k, column in enumerate(other.columns) if column not in keys.values()}
    wanted = {"family", *FAMILY_ROLES, *(["setup"] if table.roles.get("machine") in keys else [])}
    wanted -= {*account.chosen, *(SETUP_ROLES if "setup" in (*table.roles, *account.chosen) else ())}
    found = claims(meanings, any(sense.machine == 0 for sense in meanings.values()), list(wanted))
    roles = {role: columns[places[0]] for role, places in found.items() if role in wanted}
    for role, label in account.chosen.items():
        labels = [column.address if label.startswith("cell ") else column.label for column in columns]
        if role not in ("a", "b") and (places := matching_labels(label, labels)):
            roles[role] = columns[places[0]]
    roles = {role: column for role, column in roles.items() if set(table.cells(role)) == {None}}
    table.columns += [column for k, column in enumerate(columns) if k in meanings or column in roles.values()]
    if not roles:
        return
    table.roles |= roles
    key = next(iter(keys))
    if key in table.unused() and "family" not in (*table.roles, *account.chosen) and roles.keys() & set(FAMILY_ROLES):
        table.roles["family"] = key
    hidden = "" if other.sheet.visible else " (hidden)"
    account.notes.append(f"read {', '.join(roles)} from the table in {other.place}{hidden}, joined by {key.title}")
    if spare := sorted(set(other.lines) - set((columns[0].sources or {}).values())):
        if "count" in roles:
            raise InputError(f"{other.line_names(spare)}: no job has this name; add it, or leave it out with --drop")
        account.notes.append(f"ignored what no job belongs to, in {other.line_names(spare)}")


def settle_rivals(table: Table, account: Account) -> None:
    """Ask about a role that two columns with different cells could have, as "Machine 1" and "Duration 1" could."""
    for role, label in account.chosen.items():
        if label and role not in (*table.roles, "a", "b"):
            headers = some([column.title for column in table.columns], 40)
            raise InputError(f"{table.place}: the header has no column {quoted(label)}, only {headers}")
    for role, column in list(table.roles.items()):
        others = [other for other in table.unused() if _is_rival(role, column, other, account.chosen.get(role))]
        rivals = [column, *(other for other in others if _differs(role, column, other))]
        if len(rivals) > 1 and role in TIME_ROLES:  # "Machine 1" may be over the machines' names
            rivals = [other for other in rivals if any(map(is_amount, other.cells))] or [column]
        table.roles[role] = rivals[0]
        if len(rivals) > 1:
            rivals = sorted(rivals[:4], key=lambda other: other.meaning.names_machine)
            doubt = f"{table.place}: {' and '.join(other.title for other in rivals)} both mean {role!r}"
            account.ask(doubt, {f"for that in {other.address}": table.option(role, other) for other in rivals})
            table.doubted += rivals


def _is_rival(role: str, column: Column, other: Column, chosen: str | None) -> bool:
    sense, own = other.meaning, column.meaning
    if chosen:
        return not chosen.startswith(("cell ", "column ")) and (other.label, other.sources) == (column.label, None)
    if role in ("job", "step") or sense.per == "rate":
        return False
    if other.sources is not None and (role not in FAMILY_ROLES or not other.sheet.visible):
        return False
    if sense[:2] == ("time", None) and role in ("a", "b"):  # as in "Machine 1, Time, Machine 2, Time"
        return other.place == column.place + 1 and own.names_machine and not own.unit
    is_near = role in (*TIME_ROLES, "count") and (sense.rank != GUESS or sense.unit is not None)
    return sense[:2] == own[:2] and (sense.rank == own.rank or is_near)


def _differs(role: str, column: Column, other: Column) -> bool:
    pairs = zip(column.texts(), other.texts(), strict=True)
    filled = [(one, two) for one, two in pairs if two and (one or role not in FAMILY_ROLES)]
    return any(one != two or column.meaning.unit != other.meaning.unit for one, two in filled)
