"""The field's usual table: classes down, methods across, with the best, the mean and the spread over seeds."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any, NamedTuple

from gzmilp.bench.reports.gaps import Measure
from gzmilp.bench.reports.groups import with_totals
from gzmilp.bench.reports.styles import Table, percent

_LEGEND = (
    "Gaps are (makespan - C*) / C* in percent. Best, mean and sd (the sample's standard deviation) are taken over the "
    "seeds of each instance, and then averaged over the row's instances. A row's least best and mean are marked."
)
_OPEN = "+ Some of the row's instances are open. Their gaps are to the best known makespan, and may be too small."
_INCOMPLETE = "? Runs are missing, failed or invalid, so the cell cannot be compared with the others."
_OVERRUN = "! Runs took longer than their time limit."


@dataclass(frozen=True)
class Cell:
    """One method in one row. `sd` is None if no instance has two runs."""

    best: float
    mean: float
    sd: float | None
    incomplete: bool
    overran: bool

    @property
    def comparable(self) -> bool:
        """Whether it may be marked as the row's least."""
        return not self.incomplete and not self.overran


class PaperRow(NamedTuple):
    """A method that has no schedule in the row has no cell."""

    group: tuple[str, ...]
    instances: int
    open: int
    cells: dict[str, Cell]

    def least(self, figure: str) -> set[str]:
        """The methods that have the least `best` or `mean`, in the digits that are shown."""
        comparable = {method: cell for method, cell in self.cells.items() if cell.comparable}
        shown = {method: round(100 * getattr(cell, figure), 2) for method, cell in comparable.items()}
        return {method for method, value in shown.items() if value == min(shown.values())}


class Paper:
    """The table of these runs. A method that gives bounds alone has no column."""

    def __init__(self, measures: Sequence[Measure], by: Sequence[str]) -> None:
        bounding = {item.method for item in measures if item.run.status == "bound"}
        bounding -= {item.method for item in measures if item.run.makespan is not None}
        measures = [item for item in measures if item.method not in bounding and item.run.instance_hash]
        self._by = by
        self._seeds: dict[str, set[int]] = defaultdict(set)
        for item in measures:
            self._seeds[item.method].add(item.run.seed)
        self._rows = [self._row(group, members) for group, members in with_totals(measures, by)]

    def _row(self, group: tuple[str, ...], measures: list[Measure]) -> PaperRow:
        closed = {item.run.instance_hash: item.closed for item in measures}
        valid = defaultdict(list)
        for item in measures:
            if item.run.makespan is not None:
                valid[item.method].append(item)
        cells = {method: _cell(own, len(closed) * len(self._seeds[method])) for method, own in valid.items()}
        return PaperRow(group, len(closed), len(closed) - sum(closed.values()), cells)

    def records(self) -> list[dict[str, Any]]:
        """The rows with one value to a column. Gaps are fractions."""
        records = []
        for row in self._rows:
            record: dict[str, Any] = dict(zip(self._by, row.group, strict=True))
            record |= {"instances": row.instances, "open": row.open}
            for method in self._seeds:
                cell = row.cells.get(method)
                record |= {f"{method} {name}": getattr(cell, name, None) for name in ("best", "mean", "sd")}
                record[f"{method} remark"] = _remark(cell, method in row.least("mean"))
            records.append(record)
        return records

    def table(self, terms: str, alarms: Sequence[str]) -> Table:
        """For people. A method with one seed has one column."""
        figures = {method: ("best", "mean", "sd") if len(own) > 1 else ("mean",) for method, own in self._seeds.items()}
        any_open = any(row.open for row in self._rows)
        header = [*self._by, "instances", *(["open"] if any_open else [])]
        spans = [("", len(header)), *((method, len(names)) for method, names in figures.items())]
        header += [name for names in figures.values() for name in names]
        rows: list[list[str]] = []
        marked = set()
        for row in self._rows:
            texts = [*row.group, str(row.instances)]
            if any_open:
                texts.append(f"+{row.open}" if row.open else "")
            for method, names in figures.items():
                for name in names:
                    if name != "sd" and method in row.least(name):
                        marked.add((len(rows), len(texts)))
                    texts.append(_text(row.cells.get(method), name))
            rows.append(texts)
        legend = f"{_LEGEND} {terms}".strip()
        return Table(header, rows, len(self._by), self._footnotes(), legend, alarms, spans, marked)

    def _footnotes(self) -> list[str]:
        cells = [cell for row in self._rows for cell in row.cells.values()]
        needed = {
            _OPEN: any(row.open for row in self._rows),
            _INCOMPLETE: any(cell.incomplete for cell in cells),
            _OVERRUN: any(cell.overran for cell in cells),
        }
        return [footnote for footnote, is_needed in needed.items() if is_needed]


def _cell(measures: list[Measure], expected: int) -> Cell:
    gaps = defaultdict(list)
    for item in measures:
        gaps[item.run.instance_hash].append(item.least_gap)
    spreads = [_deviation(own) for own in gaps.values() if len(own) > 1]
    return Cell(
        best=fmean(map(min, gaps.values())),
        mean=fmean(map(fmean, gaps.values())),
        sd=fmean(spreads) if spreads else None,
        incomplete=len(measures) < expected,
        overran=any(item.run.overran for item in measures),
    )


def _deviation(values: list[float]) -> float:
    """`statistics.stdev` works in fractions, which takes too long for a large study."""
    mean = fmean(values)
    return float((sum((value - mean) ** 2 for value in values) / (len(values) - 1)) ** 0.5)


def _text(cell: Cell | None, figure: str) -> str:
    """The marks go in front, which keeps the digits of a column aligned."""
    if cell is None:
        return ""
    marks = ""
    if cell.incomplete and figure != "sd":
        marks += "?"
    if cell.overran and figure != "sd":
        marks += "!"
    return marks + percent(getattr(cell, figure))


def _remark(cell: Cell | None, least: bool) -> str:
    if cell is None:
        return "no schedule"
    remarks = {"least mean": least, "incomplete": cell.incomplete, "overrun": cell.overran}
    return ", ".join(remark for remark, holds in remarks.items() if holds)
