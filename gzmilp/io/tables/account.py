"""The account of one reading: what the user has answered, what was assumed, and what is still to be asked."""

import re
import shlex
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from gzmilp.core.checks import check_choice
from gzmilp.display.text import printable
from gzmilp.errors import InputError, QuestionError, check_type, listed
from gzmilp.io.tables.headers import ROLES, TIME_ROLES
from gzmilp.io.tables.sheet import Line, Marked, Sheet, column_number
from gzmilp.io.tables.units import UNITS

SETUP_LINES = "rows "
"""Starts the answer for the role `setup` that names lines, and no header."""

_MOST_QUESTIONS = 12
_STRETCH = re.compile(r"([0-9]{1,7})(?:-([0-9]{1,7}))?|([A-Z]{1,3})(?:-([A-Z]{1,3}))?")


class Stretch(NamedTuple):
    """Rows or columns that the user named. Without a sheet's name they are those of the jobs' sheet."""

    text: str
    sheet: str
    of_columns: bool
    numbers: range


@dataclass
class Account:
    """`chosen` has the user's header for a role, which is empty if no column has the role."""

    chosen: dict[str, str] = field(default_factory=dict)
    sheet: str | None = None
    decimal: str | None = None
    keep: Sequence[Stretch] = ()
    drop: Sequence[Stretch] = ()
    units: Mapping[str, int] = field(default_factory=dict)
    rules: Collection[str] = ()
    """The plant rules that options give."""
    setup_lines: set[int] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)
    questions: list[tuple[str, dict[str, str]]] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.chosen.get("setup", "").startswith(SETUP_LINES):
            stretches = check_stretches("setup", self.chosen.pop("setup").removeprefix(SETUP_LINES))
            self.keep = [*self.keep, *stretches]
            self.setup_lines = {number for stretch in stretches for number in stretch.numbers}

    def ask(self, doubt: str, readings: dict[str, str]) -> None:
        """Put a question, with the options for each reading. Reading goes on, so that one refusal has them all."""
        self.questions.append((doubt, readings))

    def refuse_if_asked(self) -> None:
        """Refuse the file if a question is open."""
        lines = []
        for doubt, readings in self.questions[:_MOST_QUESTIONS]:
            lines.append(doubt)
            lines += [f"  {reading}: {options}" for reading, options in readings.items()]
        if len(self.questions) > _MOST_QUESTIONS:
            lines.append(f"and {len(self.questions) - _MOST_QUESTIONS:,} more questions")
        elif len(self.questions) > 1 and all(len(readings) > 1 for _, readings in self.questions[1:]):
            firsts = [next(iter(readings.values())) for _, readings in self.questions]
            lines.append(f"add one answer to each of these questions, as in {' '.join(firsts)}")
        if lines:
            raise QuestionError("\n".join(map(printable, lines))) from None

    def marked(self, sheets: Sequence[Sheet], home: str) -> list[Sheet]:
        """The sheets with their kept lines marked and their dropped lines gone. The jobs are on the sheet `home`."""
        for stretch in *self.keep, *self.drop:
            if not any(_touches(stretch, sheet) for sheet in sheets if sheet.name == (stretch.sheet or home)):
                raise InputError(f"there is nothing in {stretch.text!r} to keep or drop")
        if self.drop:
            self.notes.append(f"left out as asked: {', '.join(stretch.text for stretch in self.drop)}")
        return [_marked(sheet, _on(sheet, self.keep, home), _on(sheet, self.drop, home)) for sheet in sheets]


def _touches(stretch: Stretch, sheet: Sheet) -> bool:
    if stretch.of_columns:
        return any(len(cells) >= stretch.numbers[0] for _, cells in sheet.lines())
    return any(number in stretch.numbers for number, _ in sheet.lines())


def _on(sheet: Sheet, stretches: Sequence[Stretch], home: str) -> Marked:
    own = [stretch for stretch in stretches if sheet.name == (stretch.sheet or home)]
    rows = frozenset(number for stretch in own if not stretch.of_columns for number in stretch.numbers)
    return Marked(rows, frozenset(number for stretch in own if stretch.of_columns for number in stretch.numbers))


def _marked(sheet: Sheet, kept: Marked, dropped: Marked) -> Sheet:
    def lines() -> Iterator[Line]:
        for number, cells in sheet.lines():
            if number not in dropped.lines:
                yield number, [None if k in dropped.crossing else cell for k, cell in enumerate(cells, 1)]

    if kept.lines & dropped.lines or kept.crossing & dropped.crossing:
        raise InputError("--keep and --drop name the same line")
    return replace(sheet, lines=lines if any(dropped) else sheet.lines, kept=kept, dropped=dropped, whole=sheet)


def check_stretches(what: str, given: Any) -> list[Stretch]:
    """Rows and columns as a user names them, singly or in a list: 8, "8-12,15", "E" or "Jobs!8"."""
    stretches = []
    for entry in [given] if isinstance(given, str | int) else listed(what, given or ()):
        sheet, mark, parts = str(entry).rpartition("!")
        for part in parts.replace(" ", "").upper().split(","):
            ends = _STRETCH.fullmatch(part)
            numbers = (
                [int(end) if end.isdigit() else column_number(end) for end in ends.groups() if end] if ends else []
            )
            if not numbers or not 0 < numbers[0] <= numbers[-1]:
                raise InputError(f"{what} takes rows or columns, such as 8, 8-12, E or Jobs!8; not {entry!r:.40}")
            stretches.append(Stretch(sheet + mark + part, sheet, part[0].isalpha(), range(numbers[0], numbers[-1] + 1)))
    return stretches


def check_columns(columns: Mapping[str, Any] | None) -> dict[str, str]:
    """A user's headers for roles, each as text; an empty one says that no column has the role."""
    check_type("columns", columns, Mapping | None, "a dict from roles to headers")
    for role in columns or ():
        check_choice("role", role, ROLES)
    chosen = {role: "" if header is None else str(header).strip() for role, header in (columns or {}).items()}
    for role in "a", "b":
        if chosen.get(role) == "":
            raise InputError(f"the role {role!r} needs a header")
    return chosen


def check_units(given: Mapping[str, str] | str | None) -> dict[str, int]:
    """A user's unit for each role. That of the empty role is for all others."""
    check_type("the unit", given, Mapping | str | None, "a unit, or a dict from roles to units")
    units = {}
    for role, word in ({"": given} if isinstance(given, str) else given or {}).items():
        if role:
            check_choice("role", role, TIME_ROLES)
        if (unit := UNITS.get(str(word).strip().lower())) is None:
            raise InputError(f"the unit must be ms, s, min, h, days or weeks, not {word!r:.40}")
        units[role] = unit
    return units


def option(name: str, value: str) -> str:
    """The option as it is typed."""
    return f"--{name} {shlex.quote(value)}"


def column_options(pairs: Iterable[tuple[str, str]]) -> str:
    """The options that give these headers these roles."""
    return " ".join(option("column", f"{role}={' '.join(label.split())}") for role, label in pairs)
