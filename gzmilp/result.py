"""What a solve returns, and what it reports on the way."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import Any, NamedTuple, cast

from gzmilp.bound import Arithmetic, Bound, arithmetic_of
from gzmilp.display.notebook import MOST_ROWS, html_table
from gzmilp.display.text import JsonForm, some
from gzmilp.instance import Availability, Setups, availability_entry, rule_texts
from gzmilp.rules import rules_entry
from gzmilp.schedule import BatchTimes, Schedule
from gzmilp.times import Time, plain_number, relative_gap, time_text

RESULT_VERSION = 1

OWN_MODEL = "model"
"""The `method` of a result from `solve_model`. Its bound holds only under the user's constraints."""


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


class TracePoint(NamedTuple):
    """The best makespan and the best bound after so many seconds of a run. A user's method may give only one."""

    seconds: float
    makespan: Time | None
    lower_bound: Time | None


@dataclass(frozen=True, kw_only=True)
class SolverWork(JsonForm):
    """What a MILP solver did in a run, over all the `models` that it got."""

    models: int = 0
    rows: int = 0
    columns: int = 0
    nonzeros: int = 0
    """These three are those of the largest model, before the solver's presolve."""
    nodes: int | None = None
    """None if the solver does not tell."""
    root_bound: Time | None = None
    """The best bound on the makespan that it had before it branched. None if it told none."""
    seconds: float = 0
    """Without starting its process, building the models, and the turns of other workers."""

    def to_dict(self) -> dict[str, Any]:
        """The figures in JSON values."""
        return asdict(self) | {"root_bound": plain_number(self.root_bound)}


@dataclass(frozen=True, kw_only=True, repr=False)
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
    schedule: Schedule
    times: tuple[BatchTimes, ...]
    """One for each batch. Under item availability each is an `ItemTimes`, which has its jobs' own times too."""
    critical_batch: int
    """Index in `schedule` of the first batch that attains the maximum of formula (1)."""
    heuristics: Mapping[str, Time]
    notes: tuple[str, ...]
    """The instance's notes, then what the run could not do, and why: a solver that failed, a model too large."""
    options: Mapping[str, Any]
    versions: Mapping[str, str]
    resolution: Fraction | None = None
    """The instance's. Every time here stands for the nearest multiple of it."""
    rules: Mapping[str, Any] = field(default_factory=dict)
    """The instance's plant rules, as in `Instance.rules`."""

    certificate: bytes | None = None
    """From a run with `certify`: the text that `write_certificate` writes. It is no part of the result's file."""
    arithmetic: Arithmetic = field(default=cast(Arithmetic, None))
    """What `lower_bound` rests on. By default it is what `proved_by` implies."""
    solver_work: SolverWork | None = None
    """None if no MILP solver ran."""
    trace: tuple[TracePoint, ...] = field(default=(), compare=False)
    """How makespan and bound moved, in at most 200 points. It is no part of the result's file."""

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

    def __repr__(self) -> str:
        figures = f"gap={self.gap:.3g}, makespan={time_text(self.makespan)}, lower_bound={time_text(self.lower_bound)}"
        names = ("instance", "setups", "availability", "method", "stop", "proved_by", "arithmetic")
        words = ", ".join(f"{name}={str(getattr(self, name))!r}" for name in names)
        return f"Result(status={str(self.status)!r}, {figures}, {words}, runtime={self.runtime})"

    def _repr_html_(self) -> str:
        facts = {
            "status": str(self.status),
            "gap": f"{100 * self.gap:.3g}%",
            "makespan": time_text(self.makespan),
            "lower bound": time_text(self.lower_bound),
            "proved by": self.proved_by + (", in floating point" if self.arithmetic is Arithmetic.FLOATING else ""),
            "method": self.method,
            "seconds": f"{self.runtime:.2f}",
        }
        terms = ", ".join([f"{self.setups} setups", f"{self.availability} availability", *rule_texts(self.rules)])
        title = f"{self.instance}: {terms}" if self.instance else terms
        summary = html_table(list(facts), [list(facts.values())], title=title, notes=self.notes)
        header = ["batch", "family", "jobs", "leaves machine 1", "leaves machine 2"]
        batches = [self._batch_cells(index) for index in range(min(MOST_ROWS, len(self.schedule)))]
        return summary + html_table(header, batches, left={1, 2}, total=len(self.schedule))

    def _batch_cells(self, index: int) -> list[str]:
        batch, times = self.schedule[index], self.times[index]
        jobs = some([name if count == 1 else f"{name} x{count}" for name, count in batch.runs])
        return [
            str(index + 1),
            batch.family,
            jobs,
            time_text(times.processing_1.end),
            time_text(times.processing_2.end),
        ]

    def to_dict(self) -> dict[str, Any]:
        """The content of a result file. A time stays a `Decimal` only where a float would change its digits."""
        return {
            "version": RESULT_VERSION,
            "instance": self.instance,
            "setups": str(self.setups),
            "availability": str(self.availability),
            **({"resolution": str(self.resolution)} if self.resolution else {}),
            **rules_entry(self.rules),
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
            **({"solver_work": self.solver_work.to_dict()} if self.solver_work else {}),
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
    bound: Bound[Time]


@dataclass(frozen=True, kw_only=True)
class Progress(JsonForm):
    """The state of a run, as passed to a progress callback."""

    phase: str
    makespan: Time | None
    """None only while `solve_model` has no schedule yet."""
    lower_bound: Time
    seconds: float

    @property
    def gap(self) -> float:
        """(makespan - lower_bound) / makespan, and 1 without a schedule."""
        return 1.0 if self.makespan is None else relative_gap(self.makespan, self.lower_bound)

    def to_dict(self) -> dict[str, Any]:
        """The state in JSON values."""
        times = {"makespan": plain_number(self.makespan), "lower_bound": plain_number(self.lower_bound)}
        return {"phase": self.phase, **times, "gap": self.gap, "seconds": self.seconds}
