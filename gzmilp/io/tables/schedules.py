"""The schedule in a table, and the table of a result."""

from collections.abc import Iterator, Sequence
from typing import Any

from gzmilp.errors import InputError
from gzmilp.instance import Availability, Instance, availability_entry
from gzmilp.io.files import about
from gzmilp.io.tables.availability import take_availability
from gzmilp.io.tables.cells import Numbers, cell_text
from gzmilp.io.tables.cutting import cut_table
from gzmilp.io.tables.headers import EXACT, meaning
from gzmilp.io.tables.roles import Header
from gzmilp.io.tables.sheet import HEADER_WITHIN, Sheet
from gzmilp.result import Result
from gzmilp.schedule import Batch, BatchTimes, Schedule
from gzmilp.times import Time

_NEEDED = ("batch", "family", "job")


def parse_schedule(sheets: Sequence[Sheet]) -> tuple[Schedule, Availability | None]:
    """The batches in the order of their numbers, each with its jobs in that of their rows; and any availability."""
    tried = [(sheet, _header(number, cells)) for sheet in sheets if not sheet.hidden for number, cells in sheet.top()]
    found = {id(sheet): (sheet, header) for sheet, header in reversed(tried) if not header.missing}
    if not found:
        sheet, near = min(tried, key=lambda pair: len(pair[1].missing), default=(None, None))
        if sheet and near and near.places:
            raise InputError(
                f"{sheet.row_name(near.line)}: the header has no column {' or '.join(map(repr, near.missing))}"
            )
        raise InputError(f"no header with the columns {', '.join(_NEEDED)} was found in the first {HEADER_WITHIN} rows")
    *others, (sheet, header) = found.values()
    if others and sheet.name:
        raise InputError(f"the sheets {sheet.name!r} and {others[0][0].name!r} each hold a schedule")
    table = cut_table(sheet, header, [header.line])
    table.refuse_broken()
    numbers = Numbers([], sheet.delimiter, None)
    batches: dict[Time, tuple[str, list[tuple[str, int]]]] = {}
    for index, (batch, family, job, count) in enumerate(zip(*map(table.cells, (*_NEEDED, "count")), strict=True)):
        with about(table.where(index)):
            family, job = (cell_text(cell, sheet.delimiter is not None) for cell in (family, job))
            owner, jobs = batches.setdefault(numbers.time(batch, "batch"), (family, []))
            if owner != family:
                raise InputError(f"batch {batch} holds jobs of both {owner!r} and {family!r}")
            jobs.append((job, numbers.count(count)))
    return Schedule(Batch(*batches[number]) for number in sorted(batches)), take_availability(table)


def _header(number: int, cells: Sequence[Any]) -> Header:
    labels = [cell_text(cell) for cell in cells]
    meanings = list(map(meaning, labels))
    places: dict[str, list[int]] = {}
    for place, sense in enumerate(meanings):
        if sense.rank == EXACT and sense.kind in (*_NEEDED, "count"):
            places.setdefault(sense.kind, []).append(place)
    return Header(number, labels, meanings, places, [role for role in _NEEDED if role not in places])


def schedule_rows(instance: Instance, result: Result) -> Iterator[Sequence[Any]]:
    """The header and a row for each run of each batch, with its own times or else those of its batch."""
    moments = [f"{name}_{end}" for name in BatchTimes._fields for end in ("start", "end")]
    terms = availability_entry(result.availability)
    yield ["batch", "family", "job", "count", "a", "b", *moments, *terms]
    jobs = {(family.name, job.name): job for family in instance.families for job in family.jobs}
    for number, (batch, times) in enumerate(zip(result.schedule, result.times, strict=True), 1):
        for part, own in times.parts(batch):
            ends = [*own[0], *own[1], *own[2], *own[3], *terms.values()]
            for name, count in part.runs:
                job = jobs[batch.family, name]
                yield [number, batch.family, name, count, job.a, job.b, *ends]
