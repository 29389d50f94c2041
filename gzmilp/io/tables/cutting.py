"""Cuts the table below a header out of its sheet."""

from collections.abc import Iterable, Sequence
from typing import Any

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import blank
from gzmilp.io.tables.headers import Meaning
from gzmilp.io.tables.roles import Header, column_options
from gzmilp.io.tables.sheet import Column, Row, Sheet, Table, letters, transposed


def cut_table(sheet: Sheet, header: Header, header_lines: Sequence[int], across: bool = False) -> Table:
    """The lines below the header that have something in a column that is read."""
    lines: Iterable[Row] = sheet.rows()
    if across:
        rows = [row for row in lines if not all(map(blank, row[1]))]
        lines = transposed(rows, range(max(len(cells) for _, cells in rows)))
    table = Table(sheet, across, header.line, [], [], {})
    last, body = max(header_lines, default=-1), []
    width = max((place for place, label in enumerate(header.labels, 1) if label), default=0)
    used = {place for place, label in enumerate(header.labels) if label}
    used.update(places[0] for places in header.places.values())
    unseen = set(range(width)) - used
    for number, cells in lines:
        if number > last and cells:
            if unseen or len(cells) > width:
                extra = [k for k in (*unseen, *range(width, len(cells))) if k < len(cells) and not blank(cells[k])]
                if sheet.delimiter == "," and width and not across:
                    _refuse_spill(number, cells, width, header)
                used.update(extra)
                unseen.difference_update(extra)
            table.lines.append(number)
            body.append(cells)
        elif number not in header_lines and not all(map(blank, cells)):
            table.aside.append((number, cells))
    by_place = {place: _column(place, header, body) for place in sorted(used)}
    table.columns = list(by_place.values())
    for role in header.twins:
        twins = [by_place[place] for place in header.places[role]]
        label = twins[0].label if twins[0].label != twins[1].label or across else f"column {letters(twins[0].place)}"
        raise InputError(
            f"{table.line_name(header.line)}: the {'rows' if across else 'columns'} "
            f"{' and '.join(map(table.title, twins[:4]))} both mean {role!r}; "
            f"rename one, or choose as in {column_options([(role, label)])}"
        )
    table.roles = {role: by_place[places[0]] for role, places in header.places.items()}
    _drop_empty_lines(table)
    return table


def _refuse_spill(number: int, cells: Sequence[Any], width: int, header: Header) -> None:
    """A number beyond the header, with no empty cell between, may have been pushed there."""
    beyond = cells[width:] if len(cells) > width and (header.exact or not blank(cells[width])) else ()
    if any(cell.strip()[:1].isdigit() for cell in beyond):
        raise InputError(f"row {number}: more cells than the header has; is a comma in a name or number unquoted?")


def _column(place: int, header: Header, body: list[Sequence[Any]]) -> Column:
    cells: list[Any] = [line[place] if place < len(line) else None for line in body]
    if set(map(type, cells)) != {str} or not all(map(str.strip, cells)):
        cells = [None if type(cell) is str and not cell.strip() else cell for cell in cells]
    label, sense = (header.labels[place], header.meanings[place]) if place < len(header.labels) else ("", Meaning())
    return Column(place, label, sense, cells)


def _drop_empty_lines(table: Table) -> None:
    read = [column.cells for column in table.roles.values()]
    empty = {k for k, cell in enumerate(read[0]) if cell is None and all(cells[k] is None for cells in read)}
    for index in sorted(empty):
        cells = [column.cells[index] for column in table.columns]
        if any(cell is not None for cell in cells):
            table.aside.append((table.lines[index], cells))
    table.leave_out(empty)
    shown = {
        column
        for column in table.unused()
        if not column.label
        and all(cell is None or table.position(k, column) in table.sheet.merged for k, cell in enumerate(column.cells))
    }
    table.columns = [column for column in table.columns if column not in shown]  # parts of merged cells, or nothing
