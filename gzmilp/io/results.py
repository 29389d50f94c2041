"""Schedules and results in files, ours or another program's."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from gzmilp.core.checks import suggestion
from gzmilp.errors import InputError, check_type
from gzmilp.instance import Availability, Instance, Setups, as_availability
from gzmilp.io import plain
from gzmilp.io.encodings import decode
from gzmilp.io.files import about
from gzmilp.io.json_text import check_version, json_line, load_json
from gzmilp.io.sources import SourceLike, open_source
from gzmilp.io.tables.schedules import parse_schedule, schedule_split
from gzmilp.result import OWN_MODEL, RESULT_VERSION, Result
from gzmilp.rules import Rules, parse_rules, rules_entry
from gzmilp.schedule import BatchTimes, Schedule
from gzmilp.times import Scale, Time, as_resolution, as_time, decimal_places
from gzmilp.verify import Verdict

BATCH_SECONDS = {".json": 2e-5, ".csv": 2e-5, ".tsv": 2e-5, plain.PLAIN_SUFFIX: 2e-5, ".xlsx": 4e-4}
"""What one more batch adds to the writing of a file, with a margin."""

_TIMES_FORM = "{" + ", ".join(f'"{operation}": [%r, %r]' for operation in BatchTimes._fields) + "}"


@dataclass(frozen=True)
class Claim:
    """A schedule and whatever its file says about it. None of it has been checked against an instance."""

    schedule: Schedule
    setups: Setups | None = None
    makespan: Time | None = None
    lower_bound: Time | None = None
    status: str | None = None
    proved_by: str = ""
    resolution: Fraction | None = None
    availability: Availability | None = None
    rules: Rules | None = None
    """Empty if it is for no plant rules, and None if it does not say."""
    by_position: bool = False
    """Whether the schedule has positions in place of names, as the plain format does."""
    constrained: bool = False
    """Whether it is from `solve_model`, so that its bound holds only under constraints which the file lacks."""

    def named_for(self, instance: Instance) -> "Claim":
        """The claim with the instance's names in place of any positions."""
        if not self.by_position:
            return self
        return replace(self, schedule=plain.with_names(instance, self.schedule), by_position=False)

    def faults(self, makespan: Time, resolution: Fraction | None = None) -> list[str]:
        """What the file claims that cannot be true of a schedule with this makespan, a multiple of any `resolution`."""
        claimed, bound = (_as_multiple(time, resolution) for time in (self.makespan, self.lower_bound))
        faults = []
        if claimed is not None and not _same(claimed, makespan):
            faults.append(f"the file claims a makespan of {self.makespan}, but the schedule takes {makespan}")
        if bound is not None and bound > makespan:
            faults.append(f"the file claims a lower bound of {self.lower_bound}, but the schedule takes {makespan}")
        elif bound is not None and self.status == "optimal" and bound < makespan:
            faults.append(f"the file claims optimality with a lower bound of {self.lower_bound}, below {makespan}")
        return faults


def _as_multiple(time: Time | None, resolution: Fraction | None) -> Time | None:
    """The multiple of the resolution that this time is but for rounding; else the time itself."""
    if time is None or not resolution:
        return time
    units = (scale := Scale(resolution)).units(time)
    return scale.time(units) if abs(Fraction(time) / resolution - units) < Fraction(1, 1000) else time


def _same(claimed: Time, true: Time) -> bool:
    """Equal, or but for the noise that another program's floating-point sums leave in the last of many digits."""
    noisy = decimal_places(claimed) > decimal_places(true) + 5
    return claimed == true or (noisy and math.isclose(claimed, true, rel_tol=1e-12))


def result_document(result: Result) -> dict[str, Any]:
    """`Result.to_dict` for `json_pieces`, which spares a second copy of a long schedule."""
    return replace(result, schedule=Schedule(), times=()).to_dict() | {
        "schedule": (batch.to_dict() for batch in result.schedule),
        "times": map(_times_line, result.times),
    }


