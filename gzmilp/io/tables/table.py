"""The table below a header, column by column."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import compress
from operator import itemgetter
from typing import Any

from gzmilp.display.text import some
from gzmilp.errors import InputError
from gzmilp.io.tables.account import column_options
from gzmilp.io.tables.cells import Broken, blank, cell_text
from gzmilp.io.tables.headers import FAMILY_ROLES, PROCESSING_ROLES, Meaning
from gzmilp.io.tables.roles import Header, handle_among
from gzmilp.io.tables.sheet import Line, Sheet, quoted
from gzmilp.io.tables.units import could_be_amount, is_amount
from gzmilp.times import Time


@dataclass(eq=False)
class Column:
    """A cell for each line of the table, None where it is empty."""

    sheet: Sheet
    place: int
    label: str
    meaning: Meaning
    cells: list[Any]
    address: str
    """The name of its header's cell."""
    sources: dict[int, int] | None = None
    """If it is joined from another block: for a line of the table, the line that its cell comes from."""

    @cached_property
    def whole_numbers(self) -> list[int] | None:
        """The cells as they first stood, if each is plain digits; most columns of times are, and read far faster so."""
        if set(map(type, self.cells)) != {str} or max(map(len, self.cells)) > 18:
            return None
        digits = "".join(self.cells)
        return list(map(int, self.cells)) if digits.isascii() and digits.isdigit() else None

    @property
    def title(self) -> str:
        """Its header for a message, or its place if it has none."""
        name = quoted(self.label) if self.label else self.sheet.place_name(self.place)
        return name if self.sources is None else f"{name} ({self.address})"

    def texts(self) -> list[str]:
        """The cells as names."""
        formulas = self.sheet.delimiter is not None
        if set(map(type, self.cells)) == {str} and "'" not in "".join(self.cells):
            return list(map(str.strip, self.cells))
        return [cell_text(cell, formulas) for cell in self.cells]

    def shown(self) -> list[str]:
        """The cells as text to hand on, in which a day has no hour."""
        texts = self.texts()
        return texts if self.sheet.delimiter else [text.removesuffix(" 00:00:00") for text in texts]


