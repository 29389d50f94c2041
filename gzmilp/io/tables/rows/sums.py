"""Which lines add up which others. That alone makes no total, as a job may equal a sum by chance."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from functools import cached_property

from gzmilp.io.tables.cells import name_shape
from gzmilp.io.tables.headers import PROCESSING_ROLES
from gzmilp.io.tables.hints import could_name_jobs
from gzmilp.io.tables.table import Amount, Column, Table
from gzmilp.io.tables.units.amounts import read_amounts
from gzmilp.io.tables.units.numbers import numbers_of
from gzmilp.io.tables.words import whole
from gzmilp.times import Time, decimal_places

_TIMES = int, Decimal


class Verdict(Enum):
    """What a line is judged to be. The first are sure, and the value of each other is the doubt."""

    JOB = "job"
    NOTED = "a job that is called like a total"
    CHANCE = "a job that adds up others"
    TOTAL = "total"
    HEADING = "a total that names the family below it"
    REMARK = "remark"
    ADDS_UP = "this adds up other lines, so it may be a total"
    UNLIKE = "this is unlike the jobs in its times, so it may be none"
    EITHER = "this may be a total or a job"
    FINDING = "this may be a finding and no job"
    STALE = "this looks like a row of totals, but its times do not add up the others"
    NAMELESS = "this alone has no name, so it may be no job"
    BELOW = "this stands below the total"
    PARTED = "an empty line parts this from the jobs, so it may be none"


@dataclass(frozen=True)
class Rows:
    """A table's lines, each known by its index, as far as they can be compared. An empty name is none."""

    table: Table

    def amounts(self, role: str) -> Sequence[Amount]:
        """A column's values, all in one unit of its own."""
        amounts = read_amounts(self.table, role, numbers_of(self.table))
        return amounts.in_unit(min(amounts.units, default=None))

    @cached_property
    def columns(self) -> list[Sequence[Amount]]:
        """Those of the processing times."""
        return [self.amounts(role) for role in PROCESSING_ROLES if role in self.table.roles]

    @cached_property
    def job_column(self) -> Column | None:
        """Where the jobs' header is not known, a column before the times with a word for a sum stands in for it."""
        table = self.table
        if table.jobs:
            return table.jobs
        first = min(table.roles[role].place for role in PROCESSING_ROLES if role in table.roles)
        before = [column for column in table.unused if column.place < first and column not in table.naming]
        for column in reversed(before):
            if could_name_jobs(column.label) and any(
                whole("sum").search(cell.text, 0, 200) for cell in column.distinct
            ):
                return column
        return None

    @cached_property
    def naming(self) -> list[Column]:
        """The columns that name a line, the best first."""
        return list(dict.fromkeys(filter(None, [self.job_column, *self.table.naming])))

    @cached_property
    def jobs(self) -> list[str]:
        """The jobs' names."""
        return self.job_column.texts(self.table.lines) if self.job_column else self.table.texts("job")

    @cached_property
    def families(self) -> list[str]:
        """Their families, or what may be those under a header that is yet to be asked about."""
        table = self.table
        if "family" not in table.roles and self.job_column and self.naming[-1].place < self.job_column.place:
            return self.naming[-1].texts(table.lines)
        return table.texts("family")

    @cached_property
    def counts(self) -> list[int]:
        """Their counts, or 1 for any that is not plain."""
        return [cell.value if cell and type(cell.value) is int else 1 for cell in self.table.cells("count")]

    def times(self, index: int) -> list[Time]:
        """The line's processing times, if it has them all."""
        times = [time for column in self.columns if isinstance(time := column[index], _TIMES)]
        return times if len(times) == len(self.columns) else []

    def name(self, index: int) -> str:
        """What the line is called."""
        return self.table.name(self.table.lines[index])

    def is_settled(self, index: int) -> bool:
        """Whether it is a job whatever it looks like."""
        return self.table.is_settled(self.table.lines[index])


class Sum:
    """Of some lines' times: as they stand, and multiplied by their counts."""

    def __init__(self, rows: Rows, indices: Iterable[int] = ()) -> None:
        self._rows = rows
        self._plain, self._weighted = [0.0, 0.0], [0.0, 0.0]
        self.lines, self._places = 0, 0
        for index in indices:
            self.add(index)

    def add(self, index: int) -> None:
        """Take in one more line, if it has its times."""
        times = self._rows.times(index)
        if times:
            self.lines += 1
        for k, time in enumerate(times):
            self._plain[k] += float(time)
            self._weighted[k] += float(time) * self._rows.counts[index]
            self._places = max(self._places, decimal_places(time))

    def _beside(self, index: int, sums: list[float]) -> Iterator[tuple[float, float]]:
        return zip(map(float, self._rows.times(index)), sums, strict=False)

    def is_near(self, index: int, least_lines: int = 1, share: float = 1e-8) -> bool:
        """Whether the line has the sum. Decimals may each have been rounded for display."""
        rounding = (self.lines + 1) * 10.0**-self._places / 2 if self._places and self.lines > 1 else 0
        return self.lines >= least_lines and any(
            all(abs(time - total) <= share * total + rounding for time, total in self._beside(index, sums))
            for sums in (self._plain, self._weighted)
        )

    def is_mean(self, index: int) -> bool:
        """Whether the line has the mean, to its own digits."""
        return self.lines > 0 and all(
            abs(float(time) - total / self.lines) <= max(10.0 ** -decimal_places(time) / 2, 1e-8 * float(time))
            for time, total in zip(self._rows.times(index), self._plain, strict=False)
        )

    def is_coarser(self, index: int) -> bool:
        """Whether the line has decimals, and the others have none."""
        return not self._places and any(map(decimal_places, self._rows.times(index)))

    def is_above(self, index: int) -> bool:
        """Whether one of the line's times is below the mean, and so far from any sum."""
        return any(time * self.lines < total for time, total in self._beside(index, self._plain))

    def is_below(self, index: int) -> bool:
        """Whether each of the line's times is at least the sum."""
        return all(time >= total for time, total in self._beside(index, self._plain))


