"""A grid of cells, and the table that is cut out of it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import Broken, blank
from gzmilp.io.tables.headers import Meaning
from gzmilp.text import printable, some

HEADER_WITHIN = 100

Row = tuple[int, Sequence[Any]]
"""A row's number, as the user's program shows it, and its cells."""


@dataclass(frozen=True)
class Sheet:
    """A worksheet, a data frame, or a text split at one delimiter. A cell is (row from 1, column from 0)."""

    rows: Callable[[], Iterator[Row]]
    name: str = ""
    delimiter: str | None = None
    row_labels: Sequence[Any] | None = None
    """A data frame's index, by which its user knows the rows."""
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    merged: Mapping[tuple[int, int], tuple[int, int]] = field(default_factory=dict)
    """For each cell that only shows another's value, that other cell."""
    sums: frozenset[int] = frozenset()
    """The rows with a formula that adds up cells of its own column."""

    def top(self) -> list[Row]:
        """The rows that are not empty among those in which a header may stand, and the next one."""
        rows: list[Row] = []
        try:
            for number, cells in self.rows():
                if not all(map(blank, cells)):
                    rows.append((number, cells))
                    if number > HEADER_WITHIN:
                        break
        except InputError:  # perhaps the wrong delimiter; if not, reading the table meets the fault again
            pass
        return rows

    def row_name(self, number: int) -> str:
        """The row as its user knows it."""
        if self.row_labels is None:
            return f"row {number}"
        return f"row {self.row_labels[number - 2]}" if number > 1 else "the column labels"


def letters(place: int) -> str:
    """A column's name in a spreadsheet."""
    return (letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def quoted(text: object) -> str:
    """A header or a name, for a message."""
    return f"'{printable(str(text), 60)}'"


@dataclass(eq=False)
class Column:
    """`place` counts the sheet's columns from 0; in a table that runs across, it is the number of a row."""

    place: int
    label: str
    meaning: Meaning
    cells: list[Any]
    """None where it is empty."""

    @cached_property
    def whole_numbers(self) -> list[int] | None:
        """The cells as they first stood, if each is plain digits; most columns of times are, and read far faster so."""
        if set(map(type, self.cells)) != {str} or max(map(len, self.cells)) > 18:
            return None
        digits = "".join(self.cells)
        return list(map(int, self.cells)) if digits.isascii() and digits.isdigit() else None


@dataclass
class Table:
    """What follows a header, as lines: the sheet's rows, or its columns if the table runs `across`."""

    sheet: Sheet
    across: bool
    header_line: int
    lines: list[int]
    columns: list[Column]
    roles: dict[str, Column]
    """The columns that are read, by the names of `headers.ROLES` and a few more."""
    aside: list[Row] = field(default_factory=list)
    """The lines around the table that are not read."""
    notes: list[str] = field(default_factory=list)

    def cells(self, role: str) -> list[Any]:
        """The cells of a role, all empty if no column has it."""
        return self.roles[role].cells if role in self.roles else [None] * len(self.lines)

    def unused(self) -> list[Column]:
        """The columns that are not read."""
        return [column for column in self.columns if column not in self.roles.values()]

    def line_name(self, line: int) -> str:
        """As in "row 4"."""
        return f"column {letters(line)}" if self.across else self.sheet.row_name(line)

    def line_names(self, lines: Iterable[int]) -> str:
        """As in "row 4, row 7"."""
        return some([self.line_name(line) for line in lines])

    def where(self, index: int) -> str:
        """The name of the line with this index."""
        return self.line_name(self.lines[index])

    def position(self, index: int, column: Column) -> tuple[int, int]:
        """The cell of the sheet."""
        return (column.place, self.lines[index]) if self.across else (self.lines[index], column.place)

    def cell_name(self, index: int, column: Column) -> str:
        """As in "cell C4"."""
        row, place = self.position(index, column)
        if self.sheet.row_labels is not None:
            return f"{self.where(index)}, {self.title(column)}"
        return f"cell {letters(place)}{row}"

    def title(self, column: Column) -> str:
        """The column's header, or its place if it has none."""
        if column.label:
            return quoted(column.label)
        return self.sheet.row_name(column.place) if self.across else f"column {letters(column.place)}"

    def leave_out(self, indices: set[int]) -> None:
        """Drop these lines."""
        self.lines = without(self.lines, indices)
        for column in self.columns:
            column.cells = without(column.cells, indices)

    def refuse_broken(self) -> None:
        """Refuse the first cell that is read and has no value to give."""
        if self.sheet.delimiter is None:
            for role, column in self.roles.items():
                for index, cell in enumerate(column.cells):
                    if isinstance(cell, Broken):
                        raise InputError(f"{self.cell_name(index, column)}: {role} is {cell.reason}")


def without(values: list[Any], indices: set[int]) -> list[Any]:
    """The list without these members."""
    return [value for index, value in enumerate(values) if index not in indices] if indices else values


def transposed(rows: Sequence[Row], places: Iterable[int]) -> list[Row]:
    """These columns as rows, in each of which a cell's index is the number of its row. Empty ones are left out."""
    lines: list[Row] = []
    for place in places:
        line: list[Any] = [None] * (rows[-1][0] + 1)
        for number, cells in rows:
            line[number] = cells[place] if place < len(cells) else None
        if not all(map(blank, line)):
            lines.append((place, line))
    return lines
