"""The record of one run of a campaign."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from decimal import Decimal
from enum import StrEnum
from typing import Any

from gzmilp.bench.limits import overruns, seconds_text
from gzmilp.bound import Bound, arithmetic_of
from gzmilp.display.text import JsonForm
from gzmilp.heuristics import PUBLISHED
from gzmilp.io.json_text import json_line
from gzmilp.io.stored_bounds import stored_bound
from gzmilp.proofs.options import METHODS
from gzmilp.result import Stop
from gzmilp.times import Time, plain_number


class Kind(StrEnum):
    """What a user's method is. One of ours has its own name as its kind."""

    FUNCTION = "function"
    PROGRAM = "program"
    SCHEDULES = "schedules"


@dataclass(frozen=True, kw_only=True)
class Run(JsonForm):
    """One row of results.csv.

    `status` is `optimal`, `feasible`, `bound` (a user's lower bound alone), `invalid` (a user's answer) or `failed`.
    """

    instance: str
    method: str
    status: str
    makespan: Time | None = None
    lower_bound: Time | None = None
    runtime: float | None = None
    seed: int = 0
    time_limit: float | None = None
    variant: str = ""
    """The campaign's options that differ from the defaults."""
    stop: str = ""
    proved_by: str = ""
    error: str = ""
    job_class: str = ""
    jobs: int | None = None
    families: int | None = None
    setups: str = ""
    setup_range: str = ""
    instance_hash: str = ""
    id: str = ""
    series: str = ""
    """Shared by the runs of one instance, method, seed and variant."""
    continues: str = ""
    """The id of the earlier pass that this one started from."""
    number: int = 0
    """Rises with each run that the campaign stores."""
    notes: tuple[str, ...] = ()
    """What reading the instance left out or assumed, and what the run could not do."""
    availability: str = "batch"
    """Empty if the instance could not be read and no option gave one."""
    arithmetic: str = ""
    """As in a result, and by default what `proved_by` implies. Empty if the run has no bound."""
    doubtful: bool = False
    """Whether the bound is from a model that could cut off the optimum, and so has to be proved again."""
    rules: str = ""
    """The instance's plant rules by name, with the value of each that an option gave. Empty if it has none."""
    kind: str = ""
    """The name of one of our methods, or `function`, `program` or `schedules`. By default it is what `method` shows."""
    parameters: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """The method's own, in JSON values."""
    code: str = ""
    """Changes with the code and the parameters that the method's name stands for."""
    limit_rule: str = ""
    """How `time_limit` follows from the number of jobs, as in `0.03n`. Empty if it is the same for all."""
    claimed_bound: Time | None = None
    """A lower bound from a user's method. It is measured, and never counts towards C*."""
    solver_models: int | None = None
    """This and the next six are those of a result's `solver_work`, for this pass."""
    solver_rows: int | None = None
    solver_columns: int | None = None
    solver_nonzeros: int | None = None
    solver_nodes: int | None = None
    solver_root_bound: Time | None = None
    solver_seconds: float | None = None
    machine: str = ""
    processor: str = ""
    stored_at: str = ""
    """In UTC, as ISO 8601."""
    reused: bool = field(default=False, compare=False)
    """Whether `run_campaign` found the run in the folder, and did not make it."""
    folder: str = field(default="", compare=False)
    """That of its campaign."""
    origin: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """The instance's."""

    def __post_init__(self) -> None:
        if self.lower_bound is not None and not self.arithmetic:
            object.__setattr__(self, "arithmetic", str(arithmetic_of(self.proved_by)))
        if not self.kind:
            object.__setattr__(self, "kind", self._evident_kind())

    def _evident_kind(self) -> str:
        """A function was named `module:function`, and of all that gave a schedule only a folder was not timed."""
        if self.method in METHODS:
            return self.method
        untimed = self.runtime is None and self.time_limit is None
        if untimed and (self.makespan is not None or ":" not in self.method):
            return str(Kind.SCHEDULES)
        return str(Kind.FUNCTION)

    @property
    def bound(self) -> Bound[Time]:
        """What one of our methods has proved; 0 for a run without a bound."""
        stated = {"proved_by": self.proved_by, "arithmetic": self.arithmetic, "doubtful": self.doubtful}
        return stored_bound(self.lower_bound or 0, stated)

    @property
    def label(self) -> str:
        """The method, with the options that set this run apart."""
        return f"{self.method} {self.variant}".strip()

    @property
    def limit(self) -> str:
        """The time limit as it was asked for. Empty for a method that takes none."""
        if self.kind in PUBLISHED or self.kind == Kind.SCHEDULES:
            return ""
        text = self.limit_rule or seconds_text(math.inf if self.time_limit is None else self.time_limit)
        return f"{text} continued" if self.continues and self.kind != "exact" else text

    @property
    def request(self) -> tuple[str, ...]:
        """What the run answers. Of the runs that answer one request, a report shows the last.

        Only `exact` goes on under another limit, and a folder's schedule is the same for every seed.
        """
        if self.kind == Kind.SCHEDULES and self.instance_hash:
            return self.instance_hash, self.method
        if self.kind == "exact" or not self.instance_hash:
            return (self.series,)
        return self.series, self.limit

    @property
    def subject(self) -> tuple[str, str, str]:
        """The instance and the method's name. Among these runs, a later `code` takes the place of an earlier one."""
        return self.instance_hash, self.method, self.variant

    @property
    def cut_short(self) -> bool:
        """Whether the campaign was stopped during this run, so that it is not the one that was asked for."""
        return self.stop == Stop.INTERRUPTED

    @property
    def overran(self) -> bool:
        """Whether it took more than its time limit, a tenth of that, and 0.1 s."""
        return self.runtime is not None and self.time_limit is not None and overruns(self.runtime, self.time_limit)

    @property
    def ok(self) -> bool:
        """Whether the run gave a verified schedule or a user's bound, and its solver did not fail."""
        return self.status in ("optimal", "feasible", "bound") and not self.error

    def to_dict(self) -> dict[str, Any]:
        """The run in JSON values, with times as in `Result.to_dict`."""
        names = "makespan", "lower_bound", "claimed_bound", "solver_root_bound"
        times = {name: plain_number(getattr(self, name)) for name in names}
        return record_of(self) | times | {"notes": list(self.notes)}


