"""Tells the jobs of a table from its totals, and from whatever is written below it."""

from collections import defaultdict
from itertools import pairwise, takewhile

from gzmilp.errors import InputError
from gzmilp.io.tables.account import Account, option
from gzmilp.io.tables.cells import name_shape
from gzmilp.io.tables.sums import ADDS_UP, CHANCE, HEADING, JOB, NOTED, TOTAL, UNLIKE
from gzmilp.io.tables.table import Table
from gzmilp.io.tables.totals import Totals

_REMARK = "remark"
_NOTES = dict.fromkeys([TOTAL, HEADING], "left out as totals: {}") | {
    NOTED: "{} is read as a job, not as a total",
    CHANCE: "{} is read as a job, though its times add up the others",
}


def set_aside_remarks(table: Table) -> None:
    """Those without a time, after the last job and an empty line. They may give the unit of the times above."""
    lines, remarks = table.lines, set[int]()
    below = list(takewhile(lambda index: not table.has_a_time(index, all), reversed(range(len(lines)))))
    is_parted = False
    for index in reversed(below):
        is_parted |= index > 0 and table.sheet.has_gap(lines[index - 1], lines[index])
        if is_parted and not table.has_a_time(index) and lines[index] not in table.settled:
            remarks.add(index)
    table.set_aside(remarks)
    table.leave_out(remarks)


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
    groups: dict[str, list[int]] = defaultdict(list)
    for index, verdict in sorted(verdicts.items()):
        groups[verdict].append(index)
    for verdict, indices in groups.items():
        if verdict in _NOTES:
            account.notes.append(_NOTES[verdict].format(table.named(indices)))
        elif verdict not in (JOB, _REMARK):
            are_apart = len(indices) <= 3 and indices[-1] - indices[0] >= len(indices)
            for part in ([index] for index in indices) if are_apart else [indices]:
                _ask(table, part, verdict, totals.grand if verdict == below else None, account)
    table.set_aside(groups[_REMARK])
    table.clear_jobs(groups[HEADING])
    table.leave_out({index for index, verdict in verdicts.items() if verdict not in (JOB, NOTED, CHANCE, HEADING)})


def _ask(table: Table, indices: list[int], doubt: str, total: int | None, account: Account) -> None:
    lines = [table.lines[index] for index in indices]
    address = table.sheet.address(lines)
    readings = {"to leave out": option("drop", address), "to read as jobs": option("keep", address)}
    if total is not None:
        readings["if the total is a job too"] = option("keep", table.sheet.address([table.lines[total], *lines]))
    account.ask(f"{table.named(indices)}: {doubt}", readings)


def _doubt(table: Table, verdicts: dict[int, str], index: int, doubt: str) -> None:
    if verdicts.get(index, JOB) in (JOB, NOTED, CHANCE, ADDS_UP, UNLIKE) and table.lines[index] not in table.settled:
        verdicts[index] = doubt if table.has_a_time(index) else _REMARK


def _judge_appendix(table: Table, verdicts: dict[int, str]) -> None:
    """The lines after an empty one that are unlike the jobs above it."""
    lines, size = table.lines, len(table.lines)
    has_gaps = size and lines[-1] - lines[0] >= size
    starts = [k for k in range(1, size if has_gaps else 0) if table.sheet.has_gap(lines[k - 1], lines[k])]
    shapes = {name_shape(table.name(index)) for index in range(min([*starts, size - 1, 1000])) if index not in verdicts}
    is_habit = bool(starts) and (starts[0] == 1 or (len(starts) > 1 and 2 * starts[0] <= size and len(shapes) > 1))
    for start, end in pairwise([*starts, size]) if not is_habit else ():
        if not any(_is_like_jobs(table, k, shapes) for k in range(start, end) if k not in verdicts):
            for index in range(start, end):
                _doubt(table, verdicts, index, "an empty line parts this from the jobs, so it may be none")


def _is_like_jobs(table: Table, index: int, shapes: set[str]) -> bool:
    """By having more than a name and times, or by a name of the same shape, as J7 is to J1."""
    filled = {role for role, column in table.roles.items() if column.cells[index] is not None}
    if "family" not in filled:  # else the setups are those that were joined for the family above
        filled = {role for role in filled if table.roles[role].sources is None}
    has_more = filled >= {"family", "job"} or bool(filled & {"s1", "s2", "machine"})
    return has_more or name_shape(table.name(index)) in shapes
