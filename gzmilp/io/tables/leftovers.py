"""What a table has beside its jobs. It may name them, and is refused if it could change the answer."""

from collections.abc import Mapping, Sequence
from typing import Any

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import Broken, Doubtful, cell_text
from gzmilp.io.tables.headers import meaning, speaks_of_setups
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
    for column in sorted(columns, key=lambda column: _numbers_jobs(table, column)):
        names = [cell_text(cell) for cell in column.cells]
        numbers = any(map(is_amount, column.cells)) and not _numbers_jobs(table, column)
        if all(names) and len(set(names)) == len(names) and not numbers and not speaks_of_setups(column.label):
            table.roles["job"] = column
            return


def _numbers_jobs(table: Table, column: Column) -> bool:
    """Whether its numbers are names: by its header, or because it comes first and counts up."""
    if column.meaning.kind == "label":
        return True
    first = next((other for other in table.columns if any(cell is not None for cell in other.cells)), None)
    names = [cell_text(cell) for cell in column.cells] if column is first else [""]
    return any(names == [str(start + k) for k in range(len(names))] for start in (0, 1) if names[0] == str(start))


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
                f"or say that there are none with {column_options((role, '') for role in lacking)}" + _if_across(table)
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


def _if_across(table: Table) -> str:
    """A table with jobs called A, B and C in its header looks like one with a and b and a column to spare."""
    lettered = table.columns[1] is table.roles.get("a") and not table.columns[1].meaning.names_machine
    if table.across or not lettered or not 2 <= len(table.lines) <= len(table.columns) - 2:
        return ""
    rows = zip("ab", map(cell_text, table.columns[0].cells), strict=False)
    return f". If each column is a job, name the machines' rows, as in {column_options(rows)}"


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
    if (
        kind in ("other", "job", "family", "count", "machine", "step")
        or another_machine
        or _numbers_jobs(table, column)
    ):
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
    """A job called "Setup", or a line outside the table or another sheet with such a word and numbers."""

    def speaks(lines: Sequence[Row]) -> int | None:
        for k, (number, cells) in enumerate(lines):
            texts = [cell for cell in cells if isinstance(cell, str) and speaks_of_setups(cell)]
            near = [cell for _, line in lines[k : k + 3] for cell in line]
            if texts and (any(map(is_amount, near)) or any(text.rstrip(" .minhs")[-1:].isdigit() for text in texts)):
                return number
        return None

    for index, name in enumerate(table.cells("job")):
        if isinstance(name, str) and speaks_of_setups(name) and meaning(name).kind in ("setup", "setups"):
            return table.where(index)
    if (line := speaks(sorted(table.aside, key=lambda row: row[0]))) is not None:
        return table.line_name(line)
    for sheet in others:
        if speaks_of_setups(sheet.name) or speaks(sheet.top()) is not None:
            return f"the sheet {quoted(sheet.name)}"
    return None
