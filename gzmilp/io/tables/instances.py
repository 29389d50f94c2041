"""The last stage: the instance in a table that leaves no doubt."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any

from gzmilp.errors import InputError
from gzmilp.instance import FAMILY_RULES, Family, Instance, Job, Setups, as_ready
from gzmilp.io.files import about
from gzmilp.io.json_text import load_json
from gzmilp.io.tables.cells import Cell, plain_name, shown_text
from gzmilp.io.tables.grid import Grid
from gzmilp.io.tables.headers import DETAIL, FAMILY_ROLES, SETUP_ROLES
from gzmilp.io.tables.instance_rows import WITH_RULES
from gzmilp.io.tables.routes import are_names
from gzmilp.io.tables.table import Amount, Table
from gzmilp.io.tables.units.numbers import numbers_of
from gzmilp.io.tables.unread.notes import reading_notes
from gzmilp.times import Time, as_resolution

_OVERALL: Mapping[str, Callable[[str], Any]] = {
    "setups": lambda text: Setups(text.lower().removesuffix(WITH_RULES)),
    "instance": str,
    "origin": lambda text: load_json(text.encode()) if text.startswith("{") else None,
    "resolution": as_resolution,
    "machines": lambda text: load_json(text.encode()),
    "ready": lambda text: as_ready(load_json(text.encode())),
    "unit": str,
}
"""How to read what holds for the whole instance, and need stand in one row only."""


@dataclass(slots=True)
class _Draft:
    """A family so far: its first line, the line of each job, and each of `FAMILY_ROLES` with its line."""

    first: int
    jobs: list[Job]
    lines: dict[str, int]
    values: dict[str, tuple[Any, int]]


def build_instance(table: Table, sheets: Sequence[Grid], name: str) -> Instance:
    """Families keep the order in which they first appear."""
    drafts = _drafts(table)
    if not table.is_ours and table.families_matter and "family" in table.roles:
        _refuse_look_alikes(table, drafts)
    needed = [role for role in ("s1", "s2") if role in table.roles or "setup" in table.roles]
    families = [_family(table, family, draft, needed) for family, draft in drafts.items()]
    given, times, machines = _overall(table), table.times, table.route.machines
    return Instance(
        families,
        given.get("setups", "detached"),
        given.get("instance", name),
        given.get("origin"),
        resolution=table.answers.resolution or times.resolution or given.get("resolution"),
        notes=reading_notes(table, sheets, families),
        availability=table.availability or "batch",
        machines=given.get("machines", machines if are_names(machines) else None),
        unit=times.unit or given.get("unit", ""),
        ready=given.get("ready", (0, 0)),
        clock=times.clock,
    )


def _drafts(table: Table) -> dict[str, _Draft]:
    lines, amounts, pairs, numbers = table.lines, table.times.amounts, table.route.pairs, numbers_of(table)
    families, jobs, counts = table.texts("family"), table.texts("job"), table.cells("count")
    a, b = (amounts.get("time") or amounts[role] for role in ("a", "b"))
    ones, twos = zip(*pairs, strict=True) if pairs else (range(len(lines)), range(len(lines)))
    grouped, known = "family" in table.roles, dict[Cell | None, int]()
    drafts: dict[str, _Draft] = {}
    owners: list[str] = []
    for one, two, detail in zip(ones, twos, _details(table), strict=False):
        line = lines[one]
        try:
            family, job = families[one], jobs[one]
            if not grouped:
                family = job = job or str(len(owners) + 1)
            elif not family:
                raise InputError("the family is missing; name it in all of its rows, or only in its first")
            draft = drafts.get(family) or drafts.setdefault(family, _Draft(line, [], {}, {}))
            job = job or str(len(draft.jobs) + 1)
            if (other := draft.lines.setdefault(job, line)) != line:
                owner = f"family {family!r} has" if grouped else "there is"
                raise InputError(f"{owner} a job {job!r} in {table.where(other)} already")
            cell = counts[one] or counts[two]
            count = known.get(cell) or known.setdefault(cell, numbers.count(cell))
            first = _time(a[one], "a")
            line = lines[two]
            draft.jobs.append(Job(first, _time(b[two], "b"), name=job, count=count, details=detail))
            owners.append(family)
        except InputError as error:
            raise InputError(f"{table.where(line)}: {error}") from None
    for role in FAMILY_ROLES:
        if values := amounts.get(role) or (role in SETUP_ROLES and amounts.get("setup")):
            _take_values(table, drafts, role, values, zip(owners, twos if role == "s2" else ones, strict=True))
            if pairs and role in FAMILY_RULES:  # it may stand in the line of either operation
                _take_values(table, drafts, role, values, zip(owners, twos, strict=True))
            if table.headings:
                names = table.roles["family"].texts(table.headings)
                _take_values(table, drafts, role, values, zip(names, range(len(lines), len(values)), strict=True))
    return drafts


def _take_values(
    table: Table, drafts: dict[str, _Draft], role: str, values: Sequence[Amount], owners: Iterable[tuple[str, int]]
) -> None:
    """Each family's one value of the role. `owners` has a family beside the index of each line that may give it."""
    for owner, index in owners:
        if (value := values[index]) is None:
            continue
        given = drafts[owner].values
        if role in given and given[role][0] is value:  # as in most lines, since equal cells share their value
            continue
        line = table.spoken[index]
        known, known_line = given.setdefault(role, (value, line))
        if isinstance(value, InputError):
            fault = f"family {owner!r}: {value}" if role in FAMILY_RULES else str(value)
        elif value == known:
            continue
        elif index < len(table.lines):
            fault = f"{role} of family {owner!r} is {value}, which conflicts with {known} in {table.where(known_line)}"
        else:
            fault = f"{role} is {value}, but the family has {known}"
        raise InputError(f"{table.where(line, table.roles.get(role))}: {fault}")