@dataclass
class Table:
    """`lines` has the number of each line in the sheet; elsewhere a line is known by its index in that list."""

    sheet: Sheet
    header_line: int
    lines: list[int]
    columns: list[Column] = field(default_factory=list)
    roles: dict[str, Column] = field(default_factory=dict)
    """The columns that are read, by the names of `headers.ROLES` and a few more."""
    amounts: dict[str, list[Any]] = field(default_factory=dict)
    """For each role that is a time, each line's time, or its fault, or None."""
    aside: list[Line] = field(default_factory=list)
    """The lines of its block that are not read."""
    others: list[Sheet] = field(default_factory=list)
    """The other blocks of the file that are not read."""
    taken: set[tuple[str, int]] = field(default_factory=set)
    """The sheets' names and the lines of what is read of these after all."""
    doubted: list[Column] = field(default_factory=list)
    """The columns that a question is about already."""

    @property
    def place(self) -> str:
        """The name of the header's line."""
        return self.sheet.line_name(self.header_line)

    @property
    def families_matter(self) -> bool:
        """Without setups or rules they change nothing."""
        return not self.amounts.keys().isdisjoint(["setup", *FAMILY_ROLES])

    def cells(self, role: str) -> list[Any]:
        """The cells of a role, all empty if no column has it."""
        return self.roles[role].cells if role in self.roles else [None] * len(self.lines)

    def unused(self) -> list[Column]:
        """The columns that are not read."""
        return [column for column in self.columns if column not in self.roles.values()]

    def unread(self) -> list[Sheet]:
        """All that is not read, apart from the unused columns."""
        blocks = [self.sheet.part(sorted(self.aside, key=lambda line: line[0])), *self.others]
        return [
            block.part([line for line in block.lines() if (block.name, line[0]) not in self.taken]) for block in blocks
        ]

    def loose_texts(self, with_numbers: bool = True) -> dict[str, str]:
        """The place of each unread line, by its text. Headers with nothing below them count as one."""
        empty = [column.label for column in self.unused() if not any(column.cells) and column.meaning.kind != "detail"]
        lines = [(self.place, empty)]
        lines += [(block.line_name(line), list(cells)) for block in self.unread() for line, cells in block.lines()]
        return {
            " ".join(dict.fromkeys(filter(None, map(cell_text, cells))))[:500]: place
            for place, cells in reversed(lines)
            if cells and (with_numbers or not any(map(is_amount, cells)))
        }

    def line_names(self, lines: Iterable[int]) -> str:
        """As in "row 4, row 7"."""
        return some([self.sheet.line_name(line) for line in lines])

    def where(self, index: int, column: Column | None = None) -> str:
        """The name of the line, or of the one that this column's cell in it comes from."""
        if column and column.sources and self.lines[index] in column.sources:
            return column.sheet.line_name(column.sources[self.lines[index]])
        return self.sheet.line_name(self.lines[index])

    def source(self, index: int, column: Column) -> int:
        """The line of the column's own sheet that its cell stands in; 0 if none was joined."""
        return self.lines[index] if column.sources is None else column.sources.get(self.lines[index], 0)

    def cell_name(self, index: int, column: Column) -> str:
        """As in "cell C4"."""
        if self.sheet.row_labels is not None:
            return f"{self.where(index)}, {column.title}"
        return column.sheet.cell_name(self.source(index, column), column.place)

    def handle(self, column: Column) -> str:
        """What names this column, and no other, in `--column`."""
        return handle_among(column.label, [other.label for other in self.columns]) or column.address

    def option(self, role: str, column: Column) -> str:
        """The option that gives the column this role."""
        return column_options([(role, self.handle(column))])

    @cached_property
    def jobs(self) -> Column | None:
        """The column that names the jobs, also where its names are not taken for the instance."""
        unread = (column for column in self.unused() if column.meaning.kind == "job" and column.sources is None)
        return self.roles.get("job") or next(unread, None)

    @cached_property
    def naming(self) -> list[Column]:
        """The columns that name a line, the best first."""
        named = [self.jobs] if self.jobs else []
        named += [self.roles[role] for role in ("family", "machine") if role in self.roles]
        named += [column for column in self.columns[:1] if column in self.unused()]
        return [column for column in dict.fromkeys(named) if column.sources is None]

    @cached_property
    def settled(self) -> set[int]:
        """The lines that are jobs whatever their names: by `--keep`, or because gzmilp wrote them."""
        written = compress(self.lines, self.cells("setups")) if "instance" in self.roles else ()
        return {*self.sheet.kept.lines, *written}

    def name(self, index: int) -> str:
        """What the line is called."""
        return next(filter(None, (cell_text(column.cells[index]) for column in self.naming)), "")

    def named(self, indices: Iterable[int]) -> str:
        """As in "row 4 ('Total'), row 7"."""
        return some([self.where(k) + (f" ({quoted(self.name(k))})" if self.name(k) else "") for k in indices])

    def times(self, index: int) -> list[Time]:
        """The line's processing times, if it has them all."""
        times = [self.amounts[role][index] for role in PROCESSING_ROLES if role in self.amounts]
        return times if all(type(time) in (int, Decimal) for time in times) else []

    def has_a_time(self, index: int, among: Callable[[Iterable[bool]], bool] = any) -> bool:
        """Whether the line has something like a number for `any` of its processing times, or for `all`."""
        return among(could_be_amount(self.roles[role].cells[index]) for role in PROCESSING_ROLES if role in self.roles)

    def set_aside(self, indices: Iterable[int]) -> None:
        """Keep a copy of these lines among what is not read."""
        own = [column for column in self.columns if column.sources is None]
        for index in indices:
            cells: list[Any] = [None] * (own[-1].place + 1)
            for column in own:
                cells[column.place] = column.cells[index]
            self.aside.append((self.lines[index], cells))

    def clear_jobs(self, indices: Iterable[int]) -> None:
        """Leave in these lines only what they say of their family."""
        for index in indices:
            self.amounts["a"][index] = None
            for role in self.roles.keys() & {"a", "b", "count"}:
                self.roles[role].cells[index] = None

    def leave_out(self, indices: set[int]) -> None:
        """Drop these lines."""
        if indices:
            for values in self.lines, *self.amounts.values(), *(column.cells for column in self.columns):
                values[:] = [value for index, value in enumerate(values) if index not in indices]

    def refuse_broken(self) -> None:
        """Refuse the first cell that is read and has no value to give."""
        for role, column in self.roles.items() if self.sheet.delimiter is None else ():
            for index, cell in enumerate(column.cells):
                if isinstance(cell, Broken):
                    raise InputError(f"{self.cell_name(index, column)}: {role} is {cell.reason}")


