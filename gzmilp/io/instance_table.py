"""The instance as a table, one row a job."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from gzmilp.errors import InputError
from gzmilp.instance import Family, Instance, Job, Setups, check_job_count
from gzmilp.io.cells import Numbers, cell_text
from gzmilp.io.grid import Dialect, read_grid
from gzmilp.io.json_text import json_line, load_json
from gzmilp.times import Time

COLUMNS = {
    "family": ("familyname", "familyid", "fam", "group", "rodzina"),
    "job": ("jobname", "jobid", "task", "zadanie"),
    "a": ("p1", "time1", "processing1", "processingtime1", "m1", "machine1"),
    "b": ("p2", "time2", "processing2", "processingtime2", "m2", "machine2"),
    "s1": ("setup1", "setuptime1", "setupm1", "setupa"),
    "s2": ("setup2", "setuptime2", "setupm2", "setupb"),
    "count": ("quantity", "qty", "copies"),
    "setups": ("setupkind", "setuptype"),
    "instance": (),
    "origin": ("gzmilporigin",),
}
_TOTALS = ("total", "totals", "grand total", "sum", "suma", "razem", "summe", "gesamt")


@dataclass
class _Draft:
    first_row: int
    jobs: list[Job] = field(default_factory=list)
    job_rows: dict[str, int] = field(default_factory=dict)
    setups: dict[str, tuple[Any, int]] = field(default_factory=dict)


def parse_instance(data: bytes, dialect: Dialect, default_name: str) -> Instance:
    """The instance in a table. Families keep the order in which they first appear."""
    grid = read_grid(data, dialect, COLUMNS, ("family", "a", "b", "s1", "s2"))
    if not grid.rows:
        raise InputError("the table has a header but no jobs")
    check_job_count(len(grid.rows))
    numbers = Numbers(((row, cell) for row, cells in grid.rows for cell in cells[2:7]), grid.delimiter, dialect.decimal)
    formulas = grid.delimiter is not None
    drafts: dict[str, _Draft] = {}
    overall: dict[str, tuple[Any, int]] = {}
    for row, (family, job, a, b, s1, s2, count, kind, name, origin) in grid.rows:
        try:
            if not (family := cell_text(family, formulas)):
                raise InputError("the family is missing; every row needs one, also below a merged cell")
            draft = drafts.get(family) or drafts.setdefault(family, _Draft(row))
            job = cell_text(job, formulas) or str(len(draft.jobs) + 1)
            if draft.job_rows.setdefault(job, row) != row:
                raise InputError(f"family {family!r} has a job {job!r} in row {draft.job_rows[job]} already")
            draft.jobs.append(Job(numbers.time(a, "a"), numbers.time(b, "b"), name=job, count=numbers.count(count)))
            for what, cell in ("s1", s1), ("s2", s2):
                if cell is not None:
                    _agree(draft.setups, what, numbers.time(cell, what), row, f" of family {family!r}")
            if kind is not None:
                _agree(overall, "setups", Setups(cell_text(kind).lower()), row)
            if name is not None:
                _agree(overall, "instance", cell_text(name, formulas), row)
            if origin is not None and (text := cell_text(origin)).startswith("{"):
                _agree(overall, "origin", load_json(text.encode()), row)
        except InputError as error:
            raise InputError(f"row {row}: {error}") from None
    row, (_, job, *_) = grid.rows[-1]
    if job is None and _plain(family) in _TOTALS and drafts[family].first_row == row and len(drafts) > 1:
        raise InputError(f"row {row}: {family!r} looks like a row of totals; delete it, or give it a job name")
    if "instance" not in overall:  # in a table that gzmilp wrote, names are as they were meant
        _refuse_look_alikes(drafts)
    families = [Family(_setup(name, draft), draft.jobs, name=name) for name, draft in drafts.items()]
    given = {what: value for what, (value, _) in overall.items()}
    return Instance(families, given.get("setups", "detached"), given.get("instance", default_name), given.get("origin"))


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".:").split())


def _refuse_look_alikes(drafts: dict[str, _Draft]) -> None:
    """Two spellings of one name, with no setups to tell them apart, are more likely a slip than two families."""
    first: dict[str, str] = {}
    for name, draft in drafts.items():
        other = first.setdefault(_plain(name), name)
        setups = drafts[other].setups
        if other != name and all(setups.get(what, given)[0] == given[0] for what, given in draft.setups.items()):
            raise InputError(
                f"row {draft.first_row}: the family {name!r} looks like {other!r} in row {drafts[other].first_row}; "
                "spell them alike, or clearly apart"
            )


def _agree(known: dict[str, tuple[Any, int]], what: str, value: Any, row: int, owner: str = "") -> None:
    first, first_row = known.setdefault(what, (value, row))
    if first != value:
        raise InputError(f"{what}{owner} is {value}, which conflicts with {first} in row {first_row}")


def _setup(name: str, draft: _Draft) -> list[Time]:
    for what in "s1", "s2":
        if what not in draft.setups:
            raise InputError(
                f"row {draft.first_row}: {what} is missing, here and in every other row of family {name!r}"
            )
    return [draft.setups[what][0] for what in ("s1", "s2")]


def instance_rows(instance: Instance) -> Iterator[Sequence[Any]]:
    """The header and the jobs. The instance's name and origin stand in the first row only."""
    once = {"instance": instance.name} | ({} if instance.origin is None else {"origin": json_line(instance.origin)})
    yield ["family", "job", "a", "b", "s1", "s2", "count", "setups", *once]
    tail: list[str | None] = list(once.values())
    for family in instance.families:
        for job in family.jobs:
            yield [family.name, job.name, job.a, job.b, *family.setup, job.count, str(instance.setups), *tail]
            tail = [None] * len(once)
