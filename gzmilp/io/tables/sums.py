"""Which lines add up which others. That alone makes no total, as a job may equal a sum by chance."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from gzmilp.io.tables.cells import cell_text, name_shape
from gzmilp.io.tables.headers import PROCESSING_ROLES
from gzmilp.io.tables.table import Table
from gzmilp.times import decimal_places

TOTAL, JOB, NOTED, CHANCE, HEADING = "total", "job", "noted", "chance", "heading"
"""What a line is judged to be; a heading is a total that names the family below it. Any other verdict is a doubt."""
ADDS_UP = "this adds up other lines, so it may be a total"
UNLIKE = "this is unlike the jobs in its times, so it may be none"


class Sum:
    """Of some lines' times: as they stand, and multiplied by their counts. A line is known by its index."""

    def __init__(self, table: Table, indices: Iterable[int] = ()) -> None:
        self._table = table
        self._plain, self._weighted = [0.0, 0.0], [0.0, 0.0]
        self.lines, self._places = 0, 0
        for index in indices:
            self.add(index)

    def add(self, index: int) -> None:
        """Take in one more line, if it has its times."""
        times, counts = self._table.times(index), self._table.roles.get("count")
        count = cell_text(counts.cells[index]) if counts else ""
        self.lines += bool(times)
        for k, time in enumerate(times):
            self._plain[k] += float(time)
            self._weighted[k] += float(time) * (int(count) if count.isdecimal() and len(count) < 19 else 1)
            self._places = max(self._places, decimal_places(time))

    def _beside(self, index: int, sums: list[float]) -> Iterator[tuple[float, float]]:
        return zip(map(float, self._table.times(index)), sums, strict=False)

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
            for time, total in zip(self._table.times(index), self._plain, strict=False)
        )

    def is_coarser(self, index: int) -> bool:
        """Whether the line has decimals, and the others have none."""
        return not self._places and any(map(decimal_places, self._table.times(index)))

    def is_above(self, index: int) -> bool:
        """Whether one of the line's times is below the mean, and so far from any sum."""
        return any(time * self.lines < total for time, total in self._beside(index, self._plain))

    def is_below(self, index: int) -> bool:
        """Whether each of the line's times is at least the sum."""
        return all(time >= total for time, total in self._beside(index, self._plain))


def judge_unlabelled(table: Table, families: Sequence[Any], others: Container[int]) -> Iterator[tuple[int, str]]:
    """A label in a language that is not known says nothing, so all lines but these `others` are tried as sums."""
    columns = [table.amounts[role] for role in PROCESSING_ROLES if role in table.amounts]
    loads = {
        index: float(a) + float(b)
        for index, (a, b) in enumerate(zip(columns[0], columns[-1], strict=True))
        if type(a) in (int, Decimal) and type(b) in (int, Decimal) and (a or b) and index not in others
    }
    if "time" in table.roles:
        machines, names = defaultdict(list), table.cells("machine")
        for index in loads:
            machines[names[index]].append(index)
        yield from dict.fromkeys(_subtotals(table, list(machines.values()), loads, 3), ADDS_UP).items()
        return
    for index in _subtotals(table, _stretches(families, loads), loads, 2):
        has_no_job = table.jobs and table.jobs.cells[index] is None
        yield index, HEADING if has_no_job and "family" in table.roles else ADDS_UP
        del loads[index]
    if len(loads) > 2 and (len(loads) < 100 or 10 * max(loads.values()) > sum(loads.values())):
        yield from _overall(table, list(loads))


def _stretches(families: Sequence[Any], indices: Iterable[int]) -> list[list[int]]:
    """The lines of each family that stand together, with "pins Yhteensä" among those of "pins"."""
    stretches: list[list[int]] = []
    family = ""
    for index in indices if any(families) else ():
        name = families[index]
        if not stretches or (name not in (None, family) and not str(name).startswith(f"{family} ")):
            stretches.append([])
            family = name
        stretches[-1].append(index)
    return stretches


def _subtotals(table: Table, groups: list[list[int]], loads: dict[int, float], least: int) -> list[int]:
    """The lines that end or start their group and add it up, if most groups have one, and one adds up `least`."""
    groups = [group for group in groups if len(group) > 1]
    for places in [(group[-1], group[:-1]) for group in groups], [(group[0], group[1:]) for group in groups]:
        large = [(index, rest) for index, rest in places if loads[index] > 0.9 * sum(map(loads.__getitem__, rest))]
        large = [(index, rest) for index, rest in large if not _is_numbered_on(table, index, rest[0])]
        found = {index: len(rest) for index, rest in large if Sum(table, rest).is_near(index)}
        if len(found) > max(1, len(places) / 2) and max(found.values()) >= least:
            return list(found)
    return []


def _overall(table: Table, jobs: list[int]) -> Iterator[tuple[int, str]]:
    """The more lines one adds up, the less that can be chance; and an odd name beside J1, J2, J3 is a label too."""
    first, *inner, last = (name_shape(table.name(index)) for index in jobs)
    series = inner[0] if len(set(inner)) == 1 and re.search(r"0|\bA\b", inner[0]) else None
    above = Sum(table, jobs[:1])
    for index in jobs[1:-1]:
        if not series and above.is_near(index, 4):
            yield index, ADDS_UP
        above.add(index)
    for index, shape, rest in (jobs[-1], last, above), (jobs[0], first, Sum(table, jobs[1:])):
        is_odd = shape != series and series in (first, last)
        is_job = (shape == series) or _has_own_setups(table, index)
        least = 2 if is_odd else 3 if table.naming else 4
        if rest.is_near(index):
            yield index, CHANCE if is_job or rest.lines < least else ADDS_UP
        elif not is_job and rest.lines > least and (is_odd or (table.naming and index == jobs[-1])):
            is_mean = rest.is_mean(index) and (is_odd or rest.is_coarser(index))
            if is_mean or rest.is_below(index):
                yield index, UNLIKE


def _is_numbered_on(table: Table, index: int, other: int) -> bool:
    """As P4 is after P3."""
    names = table.name(index), table.name(other)
    first, second = map(name_shape, names)
    return names[0] != names[1] and first == second and "0" in first


def _has_own_setups(table: Table, index: int) -> bool:
    """Whether the line has a setup that adds up neither those of the lines nor those of the families."""
    setups = table.amounts.get("s1", [])
    if not setups or type(setups[index]) not in (int, Decimal) or table.roles["s1"].sources is not None:
        return False
    pairs = [pair for pair in zip(table.cells("family"), setups, strict=True) if type(pair[1]) in (int, Decimal)]
    return all(sum(setup for _, setup in each) != 2 * setups[index] for each in (pairs, set(pairs)))
