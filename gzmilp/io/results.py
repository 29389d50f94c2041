"""Schedules and results in files, ours or another program's."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from gzmilp.errors import InputError
from gzmilp.instance import Instance, Setups
from gzmilp.io.cells import Numbers, cell_text
from gzmilp.io.files import PathLike, about, read_bytes
from gzmilp.io.grid import Dialect, is_json, read_grid
from gzmilp.io.instance_table import COLUMNS
from gzmilp.io.json_text import check_version, load_json
from gzmilp.options import suggestion
from gzmilp.result import RESULT_VERSION, Result
from gzmilp.schedule import Batch, Schedule
from gzmilp.times import Time, as_time, decimal_places


@dataclass(frozen=True)
class Claim:
    """A schedule and whatever its file says about it. None of it has been checked against an instance."""

    schedule: Schedule
    setups: Setups | None = None
    makespan: Time | None = None
    lower_bound: Time | None = None
    status: str | None = None
    proved_by: str = ""

    def faults(self, makespan: Time) -> list[str]:
        """What the file claims that cannot be true of a schedule with this makespan."""
        faults = []
        if self.makespan is not None and not _same(self.makespan, makespan):
            faults.append(f"the file claims a makespan of {self.makespan}, but the schedule takes {makespan}")
        if self.lower_bound is not None and self.lower_bound > makespan:
            faults.append(f"the file claims a lower bound of {self.lower_bound}, but the schedule takes {makespan}")
        elif self.lower_bound is not None and self.status == "optimal" and self.lower_bound < makespan:
            faults.append(f"the file claims optimality with a lower bound of {self.lower_bound}, below {makespan}")
        return faults


def _same(claimed: Time, true: Time) -> bool:
    """Equal, or but for the noise that another program's floating-point sums leave in the last of many digits."""
    noisy = decimal_places(claimed) > decimal_places(true) + 5
    return claimed == true or (noisy and math.isclose(claimed, true, rel_tol=1e-12))


def load_schedule(path: PathLike) -> Schedule:
    """The schedule in a result file, a JSON list of batches, or a table with the columns batch, family and job."""
    return read_claim(path).schedule


def read_claim(path: PathLike, encoding: str | None = None) -> Claim:
    """`load_schedule`, with the file's claims."""
    with about(path):
        data = read_bytes(path)
        if is_json(path, data):
            return parse_claim(load_json(data, encoding))
        return Claim(_parse_table(data, Dialect(encoding)))


def parse_claim(document: Any) -> Claim:
    """The claim in a JSON document. Keys that are not ours are passed over."""
    if not isinstance(document, dict):
        return Claim(Schedule(document))
    check_version(document, RESULT_VERSION)
    if "schedule" not in document:
        near = [key for key in document if "mean" in suggestion(key, ["schedule"])]
        hint = "; this is an instance" if "families" in document else f"; is {near[0]!r} misspelt?" if near else ""
        raise InputError(f"the key 'schedule' is missing{hint}")
    makespan, bound = (
        None if document.get(key) is None else as_time(document[key], key) for key in ("makespan", "lower_bound")
    )
    return Claim(
        Schedule(document["schedule"]),
        None if document.get("setups") is None else Setups(document["setups"]),
        makespan,
        bound,
        str(document.get("status")),
        str(document.get("proved_by") or ""),
    )


def _parse_table(data: bytes, dialect: Dialect) -> Schedule:
    columns = {"batch": ("batchnumber", "lot")} | {name: COLUMNS[name] for name in ("family", "job", "count")}
    grid = read_grid(data, dialect, columns, ("batch", "family", "job"))
    numbers = Numbers([], grid.delimiter, None)
    batches: dict[Time, tuple[str, dict[str, int]]] = {}
    for row, (batch, family, job, count) in grid.rows:
        with about(f"row {row}"):
            family, job = (cell_text(cell, grid.delimiter is not None) for cell in (family, job))
            owner, jobs = batches.setdefault(numbers.time(batch, "batch"), (family, {}))
            if owner != family:
                raise InputError(f"batch {batch} holds jobs of both {owner!r} and {family!r}")
            jobs[job] = jobs.get(job, 0) + numbers.count(count)
    return Schedule(Batch(*batches[number]) for number in sorted(batches))


def schedule_rows(instance: Instance, result: Result) -> Iterator[Sequence[Any]]:
    """The header and a row for each job of each batch, with the times of its batch."""
    operations = ("setup_1", "processing_1", "setup_2", "processing_2")
    yield [
        "batch",
        "family",
        "job",
        "count",
        "a",
        "b",
        *(f"{name}_{end}" for name in operations for end in ("start", "end")),
    ]
    jobs = {(family.name, job.name): job for family in instance.families for job in family.jobs}
    for number, (batch, times) in enumerate(zip(result.schedule, result.times, strict=True), 1):
        moments = [moment for span in times for moment in span]
        for name, count in batch.jobs.items():
            job = jobs[batch.family, name]
            yield [number, batch.family, name, count, job.a, job.b, *moments]
