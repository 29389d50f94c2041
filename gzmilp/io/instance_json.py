"""The instance file, version 1."""

from typing import Any

from gzmilp.core.checks import suggestion
from gzmilp.errors import InputError
from gzmilp.instance import FAMILY_RULES, Family, Instance, Job, availability_entry, check_job_count
from gzmilp.io.json_text import check_version
from gzmilp.times import CLOCKS, TimeLike

INSTANCE_VERSION = 1

_OPTIONAL_KEYS = ("version", "name", "setups", "availability", "origin", "resolution", "machines", "unit", "ready")
_CLOCK_UNITS = {f"seconds ({clock})": clock for clock in CLOCKS}
"""The notation is part of the unit, as earlier releases and their checkers refuse any new key."""
_FAMILY_KEYS = {"setup", "jobs"}, {"setup", "jobs", "name"}


def parse_instance(document: Any, default_name: str, resolution: TimeLike | None = None) -> Instance:
    """The instance in a JSON document. An error names its JSON path. `resolution` overrides the file's."""
    if isinstance(document, dict):
        check_version(document, INSTANCE_VERSION)
        if "schedule" in document:
            raise InputError("this is a result, not an instance")
    _check_keys(document, ("families",), _OPTIONAL_KEYS)
    origin = document.get("origin")
    if origin is not None and not isinstance(origin, dict):
        raise InputError("origin: must be an object")
    entries = _list(document["families"], "families")
    check_job_count(
        sum(len(jobs) for entry in entries if type(entry) is dict and type(jobs := entry.get("jobs")) is list)
    )
    families = [_family(entry, index) for index, entry in enumerate(entries)]
    setups, name = document.get("setups", "detached"), document.get("name", default_name)
    resolution, availability = resolution or document.get("resolution"), document.get("availability", "batch")
    machines, unit = document.get("machines"), document.get("unit", "")
    clock = _CLOCK_UNITS.get(unit, "") if isinstance(unit, str) else ""
    try:
        ready = _pair(document.get("ready", [0, 0]), "t1", "t2")
    except InputError as error:
        raise InputError(f"ready: {error}") from None
    return Instance(
        families,
        setups,
        name,
        origin,
        resolution=resolution,
        availability=availability,
        machines=machines,
        unit="" if clock else unit,
        ready=ready,
        clock=clock,
    )


def _family(entry: Any, index: int) -> Family:
    jobs: list[Job] = []
    rules: dict[str, Any] = {}
    part = ""
    try:
        if type(entry) is not dict or entry.keys() not in _FAMILY_KEYS:
            _check_keys(entry, ("setup", "jobs"), ("name", *FAMILY_RULES))
            rules = {rule: entry[rule] for rule in FAMILY_RULES if entry.get(rule) is not None}
            if isinstance(text := rules.get("transport_time"), str):
                raise InputError(f"transport_time must be a number, not the text {text!r:.40}")
        entries, part = _list(entry["jobs"], "jobs"), ".jobs[{}]"
        for job in entries:
            jobs.append(_job(job, str(len(jobs) + 1)))
        part = ".setup"
        setup = _pair(entry["setup"], "s1", "s2")
        part = ""
        return Family(setup, jobs, name=entry.get("name", str(index + 1)), **rules)
    except InputError as error:
        raise InputError(f"families[{index}]{part.format(len(jobs))}: {error}") from None


def _job(entry: Any, position: str) -> Job:
    if not isinstance(entry, dict):
        a, b = _pair(entry, "a", "b")
        return Job(a, b, name=position)
    _check_keys(entry, ("a", "b"), ("name", "count", "details"))
    a, b = _pair([entry["a"], entry["b"]], "a", "b")
    return Job(a, b, name=entry.get("name", position), count=entry.get("count", 1), details=entry.get("details"))


def _pair(entry: Any, first: str, second: str) -> tuple[Any, Any]:
    if not isinstance(entry, list) or len(entry) != 2:
        raise InputError(f"expected [{first}, {second}], not {entry!r:.40}")
    if type(entry[0]) is int is type(entry[1]):
        return entry[0], entry[1]
    for value, what in (entry[0], first), (entry[1], second):
        if value is None or isinstance(value, str):
            raise InputError(
                f"{what} must be a number, not " + ("null" if value is None else f"the text {value!r:.40}")
            )
    return entry[0], entry[1]


def _list(value: Any, key: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{key!r} must be a list")
    return value


def _check_keys(entry: Any, required: tuple[str, ...], optional: tuple[str, ...]) -> None:
    if not isinstance(entry, dict):
        raise InputError(f"expected an object with {' and '.join(map(repr, required))}, not {entry!r:.40}")
    for key in entry:
        if key not in required and key not in optional:
            raise InputError(f"unknown key {key!r:.40}; {suggestion(key, required + optional)}")
    for key in required:
        if key not in entry:
            raise InputError(f"the key {key!r} is missing")


def instance_document(instance: Instance, described: bool = False) -> dict[str, Any]:
    """The instance as JSON values, without the names that are only positions.

    Only if it is to be `described` does it have the machines' names, the unit and the jobs' details.
    """

    def named(name: str, position: int) -> dict[str, Any]:
        return {} if name == str(position) else {"name": name}

    def job_entry(job: Job, position: int) -> Any:
        name = named(job.name, position)
        more: dict[str, Any] = {"count": job.count} if job.count > 1 else {}
        if described and job.details:
            more["details"] = job.details
        return name | {"a": job.a, "b": job.b} | more if name or more else [job.a, job.b]

    document: dict[str, Any] = {"version": INSTANCE_VERSION, "name": instance.name, "setups": str(instance.setups)}
    document |= availability_entry(instance.availability)
    if instance.resolution:
        document["resolution"] = str(instance.resolution)
    if any(instance.ready):
        document["ready"] = list(instance.ready)
    if described and instance.machines:
        document["machines"] = list(instance.machines)
    if described and instance.unit:
        document["unit"] = f"seconds ({instance.clock})" if instance.clock else instance.unit
    if instance.origin is not None:
        document["origin"] = dict(instance.origin)
    family_rules = [rule for rule in FAMILY_RULES if rule in instance.rules]
    document["families"] = [
        named(family.name, position)
        | {"setup": list(family.setup)}
        | {rule: value for rule in family_rules if (value := getattr(family, rule))}
        | {"jobs": [job_entry(job, k) for k, job in enumerate(family.jobs, 1)]}
        for position, family in enumerate(instance.families, 1)
    ]
    return document
