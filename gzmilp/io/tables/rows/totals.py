"""Totals, and other findings such as a makespan.

A line is a total by its label and its place, and its numbers must bear that out. If these disagree, or if only its
numbers and its place speak for it, the user is asked.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from gzmilp.io.tables.cells import Formula, Kind, plain_name, text_of
from gzmilp.io.tables.measures import UNITS
from gzmilp.io.tables.rows.sums import Rows, Sum, Verdict, judge_unlabelled
from gzmilp.io.tables.words import whole, words

SUMMARY = whole("sum", "mean", "finding")

_SUM, _MEAN = whole("sum", "mean"), whole("mean")
_STARTS = {word.partition("_")[0] for word in words("sum", "mean", "finding")}
_WORD = re.compile(r"[^\W_]+")
_LONGEST_LABEL = 200
_STALE = 0.2
"""A line this near to a sum may be a total that was not brought up to date."""


class Totals(NamedTuple):
    """`verdicts` has the lines that may be totals, and `grand` the total of all above it, if no other follows."""

    verdicts: Mapping[int, Verdict]
    grand: int | None


def find_totals(rows: Rows) -> Totals:
    """Among all lines, by index."""
    if all(map(rows.is_settled, range(len(rows.table.lines)))):
        return Totals({}, None)
    labelled = _Labelled(rows)
    verdicts, grand = labelled.judged() if labelled.sure or labelled.hinted else Totals({}, None)
    others = {index for index, verdict in verdicts.items() if verdict not in (Verdict.JOB, Verdict.NOTED)}
    more = {index: verdict for index, verdict in judge_unlabelled(rows, others) if not rows.is_settled(index)}
    return Totals({**verdicts, **more}, grand)


@dataclass(frozen=True)
class _Labelled:
    """The lines that a word, a formula or a missing name marks."""

    rows: Rows

    @cached_property
    def labels(self) -> dict[int, str]:
        """The names that have a word for a total or a finding in them. Of several in one line, the job's counts."""
        rows, table, labels = self.rows, self.rows.table, {}
        others = [column for column in table.unused if column not in rows.naming]
        indices: dict[int, int] = {}
        for column in *others, *reversed(rows.naming):
            texts = {cell.text for cell in column.cells.values() if cell.kind is Kind.TEXT}
            lowered = " ".join(texts).lower()
            if not any(word in lowered for word in _STARTS):
                continue
            found = {text for text in texts if SUMMARY.search(text, 0, _LONGEST_LABEL)}
            indices = indices or {line: index for index, line in enumerate(table.lines)}
            names_lines = column is rows.job_column or column in table.roles.values()
            for line, cell in column.cells.items():
                if cell.text not in found or line not in indices or table.is_settled(line):
                    continue
                if names_lines or not rows.jobs[indices[line]]:
                    labels[indices[line]] = cell.text
        return labels

    @cached_property
    def _uses(self) -> Counter[str]:
        return Counter(label.lower() for label in self.labels.values())

    @cached_property
    def sure(self) -> dict[int, str]:
        """The lines whose label says no more than "Total" or "gears Total", each with the family that it names."""
        if not self.labels:
            return {}
        rows, table, sure = self.rows, self.rows.table, {}
        families = set(map(_bare, {name for index, name in enumerate(rows.families) if name != self.labels.get(index)}))
        for index, label in self.labels.items():
            job, is_sum = rows.jobs[index], _SUM.search(label)
            if _bare(job) and job != label and "time" not in table.roles:
                continue  # such as a job of the family "Total"
            is_name = any(text_of(column.at(table.lines[index])) == label for column in rows.naming)
            if not is_name or self._is_a_name(index):
                continue
            rest = _WORD.findall((_SUM if is_sum else SUMMARY).sub("", plain_name(label)))
            for name in "".join(rest), "".join(word for word in rest if not _is_filler(word)):
                if not name or (is_sum and name in families):
                    sure[index] = name
        return sure

    def _is_a_name(self, index: int) -> bool:
        """Max is one, unless it stands near the end and has the greatest times."""
        extreme = {"min": min, "max": max}.get(self.labels[index].lower())
        if not extreme or index < len(self.rows.jobs) - 10:
            return bool(extreme)
        totals = {k for k, label in self.labels.items() if _SUM.fullmatch(label) or "total" in label.lower()}
        above = (self.rows.times(k) for k in range(index) if k not in totals)
        return self.rows.times(index) != list(map(extreme, zip(*filter(None, above), strict=True)))

    @cached_property
    def _formulas(self) -> set[int]:
        """The lines with a formula that adds up cells of its own column."""
        table = self.rows.table
        if table.grid.across or table.grid.delimiter:
            return set()
        lines = {line for column in table.columns for line, cell in column.cells.items() if cell.formula is Formula.SUM}
        return {index for index, line in enumerate(table.lines) if line in lines}

    @cached_property
    def hinted(self) -> set[int]:
        """The lines with a word for a sum among others, with a SUM formula, or with no name among named ones."""
        rows, table = self.rows, self.rows.table
        found = {index for index, label in self.labels.items() if _SUM.search(label)} | self._formulas
        names = rows.naming[0].over(table.lines) if rows.naming else []
        if any(names):
            found.update(index for index, name in enumerate(names) if name is None)
        return {index for index in found if not rows.is_settled(index) and rows.times(index)}

    @cached_property
    def _last_job(self) -> int:
        indices = reversed(range(len(self.rows.jobs)))
        return next((index for index in indices if index not in self.sure and self.rows.times(index)), -1)

    def judged(self) -> Totals:
        """Compare each line that may be a total with the lines that it may add up."""
        rows, verdicts, grand = self.rows, dict[int, Verdict](), None
        everything, blocks, families = Sum(rows), [Sum(rows)], defaultdict[str, Sum](lambda: Sum(rows))
        for index, family in enumerate(rows.families if self.sure else ()):
            if index in self.sure:
                blocks.append(Sum(rows))
                continue
            for part in everything, blocks[-1], families[_bare(family)]:
                part.add(index)
        following, seen = iter(blocks[1:]), set[str]()
        above, run, stretch = Sum(rows), Sum(rows), Sum(rows)
        for index, family in enumerate(rows.families):
            if index in self.sure:
                sums = [run, above, everything, next(following), families[self.sure[index]], families[_bare(family)]]
                verdicts[index] = self._judge_sure(index, sums, is_after_grand=grand is not None)
            elif index in self.hinted:
                verdicts[index] = self._judge_hinted(index, [run, stretch, above], run.lines < above.lines)
            if verdicts.get(index, Verdict.JOB) in (Verdict.JOB, Verdict.NOTED):
                if family and family != rows.families[index - 1]:
                    stretch = Sum(rows)
                seen.add(family)
                for part in above, run, stretch:
                    part.add(index)
                continue
            if verdicts[index] is Verdict.TOTAL and rows.times(index):
                if (above.is_near(index) or run.lines == above.lines > 0) and len(seen) - ("" in seen) != 1:
                    grand = index
                elif run.is_near(index):
                    grand = None
            run, stretch = Sum(rows), Sum(rows)
        return self._with_lone_blank_doubted(verdicts, grand)

    def _with_lone_blank_doubted(self, verdicts: dict[int, Verdict], grand: int | None) -> Totals:
        """A line that says nothing of itself is a total only after another total, or with others like it."""
        totals = [index for index, verdict in verdicts.items() if verdict is Verdict.TOTAL]
        blank = [index for index in totals if self._says_nothing(index)]
        if len(blank) != 1 or blank[0] != totals[0]:
            return Totals(verdicts, grand)
        return Totals(verdicts | {blank[0]: Verdict.ADDS_UP}, None if grand == blank[0] else grand)

    def _says_nothing(self, index: int) -> bool:
        families = self.rows.families
        is_of_family = not families[index] or families[index] in families[max(0, index - 1000) : index]
        return index not in self.labels and index not in self._formulas and is_of_family

    def _judge_sure(self, index: int, sums: list[Sum], is_after_grand: bool) -> Verdict:
        rows, run = self.rows, sums[0]
        has_times, label = rows.times(index), self.labels[index].lower()
        amid, is_mean = index < self._last_job, _MEAN.search(label)
        if not _SUM.search(label):  # a finding
            if is_after_grand or not (has_times or amid):
                return Verdict.TOTAL
            return Verdict.JOB if amid and index else Verdict.FINDING
        if not has_times:
            is_job = amid and rows.table.has_a_time(rows.table.lines[index]) and "total" not in label
            return Verdict.JOB if is_job else Verdict.TOTAL
        if any(part.is_near(index) or (is_mean and part.is_mean(index)) for part in sums):
            is_usual = "total" in label or is_mean or self.sure[index] or self._uses[label] > 1
            is_firm = is_usual or any(part.is_near(index, 2) for part in sums)
            is_placed = not (amid and self._is_within_family(index))
            return Verdict.TOTAL if is_firm and is_placed else Verdict.EITHER
        says_total = is_mean or ("total" in label and index > 0 and not run.is_above(index))
        amid = amid or bool(_SUM.search(self.labels.get(index + 1, "")))
        is_named_as_job = rows.jobs[index] or "family" not in rows.table.roles
        if amid and is_named_as_job and not says_total and not run.is_near(index, 2, _STALE):
            return Verdict.NOTED
        if rows.families[index] and rows.jobs[index] and run.is_above(index):
            return Verdict.NOTED
        return Verdict.STALE

    def _is_within_family(self, index: int) -> bool:
        """Whether jobs of one family stand above and below the line."""
        rows = self.rows
        above, own, below = (rows.families[k] for k in (index - 1, index, index + 1))
        if "family" not in rows.table.roles or not index or index + 1 in self.sure or not rows.jobs[index]:
            return False
        return own in ("", above) and below in ("", own)

    def _judge_hinted(self, index: int, sums: list[Sum], others_are_totals: bool) -> Verdict:
        rows, label = self.rows, self.labels.get(index, "").lower()
        job, family, is_last = rows.jobs[index], rows.families[index], index >= self._last_job
        is_above_total = not is_last and not rows.name(index + 1) and rows.job_column is not None
        ends = is_last or is_above_total or "total" in label or rows.families[index + 1] not in ("", family)
        least_lines = 1 if ends and others_are_totals and not label else 2
        if not any(part.is_near(index, least_lines) for part in sums):
            if is_last and index > 1 and not rows.name(index) and all(rows.jobs[:index]):
                return Verdict.NAMELESS
            return Verdict.NOTED if label and not _bare(_SUM.sub("", label)) else Verdict.JOB
        rest = _WORD.findall(_SUM.sub("", label))
        says_no_more = all(_is_filler(word) or word.isdigit() or len(word) == 1 for word in rest)
        if label:
            is_no_job = says_no_more and job.lower() in ("", label)
        else:  # without a column of jobs, an empty family may be that above
            is_no_job = not job if rows.job_column else is_last and all(rows.families[:index])
        if index in self._formulas or (is_no_job and ends):
            return Verdict.TOTAL
        return Verdict.ADDS_UP if ends or says_no_more else Verdict.JOB


def _is_filler(word: str) -> bool:
    return word in words("beside a sum") or word in UNITS


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", plain_name(name))
