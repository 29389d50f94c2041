"""What a table has beside its jobs. All of it is noted, and it is refused if it could change the answer."""

from collections.abc import Mapping, Sequence
from typing import Any

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import Broken, Doubtful, cell_text
from gzmilp.io.tables.headers import EXACT, speaks_of_setups
from gzmilp.io.tables.roles import column_options
from gzmilp.io.tables.sheet import Column, Row, Sheet, Table, letters, quoted
from gzmilp.io.tables.units import UNITS, is_amount
from gzmilp.text import some

_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"}


def choose_job_names(table: Table, chosen: Mapping[str, str], exact: bool) -> None:
    """Without a column of jobs, the first unread column names them if it has a name or serial number for each."""
    if "job" in table.roles or "job" in chosen or exact:
        return
    before = min(table.roles[role].place for role in ("a", "b"))
    columns = [column for column in table.unused() if column.place < before and column.meaning.kind != "other"]
    for column in sorted(columns, key=_is_serial):
        names = [cell_text(cell) for cell in column.cells]
        numbers = any(map(is_amount, column.cells)) and not _numbers_jobs(column)
        if all(names) and len(set(names)) == len(names) and not numbers and not speaks_of_setups(column.label):
            table.roles["job"] = column
            return


def _is_serial(column: Column) -> bool:
    names = [cell_text(cell) for cell in column.cells]
    return any(names == [str(first + k) for k in range(len(names))] for first in (0, 1) if names[0] == str(first))


def _numbers_jobs(column: Column) -> bool:
    """Whether its numbers are names: by its header, or because they count up where no header says otherwise."""
    counts_up = _is_serial(column) and (len(column.cells) > 3 or column.meaning.kind in ("machine", "thing"))
    return (
        column.meaning.kind == "label" or counts_up or (_is_serial(column) and not any(map(str.isalpha, column.label)))
    )


def refuse_doubts(table: Table, chosen: Mapping[str, str], others: Sequence[Sheet], trusted: set[int]) -> None:
    """Refuse a table in which what is not read could be its setups, its families or its units."""
    _refuse_errors(table, trusted)
    roles = ("setup",) if "time" in table.roles else ("s1", "s2")
    lacking = [role for role in roles if role not in table.roles and role not in chosen]
    place, headers = table.line_name(table.header_line), some([table.title(column) for column in table.columns], 40)
    if lacking:
        holders = [column for column in table.unused() if _could_hold_setups(table, column)]
        holders.sort(key=lambda column: not speaks_of_setups(column.label))
        if holders or len(lacking) < len(roles):
            labels = [column.label or f"column {letters(column.place)}" for column in holders] or ["HEADER"]
            could = f", and {some([table.title(column) for column in holders])} could hold setups" * bool(holders)
            raise InputError(
                f"{place}: the header has no column {' or '.join(map(repr, lacking))}{could}; it has {headers}. "
                f"Name them as in {column_options(zip(lacking, labels * 2, strict=False))}, "
                f"or say that there are none with {column_options((role, '') for role in lacking)}"
            )
        if elsewhere := _setups_elsewhere(table, others):
            raise InputError(
                f"the table has no setups, but {elsewhere} speaks of them; put them in the columns "
                f"{' and '.join(roles)}, or say that there are none with {column_options((role, '') for role in roles)}"
            )
    if "family" not in table.roles and "family" not in chosen and any(role in table.roles for role in roles):
        holders = [column for column in table.unused() if _could_hold_families(table, column)]
        if holders:
            label = holders[0].label or f"column {letters(holders[0].place)}"
            raise InputError(
                f"{place}: the header has no column 'family', and {some([table.title(column) for column in holders])} "
                f"could hold families; it has {headers}. Name it as in {column_options([('family', label)])}, "
                f"or make each job a family of its own with {column_options([('family', '')])}"
            )
    for column in table.unused():
        words = {str(cell).strip().lower() for cell in column.cells if cell is not None}
        if "unit" in column.label.lower() and words <= UNITS.keys() and len({UNITS[word] for word in words}) > 1:
            raise InputError(
                f"{place}: {table.title(column)} gives the lines different units; write each in its time's cell, "
                "as in '5 min'"
            )


