"""The figures of a gap report: one row for each method and group of instances."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

from gzmilp.bench.reports.gaps import Measure
from gzmilp.display.text import JsonForm

_SINGLE_FIGURES = ("runs", "failed", "invalid", "closed", "mean_gap", "worst_gap", "optima_hit", "open", "mean_seconds")
_LAST_FIGURES = ("above_guarantee", "floating", "partial", "proved", "own_gap", "bound_gap", "false_bounds", "overruns")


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
    proved: int | None = None
    """For an exact method, the runs that proved C* themselves."""
    own_gap: float | None = None
    """For an exact method, the mean of (makespan - bound) / makespan by each valid run's own bound."""
    bound_gap: float | None = None
    """The mean of (C* - bound) / C* of a user's bounds that are not false, with the best schedule for an open C*."""
    false_bounds: int = 0
    overruns: int = 0
    time_limits: tuple[str, ...] = ()
    """As they were asked for. Only an exact method's row can have several."""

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
        cells |= {name: getattr(self, name) for name in _LAST_FIGURES}
        cells["time_limit"] = ", ".join(self.time_limits)
        return cells

    def to_dict(self) -> dict[str, Any]:
        """The row in JSON values. A gap that has no finite end is None."""

        def plain(value: Any) -> Any:
            return list(map(plain, value)) if isinstance(value, tuple) else None if value == math.inf else value

        return {name: plain(value) for name, value in asdict(self).items()} | {"partial": self.partial}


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
    answered = [item for item in measures if item.run.makespan is not None or item.run.status == "bound"]
    valid = [item for item in answered if item.run.makespan is not None]
    gaps = [item.least_gap for item in valid if item.closed]
    least = [item.least_gap for item in valid if not item.closed]
    most = [item.most_gap for item in valid if not item.closed]
    closed = sum(item.closed for item in answered)
    is_exact = any(item.run.kind == "exact" for item in measures)
    limits = {item.run.limit: item.run.time_limit for item in measures if item.run.limit and item.run.instance_hash}
    return ReportRow(
        method=method,
        group=group,
        runs=len(measures),
        failed=sum(item.run.status == "failed" for item in measures),
        invalid=sum(item.run.status == "invalid" for item in measures),
        closed=closed,
        mean_gap=_mean(gaps),
        worst_gap=max(gaps, default=None),
        optima_hit=gaps.count(0) / len(gaps) if gaps else None,
        open=len(answered) - closed,
        open_mean_gap=(fmean(least), fmean(most)) if least else None,
        open_worst_gap=(max(least), max(most)) if least else None,
        mean_seconds=_mean(None if item.run.runtime is None else item.seconds for item in answered),
        above_guarantee=sum(bool(item.alarm) for item in valid),
        floating=sum(item.floating for item in answered),
        proved=sum(item.proved for item in valid) if is_exact else None,
        own_gap=_mean(item.own_gap for item in valid),
        bound_gap=_mean(item.bound_gap for item in answered),
        false_bounds=sum(item.has_false_bound for item in answered),
        overruns=sum(item.run.overran for item in answered),
        time_limits=tuple(sorted(limits, key=lambda text: (limits[text] is None, limits[text] or 0, text))),
    )


def _mean(values: Iterable[float | None]) -> float | None:
    present = [value for value in values if value is not None]
    return fmean(present) if present else None
