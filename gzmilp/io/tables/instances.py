"""The instance in a table, and the table of an instance."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any

from gzmilp.errors import InputError
from gzmilp.instance import FAMILY_RULES, Family, Instance, Job, Setups, as_ready, availability_entry, check_job_count
from gzmilp.io.files import about
from gzmilp.io.json_text import json_line, load_json
from gzmilp.io.tables.absences import ask_about_absences, choose_job_names
from gzmilp.io.tables.account import Account, option
from gzmilp.io.tables.amounts import Amount, numbers_of, read_amounts
from gzmilp.io.tables.availability import take_availability
from gzmilp.io.tables.cells import Doubtful, Numbers, cell_text, plain_name
from gzmilp.io.tables.families import fill_names, leave_out_headings, take_setup_lines
from gzmilp.io.tables.headers import DETAIL, EXACT, FAMILY_ROLES, SETUP_ROLES
from gzmilp.io.tables.joins import join_others, settle_rivals
from gzmilp.io.tables.locate import find_table
from gzmilp.io.tables.notes import reading_notes
from gzmilp.io.tables.operations import Pairs, are_names, machines_and_lines
from gzmilp.io.tables.rows import leave_out_others, set_aside_remarks
from gzmilp.io.tables.settings import ask_about_rules, take_settings
from gzmilp.io.tables.sheet import Sheet
from gzmilp.io.tables.table import Table
from gzmilp.times import Time, TimeLike, as_resolution

_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!"}
_WITH_RULES = " with rules"
"""Follows the kind of setups, so that release 1.0.0 refuses the table and does not just pass over the rules."""


@dataclass(slots=True)
class _Draft:
    """A family so far. Places are indices of lines, and `values` has each of `FAMILY_ROLES` with its place."""

    first: int
    jobs: list[Job]
    places: dict[str, int]
    values: dict[str, tuple[Any, int]]


def parse_instance(sheets: Sequence[Sheet], name: str, account: Account, resolution: TimeLike | None) -> Instance:
    """The instance that these sheets hold. Families keep the order in which they first appear."""
    try:
        instance = _instance(sheets, name, account, resolution)
    except InputError:
        account.refuse_if_asked()  # the fault may come only from the reading that was tried
        raise
    account.refuse_if_asked()
    return instance


def _instance(sheets: Sequence[Sheet], name: str, account: Account, resolution: TimeLike | None) -> Instance:
    table, joinable = find_table(sheets, account)
    check_job_count(len(table.lines))
    if any(origins := table.cells("origin")) and not any(cell_text(cell).startswith("{") for cell in origins):
        del table.roles["origin"]  # such as a country
    set_aside_remarks(table)
    standard = [table.roles.get(role) for role in ("family", "a", "b", "s1", "s2")]
    exact = all(column and column.meaning.rank == EXACT for column in standard)
    join_others(table, joinable, account)
    take_settings(table, account)
    availability = take_availability(table)
    settle_rivals(table, account)
    numbers = numbers_of(table, account.decimal)
    unit = read_amounts(table, numbers, account)
    leave_out_others(table, account)
    if not table.lines:
        raise InputError("the table has a header but no jobs")
    _refuse_errors(table)
    fill_names(table, account)
    leave_out_headings(table)
    take_setup_lines(table, account)
    choose_job_names(table, account, exact)
    machines, pairs = machines_and_lines(table, account)
    ask_about_absences(table, machines, pairs, account)
    ask_about_rules(table, account)
    account.refuse_if_asked()

    drafts = _drafts(table, pairs, numbers)
    if "instance" not in table.roles and table.families_matter and "family" in table.roles:
        _refuse_look_alikes(table, drafts)
    needed = [role for role in ("s1", "s2") if role in table.amounts or "setup" in table.amounts]
    families = [_family(table, name, draft, needed) for name, draft in drafts.items()]
    given = _overall(table)
    return Instance(
        families,
        given.get("setups", "detached"),
        given.get("instance", name),
        given.get("origin"),
        resolution=resolution or given.get("resolution"),
        notes=[*reading_notes(table, sheets, families, account), *numbers.notes.values()],
        availability=availability or "batch",
        machines=given.get("machines", machines if are_names(machines) else None),
        unit=unit or given.get("unit", ""),
        ready=given.get("ready", (0, 0)),
    )


def _refuse_errors(table: Table) -> None:
    """A workbook marks its errors. In text that was saved from one, only their spelling is left."""
    table.refuse_broken()
    for role in ("family", "job", "machine") if not table.sheet.name else ():
        for index, cell in enumerate(table.cells(role) if role in table.roles else ()):
            is_error = type(cell) is str and "#" in cell and cell.strip() in _ERRORS
            if is_error and table.lines[index] not in table.settled:
                raise InputError(f"{table.cell_name(index, table.roles[role])}: {role} is the error {cell.strip()}")
    for role in "a", "b", "time":
        if role in table.roles and len(table.lines) > 1 and all(type(cell) is Doubtful for cell in table.cells(role)):
            raise InputError(
                f"{table.cell_name(0, table.roles[role])}: every {role} is a formula saved as 0, which looks like a "
                "placeholder; calculate the workbook in a spreadsheet and save it, or paste the values"
            )
    if (counts := table.roles.get("count")) and counts.sources is not None and None in counts.cells:
        index = counts.cells.index(None)
        drop = option("drop", table.sheet.address([table.lines[index]]))
        raise InputError(f"{table.where(index)}: {counts.title} has no count for this job; add one, or give {drop}")


def _drafts(table: Table, pairs: Pairs, numbers: Numbers) -> dict[str, _Draft]:
    size, amounts, counts = len(table.lines), table.amounts, table.cells("count")
    families, jobs = (table.roles[role].texts() if role in table.roles else [""] * size for role in ("family", "job"))
    a, b = (amounts.get("time") or amounts[role] for role in ("a", "b"))
    ones, twos = zip(*pairs, strict=True) if pairs else (range(size), range(size))
    grouped, details = "family" in table.roles, _details(table, pairs)
    drafts: dict[str, _Draft] = {}
    owners: list[str] = []
    for one, two, detail in zip(ones, twos, details, strict=False):
        index = one
        try:
            family, job = families[one], jobs[one]
            if not grouped:
                family = job = job or str(len(owners) + 1)
            elif not family:
                raise InputError("the family is missing; name it in all of its rows, or only in its first")
            draft = drafts.get(family) or drafts.setdefault(family, _Draft(one, [], {}, {}))
            job = job or str(len(draft.jobs) + 1)
            if (other := draft.places.setdefault(job, one)) != one:
                owner = f"family {family!r} has" if grouped else "there is"
                raise InputError(f"{owner} a job {job!r} in {table.where(other)} already")
            cell = counts[two] if counts[one] is None else counts[one]
            count = 1 if cell is None or cell == "1" else numbers.count(cell)
            first, second = a[one], b[two]
            if type(first) is not int or type(second) is not int:
                first, index = _time(first, "a"), two
                second = _time(second, "b")
            draft.jobs.append(Job(first, second, name=job, count=count, details=detail))
            owners.append(family)
        except InputError as error:
            raise InputError(f"{table.where(index)}: {error}") from None
    for role in FAMILY_ROLES:
        if values := amounts.get(role) or (role in SETUP_ROLES and amounts.get("setup")):
            _take_family_values(table, drafts, role, owners, twos if role == "s2" else ones, values)
            if pairs and role in FAMILY_RULES:  # it may stand in the line of either operation
                _take_family_values(table, drafts, role, owners, twos, values)
    return drafts


def _take_family_values(
    table: Table, drafts: dict[str, _Draft], role: str, owners: list[str], indices: Sequence[int], values: list[Amount]
) -> None:
    """Each family's one value of the role. `owners` has each job's family, and `indices` its line for this role."""
    for owner, index in zip(owners, indices, strict=True):
        if (value := values[index]) is None:
            continue
        known, known_index = drafts[owner].values.setdefault(role, (value, index))
        if isinstance(value, InputError):
            fault = f"family {owner!r}: {value}" if role in FAMILY_RULES else str(value)
        elif value != known:
            fault = f"{role} of family {owner!r} is {value}, which conflicts with {known} in {table.where(known_index)}"
        else:
            continue
        raise InputError(f"{table.where(index, table.roles.get(role))}: {fault}")


def _details(table: Table, pairs: Pairs) -> Iterable[dict[str, str] | None]:
    """Each job's cells in the columns that are not read, of the tables that are."""
    joined = [column.sources for column in table.roles.values()]
    texts: dict[str, list[str]] = {}
    for column in table.unused():
        if any(column.sources is sources for sources in joined):
            label = " ".join(column.label.removeprefix(DETAIL).split()) or column.sheet.place_name(column.place)
            cells = column.shown()
            if pairs:
                cells = [" / ".join(dict.fromkeys(filter(None, [cells[one], cells[two]]))) for one, two in pairs]
            texts[f"{label} ({column.address})" if label in texts else label] = cells
    if not texts:
        return repeat(None)
    details: list[dict[str, str]] = [{} for _ in pairs or table.lines]
    for label, cells in texts.items():
        for detail, text in zip(details, cells, strict=True):
            if text:
                detail[label] = text
    return details


