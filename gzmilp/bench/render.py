"""A report in each of its formats. Every name passes through that format's escape."""

import base64
import io
import math
import re
import textwrap
import warnings
from collections.abc import Callable
from importlib.resources import files
from typing import Any

from gzmilp.bench.rows import Findings
from gzmilp.io.tables.writing import csv_text
from gzmilp.text import aligned, printable

LEGEND = (
    "Gaps are (makespan - C*) / C* in percent. Closed: runs on instances whose C* is proved; mean, worst and hit "
    "(the share of optima) are over these alone. Open: the others, with the interval between the gap to the best "
    "schedule and the gap to the best bound."
)
_FLOATING = " Floating: runs whose C*, or best bound, rests on a solver's floating point and not on integers alone."
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}", "-": "-{}"}
_LATEX |= {character: f"\\{character}" for character in "&%$#_{}"}


def _legend(report: Findings) -> str:
    legend = LEGEND
    if any(row.floating for row in report.rows):
        legend += _FLOATING
    if report.availabilities:
        legend += f" Availability: {' and '.join(report.availabilities)}."
    return legend


def _table(report: Findings) -> tuple[list[str], list[list[str]], int]:
    """The header, the rows, and how many leading columns are names. Columns with nothing to say are left out."""

    def percent(value: float | None, digits: int = 2) -> str:
        return "" if value is None else f"{100 * value:.{digits}f}"

    def interval(ends: tuple[float, float] | None) -> str:
        """Rounded outwards, so that it still holds the true figure."""
        if not ends:
            return ""
        high = ends[1] if math.isinf(ends[1]) else math.ceil(ends[1] * 1e4 - 1e-9) / 1e4
        low = ends[0] if math.isinf(ends[0]) else math.floor(ends[0] * 1e4 + 1e-9) / 1e4
        return f"{percent(low)} to {percent(high)}"

    figures: dict[str, Callable[[Any], str]] = {
        "closed": lambda row: str(row.closed),
        "mean %": lambda row: percent(row.mean_gap),
        "worst %": lambda row: percent(row.worst_gap),
        "hit %": lambda row: percent(row.optima_hit, 0),
        "open": lambda row: str(row.open or ""),
        "open mean %": lambda row: interval(row.open_mean_gap),
        "open worst %": lambda row: interval(row.open_worst_gap),
        "floating": lambda row: str(row.floating or ""),
        "seconds": lambda row: "" if row.mean_seconds is None else f"{row.mean_seconds:.3f}",
        "failed": lambda row: str(row.failed or ""),
        "invalid": lambda row: str(row.invalid or ""),
    }
    shown = {title: cell for title, cell in figures.items() if any(map(cell, report.rows))}
    rows = [[*map(printable, (row.method, *row.group)), *(cell(row) for cell in shown.values())] for row in report.rows]
    return ["method", *report.by, *shown], rows, 1 + len(report.by)


def _text(report: Findings) -> str:
    header, rows, names = _table(report)
    alarms = "".join(f"\n! {printable(alarm)}" for alarm in report.alarms)
    return (
        f"{aligned([header, *rows], range(names))}\n\n{textwrap.fill(_legend(report), 100)}\n{alarms}".rstrip() + "\n"
    )


def _csv(report: Findings) -> str:
    counts = ["runs", "failed", "invalid", "closed", "mean_gap", "worst_gap", "optima_hit", "open", "mean_seconds"]
    ends = [f"open_{figure}_gap_{end}" for figure in ("mean", "worst") for end in ("low", "high")]
    rows: list[list[Any]] = [["method", *report.by, *counts, *ends, "above_guarantee", "floating"]]
    for row in report.rows:
        intervals = [*(row.open_mean_gap or (None, None)), *(row.open_worst_gap or (None, None))]
        figures = [*(getattr(row, name) for name in counts), *intervals, row.above_guarantee, row.floating]
        rows.append([row.method, *row.group, *figures])
    return csv_text(rows)


def _markdown(report: Findings) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|&~$#!]|(?<=\w):(?=//)|(?<=www)\.|@", r"\\\g<0>", printable(text))

    header, rows, names = _table(report)
    rule = [":--" if k < names else "--:" for k in range(len(header))]
    lines = [
        "| " + " | ".join(cells) + " |" for cells in (map(escaped, header), rule, *(map(escaped, row) for row in rows))
    ]
    alarms = [f"- **!** {escaped(alarm)}" for alarm in report.alarms]
    return "\n".join([*lines, "", escaped(_legend(report)), "", *alarms]).rstrip() + "\n"


def _latex(report: Findings) -> str:
    def line(cells: list[str]) -> str:
        return " & ".join("".join(_LATEX.get(character, character) for character in cell) for cell in cells) + r" \\"

    header, rows, names = _table(report)
    alarms = [line([f"! {printable(alarm, 120)}"]).removesuffix(r" \\") for alarm in report.alarms]
    body = [line(header), r"\hline", *map(line, rows), r"\hline"]
    body += [rf"\multicolumn{{{len(header)}}}{{l}}{{{alarm}}} \\" for alarm in alarms]
    begin = rf"\begin{{tabular}}{{{'l' * names}{'r' * (len(header) - names)}}}"
    return "\n".join([f"% {_legend(report)}", begin, r"\hline", *body, r"\end{tabular}"]) + "\n"


def _html(report: Findings) -> str:
    import jinja2

    from gzmilp.bench.figures import gap_figure, solved_figure

    def embedded(figure: Any) -> str:
        picture = io.BytesIO()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure.savefig(picture, format="svg", metadata={"Date": None})
        return "data:image/svg+xml;base64," + base64.b64encode(picture.getvalue()).decode()

    header, rows, names = _table(report)
    measures = report.measures
    instances = {item.run.instance_hash: item.closed for item in measures if item.upper is not None}
    template = files("gzmilp.bench").joinpath("report.html").read_text(encoding="utf-8")
    return (
        jinja2.Environment(autoescape=True)
        .from_string(template)
        .render(
            header=header,
            rows=rows,
            names=names,
            legend=_legend(report),
            alarms=[printable(alarm) for alarm in report.alarms],
            runs=len(measures),
            instances=len(instances),
            closed=sum(instances.values()),
            gaps=embedded(gap_figure(measures)) if measures else None,
            solved=embedded(solved_figure(measures)) if measures else None,
        )
    )


STYLES: dict[str, Callable[[Findings], str]] = {
    "text": _text,
    "csv": _csv,
    "markdown": _markdown,
    "latex": _latex,
    "html": _html,
}
