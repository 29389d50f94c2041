"""The rows of a gap report as a table for people."""

import math
from collections.abc import Callable, Sequence

from gzmilp.bench.reports.rows import ReportRow, partial_note
from gzmilp.bench.reports.styles import Table, percent

_LEGEND = (
    "Gaps are (makespan - C*) / C* in percent. Closed: runs on instances whose C* is proved; mean, worst and hit "
    "(the share of optima) are over these alone. Open: the others, with the interval between the gap to the best "
    "schedule and the gap to the best bound."
)
_COLUMN_LEGENDS = {
    "floating": "Floating: runs whose C*, or best bound, rests on a solver's floating point and not on integers alone.",
    "proved": "Proved: runs that proved C* themselves. Own gap: their mean of (makespan - own bound) / makespan.",
    "bound %": "Bound: how far the method's own lower bounds lie below C*, or below the best schedule if C* is open.",
    "overruns": "Overruns: runs that took longer than their time limit.",
}


def _interval(ends: tuple[float, float] | None) -> str:
    """Rounded outwards, so that it still holds the true figure."""
    if not ends:
        return ""
    high = ends[1] if math.isinf(ends[1]) else math.ceil(ends[1] * 1e4 - 1e-9) / 1e4
    low = ends[0] if math.isinf(ends[0]) else math.floor(ends[0] * 1e4 + 1e-9) / 1e4
    return f"{percent(low)} to {percent(high)}"


def _starred(row: ReportRow, figure: str) -> str:
    """The star goes in front, which keeps the digits of a column aligned."""
    return f"*{figure}" if row.partial and figure else figure


_FIGURES: dict[str, Callable[[ReportRow], str]] = {
    "closed": lambda row: f"{row.closed} of {row.runs}" if row.partial else str(row.closed),
    "mean %": lambda row: _starred(row, percent(row.mean_gap)),
    "worst %": lambda row: _starred(row, percent(row.worst_gap)),
    "hit %": lambda row: _starred(row, percent(row.optima_hit, 0)),
    "open": lambda row: str(row.open or ""),
    "open mean %": lambda row: _interval(row.open_mean_gap),
    "open worst %": lambda row: _interval(row.open_worst_gap),
    "floating": lambda row: str(row.floating or ""),
    "proved": lambda row: "" if row.proved is None else str(row.proved),
    "own gap %": lambda row: percent(row.own_gap),
    "bound %": lambda row: percent(row.bound_gap),
    "false bounds": lambda row: str(row.false_bounds or ""),
    "seconds": lambda row: "" if row.mean_seconds is None else f"{row.mean_seconds:.3f}",
    "limit": lambda row: ", ".join(row.time_limits),
    "overruns": lambda row: str(row.overruns or ""),
    "failed": lambda row: str(row.failed or ""),
    "invalid": lambda row: str(row.invalid or ""),
}


def summary_table(rows: Sequence[ReportRow], by: Sequence[str], terms: str, alarms: Sequence[str]) -> Table:
    """Columns with nothing to say are left out. `terms` ends the legend, and names the limits."""
    shown = {title: cell for title, cell in _FIGURES.items() if any(map(cell, rows))}
    if len({limit for row in rows for limit in row.time_limits}) == 1:
        del shown["limit"]
    cells = [[row.method, *row.group, *(cell(row) for cell in shown.values())] for row in rows]
    note = partial_note(rows)
    legend = " ".join([_LEGEND, *(text for title, text in _COLUMN_LEGENDS.items() if title in shown), terms])
    footnotes = [f"* Partial: {note}."] if note else []
    return Table(["method", *by, *shown], cells, 1 + len(by), footnotes, legend.strip(), alarms)
