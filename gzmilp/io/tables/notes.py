"""The notes on how a table was read."""

from collections.abc import Iterator, Sequence

from gzmilp.display.text import some
from gzmilp.instance import Family
from gzmilp.io.tables.account import Account
from gzmilp.io.tables.cells import Doubtful
from gzmilp.io.tables.headers import EXACT
from gzmilp.io.tables.settings import rule_hints
from gzmilp.io.tables.sheet import Sheet, quoted
from gzmilp.io.tables.spaced import SPACED
from gzmilp.io.tables.table import Table


def reading_notes(table: Table, sheets: Sequence[Sheet], families: Sequence[Family], account: Account) -> Iterator[str]:
    """What was taken for what, what was not read, what was assumed, and what a sheet does not show at a glance."""
    sheet, read = table.sheet, {column.sheet.name for column in table.roles.values()}
    if others := [other for other in sheets if other.name not in read and other.top]:
        names = some([quoted(other.name) + ("" if other.visible else " (hidden)") for other in others])
        yield f"the sheet {quoted(sheet.name)} is read, and not {names}"
    if sheet.delimiter == " ":
        yield SPACED
    if sheet.across:
        yield "the table is read with a column for each job"
    plain = "a" in table.roles and table.roles["a"].meaning.machine == 1
    if guessed := [
        f"{column.title} as {role}"
        for role, column in table.roles.items()
        if role not in account.chosen
        and column.label.lower() != role
        and (column.meaning.rank != EXACT or column.meaning.remark or (column.meaning.machine and not plain))
    ]:
        yield f"read {', '.join(guessed)}"
    if unused := [column for column in table.unused() if column.meaning.kind != "detail"]:
        titles = [column.title.removeprefix("column ").removeprefix("row ") for column in unused]
        note = f"ignored the {'row' if sheet.across else 'column'}{'s' if len(unused) > 1 else ''} {some(titles, 40)}"
        if any(column.meaning.kind == "time" and (column.meaning.machine or 0) > 2 for column in unused):
            note += "; the makespan is that of two machines only"
        yield note
        yield from rule_hints(table, account.chosen)
    if outside := [
        block.line_name(line) for block in table.unread() if block.name in read for line, _ in block.lines()
    ]:
        yield f"ignored what stands outside the table, in {some(list(dict.fromkeys(outside)))}"
    if "count" in table.roles and (empty := [k for k, cell in enumerate(table.cells("count")) if cell is None]):
        yield f"an empty count is read as 1, in {table.line_names(table.lines[k] for k in empty)}"
    if sheet.name:
        yield from _workbook_notes(table)
    yield from account.notes
    if not (table.amounts.keys() | account.chosen.keys()) & {"s1", "s2", "setup"}:
        yield "the table has no setups, so all are 0"
    if "family" not in table.roles and "family" not in account.chosen:
        jobs = ", ".join(quoted(family.name) for family in families[:4]) + (", ..." if len(families) > 4 else "")
        yield f"the table has no families, so each job ({jobs}) is a family of its own"


def _workbook_notes(table: Table) -> Iterator[str]:
    hidden, merged, zeros = [], [], []
    for column in table.roles.values():
        sheet = column.sheet
        lines = set(table.lines if column.sources is None else column.sources.values())
        hidden += [sheet.line_name(line) for line in sorted(lines & sheet.hidden.lines)]
        if column.place + 1 in sheet.hidden.crossing:
            hidden.append(sheet.place_name(column.place))
        sources = {source for (line, place), source in sheet.merged.items() if place == column.place and line in lines}
        merged += [sheet.cell_name(*source).removeprefix("cell ") for source in sorted(sources)]
        zeros += [table.cell_name(index, column) for index, cell in enumerate(column.cells) if type(cell) is Doubtful]
    for note, places in (
        ("hidden cells are read like the others, in", hidden),
        ("a merged cell's value counts in full in each cell that it covers:", merged),
        ("a formula's saved 0 is read, though it may never have been calculated, in", zeros),
    ):
        if places:
            yield f"{note} {some(list(dict.fromkeys(places)))}"
