"""The stage of the families: a line that names one for those below, a heading, and a line of its setups.

Such lines are a table of families amid the jobs. The stage ends by finding the jobs' names.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from gzmilp.errors import InputError
from gzmilp.io.doubts import Doubt, answer, naming
from gzmilp.io.tables.answers import SETUP_LINES
from gzmilp.io.tables.cells import Cell, Formula, Kind, is_amount
from gzmilp.io.tables.grids.stored import CALCULATE
from gzmilp.io.tables.headers import (
    EXACT,
    LONGEST_HEADER,
    PROCESSING_ROLES,
    SETUP_ROLES,
    is_known,
    speaks_of_setups,
    words_in,
)
from gzmilp.io.tables.hints import is_plainly_else
from gzmilp.io.tables.layout.roles import STANDARD_ROLES
from gzmilp.io.tables.table import Column, Table, through
from gzmilp.io.tables.units.unit_columns import unit_role
from gzmilp.io.tables.words import words

_MOST_COLUMNS = 100


def find_families(table: Table) -> Table:
    """The table with a family in each line, and with its `headings` apart from its jobs."""
    return through(table, _with_sound_cells, _with_names_filled, _with_headings, _with_setup_lines, _with_job_names)


def _with_sound_cells(table: Table) -> Table:
    """A workbook marks its errors. In text that was saved from one, only their spelling is left."""
    table.refuse_faults()
    for role in () if table.grid.name else ("family", "job", "machine"):
        names = table.texts(role)
        for line, name in zip(table.lines, names, strict=True) if "#" in "".join(names) else ():
            if name.lower() in words("error") and not table.is_settled(line):
                raise InputError(f"{table.cell_name(line, table.roles[role])}: {role} is the error {name}")
    for role in (role for role in (*PROCESSING_ROLES, *SETUP_ROLES) if role in table.roles):
        has_zeros = any(cell.formula is Formula.ZERO for cell in table.roles[role].distinct)
        cells = table.filled(table.roles[role]) if has_zeros else {}
        if len(cells) > 1 and all(cell.formula is Formula.ZERO for cell in cells.values()):
            raise InputError(
                f"{table.cell_name(min(cells), table.roles[role])}: every {role} is a formula saved as 0, which "
                f"looks like a placeholder; {CALCULATE}"
            )
    counts = table.roles.get("count")
    for line in table.lines if counts and counts.is_joined else ():
        if counts and not counts.at(line):
            drop = answer("", ("drop", table.grid.address([line]))).typed
            raise InputError(f"{table.where(line)}: {counts.title} has no count for this job; add one, or give {drop}")
    return table


def _with_names_filled(table: Table) -> Table:
    """A family that is named only in its first line goes on below, and so does a job over its operations."""
    for role in ("family", "job") if "time" in table.roles else ("family",):
        if role in table.roles and not table.roles[role].is_joined and not table.is_ours:
            table = _with_filled(table, role)
    return table


def _with_filled(table: Table, role: str) -> Table:
    names, lines, dittos = table.texts(role), table.lines, words("ditto")
    gaps = [index for index, name in enumerate(names) if not name or name in dittos]
    if not gaps:
        return table
    pairs = pairwise(zip(table.texts("family"), names, strict=True))
    if "" in names and any(one == two and one[1] and one[1] not in dittos for one, two in pairs):
        return table  # elsewhere the name is repeated, so here it is missing
    column = table.roles[role]
    dropped = {line.number: line.text(column.place) for line in table.grid.dropped_lines()}
    cells, counts = dict(column.cells), table.cells("count")
    for index in gaps:
        between = range(lines[index - 1] if index else table.header_line, lines[index])[1:] if dropped else ()
        above = [names[index - 1] if index else "", *filter(None, map(dropped.get, between))]
        names[index] = above[-1]  # a line that the user dropped may have the name
        cells.pop(lines[index], None)
        if names[index]:
            cells[lines[index]] = Cell(Kind.TEXT, names[index])
        if index and "time" not in table.roles and counts[index] is None and counts[index - 1] is not None:
            raise InputError(
                f"{table.where(lines[index])}: count is empty like the family, so it may be 1 or that above"
            )
    note = f"an empty {role} is read as the one above, in {table.line_names(lines[index] for index in gaps)}"
    return table.with_cells(role, cells).told([note])


def _with_headings(table: Table) -> Table:
    """A line with a family but no job, above or below the family's jobs, only has values for them."""
    if "family" not in table.roles or "a" not in table.roles or all(table.cells("a")):
        return table
    own = zip(*map(table.cells, ("job", "a", "b", "count")), strict=True)
    return _as_headings(table, [line for line, cells in zip(table.lines, own, strict=True) if not any(cells)])