def _refuse_errors(table: Table, trusted: set[int]) -> None:
    """A workbook marks its errors. In text that was saved from one, only their spelling is left."""
    table.refuse_broken()
    for role in "family", "job", "machine":
        if role in table.roles and not table.sheet.name:
            for index, cell in enumerate(table.cells(role)):
                if type(cell) is str and "#" in cell and cell.strip() in _ERRORS and table.lines[index] not in trusted:
                    raise InputError(f"{table.cell_name(index, table.roles[role])}: {role} is the error {cell.strip()}")
    for role in "a", "b", "time":
        if role in table.roles and len(table.lines) > 1 and all(type(cell) is Doubtful for cell in table.cells(role)):
            raise InputError(
                f"{table.cell_name(0, table.roles[role])}: every {role} is a formula saved as 0, which looks like a "
                "placeholder; calculate the workbook in a spreadsheet and save it, or paste the values"
            )


def _could_hold_setups(table: Table, column: Column) -> bool:
    kind, cells = column.meaning.kind, [cell for cell in column.cells if cell is not None]
    if speaks_of_setups(column.label) or kind == "setup":
        return bool(cells)
    if any(isinstance(cell, str) and speaks_of_setups(cell) for cell in cells) and _is_apart(table, column):
        return True
    another_machine = kind == "time" and column.meaning.names_machine and (column.meaning.machine or 0) > 2
    if kind in ("other", "job", "family", "count", "machine", "step") or another_machine or _numbers_jobs(column):
        return False
    return not _is_apart(table, column) and any(_has_digits_first(cell) for cell in cells)


def _has_digits_first(cell: Any) -> bool:
    """Also "5-10" or "3 each", which no reader could take but which may well be a setup."""
    text = cell.strip() if isinstance(cell, str) else ""
    is_date = text[:1].isdigit() and max(map(text.count, "-/")) > 1
    return isinstance(cell, Broken) or is_amount(cell) or (text[:1].isdigit() and not is_date)


def _is_apart(table: Table, column: Column) -> bool:
    """Whether it has no header, and an empty column parts it from the table."""
    last, places = max(other.place for other in table.roles.values()), {other.place for other in table.columns}
    return not column.label and any(place not in places for place in range(last, column.place))


def _could_hold_families(table: Table, column: Column) -> bool:
    names = [str(cell) for cell in column.cells if cell is not None]
    another_machine = column.meaning.machine is not None
    if not names or column.meaning.kind in ("other", "count", "machine", "step") or another_machine:
        return False
    jobs = len(set(map(str, table.cells("job")))) if "time" in table.roles else len(table.lines)
    return len(set(names)) < jobs and not _is_apart(table, column)


def _setups_elsewhere(table: Table, others: Sequence[Sheet]) -> str | None:
    """A line outside the table, or another sheet, that has a word for setups and numbers to go with it."""

    def speaks(lines: Sequence[Row]) -> int | None:
        for k, (number, cells) in enumerate(lines):
            texts = [cell for cell in cells if isinstance(cell, str) and speaks_of_setups(cell)]
            near = [cell for _, line in lines[k : k + 3] for cell in line]
            if texts and (any(map(is_amount, near)) or any(text.rstrip(" .minhs")[-1:].isdigit() for text in texts)):
                return number
        return None

    if (line := speaks(sorted(table.aside, key=lambda row: row[0]))) is not None:
        return table.line_name(line)
    for sheet in others:
        if speaks_of_setups(sheet.name) or speaks(sheet.top()) is not None:
            return f"the sheet {quoted(sheet.name)}"
    return None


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
        and (column.meaning.rank != EXACT or column.meaning.remark or (column.meaning.machine and not plain))
    ]:
        notes.append(f"read {', '.join(guessed)}")
    if unused := table.unused():
        more = any(column.meaning.kind == "time" and (column.meaning.machine or 0) > 2 for column in unused)
        notes.append(
            f"ignored the {'row' if table.across else 'column'}{'s' * (len(unused) > 1)} "
            + some([table.title(column) for column in unused], 40)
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
