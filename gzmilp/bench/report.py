"""The gap report: a row for each method and group of instances."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from gzmilp.bench.gaps import Measure, measure
from gzmilp.bench.library import known_values
from gzmilp.bench.records import Run, availabilities, read_campaign
from gzmilp.bench.render import STYLES, notebook_table
from gzmilp.bench.rows import Findings, ReportRow, summarise
from gzmilp.bench.trust import cautions
from gzmilp.core.options import check_choice
from gzmilp.errors import listed
from gzmilp.io.files import PathLike
from gzmilp.plot import save_figure
from gzmilp.text import JsonForm

if TYPE_CHECKING:
    from matplotlib.figure import Figure

GROUPS: dict[str, Callable[[Run], Any]] = {
    "class": lambda run: run.job_class,
    "jobs": lambda run: run.jobs,
    "families": lambda run: run.families,
    "setups": lambda run: run.setups,
    "availability": lambda run: run.availability,
    "rules": lambda run: run.rules or "none",
    "setup_range": lambda run: run.setup_range,
    "instance": lambda run: run.instance,
}


class Report(JsonForm):
    """`rows`, grouped as `by` says, and `alarms`: ratios above the paper's guarantees, and runs without a schedule.

    The alarms begin with the `cautions`: bounds that are not used, and runs that are not finished.
    `availabilities` has those of the runs. Unless all are batch, `by` includes the availability, and no row spans two.
    If any run has plant rules, `by` includes the rules.
    """

    def __init__(self, measures: list[Measure], by: Sequence[str], cautions: Sequence[str] = ()) -> None:
        self.cautions = list(cautions)
        self._measures = measures
        self.availabilities = availabilities(item.run for item in measures)
        apart = "availability" in by or not set(self.availabilities) <= {"batch"}
        if "rules" not in by and any(item.run.rules for item in measures):
            by = (*by, "rules")
        self.by = (*by, "availability") if apart and "availability" not in by else tuple(by)
        blocks: dict[str, dict[str, list[Measure]]] = defaultdict(lambda: defaultdict(list))
        for item in measures:
            blocks[item.method][(item.run.availability or "?") if apart else ""].append(item)
        self.rows = [
            row for method, own in blocks.items() for kind in sorted(own) for row in self._rows(method, kind, own[kind])
        ]
        self.alarms = [*cautions, *dict.fromkeys(alarm for item in measures if (alarm := item.alarm))]
        self.alarms += [
            f"{m.method} on {m.run.instance}: {m.run.status}: {m.run.error}" for m in measures if not m.run.ok
        ]

    def _rows(self, method: str, availability: str, measures: list[Measure]) -> Iterator[ReportRow]:
        groups = defaultdict(list)
        for item in measures:
            groups[tuple(GROUPS[name](item.run) or "?" for name in self.by)].append(item)
        for group in sorted(groups, key=lambda key: [(isinstance(part, str), part) for part in key]):
            yield summarise(method, tuple(map(str, group)), groups[group])
        if len(groups) > 1:
            yield summarise(
                method, tuple(availability if name == "availability" else "all" for name in self.by), measures
            )

    def to_dict(self) -> dict[str, Any]:
        """The report in JSON values."""
        rows, kinds = [row.to_dict() for row in self.rows], list(self.availabilities)
        return {"by": list(self.by), "availabilities": kinds, "rows": rows, "alarms": list(self.alarms)}

    def render(self, style: str = "markdown") -> str:
        """The report as `text`, `csv`, `markdown`, `latex` or `html`."""
        check_choice("format", style, STYLES)
        return STYLES[style](self._findings())

    def to_rows(self) -> list[dict[str, Any]]:
        """The rows with the columns of the CSV format, as `pandas.DataFrame` takes them. Gaps are fractions."""
        return [row.flat(self.by) for row in self.rows]

    def figure(self, path: PathLike | None = None) -> "Figure":
        """Box plots of the gaps to proved optima, by class. They are saved if `path` is given (PNG, SVG or PDF)."""
        from gzmilp.bench.figures import gap_figure

        figure = gap_figure(self._measures)
        if path is not None:
            save_figure(figure, path)
        return figure

    def __repr__(self) -> str:
        return self.render("text").rstrip()

    def _repr_html_(self) -> str:
        return notebook_table(self._findings())

    def _findings(self) -> Findings:
        return Findings(self.by, self.rows, self.alarms, self._measures, self.availabilities)


def gap_report(folder: PathLike, by: Sequence[str] = ("class",), *, library: PathLike | None = None) -> Report:
    """A campaign folder's report, by class, jobs, families, setups, availability, rules, setup_range or instance.

    The optima and bounds of gzmilp's library count too, and so do those in the folder of another `library`.
    """
    by = [by] if isinstance(by, str) else listed("by", by)
    for name in by:
        check_choice("grouping", name, GROUPS)
    runs = read_campaign(folder)
    known = known_values(library)
    return Report(measure(runs, known), by, cautions(runs, known))
