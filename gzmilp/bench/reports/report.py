"""The gap report: its tables and its figures."""

import base64
import io
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from gzmilp.bench.records import availabilities
from gzmilp.bench.reports import styles
from gzmilp.bench.reports.gaps import Measure
from gzmilp.bench.reports.groups import with_totals
from gzmilp.bench.reports.paper import Paper
from gzmilp.bench.reports.rows import flat_columns, summarise
from gzmilp.bench.reports.summary import summary_table
from gzmilp.bench.reports.tidy import run_columns, run_rows
from gzmilp.core.checks import check_choice
from gzmilp.display.text import JsonForm, counted
from gzmilp.io.files import PathLike
from gzmilp.io.tables.writing import csv_text
from gzmilp.plot import save_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

TABLES = ("gaps", "paper", "runs")
STYLES = ("text", "csv", "markdown", "latex", "html")

_TEXT_STYLES = {"text": styles.as_text, "markdown": styles.as_markdown, "latex": styles.as_latex}


class Report(JsonForm):
    """`rows`, grouped as `by` says, and `alarms`: ratios above the paper's guarantees, and runs without a schedule.

    The alarms begin with the `cautions`: bounds that are false or not used, overruns, and runs that are left out.
    `availabilities` has those of the runs. Unless all are batch, `by` includes the availability, and no row spans two.
    If any run has plant rules, `by` includes the rules.
    """

    def __init__(self, measures: list[Measure], by: Sequence[str], cautions: Sequence[str] = ()) -> None:
        self._measures = measures
        self.cautions = [*cautions, *run_cautions(measures)]
        self.availabilities = availabilities(item.run for item in measures)
        self.by = tuple(by)
        if "rules" not in by and any(item.run.rules for item in measures):
            self.by += ("rules",)
        if "availability" not in by and not set(self.availabilities) <= {"batch"}:
            self.by += ("availability",)
        methods = defaultdict(list)
        for item in measures:
            methods[item.method].append(item)
        self.rows = [
            summarise(method, group, members)
            for method, own in methods.items()
            for group, members in with_totals(own, self.by)
        ]
        self.alarms = [*self.cautions, *dict.fromkeys(alarm for item in measures if (alarm := item.alarm))]
        self.alarms += [
            f"{m.method} on {m.run.instance}: {m.run.status}: {m.run.error}" for m in measures if not m.run.ok
        ]

    def to_dict(self) -> dict[str, Any]:
        """The report in JSON values."""
        rows, kinds = [row.to_dict() for row in self.rows], list(self.availabilities)
        return {"by": list(self.by), "availabilities": kinds, "rows": rows, "alarms": list(self.alarms)}

    def to_rows(self, table: str = "gaps") -> list[dict[str, Any]]:
        """A table with the columns of the CSV format, as `pandas.DataFrame` takes it. Gaps are fractions.

        `gaps` has a row for each method and group, `paper` has groups down and methods across, and `runs` has a row
        for each run.
        """
        check_choice("table", table, TABLES)
        if table == "runs":
            return run_rows(self._measures)
        if table == "paper":
            return Paper(self._measures, self.by).records()
        return [row.flat(self.by) for row in self.rows]

    def render(self, style: str = "markdown", table: str = "gaps") -> str:
        """One of the tables of `to_rows` as `text`, `csv`, `markdown`, `latex` or `html`."""
        check_choice("format", style, STYLES)
        check_choice("table", table, TABLES)
        if style == "csv":
            return csv_text(self._cells(table))
        if style == "html":
            return self._page(table)
        return _TEXT_STYLES[style](self._table(table))

    def figure(self, path: PathLike | None = None) -> "Figure":
        """Box plots of the gaps to proved optima, by class. They are saved if `path` is given (PNG, SVG or PDF)."""
        from gzmilp.bench.reports.figures import gap_figure

        return _saved(gap_figure(self._measures), path)

    def profile(self, path: PathLike | None = None) -> "Figure":
        """The performance profile of the makespans and, of several exact methods, of their times to a proof."""
        from gzmilp.bench.reports.curves import profile_figure

        return _saved(profile_figure(self._measures), path)

    def trace(self, path: PathLike | None = None, instance: str | None = None) -> "Figure":
        """Each run's makespan and bound over time, on the instance of this name, or else on the six largest."""
        from gzmilp.bench.reports.curves import trace_figure

        if instance is not None:
            check_choice("instance", instance, dict.fromkeys(item.run.instance for item in self._measures))
        return _saved(trace_figure([item for item in self._measures if instance in (None, item.run.instance)]), path)

    def __repr__(self) -> str:
        return self.render("text").rstrip()

    def _repr_html_(self) -> str:
        return styles.for_notebook(self._table("gaps"))

    def _cells(self, table: str) -> list[list[Any]]:
        """The header, and the rows."""
        rows = self.to_rows(table)
        if table == "runs":
            header = run_columns(rows)
        elif table == "paper":
            header = list(rows[0] if rows else self.by)
        else:
            header = flat_columns(self.by)
        return [header, *(list(row.values()) for row in rows)]

    def _table(self, table: str) -> styles.Table:
        if table == "gaps":
            return summary_table(self.rows, self.by, self._terms(), self.alarms)
        if table == "paper":
            return Paper(self._measures, self.by).table(self._terms(), self.alarms)
        header, *rows = self._cells(table)
        texts = [["" if cell is None else str(cell) for cell in row] for row in rows]
        return styles.Table(header, texts, names=3, legend="Gaps are fractions.", alarms=self.alarms)

    def _terms(self) -> str:
        """What holds for all the runs."""
        sentences = []
        if self.availabilities:
            sentences.append(f"Availability: {' and '.join(self.availabilities)}.")
        limits = dict.fromkeys(limit for row in self.rows for limit in row.time_limits)
        if limits:
            sentences.append(f"Time limit in seconds: {', '.join(limits)}.")
        return " ".join(sentences)

    def _page(self, table: str) -> str:
        measures = self._measures
        instances = {item.run.instance_hash: item.closed for item in measures if item.upper is not None}
        summary = (
            f"{len(measures)} runs on {len(instances)} instances. "
            f"The optimum C* is proved for {sum(instances.values())} of them."
        )
        pictures = {}
        if measures and table == "gaps":
            from gzmilp.bench.reports.figures import gap_figure, solved_figure

            gaps = "Gap distributions", "Box plots of each method's gaps to proved optima, for each class"
            solved = "Solved over time", "For each method, the number of runs proved optimal within each time"
            pictures = {gaps: _embedded(gap_figure(measures)), solved: _embedded(solved_figure(measures))}
        elif measures and table == "paper":
            profile = "Performance profile", "For each method, the share of instances within each ratio of the best"
            pictures = {profile: _embedded(self.profile())}
        return styles.as_page(self._table(table), summary, pictures)


def run_cautions(measures: Iterable[Measure]) -> list[str]:
    """A sentence for each false bound of a user's, and for each method that overran its time limit."""
    sentences = []
    overruns = defaultdict(list)
    runs: Counter[str] = Counter()
    for item in measures:
        run = item.run
        runs[item.method] += 1
        if item.has_false_bound:
            sentences.append(
                f"{item.method} on {run.instance}: its lower bound of {run.claimed_bound} is false, "
                f"as there is a schedule of {item.upper}"
            )
        if run.overran:
            overruns[item.method].append(run)
    for method, own in overruns.items():
        worst = max(own, key=lambda run: (run.runtime or 0) - (run.time_limit or 0))
        sentences.append(
            f"{method}: {len(own)} of {counted(runs[method], 'run')} overran the time limit, "
            f"most of all on {worst.instance} with {worst.runtime:.2f} s for {worst.time_limit:g} s"
        )
    return list(dict.fromkeys(sentences))


def _saved(figure: "Figure", path: PathLike | None) -> "Figure":
    if path is not None:
        save_figure(figure, path)
    return figure


def _embedded(figure: "Figure") -> str:
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(picture, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(picture.getvalue()).decode()
