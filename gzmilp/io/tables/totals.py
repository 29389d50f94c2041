"""Totals, and other findings such as a makespan.

A line is a total by its label and its place, and its numbers must bear that out. If these disagree, or if only its
numbers and its place speak for it, the user is asked.
"""

import re
from collections import Counter, defaultdict

from gzmilp.io.tables.cells import cell_text, plain_name
from gzmilp.io.tables.sums import ADDS_UP, JOB, NOTED, TOTAL, Sum, judge_unlabelled
from gzmilp.io.tables.table import Table
from gzmilp.io.tables.units import UNITS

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


class Totals:
    """`verdicts` has the lines that may be totals, and `grand` the total of all above it, if no other follows."""

    def __init__(self, table: Table) -> None:
        self.verdicts: dict[int, str] = {}
        self.grand: int | None = None
        self._table = table
        self._families = table.cells("family")
        if "family" not in table.roles and table.jobs and table.naming[-1].place < table.jobs.place:
            self._families = table.naming[-1].cells  # they may be families whose header is yet to be asked about
        self._jobs = table.jobs.cells if table.jobs else table.cells("job")
        self._labels = self._find_labels()
        self._uses = Counter(label.lower() for label in self._labels.values())
        self._sure = self._find_sure()
        self._last_job = -1
        hinted = self._find_hinted()
        if self._sure or hinted:
            self._judge_labelled(hinted)
        if not table.settled.issuperset(table.lines):
            others = {index for index, verdict in self.verdicts.items() if verdict not in (JOB, NOTED)}
            for index, verdict in judge_unlabelled(table, self._families, others):
                if table.lines[index] not in table.settled:
                    self.verdicts[index] = verdict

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

    def _find_hinted(self) -> set[int]:
        """The lines with a word for a sum among others, with a SUM formula, or with no name among named ones."""
        table, sums = self._table, self._table.sheet.sums
        found = {index for index, label in self._labels.items() if _SUM.search(label)}
        found.update(index for index, line in enumerate(table.lines if sums else ()) if line in sums)
        names = table.naming[0].cells if table.naming else []
        if None in names and any(names):
            found.update(index for index, name in enumerate(names) if name is None)
        return {index for index in found if table.lines[index] not in table.settled and table.times(index)}

    def _judge_labelled(self, hinted: set[int]) -> None:
        """Compare each line that may be a total with the lines that it may add up."""
        table = self._table
        everything, blocks, families = Sum(table), [Sum(table)], defaultdict[str, Sum](lambda: Sum(table))
        for index, family in enumerate(self._families):
            if index in self._sure:
                blocks.append(Sum(table))
            elif table.times(index):
                self._last_job = index
                for part in everything, blocks[-1], families[_bare(family)]:
                    part.add(index)
        following, seen = iter(blocks[1:]), set[str]()
        above, run, stretch = Sum(table), Sum(table), Sum(table)
        for index, family in enumerate(self._families):
            if index in self._sure:
                sums = [run, above, everything, next(following), families[self._sure[index]], families[_bare(family)]]
                self.verdicts[index] = self._judge_sure(index, sums)
            elif index in hinted:
                self.verdicts[index] = self._judge_hinted(index, [run, stretch, above], run.lines < above.lines)
            if self.verdicts.get(index, JOB) in (JOB, NOTED):
                if family is not None and family != self._families[index - 1]:
                    stretch = Sum(table)
                seen.add(cell_text(family))
                for part in above, run, stretch:
                    part.add(index)
                continue
            if self.verdicts[index] == TOTAL and table.times(index):
                if (above.is_near(index) or run.lines == above.lines > 0) and len(seen - {""}) != 1:
                    self.grand = index
                elif run.is_near(index):
                    self.grand = None
            run, stretch = Sum(table), Sum(table)

    def _judge_sure(self, index: int, sums: list[Sum]) -> str:
        has_times, label, run = self._table.times(index), self._labels[index].lower(), sums[0]
        amid, is_mean = index < self._last_job, re.search(_MEANS, label)
        if not _SUM.search(label):  # a finding
            if self.grand is not None or not (has_times or amid):
                return TOTAL
            return JOB if amid and index else "this may be a finding and no job"
        if not has_times:
            return JOB if amid and self._table.has_a_time(index) and "total" not in label else TOTAL
        if any(part.is_near(index) or (is_mean and part.is_mean(index)) for part in sums):
            is_usual = "total" in label or is_mean or self._sure[index] or self._uses[label] > 1
            is_firm = is_usual or any(part.is_near(index, 2) for part in sums)
            is_placed = not (amid and self._is_within_family(index))
            return TOTAL if is_firm and is_placed else "this may be a total or a job"
        says_total = is_mean or ("total" in label and index > 0 and not run.is_above(index))
        amid = amid or bool(_SUM.search(self._labels.get(index + 1, "")))
        is_named_as_job = self._jobs[index] is not None or "family" not in self._table.roles
        if amid and is_named_as_job and not says_total and not run.is_near(index, 2, _STALE):
            return NOTED
        if None not in (self._families[index], self._jobs[index]) and run.is_above(index):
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
        is_above_total = not is_last and not table.name(index + 1) and table.jobs is not None
        ends = is_last or is_above_total or "total" in label or self._families[index + 1] not in (None, family)
        least_lines = 1 if ends and others_are_totals and not label else 2
        if not any(part.is_near(index, least_lines) for part in sums):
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
        return ADDS_UP if ends or says_no_more else JOB


def _is_filler(word: str) -> bool:
    return bool(_FILLER.fullmatch(word)) or word in UNITS


def _bare(name: object) -> str:
    return re.sub(r"[\W_]", "", plain_name(cell_text(name)))