def _as_headings(table: Table, lines: Sequence[int]) -> Table:
    table = replace(table.without(lines), headings=[*table.headings, *lines])
    if "family" in table.roles:
        families = set(table.texts("family"))
        for line, family in zip(lines, table.roles["family"].texts(lines), strict=True):
            if family not in families:
                raise InputError(f"{table.where(line)}: a is missing, and no job of this family is listed")
    return table


def _with_setup_lines(table: Table) -> Table:
    """In a table without setups, a line such as "Setup pins" has them where the jobs have their times."""
    stretches = table.answers.setup_lines
    if not set(SETUP_ROLES).isdisjoint([*table.roles, *table.chosen]):
        if stretches:
            raise InputError("the setups cannot stand both in columns and in rows")
        return table
    named = {number for stretch in stretches for number in stretch.numbers[: table.lines[-1]]}
    lines, is_sure = [line for line in table.lines if line in named], True
    if not lines:
        lines, is_sure = _find_setup_lines(table)
    if not lines:
        return table
    is_possible = "time" not in table.roles and ("family" in table.roles or len(lines) == 1)
    if not is_sure:
        table = table.told([_setup_doubt(table, lines, is_possible)])
    if not is_possible and is_sure:
        raise InputError(f"{table.named(lines)}: setups in rows need a row for each job, and a column of families")
    if len(lines) == len(table.lines):
        if is_sure:
            raise InputError(f"{table.named(lines)}: the table has setups but no jobs")
        return table
    if not is_possible:
        return table.without(lines)
    return through(table, lambda table: _with_setups_from(table, lines))


def _with_setups_from(table: Table, lines: list[int]) -> Table:
    roles = {}
    for setup, time in ("s1", "a"), ("s2", "b"):
        column = table.roles[time]
        cells = {line: cell for line in lines if (cell := column.at(line))}
        if "family" not in table.roles and cells:
            cells = dict.fromkeys(table.lines, cells[lines[0]])
        roles[setup] = replace(column, cells=cells)
        if unit_role(time) in table.roles:
            roles[unit_role(setup)] = table.roles[unit_role(time)]
    table = table.told([f"read as setups: {table.named(lines)}"])
    for time in "a", "b":
        own = table.roles[time].cells
        table = table.with_cells(time, {line: own[line] for line in sorted(own.keys() - set(lines))})
    return (
        _as_headings(table.with_roles(roles), lines)
        if "family" in table.roles
        else table.with_roles(roles).without(lines)
    )


def _find_setup_lines(table: Table) -> tuple[list[int], bool]:
    """The lines, and whether they are sure: each family has one, and their labels say no more than that."""
    for column in dict.fromkeys([*table.naming, *(column for column in table.unused if not column.is_joined)]):
        speaking = {text for text in {cell.text for cell in column.cells.values()} if speaks_of_setups(text)}
        if column not in table.naming:  # a remark such as "Setup: 5" leaves its line a job
            speaking = {text for text in speaking if not any(map(str.isdigit, text))}
        if not speaking or not (column.label or column in table.naming):
            continue
        families = dict(zip(table.lines, table.texts("family"), strict=True))
        labels = {line: cell.text for line, cell in column.cells.items() if cell.text in speaking and line in families}
        found = [line for line in labels if not table.is_settled(line)]
        plain = [line for line in found if _says_only_setup(labels[line], families[line])]
        in_each = "family" in table.roles and Counter(map(families.get, found)) == Counter(set(families.values()))
        counts = set(table.roles["count"].texts(found)) if "count" in table.roles else set()
        names = table.jobs.texts(found) if table.jobs else []
        are_no_jobs = counts <= {"", "1"} and all(not name or speaks_of_setups(name) for name in names)
        if in_each and plain == found and are_no_jobs and "time" not in table.roles:
            return found, True
        are_openings = table.roles.keys().isdisjoint(["family", "time"]) and found[:1] == [table.lines[0]]
        if doubted := found if (in_each or are_openings) and len(found) > 1 else plain:
            return doubted, False
    return _odd_lines(table), False


def _says_only_setup(label: str, family: str) -> bool:
    rest = re.sub("set[ -]up|change[ -]over", "", label.lower().replace(family.lower(), ""))
    return len(rest) < LONGEST_HEADER and all(map(is_known, re.findall(r"[^\W_]{2,}", rest)))


