"""The figures of a gap report: one row for each method and group of instances."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any, NamedTuple

from gzmilp.bench.gaps import Measure
from gzmilp.text import JsonForm

_SINGLE_FIGURES = ("runs", "failed", "invalid", "closed", "mean_gap", "worst_gap", "optima_hit", "open", "mean_seconds")


@dataclass(frozen=True, kw_only=True)
class ReportRow(JsonForm):
    """Gaps are (makespan - C*) / C*, as fractions; a figure is None where no run counts towards it."""

    method: str
    group: tuple[str, ...]
    runs: int
    failed: int
    invalid: int
    closed: int
    """Valid runs on instances whose C* is proved. The next three figures are over these alone."""
    mean_gap: float | None
    worst_gap: float | None
    optima_hit: float | None
    open: int
    """Valid runs on the other instances. The true figure lies between the two ends of each interval."""
    open_mean_gap: tuple[float, float] | None
    open_worst_gap: tuple[float, float] | None
    mean_seconds: float | None
    above_guarantee: int
    floating: int = 0
    """Valid runs whose C*, or best bound, rests on a solver's floating point."""

    @property
    def partial(self) -> bool:
        """Whether `mean_gap`, `worst_gap` and `optima_hit` leave out some of the runs."""
        return self.closed < self.runs

    def flat(self, by: Sequence[str]) -> dict[str, Any]:
        """The row with one value to a column. `by` names the parts of its group."""
        cells: dict[str, Any] = {"method": self.method, **dict(zip(by, self.group, strict=True))}
        cells |= {name: getattr(self, name) for name in _SINGLE_FIGURES}
        for name in "open_mean_gap", "open_worst_gap":
            cells[f"{name}_low"], cells[f"{name}_high"] = getattr(self, name) or (None, None)
        return cells | {"above_guarantee": self.above_guarantee, "floating": self.floating, "partial": self.partial}

    def to_dict(self) -> dict[str, Any]:
        """The row in JSON values. A gap that has no finite end is None."""

        def plain(value: Any) -> Any:
            return list(map(plain, value)) if isinstance(value, tuple) else None if value == math.inf else value

        return {name: plain(value) for name, value in asdict(self).items()} | {"partial": self.partial}


class Findings(NamedTuple):
    """All that a format can show."""

    by: tuple[str, ...]
    rows: list[ReportRow]
    alarms: list[str]
    measures: list[Measure]
    availabilities: tuple[str, ...]


def flat_columns(by: Sequence[str]) -> list[str]:
    """The keys of `ReportRow.flat`."""
    return list(summarise("", tuple(by), []).flat(by))


def partial_note(rows: Sequence[ReportRow]) -> str:
    """What a reader must know if a row's figures leave runs out; else nothing."""
    if not any(row.partial for row in rows):
        return ""
    note = "mean, worst and hit rest on the closed runs alone, and may be far from those of the whole row"
    if any(row.open for row in rows):
        note += "; the method exact can close the open ones"
    return note


def summarise(method: str, group: tuple[str, ...], measures: list[Measure]) -> ReportRow:
    """The row of these runs."""
    valid = [item for item in measures if item.run.makespan is not None]
    gaps = [item.least_gap for item in valid if item.closed]
    least, most = ([getattr(item, end) for item in valid if not item.closed] for end in ("least_gap", "most_gap"))
    seconds = [item.seconds for item in valid if item.run.runtime is not None]
    return ReportRow(
        method=method,
        group=group,
        runs=len(measures),
        failed=sum(item.run.status == "failed" for item in measures),
        invalid=sum(item.run.status == "invalid" for item in measures),
        closed=len(gaps),
        mean_gap=fmean(gaps) if gaps else None,
        worst_gap=max(gaps, default=None),
        optima_hit=gaps.count(0) / len(gaps) if gaps else None,
        open=len(least),
        open_mean_gap=(fmean(least), fmean(most)) if least else None,
        open_worst_gap=(max(least), max(most)) if least else None,
        mean_seconds=fmean(seconds) if seconds else None,
        above_guarantee=sum(bool(item.alarm) for item in valid),
        floating=sum(item.floating for item in valid),
    )