def judge_unlabelled(rows: Rows, others: Container[int]) -> Iterator[tuple[int, Verdict]]:
    """A label in a language that is not known says nothing, so all lines but these `others` are tried as sums."""
    table = rows.table
    loads = {
        index: float(a) + float(b)
        for index, (a, b) in enumerate(zip(rows.columns[0], rows.columns[-1], strict=True))
        if isinstance(a, _TIMES) and isinstance(b, _TIMES) and (a or b) and index not in others
    }
    if "time" in table.roles:
        machines, names = defaultdict(list), table.texts("machine")
        for index in loads:
            machines[names[index]].append(index)
        yield from ((index, Verdict.ADDS_UP) for index in _subtotals(rows, list(machines.values()), loads, 3))
        return
    for index in _subtotals(rows, _stretches(rows.families, loads), loads, 2):
        has_no_job = rows.job_column and not rows.jobs[index]
        yield index, Verdict.HEADING if has_no_job and "family" in table.roles else Verdict.ADDS_UP
        del loads[index]
    if len(loads) > 2 and (len(loads) < 100 or 10 * max(loads.values()) > sum(loads.values())):
        yield from _overall(rows, list(loads))


def _stretches(families: Sequence[str], indices: Iterable[int]) -> list[list[int]]:
    """The lines of each family that stand together, with "pins Yhteensä" among those of "pins"."""
    stretches: list[list[int]] = []
    family = ""
    for index in indices if any(families) else ():
        name = families[index]
        if not stretches or (name not in ("", family) and not name.startswith(f"{family} ")):
            stretches.append([])
            family = name
        stretches[-1].append(index)
    return stretches


def _subtotals(rows: Rows, groups: list[list[int]], loads: dict[int, float], least: int) -> list[int]:
    """The lines that end or start their group and add it up, if most groups have one, and one adds up `least`."""
    groups = [group for group in groups if len(group) > 1]
    for places in [(group[-1], group[:-1]) for group in groups], [(group[0], group[1:]) for group in groups]:
        large = [(index, rest) for index, rest in places if loads[index] > 0.9 * sum(map(loads.__getitem__, rest))]
        large = [(index, rest) for index, rest in large if not _is_numbered_on(rows, index, rest[0])]
        found = {index: len(rest) for index, rest in large if Sum(rows, rest).is_near(index)}
        if len(found) > max(1, len(places) / 2) and max(found.values()) >= least:
            return list(found)
    return []


def _overall(rows: Rows, jobs: list[int]) -> Iterator[tuple[int, Verdict]]:
    """The more lines one adds up, the less that can be chance; and an odd name beside J1, J2, J3 is a label too."""
    first, *inner, last = (name_shape(rows.name(index)) for index in jobs)
    series = inner[0] if len(set(inner)) == 1 and re.search(r"0|\bA\b", inner[0]) else None
    above, has_names = Sum(rows, jobs[:1]), bool(rows.table.naming)
    for index in jobs[1:-1]:
        if not series and above.is_near(index, 4):
            yield index, Verdict.ADDS_UP
        above.add(index)
    for index, shape, rest in (jobs[-1], last, above), (jobs[0], first, Sum(rows, jobs[1:])):
        is_odd = shape != series and series in (first, last)
        is_job = shape == series or _has_own_setups(rows, index)
        least = 2 if is_odd else 3 if has_names else 4
        if rest.is_near(index):
            yield index, Verdict.CHANCE if is_job or rest.lines < least else Verdict.ADDS_UP
        elif not is_job and rest.lines > least and (is_odd or (has_names and index == jobs[-1])):
            is_mean = rest.is_mean(index) and (is_odd or rest.is_coarser(index))
            if is_mean or rest.is_below(index):
                yield index, Verdict.UNLIKE


def _is_numbered_on(rows: Rows, index: int, other: int) -> bool:
    """As P4 is after P3."""
    names = rows.name(index), rows.name(other)
    first, second = map(name_shape, names)
    return names[0] != names[1] and first == second and "0" in first


def _has_own_setups(rows: Rows, index: int) -> bool:
    """Whether the line has a setup that adds up neither those of the lines nor those of the families."""
    setups = rows.amounts("s1") if "s1" in rows.table.roles else []
    if not setups or not isinstance(own := setups[index], _TIMES):
        return False
    lines = zip(rows.table.texts("family"), setups, strict=True)
    pairs = [(family, setup) for family, setup in lines if isinstance(setup, _TIMES)]
    return all(sum(setup for _, setup in each) != 2 * own for each in (pairs, set(pairs)))
