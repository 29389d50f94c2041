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

from gzmilp.bench.rows import Findings, ReportRow, flat_columns, partial_note
from gzmilp.io.tables.writing import csv_text
from gzmilp.notebook import html_table
from gzmilp.text import aligned, printable

LEGEND = (
    "Gaps are (makespan - C*) / C* in percent. Closed: runs on instances whose C* is proved; mean, worst and hit "
    "(the share of optima) are over these alone. Open: the others, with the interval between the gap to the best "
    "schedule and the gap to the best bound."
)
_FLOATING = " Floating: runs whose C*, or best bound, rests on a solver's floating point and not on integers alone."
_MOST_ROWS, _MOST_ALARMS = 100, 10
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


def _footnotes(report: Findings) -> list[str]:
    """The lines that stand directly below the table in every format, LaTeX included."""
    note = partial_note(report.rows)
    return [f"* Partial: {note}."] if note else []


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

    def marked(row: ReportRow, figure: str) -> str:
        """The star goes in front, which keeps the digits of a column aligned."""
        return f"*{figure}" if row.partial and figure else figure

    figures: dict[str, Callable[[Any], str]] = {
        "closed": lambda row: f"{row.closed} of {row.runs}" if row.partial else str(row.closed),
        "mean %": lambda row: marked(row, percent(row.mean_gap)),
        "worst %": lambda row: marked(row, percent(row.worst_gap)),
        "hit %": lambda row: marked(row, percent(row.optima_hit, 0)),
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
    paragraphs = "\n\n".join(textwrap.fill(text, 100) for text in [*_footnotes(report), _legend(report)])
    return f"{aligned([header, *rows], range(names))}\n\n{paragraphs}\n{alarms}".rstrip() + "\n"


def _csv(report: Findings) -> str:
    rows = [list(row.flat(report.by).values()) for row in report.rows]
    return csv_text([flat_columns(report.by), *rows])


def _markdown(report: Findings) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|&~$#!]|(?<=\w):(?=//)|(?<=www)\.|@", r"\\\g<0>", printable(text))

    header, rows, names = _table(report)
    rule = [":--" if k < names else "--:" for k in range(len(header))]
    lines = [
        "| " + " | ".join(cells) + " |" for cells in (map(escaped, header), rule, *(map(escaped, row) for row in rows))
    ]
    alarms = [f"- **!** {escaped(alarm)}" for alarm in report.alarms]
    for footnote in _footnotes(report):
        lines += ["", f"**{escaped(footnote)}**"]
    return "\n".join([*lines, "", escaped(_legend(report)), "", *alarms]).rstrip() + "\n"


def _latex(report: Findings) -> str:
    def line(cells: list[str]) -> str:
        return " & ".join("".join(_LATEX.get(character, character) for character in cell) for cell in cells) + r" \\"

    header, rows, names = _table(report)
    remarks = [part for footnote in _footnotes(report) for part in textwrap.wrap(footnote, 80)]
    remarks += [f"! {printable(alarm, 120)}" for alarm in report.alarms]
    alarms = [line([remark]).removesuffix(r" \\") for remark in remarks]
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
            footnotes=_footnotes(report),
            legend=_legend(report),
            alarms=[printable(alarm) for alarm in report.alarms],
            runs=len(measures),
            instances=len(instances),
            closed=sum(instances.values()),
            gaps=embedded(gap_figure(measures)) if measures else None,
            solved=embedded(solved_figure(measures)) if measures else None,
        )
    )


def notebook_table(report: Findings) -> str:
    """The table alone, as a piece of HTML. Of many alarms it has the first."""
    header, rows, names = _table(report)
    notes = [*_footnotes(report), _legend(report), *(f"! {alarm}" for alarm in report.alarms[:_MOST_ALARMS])]
    if len(report.alarms) > _MOST_ALARMS:
        notes.append(f"! and {len(report.alarms) - _MOST_ALARMS:,} more, in the report's alarms")
    return html_table(header, rows[:_MOST_ROWS], left=range(names), total=len(rows), notes=notes)


STYLES: dict[str, Callable[[Findings], str]] = {
    "text": _text,
    "csv": _csv,
    "markdown": _markdown,
    "latex": _latex,
    "html": _html,
}
