"""An instance of the problem, in the user's names and units."""

import hashlib
import json
import numbers
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any, TypeVar

from gzmilp.errors import InputError
from gzmilp.times import Time, TimeLike, as_time, decimal_places, time_text

MAX_JOBS = 10_000_000
"""The most jobs in an instance, counts included."""


class Setups(StrEnum):
    """Whether the setup on machine 2 must wait for its batch (attached) or may run ahead of it (detached)."""

    ATTACHED = "attached"
    DETACHED = "detached"

    @classmethod
    def _missing_(cls, value: object) -> "Setups":
        raise InputError(f"setups must be 'attached' or 'detached', not {value!r:.40}")


@dataclass(frozen=True, slots=True, init=False)
class Job:
    """`count` identical jobs that take `a` on machine 1 and then `b` on machine 2."""

    a: Time
    b: Time
    name: str
    count: int

    def __init__(self, a: TimeLike, b: TimeLike, *, name: str = "", count: int = 1) -> None:
        if type(count) is not int and (isinstance(count, bool) or not isinstance(count, numbers.Integral)):
            raise InputError(f"count must be a whole number, not {count!r:.40}")
        if not 1 <= count <= MAX_JOBS:
            raise InputError(f"count must be from 1 to {MAX_JOBS:,}, the limit on jobs")
        object.__setattr__(self, "a", as_time(a, "a"))
        object.__setattr__(self, "b", as_time(b, "b"))
        object.__setattr__(self, "name", _checked_name(name))
        object.__setattr__(self, "count", int(count))


@dataclass(frozen=True, slots=True, init=False)
class Family:
    """Jobs that share the setups `(s1, s2)`. A job may be given as a pair `(a, b)`."""

    setup: tuple[Time, Time]
    jobs: tuple[Job, ...]
    name: str

    def __init__(self, setup: Sequence[TimeLike], jobs: Iterable[Job | Sequence[TimeLike]], *, name: str = "") -> None:
        setup_1, setup_2 = _pair(setup, "setup")
        members = []
        for position, job in enumerate(jobs, 1):
            try:
                members.append(job if isinstance(job, Job) else Job(*_pair(job, "a job"), name=str(position)))
            except InputError as error:
                raise InputError(f"job {position}: {error}") from None
        object.__setattr__(self, "setup", (as_time(setup_1, "s1"), as_time(setup_2, "s2")))
        object.__setattr__(self, "jobs", _named(members, "job", "a family"))
        object.__setattr__(self, "name", _checked_name(name))


@dataclass(frozen=True, init=False)
class Instance:
    """Families of jobs and the kind of their setups. `origin` says how the instance was made, in JSON values."""

    families: tuple[Family, ...]
    setups: Setups
    name: str
    origin: Mapping[str, Any] | None = field(compare=False)

    def __init__(
        self,
        families: Iterable[Family],
        setups: Setups | str = Setups.DETACHED,
        name: str = "",
        origin: Mapping[str, Any] | None = None,
    ) -> None:
        members = list(families)
        for position, family in enumerate(members, 1):
            if not isinstance(family, Family):
                raise InputError(f"family {position} must be a Family, not {type(family).__name__}")
        object.__setattr__(self, "families", _named(members, "family", "an instance"))
        object.__setattr__(self, "setups", Setups(setups))
        object.__setattr__(self, "name", _checked_name(name))
        object.__setattr__(self, "origin", origin)
        check_job_count(self.job_count)

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {self.job_count} jobs, {len(self.families)} families, {self.setups}>"

    @cached_property
    def job_count(self) -> int:
        """The number of jobs, counts included."""
        return sum(job.count for family in self.families for job in family.jobs)

    @cached_property
    def decimal_places(self) -> int:
        """The most digits after the point in any time."""
        times = {time for family in self.families for time in family.setup}
        times.update(time for family in self.families for job in family.jobs for time in (job.a, job.b))
        return max(map(decimal_places, times))

    @cached_property
    def hash(self) -> str:
        """SHA-256 of the setup kind and the families; the instance's own name and origin do not count.

        Stored results and campaigns are matched by it, so the text that is hashed can never change.
        """
        families = [
            (
                family.name,
                *map(time_text, family.setup),
                [(job.name, time_text(job.a), time_text(job.b), job.count) for job in family.jobs],
            )
            for family in self.families
        ]
        return hashlib.sha256(json.dumps([self.setups, families], separators=(",", ":")).encode()).hexdigest()


def check_job_count(jobs: int) -> None:
    """Refuse more jobs than the limit."""
    if jobs > MAX_JOBS:
        raise InputError(f"the instance has {jobs:,} jobs; the limit is {MAX_JOBS:,}")


def _checked_name(name: object) -> str:
    if not isinstance(name, str):
        raise InputError(f"a name must be text, not {name!r:.40}")
    if not name.isascii() and any("\ud800" <= character <= "\udfff" for character in name):
        raise InputError(f"the name {name!a:.40} is not valid Unicode")
    return name


def _pair(value: Any, what: str) -> tuple[Any, Any]:
    if type(value) is tuple or not isinstance(value, str | bytes | dict | set):
        try:
            first, second = value
        except (TypeError, ValueError):
            pass
        else:
            return first, second
    raise InputError(f"{what} must be a pair of times, not {value!r:.40}")


_Member = TypeVar("_Member", Job, Family)


def _named(members: list[_Member], kind: str, owner: str) -> tuple[_Member, ...]:
    """Give each nameless member its position as its name, and refuse a name that stands twice."""
    if not members:
        raise InputError(f"{owner} needs at least one {kind}")
    positions: dict[str, int] = {}
    for position, member in enumerate(members, 1):
        name = member.name or str(position)
        if positions.setdefault(name, position) != position:
            raise InputError(f"{kind} {position} has the name {name!r}, which {kind} {positions[name]} has too")
        if not member.name:
            members[position - 1] = _renamed(member, name)
    return tuple(members)


def _renamed(member: _Member, name: str) -> _Member:
    if isinstance(member, Job):
        return Job(member.a, member.b, name=name, count=member.count)
    return Family(member.setup, member.jobs, name=name)