def _time(amount: Amount, what: str) -> Time:
    if amount is None:
        raise InputError(f"{what} is missing")
    if isinstance(amount, InputError):
        raise amount
    return amount


def _overall(table: Table) -> dict[str, Any]:
    """What holds for the whole instance, and need stand in one row only."""
    readers = {
        "setups": lambda cell: Setups(cell_text(cell).lower().removesuffix(_WITH_RULES)),
        "instance": lambda cell: cell_text(cell, table.sheet.delimiter is not None),
        "origin": lambda cell: load_json(text.encode()) if (text := cell_text(cell)).startswith("{") else None,
        "resolution": lambda cell: as_resolution(cell_text(cell)),
        "machines": lambda cell: load_json(cell_text(cell).encode()),
        "ready": lambda cell: as_ready(load_json(cell_text(cell).encode())),
        "unit": lambda cell: cell_text(cell, table.sheet.delimiter is not None),
    }
    found: dict[str, Any] = {}
    for what in (what for what in readers if what in table.roles):
        cells, first = table.cells(what), 0
        for cell in (cell for cell in dict.fromkeys(cells) if cell is not None):
            with about(table.where(index := cells.index(cell), table.roles[what])):
                value = readers[what](cell)
                if value is not None and what not in found:
                    found[what], first = value, index
                elif value not in (None, found.get(what)):
                    raise InputError(f"{what} is {value}, which conflicts with {found[what]} in {table.where(first)}")
    return found


