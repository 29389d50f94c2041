"""An instance of the problem, in the user's names and units."""

import hashlib
import json
import math
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from itertools import chain, islice
from operator import attrgetter
from typing import Any, TypeVar

from gzmilp.display.notebook import MOST_ROWS, html_table
from gzmilp.display.text import counted
from gzmilp.errors import InputError, check_type, listed, whole_number
from gzmilp.times import (
    CLOCKS,
    H_MM,
    H_MM_SS,
    MAX_DIGITS,
    Scale,
    Time,
    TimeLike,
    as_resolution,
    as_time,
    clock_text,
    decimal_places,
    fitting_resolution,
    time_text,
)

Name = str | int | float
"""A number stands for its digits, as it does in a table."""

MAX_JOBS = 10_000_000
"""The most jobs in an instance, counts included."""
MAX_FORCED_BATCHES = 2_000_000
"""The most batches that size limits may add to a schedule. Each takes over a kilobyte to verify and to write."""

LIMITS = ("max_batch_size", "max_batches")
FAMILY_RULES = (*LIMITS, "transport_time")
RULES = (*FAMILY_RULES, "ready")
"""The plant rules, by the names that they have in `Family` and `Instance`, and in files."""

_NO_DETAILS: Mapping[str, str] = {}


class Setups(StrEnum):
    """Whether the setup on machine 2 must wait for its batch (attached) or may run ahead of it (detached)."""

    ATTACHED = "attached"
    DETACHED = "detached"

    @classmethod
    def _missing_(cls, value: object) -> "Setups":
        raise InputError(f"setups must be 'attached' or 'detached', not {value!r:.40}")


class Availability(StrEnum):
    """Whether a job moves to machine 2 with its whole batch (batch) or as soon as it leaves machine 1 (item)."""

    BATCH = "batch"
    ITEM = "item"

    @classmethod
    def _missing_(cls, value: object) -> "Availability":
        raise InputError(f"availability must be 'batch' or 'item', not {value!r:.40}")


@dataclass(frozen=True, slots=True, init=False)
class Job:
    """`count` identical jobs that take `a` on machine 1 and then `b` on machine 2.

    `details` are texts to hand on with the schedule, such as the customer. They count in neither equality nor a hash.
    """

    a: Time
    b: Time
    name: str
    count: int
    details: Mapping[str, str] = field(compare=False, repr=False)

    def __init__(
        self,
        a: TimeLike,
        b: TimeLike,
        *,
        name: Name = "",
        count: int | float = 1,
        details: Mapping[str, str] | None = None,
    ) -> None:
        if (number := count if type(count) is int else whole_number(count)) is None:
            raise InputError(f"count must be a whole number, not {count!r:.40}")
        if not 1 <= number <= MAX_JOBS:
            raise InputError(f"count must be from 1 to {MAX_JOBS:,}, the limit on jobs")
        _set_a(self, as_time(a, "a"))
        _set_b(self, as_time(b, "b"))
        _set_job_name(self, as_name(name))
        _set_count(self, number)
        _set_details(self, _NO_DETAILS if details is None else _as_details(details))


