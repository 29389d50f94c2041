"""Which column of a header plays which role: as the user says, or else as the headers themselves do."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gzmilp.core.options import check_choice
from gzmilp.errors import InputError, check_type
from gzmilp.io.tables.headers import EXACT, ROLES, Meaning, plain_header
from gzmilp.io.tables.sheet import letters
from gzmilp.text import printable

_OF_MACHINES = {("time", 1): "a", ("time", 2): "b", ("setup", 1): "s1", ("setup", 2): "s2"}
_OF_JOBS = ("family", "job", "count", "setups", "instance", "origin", "resolution")
_OF_OPERATIONS = ("machine", "step", "time", "setup")


def check_columns(columns: Mapping[str, Any] | None) -> dict[str, str]:
    """A user's headers for roles, each as text; an empty one says that no column has the role."""
    check_type("columns", columns, Mapping | None, "a dict from roles to headers")
    for role in columns or ():
        check_choice("role", role, ROLES)
    chosen = {role: "" if header is None else str(header).strip() for role, header in (columns or {}).items()}
    for role in "a", "b":
        if chosen.get(role) == "":
            raise InputError(f"the role {role!r} needs a header")
    return chosen


def column_options(pairs: Iterable[tuple[str, str]]) -> str:
    """The options that give these headers these roles, as they are typed."""
    return " ".join(
        "--column " + shlex.quote(f"{role}={printable(' '.join(label.split()), 100)}") for role, label in pairs
    )


@dataclass(frozen=True)
class Header:
    """A line read as a header. `places` has for each role the columns with the best claim to it."""

    line: int
    labels: Sequence[str]
    meanings: Sequence[Meaning]
    places: dict[str, list[int]]
    missing: list[str]
    """The roles that a table needs, or that the user named, and that no column has."""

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


def read_header(line: int, labels: Sequence[str], meanings: Sequence[Meaning], chosen: Mapping[str, str]) -> Header:
    """The header of a table with a line for each job, or failing that with one for each operation."""
    named = {role: _matches(header, labels) for role, header in chosen.items() if header}
    taken = {place for places in named.values() for place in places}
    free = {place: sense for place, sense in enumerate(meanings) if sense.kind and place not in taken}

    def header(roles: dict[str, list[int]], needed: Sequence[str], optional: Sequence[str] = ()) -> Header:
        places = {role: found for role, found in roles.items() if role not in chosen} | named
        missing = [role for role in dict.fromkeys([*needed, *named]) if not places.get(role) and role not in optional]
        found = {role: found for role, found in places.items() if found and role not in optional}
        return Header(line, labels, meanings, found, missing)

    jobs = header(_claims(free, 0, _OF_JOBS), ("a", "b"))
    if jobs.exact:
        if "job" not in chosen and "job" in jobs.places and meanings[jobs.places["job"][0]].rank != EXACT:
            del jobs.places["job"]  # the names are part of the hash, which must stay what it has been
    elif any(sense.kind == "time" and sense.machine == 0 for sense in free.values()):
        jobs = header(_claims(free, 1, _OF_JOBS), ("a", "b"))
    if not jobs.missing and "time" not in named:
        return jobs
    roles = _claims({k: sense for k, sense in free.items() if sense.machine is None}, 0, _OF_JOBS + _OF_OPERATIONS)
    tasks = [place for place, sense in free.items() if sense.kind == "job" and "task" in labels[place].lower()]
    others = [place for place, sense in free.items() if sense.kind == "job" and place not in tasks]
    if tasks and (others or "job" in named):  # beside a job, a task is one of its operations
        roles["job"], roles["step"] = others[:1], roles.get("step", tasks)
    if "machine" not in roles and "machine" not in chosen:
        roles["machine"] = roles.pop("step", [])
    operations = header(roles, ("job", "machine", "time"), optional=("a", "b"))
    nearer = len(operations.missing) < min(2, len(jobs.missing))
    return operations if not operations.missing or nearer or "time" in named else jobs


def _claims(free: Mapping[int, Meaning], shift: int, kinds: Sequence[str]) -> dict[str, list[int]]:
    """`shift` is 1 if the machines are counted from 0."""
    claims: dict[str, list[int]] = {}
    for place, sense in sorted(free.items(), key=lambda item: item[1].rank):
        if sense.machine is not None:
            role = _OF_MACHINES.get((sense.kind, sense.machine + shift))
        else:
            role = sense.kind if sense.kind in kinds else None
        if role and (rivals := claims.setdefault(role, [place])) != [place]:
            either_will_do = role in ("job", "step")  # as of "Job ID" and "Job name"
            rivals += [place] * (free[rivals[0]].rank == sense.rank and not either_will_do)
    return claims


def _matches(header: str, labels: Sequence[str]) -> list[int]:
    """The columns with this header as it is typed, or else but for case and spacing, or else but for a unit."""
    for form in str, lambda text: "".join(text.casefold().split()), plain_header:
        wanted = form(header)
        if form is plain_header and re.search(r"[(\[]", header):
            break
        if found := [place for place, label in enumerate(labels) if wanted and form(label) == wanted]:
            return found
    if by_place := re.fullmatch("column ([A-Z]{1,2})", header):
        return [next(place for place in range(27 * 26) if letters(place) == by_place[1])]
    return []