COLUMNS = [member.name for member in fields(Run) if member.compare]
"""The fields that a run's file and results.csv hold."""

SOLVER_COLUMNS = [column for column in COLUMNS if column.startswith("solver_")]

_LATER_FIELDS: dict[str, Any] = {
    **dict.fromkeys(SOLVER_COLUMNS),
    "notes": [],
    "availability": "batch",
    "rules": "",
    "kind": "",
    "parameters": {},
    "code": "",
    "limit_rule": "",
    "claimed_bound": None,
    "machine": "",
    "processor": "",
    "stored_at": "",
}
"""What a stored run is taken to have if it lacks the key."""


def record_of(run: Run) -> dict[str, Any]:
    """What stands under `run` in its file."""
    return {column: getattr(run, column) for column in COLUMNS}


def parse_record(record: Any, **unstored: Any) -> Run:
    """The run of a record from any release. Raises `TypeError`, `KeyError` or `ValueError` if it is none."""
    values = {**_LATER_FIELDS, **record}
    bound = stored_bound(values["lower_bound"], values)
    values["doubtful"] = bool(bound.doubt)
    values["arithmetic"] = "" if bound.value is None else str(bound.arithmetic)
    values["notes"] = tuple(values["notes"])
    values["parameters"] = with_floats(dict(values["parameters"]))
    for key in "runtime", "time_limit", "solver_seconds":
        if values[key] is not None:
            values[key] = float(values[key])
    return Run(**{key: values[key] for key in COLUMNS}, **unstored)


def with_floats(value: Any) -> Any:
    """A JSON value that holds no times, with floats in place of the decimals that reading gave it."""
    if isinstance(value, dict):
        return {key: with_floats(member) for key, member in value.items()}
    if isinstance(value, list):
        return list(map(with_floats, value))
    return float(value) if isinstance(value, Decimal) else value


def row_of(run: Run) -> list[Any]:
    """Its cells in results.csv."""
    cells = record_of(run)
    cells["notes"] = " | ".join(run.notes)
    cells["doubtful"] = "yes" if run.doubtful else ""
    cells["parameters"] = json_line(run.parameters) if run.parameters else ""
    return list(cells.values())


def availabilities(runs: Iterable[Run]) -> tuple[str, ...]:
    """Those that the runs were made for."""
    return tuple(sorted({run.availability for run in runs} - {""}))
