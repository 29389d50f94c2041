"""A grid of cells, and the names by which its user knows them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from gzmilp.display.text import printable
from gzmilp.errors import InputError
from gzmilp.io.tables.cells import blank

HEADER_WITHIN = 100

Line = tuple[int, Sequence[Any]]
"""A line's number, from 1, and its cells. The index of a cell is its place."""


class Marked(NamedTuple):
    """Some lines of a sheet, and some of the lines that cross them. Both count from 1."""

    lines: frozenset[int] = frozenset()
    crossing: frozenset[int] = frozenset()


_NONE = Marked()


@dataclass(frozen=True, eq=False)
class Sheet:
    """A worksheet, a data frame, a text split at one delimiter, or a block of one of these.

    Its lines are the rows, or the columns if it is turned `across`.
    """

    lines: Callable[[], Iterator[Line]]
    name: str = ""
    delimiter: str | None = None
    row_labels: Sequence[Any] | None = None
    """A data frame's index, by which its user knows the rows."""
    visible: bool = True
    among_others: bool = False
    """Whether a message has to name the sheet."""
    across: bool = False
    hidden: Marked = _NONE
    kept: Marked = _NONE
    dropped: Marked = _NONE
    whole: "Sheet | None" = None
    """The sheet before anything was dropped."""
    merged: Mapping[tuple[int, int], tuple[int, int]] = field(default_factory=dict)
    """For each cell that only shows another's value, that other cell; both as (line, place)."""
    sums: frozenset[int] = frozenset()
    """The lines with a formula that adds up cells of its own place."""

    @cached_property
    def top(self) -> list[Line]:
        """The lines that are not empty among those in which a header may stand, and the next one."""
        lines: list[Line] = []
        try:
            for number, cells in self.lines():
                if not all(map(blank, cells)):
                    lines.append((number, cells))
                if len(lines) > HEADER_WITHIN:
                    break
        except InputError:  # perhaps the wrong delimiter; if not, reading the table meets the fault again
            pass
        return lines

    def part(self, lines: list[Line]) -> "Sheet":
        """The sheet with only these lines."""
        return replace(self, lines=lines.__iter__)

    @cached_property
    def turned(self) -> "Sheet | None":
        """With its columns as lines, unless it has too many rows to be meant so."""
        rows = self.top
        if not rows or len(rows) > HEADER_WITHIN or rows[-1][0] > 10 * HEADER_WITHIN:
            return None

        def columns() -> Iterator[Line]:
            for place in range(max(len(cells) for _, cells in rows)):
                column: list[Any] = [None] * rows[-1][0]
                for number, cells in rows:
                    column[number - 1] = cell_at(cells, place)
                if not all(map(blank, column)):
                    yield place + 1, column

        merged = {(cell[1] + 1, cell[0] - 1): (own[1] + 1, own[0] - 1) for cell, own in self.merged.items()}
        marks: dict[str, Any] = {name: Marked(*getattr(self, name)[::-1]) for name in ("hidden", "kept", "dropped")}
        return replace(self, lines=columns, across=True, merged=merged, sums=frozenset(), **marks)

    def dropped_lines(self) -> list[Line]:
        """What stood in the lines that the user dropped."""
        whole = self.whole.turned if self.whole and self.across else self.whole
        return [line for line in whole.lines() if line[0] in self.dropped.lines] if whole else []

    def has_gap(self, above: int, below: int) -> bool:
        """Whether an empty line stands between these two, which follow each other in a block."""
        return any(number not in self.dropped.lines for number in range(above + 1, below))

    def line_name(self, line: int) -> str:
        """As in "row 4"."""
        name = self._name(line, self.across)
        return f"sheet {quoted(self.name)}, {name}" if self.among_others else name

    def place_name(self, place: int) -> str:
        """As in "column C"."""
        return self._name(place + 1, not self.across)

    def _name(self, number: int, is_column: bool) -> str:
        if is_column:
            return f"column {letters(number)}"
        if self.row_labels is None:
            return f"row {number}"
        return f"row {self.row_labels[number - 2]}" if number > 1 else "the column labels"

    def cell_name(self, line: int, place: int) -> str:
        """As in "cell C4" or "cell Jobs!C4"."""
        row, column = (place + 1, line) if self.across else (line, place + 1)
        return f"cell {self._prefix}{letters(column)}{row}"

    def address(self, lines: Iterable[int]) -> str:
        """As `--keep` and `--drop` take these lines: "4,7-9", or "Jobs!E"."""
        spell = letters if self.across else str
        stretches = []
        for _, stretch in groupby(enumerate(sorted(lines)), lambda pair: pair[1] - pair[0]):
            first, *others = (spell(line) for _, line in stretch)
            stretches.append("-".join([first, *others[-1:]]))
        return self._prefix + ",".join(stretches)

    def crossing_address(self, place: int) -> str:
        """As `--drop` takes the line that crosses the others in this place."""
        return self._prefix + (str(place + 1) if self.across else letters(place + 1))

    @property
    def _prefix(self) -> str:
        return f"{self.name}!" if self.among_others else ""


def cell_at(cells: Sequence[Any], place: int) -> Any:
    """The cell, or None beyond the end of the line."""
    return cells[place] if place < len(cells) else None


def letters(number: int) -> str:
    """The name of a spreadsheet's column, counted from 1."""
    before, last = divmod(number - 1, 26)
    return (letters(before) if before else "") + chr(ord("A") + last)


def column_number(name: str) -> int:
    """The inverse of `letters`."""
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(name.upper())))


def quoted(text: object) -> str:
    """A header or a name, for a message."""
    return f"'{printable(str(text), 60)}'"
