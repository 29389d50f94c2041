"""Tells the jobs of a table from its other lines: totals, setups, headings, and whatever is written below it."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise

from gzmilp.errors import InputError
from gzmilp.io.tables.account import Account, option
from gzmilp.io.tables.cells import cell_text
from gzmilp.io.tables.headers import FAMILY_ROLES, PROCESSING_ROLES, SETUP_ROLES, is_known, speaks_of_setups
from gzmilp.io.tables.sheet import quoted
from gzmilp.io.tables.table import Table
from gzmilp.io.tables.totals import JOB, NOTED, TOTAL, Totals
from gzmilp.text import some

_REMARK = "remark"
_DITTO = {'"', "''", "〃", '-"-', "-||-", "ditto"}


def leave_out_others(table: Table, account: Account) -> None:
    """Drop the lines that are no jobs, with a note, and ask about those that may be none."""
    if strange := sorted(table.sheet.kept.lines & {number for number, _ in table.aside}):
        raise InputError(f"{table.line_names(strange)} cannot be kept, as no time of a job stands there")
    totals = Totals(table)
    verdicts = totals.verdicts
    below = f"this stands below the total in {table.where(totals.grand)}" if totals.grand is not None else ""
    for index in range(len(table.lines) if totals.grand is None else totals.grand + 1, len(table.lines)):
        _doubt(table, verdicts, index, below)
    _judge_appendix(table, verdicts)
    _judge_setup_lines(table, verdicts, account)
    groups: dict[str, list[int]] = defaultdict(list)
    for index, verdict in sorted(verdicts.items()):
        groups[verdict].append(index)
    for verdict, indices in groups.items():
        if verdict == TOTAL:
            account.notes.append(f"left out as totals: {_named(table, indices)}")
        elif verdict == NOTED:
            account.notes.append(f"{_named(table, indices)} is read as a job, not as a total")
        elif verdict not in (JOB, _REMARK):
            are_apart = len(indices) <= 3 and indices[-1] - indices[0] >= len(indices)
            for part in ([index] for index in indices) if are_apart else [indices]:
                _ask(table, part, verdict, totals.grand if verdict == below else None, account)
    table.set_aside(groups[_REMARK])
    table.leave_out({index for index, verdict in verdicts.items() if verdict not in (JOB, NOTED)})
    _note_last_line(table, account)


def _ask(table: Table, indices: list[int], doubt: str, total: int | None, account: Account) -> None:
    lines = [table.lines[index] for index in indices]
    address = table.sheet.address(lines)
    readings = {"to leave out": option("drop", address), "to read as jobs": option("keep", address)}
    if total is not None:
        readings["if the total is a job too"] = option("keep", table.sheet.address([table.lines[total], *lines]))
    account.ask(f"{_named(table, indices)}: {doubt}", readings)


def _named(table: Table, indices: Iterable[int]) -> str:
    return some([table.where(k) + (f" ({quoted(table.name(k))})" if table.name(k) else "") for k in indices])


def _doubt(table: Table, verdicts: dict[int, str], index: int, doubt: str) -> None:
    if verdicts.get(index, JOB) in (JOB, NOTED) and table.lines[index] not in table.settled:
        verdicts[index] = doubt if table.has_a_time(index) else _REMARK


def _judge_appendix(table: Table, verdicts: dict[int, str]) -> None:
    """The lines after an empty one that are unlike the jobs above it."""
    lines, size = table.lines, len(table.lines)
    has_gaps = size and lines[-1] - lines[0] >= size
    starts = [k for k in range(1, size if has_gaps else 0) if table.sheet.has_gap(lines[k - 1], lines[k])]
    shapes = {_shape(table.name(index)) for index in range(min([*starts, size - 1, 1000])) if index not in verdicts}
    is_habit = bool(starts) and (starts[0] == 1 or (len(starts) > 1 and 2 * starts[0] <= size and len(shapes) > 1))
    last = next((k for k in reversed(range(size)) if table.has_a_time(k) and verdicts.get(k) != TOTAL), 0)
    for start, end in pairwise([*starts, size]):
        if start > last:
            verdicts |= {k: _REMARK for k in range(start, end) if not table.times(k) and lines[k] not in table.settled}
        elif not is_habit and not any(_is_like_jobs(table, k, shapes) for k in range(start, end) if k not in verdicts):
            for index in range(start, end):
                _doubt(table, verdicts, index, "an empty line parts this from the jobs, so it may be none")


def _note_last_line(table: Table, account: Account) -> None:
    """Numbers alone make no total, but a user should hear of them."""
    last = len(table.lines) - 1
    if last < 3 or table.lines[last] in table.settled or not any(times := table.times(last)):
        return
    columns = (table.amounts[role][:last] for role in PROCESSING_ROLES if role in table.amounts)
    sums = (sum(float(time) for time in column if type(time) in (int, Decimal)) for column in columns)
    if all(math.isclose(time, total, rel_tol=1e-8) for time, total in zip(times, sums, strict=True)):
        account.notes.append(
            f"{_named(table, [last])} is read as a job, though its times add up all the others; if it is a total, "
            f"give {option('drop', table.sheet.address(table.lines[last:]))}"
        )


def _is_like_jobs(table: Table, index: int, shapes: set[str]) -> bool:
    """By having more than a name and times, or by a name of the same shape, as J7 is to J1."""
    filled = {role for role, column in table.roles.items() if column.cells[index] is not None}
    if "family" not in filled:  # else the setups are those that were joined for the family above
        filled = {role for role in filled if table.roles[role].sources is None}
    return filled >= {"family", "job"} or bool(filled & {"s1", "s2", "machine"}) or _shape(table.name(index)) in shapes


def _shape(name: str) -> str:
    return re.sub(r"\b[A-Za-z]\b", "A", re.sub(r"\d+", "0", name))


def _judge_setup_lines(table: Table, verdicts: dict[int, str], account: Account) -> None:
    """In a table without setups, a line such as "Setup pins" may give them, or "Setup jig" if each family has one."""
    if (table.roles.keys() | account.chosen.keys()) & set(SETUP_ROLES):
        return
    families = table.cells("family")
    for column in dict.fromkeys([*table.naming, *(column for column in table.unused() if column.sources is None)]):
        speaking = {name for name in set(column.cells) if type(name) is str and speaks_of_setups(name)}
        found = [index for index, name in enumerate(column.cells if speaking else ()) if name in speaking]
        in_each = len(found) > 1 and {families[index] for index in found} == set(families) != {None}
        for index in found:
            rest = column.cells[index].lower().replace(cell_text(families[index]).lower(), "")
            words = re.findall(r"[^\W_]{2,}", re.sub("set[ -]up|change[ -]over", "", rest))
            if (in_each or all(map(is_known, words))) and (column.label or column in table.naming):
                _doubt(table, verdicts, index, "this may be a setup; if it is, put the setups in the columns s1 and s2")


def fill_names(table: Table, account: Account) -> None:
    """A family that is named only in its first line goes on below, and so does a job over its operations."""
    for role in ("family", "job") if "time" in table.roles else ("family",):
        cells = table.cells(role)
        if role not in table.roles or table.roles[role].sources is not None or "instance" in table.roles:
            continue
        if None in cells:
            names = list(zip(table.cells("family"), cells, strict=True))
            if any(one == two and one[1] is not None and one[1] not in _DITTO for one, two in pairwise(names)):
                continue  # elsewhere the name is repeated, so here it is missing
        elif _DITTO.isdisjoint(cells):
            continue
        filled = [index for index in range(1, len(cells)) if cells[index] is None or cells[index] in _DITTO]
        for index in filled:
            cells[index] = cells[index - 1]
        counts = table.cells("count") if "time" not in table.roles else []
        for index in filled if counts else ():
            if counts[index] is None and counts[index - 1] is not None:
                raise InputError(f"{table.where(index)}: count is empty like the family, so it may be 1 or that above")
        lines = table.line_names(table.lines[index] for index in filled)
        account.notes.append(f"an empty {role} is read as the one above, in {lines}")


def leave_out_headings(table: Table) -> None:
    """A line with a family but no job, above the family's jobs, only hands its setups down to them."""
    if "family" not in table.roles or None not in table.amounts.get("a", ()):
        return
    families, headings = table.cells("family"), set()
    shared = [table.amounts[role] for role in FAMILY_ROLES if role in table.amounts]
    own = [table.cells(role) for role in ("job", "a", "b", "count")]
    for index, (family, below) in enumerate(pairwise(families)):
        is_empty = family == below and all(cells[index] is None for cells in own)
        if is_empty and all(values[index] is None or values[index + 1] in (None, values[index]) for values in shared):
            headings.add(index)
            for values in shared:
                values[index + 1] = values[index + 1] if values[index] is None else values[index]
    table.leave_out(headings)
