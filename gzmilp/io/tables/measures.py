"""What a table's times are measured in, as far as its headers do not settle it: columns of units, and rates."""

import re

from gzmilp.errors import InputError
from gzmilp.io.tables.account import Account, option
from gzmilp.io.tables.cells import cell_text
from gzmilp.io.tables.headers import PROCESSING_ROLES, TIME_ROLES, is_known, meaning, per_what, speaks_of_setups
from gzmilp.io.tables.sheet import quoted
from gzmilp.io.tables.table import Column, Table
from gzmilp.io.tables.units import UNITS, is_quantity

_BASE = re.compile(r"(?:per|basis|(?:base|basic|ref\w*)\W*(?:qty|quantity)|basismenge)\W*$", re.IGNORECASE)
_PLAIN_UNIT = re.compile(r"\b(?!day\b|week\b)\w\w", re.IGNORECASE)
"""S and H may be sizes, and "day" a shift."""
_PAIRS = ("a", "b"), ("s1", "s2")
_TITLE = re.compile("unit|uom|einheit|jedn|unidad", re.IGNORECASE)


def take_unit_columns(table: Table, account: Account) -> dict[str, dict[int, int]]:
    """For each role with a column of units, the unit of each line that has one. Such a column counts as read."""
    for column in table.unused():
        if _BASE.match(column.label) and set(column.texts()) - {"", "1"} and any(map(is_quantity, column.cells)):
            drop = option("drop", column.sheet.crossing_address(column.place))
            doubt = f"{column.title} may say for how many pieces the times are; if so, divide them by it"
            account.ask(f"{table.place}: {doubt}", {"if not": drop})
            table.doubted.append(column)
    _check_unknown_words(table, account)
    columns = [column for column in table.unused() if _has_units(column)]
    found = {}
    for role in (role for role in TIME_ROLES if role in table.roles):
        own = table.roles[role]
        _check_per_piece(table, role, own.label, own.meaning.per, account)
        if not (beside := _column_for(table, role, columns)):
            continue
        table.roles[f"the unit of {role}"] = beside
        texts, units = beside.texts(), {}
        for text in filter(None, dict.fromkeys(texts)):
            _check_per_piece(table, role, text, per_what(text), account)
            if not (unit := _unit_in(text)) or unit != (own.meaning.unit or unit):
                place = table.cell_name(texts.index(text), beside)
                raise InputError(f"{place}: {quoted(text)} is no unit for {own.title}")
            units[text] = unit
        found[role] = {index: units[text] for index, text in enumerate(texts) if text}
    for column in (column for column in columns if column in table.unused() and not found):
        if len(set(map(_unit_in, filter(None, column.texts())))) > 1:
            raise InputError(
                f"{table.place}: {column.title} gives the lines different units; if they are those of the times, write "
                "each in its time's cell, as in '5 min', and else leave the column out with --drop"
            )
    return found


def _check_unknown_words(table: Table, account: Account) -> None:
    """Unknown words that end the headers of both machines say what the numbers are, as "bottles/min" does."""
    times, setups = (_shared_ending(table, pair) for pair in _PAIRS)
    if not times or times == setups or "a" in account.chosen or table.roles["a"].meaning.per:
        return
    first, second = table.roles["a"], table.roles["b"]
    if setups or "count" in table.roles or (first.meaning.unit and re.search(r"/|\ban?\b", first.label)):
        doubt = f"by {first.title}, the numbers may not be times of one piece in the unit of the others"
        account.ask(
            f"{table.place}: {doubt}", {"if they are": f"{table.option('a', first)} {table.option('b', second)}"}
        )


def _shared_ending(table: Table, roles: tuple[str, str]) -> set[str]:
    labels = [table.roles[role].label.lower() if role in table.roles else "" for role in roles]
    endings = [re.findall(r"[^\W\d_]{2,}|%", re.sub(r"^[^\d(\[]*|\w+:[\w:]+", "", label)) for label in labels]
    return {word for word in endings[0] if word in endings[1] and (word == "%" or not is_known(word))}


def has_unknown_units(table: Table, roles: set[str]) -> bool:
    """Whether these roles may have a unit that is not known, as "(shifts)" twice or in a column "Setup unit"."""
    if any(_shared_ending(table, pair) for pair in _PAIRS if roles.issuperset(pair)):
        return True
    return any(re.search("(?:time|set.?up).?unit", column.label.lower()) for column in table.unused())


def _unit_in(text: str) -> int | None:
    return UNITS.get(text.lower().rstrip(".")) or meaning(f"x ({text})").unit


def _has_units(column: Column) -> bool:
    """Under a header that says so, one unit of time is enough. Goods are sold by the metre."""
    texts = set(map(cell_text, column.cells[:1000])) - {"", "m"}
    timed = (bool(_unit_in(text)) or per_what(text) == "rate" for text in texts)
    if _TITLE.search(column.label) and column.meaning.kind != "detail":
        return any(timed)
    return bool(texts) and (not column.label or bool(_PLAIN_UNIT.search(" ".join(texts)))) and all(timed)


def _column_for(table: Table, role: str, columns: list[Column]) -> Column | None:
    """One whose header names the role, else the nearest on the side where units stand, with only times between."""
    own, machine = table.roles[role], {"a": 1, "s1": 1, "b": 2, "s2": 2}.get(role)
    columns = [column for column in columns if column.sources is own.sources]
    times = [table.roles[other] for other in TIME_ROLES if other in table.roles]
    side = -1 if columns and all(columns[0].place < time.place for time in times if time.sources is own.sources) else 1
    fitting = [column for column in columns if meaning(column.label).machine in (None, machine)]
    of_setups = [column for column in fitting if speaks_of_setups(column.label)]
    of_work = [column for column in fitting if re.search("^(?:run|proc|cycle)", column.label.lower())]
    called = of_work if role in PROCESSING_ROLES else of_setups
    fitting = called or [column for column in fitting if column not in (*of_setups, *of_work)]
    distances = {column: side * (column.place - own.place) for column in fitting}
    for column in sorted(fitting, key=lambda column: (distances[column] < 0, abs(distances[column]))):
        left, right = sorted([own.place, column.place])
        between = [other for other in table.columns if left < other.place < right and other.sources is own.sources]
        is_beside = distances[column] > 0 and all(other in (*times, *columns) for other in between)
        if called or is_beside or (role in PROCESSING_ROLES and meaning(column.label).kind == "time"):
            return column
    return None


def _check_per_piece(table: Table, role: str, text: str, per: str, account: Account) -> None:
    """A rate is no time, and a time for many pieces is one only if the jobs are such lots."""
    if role not in PROCESSING_ROLES or not per or (per == "lot" and "count" not in table.roles):
        return
    column = table.roles[role]
    if per == "rate":
        raise InputError(f"{column.address}: {quoted(text)} is a rate, not a time; give the time that one piece takes")
    if role in account.chosen:
        account.notes.append(f"{quoted(text)} is read as the time of one job, or of one of its count")
    else:
        doubt = f"{column.address}: {quoted(text)} is not the time of one piece; divide it by their number"
        account.ask(doubt, {"if a job, or one of its count, is so many pieces": table.option(role, column)})
