"""Which column of a header plays which role: as the user says, or else as the headers themselves do."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

from gzmilp.io.tables.cells import is_amount
from gzmilp.io.tables.grid import Grid, Line, column_number
from gzmilp.io.tables.headers import (
    EXACT,
    FAMILY_ROLES,
    LONGEST_HEADER,
    OF_INSTANCE,
    OF_MACHINES,
    OPERATION_ROLES,
    PROCESSING_ROLES,
    Meaning,
    plain_header,
)

STANDARD_ROLES = ("family", "a", "b", "s1", "s2")

_BY_MACHINE = {sense: role for role, sense in OF_MACHINES.items()}
_OF_JOBS = ("family", "job", "count", *FAMILY_ROLES, *OF_INSTANCE)

_MOST_TALLIED = 100

_Key = TypeVar("_Key")


@dataclass(frozen=True)
class Header:
    """Some `lines` of a block read as a header, of which `line` has the names. `below` is the line after them.

    `labels` and `meanings` have the places that have a header. Those of a table without any are empty.
    """

    block: Grid
    line: int
    lines: tuple[int, ...]
    labels: Mapping[int, str]
    meanings: Mapping[int, Meaning]
    below: Line
    places: Mapping[str, Sequence[int]] = field(default_factory=dict)
    """For each role, the columns with the best claim to it."""
    missing: Sequence[str] = ()
    """The roles that a table of jobs needs, and that no column has."""

    @cached_property
    def exact(self) -> bool:
        """Whether it has the five columns of the standard table by their exact names."""
        found = (self.places.get(role) for role in STANDARD_ROLES)
        return all(places and self.meaning(places[0]).rank == EXACT for places in found)

    @property
    def twins(self) -> list[str]:
        """The roles that several columns claim."""
        return [role for role, places in self.places.items() if len(places) > 1]

    @property
    def times_below(self) -> int:
        """How many times follow where the header says that one should."""
        places = [found[0] for role, found in self.places.items() if role in PROCESSING_ROLES]
        return sum(is_amount(self.below.at(place)) for place in places)

    @property
    def last(self) -> int:
        """The number of the line that its table starts after."""
        return max(self.lines, default=self.below.number - 1)

    @cached_property
    def body(self) -> list[Line]:
        """The first lines below it."""
        return [line for line in self.block.top if line.number > self.last]

    @cached_property
    def tallies(self) -> dict[int, Counter[str]]:
        """For each of its first columns, how often each text stands in the block's first lines."""
        places = sorted({*self.labels, *self.below.places})[:_MOST_TALLIED]
        return {place: Counter(line.text(place) for line in self.block.top) for place in places}

    def label(self, place: int) -> str:
        """The header in this place, or nothing."""
        return self.labels.get(place, "")

    def meaning(self, place: int) -> Meaning:
        """What the header in this place means."""
        return self.meanings.get(place) or Meaning()

    def handle(self, place: int) -> str:
        """What names this column, and no other, in `--column`."""
        if not self.lines:
            return self.block.place_name(place)
        return handle_among(self.label(place), self.labels.values()) or self.block.cell_name(self.line, place)

    def free(self, numbers: bool = True) -> list[int]:
        """The columns without a role that start with a number, or else with text."""
        read = {place for places in self.places.values() for place in places}
        return [place for place, cell in self.below.items() if place not in read and is_amount(cell) == numbers]


