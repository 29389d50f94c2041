"""The instance in a table, and the table of an instance."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

from gzmilp.errors import InputError
from gzmilp.instance import Family, Instance, Job, Setups, availability_entry, check_job_count
from gzmilp.io.json_text import json_line, load_json
from gzmilp.io.tables.amounts import Amount, numbers_of, read_amounts
from gzmilp.io.tables.availability import take_availability
from gzmilp.io.tables.cells import Numbers, cell_text, plain_name
from gzmilp.io.tables.headers import EXACT
from gzmilp.io.tables.leftovers import choose_job_names, refuse_doubts
from gzmilp.io.tables.locate import find_table
from gzmilp.io.tables.notes import reading_notes
from gzmilp.io.tables.operations import paired_lines
from gzmilp.io.tables.sheet import Sheet, Table, quoted
from gzmilp.io.tables.totals import leave_out_others
from gzmilp.text import some
from gzmilp.times import Time, TimeLike, as_resolution


@dataclass(slots=True)
class _Draft:
    """A family so far. Places are indices of lines."""

    first: int
    jobs: list[Job]
    places: dict[str, int]
    setups: dict[str, tuple[Any, int]]


def parse_instance(
    sheets: Sequence[Sheet], name: str, decimal: str | None, chosen: Mapping[str, str], resolution: TimeLike | None
) -> Instance:
    """The instance in the one table that these sheets have. Families keep the order in which they first appear."""
    table = find_table(sheets, chosen)
    check_job_count(len(table.lines))
    if any(origins := table.cells("origin")) and not any(cell_text(cell).startswith("{") for cell in origins):
        del table.roles["origin"]  # such as a country
    availability = take_availability(table)
    written = "instance" in table.roles  # in a table that gzmilp wrote, names are as they were meant
    trusted = set(compress(table.lines, table.cells("setups") if written else ()))
    numbers = numbers_of(table, decimal)
    amounts = read_amounts(table, numbers)
    leave_out_others(table, amounts, trusted)
    if not table.lines:
        raise InputError("the table has a header but no jobs")
    others = [sheet for sheet in sheets if sheet.name != table.sheet.name and sheet.top()]
    standard = [table.roles.get(role) for role in ("family", "a", "b", "s1", "s2")]
    choose_job_names(table, chosen, all(column and column.meaning.rank == EXACT for column in standard))
    refuse_doubts(table, chosen, others, trusted)

    drafts = _drafts(table, amounts, numbers, chosen)
    timed = [what for what in ("s1", "s2") if what in amounts or "setup" in amounts]
    if not written and timed and "family" in table.roles:
        _refuse_look_alikes(table, drafts)
    families = [
        Family(_setup(table, family, draft, timed), draft.jobs, name=family) for family, draft in drafts.items()
    ]
    notes = [*reading_notes(table, chosen, others), *table.notes, *numbers.notes.values()]
    if not timed and not chosen.keys() & {"s1", "s2", "setup"}:
        notes.append("the table has no setups, so all are 0")
    if "family" not in table.roles and "family" not in chosen:
        jobs = some([quoted(family.name) for family in families[:4]]) + ", ..." * (len(families) > 4)
        notes.append(f"the table has no families, so each job ({jobs}) is a family of its own")
    given = _overall(table)
    return Instance(
        families,
        given.get("setups", "detached"),
        given.get("instance", name),
        given.get("origin"),
        resolution=resolution or given.get("resolution"),
        notes=notes,
        availability=availability or "batch",
    )


def _drafts(
    table: Table, amounts: Mapping[str, list[Amount]], numbers: Numbers, chosen: Mapping[str, str]
) -> dict[str, _Draft]:
    families, jobs, counts = map(table.cells, ("family", "job", "count"))
    pairs: Iterable[tuple[int, int]] = zip(range(len(jobs)), range(len(jobs)), strict=True)
    if "time" in amounts:
        pairs = list(paired_lines(table, chosen))
    a, b = (amounts.get("time") or amounts[role] for role in ("a", "b"))
    s1, s2 = (amounts.get("setup") or amounts.get(role) or [None] * len(jobs) for role in ("s1", "s2"))
    formulas, grouped = table.sheet.delimiter is not None, "family" in table.roles
    drafts: dict[str, _Draft] = {}
    for position, (one, two) in enumerate(pairs, 1):
        index = one
        try:
            job = cell_text(jobs[one], formulas)
            if not grouped:
                family = job = job or str(position)
            elif not (family := cell_text(families[one], formulas)):
                raise InputError("the family is missing; every row needs one, also below a merged cell")
            draft = drafts.get(family) or drafts.setdefault(family, _Draft(one, [], {}, {}))
            job = job or str(len(draft.jobs) + 1)
            if (other := draft.places.setdefault(job, one)) != one:
                owner = f"family {family!r} has" if grouped else "there is"
                raise InputError(f"{owner} a job {job!r} in {table.where(other)} already")
            cell = counts[two] if counts[one] is None else counts[one]
            count = 1 if cell is None or cell == "1" else numbers.count(cell)
            first, index = _time(a[one], "a"), two
            draft.jobs.append(Job(first, _time(b[two], "b"), name=job, count=count))
            for what, setup, index in ("s1", s1[one], one), ("s2", s2[two], two):
                if setup is not None and (
                    draft.setups.setdefault(what, (setup, index))[0] != setup or type(setup) is InputError
                ):
                    _agree(table, draft.setups, what, _time(setup, what), index, family)
        except InputError as error:
            raise InputError(f"{table.where(index)}: {error}") from None
    return drafts


def _time(amount: Amount, what: str) -> Time:
    if amount is None:
        raise InputError(f"{what} is missing")
    if isinstance(amount, InputError):
        raise amount
    return amount


def _overall(table: Table) -> dict[str, Any]:
    """What holds for the whole instance, and need stand in one row only."""
    readers = {
        "setups": lambda cell: Setups(cell_text(cell).lower()),
        "instance": lambda cell: cell_text(cell, table.sheet.delimiter is not None),
        "origin": lambda cell: load_json(text.encode()) if (text := cell_text(cell)).startswith("{") else None,
        "resolution": lambda cell: as_resolution(cell_text(cell)),
    }
    known: dict[str, tuple[Any, int]] = {}
    for what, read in readers.items():
        last = None
        for index, cell in enumerate(table.cells(what) if what in table.roles else ()):
            try:
                if cell is not None and cell != last and (value := read(last := cell)) is not None:
                    _agree(table, known, what, value, index)
            except InputError as error:
                raise InputError(f"{table.where(index)}: {error}") from None
    return {what: value for what, (value, _) in known.items()}


def _refuse_look_alikes(table: Table, drafts: dict[str, _Draft]) -> None:
    """Two spellings of one name, with no setups to tell them apart, are more likely a slip than two families."""
    first: dict[str, str] = {}
    for name, draft in drafts.items():
        if (other := first.setdefault(plain_name(name), name)) != name:
            setups = drafts[other].setups
            if all(setups.get(what, given)[0] == given[0] for what, given in draft.setups.items()):
                raise InputError(
                    f"{table.where(draft.first)}: the family {name!r} looks like {other!r} in "
                    f"{table.where(drafts[other].first)}; spell them alike, or clearly apart"
                )


def _agree(
    table: Table, known: dict[str, tuple[Any, int]], what: str, value: Any, index: int, family: str = ""
) -> None:
    first, first_index = known.setdefault(what, (value, index))
    if first != value:
        owner = f" of family {family!r}" * bool(family)
        raise InputError(f"{what}{owner} is {value}, which conflicts with {first} in {table.where(first_index)}")


def _setup(table: Table, name: str, draft: _Draft, timed: Sequence[str]) -> tuple[Time, Time]:
    """`timed` names the setups that the table has a column for."""
    setups = draft.setups
    for what in timed:
        if what not in setups:
            raise InputError(
                f"{table.where(draft.first)}: {what} is missing, here and in every other row of family {name!r}"
            )
    return setups["s1"][0] if "s1" in setups else 0, setups["s2"][0] if "s2" in setups else 0


def instance_rows(instance: Instance) -> Iterator[Sequence[Any]]:
    """The header and the jobs. The instance's name, origin and resolution stand in the first row only."""
    once = {"instance": instance.name} | ({} if instance.origin is None else {"origin": json_line(instance.origin)})
    once |= {"gzmilp resolution": str(instance.resolution)} if instance.resolution else {}
    terms = {"setups": str(instance.setups)} | availability_entry(instance.availability)
    yield ["family", "job", "a", "b", "s1", "s2", "count", *terms, *once]
    tail: list[str | None] = list(once.values())
    for family in instance.families:
        for job in family.jobs:
            yield [family.name, job.name, job.a, job.b, *family.setup, job.count, *terms.values(), *tail]
            tail = [None] * len(once)
