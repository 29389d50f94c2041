"""The matrices of times in a benchmark file, as they are written, and what their rows stand for."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from gzmilp.display.text import some
from gzmilp.errors import InputError

LAYOUTS = ("jobs", "machines")

_ANSWER = re.compile(r"best|opt|answer|solution|result|makespan|c_?max|sequence|order|bound|neh|johnson", re.I)
_NAMED_SIZE = re.compile(r"\W*(?:[a-z]+[ _]){0,2}?(jobs|tasks|n|machines|m)\s*[:=]\s*([0-9]{1,9})\W*", re.I)
_MACHINES_FIRST = re.compile(r"machines\W+(?:(?:and|number|of|nb|num|no)\W+)*jobs", re.I)
_LONE_NUMBER = re.compile(r"(?<![\w.#-])\d+(?:\.\d+)?(?![\w.])")
_SUPPLY = re.compile(r"set\W?up|change\W?over|famil|quantit|demand|transport|release", re.I)
"""What an imported instance might need from the file, and does not get."""
_NUMERIC = re.compile(r"[-+\d.,;\s]*\d[-+\d.,;\s]*")


class _Line(NamedTuple):
    """`values` is empty for a line with words."""

    number: int
    text: str
    values: list[int]


@dataclass
class Matrix:
    """Rows of times. `layout` is what they stand for, if the file shows it."""

    place: str
    rows: list[list[Any]]
    layout: str | None
    form: str = ""
    """How the times were written, if not as these rows; then the layout is no longer open to choice."""
    usual: str = "machines"
    """The layout to take if nothing shows it."""
    notes: list[str] = field(default_factory=list)


def text_matrices(text: str, layout: str | None = None) -> list[Matrix]:
    """Each instance of a text file. Lines with words are headings, and an answer below an instance is passed over."""
    lines = [_line(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    matrices: list[Matrix] = []
    heading: list[_Line] = []
    start = 0
    while start < len(lines):
        if not lines[start].values:
            heading.append(lines[start])
            start += 1
            continue
        if matrices and (size := _answer_size(lines, start, matrices[-1], heading)):
            title = f", under {heading[-1].text.strip()!r:.60}" if heading else ""
            matrices[-1].notes += _unread_notes(heading)
            matrices[-1].notes.append(f"ignored the answer that starts in line {lines[start].number}{title}")
            start += size
        else:
            try:
                matrix, end = _instance(lines, start, heading, layout)
            except InputError as error:
                if not (matrices and heading):
                    raise
                raise InputError(f"{error}; these stand under {heading[-1].text.strip()!r:.60}") from None
            if matrices:  # the lines between two instances may belong to either
                matrices[-1].notes += _unread_notes(heading)
            matrix.notes += _unread_notes([*heading, *(line for line in lines[start:end] if not line.values)])
            matrices.append(matrix)
            start = end
        heading = []
    if matrices:
        matrices[-1].notes += _unread_notes(heading, are_last=True)
    return matrices


def _unread_notes(lines: Sequence[_Line], are_last: bool = False) -> list[str]:
    """On the lines that have numbers among their words. One number in a heading is only a name or a size."""
    unread = []
    for line in lines:
        numbers = len(_LONE_NUMBER.findall(line.text))
        if numbers > 1 or (numbers and (are_last or _SUPPLY.search(line.text))):
            unread.append(f"line {line.number} ({line.text.strip()!r:.60})")
    return [f"ignored the numbers in {some(unread)}; only the matrix of times is imported"] if unread else []


def _line(number: int, text: str) -> _Line:
    words = text.replace(",", " ").replace(";", " ").split()
    whole = all(word.isascii() and word.isdigit() and len(word) <= 30 for word in words)
    return _Line(number, text, list(map(int, words)) if whole else [])


def _run(lines: Sequence[_Line], start: int, most: int | None = None) -> Sequence[_Line]:
    """The lines of numbers from here to the next words, or the first so many."""
    end = len(lines) if most is None else min(len(lines), start + most)
    return lines[start : next((k for k in range(start, end) if not lines[k].values), end)]


def _paragraph_ends(run: Sequence[_Line]) -> Iterator[int]:
    """How many of the lines come before each empty line, and before the end."""
    return (k for k in range(1, len(run) + 1) if k == len(run) or run[k].number > run[k - 1].number + 1)


def _answer_size(lines: Sequence[_Line], start: int, matrix: Matrix, heading: Sequence[_Line]) -> int:
    """How many lines an answer takes here: a makespan, an order of the jobs, both, or a little under such a heading."""
    sides = len(matrix.rows), len(matrix.rows[0])
    run = _run(lines, start, max(sides) + 3)
    size = next(_paragraph_ends(run))
    values = [value for line in run[:size] for value in line.values]
    for order in values, values[1:], values[:-1]:
        is_order = sorted(order) in (list(range(len(order))), list(range(1, len(order) + 1)))
        if is_order and len(order) in (sides[matrix.layout != "jobs"], max(sides)):
            return size
    titled = heading and _ANSWER.search(heading[-1].text) and "jobs" not in heading[-1].text.lower()
    alone = len(values) == 1 and (len(run) == 1 or titled)
    return size if alone or (titled and len(run) <= 2) else 0


def _instance(lines: Sequence[_Line], start: int, heading: Sequence[_Line], layout: str | None) -> tuple[Matrix, int]:
    """The instance that starts here, and the index of the line after it."""
    place, sizes = f"line {lines[start].number}", lines[start].values[:2]
    named = {said[1][0] in "mM": int(said[2]) for line in heading if (said := _NAMED_SIZE.fullmatch(line.text))}
    if len(named) == 2 and sizes != [named[False], named[True]]:
        sizes = [named[False], named[True]]
    else:
        start = _next_numbers(lines, start + 1)
        if len(sizes) == 1 and start < len(lines) and len(lines[start].values) == 1:
            sizes, start = sizes + lines[start].values, _next_numbers(lines, start + 1)
        if heading and _MACHINES_FIRST.search(heading[-1].text):
            sizes = sizes[::-1]
    if len(sizes) == 1 and (run := _run(lines, start)):  # the number of jobs alone
        width = len(run[0].values)
        sizes = [*sizes, next(_paragraph_ends(run)) if width == sizes[0] else width]
    if len(sizes) < 2 or 0 in sizes:
        raise InputError(f"{place}: expected the numbers of jobs and machines")
    jobs, machines = sizes
    try:
        found = _standing_alone(place, lines, start, sizes, layout)
    except InputError:
        if not (found := _before_another(place, lines, start, sizes)):
            raise
    if found := found or _before_another(place, lines, start, sizes):
        return found
    run = _run(lines, start)
    _refuse_bad_row(lines, start + len(run), len(run[-1].values) if run else None)
    raise InputError(
        f"{place}: {jobs} jobs on {machines} machines need {jobs * machines} times, or as many (machine, time) "
        f"pairs, but {sum(len(line.values) for line in run)} numbers follow"
    )


def _standing_alone(
    place: str, lines: Sequence[_Line], start: int, sizes: Sequence[int], layout: str | None
) -> tuple[Matrix, int] | None:
    """The matrix that starts here and ends before words, an empty line or an answer; and the index of the next line."""
    jobs, machines = sizes
    run = _run(lines, start, 2 * jobs * machines + jobs + 1)
    for size in len(run), *_paragraph_ends(run):
        if matrix := _matrix(place, run[:size], jobs, machines, layout):
            _refuse_bad_row(lines, start + size, None)
            return matrix, start + size
    for size in sizes:
        widths = {len(line.values) for line in run[:size]}
        ends_here = size < len(run) and len(widths) == 1 and len(run[size].values) not in widths
        matrix = _matrix(place, run[:size], jobs, machines, layout) if ends_here else None
        if matrix and _answer_size(lines, start + size, matrix, []):
            return matrix, start + size
    return None


def _before_another(place: str, lines: Sequence[_Line], start: int, sizes: Sequence[int]) -> tuple[Matrix, int] | None:
    """The same, if the sizes and the rows of another instance follow with no line between."""
    if not (found := _in_rows(place, lines, start, sizes)):
        return None
    heads = [line.values for line in _run(lines, found[1], 2)]
    on_two_lines = [len(head) for head in heads] == [1, 1]
    following = [value for head in heads[: 2 if on_two_lines else 1] for value in head][:2]
    if len(following) < 2 or min(following) < 2:
        return None
    return found if _in_rows(place, lines, found[1] + (2 if on_two_lines else 1), following) else None


def _in_rows(place: str, lines: Sequence[_Line], start: int, sizes: Sequence[int]) -> tuple[Matrix, int] | None:
    """The matrix that starts here, if it has a line for each job or for each machine."""
    jobs, machines = sizes
    for size, widths in (jobs, (machines, machines + 1, 2 * machines)), (machines, (jobs,)):
        rows = _run(lines, start, size)
        found = {len(line.values) for line in rows}
        if len(rows) == size and len(found) == 1 and found <= set(widths):
            with suppress(InputError):  # the numbers are no pairs after all
                if matrix := _matrix(place, rows, jobs, machines, None):
                    return matrix, start + size
    return None


def _next_numbers(lines: Sequence[_Line], start: int) -> int:
    while start < len(lines) and not lines[start].values:
        _refuse_bad_row(lines, start, None)
        start += 1
    return start


def _refuse_bad_row(lines: Sequence[_Line], index: int, width: int | None) -> None:
    """Refuse the line if it is a row of times with a fault in it, and no heading. `width` is that of a missing row."""
    if index < len(lines) and not (line := lines[index]).values:
        words = line.text.replace(",", " ").replace(";", " ").split()
        wrong = [word for word in words if not re.fullmatch(r"[0-9]{1,30}", word)]
        if 2 * len(wrong) <= len(words) == width or (len(words) > 1 and _NUMERIC.fullmatch(line.text)):
            raise InputError(f"line {line.number}: {wrong[0]!r:.40} is not a whole number of at least 0")


def _matrix(place: str, lines: Sequence[_Line], jobs: int, machines: int, layout: str | None) -> Matrix | None:
    """The matrix in these lines, if they have as many numbers as the sizes ask for."""
    rows = [line.values for line in lines]
    values = [value for row in rows for value in row]
    shape = (len(rows), len(rows[0])) if len(set(map(len, rows))) == 1 else None
    if shape in ((jobs, machines), (machines, jobs)) and not (machines > 2 and _are_pairs(rows, machines)):
        return Matrix(place, rows, None if jobs == machines else "jobs" if len(rows) == jobs else "machines")
    if len(values) == 2 * jobs * machines:
        if shape == (machines, 2 * jobs) and _are_pairs(rows, jobs):
            jobs, machines = machines, jobs
        rows = [values[first : first + 2 * machines] for first in range(0, len(values), 2 * machines)]
        for job, row in enumerate(rows):
            if not _are_pairs([row], machines):
                number = [line.number for line in lines for _ in line.values][2 * machines * job]
                raise InputError(f"line {number}: the machines are not in order, so this is no flow shop")
        return Matrix(place, [row[1::2] for row in rows], "jobs", "a row of (machine, time) pairs for each job")
    if shape == (jobs, machines + 1) and [row[0] for row in rows] in (list(range(jobs)), list(range(1, jobs + 1))):
        return Matrix(place, [row[1:] for row in rows], "jobs", "a numbered row for each job")
    if len(values) == jobs * machines and not _are_pairs(rows, machines):
        width, order = (machines, "job") if layout == "jobs" else (jobs, "machine")
        rows = [values[first : first + width] for first in range(0, len(values), width)]
        return Matrix(place, rows, f"{order}s", f"one {order} after another, whatever the lines")
    return None


def _are_pairs(rows: Sequence[list[int]], machines: int) -> bool:
    numberings = list(range(machines)), list(range(1, machines + 1))
    return all(len(row) == 2 * machines and row[::2] in numberings for row in rows)


def json_matrices(document: Any) -> list[Matrix]:
    """Each instance of a JSON file: a matrix, or an object with one matrix in it, or a list of either."""
    entries = document if isinstance(document, list) and not _is_matrix(document) else [document]
    matrices = []
    for index, entry in enumerate(entries):
        place, members = f"[{index}]", entry if isinstance(entry, dict) else {"": entry}
        keys = [key for key, value in members.items() if _is_matrix(value)]
        if len(keys) != 1 or any(re.search("setup|famil", key.lower()) for key in members):
            raise InputError(f"{place}: expected one matrix of times, and no setups or families")
        rows = members[keys[0]]
        shape = {"jobs": [len(rows), len(rows[0])], "machines": [len(rows[0]), len(rows)]}
        sizes = {
            key: (k, size)
            for key, size in members.items()
            for k, word in enumerate(("jobs", "machines"))
            if word in key.lower() and type(size) is int
        }
        fitting = [layout for layout in LAYOUTS if all(shape[layout][k] == size for k, size in sizes.values())]
        if not fitting:
            raise InputError(f"{place}: a matrix of {len(rows)} by {len(rows[0])} does not fit {' and '.join(sizes)}")
        usual = LAYOUTS[len(rows) < len(rows[0])]  # there are more jobs than machines
        matrix = Matrix(place, rows, fitting[0] if len(fitting) == 1 else None, usual=usual)
        if ignored := [key for key in members if key not in (*keys, *sizes)]:
            matrix.notes.append(f"ignored the keys {', '.join(f'{key!r:.40}' for key in ignored[:20])}")
        matrices.append(matrix)
    return matrices


def _is_matrix(value: Any) -> bool:
    if not isinstance(value, list) or not value or not all(isinstance(row, list) and row for row in value):
        return False
    return len(set(map(len, value))) == 1 and all(type(time) in (int, Decimal) for row in value for time in row)
