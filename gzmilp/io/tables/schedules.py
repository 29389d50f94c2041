"""The schedule in a table, and the table of a result."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from gzmilp.display.text import printable
from gzmilp.errors import InputError
from gzmilp.instance import Availability, Instance, availability_entry
from gzmilp.io.files import about
from gzmilp.io.tables.availability import take_availability
from gzmilp.io.tables.cells import Numbers, cell_text
from gzmilp.io.tables.header_lines import plain_line
from gzmilp.io.tables.headers import DETAIL, EXACT, meaning, plain_header
from gzmilp.io.tables.roles import Header, claims
from gzmilp.io.tables.sheet import HEADER_WITHIN, Sheet
from gzmilp.io.tables.table import cut_table
from gzmilp.schedule import Batch, BatchTimes, Schedule
from gzmilp.times import Time

_NEEDED = ("batch", "family", "job")
_CONTROL = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]")


def parse_schedule(sheets: Sequence[Sheet]) -> tuple[Schedule, Availability | None]:
    """The batches in the order of their numbers, each with its jobs in that of their rows; and any availability."""
    tried = [_header(sheet, number, cells) for sheet in sheets if sheet.visible for number, cells in sheet.top]
    found = {header.sheet: header for header in reversed(tried) if not header.missing}
    if not found:
        near = min(tried, key=lambda header: len(header.missing), default=None)
        if near and near.places:
            raise InputError(
                f"{near.sheet.line_name(near.line)}: the header has no column {' or '.join(map(repr, near.missing))}"
            )
        raise InputError(f"no header with the columns {', '.join(_NEEDED)} was found in the first {HEADER_WITHIN} rows")
    *others, (sheet, header) = found.items()
    if others and sheet.name:
        raise InputError(f"the sheets {sheet.name!r} and {others[0][0].name!r} each hold a schedule")
    if header.twins:
        raise InputError(f"{sheet.line_name(header.line)}: two columns both mean {header.twins[0]!r}; rename one")
    table = cut_table(header)
    table.refuse_broken()
    numbers = Numbers([], table.where, sheet.delimiter, None)
    batches: dict[Time, tuple[str, list[tuple[str, int]]]] = {}
    for index, (batch, family, job, count) in enumerate(zip(*map(table.cells, (*_NEEDED, "count")), strict=True)):
        with about(table.where(index)):
            family, job = (cell_text(cell, sheet.delimiter is not None) for cell in (family, job))
            owner, jobs = batches.setdefault(numbers.time(batch, "batch"), (family, []))
            if owner != family:
                raise InputError(f"batch {batch} holds jobs of both {owner!r} and {family!r}")
            jobs.append((job, numbers.count(count)))
    return Schedule(Batch(*batches[number]) for number in sorted(batches)), take_availability(table)


def _header(sheet: Sheet, number: int, cells: Sequence[Any]) -> Header:
    header = plain_line(sheet, (number, cells), ())
    exact = {place: sense for place, sense in enumerate(header.meanings) if sense.rank == EXACT and not sense.machine}
    places = claims(exact, 0, (*_NEEDED, "count"), either=())
    return replace(header, places=places, missing=[role for role in _NEEDED if role not in places])


def _time_headers(instance: Instance, in_words: bool, carried: bool) -> list[str]:
    last = ["transport_time"] if carried else []
    if not in_words or not (instance.machines or instance.unit):
        return ["a", "b", *(f"{name}_{end}" for name in BatchTimes._fields for end in ("start", "end")), *last]
    headers = [f"{machine} per piece" for machine in instance.machine_names]
    for machine in instance.machine_names:
        headers += [f"{machine} {moment}" for moment in ("setup start", "setup end", "start", "end")]
    return [f"{header} ({instance.unit})" if instance.unit else header for header in headers + last]


def schedule_rows(
    instance: Instance, schedule: Schedule, times: Sequence[BatchTimes], in_words: bool
) -> Iterator[Sequence[Any]]:
    """The header and a row for each run of each batch, with its own times or else those of its batch.

    With `in_words` the header has the instance's own machines and unit, if it has any.
    """
    terms, labels = availability_entry(instance.availability), instance.detail_labels
    carried = "transport_time" in instance.rules
    header = ["batch", "family", "job", "count", *_time_headers(instance, in_words, carried), *terms]
    for label in labels:  # a detail such as "Lot" must not be read back as the batch
        is_ours = meaning(label).kind in (*_NEEDED, "count") or "availability" in plain_header(label) or label in header
        header.append(DETAIL + label if is_ours else label)
    yield header
    jobs = {(family.name, job.name): job for family in instance.families for job in family.jobs}
    transports = {family.name: [family.transport_time] for family in instance.families} if carried else {}
    for number, (batch, batch_times) in enumerate(zip(schedule, times, strict=True), 1):
        for part, own in batch_times.parts(batch):
            ends = [*own[0], *own[1], *own[2], *own[3], *transports.get(batch.family, ()), *terms.values()]
            for name, count in part.runs:
                job = jobs[batch.family, name]
                details = (_CONTROL.sub(_escaped, job.details.get(label, "")) or None for label in labels)
                yield [number, batch.family, name, count, job.a, job.b, *ends, *details]


def _escaped(control: re.Match[str]) -> str:
    """A workbook cannot hold these, and a remark is not worth losing the schedule for."""
    return printable(control[0])
