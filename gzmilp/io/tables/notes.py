"""The notes on how a table was read."""

from collections.abc import Mapping, Sequence

from gzmilp.io.tables.cells import Doubtful
from gzmilp.io.tables.headers import EXACT
from gzmilp.io.tables.sheet import Sheet, Table, letters, quoted
from gzmilp.text import some


def reading_notes(table: Table, chosen: Mapping[str, str], others: Sequence[Sheet]) -> list[str]:
    """What was taken for what, what was not read, and what the sheet does not show at a glance."""
    sheet, notes = table.sheet, []
    if others:
        names = some([quoted(other.name) + " (hidden)" * other.hidden for other in others])
        notes.append(f"the sheet {quoted(sheet.name)} is read, and not {names}")
    if table.across:
        notes.append("the table is read with a column for each job")
    plain = "a" in table.roles and table.roles["a"].meaning.machine == 1
    if guessed := [
        f"{table.title(column)} as {role}"
        for role, column in table.roles.items()
        if role not in chosen
        and column.label.lower() != role
        and (column.meaning.rank != EXACT or column.meaning.remark or (column.meaning.machine and not plain))
    ]:
        notes.append(f"read {', '.join(guessed)}")
    if unused := table.unused():
        more = any(column.meaning.kind == "time" and (column.meaning.machine or 0) > 2 for column in unused)
        notes.append(
            f"ignored the {'row' if table.across else 'column'}{'s' * (len(unused) > 1)} "
            + some([table.title(column) if column.label else table.title(column).split()[-1] for column in unused], 40)
            + "; the makespan is that of two machines only" * more
        )
    if table.aside:
        notes.append(f"ignored what stands outside the table, in {table.line_names(sorted(n for n, _ in table.aside))}")
    if "count" in table.roles and (empty := [k for k, cell in enumerate(table.cells("count")) if cell is None]):
        notes.append(f"an empty count is read as 1, in {table.line_names(table.lines[k] for k in empty)}")
    return notes + (_workbook_notes(table) if sheet.name else [])


def _workbook_notes(table: Table) -> list[str]:
    sheet, notes = table.sheet, []
    rows, columns = set(table.lines), {column.place for column in table.roles.values()}
    if table.across:
        rows, columns = columns, rows
    hidden = [f"row {row}" for row in sorted(rows & sheet.hidden_rows)]
    hidden += [f"column {letters(place)}" for place in sorted(columns & sheet.hidden_columns)]
    if hidden:
        notes.append(f"hidden cells are read like the others, in {some(hidden)}")
    merged = sorted({source for (row, place), source in sheet.merged.items() if row in rows and place in columns})
    if merged:
        cells = some([f"{letters(place)}{row}" for row, place in merged])
        notes.append(f"a merged cell's value counts in full in each cell that it covers: {cells}")
    if zeros := [
        table.cell_name(index, column)
        for column in table.roles.values()
        for index, cell in enumerate(column.cells)
        if type(cell) is Doubtful
    ]:
        notes.append(f"a formula's saved 0 is read, though it may never have been calculated, in {some(zeros)}")
    return notes