def cut_table(header: Header) -> Table:
    """The lines below the header that have something in a column that is read."""
    sheet, last = header.sheet, max(header.lines, default=0)
    table, body = Table(sheet, header.line, []), []
    width = max((place for place, label in enumerate(header.labels, 1) if label), default=0)
    used = {place for place, label in enumerate(header.labels) if label}
    used.update(places[0] for places in header.places.values())
    unseen = set(range(width)) - used
    for number, cells in sheet.lines():
        if number > last and cells:
            if unseen or len(cells) > width:
                extra = [k for k in (*unseen, *range(width, len(cells))) if k < len(cells) and not blank(cells[k])]
                if sheet.delimiter == "," and width and not sheet.across:
                    _refuse_spill(number, cells, width, header)
                used.update(extra)
                unseen.difference_update(extra)
            table.lines.append(number)
            body.append(cells)
        elif number not in header.lines and not all(map(blank, cells)):
            table.aside.append((number, cells))
    by_place = {place: _column(place, header, body) for place in sorted(used)}
    table.columns = list(by_place.values())
    table.roles = {role: by_place[places[0]] for role, places in header.places.items()}
    if table.roles:
        _drop_empty_lines(table)
    return table


def _refuse_spill(number: int, cells: Sequence[Any], width: int, header: Header) -> None:
    """A number beyond the header, with no empty cell between, may have been pushed there."""
    is_longer = len(cells) > (width if header.exact else len(header.labels))
    beyond = cells[width:] if is_longer and (header.exact or not blank(cells[width])) else ()
    if any(cell_text(cell)[:1].isdigit() for cell in beyond):
        raise InputError(f"row {number}: more cells than the header has; is a comma in a name or number unquoted?")


def _column(place: int, header: Header, body: list[Sequence[Any]]) -> Column:
    try:
        cells: list[Any] = list(map(itemgetter(place), body))
        is_full = all(map(str.strip, cells))
    except (IndexError, TypeError):  # a line is short, or a cell is no text
        cells, is_full = [line[place] if place < len(line) else None for line in body], False
    if not is_full:
        cells = [None if type(cell) is str and not cell.strip() else cell for cell in cells]
    label, sense = (header.labels[place], header.meanings[place]) if place < len(header.labels) else ("", Meaning())
    return Column(header.sheet, place, label, sense, cells, header.sheet.cell_name(header.line, place))


def _drop_empty_lines(table: Table) -> None:
    """Also drop the columns without a header that are only parts of merged cells."""
    empty = set(range(len(table.lines))) if all(None in column.cells for column in table.roles.values()) else set()
    for column in table.roles.values():
        empty = {index for index in empty if column.cells[index] is None}
    table.set_aside(empty)
    table.leave_out(empty)
    for column in table.unused():
        lines = (line for line, cell in zip(table.lines, column.cells, strict=True) if cell is not None)
        if not column.label and all((line, column.place) in table.sheet.merged for line in lines):
            table.columns.remove(column)
