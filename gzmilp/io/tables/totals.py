"""Totals, and other findings such as a makespan.

A line is a total by its label and its place, and its numbers must bear that out. If these disagree, the user is asked.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from gzmilp.io.tables.cells import cell_text, plain_name
from gzmilp.io.tables.table import Table
from gzmilp.io.tables.units import UNITS
from gzmilp.times import Time, decimal_places

TOTAL, JOB, NOTED = "total", "job", "noted"
"""What a line is judged to be. Any other verdict is a doubt, in words."""

_MEANS = "average|avg|mean|średnia|mittelwert|moyenne|promedio"
_FINDINGS = (
    "makespan|cmax|idle|sequence|capacity|available|utilization|utilisation|median|min|max|minimum|maximum|count|"
    "stdev|std dev"
)
_SUMS = (
    "total|totals|subtotal|subtotals|grandtotal|sum|sums|suma|razem|ogółem|łącznie|summe|zwischensumme|gesamtsumme|"
    "gesamt|ergebnis|gesamtergebnis|somme|soma|totale|totaal|toplam|jumlah|celkem|итог|итого|всего|合计|总计|小计|"
    f"合計|小計|\u03c3|\u2211|all jobs|{_MEANS}"
)
SUMMARY = re.compile(rf"(?<![^\W\d_])(?:{_SUMS}|{_FINDINGS})(?![^\W\d_])", re.IGNORECASE)
_SUM = re.compile(rf"(?<![^\W\d_])(?:{_SUMS})(?![^\W\d_])", re.IGNORECASE)
_FILLER = re.compile(
    "sub|sous|grand|for|of|all|in|per|times?|processing|run|work|(?:work)?load|machines?|jobs|orders|family|group|"
    "g[eé]n[eé]ral|overall"
)
_WORD = re.compile(r"[^\W_]+")
_STALE = 0.2
"""A line this near to a sum may be a total that was not brought up to date."""


@dataclass
class Sum:
    """Of some lines' times: as they stand, and multiplied by their counts."""

    lines: int = 0
    plain: list[float] = field(default_factory=lambda: [0, 0])
    weighted: list[float] = field(default_factory=lambda: [0, 0])
    places: int = 0

    def add(self, times: Sequence[Time], count: int) -> None:
        """Take in one more line."""
        self.lines += 1
        for k, time in enumerate(times):
            self.plain[k] += float(time)
            self.weighted[k] += float(time) * count
            self.places = max(self.places, decimal_places(time))

    def is_near(self, times: Sequence[Time], least_lines: int, share: float = 1e-8) -> bool:
        """Whether these times are the sum. Decimals may each have been rounded for display."""
        rounding = (self.lines + 1) * 10.0**-self.places / 2 if self.places and self.lines > 1 else 0
        return self.lines >= least_lines and any(
            all(abs(float(time) - total) <= share * total + rounding for time, total in zip(times, sums, strict=False))
            for sums in (self.plain, self.weighted)
        )

    def is_mean(self, times: Sequence[Time]) -> bool:
        """Whether these times are the mean, to the digits that they have."""
        return self.lines > 0 and all(
            abs(float(time) - total / self.lines) <= max(10.0 ** -decimal_places(time) / 2, 1e-8 * float(time))
            for time, total in zip(times, self.plain, strict=False)
        )

    def is_above(self, times: Sequence[Time]) -> bool:
        """Whether one of these times is below the mean, and so far from any sum."""
        return any(float(time) * self.lines < total for time, total in zip(times, self.plain, strict=False))


