"""The schedule in a table, and the table of a result."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from gzmilp.display.text import printable
from gzmilp.errors import InputError
from gzmilp.instance import Availability, Instance, availability_entry, terms_text
from gzmilp.io.files import about
from gzmilp.io.tables.availability import take_availability
from gzmilp.io.tables.cells import Cell, Kind, text_of
from gzmilp.io.tables.columns import cut_table
from gzmilp.io.tables.grid import HEADER_WITHIN, Grid, Line
from gzmilp.io.tables.grids.delimited import Split
from gzmilp.io.tables.headers import DETAIL, EXACT, meaning, plain_header
from gzmilp.io.tables.layout.header_lines import plain_line
from gzmilp.io.tables.layout.roles import Header, claims
from gzmilp.io.tables.units.numbers import Numbers
from gzmilp.io.tables.writing import MOST_ROWS, UNSTORABLE, detail_value, time_values
from gzmilp.result import Result
from gzmilp.schedule import Batch, BatchTimes, Schedule
from gzmilp.times import Time
from gzmilp.verify import Verdict

_NEEDED = ("batch", "family", "job")
_ROWS_ABOVE = 7
"""The facts, an empty row and the header."""


def schedule_split(splits: Sequence[Split]) -> Split:
    """The first that has the header of a schedule, or else most of it."""
    return min(splits, key=lambda split: min((len(header.missing) for header in _headers(split.top())), default=3))


def parse_schedule(sheets: Sequence[Grid]) -> tuple[Schedule, Availability | None]:
    """The batches in the order of their numbers, each with its jobs in that of their rows; and any availability."""
    table = cut_table(_schedule_header(sheets))
    table.refuse_faults()
    batches: dict[Time, tuple[str, list[tuple[str, int]]]] = {}
    for line, batch, family, job, count in zip(table.lines, *map(table.cells, (*_NEEDED, "count")), strict=True):
        with about(table.where(line)):
            owner, jobs = batches.setdefault(Numbers().time(batch, "batch"), (text_of(family), []))
            if owner != text_of(family):
                raise InputError(f"batch {text_of(batch)} holds jobs of both {owner!r} and {text_of(family)!r}")
            jobs.append((text_of(job), _count(count)))
    return Schedule(Batch(*batches[number]) for number in sorted(batches)), take_availability(table).availability


def _count(cell: Cell | None) -> int:
    if cell and cell.kind is Kind.NUMBER and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cell.text):
        raise InputError(f"count is {cell.text!r}, which may mean thousands or not; write it without a mark")
    return Numbers().count(cell)


def _schedule_header(sheets: Sequence[Grid]) -> Header:
    tried = [header for sheet in sheets if sheet.visible for header in _headers(sheet)]
    found = {header.block: header for header in reversed(tried) if not header.missing}
    if not found:
        near = min(tried, key=lambda header: len(header.missing), default=None)
        if near and near.places:
            lacking = " or ".join(map(repr, near.missing))
            raise InputError(f"{near.block.line_name(near.line)}: the header has no column {lacking}")
        raise InputError(f"no header with the columns {', '.join(_NEEDED)} was found in the first {HEADER_WITHIN} rows")
    *others, (sheet, header) = found.items()
    if others:
        raise InputError(f"the sheets {sheet.name!r} and {others[0][0].name!r} each hold a schedule")
    if header.twins:
        raise InputError(f"{sheet.line_name(header.line)}: two columns both mean {header.twins[0]!r}; rename one")
    return header


def _headers(sheet: Grid) -> Iterator[Header]:
    for line in sheet.top:
        header = plain_line(sheet, line, Line(0))
        exact = {place: sense for place, sense in header.meanings.items() if sense.rank == EXACT and not sense.machine}
        places = claims(exact, (*_NEEDED, "count"), either=())
        yield replace(header, places=places, missing=[role for role in _NEEDED if role not in places])


def check_sheet_room(instance: Instance) -> None:
    """Refuse an instance whose every schedule has more rows than a sheet holds."""
    rows = sum(max(len(family.jobs), family.least_batches) for family in instance.families)
    if rows + _ROWS_ABOVE > MOST_ROWS:
        raise InputError(f"the schedule has at least {rows:,} rows, and a sheet holds only {MOST_ROWS:,}; write CSV")


def schedule_facts(instance: Instance, priced: Result | Verdict) -> list[list[Any]]:
    """What stands on top of a plan. A schedule without a result claims no bound."""
    assert priced.makespan is not None
    unit = [printable(instance.shown_unit)] if instance.unit else []
    facts: list[list[Any]] = [
        ["instance", printable(instance.name, 200)],
        ["makespan", *time_values(instance, [priced.makespan]), *unit],
    ]
    if isinstance(priced, Result):
        facts.append(["lower bound", *time_values(instance, [priced.lower_bound]), *unit])
        facts.append(["status", str(priced.status)])
    else:
        facts.append(["status", "feasible"])
    return [*facts, ["terms", terms_text(instance)]]


def _time_headers(instance: Instance, in_words: bool, carried: bool) -> list[str]:
    last = ["transport_time"] if carried else []
    if not in_words or not (instance.machines or instance.unit):
        return ["a", "b", *(f"{name}_{end}" for name in BatchTimes._fields for end in ("start", "end")), *last]
    headers = [f"{machine} per piece" for machine in instance.machine_names]
    for machine in instance.machine_names:
        headers += [f"{machine} {moment}" for moment in ("setup start", "setup end", "start", "end")]
    return [printable(f"{header} ({instance.shown_unit})" if instance.unit else header) for header in headers + last]


def schedule_rows(
    instance: Instance, schedule: Schedule, times: Sequence[BatchTimes], is_workbook: bool
) -> Iterator[Sequence[Any]]:
    """The header and a row for each run of each batch, with its own times or else those of its batch.

    A workbook's header has the instance's own machines and unit, if it has any.
    """
    terms, labels = availability_entry(instance.availability), instance.detail_labels
    carried = "transport_time" in instance.rules
    header = ["batch", "family", "job", "count", *_time_headers(instance, is_workbook, carried), *terms]
    for label in labels:  # a detail such as "Lot" must not be read back as the batch
        is_ours = meaning(label).kind in (*_NEEDED, "count") or "availability" in plain_header(label) or label in header
        header.append(_detail(DETAIL + label if is_ours else label, is_workbook=False))
    yield header
    jobs = {(family.name, job.name): job for family in instance.families for job in family.jobs}
    transports = {family.name: [family.transport_time] for family in instance.families} if carried else {}
    for number, (batch, batch_times) in enumerate(zip(schedule, times, strict=True), 1):
        for part, own in batch_times.parts(batch):
            ends = [*own[0], *own[1], *own[2], *own[3], *transports.get(batch.family, ())]
            for name, count in part.runs:
                job = jobs[batch.family, name]
                shown = time_values(instance, [job.a, job.b, *ends])
                details = (_detail(job.details.get(label, ""), is_workbook) for label in labels)
                yield [number, batch.family, name, count, *shown, *terms.values(), *details]


def _detail(text: str, is_workbook: bool) -> Any:
    """A remark is not worth losing the schedule for, so what a workbook cannot hold is spelt out."""
    text = text.replace("\r\n", "\n")
    spelt = UNSTORABLE.sub(lambda control: printable(control[0]), text if is_workbook else re.sub("[\t\n]", " ", text))
    return (detail_value(spelt) if is_workbook else spelt) or None
