"""The table of jobs, column by column, with all that the stages have found out about it so far."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from operator import attrgetter

from gzmilp.display.text import some
from gzmilp.errors import InputError
from gzmilp.instance import Availability
from gzmilp.io.doubts import Answer, Doubt, naming, refusal
from gzmilp.io.tables.answers import Answers
from gzmilp.io.tables.cells import Cell, Kind, could_be_amount, is_amount, text_of
from gzmilp.io.tables.grid import Grid, View, quoted
from gzmilp.io.tables.headers import FAMILY_ROLES, PROCESSING_ROLES, Meaning
from gzmilp.io.tables.layout.roles import handle_among
from gzmilp.times import Time

Amount = Time | InputError | None
"""A cell's time, or its fault, which counts only once every doubt is answered."""

Finding = str | Doubt
"""A note, or a doubt."""

_LONGEST_REMARK = 500


@dataclass(frozen=True, eq=False)
class Column:
    """`cells` has those that show something, by the numbers of their lines in `grid`."""

    grid: Grid
    place: int
    label: str
    meaning: Meaning
    cells: Mapping[int, Cell]
    address: str
    """The name of its header's cell."""
    sources: Mapping[int, int] | None = None
    """If it is joined from another block: for a line of the table, the line that its cell comes from."""

    @property
    def title(self) -> str:
        """Its header for a message, or its place if it has none."""
        name = quoted(self.label) if self.label else self.grid.place_name(self.place)
        return f"{name} ({self.address})" if self.is_joined else name

    @property
    def is_joined(self) -> bool:
        """Whether it comes from another block."""
        return self.sources is not None

    @cached_property
    def distinct(self) -> frozenset[Cell]:
        """Its different cells, of which a long column of numbers has few."""
        return frozenset(self.cells.values())

    def source(self, line: int) -> int:
        """The line of its own grid that has its cell for this line of the table; -1 if none was joined."""
        return line if self.sources is None else self.sources.get(line, -1)

    def at(self, line: int) -> Cell | None:
        """Its cell for a line of the table."""
        return self.cells.get(self.source(line))

    def over(self, lines: Iterable[int]) -> list[Cell | None]:
        """Its cell for each of these."""
        return list(map(self.cells.get, map(self.source, lines) if self.is_joined else lines))

    def texts(self, lines: Iterable[int]) -> list[str]:
        """The same as names."""
        return [cell.text if cell else "" for cell in self.over(lines)]


@dataclass(frozen=True)
class Times:
    """For each role that is a time or a limit, its value in each of the table's `spoken` lines, all in one unit."""

    amounts: Mapping[str, Sequence[Amount]] = field(default_factory=dict)
    unit: str = ""
    clock: str = ""
    """The notation in which they were written, if they were clock times."""
    resolution: Fraction | None = None
    """That which makes them exact, if a division left some that no decimal can hold."""


@dataclass(frozen=True)
class Route:
    """The two machines' names. With a line for each operation, `pairs` has the indices of each job's two lines."""

    machines: Sequence[str] = ()
    pairs: Sequence[tuple[int, int]] | None = None