def _odd_lines(table: Table) -> list[int]:
    """The first lines of all families, or the last, if they alone share a word or lack a name, in any language."""
    if "family" not in table.roles or "time" in table.roles:
        return []
    families = list(zip(table.texts("family"), table.lines, strict=True))
    ends = [sorted(dict(order).values()) for order in (reversed(families), families)]
    if not 1 < len(ends[0]) <= len(families) / 2:
        return []
    others = [column for column in table.unused[:_MOST_COLUMNS] if not is_plainly_else(column.label)]
    for column in filter(None, [table.jobs, *others]):
        odd = [found for found in ends if _stand_out(table, column, found)]
        is_open = len(odd) == 1 and all(table.has_a_time(line, all) and not table.is_settled(line) for line in odd[0])
        if is_open:  # if both ends stand out, each family just has the same jobs
            return odd[0]
    return []


def _stand_out(table: Table, column: Column, found: list[int]) -> bool:
    are_names = column is table.jobs

    def marks(text: str) -> set[str]:
        if are_names:
            return set(re.findall(r"[^\W\d_]{3,}", text.lower())) if text else {""}
        return {text} if text.isalpha() else set()

    shared = set.intersection(*map(marks, column.texts(found)))
    others = set(column.texts(set(table.lines).difference(found))) if shared else set()
    return bool(shared.difference(*map(marks, others))) and (are_names or len(others) == 1)


def _setup_doubt(table: Table, lines: list[int], is_possible: bool) -> Doubt:
    """Reading goes on as if the lines were setups."""
    address, question = table.grid.address(lines), "this may be a setup"
    answers = [answer("to read as jobs", ("keep", address)), answer("to leave out", ("drop", address))]
    if is_possible:
        answers.insert(0, naming("to read as setups", [("setup", SETUP_LINES + address)]))
    else:
        question += "; if it is, put the setups in the columns s1 and s2"
    return Doubt(table.named(lines), question, tuple(answers), table.view(lines))


def _with_job_names(table: Table) -> Table:
    """Without a column of jobs, the first unread column names them if it has a name or serial number for each."""
    standard = [table.roles.get(role) for role in STANDARD_ROLES]
    is_exact = all(column in table.columns and not column.is_joined for column in standard if column)
    is_exact = is_exact and all(column and column.meaning.rank == EXACT for column in standard)
    if "job" in table.roles or "job" in table.chosen or is_exact:
        return table
    before = min(table.roles[role].place for role in ("a", "b"))
    columns = [column for column in table.unused if column.place < before and not column.is_joined]
    columns = [column for column in columns if len(column.cells) >= len(table.lines)]
    for column in sorted(columns, key=lambda column: numbers_jobs(table, column)):
        names = column.texts(table.lines)
        has_numbers = any(map(is_amount, column.over(table.lines))) and not numbers_jobs(table, column)
        is_else = column.meaning.kind in ("other", "detail") or speaks_of_setups(column.label)
        if all(names) and len(set(names)) == len(names) and not has_numbers and not is_else:
            return table.with_roles({"job": column})
    return table


def numbers_jobs(table: Table, column: Column) -> bool:
    """Whether its numbers are names: by its header before the times, or because it comes first and counts up."""
    if column.meaning.kind == "label":
        is_before = column.place < table.roles["time" if "time" in table.roles else "a"].place
        says_number = words("for a number").issuperset(words_in(column.label)) or "required" in column.label.lower()
        return is_before and (not says_number or _are_serial(column.texts(table.lines)))
    first = next((other for other in table.columns if other.cells), None)
    names = column.texts(table.lines) if column is first else [""]
    return any(names == [str(start + k) for k in range(len(names))] for start in (0, 1) if names[0] == str(start))


def _are_serial(texts: Sequence[str]) -> bool:
    """Whether they count up, perhaps anew in each family, or are a run in another order, or are long and unround."""
    if not all(text.isdecimal() and len(text) < 19 for text in texts):
        return True
    numbers = list(map(int, texts))
    steps = {two - one for one, two in pairwise(numbers) if two != numbers[0] or numbers[0] > 1}
    is_run = sorted(set(numbers)) == list(range(min(numbers), min(numbers) + len(set(numbers))))
    is_long = len(set(map(len, texts))) == 1 and len(texts[0]) > 2 and any(number % 5 for number in numbers)
    return is_long or steps <= {1} or (is_run and len(set(numbers)) == len(numbers))
