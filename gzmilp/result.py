"""What a solve returns, and what it reports on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import Any, cast

from gzmilp.instance import Availability, Setups, availability_entry
from gzmilp.provenance import Arithmetic, arithmetic_of
from gzmilp.schedule import BatchTimes, Schedule
from gzmilp.text import JsonForm
from gzmilp.times import Time, plain_number, relative_gap

RESULT_VERSION = 1


class Status(StrEnum):
    """`optimal` if and only if the lower bound equals the makespan."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"


class Stop(StrEnum):
    """Why a run ended."""

    PROVED = "proved"
    GAP = "gap"
    FINISHED = "finished"
    """The method had nothing more to try."""
    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"
    SOLVER_FAILED = "solver_failed"


@dataclass(frozen=True, kw_only=True)
class Result(JsonForm):
    """A verified schedule and a lower bound on the least makespan, in the instance's units."""

    instance: str
    instance_hash: str
    setups: Setups
    availability: Availability = Availability.BATCH
    method: str
    makespan: Time
    lower_bound: Time
    runtime: float
    stop: Stop
    found_by: str
    proved_by: str
    """What proved `lower_bound`, whether or not it meets the makespan."""
    schedule: Schedule = field(repr=False)
    times: tuple[BatchTimes, ...] = field(repr=False)
    """One for each batch. Under item availability each is an `ItemTimes`, which has its jobs' own times too."""
    critical_batch: int = field(repr=False)
    """Index in `schedule` of the first batch that attains the maximum of formula (1)."""
    heuristics: Mapping[str, Time] = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    """The instance's notes, then what the run could not do, and why: a solver that failed, a model too large."""
    options: Mapping[str, Any] = field(repr=False)
    versions: Mapping[str, str] = field(repr=False)
    resolution: Fraction | None = field(default=None, repr=False)
    """The instance's. Every time here stands for the nearest multiple of it."""

    certificate: bytes | None = field(default=None, repr=False)
    """From a run with `certify`: the text that `write_certificate` writes. It is no part of the result's file."""
    arithmetic: Arithmetic = field(default=cast(Arithmetic, None))
    """What `lower_bound` rests on. By default it is what `proved_by` implies."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "arithmetic", Arithmetic(self.arithmetic or arithmetic_of(self.proved_by)))

    @property
    def status(self) -> Status:
        """Whether the makespan is proved to be the least."""
        return Status.OPTIMAL if self.lower_bound == self.makespan else Status.FEASIBLE

    @property
    def gap(self) -> float:
        """(makespan - lower_bound) / makespan."""
        return relative_gap(self.makespan, self.lower_bound)

    def to_dict(self) -> dict[str, Any]:
        """The content of a result file. A time stays a `Decimal` only where a float would change its digits."""
        return {
            "version": RESULT_VERSION,
            "instance": self.instance,
            "setups": str(self.setups),
            "availability": str(self.availability),
            **({"resolution": str(self.resolution)} if self.resolution else {}),
            "method": self.method,
            "status": str(self.status),
            "makespan": plain_number(self.makespan),
            "lower_bound": plain_number(self.lower_bound),
            "gap": self.gap,
            "runtime": self.runtime,
            "stop": str(self.stop),
            "found_by": self.found_by,
            "proved_by": self.proved_by,
            "arithmetic": str(self.arithmetic),
            "notes": list(self.notes),
            "heuristics": {name: plain_number(value) for name, value in self.heuristics.items()},
            "instance_hash": self.instance_hash,
            "options": dict(self.options),
            "versions": dict(self.versions),
            "critical_batch": self.critical_batch,
            "schedule": self.schedule.to_list(),
            "times": [times.to_dict() for times in self.times],
        }

    def to_rows(self) -> list[dict[str, Any]]:
        """`Schedule.to_rows` with the start and end of the batch's four operations, as `int` or `float`.

        Under item availability the processing times are the row's own, and the key `availability` says so.
        """
        terms = availability_entry(self.availability)
        rows = []
        for number, (batch, times) in enumerate(zip(self.schedule, self.times, strict=True), 1):
            for part, own in times.parts(batch):
                moments = {
                    f"{operation}_{end}": time if isinstance(time, int) else float(time)
                    for operation, span in own._asdict().items()
                    for end, time in span._asdict().items()
                }
                rows += [
                    {"batch": number, "family": batch.family, "job": job, "count": count, **moments, **terms}
                    for job, count in part.runs
                ]
        return rows


@dataclass(frozen=True, kw_only=True)
class Earlier:
    """What an earlier run on the same instance hands on."""

    schedule: Schedule
    makespan: Time
    lower_bound: Time
    proved_by: str
    arithmetic: Arithmetic
    in_doubt: bool = False
    """If so, only the schedule is of use."""


@dataclass(frozen=True, kw_only=True)
class Progress(JsonForm):
    """The state of a run, as passed to a progress callback."""

    phase: str
    makespan: Time
    lower_bound: Time
    seconds: float

    @property
    def gap(self) -> float:
        """(makespan - lower_bound) / makespan."""
        return relative_gap(self.makespan, self.lower_bound)

    def to_dict(self) -> dict[str, Any]:
        """The state in JSON values."""
        times = {"makespan": plain_number(self.makespan), "lower_bound": plain_number(self.lower_bound)}
        return {"phase": self.phase, **times, "gap": self.gap, "seconds": self.seconds}
