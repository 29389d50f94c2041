"""The decimal mark of a table: the user's, or the one that its numbers show."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from gzmilp.errors import InputError
from gzmilp.instance import LIMITS
from gzmilp.io.doubts import Doubt, answer
from gzmilp.io.tables.cells import Cell, Kind, time_unit
from gzmilp.io.tables.headers import TIME_ROLES
from gzmilp.io.tables.table import Finding, Table
from gzmilp.times import Time, as_time

_COUNTING = ("count", *LIMITS)
_SPACES = " \xa0\u202f\u2009'"
_EITHER = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")
_PLAIN = {mark: re.compile(rf"[+-]?\d*[{mark}]\d*(?:[eE][+-]?\d+)?") for mark in ".,"}
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{other}{_SPACES}]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}


@dataclass(frozen=True)
class Numbers:
    """Reads numbers with this decimal mark. Without one, a number's only point or comma marks decimals."""

    mark: str | None = None

    def time(self, cell: Cell | None, what: str) -> Time:
        """The number in a cell, whatever its unit."""
        if cell is None:
            raise InputError(f"{what} is missing")
        if cell.kind is Kind.NUMBER and not isinstance(cell.value, str):
            return as_time(cell.value, what)
        if cell.kind not in (Kind.NUMBER, Kind.TEXT):
            raise InputError(f"{what} must be a number, not {cell.text!r:.40}")
        text = cell.value or cell.text
        mark = self.mark or ("," if "," in text else ".")
        if _GROUPED[mark].fullmatch(text):
            text = re.sub(rf"[^\d{mark}-]", "", text)
        elif ("." if mark == "," else ",") in text or text.count(mark) > 1:
            raise InputError(f"{what} must be a number with {mark!r} as its decimal mark, not {text!r:.40}")
        try:
            return as_time(text.replace(",", ".").replace("\u2212", "-"), what)
        except InputError as error:
            raise InputError(str(error).replace(repr(text.replace(",", ".")), repr(text))) from None

    def count(self, cell: Cell | None, what: str = "count") -> int:
        """The count in a cell, 1 if it is empty."""
        if cell is None:
            return 1
        if cell.unit != "m" and time_unit(cell):
            raise InputError(f"{what} must be a number of pieces, not {cell.text!r:.40}")
        count = self.time(cell, what)
        if isinstance(count, Decimal):
            raise InputError(f"{what} must be a whole number, not {count}")
        return count


def _written(table: Table, roles: tuple[str, ...]) -> Iterator[tuple[str, int, str]]:
    """The role, the first line and the digits of each number that needs a decimal mark."""
    for role in roles:
        if role in table.roles and any(type(cell.value) is str for cell in table.roles[role].distinct):
            firsts: dict[str, int] = {}
            for line, cell in table.roles[role].cells.items():
                if type(cell.value) is str and cell.kind is Kind.NUMBER:
                    firsts.setdefault(cell.value, line)
            yield from ((role, line, digits) for digits, line in firsts.items())


def numbers_of(table: Table) -> Numbers:
    """The reader of this table's numbers."""
    if table.answers.decimal:
        return Numbers(table.answers.decimal)
    seen: dict[str, str] = {}
    for role, line, digits in _written(table, (*TIME_ROLES, *_COUNTING)):
        if (shown := _shown_mark(digits)) and shown not in seen:
            seen[shown] = f"{table.roles[role].grid.line_name(line)} has {digits!r}"
    if len(seen) > 1:
        raise InputError(f"decimal points and decimal commas are mixed: {' and '.join(seen.values())}")
    return Numbers(next(iter(seen), None))


def _shown_mark(text: str) -> str | None:
    """The decimal mark that this number must have been written with, if it shows one."""
    if _EITHER.fullmatch(text):
        return None
    plain = [mark for mark in ".," if _PLAIN[mark].fullmatch(text)]
    fitting = plain or [mark for mark in ".," if _GROUPED[mark].fullmatch(text)]
    return fitting[0] if len(fitting) == 1 else None


def about_thousands(table: Table, numbers: Numbers) -> Iterator[Finding]:
    """Say how a number such as 1.200 is read, or ask if nothing in the table shows it."""
    written = [] if table.answers.decimal else _written(table, (*TIME_ROLES, *_COUNTING))
    either = [(role, line, digits) for role, line, digits in written if _EITHER.fullmatch(digits)]
    customary = {";": ",", "|": None}.get(table.grid.delimiter or "", ".")
    if not either:
        return
    has_hundreds = not numbers.mark and not table.is_ours and _has_hundreds(table)
    for role, line, digits in [] if numbers.mark else either:
        mark = digits[-4]
        if role in _COUNTING:
            question = f"{role} is {digits!r}, which may mean thousands or not"
        elif mark != customary:
            question = f"{role} is {digits!r}, in which {mark!r} may mark decimals or thousands"
        elif has_hundreds and digits.endswith("0"):  # a writer of decimals would not put 1.200 beside 900
            question = f"in {digits}, {mark!r} may mark thousands or decimals"
        else:
            continue
        other, grid = ".,".replace(mark, ""), table.roles[role].grid
        answers = answer("for thousands", ("decimal", other)), answer("for decimals", ("decimal", mark))
        yield Doubt(grid.line_name(line), question, answers, grid.view([line], [table.roles[role].place]))
        return
    is_usual = numbers.mark or table.is_ours or (table.grid.delimiter == "," and not has_hundreds)
    for mark, digits in {digits[-4]: digits for *_, digits in reversed(either)}.items():
        is_decimal = mark == (numbers.mark or mark)
        if not (is_decimal and mark == customary == "." and is_usual):
            yield f"in {digits}, {mark!r} is taken to mark {'decimals' if is_decimal else 'thousands'}; see --decimal"


def _has_hundreds(table: Table) -> bool:
    cells = (cell for role in TIME_ROLES if role in table.roles for cell in table.roles[role].distinct)
    return any(type(cell.value) is int and 100 <= cell.value < 1000 for cell in cells)
