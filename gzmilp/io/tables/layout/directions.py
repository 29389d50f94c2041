"""The header of one block, and whether its jobs run down or across."""

import re
from itertools import islice

from gzmilp.display.text import some
from gzmilp.io.doubts import Doubt, naming
from gzmilp.io.tables.answers import Answers
from gzmilp.io.tables.cells import is_amount, reads_as_amount
from gzmilp.io.tables.grid import Grid, quoted
from gzmilp.io.tables.headers import GUESS, LONGEST_HEADER, meaning, speaks_of_counts
from gzmilp.io.tables.hints import is_plainly_else
from gzmilp.io.tables.layout.header_lines import candidates
from gzmilp.io.tables.layout.roles import Header
from gzmilp.io.tables.words import whole

Rank = tuple[int, ...]

_MOST_LABELS = 200
_JOB_NUMBER = re.compile(r"(?:job|task|order|[jpt])?\W*\d+|(?:job )?[a-z]", re.IGNORECASE)


def rank(header: Header) -> Rank:
    """A header that has all it needs is better than one that is only like a header."""
    if not header.missing:
        return True, header.exact, header.times_below > 0, has_several_lines(header)
    numbers = min(2, sum(map(is_amount, header.below.cells)))
    words = sum(map(_is_like_header, set(islice(header.labels.values(), _MOST_LABELS))))
    return False, numbers > 0, words, _has_numbered_jobs(header), not header.block.across, len(header.places), numbers


def has_several_lines(header: Header) -> bool:
    """Whether the block goes on after the line below the header."""
    return header.block.top[-1].number > max(header.lines, default=0) + 1


def _best_line(block: Grid, answers: Answers) -> Header | None:
    complete, near = [], []
    for header in candidates(block, answers):
        if header.exact and not header.missing:
            return header
        if not header.missing:
            complete.append(header)
        elif _has_labels(header):
            near.append(header)
    best = max(complete, key=lambda header: header.times_below > 0, default=None)
    return best or max(near, key=rank, default=None)


def _has_labels(header: Header) -> bool:
    """Whether the line is more words than numbers, and no job that is like the one below it."""
    numbered = [place for place, label in header.labels.items() if reads_as_amount(label)]
    if len(header.labels) - len(numbered) <= max(1, len(numbered)):
        return False
    is_like_next = numbered == [place for place, cell in header.below.items() if is_amount(cell)]
    has_known_word = any(sense.rank != GUESS and sense.machine is None for sense in header.meanings.values())
    return len(numbered) < 2 or has_known_word or not (is_like_next or not header.below.cells)


def best_header(block: Grid, answers: Answers) -> Header | None:
    """Jobs called A and B, or P1 and P2, look like the headers of times, so some blocks have a header both ways."""
    down = _best_line(block, answers)
    complete = down if down and not down.missing else None
    if (complete and (complete.exact or "time" in complete.places)) or answers.by_place or not block.turned:
        return down
    across = _best_line(block.turned, answers)
    if not across or across.missing:
        return max(filter(None, [down, across]), key=rank, default=None)
    if not across.times_below or "time" in across.places:
        return down
    if across.exact:
        return across
    if "a" not in answers.columns and re.fullmatch("[APT]1?", _pair(across)[0]) and not _has_numbered_jobs(across):
        return down  # these are the names of jobs, below a header of the plant's own
    if not complete or not complete.times_below:
        return across
    if len(complete.places) != len(across.places) or _pair(complete) == _pair(across):
        return max(complete, across, key=lambda header: (len(header.places), -_machines(header)))
    if _pair(complete) == ["a", "b"] or _names_machines(complete) == _names_machines(across):
        return across if _reads_more(across, complete) else complete
    return complete if _names_machines(complete) else across


def _pair(header: Header) -> list[str]:
    return [header.label(header.places[role][0]) for role in ("a", "b")]


def _reads_more(across: Header, down: Header) -> bool:
    """Whether what is left unread downwards can be more jobs, as c and d after a and b can, and "Due" cannot."""
    if len(across.free()) >= len(down.free()) or _follows_a_column(across):
        return False
    names = [name for name in line_names(across)[1] if not whole("sum").search(name, 0, LONGEST_HEADER)]
    return _names_machines(across) or all(map(_JOB_NUMBER.fullmatch, names))


