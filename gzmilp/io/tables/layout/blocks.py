"""Cuts a sheet into its blocks: the tables and remarks that stand above and beside each other.

A table may have empty rows and columns within it, so it takes more than those to end one.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gzmilp.io.tables.cells import could_be_amount, is_amount, reads_as_amount
from gzmilp.io.tables.grid import HEADER_WITHIN, Grid, Line
from gzmilp.io.tables.headers import GUESS, OF_INSTANCE, meaning, speaks_of_setups, starts_header
from gzmilp.io.tables.hints import is_plainly_else

_WIDEST = 200
"""Further to the right than this, only a table that runs across is expected."""
_FAR = 50
"""No table has so many empty columns within it."""
_PADDED = re.compile(r"0\d+$")
"""A name such as 007."""


class _Strip(NamedTuple):
    """One column of a band's first lines. `numbered` has the indices of those in which it has a number."""

    place: int
    texts: list[str]
    numbered: set[int]


def cut(sheet: Grid) -> Iterator[Grid]:
    """The blocks, which between them have every cell."""
    for near in _far_apart(sheet.lines):
        for band in _stacked(sheet, near):
            sides = _beside(band)
            for side in sides:
                yield from map(sheet.part, _stacked(sheet, side) if len(sides) > 1 else [side])


def _far_apart(lines: Sequence[Line]) -> list[Sequence[Line]]:
    """The parts that a wide stretch of empty columns lies between."""
    if not lines or max(line.places[-1] for line in lines) <= _FAR:
        return [lines] if lines else []
    places = sorted({place for line in lines for place in line.places})
    return _sides(lines, [1, *(right for left, right in pairwise(places) if right - left > _FAR)])


def _sides(lines: Sequence[Line], starts: Sequence[int]) -> list[Sequence[Line]]:
    """The cells from each of these places to the next, each still in its own place."""
    if len(starts) == 1:
        return [lines]
    sides: list[list[Line]] = [[] for _ in starts]
    for line in lines:
        for index in sorted({bisect_right(starts, place) - 1 for place in line.places}):
            end = starts[index + 1] if index + 1 < len(starts) else line.places[-1] + 1
            sides[index].append(line.between(starts[index], end))
    return [side for side in sides if side]


def _stacked(sheet: Grid, lines: Sequence[Line]) -> list[Sequence[Line]]:
    """A block ends where a new header follows its numbers."""
    starts, previous = {0, len(lines)}, 0
    last = -1  # the last line with a number
    paragraph, numbered = 0, 0  # the last line after an empty one, and how many with numbers there are since
    for index, line in enumerate(lines):
        if line.number > previous + 1 and sheet.has_gap(previous, line.number):
            paragraph, numbered = index, 0
            if last == index - 1 and starts_header(line.cells[0].text) and line.number not in sheet.kept.lines:
                starts.add(index)
        previous = line.number
        if not could_be_amount(line.cells[-1]) and not any(map(could_be_amount, line.cells)):
            continue
        if 0 <= last < index - 1 and (start := _heading(sheet, lines[last:index], numbered == 1)):
            starts.add(paragraph if numbered == 1 else last + start)  # one line with a number is part of the header
        last = index
        numbered += 1
    if 0 <= last < paragraph and (start := _heading(sheet, lines[last:], False)):  # a table of texts, or a remark
        starts.add(last + start)
    return [lines[start:end] for start, end in pairwise(sorted(starts))]


def _heading(sheet: Grid, lines: Sequence[Line], opens: bool) -> int:
    """Which of the lines after the first starts a block, or 0. With no empty line above, it needs a header's words.

    One such word is enough if the first line `opens` a paragraph.
    """
    texts = [line.texts() for line in lines]
    if any(line.number in sheet.kept.lines for line in lines[1:]):
        return 0
    for start in range(1, len(lines)):
        if sheet.has_gap(lines[start - 1].number, lines[start].number):
            is_header = any(len(set(line)) > 1 or speaks_of_setups(line[0]) for line in texts[start:])
            return start if is_header else 0
    known = [text for text in texts[-1] if meaning(text).rank != GUESS]
    return 1 if len(known) > 1 or (opens and starts_header(texts[1][0])) else 0