class Totals:
    """`verdicts` has the lines that may be totals, and `grand` the total of all above it, if no other follows."""

    def __init__(self, table: Table) -> None:
        self.verdicts: dict[int, str] = {}
        self.grand: int | None = None
        self._table = table
        self._families, self._counts = table.cells("family"), table.cells("count")
        if "family" not in table.roles and table.jobs and table.naming[-1].place < table.jobs.place:
            self._families = table.naming[-1].cells  # they may be families whose header is yet to be asked about
        self._jobs = table.jobs.cells if table.jobs else table.cells("job")
        self._labels = self._find_labels()
        self._uses = Counter(label.lower() for label in self._labels.values())
        self._sure = self._find_sure()
        hinted = {index for index, label in self._labels.items() if _SUM.search(label)} | self._find_unlabelled()
        self._hinted = {index for index in hinted if table.lines[index] not in table.settled}
        self._last_job = -1
        if self._sure or self._hinted:
            self._judge_all()

    def _find_labels(self) -> dict[int, str]:
        """The names that have a word for a total or a finding in them. Of several in one line, the job's counts."""
        table, labels = self._table, {}
        others = [column for column in table.unused() if column.sources is None and column not in table.naming]
        for column in *others, *reversed(table.naming):
            texts = {cell for cell in column.cells if type(cell) is str}
            lowered = " ".join(texts).lower()
            if not any(word in lowered for word in f"{_SUMS}|{_FINDINGS}".split("|")):
                continue
            found = {text for text in texts if SUMMARY.search(text[:200])}
            for index, cell in enumerate(column.cells):
                names_line = column is table.jobs or column in table.roles.values() or self._jobs[index] is None
                if cell in found and names_line and table.lines[index] not in table.settled:
                    labels[index] = cell.strip()
        return labels

    def _find_sure(self) -> dict[int, str]:
        """The lines whose label says no more than "Total" or "gears Total", each with the family that it names."""
        if not self._labels:
            return {}
        named = {cell for index, cell in enumerate(self._families) if cell_text(cell) != self._labels.get(index)}
        families = set(map(_bare, named))
        sure = {}
        for index, label in self._labels.items():
            job, is_sum = cell_text(self._jobs[index]), _SUM.search(label)
            if _bare(job) and job != label and "time" not in self._table.roles:
                continue  # such as a job of the family "Total"
            if all(cell_text(column.cells[index]) != label for column in self._table.naming) or self._is_a_name(index):
                continue
            words = _WORD.findall((_SUM if is_sum else SUMMARY).sub("", plain_name(label)))
            telling = [word for word in words if not _is_filler(word)]
            for name in "".join(words), "".join(telling):
                if not name or (is_sum and name in families):
                    sure[index] = name
        return sure

    def _is_a_name(self, index: int) -> bool:
        """Max is one, unless it stands near the end and has the greatest times."""
        extreme = {"min": min, "max": max}.get(self._labels[index].lower())
        if not extreme or index < len(self._jobs) - 10:
            return bool(extreme)
        totals = {k for k, label in self._labels.items() if _SUM.fullmatch(label) or "total" in label.lower()}
        above = (self._table.times(k) for k in range(index) if k not in totals)
        return self._table.times(index) != list(map(extreme, zip(*filter(None, above), strict=True)))

    def _find_unlabelled(self) -> set[int]:
        """The lines with a SUM formula, those with no name among named ones, and those that end families alike."""
        table, sums = self._table, self._table.sheet.sums
        found = {index for index, line in enumerate(table.lines if sums else ()) if line in sums}
        names = table.naming[0].cells if table.naming else []
        if None in names and any(names):
            found.update(index for index, name in enumerate(names) if name is None)
        endings = {}  # as "Yhteensä" or "pins Yhteensä", a total in a language that is not known
        for index, (family, below) in enumerate(pairwise([*self._families, None]) if names else ()):
            if family != below and index:
                name, above = str(names[index]), f"{self._families[index - 1]} "
                if name.removeprefix(above).isalpha() and (table.jobs or name.startswith(above)):
                    endings[index] = name.removeprefix(above)
        counts = Counter(endings.values())
        return found | {index for index, ending in endings.items() if counts[ending] > 1 and len(ending) > 2}

    def _add(self, index: int, *sums: Sum) -> None:
        count, times = str(self._counts[index]).strip(), self._table.times(index)
        for part in sums if times else ():
            part.add(times, int(count) if count.isdecimal() and len(count) < 19 else 1)

    def _judge_all(self) -> None:
        """Compare each line that may be a total with the lines that it may add up."""
        size = len(self._table.lines)
        everything, blocks, families = Sum(), [Sum()], defaultdict[str, Sum](Sum)
        for index in range(size):
            if index in self._sure:
                blocks.append(Sum())
            elif self._table.times(index):
                self._add(index, everything, blocks[-1], families[_bare(self._families[index])])
                self._last_job = index
        following, above, run, stretch, seen = iter(blocks[1:]), Sum(), Sum(), Sum(), set[str]()
        for index, family in enumerate(self._families):
            if index in self._sure:
                sums = [run, above, everything, next(following), families[self._sure[index]], families[_bare(family)]]
                self.verdicts[index] = self._judge_sure(index, sums)
            elif index in self._hinted and self._table.times(index):
                self.verdicts[index] = self._judge_hinted(index, [run, stretch, above], run.lines < above.lines)
            if self.verdicts.get(index, JOB) in (JOB, NOTED):
                if family is not None and family != self._families[index - 1]:
                    stretch = Sum()
                seen.add(cell_text(family))
                self._add(index, above, run, stretch)
                continue
            if self.verdicts[index] == TOTAL and (times := self._table.times(index)):
                is_of_all = above.is_near(times, 1) or run.lines == above.lines > 0
                if is_of_all and len(seen - {""}) != 1:
                    self.grand = index
                elif run.is_near(times, 1):
                    self.grand = None
            run, stretch = Sum(), Sum()

    def _judge_sure(self, index: int, sums: list[Sum]) -> str:
        times, label, run = self._table.times(index), self._labels[index].lower(), sums[0]
        amid, family = index < self._last_job, self._families[index]
        if not _SUM.search(label):  # a finding
            if self.grand is not None or not (times or amid):
                return TOTAL
            return JOB if amid else "this may be a finding and no job"
        if not times:
            return JOB if amid and self._table.has_a_time(index) and "total" not in label else TOTAL
        if any(part.is_near(times, 1) or (re.search(_MEANS, label) and part.is_mean(times)) for part in sums):
            is_usual = "total" in label or self._sure[index] or self._uses[label] > 1
            is_firm = is_usual or re.search(_MEANS, label) or any(part.is_near(times, 2) for part in sums)
            is_placed = not (amid and self._is_within_family(index))
            return TOTAL if is_firm and is_placed else "this may be a total or a job"
        says_total = re.search(_MEANS, label) or ("total" in label and index > 0 and not run.is_above(times))
        amid = amid or bool(_SUM.search(self._labels.get(index + 1, "")))
        is_named_as_job = self._jobs[index] is not None or "family" not in self._table.roles
        if amid and is_named_as_job and not says_total and not run.is_near(times, 2, _STALE):
            return NOTED
        if None not in (family, self._jobs[index]) and run.is_above(times):
            return NOTED
        return "this looks like a row of totals, but its times do not add up the others"

    def _is_within_family(self, index: int) -> bool:
        """Whether jobs of one family stand above and below the line."""
        above, own, below = (self._families[k] for k in (index - 1, index, index + 1))
        if "family" not in self._table.roles or not index or index + 1 in self._sure or self._jobs[index] is None:
            return False
        return own in (None, above) and below in (None, own)

    def _judge_hinted(self, index: int, sums: list[Sum], others_are_totals: bool) -> str:
        table, label = self._table, self._labels.get(index, "").lower()
        job, family, is_last = self._jobs[index], self._families[index], index >= self._last_job
        ends = is_last or "total" in label or self._families[index + 1] not in (None, family)
        least_lines = 1 if ends and others_are_totals and not label else 2
        if not any(part.is_near(table.times(index), least_lines) for part in sums):
            if is_last and index > 1 and not table.name(index) and all(self._jobs[:index]):
                return "this alone has no name, so it may be no job"
            return NOTED if label and not _bare(_SUM.sub("", label)) else JOB
        words = _WORD.findall(_SUM.sub("", label))
        says_no_more = all(_is_filler(word) or word.isdigit() or len(word) == 1 for word in words)
        if label:
            is_no_job = says_no_more and (job is None or cell_text(job).lower() == label)
        else:  # without a column of jobs, an empty family may be that above
            is_no_job = job is None if table.jobs else is_last and None not in self._families[:index]
        if table.lines[index] in table.sheet.sums or (is_no_job and ends):
            return TOTAL
        return "this adds up the lines above it, so it may be a total" if ends or says_no_more else JOB


def _is_filler(word: str) -> bool:
    return bool(_FILLER.fullmatch(word)) or word in UNITS


def _bare(name: object) -> str:
    return re.sub(r"[\W_]", "", plain_name(cell_text(name)))
