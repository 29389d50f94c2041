"""Leaves out the lines that are no jobs, with a note, and asks about those that may be none."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from gzmilp.errors import InputError
from gzmilp.io.doubts import Doubt, answer
from gzmilp.io.tables.cells import name_shape
from gzmilp.io.tables.rows.sums import Rows, Verdict
from gzmilp.io.tables.rows.totals import find_totals
from gzmilp.io.tables.table import Finding, Table, through

_STAYING = Verdict.JOB, Verdict.NOTED, Verdict.CHANCE, Verdict.HEADING
_OPEN = Verdict.JOB, Verdict.NOTED, Verdict.CHANCE, Verdict.ADDS_UP, Verdict.UNLIKE
"""Those that a line's place below the jobs overrules."""
_NOTES = {
    Verdict.TOTAL: "left out as totals: {}",
    Verdict.HEADING: "left out as totals: {}",
    Verdict.NOTED: "{} is read as a job, not as a total",
    Verdict.CHANCE: "{} is read as a job, though its times add up the others",
}


def judge_rows(table: Table) -> Table:
    """The table with only its jobs, and the lines that speak for a family."""
    return through(table, _without_others, _with_jobs)


def _without_others(table: Table) -> Table:
    if strange := sorted(table.grid.kept.lines.intersection(table.aside)):
        raise InputError(f"{table.line_names(strange)} cannot be kept, as no time of a job stands there")
    verdicts, grand = find_totals(Rows(table))
    if grand is not None:
        verdicts = _doubted(table, verdicts, range(grand + 1, len(table.lines)), Verdict.BELOW)
    verdicts = _doubted(table, verdicts, _appendix(table, verdicts), Verdict.PARTED)
    groups: dict[Verdict, list[int]] = defaultdict(list)
    for index, verdict in sorted(verdicts.items()):
        groups[verdict].append(table.lines[index])
    table = table.told(_findings(table, groups, None if grand is None else table.lines[grand]))
    if headings := set(groups[Verdict.HEADING]):  # only what they say of their family stays
        for role in table.roles.keys() & {"a", "b", "count"}:
            table = table.with_cells(
                role, {k: cell for k, cell in table.roles[role].cells.items() if k not in headings}
            )
    others = [line for verdict, lines in groups.items() if verdict not in _STAYING for line in lines]
    return table.without(others, aside=groups[Verdict.REMARK])


def _with_jobs(table: Table) -> Table:
    if not table.lines:
        raise InputError("the table has a header but no jobs")
    return table


def _findings(table: Table, groups: Mapping[Verdict, list[int]], grand: int | None) -> Iterator[Finding]:
    for verdict, lines in groups.items():
        if verdict in _NOTES:
            yield _NOTES[verdict].format(table.named(lines))
        elif verdict not in (Verdict.JOB, Verdict.REMARK):
            are_apart = len(lines) <= 3 and table.lines.index(lines[-1]) - table.lines.index(lines[0]) >= len(lines)
            for part in [[line] for line in lines] if are_apart else [lines]:
                yield _doubt(table, part, verdict.value, grand if verdict is Verdict.BELOW else None)


def _doubt(table: Table, lines: list[int], question: str, total: int | None) -> Doubt:
    address = table.grid.address(lines)
    answers = [answer("to leave out", ("drop", address)), answer("to read as jobs", ("keep", address))]
    if total is not None:
        question += f" in {table.where(total)}"
        answers.append(answer("if the total is a job too", ("keep", table.grid.address([total, *lines]))))
    return Doubt(table.named(lines), question, tuple(answers), table.view(lines))


def _doubted(
    table: Table, verdicts: Mapping[int, Verdict], indices: Iterable[int], doubt: Verdict
) -> dict[int, Verdict]:
    """With this doubt on each of the lines that has a time. The others are remarks."""
    changed = dict(verdicts)
    for index in indices:
        line = table.lines[index]
        if verdicts.get(index, Verdict.JOB) in _OPEN and not table.is_settled(line):
            changed[index] = doubt if table.has_a_time(line) else Verdict.REMARK
    return changed


def _appendix(table: Table, verdicts: Mapping[int, Verdict]) -> Iterator[int]:
    """The lines after an empty one that are unlike the jobs above it."""
    lines, size = table.lines, len(table.lines)
    if not lines or lines[-1] - lines[0] < size:
        return
    starts = [k for k in range(1, size) if table.grid.has_gap(lines[k - 1], lines[k])]
    shapes = {name_shape(table.name(lines[k])) for k in range(min([*starts, size - 1, 1000])) if k not in verdicts}
    if not starts or starts[0] == 1 or (len(starts) > 1 and 2 * starts[0] <= size and len(shapes) > 1):
        return  # empty lines are a habit of this table
    for start, end in pairwise([*starts, size]):
        if not any(_is_like_jobs(table, lines[k], shapes) for k in range(start, end) if k not in verdicts):
            yield from range(start, end)


def _is_like_jobs(table: Table, line: int, shapes: set[str]) -> bool:
    """By having more than a name and times, or by a name of the same shape, as J7 is to J1."""
    filled = {role for role, column in table.roles.items() if column.at(line)}
    has_more = filled >= {"family", "job"} or bool(filled & {"s1", "s2", "machine"})
    return has_more or name_shape(table.name(line)) in shapes
