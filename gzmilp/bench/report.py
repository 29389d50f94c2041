"""The gap report: a row for each method and group of instances."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

from gzmilp.bench.gaps import Measure, measure
from gzmilp.bench.records import Run, read_campaign
from gzmilp.errors import listed
from gzmilp.io.files import PathLike
from gzmilp.options import check_choice
from gzmilp.text import JsonForm

GROUPS: dict[str, Callable[[Run], Any]] = {
    "class": lambda run: run.job_class,
    "jobs": lambda run: run.jobs,
    "families": lambda run: run.families,
    "setups": lambda run: run.setups,
    "setup_range": lambda run: run.setup_range,
    "instance": lambda run: run.instance,
}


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

    def to_dict(self) -> dict[str, Any]:
        """The row in JSON values. A gap that has no finite end is None."""

        def plain(value: Any) -> Any:
            return list(map(plain, value)) if isinstance(value, tuple) else None if value == math.inf else value

        return {name: plain(value) for name, value in asdict(self).items()}


class Report(JsonForm):
    """`rows`, grouped as `by` says, and `alarms`: ratios above the paper's guarantees, and runs without a schedule."""

    def __init__(self, measures: list[Measure], by: Sequence[str]) -> None:
        self._measures = measures
        self.by = tuple(by)
        self.rows: list[ReportRow] = []
        for method in dict.fromkeys(item.method for item in measures):
            own = [item for item in measures if item.method == method]
            groups = defaultdict(list)
            for item in own:
                groups[tuple(GROUPS[name](item.run) or "?" for name in by)].append(item)
            for group in sorted(groups, key=lambda key: [(isinstance(part, str), part) for part in key]):
                self.rows.append(_row(method, tuple(map(str, group)), groups[group]))
            if len(groups) > 1:
                self.rows.append(_row(method, ("all",) * len(by), own))
        self.alarms = list(dict.fromkeys(alarm for item in measures if (alarm := item.alarm)))
        self.alarms += [
            f"{m.method} on {m.run.instance}: {m.run.status}: {m.run.error}" for m in measures if not m.run.ok
        ]

    def to_dict(self) -> dict[str, Any]:
        """The report in JSON values."""
        return {"by": list(self.by), "rows": [row.to_dict() for row in self.rows], "alarms": list(self.alarms)}

    def render(self, style: str = "markdown") -> str:
        """The report as `text`, `csv`, `markdown`, `latex` or `html`."""
        from gzmilp.bench.render import STYLES

        check_choice("format", style, STYLES)
        return STYLES[style](self, self._measures)


def gap_report(folder: PathLike, by: Sequence[str] = ("class",)) -> Report:
    """The report on a campaign folder, grouped by any of class, jobs, families, setups, setup_range and instance."""
    by = [by] if isinstance(by, str) else listed("by", by)
    for name in by:
        check_choice("grouping", name, GROUPS)
    return Report(measure(read_campaign(folder)), by)


def _row(method: str, group: tuple[str, ...], measures: list[Measure]) -> ReportRow:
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
    )