@dataclass(frozen=True, slots=True, init=False)
class Family:
    """Jobs that share the setups `(s1, s2)`. A job may be given as a pair `(a, b)`.

    A batch holds at most `max_batch_size` jobs, every copy counted, and the family has at most `max_batches`.
    What leaves machine 1 arrives at machine 2 `transport_time` later.
    """

    setup: tuple[Time, Time]
    jobs: tuple[Job, ...]
    name: str
    max_batch_size: int | None
    max_batches: int | None
    transport_time: Time

    def __init__(
        self,
        setup: Sequence[TimeLike],
        jobs: Iterable[Job | Sequence[TimeLike]],
        *,
        name: Name = "",
        max_batch_size: int | float | None = None,
        max_batches: int | float | None = None,
        transport_time: TimeLike = 0,
    ) -> None:
        setup_1, setup_2 = setup if type(setup) is tuple and len(setup) == 2 else _pair(setup, "setup")
        members = jobs.copy() if type(jobs) is list else listed("jobs", jobs)
        for position, job in enumerate(members, 1):
            if not isinstance(job, Job):
                try:
                    members[position - 1] = Job(*_pair(job, "a job"), name=str(position))
                except InputError as error:
                    raise InputError(f"job {position}: {error}") from None
        _set_setup(self, (as_time(setup_1, "s1"), as_time(setup_2, "s2")))
        _set_jobs(self, _named(members, "job", "a family"))
        _set_family_name(self, as_name(name))
        try:
            _set_size(self, None if max_batch_size is None else as_limit("max_batch_size", max_batch_size))
            _set_batches(self, None if max_batches is None else as_limit("max_batches", max_batches))
            _set_transport(self, as_time(transport_time, "transport_time"))
            if max_batch_size and max_batches:
                self._check_room()
        except InputError as error:
            raise InputError(f"family {self.name!r}: {error}" if self.name else str(error)) from None

    @property
    def least_batches(self) -> int:
        """The fewest that its size limit allows."""
        return -(-sum(job.count for job in self.jobs) // self.max_batch_size) if self.max_batch_size else 1

    def _check_room(self) -> None:
        assert self.max_batch_size and self.max_batches
        room, jobs = self.max_batch_size * self.max_batches, sum(job.count for job in self.jobs)
        if room < jobs:
            raise InputError(
                f"max_batches {self.max_batches} and max_batch_size {self.max_batch_size} leave room for only "
                f"{room:,} of its {jobs:,} jobs"
            )


# The slots' own setters, which pass a frozen class faster than `object.__setattr__` does.
_set_a, _set_b, _set_job_name, _set_count = (vars(Job)[slot].__set__ for slot in ("a", "b", "name", "count"))
_set_details = vars(Job)["details"].__set__
_set_setup, _set_jobs, _set_family_name = (vars(Family)[slot].__set__ for slot in ("setup", "jobs", "name"))
_set_size, _set_batches, _set_transport = (vars(Family)[slot].__set__ for slot in FAMILY_RULES)


@dataclass(frozen=True, init=False)
class Instance:
    """Families of jobs, the kind of their setups, and the availability of jobs to machine 2.

    `ready` has the moments at which the two machines first fall free.
    `origin` says how the instance was made, in JSON values.
    With a `resolution`, each time is moved to the nearest multiple of it, and stands for exactly that multiple.
    `notes` say what reading left out, converted or assumed; `machines` has the two machines' names, and `unit` that
    of the times. With a `clock`, which is "h:mm", "h:mm:ss" or "mm:ss", they are seconds that are shown in that
    notation. Like `origin`, these four count in neither equality nor `hash`.
    """

    families: tuple[Family, ...]
    setups: Setups
    name: str
    origin: Mapping[str, Any] | None = field(compare=False)
    resolution: Fraction | None = None
    notes: tuple[str, ...] = field(default=(), compare=False)
    availability: Availability = Availability.BATCH
    machines: tuple[str, str] | None = field(default=None, compare=False)
    unit: str = field(default="", compare=False)
    ready: tuple[Time, Time] = (0, 0)
    clock: str = field(default="", compare=False)

    def __init__(
        self,
        families: Iterable[Family],
        setups: Setups | str = Setups.DETACHED,
        name: Name = "",
        origin: Mapping[str, Any] | None = None,
        *,
        resolution: TimeLike | None = None,
        notes: Iterable[str] = (),
        availability: Availability | str = Availability.BATCH,
        machines: Sequence[Name] | None = None,
        unit: str = "",
        ready: Sequence[TimeLike] = (0, 0),
        clock: str = "",
    ) -> None:
        members, remarks = listed("families", families), [str(note) for note in listed("notes", notes)]
        for position, family in enumerate(members, 1):
            if not isinstance(family, Family):
                raise InputError(f"family {position} must be a Family, not {type(family).__name__}")
        check_type("the origin", origin, Mapping | None, "a dict of JSON values")
        object.__setattr__(self, "resolution", None if resolution is None else as_resolution(resolution))
        moments = as_ready(ready)
        if self.resolution:
            members, moments = _on_scale(members, moments, self.scale, remarks)
        object.__setattr__(self, "ready", moments)
        object.__setattr__(self, "families", _named(members, "family", "an instance"))
        object.__setattr__(self, "setups", as_setups(setups))
        object.__setattr__(self, "availability", as_availability(availability))
        object.__setattr__(self, "name", as_name(name))
        object.__setattr__(self, "origin", origin)
        object.__setattr__(self, "notes", tuple(remarks))
        object.__setattr__(self, "machines", None if machines is None else _as_machines(machines))
        check_type("the unit", unit, str, "text")
        object.__setattr__(self, "clock", _as_clock(clock, unit, self.families, moments))
        object.__setattr__(self, "unit", "seconds" if clock else as_name(unit))
        check_job_count(self.job_count)
        if self.availability is Availability.ITEM:
            _refuse_sizes(self.families)

    def __repr__(self) -> str:
        kind = ", ".join([self.setups, *availability_marks(self.availability), *self.rules])
        return f"<Instance {self.name!r}: {self.job_count} jobs, {len(self.families)} families, {kind}>"

    @property
    def machine_names(self) -> tuple[str, str]:
        """What to call the two machines, also if they have no names."""
        return self.machines or ("machine 1", "machine 2")

    @property
    def shown_unit(self) -> str:
        """What to call the unit of `shown`."""
        return self.clock or self.unit

    def shown(self, time: Time) -> str:
        """A time as the instance's own were written."""
        return clock_text(time, self.clock) if self.clock else time_text(time)

    @cached_property
    def detail_labels(self) -> tuple[str, ...]:
        """The keys of the jobs' `details`, in the order in which they first appear."""
        return tuple(dict.fromkeys(label for family in self.families for job in family.jobs for label in job.details))

    @cached_property
    def rules(self) -> Mapping[str, Any]:
        """The plant rules that it has, by name.

        A rule of families is one value if all have the same, and else a dict from the names of those that have it.
        """
        rules: dict[str, Any] = {}
        for rule in FAMILY_RULES:
            values = list(map(attrgetter(rule), self.families))
            if not any(values):
                continue
            if len(set(values)) == 1:
                rules[rule] = values[0]
            else:
                rules[rule] = {family.name: value for family, value in zip(self.families, values, strict=True) if value}
        if any(self.ready):
            rules["ready"] = self.ready
        return rules

    @cached_property
    def job_count(self) -> int:
        """The number of jobs, counts included."""
        return sum(job.count for family in self.families for job in family.jobs)

    @cached_property
    def decimal_places(self) -> int:
        """The most digits after the point in any time."""
        return max(map(decimal_places, _distinct_times(self.families, self.ready)))

    @cached_property
    def scale(self) -> Scale:
        """The unit of which every time is a multiple: the resolution, or the last decimal place."""
        return Scale(self.resolution or Fraction(1, 10**self.decimal_places))

    @cached_property
    def hash(self) -> str:
        """SHA-256 of the setup kind, the families, any resolution, the availability and any rules; not of the name.

        Stored results and campaigns are matched by it, so the text that is hashed can never change.
        """
        text = time_text if self.decimal_places else str
        families = [
            (
                family.name,
                text(family.setup[0]),
                text(family.setup[1]),
                [(job.name, text(job.a), text(job.b), job.count) for job in family.jobs],
            )
            for family in self.families
        ]
        content: list[Any] = [self.setups, families]
        if self.resolution:
            content.append(str(self.resolution))
        content += availability_marks(self.availability)
        if self.rules:
            own = [(family.max_batch_size, family.max_batches, text(family.transport_time)) for family in self.families]
            content.append({"rules": own, "ready": list(map(text, self.ready))})
        return hashlib.sha256(json.dumps(content, separators=(",", ":"), check_circular=False).encode()).hexdigest()

    def _repr_html_(self) -> str:
        size = f"{counted(self.job_count, 'job')}, {counted(len(self.families), 'family', 'families')}"
        facts = f"{size}, {self.setups} setups, {self.availability} availability"
        facts = ", ".join([facts, *rule_texts(self.rules, self.shown)])
        jobs = ((family, job) for family in self.families for job in family.jobs)
        rows = [
            [family.name, job.name, *map(self.shown, (job.a, job.b, *family.setup)), str(job.count)]
            for family, job in islice(jobs, MOST_ROWS)
        ]
        return html_table(
            ["family", "job", "a", "b", "s1", "s2", "count"],
            rows,
            title=f"{self.name}: {facts}" if self.name else facts,
            left={0, 1},
            total=sum(len(family.jobs) for family in self.families),
            notes=self.notes,
        )


def terms_text(instance: Instance) -> str:
    """What a makespan depends on beside the times."""
    terms = [f"{instance.setups} setups", f"{instance.availability} availability"]
    if instance.resolution:
        terms.append(f"resolution {instance.resolution}")
    return ", ".join([*terms, *rule_texts(instance.rules, instance.shown)])


def rule_texts(rules: Mapping[str, Any], shown: Callable[[Time], str] = time_text) -> list[str]:
    """Each of `Instance.rules` in a few words."""
    texts = []
    for rule, value in rules.items():
        if rule == "ready":
            texts.append(f"ready at {shown(value[0])} and {shown(value[1])}")
        elif isinstance(value, Mapping):
            texts.append(f"{rule} by family")
        else:
            texts.append(f"{rule} {value if rule in LIMITS else shown(value)}")
    return texts


def rounding_notes(instance: Instance) -> tuple[str, ...]:
    """The resolution that fits, if the instance has none and its times look like the rounded results of a division."""
    if instance.resolution or instance.decimal_places < 6:
        return ()
    if not (unit := fitting_resolution(sorted(_distinct_times(instance.families, instance.ready)))):
        return ()
    return (f"the times look like rounded multiples of {unit}; --resolution {unit} takes them as exactly that",)


def check_instance(instance: object) -> None:
    """Refuse what is not an instance."""
    if not isinstance(instance, Instance):
        raise InputError(f"an Instance is needed, not {type(instance).__name__}; gzmilp.read makes one from a file")


def check_job_count(jobs: int) -> None:
    """Refuse more jobs than the limit."""
    if jobs > MAX_JOBS:
        raise InputError(f"the instance has {jobs:,} jobs; the limit is {MAX_JOBS:,}")


def check_batch_count(instance: Instance) -> None:
    """Refuse an instance whose size limits force a schedule that is too long to verify and to write."""
    if "max_batch_size" not in instance.rules:
        return
    batches = sum(family.least_batches for family in instance.families)
    if batches - len(instance.families) > MAX_FORCED_BATCHES:
        raise InputError(
            f"max_batch_size forces at least {batches:,} batches, and a schedule of more than "
            f"{MAX_FORCED_BATCHES:,} cannot be written; raise it, or take several pieces as one job"
        )


def as_setups(kind: Setups | str) -> Setups:
    """Check a kind of setups given by a user."""
    check_type("setups", kind, str, "'attached' or 'detached'")
    return Setups(kind)


def as_availability(kind: Availability | str) -> Availability:
    """Check an availability given by a user."""
    check_type("availability", kind, str, "'batch' or 'item'")
    return Availability(kind)


def as_limit(rule: str, value: Any) -> int:
    """Check one of `LIMITS` given by a user."""
    if (number := whole_number(value)) is None or not 1 <= number < 10**MAX_DIGITS:
        shown = str(value) if isinstance(value, Decimal) else repr(value)
        raise InputError(f"{rule} must be a whole number of at least 1, not {shown:.40}")
    return number


def as_ready(ready: Any) -> tuple[Time, Time]:
    """Check the two moments given by a user."""
    first, second = _pair(ready, "ready")
    return as_time(first, "ready, for machine 1,"), as_time(second, "ready, for machine 2,")


def availability_marks(availability: Availability) -> list[str]:
    """What the availability adds to a name or a hash. The default adds nothing, so that stored ones keep matching."""
    return [] if availability is Availability.BATCH else [str(availability)]


def availability_entry(availability: Availability) -> dict[str, str]:
    """What it adds to an instance file or a table. The default adds nothing, so that these stay as they were."""
    return dict(zip(["availability"], availability_marks(availability), strict=False))


def as_name(name: Any) -> str:
    """Check a name given by a user. Both 7 and 7.0 are "7"."""
    if type(name) is str and name.isascii():
        return name
    if isinstance(name, str):
        if any("\ud800" <= character <= "\udfff" for character in name):
            raise InputError(f"the name {name!a:.40} is not valid Unicode")
        return str(name)
    if (number := whole_number(name)) is not None and abs(number) < 10**100:
        return str(number)
    if isinstance(name, numbers.Real | Decimal) and not isinstance(name, int) and math.isfinite(name):
        return str(name)
    raise InputError(f"a name must be text or a finite number, not this {type(name).__name__}")


def _as_clock(clock: str, unit: str, families: Sequence[Family], ready: tuple[Time, Time]) -> str:
    """h:mm becomes h:mm:ss if some time is no whole minute."""
    if not isinstance(clock, str) or clock not in ("", *CLOCKS):
        raise InputError(f"the clock must be one of {', '.join(CLOCKS)}, not {clock!r:.40}")
    if clock and unit not in ("", "seconds"):
        raise InputError(f"times that are shown as {clock} are in seconds, not {unit!r:.40}")
    if clock == H_MM and any(Fraction(time) % 60 for time in _distinct_times(families, ready)):
        return H_MM_SS
    return clock


def _as_machines(machines: Any) -> tuple[str, str]:
    names = [as_name(name) for name in listed("machines", machines)]
    if len(names) != 2 or not all(names):
        raise InputError(f"machines must be two names, not {machines!r:.40}")
    return names[0], names[1]


def _as_details(details: Mapping[str, str]) -> Mapping[str, str]:
    if type(details) is not dict:
        check_type("details", details, Mapping, "a dict of texts")
        details = dict(details)
    try:
        "".join(details).encode()
        "".join(details.values()).encode()
    except (TypeError, UnicodeError):
        raise InputError(f"details must be texts, under texts as their keys, not {details!a:.40}") from None
    return details


def _refuse_sizes(families: Sequence[Family]) -> None:
    for family in families:
        if family.max_batch_size:
            raise InputError(
                f"family {family.name!r}: max_batch_size applies to batch availability only; it is the size of what "
                "moves to machine 2 as a whole, and under item availability each job moves on its own"
            )


def _distinct_times(families: Sequence[Family], ready: tuple[Time, Time]) -> set[Time]:
    times = {*ready, *map(attrgetter("transport_time"), families)}
    times.update(chain.from_iterable(family.setup for family in families))
    times.update(chain.from_iterable((job.a, job.b) for family in families for job in family.jobs))
    return times


def _on_scale(
    families: list[Family], ready: tuple[Time, Time], scale: Scale, notes: list[str]
) -> tuple[list[Family], tuple[Time, Time]]:
    """Both with each time at the nearest multiple of the unit, and a note if that is more than rounding."""
    to = {time: scale.time(scale.units(time)) for time in sorted(_distinct_times(families, ready))}
    shifts = {old: abs(Fraction(old) - Fraction(new)) for old, new in to.items() if old != new}
    if moved := [time for time, shift in shifts.items() if shift > scale.unit / 10**6]:
        worst = max(moved, key=shifts.__getitem__)
        notes.append(
            f"the resolution of {scale.unit} changes {counted(len(moved), 'distinct time')}, "
            f"most of all {time_text(worst)} to {time_text(to[worst])}"
        )
    if not shifts:
        return families, ready
    on_scale = [
        Family(
            [to[time] for time in family.setup],
            [Job(to[job.a], to[job.b], name=job.name, count=job.count, details=job.details) for job in family.jobs],
            name=family.name,
            max_batch_size=family.max_batch_size,
            max_batches=family.max_batches,
            transport_time=to[family.transport_time],
        )
        for family in families
    ]
    return on_scale, (to[ready[0]], to[ready[1]])


def _pair(value: Any, what: str) -> tuple[Any, Any]:
    if type(value) in (tuple, list) or not isinstance(value, str | bytes | dict | set):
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
    if len(members) == 1 and members[0].name:
        return (members[0],)
    if len(names := {member.name for member in members}) == len(members) and "" not in names:
        return tuple(members)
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
        return Job(member.a, member.b, name=name, count=member.count, details=member.details)
    return Family(
        member.setup,
        member.jobs,
        name=name,
        max_batch_size=member.max_batch_size,
        max_batches=member.max_batches,
        transport_time=member.transport_time,
    )
