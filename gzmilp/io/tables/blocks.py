"""Cuts a sheet into its blocks: the tables and remarks that stand above and beside each other.

A table may have empty rows and columns within it, so it takes more than those to end one.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from gzmilp.io.tables.cells import blank, cell_text
from gzmilp.io.tables.headers import GUESS, is_plainly_else, meaning, speaks_of_setups
from gzmilp.io.tables.sheet import HEADER_WITHIN, Line, Sheet, cell_at
from gzmilp.io.tables.units import could_be_amount, is_amount

_WIDEST = 200
"""Further to the right than this, only a table that runs across is expected."""


def cut(sheet: Sheet) -> Iterator[Sheet]:
    """The blocks, which between them have every cell that shows something."""
    lines = [line for line in sheet.lines() if line[1] and not (blank(line[1][0]) and all(map(blank, line[1])))]
    for band in _stacked(sheet, lines):
        sides = _beside(band)
        for side in sides:
            yield from map(sheet.part, _stacked(sheet, side) if len(sides) > 1 else [side])


def _stacked(sheet: Sheet, lines: list[Line]) -> list[list[Line]]:
    """A block ends where a new header follows its numbers."""
    starts, previous = {0, len(lines)}, 0
    last, probe = -1, 0  # the last line with a number, and where it had one
    paragraph, numbered = 0, 0  # the last line after an empty one, and how many with numbers there are since
    for index, (number, cells) in enumerate(lines):
        if number > previous + 1 and sheet.has_gap(previous, number):
            paragraph, numbered = index, 0
            if last == index - 1 and starts_header(cells) and number not in sheet.kept.lines:
                starts.add(index)
        previous = number
        cell = cells[probe] if probe < len(cells) else None
        if not ((type(cell) is str and cell.isdecimal()) or is_amount(cell)):
            places = [place for place, cell in enumerate(cells) if could_be_amount(cell)]
            if not places:
                continue
            probe = places[-1]
        if 0 <= last < index - 1 and (start := _heading(sheet, lines[last:index], numbered == 1)):
            starts.add(paragraph if numbered == 1 else last + start)  # one line with a number is part of the header
        last = index
        numbered += 1
    if 0 <= last < paragraph and (start := _heading(sheet, lines[last:], False)):  # a table of texts, or a remark
        starts.add(last + start)
    return [lines[start:end] for start, end in pairwise(sorted(starts))]


def starts_header(cells: Sequence[Any]) -> bool:
    """Whether the line starts as "Job, 1, 2, 3" does, and so is a header though it has numbers."""
    first = next(cell_text(cell) for cell in cells if not blank(cell))
    return meaning(first).kind in ("family", "job")


def _heading(sheet: Sheet, lines: list[Line], opens: bool) -> int:
    """Which of the lines after the first starts a block, or 0. With no empty line above, it needs a header's words.

    One such word is enough if the first line `opens` a paragraph.
    """
    texts = [[cell_text(cell) for cell in cells if not blank(cell)] for _, cells in lines]
    if any(number in sheet.kept.lines for number, _ in lines[1:]):
        return 0
    for start in range(1, len(lines)):
        if sheet.has_gap(lines[start - 1][0], lines[start][0]):
            is_header = any(len(set(line)) > 1 or speaks_of_setups(line[0]) for line in texts[start:])
            return start if is_header else 0
    known = [text for text in texts[-1] if meaning(text).rank != GUESS]
    return 1 if len(known) > 1 or (opens and starts_header(texts[1])) else 0


def _beside(lines: list[Line]) -> list[list[Line]]:
    """The parts that stand side by side."""
    width = max(len(cells) for _, cells in lines)
    sample = lines[: 2 * HEADER_WITHIN]
    columns = [[cell_text(cell_at(cells, place)) for _, cells in sample] for place in range(min(width, _WIDEST))]
    numbered = [{index for index, text in enumerate(column) if is_amount(text)} for column in columns]
    starts = [0]
    for place in range(1, len(columns)):
        left = set[int]().union(*numbered[starts[-1] : place])
        end = next((k for k in range(place, len(columns)) if not any(columns[k])), len(columns))
        right = set[int]().union(*numbered[place:end])
        if left and right:
            head = max(0, min(right) - 1)
            twins = [other for other in columns[starts[-1] : place] if other[head] == columns[place][head] != ""]
            differs = left != right or (twins and twins[0] != columns[place])
            apart = not any(columns[place - 1]) and differs and _stands_alone(columns[place], right)
            again = (_names_again(columns[place][head:], other[head:]) for other in columns[starts[-1] : place])
            if apart or any(again):
                starts.append(place)
    if len(starts) == 1:
        return [lines]
    return [_masked(lines, start, end) for start, end in pairwise([*starts, width])]


def _stands_alone(first: list[str], numbered: set[int]) -> bool:
    """Whether a part with this first column names its own lines, or has no header at all."""
    header = [text for text in first[: min(numbered)] if text]
    if not header or meaning(header[-1]).kind in ("family", "job"):
        return True
    return any(first[index] and not is_amount(first[index]) for index in numbered)


def _names_again(column: list[str], other: list[str]) -> bool:
    """Whether the column lists the other's names on other lines: once each, or under the same header."""
    names, others = list(filter(None, column[1:])), set(other[1:]) - {""}
    if not names or not others or column[1:] == other[1:] or is_plainly_else(column[0]):
        return False
    are_families = all(meaning(side[0]).kind == "family" for side in (column, other))
    if not are_families and 2 * sum(map(is_amount, names)) > len(names):
        return False
    shared = {name for name in others.intersection(names) if are_families or not is_amount(name)}
    is_list = len(set(names)) == len(names) or column[0] == other[0]
    return is_list and 2 * len(shared) >= min(len(set(names)), len(others))


def _masked(lines: Sequence[Line], start: int, end: int) -> list[Line]:
    """Only the cells between these places, each still in its own place."""
    margin: list[Any] = [None] * start
    return [(number, [*margin, *cells[start:end]]) for number, cells in lines if not all(map(blank, cells[start:end]))]
