"""Lines that are no jobs: totals and subtotals, and whatever is written below a table.

A line is left out only if it cannot be a job, or if its times add up other lines. One that is labelled as a total and
does not add up is refused.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from gzmilp.errors import InputError
from gzmilp.io.tables.amounts import Amount
from gzmilp.io.tables.cells import Broken, plain_name
from gzmilp.io.tables.sheet import Column, Table, quoted, without
from gzmilp.io.tables.units import is_amount
from gzmilp.text import some
from gzmilp.times import decimal_places

_MEANS = "average|avg|mean|średnia|mittelwert|moyenne|promedio"
_FINDINGS = "makespan|cmax|idle|sequence"
_WORDS = (
    "total|totals|subtotal|subtotals|grandtotal|sum|sums|suma|razem|ogółem|łącznie|summe|zwischensumme|gesamtsumme|"
    "gesamt|ergebnis|gesamtergebnis|somme|soma|totale|totaal|toplam|jumlah|celkem|итог|итого|всего|合计|总计|小计|"
    f"合計|小計|{_FINDINGS}|{_MEANS}"
)
_HAS_WORD = re.compile(rf"(?<![^\W\d_])(?:{_WORDS})(?![^\W\d_])", re.IGNORECASE)
_FILLERS = re.compile(
    r"\b(?:sub|sous|grand|for|of|all|times?|processing|work|jobs|family|general|overall|général)\b|[\W_]"
)


@dataclass
class _Sum:
    """Of some lines' times: as they stand, and multiplied by their counts."""

    lines: int = 0
    plain: list[float] = field(default_factory=lambda: [0, 0])
    weighted: list[float] = field(default_factory=lambda: [0, 0])
    largest: list[float] = field(default_factory=lambda: [0, 0])

    def add(self, times: Sequence[Any], count: float) -> None:
        self.lines += 1
        for k, time in enumerate(map(float, times)):
            self.plain[k] += time
            self.weighted[k] += time * count
            self.largest[k] = max(self.largest[k], time)

    def is_total(self, times: Sequence[Any], least_lines: int) -> bool:
        return self.lines >= least_lines and any(
            all(math.isclose(time, total, rel_tol=1e-8) for time, total in zip(times, sums, strict=False))
            for sums in (self.plain, self.weighted)
        )

    def is_mean(self, times: Sequence[Any]) -> bool:
        return self.lines > 0 and all(
            abs(float(time) - total / self.lines) <= max(10.0 ** -decimal_places(time) / 2, 1e-8 * float(time))
            for time, total in zip(times, self.plain, strict=False)
        )


def leave_out_others(table: Table, amounts: dict[str, list[Amount]], trusted: set[int]) -> None:
    """Drop the lines that are no jobs, with a note. `trusted` has the lines that gzmilp wrote."""
    columns = [amounts[role] for role in ("a", "b", "time") if role in amounts]
    times = list(zip(*columns, strict=True))
    labels = {index: label for index, label in _labels(table) if table.lines[index] not in trusted}
    below = _below(table, times, labels)
    totals = set(_Totals(table, times[: min(below, default=None)], labels, trusted).find())
    if totals:
        named = [table.where(k) + (f" ({quoted(labels[k][0])})" if k in labels else "") for k in sorted(totals)]
        table.notes.append(f"left out as totals: {some(named)}")
    table.aside += [(table.lines[k], [column.cells[k] for column in table.columns]) for k in sorted(below)]
    table.leave_out(totals | below)
    for role, values in amounts.items():
        amounts[role] = without(values, totals | below)


def _labels(table: Table) -> Iterator[tuple[int, tuple[str, Column]]]:
    """The names that have a word for a total in them. Of several in one line, the job's comes last."""
    jobs = table.cells("job")
    named = [table.roles[role] for role in ("machine", "family", "job") if role in table.roles]
    for column in [*table.unused(), *named]:
        texts = {cell for cell in column.cells if type(cell) is str}
        lowered = " ".join(texts).lower()
        found = (
            {text for text in texts if _HAS_WORD.search(text[:200])}
            if any(word in lowered for word in _WORDS.split("|"))
            else ()
        )
        for index, cell in enumerate(column.cells if found else ()):
            if isinstance(cell, str) and cell in found and (column in named or jobs[index] is None):
                yield index, (cell.strip(), column)


def _whole(times: Sequence[Amount]) -> bool:
    return not any(time is None or isinstance(time, InputError) for time in times)


def _below(table: Table, times: list[Any], labels: Mapping[int, Any]) -> set[int]:
    """The last lines, if an empty one parts them from the table and none of them could be a job."""
    timed = [table.roles[role].cells for role in ("a", "b", "time") if role in table.roles]
    start = len(times)
    for index in reversed(range(1, len(times))):
        if index not in labels and any(is_amount(cells[index]) or isinstance(cells[index], Broken) for cells in timed):
            break
        if index in labels and _whole(times[index]):
            break
        if table.lines[index] > table.lines[index - 1] + 1:
            start = index
    return set(range(start, len(times)))


