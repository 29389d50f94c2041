"""From what a workbook stores to its cells. Every format comes through here, so what holds for one holds for all."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import DIGITS, Cell, Formula, Kind, date_cell, duration_cell, number_cell, typed
from gzmilp.io.tables.grid import Grid, letters, line_of, quoted
from gzmilp.io.tables.grids.number_formats import shown_as

EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
"""The days from which a workbook may count its dates."""

MOST_COPIES = 100_000
"""The cells that repeating and merging may add to a file, beyond ten for each that it spells out."""

CALCULATE = "calculate the workbook in a spreadsheet and save it, or paste the values"

_SUM = re.compile(r"(?:SUM\(|SUBTOTAL\(\d+(?:\.0)?[,;] ?)\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)", re.IGNORECASE)
_PLACEHOLDER = Cell(Kind.FAULT, "0", f"a formula whose saved 0 is only its writer's placeholder; {CALCULATE}")


class Area(NamedTuple):
    """Merged cells, from the first to the last."""

    top: int
    left: int
    bottom: int
    right: int


def text_cell(text: str) -> Cell | None:
    """The cell of a stored text, which may spell a number."""
    return typed(text, formulas=False)


@lru_cache(65_536)
def value_cell(number: float, code: str = "", epoch: datetime = EPOCH_1900) -> Cell:
    """The cell of a stored number, as the number format with this code shows it."""
    shown = shown_as(code, number)
    try:
        if shown.notation:
            return duration_cell(timedelta(seconds=round(number * 86_400, 3)), shown.notation)
        if shown.is_date and number:
            days = number + 1 if epoch == EPOCH_1900 and number < 60 else number  # Excel has a 29 February 1900
            return date_cell(epoch + timedelta(seconds=round(days * 86_400, 3)))
    except (OverflowError, ValueError):
        return error_cell("###")
    if not number.is_integer() or abs(number) >= 2**53:
        return number_cell(Decimal(f"{number:.{DIGITS}g}"), shown.unit)  # 0.1 + 0.2 is shown, and meant, as 0.3
    if shown.colons:
        digits = str(int(number)).zfill(2 * shown.colons + 1)
        fields = re.sub(rf"(?=(?:\d\d){{1,{shown.colons}}}$)", ":", digits)
        return text_cell(f"{fields} {shown.unit}") or error_cell("###")
    cell = number_cell(int(number), shown.unit)
    return cell._replace(text=cell.text.zfill(shown.width))


def error_cell(shown: str) -> Cell:
    """The cell of an error such as #N/A."""
    return Cell(Kind.FAULT, shown, f"the error {shown}")


def unsaved_cell(formula: str) -> Cell:
    """The cell of a formula that was never calculated."""
    return Cell(Kind.FAULT, f"={formula}", f"a formula with no saved value; {CALCULATE}")


@dataclass
class Allowance:
    """Counts the cells of one file, so that a small one cannot unfold into millions."""

    left: int = MOST_COPIES

    def spend(self, copies: int, sheet: str, row: int, column: int) -> None:
        """Take in one cell of the file, which stands for so many more."""
        self.left += 10 - copies
        if self.left < 0:
            name = f"the sheet {quoted(sheet)}" if sheet else "the page"
            raise InputError(
                f"in {name}, cell {letters(column)}{row} is repeated or merged over more cells than "
                f"the limit of {MOST_COPIES:,}; delete what lies far from the table"
            )


@dataclass
class Sheet:
    """Gathers one sheet as its file is read. `uncalculated` says that the file asks to be calculated on opening."""

    name: str
    allowance: Allowance
    visible: bool = True
    uncalculated: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    areas: list[Area] = field(default_factory=list)
    _rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    _zeros: list[tuple[int, int]] = field(default_factory=list)
    _calculated: bool = False

    def put(self, row: int, column: int, cell: Cell | None, formula: str | None = None) -> None:
        """Add a cell, which may be the result of a formula."""
        self.repeat(range(row, row + 1), range(column, column + 1), cell, formula)

    def repeat(self, rows: range, columns: range, cell: Cell | None, formula: str | None = None) -> None:
        """Add a cell in each of these rows and columns."""
        if cell is None:
            return
        self.allowance.spend(len(rows) * len(columns) - 1, self.name, rows.start, columns.start)
        if formula is not None:
            added = _SUM.fullmatch(formula[:100])
            is_sum = added and added[1].upper() == letters(columns.start)
            cell = cell._replace(formula=Formula.SUM if is_sum else Formula.ANY)
            if cell.value == 0:
                self._zeros += [(row, column) for row in rows for column in columns]
            elif cell.kind is not Kind.FAULT:
                self._calculated = True
        for row in rows:
            cells = self._rows.setdefault(row, {})
            for column in columns:
                cells[column] = cell

    def grid(self) -> Grid:
        """The sheet as a spreadsheet shows it."""
        self._doubt_zeros()
        self._fill_merged()
        self._mark_hidden()
        lines = tuple(line_of(row, self._rows.pop(row)) for row in sorted(self._rows))
        return Grid(lines, self.name, visible=self.visible)

    def _doubt_zeros(self) -> None:
        """Writers that cannot calculate save 0 for every formula."""
        if self._calculated and not self.uncalculated:
            return
        for row, column in self._zeros:
            if self.uncalculated and not self._calculated:
                self._rows[row][column] = _PLACEHOLDER
            else:
                self._rows[row][column] = self._rows[row][column]._replace(formula=Formula.ZERO)

    def _fill_merged(self) -> None:
        """Give each merged cell the value that it shows. A line that has nothing else is only part of another."""
        if not self.areas:
            return
        all_rows, all_columns = sorted(self._rows), sorted(set[int]().union(*self._rows.values()))
        for top, left, bottom, right in self.areas:
            if (cell := self._rows.get(top, {}).get(left)) is None:
                continue
            rows = all_rows[bisect_left(all_rows, top) : bisect_right(all_rows, bottom)]
            columns = all_columns[bisect_left(all_columns, left) : bisect_right(all_columns, right)]
            self.allowance.spend(len(rows) * len(columns), self.name, top, left)
            copies = dict.fromkeys(columns, cell._replace(merged=(top, left)))
            for row in rows:
                self._rows[row].update(copies)
            self._rows[top][left] = cell

    def _mark_hidden(self) -> None:
        if not self.hidden_rows and not self.hidden_columns:
            return
        for row, cells in self._rows.items():
            if row in self.hidden_rows:
                cells.update({column: cell._replace(hidden="row") for column, cell in cells.items()})
            else:
                hidden = [column for column in cells if column in self.hidden_columns]
                cells.update({column: cells[column]._replace(hidden="column") for column in hidden})