def with_roles(header: Header, chosen: Mapping[str, str]) -> Header:
    """As the header of a table with a line for each job, or failing that with one for each operation."""
    named = {role: _matches(label, header) for role, label in chosen.items() if label}
    taken = {place for places in named.values() for place in places}
    free = {place: sense for place, sense in header.meanings.items() if sense.kind and place not in taken}

    def reading(roles: dict[str, list[int]], needed: Sequence[str], unused: Collection[str] = ()) -> Header:
        places = {role: found for role, found in roles.items() if role not in chosen} | named
        places = {role: found for role, found in places.items() if found and role not in unused}
        return replace(header, places=places, missing=[role for role in needed if role not in places])

    claimed = claims(free, _OF_JOBS)
    jobs = reading(claimed, ("a", "b"))
    if jobs.exact:
        if "job" not in chosen and "job" in claimed and header.meaning(claimed["job"][0]).rank != EXACT:
            jobs = reading(claimed, ("a", "b"), unused=["job"])  # the names are part of the hash, which must stay
    elif any(sense.kind == "time" and sense.machine == 0 for sense in free.values()):
        jobs = reading(claims(free, _OF_JOBS, first_machine=0), ("a", "b"))
    if not jobs.missing and "time" not in named:
        return jobs
    roles = _operation_claims(header, free, taken, chosen)
    operations = reading(roles, ("job", "machine", "time"), unused=("a", "b"))
    nearer = len(operations.missing) < min(2, len(jobs.missing))
    return operations if not operations.missing or nearer or "time" in named else jobs


def _operation_claims(
    header: Header, free: Mapping[int, Meaning], taken: set[int], chosen: Mapping[str, str]
) -> dict[str, list[int]]:
    roles = claims({place: sense for place, sense in free.items() if sense.machine is None}, _OF_JOBS + OPERATION_ROLES)
    of_jobs = [place for place, sense in free.items() if sense.kind == "job"]
    tasks = [place for place in of_jobs if "task" in header.label(place).lower()]
    others = [place for place in of_jobs if "task" not in header.label(place).lower()]
    if tasks and (others or chosen.get("job")):  # beside a job, a task is one of its operations
        roles["job"], roles["step"] = others[:1], roles.get("step", tasks)
    things = [k for k, label in header.labels.items() if label.lower() in ("part", "item") and k not in taken]
    if "job" not in roles and len(things) == 1:
        roles["job"] = things
    if "machine" not in roles and "machine" not in chosen:
        roles["machine"] = roles.pop("step", [])
    return roles


def claims(
    free: Mapping[_Key, Meaning],
    kinds: Collection[str],
    first_machine: int = 1,
    either: Sequence[str] = ("job", "step"),
) -> dict[str, list[_Key]]:
    """For each role, the columns with the best claim to it. For those in `either` the first will do."""
    found: dict[str, list[_Key]] = {}
    for key, sense in sorted(free.items(), key=lambda item: (item[1].is_rate, item[1].rank)):
        if sense.machine is not None:
            role = _BY_MACHINE.get((sense.kind, sense.machine + 1 - first_machine))
        else:
            role = sense.kind if sense.kind in kinds else None
        if not role:
            continue
        rivals = found.setdefault(role, [])
        if not rivals or (free[rivals[0]].rank == sense.rank and role not in either):
            rivals.append(key)
    return found


def matching_labels(wanted: str, labels: Mapping[_Key, str]) -> list[_Key]:
    """The labels that are as typed, or else but for case and spacing, or else but for a unit."""
    for form in str, lambda text: "".join(text.casefold().split()), plain_header:
        if form is plain_header and re.search(r"[(\[]", wanted):
            break
        sought = form(wanted)
        if sought and (found := [key for key, label in labels.items() if form(label) == sought]):
            return found
    return []


def handle_among(label: str, labels: Iterable[str]) -> str:
    """The label as it is typed, if that tells it from the others."""
    label = " ".join(label.split())
    is_typable = label.isprintable() and len(label) < LONGEST_HEADER
    return label if is_typable and len(matching_labels(label, dict(enumerate(labels)))) == 1 else ""


def _matches(wanted: str, header: Header) -> list[int]:
    """By its label, or as in "column C", or by its header's cell."""
    if found := matching_labels(wanted, header.labels):
        return found
    if by_place := re.fullmatch("column ([A-Z]{1,3})", wanted):
        return [column_number(by_place[1])]
    if by_cell := re.fullmatch("cell (?:.*!)?([A-Z]{1,3})([0-9]{1,7})", wanted, re.DOTALL):
        place = int(by_cell[2]) if header.block.across else column_number(by_cell[1])
        return [place] if header.block.cell_name(header.line, place) == wanted else []
    return []
