"""Columns that give the unit of the times beside them."""

from collections.abc import Sequence
from itertools import islice

from gzmilp.io.tables.headers import (
    LONGEST_HEADER,
    OF_MACHINES,
    PROCESSING_ROLES,
    TIME_ROLES,
    meaning,
    speaks_of_setups,
    words_in,
)
from gzmilp.io.tables.measures import Basis, per_what, unit_of
from gzmilp.io.tables.table import Column, Table
from gzmilp.io.tables.words import stems, words

_SAMPLED = 1000


def unit_role(role: str) -> str:
    """The role of the column that has this one's units."""
    return f"the unit of {role}"


def unit_in(text: str) -> int | None:
    """The unit of time that a cell of such a column names."""
    return (unit_of(text) or meaning(f"x ({text})").unit) if len(text) < LONGEST_HEADER else None


def take_unit_columns(table: Table) -> Table:
    """With a role for each column of units that belongs to a time."""
    columns = [column for column in table.unused if has_units(table, column)]
    roles = [role for role in TIME_ROLES if role in table.roles and unit_role(role) not in table.roles]
    found = {unit_role(role): _column_for(table, role, columns) for role in roles if columns}
    return table.with_roles({role: column for role, column in found.items() if column})


def has_units(table: Table, column: Column) -> bool:
    """Under a header that says so, one unit of time is enough. Goods are sold by the metre."""
    texts = {cell.text for cell in islice(table.filled(column).values(), _SAMPLED)} - {"m"}
    timed = (bool(unit_in(text)) or _is_rate(text) for text in texts)
    if stems("of units").search(column.label, 0, LONGEST_HEADER) and column.meaning.kind != "detail":
        return any(timed)
    is_plain = any(len(text) > 1 and text.lower() not in ("day", "week") for text in texts)  # S and H may be sizes
    return bool(texts) and (not column.label or is_plain) and all(timed)


def _is_rate(text: str) -> bool:
    per = per_what(text) if len(text) < LONGEST_HEADER else None
    return per is not None and per.basis is Basis.RATE


def _column_for(table: Table, role: str, columns: Sequence[Column]) -> Column | None:
    """One whose header names the role, else the nearest on the side where units stand, with only times between."""
    own, machine = table.roles[role], OF_MACHINES.get(role, (role, None))[1]
    columns = [column for column in columns if column.sources is own.sources]
    times = [table.roles[other] for other in TIME_ROLES if other in table.roles]
    side = -1 if columns and all(columns[0].place < time.place for time in times if time.sources is own.sources) else 1
    fitting = [column for column in columns if meaning(column.label).machine in (None, machine)]
    of_setups = [column for column in fitting if speaks_of_setups(column.label)]
    of_work = [column for column in fitting if words("for the work").intersection(words_in(column.label[:30])[:1])]
    called = of_work if role in PROCESSING_ROLES else of_setups
    fitting = called or [column for column in fitting if column not in (*of_setups, *of_work)]
    distances = {column: side * (column.place - own.place) for column in fitting}
    for column in sorted(fitting, key=lambda column: (distances[column] < 0, abs(distances[column]))):
        left, right = sorted([own.place, column.place])
        between = (other for other in table.columns if left < other.place < right and other.sources is own.sources)
        is_beside = distances[column] > 0 and all(other in (*times, *columns) for other in between)
        if called or is_beside or (role in PROCESSING_ROLES and meaning(column.label).kind == "time"):
            return column
    return None
