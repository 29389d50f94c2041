"""What the user has said of a table, checked."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

from gzmilp.core.checks import check_choice
from gzmilp.errors import InputError, check_type, listed
from gzmilp.io.tables.grid import column_number
from gzmilp.io.tables.headers import ROLES, TIME_ROLES
from gzmilp.io.tables.measures import UNITS, Basis, Per
from gzmilp.times import H_MM, MM_SS

SETUP_LINES = "rows "
"""Starts the answer for the role `setup` that names lines, and no header."""

_STRETCH = re.compile(r"([0-9]{1,7})(?:-([0-9]{1,7}))?|([A-Z]{1,3})(?:-([A-Z]{1,3}))?")


class Stretch(NamedTuple):
    """Rows or columns that the user named. Without a sheet's name they are those of the jobs' sheet."""

    text: str
    sheet: str
    of_columns: bool
    numbers: range


@dataclass(frozen=True)
class Units:
    """What `--unit` says. `of_roles` has the unit of the times that have none; that of the empty role is for all."""

    of_roles: Mapping[str, int] = field(default_factory=dict)
    per: Per | None = None
    """What the numbers of the two machines stand for."""
    clock: str = ""
    """What two fields such as 5:30 are."""


@dataclass(frozen=True)
class Answers:
    """`columns` has the header for a role, which is empty if no column has the role."""

    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    decimal: str | None = None
    keep: Sequence[Stretch] = ()
    drop: Sequence[Stretch] = ()
    units: Units = Units()
    rules: Collection[str] = ()
    """The plant rules that options give."""
    resolution: Fraction | None = None
    setup_lines: Sequence[Stretch] = ()

    @property
    def by_place(self) -> bool:
        """Whether a column is named as in "column C", so that the table may have no header."""
        return any(label.startswith("column ") for label in self.columns.values())

    def with_setup_lines(self) -> "Answers":
        """With an answer such as "setup=rows 2,5" moved from `columns` to `setup_lines`."""
        if not self.columns.get("setup", "").startswith(SETUP_LINES):
            return self
        stretches = check_stretches("setup", self.columns["setup"].removeprefix(SETUP_LINES))
        columns = {role: label for role, label in self.columns.items() if role != "setup"}
        return replace(self, columns=columns, keep=(*self.keep, *stretches), setup_lines=stretches)


def check_stretches(what: str, given: Any) -> list[Stretch]:
    """Rows and columns as a user names them, singly or in a list: 8, "8-12,15", "E" or "Jobs!8"."""
    stretches = []
    for entry in [given] if isinstance(given, str | int) else listed(what, given or ()):
        sheet, mark, parts = str(entry).rpartition("!")
        for part in parts.replace(" ", "").upper().split(","):
            match = _STRETCH.fullmatch(part)
            ends = filter(None, match.groups() if match else ())
            numbers = [int(end) if end.isdigit() else column_number(end) for end in ends]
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


def check_units(given: Mapping[str, Any] | str | None) -> Units:
    """A user's unit, or one for each role. Beside the roles stand `per` and `clock`."""
    check_type("the unit", given, Mapping | str | None, "a unit, or a dict from roles to units")
    said = {"": given} if isinstance(given, str) else given or {}
    units, per, clock = {}, None, ""
    for role, value in said.items():
        if role:
            check_choice("role", role, (*TIME_ROLES, "per", "clock"))
        word = str(value).strip().lower()
        if role == "per":
            per = _check_per(word)
        elif role == "clock":
            check_choice("clock", word, (H_MM, MM_SS))
            clock = word
        elif word in UNITS:
            units[role] = UNITS[word]
        else:
            raise InputError(f"the unit must be ms, s, min, h, days or weeks, not {value!r:.40}")
    return Units(units, per, clock)


def _check_per(word: str) -> Per:
    if word in (Basis.PIECE, Basis.ORDER):
        return Per(Basis(word))
    if word in UNITS:
        return Per(Basis.RATE, UNITS[word])
    if re.fullmatch("[1-9][0-9]{0,8}", word):
        return Per(Basis.MANY, int(word))
    raise InputError(f"per must be 'piece', 'order', a number of pieces or a unit of time, not {word!r:.40}")
