"""Text whose columns are lined up with spaces, or whose lines are typed as in "M1: 30 1 30".

A name may have a space in it and a cell may be empty, so lines are split only where they then fit their header.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import reads_as_amount
from gzmilp.io.tables.grid import HEADER_WITHIN
from gzmilp.io.tables.headers import starts_header

SPACED = "the columns are taken to be parted by spaces"
"""The note on such a table."""

Row = tuple[int, list[str]]
"""A line's number and the text of each of its cells."""

_LABEL = re.compile(r" {0,200}([^\W\d][^:=,;|\t\n]{0,60})[:=]")
_MOST_TITLES = 4
_WIDE = re.compile(r"\S+(?: \S+)*")
_NARROW = re.compile(r"(?:(?:machine|setup|stage|time) [12AB](?!\S)|\S+)(?: [(\[][^()\[\]]{0,60}[)\]])?", re.IGNORECASE)
_NUMBERED = re.compile(rf"^\s*(?:job|task|order|part) \d+(?= )|{_NARROW.pattern}", re.IGNORECASE)
"""For lines that start as in "Job 1 30 4"."""


def spaced_rows(text: str) -> Iterator[Row]:
    """Each table is split on its own. One starts with a header after an empty line, or with a title after numbers."""
    section: dict[int, str] = {}
    had_numbers, last_labelled = False, -1
    lines = text.expandtabs().splitlines()
    has_lists = any(len(labelled_cells(line)) > 2 for line in lines[:HEADER_WITHIN])
    for number, line in enumerate(lines, 1):
        if values := labelled_cells(line):
            yield from _split(section)
            yield number, [line] if has_lists and len(values) == 2 else values  # "n = 5" belongs to no one job
            section = {}
            last_labelled = number if reads_as_amount(values[-1]) and len(values) > 2 else -1
        elif number == last_labelled + 1 and line.split() and all(map(reads_as_amount, line.split())):
            raise InputError(f"row {number}: numbers without a label; if they go on from above, join the two lines")
        elif line.strip().strip(" -=+_"):
            cells = _WIDE.findall(line)
            has_numbers = any(map(reads_as_amount, cells)) or sum(map(reads_as_amount, _NARROW.findall(line))) > 1
            if number - 1 in section:
                is_new = had_numbers and not has_numbers and len(cells) == 1
            else:
                is_new = not has_numbers or starts_header(cells[0])
            if is_new:
                yield from _split(section)
                section = {}
            section[number], had_numbers = line, has_numbers
    yield from _split(section)


def labelled_cells(line: str) -> list[str]:
    """The label and the values of a line such as "M1: 30, 1, 30"; nothing for any other line."""
    label = _LABEL.match(line)
    if not label or "  " in label[1].strip():
        return []
    if re.match(r" \d:\d\d|\d\d:\d\d|  =\w", line[max(0, label.end(1) - 2) :]):
        return []  # the mark belongs to a cell, such as a clock time
    values = line[label.end() :].lstrip(" \t").rstrip(")]};. \t\r")
    values = (values[1:] if values.startswith(("(", "[", "{")) else values).strip()
    if not re.search(r"\w$", values[-1:]) or re.search(r"[)\]}]", values):
        return []
    return [label[1], *re.split(r"[,;]?\s+|;" if re.search(r"\s|;", values) else ",", values)]


def _split(section: dict[int, str]) -> Iterator[Row]:
    """At wide spaces, else at every space. A first line that fits neither stays whole, and so is no header."""
    numbers, lines = list(section), list(section.values())
    for start in range(min(len(lines), _MOST_TITLES + 1)):
        words = lines[start].split()
        is_sentence = len(lines) == start + 1 and 2 * sum(map(reads_as_amount, words)) <= len(words)
        for pattern in (_WIDE,) if is_sentence else (_WIDE, _NARROW, _NUMBERED):
            if cells := _fitted([list(pattern.finditer(line)) for line in lines[start:]]):
                yield from zip(numbers, [*([line] for line in lines[:start]), *cells], strict=True)
                return
    yield from ((number, [line]) for number, line in section.items())


def _fitted(lines: list[list[re.Match[str]]]) -> list[list[str]] | None:
    """The cells, if all lines have as many, or if each stands under or over one cell of the fullest line."""
    ruler = max(lines, key=len, default=[])
    if len(ruler) < 2 or any(re.search(r"\d [\d.]+$", cell[0][-100:]) for line in lines for cell in line):
        return None
    starts, ends = [mark.start() for mark in ruler], [mark.end() for mark in ruler]
    rows = []
    for line in lines:
        if len(line) == len(ruler):
            rows.append([cell[0] for cell in line])
            continue
        if line and line[0].re is not _WIDE and "  " not in line[0].string.strip():
            return None
        row: list[str] = []
        for cell in line:
            under = range(bisect_right(ends, cell.start()), bisect_left(starts, cell.end()))
            if len(under) != 1 or under[0] < len(row):
                return None
            row += [""] * (under[0] - len(row))
            row.append(cell[0])
        rows.append(row)
    return rows
