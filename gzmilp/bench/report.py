"""The gap report: a row for each method and group of instances."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from gzmilp.bench.gaps import Measure, measure
from gzmilp.bench.records import Run, read_campaign
from gzmilp.bench.render import STYLES
from gzmilp.bench.rows import Findings, ReportRow, summarise
from gzmilp.core.options import check_choice
from gzmilp.errors import listed
from gzmilp.io.files import PathLike
from gzmilp.text import JsonForm

GROUPS: dict[str, Callable[[Run], Any]] = {
    "class": lambda run: run.job_class,
    "jobs": lambda run: run.jobs,
    "families": lambda run: run.families,
    "setups": lambda run: run.setups,
    "setup_range": lambda run: run.setup_range,
    "instance": lambda run: run.instance,
}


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
                self.rows.append(summarise(method, tuple(map(str, group)), groups[group]))
            if len(groups) > 1:
                self.rows.append(summarise(method, ("all",) * len(by), own))
        self.alarms = list(dict.fromkeys(alarm for item in measures if (alarm := item.alarm)))
        self.alarms += [
            f"{m.method} on {m.run.instance}: {m.run.status}: {m.run.error}" for m in measures if not m.run.ok
        ]

    def to_dict(self) -> dict[str, Any]:
        """The report in JSON values."""
        return {"by": list(self.by), "rows": [row.to_dict() for row in self.rows], "alarms": list(self.alarms)}

    def render(self, style: str = "markdown") -> str:
        """The report as `text`, `csv`, `markdown`, `latex` or `html`."""
        check_choice("format", style, STYLES)
        return STYLES[style](Findings(self.by, self.rows, self.alarms, self._measures))


def gap_report(folder: PathLike, by: Sequence[str] = ("class",)) -> Report:
    """The report on a campaign folder, grouped by any of class, jobs, families, setups, setup_range and instance."""
    by = [by] if isinstance(by, str) else listed("by", by)
    for name in by:
        check_choice("grouping", name, GROUPS)
    return Report(measure(read_campaign(folder)), by)
