"""Finds the table: its sheet or delimiter, its header, and whether it runs down or across."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import blank
from gzmilp.io.tables.cutting import cut_table
from gzmilp.io.tables.header_lines import Candidate, candidates
from gzmilp.io.tables.roles import Header, column_options
from gzmilp.io.tables.sheet import HEADER_WITHIN, Row, Sheet, Table, letters, quoted, transposed
from gzmilp.io.tables.units import is_amount
from gzmilp.text import some

_LABELS_WITHIN = 5
"""The columns in which a table that runs across may have its header."""


_JOB_NUMBER = re.compile(r"(?:job|task|order|[jpt])?\W*\d+|(?:job )?[a-z]", re.IGNORECASE)


class NoTableError(InputError):
    """No header was found, so the file may be of another kind."""


@dataclass(frozen=True)
class _Find:
    sheet: Sheet
    candidate: Candidate
    across: bool

    @property
    def header(self) -> Header:
        return self.candidate.header

    @property
    def quality(self) -> tuple[bool, bool]:
        return self.header.exact, self.candidate.has_times

    @property
    def names_machines(self) -> bool:
        places = [self.header.places[role][0] for role in ("a", "b")]
        return all(place < len(self.header.labels) and self.header.meanings[place].names_machine for place in places)

    @property
    def left_over(self) -> int:
        """How many numbers of the first line would not be read."""
        read = {places[0] for places in self.header.places.values()}
        return sum(is_amount(cell) for place, cell in enumerate(self.candidate.below) if place not in read)


def find_table(sheets: Sequence[Sheet], chosen: Mapping[str, str]) -> Table:
    """The one table of jobs. `chosen` has the user's headers for roles."""
    finds, seen = [], []
    for sheet in sheets:
        if not sheet.hidden:
            found, tried = _search(sheet, chosen)
            finds += [found] if found else []
            seen += tried
            if found and found.header.exact and sheet.delimiter:
                break
    if not finds:
        raise _no_header(seen, chosen)
    best = [find for find in finds if find.quality == max(other.quality for other in finds)]
    if len(best) > 1 and not best[0].sheet.delimiter:
        names = ", ".join(repr(find.sheet.name) for find in best)
        raise InputError(f"the sheets {names} each hold a table; choose with --sheet")
    return cut_table(best[0].sheet, best[0].header, best[0].candidate.lines, best[0].across)


def _search(sheet: Sheet, chosen: Mapping[str, str]) -> tuple[_Find | None, list[_Find]]:
    """The sheet's table if it has one, and the lines that were tried as its header."""
    top, tried = sheet.top(), []

    def first(lines: Sequence[Row], across: bool, is_copy: Callable[[int, int], bool]) -> _Find | None:
        complete = []
        for candidate in candidates(lines, chosen, is_copy, across):
            tried.append(find := _Find(sheet, candidate, across))
            if not find.header.missing:
                if find.header.exact:
                    return find
                complete.append(find)
        return max(complete, key=lambda find: find.quality, default=None)

    down = first(top, False, lambda row, place: sheet.merged.get((row, place), (0, place))[1] != place)
    settled = down and (down.header.exact or "time" in down.header.places)
    by_place = any(header.startswith("column ") for header in chosen.values())
    if settled or by_place or not top or top[-1][0] > HEADER_WITHIN:
        return down, tried
    lines = transposed(top, range(min(HEADER_WITHIN, max(len(cells) for _, cells in top))))[:_LABELS_WITHIN]
    across = first(lines, True, lambda place, row: sheet.merged.get((row, place), (row, 0))[0] != row)
    if not across or not across.candidate.has_times or "time" in across.header.places:
        return down, tried
    label = across.header.labels[across.header.places["a"][0]]
    if (
        "a" not in chosen
        and re.fullmatch("[APT]1?", label)
        and not across.header.exact
        and not _numbers_jobs_across(across)
    ):
        return down, tried  # these are the names of jobs, below a header of the plant's own
    return _either(down, across) if down and down.candidate.has_times else across, tried


def _numbers_jobs_across(find: _Find) -> bool:
    """Whether the table runs across, and its first row holds names such as 1, J2, Job 3 or D."""
    for number, cells in find.sheet.top() if find.across else ():
        names = [str(cell).strip() for cell in cells[find.header.line + 1 :] if not blank(cell)]
        if len(names) > 1 and number < len(find.header.labels):
            return all(
                _JOB_NUMBER.fullmatch(name) for name in names[: max(2, len(names) - 1)]
            )  # the last may be a total
    return False


def _either(down: _Find, across: _Find) -> _Find:
    """Jobs called A and B, or P1 and P2, look like the headers of times, so some tables can be read both ways."""
    labels = [down.header.labels[down.header.places[role][0]] for role in ("a", "b")]
    if across.header.exact:
        return across
    if labels == ["a", "b"] or down.names_machines == across.names_machines:
        return across if across.left_over < down.left_over else down
    if down.names_machines:
        return down
    if across.left_over > down.left_over == 0:
        others = [across.header.labels[across.header.places[role][0]] for role in ("a", "b")]
        ways = (column_options(zip("ab", pair, strict=True)) for pair in (labels, others))
        raise InputError(f"the jobs may be the rows or the columns; say which with {', or with '.join(ways)}")
    return across


def _no_header(tried: list[_Find], chosen: Mapping[str, str]) -> InputError:
    """Of the line that is most like a header: what it has, what it lacks, and what to type."""

    def words(find: _Find) -> list[str]:
        return [label for label in find.header.labels if label and not is_amount(label)]

    def likeness(find: _Find) -> tuple[Any, ...]:
        numbers = sum(map(is_amount, find.candidate.below))
        return numbers > 0, _numbers_jobs_across(find), not find.across, len(find.header.places), min(numbers, 2)

    lines = [find for find in tried if find.header.missing and len(words(find)) > 1]
    near = max(lines, key=likeness, default=None)
    if not near:
        return NoTableError(
            f"no header was found in the first {HEADER_WITHIN} rows; add one such as job,a,b, or name the columns of "
            f"the two machines' times as in {column_options([('a', 'column A'), ('b', 'column B')])}"
        )
    header, below = near.header, near.candidate.below
    read = {place for places in header.places.values() for place in places}
    free = [
        label
        for place, (label, sense, cell) in enumerate(zip(header.labels, header.meanings, below, strict=False))
        if label and place not in read and is_amount(cell) and sense.kind not in ("label", "other")
    ]
    lacking = " or ".join(quoted(chosen.get(role, role)) for role in header.missing)
    example = column_options(zip(header.missing, [*free, *["HEADER"] * len(header.missing)], strict=False))
    place = f"column {letters(header.line)}" if near.across else near.sheet.row_name(header.line)
    return NoTableError(
        f"{f'sheet {quoted(near.sheet.name)}, ' * bool(near.sheet.name)}{place}: the header has no column {lacking}, "
        f"only {some([quoted(label) for label in header.labels if label], 40)}; "
        f"name each column's role (family, job, a, b, s1, s2, count) as in {example}"
    )
