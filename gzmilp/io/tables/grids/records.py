"""JSON that holds tables: records, or any other form in which a data frame is saved."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import Cell
from gzmilp.io.tables.grid import Grid, Line, full_line, line_of, named_apart
from gzmilp.io.tables.grids.frame import python_cell

_Record = Mapping[str, Any]
_OURS = ("families", "schedule")
"""The keys of an instance and of a result."""
_OF_INSTANCES = ("ready", "resolution")
"""Those that change the makespan, and that no loose line can give."""


def json_grids(document: Any) -> list[Grid]:
    """A grid for each table, named for its key, and one for the values beside them. Nothing if it has no table."""
    if (records := _records(document)) is not None:
        return [_grid(records, "")]
    if isinstance(document, list) and all(map(_is_list, document)):
        return _rows_without_header(document)
    if not isinstance(document, dict):
        return []
    tables, loose = _tables_in(document)
    is_ours = any(key in document for key in _OURS) and not (len(tables) > 1 and "families" in tables)
    if not tables or is_ours:
        return []
    for key in _OF_INSTANCES:
        if key in loose:
            raise InputError(f"{key}: only an instance file has this key; beside a table, give --{key} in its place")
    grids = [_grid(records, key) for key, records in tables.items()]
    lines = [full_line(number, _loose_line(*pair)) for number, pair in enumerate(loose.items(), 1)]
    if lines:
        keys = dict(enumerate(map(repr, loose), 1))
        grids.append(Grid([line for line in lines if line.cells], "the other keys", row_names=keys, row_word="key"))
    return named_apart(grids)


def _rows_without_header(rows: list[list[Any]]) -> list[Grid]:
    """Nothing for a matrix of numbers alone, which is a benchmark."""
    if not any(isinstance(value, str) for row in rows for value in row):
        return []
    lines = (full_line(number, list(map(python_cell, row))) for number, row in enumerate(rows, 1))
    return [Grid([line for line in lines if line.cells])]


def _tables_in(document: dict[str, Any]) -> tuple[dict[str, Sequence[_Record]], dict[str, Any]]:
    """The tables and the other values, by key. If no value is a table, the longest lists may be the columns of one."""
    tables = {key: records for key, value in document.items() if (records := _records(value)) is not None}
    used = set(tables)
    if not tables:
        lists = {key: value for key, value in document.items() if _is_list(value)}
        longest = max(map(len, lists.values()), default=0)
        columns = {key: value for key, value in lists.items() if len(value) == longest}
        if (records := _records(columns)) is not None:
            tables, used = {"the lists": records}, set(columns)
    return tables, {key: value for key, value in document.items() if key not in used}


def _loose_line(key: str, value: Any) -> list[Cell | None]:
    """The key, and each value below it after any key of its own."""
    if isinstance(value, dict):
        return [python_cell(key), *(cell for pair in value.items() for cell in _loose_line(*pair))]
    if isinstance(value, list):
        return [python_cell(key), *(cell for member in value for cell in _loose_line("", member) if cell)]
    return [python_cell(key), python_cell(value)]


def _records(value: Any) -> Sequence[_Record] | None:
    """The rows, if the value is a table."""
    if isinstance(value, list) and value:
        if all(isinstance(row, dict) and _is_flat(row) for row in value):
            return value
        has_header = _is_list(value[0]) and all(isinstance(label, str) for label in value[0])
        return _under(value[0], value[1:]) if has_header and len(value[0]) > 1 else None
    if not isinstance(value, dict) or len(value) < 2 or any(key in value for key in _OURS):
        return None
    if value.keys() == {"schema", "data"}:
        return _records(value["data"])
    if {"columns", "data"} <= value.keys() <= {"columns", "data", "index"}:
        rows = _under(value["columns"], value["data"])
        return _indexed(value["index"], rows) if rows and _is_list(value.get("index")) else rows
    members = list(value.values())
    if all(map(_is_list, members)):
        is_even = len(set(map(len, members))) == 1
        return _under(list(value), list(map(list, zip(*members, strict=True)))) if is_even else None
    if all(isinstance(member, dict) and _is_list(list(member.values())) for member in members):
        return _by_index(value)
    return None


def _is_list(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(member, list | dict) for member in value)


def _is_flat(record: _Record) -> bool:
    """Whether it has no table within it. A value may be a few numbers, as in "setup": [3, 5]."""
    nested = (value for value in record.values() if isinstance(value, list | dict))
    return all(_is_list(value if isinstance(value, list) else list(value.values())) for value in nested)


def _under(labels: Any, rows: Any) -> list[_Record] | None:
    if not _is_list(labels) or not isinstance(rows, list) or len(set(map(str, labels))) < len(labels):
        return None
    if not all(_is_list(row) and len(row) == len(labels) for row in rows):
        return None
    return [dict(zip(map(str, labels), row, strict=True)) for row in rows] or None


def _by_index(table: Mapping[str, _Record]) -> list[_Record] | None:
    """An object for each column, or one for each row. Those of rows are known by their numbers, or by mixed values."""
    has_rows = all(key.isdecimal() for key in table) or all(
        len({isinstance(value, str) for value in member.values() if value is not None}) > 1 for member in table.values()
    )
    if has_rows:
        return _indexed(list(table), list(table.values()))
    rows: dict[str, dict[str, Any]] = {}
    for label, column in table.items():
        for index, value in column.items():
            rows.setdefault(index, {})[label] = value
    return _indexed(list(rows), list(rows.values()))


def _indexed(index: list[Any], rows: list[Any]) -> list[_Record] | None:
    """With the index as a first column, unless it only numbers the rows."""
    if len(index) != len(rows) or all(str(name).isdecimal() for name in index):
        return rows or None
    return [{"": name} | row for name, row in zip(index, rows, strict=True)]


def _grid(records: Sequence[_Record], name: str) -> Grid:
    """The keys are line 0, so that each record has its own number."""
    places: dict[str, int] = {}
    lines: list[Line] = []
    for number, record in enumerate(records, 1):
        cells = {places.setdefault(label, len(places) + 1): python_cell(value) for label, value in _flattened(record)}
        lines.append(line_of(number, {place: cell for place, cell in cells.items() if cell}))
    header = full_line(0, list(map(python_cell, places)))
    numbers = {number: number for number in range(1, len(records) + 1)}
    return Grid(tuple(line for line in (header, *lines) if line.cells), name, row_names=numbers, row_word="record")


def _flattened(record: _Record) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from ((f"{key} {part}", member) for part, member in value.items())
        elif isinstance(value, list):
            yield from ((f"{key} {part}", member) for part, member in enumerate(value, 1))
        else:
            yield key, value