def terms_entries(instance: Instance) -> dict[str, Any]:
    """What a schedule's file says of the terms under which it was priced."""
    entries: dict[str, Any] = {"setups": str(instance.setups), "availability": str(instance.availability)}
    if instance.resolution:
        entries["resolution"] = str(instance.resolution)
    return entries | rules_entry(instance.rules)


def schedule_document(instance: Instance, schedule: Schedule, verdict: Verdict) -> dict[str, Any]:
    """A valid schedule with its price, under the keys of a result, for `json_pieces`."""
    return {
        "version": RESULT_VERSION,
        "instance": instance.name,
        **terms_entries(instance),
        "makespan": verdict.makespan,
        "instance_hash": instance.hash,
        "critical_batch": verdict.critical_batch,
        "schedule": (batch.to_dict() for batch in schedule),
        "times": map(_times_line, verdict.times),
    }


def _times_line(times: BatchTimes) -> str:
    """Whole numbers, the usual case, go into a form in a third of the time that an encoder takes."""
    if type(times) is not BatchTimes:
        return json_line(times.to_dict(), ascii_only=True)
    line = _TIMES_FORM % (*times[0], *times[1], *times[2], *times[3])
    return json_line(times.to_dict()) if "Decimal" in line else line


def load_schedule(path: SourceLike, instance: Instance | None = None) -> Schedule:
    """The schedule in a result file, a JSON list of batches, or a table with the columns batch, family and job.

    A `.plain` file has positions in place of names, and so needs its `instance`.
    """
    check_type("the instance", instance, Instance | None, "an Instance")
    claim = read_claim(path)
    if not claim.by_position:
        return claim.schedule
    with about(path):
        if instance is None:
            raise InputError("a schedule in the plain format has no names, so its instance is needed too")
        return claim.named_for(instance).schedule


def read_claim(path: SourceLike, encoding: str | None = None) -> Claim:
    """`load_schedule`, with the file's claims."""
    source = open_source(path, encoding)
    with about(source.label):
        if source.is_json:
            return parse_claim(load_json(source.data, source.encoding))
        if source.path.suffix.lower() == plain.PLAIN_SUFFIX:
            return Claim(plain.parse_schedule(decode(source.data, source.encoding)), by_position=True)
        schedule, availability = parse_schedule(source.grids(schedule_split))
        return Claim(schedule, availability=availability)


def parse_claim(document: Any) -> Claim:
    """The claim in a JSON document. Keys that are not ours are passed over."""
    if not isinstance(document, dict):
        return Claim(Schedule(document))
    check_version(document, RESULT_VERSION)
    if "schedule" not in document:
        near = [key for key in document if "mean" in suggestion(key, ["schedule"])]
        hint = "; this is an instance" if "families" in document else f"; is {near[0]!r} misspelt?" if near else ""
        raise InputError(f"the key 'schedule' is missing{hint}")
    makespan, bound = (
        None if document.get(key) is None else as_time(document[key], key) for key in ("makespan", "lower_bound")
    )
    return Claim(
        Schedule(document["schedule"]),
        None if document.get("setups") is None else Setups(document["setups"]),
        makespan,
        bound,
        str(document.get("status")),
        str(document.get("proved_by") or ""),
        None if document.get("resolution") is None else as_resolution(document["resolution"]),
        _availability(document),
        _rules(document),
        constrained=_is_ours(document) and document.get("method") == OWN_MODEL,
    )


def _availability(document: dict[str, Any]) -> Availability | None:
    """A result or a campaign's run of ours that names none dates from when there was only batch availability."""
    if document.get("availability") is not None:
        return as_availability(document["availability"])
    return Availability.BATCH if _is_ours(document) else None


def _rules(document: dict[str, Any]) -> Rules | None:
    """Another program may mean anything by the key."""
    if not _is_ours(document):
        return None
    return parse_rules(document.get("rules", {}))


def _is_ours(document: dict[str, Any]) -> bool:
    run = document.get("run")
    return "instance_hash" in (run if isinstance(run, dict) else document)