def _details(table: Table) -> Iterable[dict[str, str] | None]:
    """Each job's cells in the columns that are not read, of the tables that are."""
    joined = [column.sources for column in table.roles.values()]
    columns = [column for column in table.unused if any(column.sources is sources for sources in joined)]
    if not columns:
        return repeat(None)
    pairs: Sequence[tuple[int, ...]] = table.route.pairs or [(index,) for index in range(len(table.lines))]
    jobs = {table.lines[index]: job for job, indices in enumerate(pairs) for index in indices}
    details: list[dict[str, str]] = [{} for _ in pairs]
    labels: set[str] = set()
    for column in columns:
        label = " ".join(column.label.removeprefix(DETAIL).split()) or column.grid.place_name(column.place)
        label = f"{label} ({column.address})" if label in labels else label
        labels.add(label)
        cells = table.filled(column)
        for job in dict.fromkeys(jobs[line] for line in cells if line in jobs):
            own = filter(None, (cells.get(table.lines[index]) for index in pairs[job]))
            details[job][label] = " / ".join(dict.fromkeys(map(shown_text, own)))
    return details


def _time(amount: Amount, what: str) -> Time:
    if amount is None:
        raise InputError(f"{what} is missing")
    if isinstance(amount, InputError):
        raise amount
    return amount


def _overall(table: Table) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for what in (what for what in _OVERALL if what in table.roles):
        column, first = table.roles[what], 0
        lines: dict[str, int] = {}
        for line, cell in table.filled(column).items():
            lines.setdefault(cell.text, line)
        for text, line in lines.items():
            with about(table.where(line, column)):
                value = _OVERALL[what](text)
                if value is not None and what not in found:
                    found[what], first = value, line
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
            if (column := table.roles.get(role)) and column.is_joined:
                raise InputError(f"{role} is missing, as {column.title} has none for the family {name!r}")
            raise InputError(f"{role} is missing, here and in every other row of family {name!r}")
        return Family((values.pop("s1", 0), values.pop("s2", 0)), draft.jobs, name=name, **values)
    except InputError as error:
        raise InputError(f"{table.where(draft.first)}: {error}") from None
