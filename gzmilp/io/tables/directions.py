"""The header of one block, and whether its jobs run down or across."""

import re
from typing import Any

from gzmilp.display.text import some
from gzmilp.io.tables.account import Account, column_options
from gzmilp.io.tables.cells import blank, cell_text
from gzmilp.io.tables.header_lines import candidates
from gzmilp.io.tables.headers import is_plainly_else, meaning, speaks_of_counts
from gzmilp.io.tables.roles import Header
from gzmilp.io.tables.sheet import Sheet, cell_at, quoted
from gzmilp.io.tables.units import is_amount

_JOB_NUMBER = re.compile(r"(?:job|task|order|[jpt])?\W*\d+|(?:job )?[a-z]", re.IGNORECASE)


def rank(header: Header) -> tuple[Any, ...]:
    """A header that has all it needs is better than one that is only like a header."""
    if not header.missing:
        return True, header.exact, header.has_times, header.sheet.top[-1][0] > max(header.lines, default=0) + 1
    numbers = min(2, sum(map(is_amount, header.below)))
    words = sum(map(_is_like_header, set(header.labels)))
    return False, numbers > 0, words, _has_numbered_jobs(header), not header.sheet.across, len(header.places), numbers


def _best_line(block: Sheet, account: Account) -> Header | None:
    complete, near = [], []
    for header in candidates(block, account.chosen):
        if header.exact and not header.missing:
            return header
        numbers = sum(map(is_amount, header.labels))
        words = sum(map(bool, header.labels)) - numbers
        if not header.missing:
            complete.append(header)
        elif words > max(1, numbers):
            near.append(header)
    return max(complete, key=lambda header: header.has_times, default=None) or max(near, key=rank, default=None)


def best_header(block: Sheet, account: Account) -> Header | None:
    """Jobs called A and B, or P1 and P2, look like the headers of times, so some blocks have a header both ways."""
    down = _best_line(block, account)
    complete = down if down and not down.missing else None
    by_place = any(label.startswith("column ") for label in account.chosen.values())
    if (complete and (complete.exact or "time" in complete.places)) or by_place or not block.turned:
        return down
    across = _best_line(block.turned, account)
    if not across or across.missing:
        return max(filter(None, [down, across]), key=rank, default=None)
    if not across.has_times or "time" in across.places:
        return down
    if across.exact:
        return across
    if "a" not in account.chosen and re.fullmatch("[APT]1?", _pair(across)[0]) and not _has_numbered_jobs(across):
        return down  # these are the names of jobs, below a header of the plant's own
    if not complete or not complete.has_times:
        return across
    if len(complete.places) != len(across.places) or _pair(complete) == _pair(across):
        return max(complete, across, key=lambda header: (len(header.places), -_machines(header)))
    if _pair(complete) == ["a", "b"] or _names_machines(complete) == _names_machines(across):
        return across if len(across.free()) < len(complete.free()) else complete
    return complete if _names_machines(complete) else across


def _pair(header: Header) -> list[str]:
    return [cell_at(header.labels, header.places[role][0]) or "" for role in ("a", "b")]


def _machines(header: Header) -> int:
    spare = (cell_at(header.labels, place) or "" for place in header.free())
    return 2 + sum(meaning(label).kind == "time" or label in ("C", "D", "E", "F") for label in spare)


def _names_machines(header: Header) -> bool:
    return all(meaning(label).names_machine for label in _pair(header))


def line_names(header: Header) -> tuple[str, list[str]]:
    """The header of the jobs, or else the first, and the names below it."""
    lines = [cells for number, cells in header.sheet.top if number > header.line]
    first = next((k for k, cell in enumerate(header.below) if not blank(cell)), 0)
    for k in range(header.places.get("job", [first])[0], len(header.labels)):
        names = [cell_text(cell_at(cells, k)) for cells in lines]
        if sum(map(bool, names)) > 1:  # else it is a title
            return header.labels[k], list(filter(None, names))
    return "", []


def _has_numbered_jobs(header: Header) -> bool:
    """Whether the table runs across, and its first row holds names such as 1, J2, Job 3 or D."""
    names = line_names(header)[1] if header.sheet.across else []
    return bool(names) and all(map(_JOB_NUMBER.fullmatch, names[: max(2, len(names) - 1)]))  # the last may be a total


def ask_which_way(header: Header, account: Account) -> None:
    """Refuse if the names of the machines could be those of jobs, as M1, M2, M3 below "Model, Cutting, Sewing"."""
    if header.exact or account.chosen.keys() & {"a", "b", "time"} or header.places.keys() & {"time", "s1"}:
        return
    corner, names = line_names(header)
    if len(names) < 2 or names[:2] == _pair(header) or any(map(is_amount, names)):
        return
    if _could_be_turned(header, corner, names):
        ways = {f"if {quoted(way[0])} is a machine": zip("ab", way, strict=False) for way in (names, _pair(header))}
        doubt = f"the jobs may be the rows or the columns, and the other headers are {some(list(map(quoted, names)))}"
        account.ask(doubt, {reading: column_options(way) for reading, way in ways.items()})
        account.refuse_if_asked()


def _could_be_turned(header: Header, corner: str, names: list[str]) -> bool:
    """By names that are like headers, or by more machines than jobs, which a table for two machines seldom has."""
    machines = _machines(header)
    like_headers = sum(_is_like_header(name) and not is_plainly_else(name) for name in names)
    is_plain = machines == 2 and not header.sheet.across and (_names_machines(header) or _pair(header) == ["a", "b"])
    if like_headers > (1 if is_plain else 0) and "family" not in header.places:
        return True
    could_be_jobs = bool(corner) and meaning(corner).kind not in ("machine", "step")
    if names == ["A", "B"] or (names[:2] == ["a", "b"] and "c" not in names):
        return machines > 2 and could_be_jobs
    if 2 * sum(bool(_JOB_NUMBER.fullmatch(name)) for name in names) > len(names) and names[0] != "a":
        return False
    others = sum(is_plainly_else(name) for name in names if not re.search("total|sum", name.lower()))
    if not header.sheet.across:
        return {"A", "B", "C"} <= set(header.labels) or (machines > 2 and (others > 0 or len(names) <= machines))
    follows_a_column = any(number < header.line and sum(map(bool, cells)) > 2 for number, cells in header.sheet.top)
    return could_be_jobs and (machines > 2 or len(names) == 2 or others > 0 or follows_a_column)


def _is_like_header(label: str) -> bool:
    """As "Qty", "Setup 1", "Turning time" and "Due date" are, and the name of a job is not."""
    sense = meaning(label)
    if sense.kind in ("family", "job") or (sense.kind == "setup" and sense.machine is not None):
        return True
    return (
        speaks_of_counts(label) or is_plainly_else(label) or bool(re.search(r" time\b|\((?:s|min|h)\)", label.lower()))
    )
