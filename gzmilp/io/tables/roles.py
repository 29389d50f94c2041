"""Which column of a header plays which role: as the user says, or else as the headers themselves do."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gzmilp.io.tables.headers import EXACT, FAMILY_ROLES, OPERATION_ROLES, Meaning, plain_header
from gzmilp.io.tables.sheet import Sheet, cell_at, column_number
from gzmilp.io.tables.units import is_amount

_OF_MACHINES = {("time", 1): "a", ("time", 2): "b", ("setup", 1): "s1", ("setup", 2): "s2"}
_OF_INSTANCE = ("setups", "instance", "origin", "resolution", "machines", "unit", "ready")
_OF_JOBS = ("family", "job", "count", *FAMILY_ROLES, *_OF_INSTANCE)


@dataclass(frozen=True)
class Header:
    """Some `lines` of a block read as a header, of which `line` has the names. `below` is the line after them."""

    sheet: Sheet
    line: int
    lines: tuple[int, ...]
    labels: Sequence[str]
    meanings: Sequence[Meaning]
    below: Sequence[Any]
    places: dict[str, list[int]]
    """For each role, the columns with the best claim to it."""
    missing: list[str]
    """The roles that a table of jobs needs, and that no column has."""

    @property
    def exact(self) -> bool:
        """Whether it has the five columns of the standard table by their exact names."""
        found = (self.places.get(role) for role in ("family", "a", "b", "s1", "s2"))
        exact = {place for place, sense in enumerate(self.meanings) if sense.rank == EXACT}
        return all(places and places[0] in exact for places in found)

    @property
    def twins(self) -> list[str]:
        """The roles that several columns claim."""
        return [role for role, places in self.places.items() if len(places) > 1]

    @property
    def has_times(self) -> bool:
        """Whether a time follows where the header says that one should."""
        places = [found[0] for role, found in self.places.items() if role in ("a", "b", "time")]
        return any(is_amount(cell_at(self.below, place)) for place in places)

    def handle(self, place: int) -> str:
        """What names this column, and no other, in `--column`."""
        label = cell_at(self.labels, place) or ""
        return handle_among(label, self.labels) or self.sheet.cell_name(self.line, place)

    def free(self, numbers: bool = True) -> list[int]:
        """The columns without a role that start with a number, or else with text."""
        read = {place for places in self.places.values() for place in places}
        return [
            k
            for k, cell in enumerate(self.below)
            if k not in read and cell not in (None, "") and is_amount(cell) == numbers
        ]


def with_roles(header: Header, chosen: Mapping[str, str]) -> Header:
    """As the header of a table with a line for each job, or failing that with one for each operation."""
    labels, meanings = header.labels, header.meanings
    named = {role: _matches(label, header) for role, label in chosen.items() if label}
    taken = {place for places in named.values() for place in places}
    free = {place: sense for place, sense in enumerate(meanings) if sense.kind and place not in taken}

    def reading(roles: dict[str, list[int]], needed: Sequence[str], unused: Sequence[str] = ()) -> Header:
        places = {role: found for role, found in roles.items() if role not in chosen} | named
        places = {role: found for role, found in places.items() if found and role not in unused}
        missing = [role for role in needed if role not in places]
        return Header(header.sheet, header.line, header.lines, labels, meanings, header.below, places, missing)

    jobs = reading(claims(free, 0, _OF_JOBS), ("a", "b"))
    if jobs.exact:
        if "job" not in chosen and "job" in jobs.places and meanings[jobs.places["job"][0]].rank != EXACT:
            del jobs.places["job"]  # the names are part of the hash, which must stay what it has been
    elif any(sense.kind == "time" and sense.machine == 0 for sense in free.values()):
        jobs = reading(claims(free, 1, _OF_JOBS), ("a", "b"))
    if not jobs.missing and "time" not in named:
        return jobs
    roles = claims({k: sense for k, sense in free.items() if sense.machine is None}, 0, _OF_JOBS + OPERATION_ROLES)
    tasks = [place for place, sense in free.items() if sense.kind == "job" and "task" in labels[place].lower()]
    others = [place for place, sense in free.items() if sense.kind == "job" and place not in tasks]
    if tasks and (others or "job" in named):  # beside a job, a task is one of its operations
        roles["job"], roles["step"] = others[:1], roles.get("step", tasks)
    things = [place for place, label in enumerate(labels) if label.lower() in ("part", "item") and place not in taken]
    if "job" not in roles and len(things) == 1:
        roles["job"] = things
    if "machine" not in roles and "machine" not in chosen:
        roles["machine"] = roles.pop("step", [])
    operations = reading(roles, ("job", "machine", "time"), unused=("a", "b"))
    nearer = len(operations.missing) < min(2, len(jobs.missing))
    return operations if not operations.missing or nearer or "time" in named else jobs


def claims(
    free: Mapping[int, Meaning], shift: int, kinds: Sequence[str], either: Sequence[str] = ("job", "step")
) -> dict[str, list[int]]:
    """For each role, the places with the best claim to it. `shift` is 1 if the machines are counted from 0.

    For the roles in `either` the first place will do, as of "Job ID" and "Job name".
    """
    found: dict[str, list[int]] = {}
    for place, sense in sorted(free.items(), key=lambda item: (item[1].per == "rate", item[1].rank)):
        if sense.machine is not None:
            role = _OF_MACHINES.get((sense.kind, sense.machine + shift))
        else:
            role = sense.kind if sense.kind in kinds else None
        if not role:
            continue
        rivals = found.setdefault(role, [])
        if not rivals or (free[rivals[0]].rank == sense.rank and role not in either):
            rivals.append(place)
    return found


def matching_labels(wanted: str, labels: Sequence[str]) -> list[int]:
    """The labels that are as typed, or else but for case and spacing, or else but for a unit."""
    for form in str, lambda text: "".join(text.casefold().split()), plain_header:
        if form is plain_header and re.search(r"[(\[]", wanted):
            break
        if found := [place for place, label in enumerate(labels) if form(label) == form(wanted) != ""]:
            return found
    return []


def handle_among(label: str, labels: Sequence[str]) -> str:
    """The label as it is typed, if that tells it from the others."""
    label = " ".join(label.split())
    return label if len(matching_labels(label, labels)) == 1 and label.isprintable() and len(label) < 100 else ""


def _matches(wanted: str, header: Header) -> list[int]:
    """By its label, or as in "column C", or by its header's cell."""
    if found := matching_labels(wanted, header.labels):
        return found
    if by_place := re.fullmatch("column ([A-Z]{1,2})", wanted):
        return [column_number(by_place[1]) - 1]
    places = range(max(len(header.labels), len(header.below)) + 26) if wanted.startswith("cell ") else ()
    return [place for place in places if header.sheet.cell_name(header.line, place) == wanted]
