"""Text whose columns are lined up with spaces, or whose lines are typed as in "M1: 30 1 30".

A name may have a space in it and a cell may be empty, so lines are split only where they then fit their header.
"""

import re
from collections.abc import Iterator

from gzmilp.errors import InputError
from gzmilp.io.tables.blocks import starts_header
from gzmilp.io.tables.sheet import HEADER_WITHIN, Line
from gzmilp.io.tables.units import is_amount

SPACED = "the columns are taken to be parted by spaces"
"""The note on such a table."""

_LABELLED = re.compile(r" *([^\W\d][^:=,;|\t\n]{0,60})[:=][ \t]*[(\[{]?([^\n)\]}]*\w)[)\]};. \t\r]*")

_MOST_TITLES = 4
_WIDE = re.compile(r"\S+(?: \S+)*")
_NARROW = re.compile(r"(?:(?:machine|setup|stage|time) [12AB](?!\S)|\S+)(?: [(\[][^()\[\]]*[)\]])?", re.IGNORECASE)
_NUMBERED = re.compile(rf"^\s*(?:job|task|order|part) \d+(?= )|{_NARROW.pattern}", re.IGNORECASE)
"""For lines that start as in "Job 1 30 4"."""


def spaced_lines(text: str) -> Iterator[Line]:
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
            last_labelled = number if is_amount(values[-1]) and len(values) > 2 else -1
        elif number == last_labelled + 1 and line.split() and all(map(is_amount, line.split())):
            raise InputError(f"row {number}: numbers without a label; if they go on from above, join the two lines")
        elif line.strip().strip(" -=+_"):
            cells = _WIDE.findall(line)
            has_numbers = any(map(is_amount, cells)) or sum(map(is_amount, _NARROW.findall(line))) > 1
            if number - 1 in section:
                is_new = had_numbers and not has_numbers and len(cells) == 1
            else:
                is_new = not has_numbers or starts_header(cells)
            if is_new:
                yield from _split(section)
                section = {}
            section[number], had_numbers = line, has_numbers
    yield from _split(section)


def labelled_cells(line: str) -> list[str]:
    """The label and the values of a line such as "M1: 30, 1, 30"; nothing for any other line."""
    parts = _LABELLED.fullmatch(line)
    if not parts or "  " in parts[1].strip() or re.match(r" \d:\d\d|\d\d:\d\d|  =\w", line[max(0, parts.end(1) - 2) :]):
        return []  # the mark belongs to a cell, such as a clock time
    values = parts[2].strip()
    return [parts[1], *re.split(r"[,;]?\s+|;" if re.search(r"\s|;", values) else ",", values)]


def _split(section: dict[int, str]) -> Iterator[Line]:
    """At wide spaces, else at every space. A first line that fits neither stays whole, and so is no header."""
    numbers, lines = list(section), list(section.values())
    for start in range(min(len(lines), _MOST_TITLES + 1)):
        words = lines[start].split()
        is_sentence = len(lines) == start + 1 and 2 * sum(map(is_amount, words)) <= len(words)
        for pattern in (_WIDE,) if is_sentence else (_WIDE, _NARROW, _NUMBERED):
            if cells := _fitted([list(pattern.finditer(line)) for line in lines[start:]]):
                yield from zip(numbers, [*([line] for line in lines[:start]), *cells], strict=True)
                return
    yield from ((number, [line]) for number, line in section.items())


def _fitted(lines: list[list[re.Match[str]]]) -> list[list[str]] | None:
    """The cells, if all lines have as many, or if each stands under or over one cell of the fullest line."""
    ruler = max(lines, key=len, default=[])
    if len(ruler) < 2 or any(re.search(r"\d [\d.]+$", cell[0]) for line in lines for cell in line):
        return None
    rows = []
    for line in lines:
        row = [cell[0] for cell in line]
        if len(line) < len(ruler):
            row = [""] * len(ruler)
            for cell in line:
                under = [k for k, mark in enumerate(ruler) if mark.start() < cell.end() and cell.start() < mark.end()]
                if len(under) != 1 or row[under[0]] or (cell.re is not _WIDE and "  " not in cell.string.strip()):
                    return None
                row[under[0]] = cell[0]
        rows.append(row)
    return rows
