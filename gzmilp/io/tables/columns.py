"""The third stage: from the block of the jobs to its columns, each in its role."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, takewhile
from operator import attrgetter, itemgetter

from gzmilp.errors import InputError
from gzmilp.instance import check_job_count
from gzmilp.io.doubts import Doubt
from gzmilp.io.tables.cells import Cell, is_amount, plain_name
from gzmilp.io.tables.grid import Line
from gzmilp.io.tables.headers import FAMILY_ROLES, GUESS, TIME_ROLES, machine_name, speaks_of_setups
from gzmilp.io.tables.layout.locate import Layout
from gzmilp.io.tables.layout.roles import Header
from gzmilp.io.tables.table import Column, Table, through
from gzmilp.io.tables.units.unit_columns import take_unit_columns


def find_columns(layout: Layout) -> Table:
    """The table below the header."""
    answers = layout.answers
    table = replace(
        cut_table(layout.header),
        answers=answers,
        assumed=tuple(layout.assumed),
        others=layout.others,
        joinable=layout.joinable,
        notes=[f"left out as asked: {', '.join(stretch.text for stretch in answers.drop)}"] if answers.drop else [],
        doubts=layout.doubts,
    )
    check_job_count(len(table.lines))
    steps = _without_foreign_origin, _without_remarks, _with_named_setups, settle_rivals, take_unit_columns
    return through(table, *steps)


def cut_table(header: Header) -> Table:
    """The lines below the header that have something in a column that is read."""
    grid, last = header.block, header.last
    body = [line for line in grid.lines if line.number > last]
    cells: dict[int, dict[int, Cell]] = defaultdict(dict)
    width = max(header.labels, default=0)
    may_spill = grid.delimiter == "," and len(header.labels) > 1 and not grid.across
    for places, group in groupby(body, attrgetter("places")):
        alike = list(group)
        numbers, rows = [line.number for line in alike], [line.cells for line in alike]
        for index, place in enumerate(places):
            cells[place].update(zip(numbers, map(itemgetter(index), rows), strict=True))
        for line in alike if may_spill and places[-1] > width else ():
            _refuse_spill(line, width, header)
    read = {places[0] for places in header.places.values()}
    own = {place for place, column in cells.items() if not all(cell.merged for cell in column.values())}
    columns = {
        place: Column(
            grid, place, header.label(place), header.meaning(place), cells[place], grid.cell_name(header.line, place)
        )
        for place in sorted({*header.labels, *read, *own})
    }
    is_full = not read or any(len(cells[place]) == len(body) for place in read)
    empty = set() if is_full else {line.number for line in body if read.isdisjoint(line.places)}
    above = [line.number for line in grid.top if line.number <= last and line.number not in header.lines]
    return Table(
        grid,
        header.lines,
        header.line,
        [line.number for line in body if line.number not in empty],
        list(columns.values()),
        {role: columns[places[0]] for role, places in header.places.items()},
        aside=(*above, *sorted(empty)),
    )


def _refuse_spill(line: Line, width: int, header: Header) -> None:
    """A number beyond the header, with no empty cell between, may have been pushed there."""
    is_pushed = header.exact or (line.fields > header.block.line(header.line).fields and line.at(width + 1))
    if is_pushed and any(cell.text[:1].isdigit() for place, cell in line.items() if place > width):
        raise InputError(f"row {line.number}: more cells than the header has; is a comma in a name or number unquoted?")


def _without_foreign_origin(table: Table) -> Table:
    """A column "Origin" of the plant's own, such as a country."""
    texts = [cell.text for cell in table.roles["origin"].cells.values()] if "origin" in table.roles else []
    if not texts or any(text.startswith("{") for text in texts):
        return table
    return replace(table, roles={role: column for role, column in table.roles.items() if role != "origin"})


def _without_remarks(table: Table) -> Table:
    """Those without a time, after the last job and an empty or drawn line. They may give the times' unit."""
    lines, remarks = table.lines, []
    below = list(takewhile(lambda index: not table.has_a_time(lines[index], all), reversed(range(len(lines)))))
    is_parted = False
    for index in reversed(below):
        is_parted = is_parted or table.grid.line(lines[index]).is_rule
        is_parted = is_parted or (index > 0 and table.grid.has_gap(lines[index - 1], lines[index]))
        if is_parted and not table.has_a_time(lines[index]) and not table.is_settled(lines[index]):
            remarks.append(lines[index])
    return table.without(remarks, aside=remarks)


def _with_named_setups(table: Table) -> Table:
    return table.with_roles(named_setups(table, table.unused))


def named_setups(table: Table, columns: Sequence[Column], are_setups: bool = False) -> dict[str, Column]:
    """Such as "Saw changeover" and "Drill setup", where the times are those of "Saw" and "Drill".

    Under a title that says that they `are_setups`, the machines' names are enough.
    """
    if "a" not in table.roles or not {"s1", "s2"}.isdisjoint([*table.roles, *table.chosen]):
        return {}
    called = [column for column in columns if are_setups or speaks_of_setups(column.label)]
    names = [plain_name(machine_name(column.label, ("time", "setup"))) for column in called]
    found = {}
    for setup, time in ("s1", "a"), ("s2", "b"):
        machine = plain_name(machine_name(table.roles[time].label))
        if machine and names.count(machine) == 1:
            found[setup] = called[names.index(machine)]
    return found if len(set(found.values())) == 2 else {}


def settle_rivals(table: Table) -> Table:
    """Ask about a role that two columns with different cells could have, as "Machine 1" and "Duration 1" could."""
    for role, column in table.roles.items():
        others = [other for other in table.unused if _is_rival(role, column, other, table.chosen.get(role))]
        others = [other for other in others if other not in table.doubted and _differs(table, role, column, other)]
        if not others:
            continue
        rivals = [column, *others]
        if role in TIME_ROLES:  # "Machine 1" may be over the machines' names
            rivals = [other for other in rivals if any(map(is_amount, table.filled(other).values()))] or [column]
        table = table.with_roles({role: rivals[0]})
        if len(rivals) > 1:
            table = table.told([_which_rival(table, role, rivals[:4])], rivals)
    return table


def _which_rival(table: Table, role: str, rivals: list[Column]) -> Doubt:
    question = f"{' and '.join(other.title for other in rivals)} both mean {role!r}"
    answers = tuple(table.giving(f"for that in {other.address}", {role: other}) for other in rivals)
    return Doubt(table.place, question, answers, table.view(columns=rivals))


def _is_rival(role: str, column: Column, other: Column, chosen: str | None) -> bool:
    sense, own = other.meaning, column.meaning
    if chosen:
        return not chosen.startswith(("cell ", "column ")) and other.label == column.label and not other.is_joined
    if role in ("job", "step") or sense.is_rate or not (own.kind or other.label == column.label):
        return False
    if other.is_joined and (role not in FAMILY_ROLES or not other.grid.visible):
        return False
    if sense[:2] == ("time", None) and role in ("a", "b"):  # as in "Machine 1, Time, Machine 2, Time"
        return other.place == column.place + 1 and own.names_machine and not own.unit
    is_near = role in (*TIME_ROLES, "count") and (sense.rank != GUESS or sense.unit is not None)
    return sense[:2] == own[:2] and (sense.rank == own.rank or is_near)


def _differs(table: Table, role: str, column: Column, other: Column) -> bool:
    for line, cell in table.filled(other).items():
        own = column.at(line)
        if own is None and role in FAMILY_ROLES:
            continue
        if own is None or own.text != cell.text or column.meaning.unit != other.meaning.unit:
            return True
    return False
