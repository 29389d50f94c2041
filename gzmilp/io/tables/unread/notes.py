"""The notes on how a table was read."""

from collections.abc import Iterator, Sequence

from gzmilp.display.text import some
from gzmilp.instance import Family
from gzmilp.io.tables.cells import Formula
from gzmilp.io.tables.grid import Grid, letters, quoted
from gzmilp.io.tables.grids.spaced import SPACED
from gzmilp.io.tables.headers import EXACT
from gzmilp.io.tables.table import Table
from gzmilp.io.tables.unread.rules import rule_hints


def reading_notes(table: Table, sheets: Sequence[Grid], families: Sequence[Family]) -> Iterator[str]:
    """What was taken for what, what was not read, what was assumed, and what a sheet does not show at a glance."""
    grid, read = table.grid, {column.grid.name for column in table.roles.values()}
    if others := [other for other in sheets if other.name not in read and other.lines]:
        names = some([quoted(other.name) + ("" if other.visible else " (hidden)") for other in others])
        yield f"the sheet {quoted(grid.name)} is read, and not {names}"
    if grid.delimiter == " ":
        yield SPACED
    if grid.across:
        yield "the table is read with a column for each job"
    if guessed := _guessed(table):
        yield f"read {', '.join(guessed)}"
    if unused := [column for column in table.unused if column.meaning.kind != "detail"]:
        titles = [column.title.removeprefix("column ").removeprefix("row ") for column in unused]
        note = f"ignored the {'row' if grid.across else 'column'}{'s' if len(unused) > 1 else ''} {some(titles, 40)}"
        if any(column.meaning.kind == "time" and (column.meaning.machine or 0) > 2 for column in unused):
            note += "; the makespan is that of two machines only"
        yield note
        yield from rule_hints(table)
    if outside := [
        block.line_name(line.number) for block in table.unread if block.name in read for line in block.lines
    ]:
        yield f"ignored what stands outside the table, in {some(list(dict.fromkeys(outside)))}"
    counts = zip(table.lines, table.cells("count"), strict=True) if "count" in table.roles else ()
    if empty := [line for line, cell in counts if cell is None]:
        yield f"an empty count is read as 1, in {table.line_names(empty)}"
    if not grid.delimiter:
        yield from _workbook_notes(table)
    yield from table.notes
    if not {"s1", "s2", "setup"} & {*table.roles, *table.chosen}:
        yield "the table has no setups, so all are 0"
    if "family" not in table.roles and "family" not in table.chosen:
        jobs = ", ".join(quoted(family.name) for family in families[:4]) + (", ..." if len(families) > 4 else "")
        yield f"the table has no families, so each job ({jobs}) is a family of its own"


def _guessed(table: Table) -> list[str]:
    """The columns whose headers are not plainly those of their roles."""
    counts_from_1 = "a" in table.roles and table.roles["a"].meaning.machine == 1
    guessed = []
    for role, column in table.roles.items():
        sense = column.meaning
        if role in table.chosen or column.label.lower() == role or column not in table.columns:
            continue
        if sense.rank != EXACT or sense.remark or (sense.machine and not counts_from_1):
            guessed.append(f"{column.title} as {role}")
    return guessed


def _workbook_notes(table: Table) -> Iterator[str]:
    hidden, merged, zeros = [], [], []
    for column in table.roles.values():
        grid, cells = column.grid, table.filled(column)
        own_line = "column" if grid.across else "row"
        for line, cell in cells.items():
            if cell.hidden:
                hidden.append(table.where(line, column) if cell.hidden == own_line else grid.place_name(column.place))
            if cell.formula is Formula.ZERO:
                zeros.append(table.cell_name(line, column))
        sources = sorted({cell.merged for cell in cells.values() if cell.merged})
        merged += [f"{grid.prefix}{letters(place)}{row}" for row, place in sources]
    for note, places in (
        ("hidden cells are read like the others, in", hidden),
        ("a merged cell's value counts in full in each cell that it covers:", merged),
        ("a formula's saved 0 is read, though it may never have been calculated, in", zeros),
    ):
        if places:
            yield f"{note} {some(list(dict.fromkeys(places)))}"