@dataclass(frozen=True)
class Table:
    """A line is known by its number in `grid`. `lines` are those of the jobs."""

    grid: Grid
    header_lines: Sequence[int]
    header_line: int
    lines: Sequence[int]
    columns: Sequence[Column]
    roles: Mapping[str, Column]
    """The columns that are read, by the names of `headers.ROLES` and a few more."""
    aside: Sequence[int] = ()
    """The lines of its block that are not read."""
    answers: Answers = field(default_factory=Answers)
    assumed: Collection[str] = ()
    """The roles whose headers in `answers` are only taken until a doubt is answered."""
    others: Sequence[Grid] = ()
    """What is not read of the file's other blocks."""
    joinable: Sequence[Grid] = ()
    headings: Sequence[int] = ()
    """The lines that are no jobs, but have values of their family."""
    availability: Availability | None = None
    times: Times = Times()
    route: Route = Route()
    notes: Sequence[str] = ()
    doubts: Sequence[Doubt] = ()
    doubted: Sequence[Column] = ()
    """The columns that a doubt is about already."""

    def told(self, findings: Iterable[Finding], doubted: Iterable[Column] = ()) -> "Table":
        """With these notes and doubts."""
        found = list(findings)
        if not found:
            return self
        notes = (*self.notes, *(finding for finding in found if isinstance(finding, str)))
        doubts = (*self.doubts, *(finding for finding in found if isinstance(finding, Doubt)))
        return replace(self, notes=notes, doubts=doubts, doubted=(*self.doubted, *doubted))

    def with_roles(self, roles: Mapping[str, Column]) -> "Table":
        """With these columns in these roles."""
        return replace(self, roles={**self.roles, **roles}) if roles else self

    def with_cells(self, role: str, cells: Mapping[int, Cell]) -> "Table":
        """With other cells in the column of a role."""
        old, new = self.roles[role], replace(self.roles[role], cells=cells)
        roles = {name: new if column is old else column for name, column in self.roles.items()}
        return replace(self, roles=roles, columns=[new if column is old else column for column in self.columns])

    def without(self, lines: Collection[int], aside: Iterable[int] = ()) -> "Table":
        """Without these lines, of which some are put among what is not read."""
        if not lines:
            return self
        gone = set(lines)
        return replace(self, lines=[line for line in self.lines if line not in gone], aside=(*self.aside, *aside))

    @property
    def chosen(self) -> Mapping[str, str]:
        """The user's header for each role that they have named."""
        return self.answers.columns

    @property
    def place(self) -> str:
        """The name of the header's line, or of the first if it has no header."""
        return self.grid.line_name(self.header_line if self.header_lines else self.grid.lines[0].number)

    def lacking(self, roles: Iterable[str]) -> str:
        """Says that no column has these roles."""
        names = " or ".join(map(repr, roles))
        return f"the header has no column {names}" if self.header_lines else f"no column is named as {names}"

    @property
    def is_ours(self) -> bool:
        """Whether gzmilp wrote it."""
        return "instance" in self.roles

    @property
    def families_matter(self) -> bool:
        """Without setups or rules they change nothing."""
        return not self.roles.keys().isdisjoint(["setup", *FAMILY_ROLES])

    @cached_property
    def spoken(self) -> Sequence[int]:
        """The lines that are read: the jobs, and then the headings."""
        return [*self.lines, *self.headings] if self.headings else self.lines

    @cached_property
    def _spoken_set(self) -> frozenset[int]:
        return frozenset(self.spoken)

    def cells(self, role: str) -> list[Cell | None]:
        """The jobs' cells of a role, all empty if no column has it."""
        return self.roles[role].over(self.lines) if role in self.roles else [None] * len(self.lines)

    def texts(self, role: str) -> list[str]:
        """The same as names."""
        return self.roles[role].texts(self.lines) if role in self.roles else [""] * len(self.lines)

    def filled(self, column: Column) -> dict[int, Cell]:
        """The column's cells in the lines that are read, by line. Those of an own column cost no more than they are."""
        if column.is_joined:
            return {line: cell for line, cell in zip(self.spoken, column.over(self.spoken), strict=True) if cell}
        spoken = self._spoken_set
        return {line: cell for line, cell in column.cells.items() if line in spoken}

    @cached_property
    def unused(self) -> list[Column]:
        """The columns that are not read."""
        read = set(self.roles.values())
        return [column for column in self.columns if column not in read]

    @cached_property
    def unread(self) -> list[Grid]:
        """All that is not read, apart from the unused columns."""
        return [self.grid.part(map(self.grid.line, sorted(self.aside))), *self.others]

    def loose_texts(self, with_numbers: bool = True) -> dict[str, str]:
        """The place of each unread line, by its text. Headers with nothing below them count as one."""
        labels = [column.label for column in self.unused if not column.cells and column.meaning.kind != "detail"]
        lines = [(self.place, labels)] if labels else []
        for block in self.unread:
            wanted = (line for line in block.lines if with_numbers or not any(map(is_amount, line.cells)))
            lines += [(block.line_name(line.number), line.texts()) for line in wanted]
        return {" ".join(dict.fromkeys(texts))[:_LONGEST_REMARK]: place for place, texts in reversed(lines)}

    @cached_property
    def jobs(self) -> Column | None:
        """The column that names the jobs, also where its names are not taken for the instance."""
        unread = (column for column in self.unused if column.meaning.kind == "job" and not column.is_joined)
        return self.roles.get("job") or next(unread, None)

    @cached_property
    def naming(self) -> list[Column]:
        """The columns that name a line, the best first."""
        named = [self.jobs] if self.jobs else []
        named += [self.roles[role] for role in ("family", "machine") if role in self.roles]
        named += [column for column in self.columns[:1] if column not in self.roles.values()]
        return [column for column in dict.fromkeys(named) if not column.is_joined]

    def is_settled(self, line: int) -> bool:
        """Whether the line is a job whatever its name: by `--keep`, or because gzmilp wrote it."""
        is_written = self.is_ours and "setups" in self.roles and self.roles["setups"].at(line) is not None
        return is_written or line in self.grid.kept.lines

    def has_a_time(self, line: int, among: Callable[[Iterable[bool]], bool] = any) -> bool:
        """Whether the line has something like a number for `any` of its processing times, or for `all`."""
        return among(could_be_amount(self.roles[role].at(line)) for role in PROCESSING_ROLES if role in self.roles)

    def name(self, line: int) -> str:
        """What the line is called."""
        return next(filter(None, (text_of(column.at(line)) for column in self.naming)), "")

    def named(self, lines: Sequence[int]) -> str:
        """As in "row 4 ('Total'), row 7"."""
        names = (self.name(line) if k < 10 else "" for k, line in enumerate(lines))
        places = zip(map(self.where, lines), names, strict=True)
        return some([f"{place} ({quoted(name)})" if name else place for place, name in places])

    def line_names(self, lines: Iterable[int]) -> str:
        """As in "row 4, row 7"."""
        return some(list(map(self.grid.line_name, lines)))

    def where(self, line: int, column: Column | None = None) -> str:
        """The name of the line, or of the one that this column's cell in it comes from."""
        if column and column.sources and line in column.sources:
            return column.grid.line_name(column.source(line))
        return self.grid.line_name(line)

    def cell_name(self, line: int, column: Column) -> str:
        """As in "cell C4"."""
        if column.grid.row_names is not None:
            return f"{self.where(line, column)}, {column.title}"
        return column.grid.cell_name(column.source(line), column.place)

    def handle(self, column: Column) -> str:
        """What names this column, and no other, in `--column`."""
        if not self.header_lines and not column.is_joined:
            return self.grid.place_name(column.place)
        return handle_among(column.label, (other.label for other in self.columns)) or column.address

    def giving(self, meaning: str, roles: Mapping[str, Column | None]) -> Answer:
        """The answer that gives these roles these columns, or none."""
        return naming(meaning, ((role, self.handle(column) if column else "") for role, column in roles.items()))

    def view(self, lines: Sequence[int] = (), columns: Sequence[Column] = ()) -> View:
        """The header with these lines and columns, or the block that the first column is joined from."""
        if columns and columns[0].is_joined:
            return columns[0].grid.view(places=[column.place for column in columns])
        near = [*lines[:3], *(line - 1 for line in lines[:1])] if lines else self.lines[:5]
        places = [column.place for column in (*columns, *self.roles.values()) if not column.is_joined]
        return self.grid.view([*self.header_lines, *near], places)

    def refuse_faults(self) -> None:
        """Refuse the first cell that is read and has no value to give."""
        for role, column in self.roles.items():
            is_text = column.grid.delimiter is not None  # which has no errors or formulas
            if not is_text and Kind.FAULT in map(attrgetter("kind"), column.cells.values()):
                for line, cell in self.filled(column).items():
                    if cell.kind is Kind.FAULT:
                        raise InputError(f"{self.cell_name(line, column)}: {role} is {cell.value}")


def through(table: Table, *steps: Callable[[Table], Table]) -> Table:
    """The table after each step in turn. A fault may come only from a reading that is in doubt, so doubts go first."""
    for step in steps:
        try:
            table = step(table)
        except InputError as error:
            if table.doubts and not getattr(error, "doubts", ()):
                raise refusal(table.doubts) from None
            raise
    return table