class _Totals:
    """Compares each line that may be a total with the lines that it may add up."""

    def __init__(
        self, table: Table, times: list[Any], labels: Mapping[int, tuple[str, Column]], trusted: set[int]
    ) -> None:
        self._table, self._times, self._labels, self._trusted = table, times, labels, trusted
        self._families, self._jobs, self._counts = map(table.cells, ("family", "job", "count"))

    def find(self) -> Iterator[int]:
        """The indices of the totals."""
        suspects = self._suspects()
        if not suspects and not self._labels:
            self._note_last_line()
            return
        sure = self._sure()
        everything, blocks, families = _Sum(), [_Sum()], defaultdict[str, _Sum](_Sum)
        for index in range(len(self._times)):
            if index in sure:
                blocks.append(_Sum())
            else:
                self._add(index, everything, blocks[-1], families[_bare(self._families[index])])
        following, above, run, stretch = iter(blocks[1:]), _Sum(), _Sum(), _Sum()
        for index, times in enumerate(self._times):
            if index in sure:
                sums = [
                    run,
                    above,
                    everything,
                    next(following),
                    families[sure[index]],
                    families[_bare(self._families[index])],
                ]
                total = self._is_total(index, sums)
            else:
                doubted = (index in suspects or index in self._labels) and _whole(times)
                total = doubted and any(part.is_total(times, 2) for part in (run, stretch, above))
            if total:
                run, stretch = _Sum(), _Sum()
                yield index
                continue
            if (
                index in suspects
                and self._jobs[index - 1]
                and _extends(self._families[index], self._families[index - 1])
            ):
                self._table.notes.append(self._kept(index, self._families[index]))
            if index and self._families[index] != self._families[index - 1]:
                stretch = _Sum()
            self._add(index, above, run, stretch)

    def _add(self, index: int, *sums: _Sum) -> None:
        count = str(self._counts[index]).strip()
        for part in sums if _whole(self._times[index]) else ():
            part.add(self._times[index], int(count) if count.isdecimal() and len(count) < 19 else 1)

    def _suspects(self) -> set[int]:
        """Lines with no label of a total: those that lack a name among named ones, and those with a SUM formula."""
        table, families = self._table, self._families
        named, grouped = any(self._jobs), any(families)
        if not table.sheet.sums and None not in self._jobs:
            return set()
        return {
            index
            for index, line in enumerate(table.lines[: len(self._times)])
            if (line in table.sheet.sums and not table.across)
            or (
                self._jobs[index] is None
                and line not in self._trusted
                and (named or (grouped and (families[index] is None or _extends(families[index], families[index - 1]))))
            )
        }

    def _sure(self) -> dict[int, str]:
        """The lines labelled "Total" or "gears Total", each with the family that it names."""
        families = {_bare(family) for index, family in enumerate(self._families) if index not in self._labels}
        sure = {}
        for index, (label, column) in self._labels.items():
            if index < len(self._times) and (column in self._table.roles.values() or column is self._table.columns[0]):
                rest = _HAS_WORD.sub("", plain_name(label))
                for name in _bare(rest), _FILLERS.sub("", rest):
                    if not name or (name in families and not re.search(_FINDINGS, label.lower())):
                        sure[index] = name
        return sure

    def _is_total(self, index: int, sums: list[_Sum]) -> bool:
        table, times, (label, column) = self._table, self._times[index], self._labels[index]
        own_name = column is not table.roles.get("job") and _is_name(self._jobs[index]) and "time" not in table.roles
        if own_name:  # such as a job of the family "Total"
            total = _whole(times) and any(part.is_total(times, 2) for part in sums[:3])
        else:
            total = not _whole(times) or any(part.is_total(times, 1) for part in sums)
            total = total or (bool(re.search(_MEANS, label.lower())) and any(part.is_mean(times) for part in sums))
        if total:
            return True
        short = any(time < most for time, most in zip(times, sums[0].largest, strict=False)) if _whole(times) else True
        too_short = short and "a" in table.roles and column is table.roles.get("job") and "total" in label.lower()
        if not (own_name or too_short):
            raise InputError(
                f"{table.cell_name(index, column)}: {quoted(label)} looks like a row of totals, but its times do not "
                "add up the others; delete it, or if it is a job give it another name"
            )
        table.notes.append(self._kept(index, label))
        return False

    def _kept(self, index: int, label: str) -> str:
        return f"{quoted(label)} in {self._table.where(index)} is read as a job, not as a total"

    def _note_last_line(self) -> None:
        last = len(self._times) - 1
        if last < 3 or self._table.lines[last] in self._trusted or not _whole(self._times[last]):
            return
        for k in range(len(self._times[last])):
            numbers = [float(times[k]) for times in self._times if type(times[k]) in (int, Decimal)]
            if not numbers[-1] or not math.isclose(2 * numbers[-1], sum(numbers), rel_tol=1e-8):
                return
        self._table.notes.append(
            f"{self._table.where(last)} is read as a job, though its times add up all the others; "
            "if it is a total, delete it"
        )


def _is_name(cell: Any) -> bool:
    """Whether a job's cell has a name, and not nothing or a dash."""
    return cell is not None and bool(_bare(cell))


def _bare(name: Any) -> str:
    return re.sub(r"[\W_]", "", plain_name(str(name)))


def _extends(name: Any, other: Any) -> bool:
    return isinstance(name, str) and name.startswith(f"{other} ")