def _beside(lines: Sequence[Line]) -> list[Sequence[Line]]:
    """The parts that stand side by side."""
    strips = _strips(lines[: 2 * HEADER_WITHIN])
    starts, first = [1], 0
    left: set[int] = set()
    for index, (strip, right) in enumerate(zip(strips, _numbered_from(strips), strict=True)):
        if left and right and _starts_block(strip, strips[first:index], left, right):
            starts.append(strip.place)
            first, left = index, set()
        left |= strip.numbered
    return _sides(lines, starts)


def _strips(lines: Sequence[Line]) -> list[_Strip]:
    strips: dict[int, _Strip] = {}
    for index, line in enumerate(lines):
        for place, cell in line.between(1, _WIDEST + 1).items():
            if place not in strips:
                strips[place] = _Strip(place, [""] * len(lines), set())
            strips[place].texts[index] = cell.text
            if is_amount(cell):
                strips[place].numbered.add(index)
    return [strips[place] for place in sorted(strips)]


def _numbered_from(strips: list[_Strip]) -> list[set[int]]:
    """For each strip, the lines that have a number in it or further on, before the next empty column."""
    found: list[set[int]] = []
    for index in reversed(range(len(strips))):
        goes_on = found and strips[index + 1].place == strips[index].place + 1
        found.append(strips[index].numbered | found[-1] if goes_on else strips[index].numbered)
    return found[::-1]


def _starts_block(strip: _Strip, before: list[_Strip], left: set[int], right: set[int]) -> bool:
    """`left` and `right` have the lines with numbers on either side."""
    head = max(0, min(right) - 1)
    twins = [other for other in before if other.texts[head] == strip.texts[head] != ""]
    differs = left != right or (twins and twins[0].texts != strip.texts)
    if before[-1].place < strip.place - 1 and differs and _stands_alone(strip, right):
        return True
    return _could_list_names(strip, head) and any(_names_again(strip, other, head) for other in before)


def _stands_alone(first: _Strip, numbered: set[int]) -> bool:
    """Whether a part with this first column names its own lines, or has no header at all."""
    header = [text for text in first.texts[: min(numbered)] if text]
    if not header or starts_header(header[-1]):
        return True
    return any(first.texts[index] for index in numbered - first.numbered)


def _is_number(text: str) -> bool:
    return reads_as_amount(text) and not _PADDED.match(text)


def _could_list_names(strip: _Strip, head: int) -> bool:
    if meaning(strip.texts[head]).kind in (*OF_INSTANCE, "detail"):  # an instance may have a family's name
        return False
    names = sum(map(bool, strip.texts[head + 1 :]))
    numbers = sum(index > head and not _PADDED.match(strip.texts[index]) for index in strip.numbered)
    is_named = 2 * numbers <= names or meaning(strip.texts[head]).kind == "family"
    return names > 0 and is_named and not is_plainly_else(strip.texts[head])


def _names_again(strip: _Strip, other: _Strip, head: int) -> bool:
    """Whether the strip lists the other's names on other lines: once each, or under the same header."""
    (label, *texts), (other_label, *other_texts) = strip.texts[head:], other.texts[head:]
    names, others = list(filter(None, texts)), set(other_texts) - {""}
    if others.isdisjoint(names) or texts == other_texts:
        return False
    are_families = meaning(label).kind == meaning(other_label).kind == "family"
    if not are_families and 2 * sum(map(_is_number, names)) > len(names):
        return False
    shared = {name for name in others.intersection(names) if are_families or not _is_number(name)}
    is_list = len(set(names)) == len(names) or label == other_label
    return is_list and 2 * len(shared) >= min(len(set(names)), len(others))
