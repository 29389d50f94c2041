"""A grid of cells, and the names by which its user knows them. It takes room only for the cells that show something."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import compress, count, groupby
from typing import Any, NamedTuple

from gzmilp.display.text import printable
from gzmilp.io.tables.cells import Cell, Kind, shown_text, text_of

HEADER_WITHIN = 100

View = tuple[tuple[str, ...], ...]
"""A few rows for a person to look at, each after its number and all under the letters of their columns."""

_ROWS_IN_VIEW, _COLUMNS_IN_VIEW = 6, 9


class Line(NamedTuple):
    """A row, or a column of a grid that is turned. Lines and the `places` of their cells count from 1."""

    number: int
    places: Sequence[int] = ()
    cells: Sequence[Cell] = ()
    fields: int = 0
    """In delimited text, how many it has with the empty ones."""

    def at(self, place: int) -> Cell | None:
        """The cell in this place."""
        index = bisect_left(self.places, place)
        return self.cells[index] if index < len(self.places) and self.places[index] == place else None

    def text(self, place: int) -> str:
        """The text in this place."""
        return text_of(self.at(place))

    def items(self) -> Iterator[tuple[int, Cell]]:
        """Each cell after its place."""
        return zip(self.places, self.cells, strict=True)

    def texts(self) -> list[str]:
        """The text of each cell."""
        return [cell.text for cell in self.cells]

    @property
    def is_rule(self) -> bool:
        """Whether it is only drawn, with dashes or other signs, and says nothing."""
        return not any(cell.kind is not Kind.TEXT or any(map(str.isalnum, cell.text)) for cell in self.cells)

    def between(self, start: int, end: int) -> "Line":
        """With only the cells from one place to before another."""
        first, last = bisect_left(self.places, start), bisect_left(self.places, end)
        return Line(self.number, self.places[first:last], self.cells[first:last], min(self.fields, end - 1))


def line_of(number: int, cells: Mapping[int, Cell]) -> Line:
    """The line that has these cells, by their places."""
    places = _shared(tuple(sorted(cells)))
    return Line(number, places, tuple(map(cells.__getitem__, places)))


def full_line(number: int, cells: Sequence[Cell | None]) -> Line:
    """The line that has these cells from its first place on."""
    filled = tuple(filter(None, cells))
    if len(filled) == len(cells):
        return Line(number, _first_places(len(cells)), filled, len(cells))
    return Line(number, _shared(tuple(compress(count(1), cells))), filled, len(cells))


@lru_cache(256)
def _first_places(width: int) -> range:
    return range(1, width + 1)


@lru_cache(256)
def _shared(places: tuple[int, ...]) -> tuple[int, ...]:
    """One object for the many lines that have cells in the same places."""
    return places


class Marked(NamedTuple):
    """Some lines of a grid, and some of the lines that cross them."""

    lines: frozenset[int] = frozenset()
    crossing: frozenset[int] = frozenset()


_NONE = Marked()


@dataclass(frozen=True, eq=False)
class Grid:
    """A worksheet, a data frame, a text split at one delimiter, or a block of one of these.

    Its lines are the rows that have a cell, or such columns if it is turned `across`.
    """

    lines: Sequence[Line]
    name: str = ""
    delimiter: str | None = None
    row_names: Mapping[int, Any] | None = None
    """What the user calls the rows, if not by their numbers."""
    row_word: str = "row"
    visible: bool = True
    among_others: bool = False
    """Whether a message has to name the sheet."""
    across: bool = False
    kept: Marked = _NONE
    dropped: Marked = _NONE
    whole: "Grid | None" = None
    """The grid before anything was dropped."""

    @cached_property
    def top(self) -> Sequence[Line]:
        """The lines in which a header may stand, and the next one."""
        return self.lines[: HEADER_WITHIN + 1]

    def part(self, lines: Iterable[Line]) -> "Grid":
        """The grid with only these lines."""
        return replace(self, lines=tuple(lines))

    def line(self, number: int) -> Line:
        """The line of this number, which may be empty."""
        index = bisect_left(self.lines, number, key=lambda line: line.number)
        return self.lines[index] if index < len(self.lines) and self.lines[index].number == number else Line(number)

    @cached_property
    def turned(self) -> "Grid | None":
        """With its columns as lines, unless it has too many rows to be meant so."""
        if not self.lines or len(self.lines) > HEADER_WITHIN or self.lines[-1].number > 10 * HEADER_WITHIN:
            return None
        columns: dict[int, dict[int, Cell]] = {}
        for line in self.lines:
            for place, cell in line.items():
                columns.setdefault(place, {})[line.number] = cell
        lines = tuple(line_of(place, columns[place]) for place in sorted(columns))
        kept, dropped = (Marked(marks.crossing, marks.lines) for marks in (self.kept, self.dropped))
        return replace(self, lines=lines, across=True, kept=kept, dropped=dropped)

    def dropped_lines(self) -> list[Line]:
        """What stood in the lines that the user dropped."""
        whole = self.whole.turned if self.whole and self.across else self.whole
        return [line for line in whole.lines if line.number in self.dropped.lines] if whole else []

    def has_gap(self, above: int, below: int) -> bool:
        """Whether an empty line stands between these two, which follow each other in a block."""
        return any(number not in self.dropped.lines for number in range(above + 1, below))

    def source_place(self, cell: Cell, place: int) -> int:
        """The place of the cell whose value this one shows: its own, unless it is merged."""
        if cell.merged is None:
            return place
        return cell.merged[0] if self.across else cell.merged[1]

    def line_name(self, line: int) -> str:
        """As in "row 4"."""
        name = self._name(line, self.across)
        return f"sheet {quoted(self.name)}, {name}" if self.among_others else name

    def place_name(self, place: int) -> str:
        """As in "column C"."""
        return self._name(place, not self.across)

    def _name(self, number: int, is_column: bool) -> str:
        if is_column:
            return f"column {letters(number)}"
        if self.row_names is None:
            return f"row {number}"
        return f"{self.row_word} {self.row_names[number]}" if number in self.row_names else "the column labels"

    def cell_name(self, line: int, place: int) -> str:
        """As in "cell C4" or "cell Jobs!C4"."""
        row, column = (place, line) if self.across else (line, place)
        return f"cell {self.prefix}{letters(column)}{row}"

    def address(self, lines: Iterable[int]) -> str:
        """As `--keep` and `--drop` take these lines: "4,7-9", or "Jobs!E"."""
        stretches = []
        for _, stretch in groupby(enumerate(sorted(lines)), lambda pair: pair[1] - pair[0]):
            first, *others = (letters(line) if self.across else str(line) for _, line in stretch)
            stretches.append("-".join([first, *others[-1:]]))
        return self.prefix + ",".join(stretches)

    def crossing_address(self, place: int) -> str:
        """As `--drop` takes the line that crosses the others in this place."""
        return self.prefix + (str(place) if self.across else letters(place))

    @property
    def prefix(self) -> str:
        """What stands before the address of a row, a column or a cell."""
        return f"{self.name}!" if self.among_others else ""

    def view(self, lines: Iterable[int] = (), places: Iterable[int] = ()) -> View:
        """These lines and places, with the first of the others as far as there is room."""
        wanted = [*list(lines)[: _ROWS_IN_VIEW - 1], *(line.number for line in self.lines[:_ROWS_IN_VIEW])]
        shown = [self.line(number) for number in sorted(list(dict.fromkeys(wanted))[:_ROWS_IN_VIEW])]
        shown = [line for line in shown if line.cells]
        first_places = sorted({place for line in shown for place in line.places[:_COLUMNS_IN_VIEW]})
        wanted = [*first_places[:2], *places, *first_places]
        columns = sorted(list(dict.fromkeys(wanted))[:_COLUMNS_IN_VIEW])
        if self.across:
            head = ("", *(letters(line.number) for line in shown))
            return (head, *((str(row), *(shown_text(line.at(row)) for line in shown)) for row in columns))
        head = ("", *map(letters, columns))
        return (head, *((str(line.number), *map(shown_text, map(line.at, columns))) for line in shown))


def named_apart(grids: Sequence[Grid]) -> list[Grid]:
    """The sheets of one file, each knowing whether a message has to name it."""
    several = sum(bool(grid.lines) for grid in grids) > 1
    return [replace(grid, among_others=several) for grid in grids]


def letters(number: int) -> str:
    """The name of a spreadsheet's column, counted from 1."""
    before, last = divmod(number - 1, 26)
    return (letters(before) if before > 0 else "") + chr(ord("A") + last)


def column_number(name: str) -> int:
    """The inverse of `letters`."""
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(name.upper())))


def quoted(text: object) -> str:
    """A header or a name, for a message."""
    return f"'{printable(str(text)[:61], 60)}'"