def _follows_a_column(across: Header) -> bool:
    """As it does if it is a column of names after one that numbers the rows."""
    return any(line.number < across.line and len(line.cells) > 2 for line in across.block.top)


def _machines(header: Header) -> int:
    spare = map(header.label, header.free())
    return 2 + sum(meaning(label).kind == "time" or label in ("C", "D", "E", "F") for label in spare)


def _names_machines(header: Header) -> bool:
    return all(meaning(label).names_machine for label in _pair(header))


def line_names(header: Header) -> tuple[str, list[str]]:
    """The header of the jobs, or else the first, and the names below it."""
    lines = [line for line in header.block.top if line.number > header.line]
    first = header.places.get("job", header.below.places or [1])[0]
    last = max(header.labels, default=first)
    for place in sorted({place for line in lines for place in line.between(first, last + 1).places[:LONGEST_HEADER]}):
        names = list(filter(None, (line.text(place) for line in lines)))
        if len(names) > 1:  # else it is a title
            return header.label(place), names
    return "", []


def _has_numbered_jobs(header: Header) -> bool:
    """Whether the table runs across, and its first row holds names such as 1, J2, Job 3 or D."""
    names = line_names(header)[1] if header.block.across else []
    return bool(names) and all(map(_JOB_NUMBER.fullmatch, names[: max(2, len(names) - 1)]))  # the last may be a total


def which_way(header: Header, answers: Answers) -> Doubt | None:
    """The doubt if the names of the machines could be those of jobs, as M1, M2, M3 below "Model, Cutting, Sewing"."""
    if header.exact or answers.columns.keys() & {"a", "b", "time"} or header.places.keys() & {"time", "s1"}:
        return None
    if header.places.keys() >= {"family", "job"} and not header.block.across:
        return None
    corner, names = line_names(header)
    if len(names) < 2 or names[:2] == _pair(header) or any(map(reads_as_amount, names)):
        return None
    if not _could_be_turned(header, corner, names):
        return None
    ways = (names, _pair(header)) if header.block.across else (_pair(header), names)
    readings = (naming(f"if {quoted(way[0])} is a machine", zip("ab", way, strict=False)) for way in ways)
    question = f"the jobs may be the rows or the columns, and the other headers are {some(list(map(quoted, names)))}"
    return Doubt(header.block.line_name(header.line), question, tuple(readings), header.block.view())


def _could_be_turned(header: Header, corner: str, names: list[str]) -> bool:
    """By names that are like headers, or by more machines than jobs, which a table for two machines seldom has."""
    machines, is_across = _machines(header), header.block.across
    like_headers = sum(_is_like_header(name) and not is_plainly_else(name) for name in names)
    is_plain = machines == 2 and not is_across and (_names_machines(header) or _pair(header) == ["a", "b"])
    if like_headers > (1 if is_plain else 0) and "family" not in header.places:
        return True
    could_be_jobs = bool(corner) and meaning(corner).kind not in ("machine", "step")
    if names == ["A", "B"] or (names[:2] == ["a", "b"] and "c" not in names):
        return machines > 2 and could_be_jobs
    if 2 * sum(bool(_JOB_NUMBER.fullmatch(name)) for name in names) > len(names) and names[0] != "a":
        return False
    others = sum(is_plainly_else(name) for name in names if not re.search("total|sum", name.lower()))
    if not is_across:
        has_letters = {"A", "B", "C"} <= set(header.labels.values())
        return has_letters or (machines > 2 and (others > 0 or len(names) <= machines))
    return could_be_jobs and (machines > 2 or len(names) == 2 or others > 0 or _follows_a_column(header))


def _is_like_header(label: str) -> bool:
    """As "Qty", "Setup 1", "Turning time" and "Due date" are, and the name of a job is not."""
    sense = meaning(label)
    if sense.kind in ("family", "job") or (sense.kind == "setup" and sense.machine is not None):
        return True
    has_time = re.search(r" time\b|\((?:s|min|h)\)", label[:LONGEST_HEADER].lower())
    return speaks_of_counts(label) or is_plainly_else(label) or bool(has_time)