def _refuse_look_alikes(table: Table, drafts: dict[str, _Draft]) -> None:
    """Two spellings of one name, with no setups to tell them apart, are more likely a slip than two families."""
    first: dict[str, str] = {}
    for name, draft in drafts.items():
        if (other := first.setdefault(plain_name(name), name)) != name:
            values = drafts[other].values
            if all(values.get(what, given)[0] == given[0] for what, given in draft.values.items()):
                raise InputError(
                    f"{table.where(draft.first)}: the family {name!r} looks like {other!r} in "
                    f"{table.where(drafts[other].first)}; spell them alike, or clearly apart"
                )


def _family(table: Table, name: str, draft: _Draft, needed: Sequence[str]) -> Family:
    """`needed` names the setups that the table has."""
    values = {role: value for role, (value, _) in draft.values.items()}
    try:
        for role in (role for role in needed if role not in values):
            if (column := table.roles.get(role)) and column.sources is not None:
                raise InputError(f"{role} is missing, as {column.title} has none for the family {name!r}")
            raise InputError(f"{role} is missing, here and in every other row of family {name!r}")
        return Family((values.pop("s1", 0), values.pop("s2", 0)), draft.jobs, name=name, **values)
    except InputError as error:
        raise InputError(f"{table.where(draft.first)}: {error}") from None


def instance_rows(instance: Instance) -> Iterator[Sequence[Any]]:
    """The header and the jobs. What belongs to the whole instance stands in the first row only."""
    optional = {
        "origin": None if instance.origin is None else json_line(instance.origin),
        "gzmilp resolution": instance.resolution and str(instance.resolution),
        "gzmilp machines": instance.machines and json_line(instance.machines),
        "gzmilp unit": instance.unit,
        "gzmilp ready": any(instance.ready) and json_line(instance.ready),
    }
    once = {"instance": instance.name} | {label: text for label, text in optional.items() if text}
    terms = {"setups": instance.setups + (_WITH_RULES if instance.rules else "")}
    terms |= availability_entry(instance.availability)
    rules, labels = [rule for rule in FAMILY_RULES if rule in instance.rules], instance.detail_labels
    yield ["family", "job", "a", "b", "s1", "s2", "count", *rules, *terms, *once, *(DETAIL + label for label in labels)]
    tail: list[Any] = list(once.values())
    for family in instance.families:
        shared = [*(getattr(family, rule) for rule in rules), *terms.values()]
        for job in family.jobs:
            details = map(job.details.get, labels)
            yield [family.name, job.name, job.a, job.b, *family.setup, job.count, *shared, *tail, *details]
            tail = [None] * len(once)
