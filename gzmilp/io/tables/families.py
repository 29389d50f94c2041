"""The lines that speak for a family: one that names it for those below, a heading, and a line of its setups."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise

from gzmilp.errors import InputError
from gzmilp.io.tables.account import SETUP_LINES, Account, column_options, option
from gzmilp.io.tables.cells import blank, cell_text
from gzmilp.io.tables.headers import FAMILY_ROLES, SETUP_ROLES, is_known, is_plainly_else, speaks_of_setups
from gzmilp.io.tables.sheet import cell_at
from gzmilp.io.tables.table import Table

_DITTO = {'"', "''", "〃", '-"-', "-||-", "ditto"}


def fill_names(table: Table, account: Account) -> None:
    """A family that is named only in its first line goes on below, and so does a job over its operations."""
    for role in ("family", "job") if "time" in table.roles else ("family",):
        cells = table.cells(role)
        if role not in table.roles or table.roles[role].sources is not None or "instance" in table.roles:
            continue
        if None in cells:
            names = list(zip(table.cells("family"), cells, strict=True))
            if any(one == two and one[1] is not None and one[1] not in _DITTO for one, two in pairwise(names)):
                continue  # elsewhere the name is repeated, so here it is missing
        elif _DITTO.isdisjoint(cells):
            continue
        dropped = {line: cell_at(gone, table.roles[role].place) for line, gone in table.sheet.dropped_lines()}
        filled = [index for index, cell in enumerate(cells) if cell is None or cell in _DITTO]
        for index in filled:
            between = range(table.lines[index - 1] if index else table.header_line, table.lines[index])[1:]
            above = [cells[index - 1] if index else None, *(dropped[k] for k in between if not blank(dropped.get(k)))]
            cells[index] = above[-1]  # a line that the user dropped may have the name
        counts = table.cells("count") if "time" not in table.roles else []
        for index in filled if counts else ():
            if index and counts[index] is None and counts[index - 1] is not None:
                raise InputError(f"{table.where(index)}: count is empty like the family, so it may be 1 or that above")
        lines = table.line_names(table.lines[index] for index in filled)
        account.notes.append(f"an empty {role} is read as the one above, in {lines}")


def take_setup_lines(table: Table, account: Account) -> None:
    """In a table without setups, a line such as "Setup pins" has them where the jobs have their times."""
    if (table.roles.keys() | account.chosen.keys()) & set(SETUP_ROLES):
        if account.setup_lines:
            raise InputError("the setups cannot stand both in columns and in rows")
        return
    found = [
        index for index, line in enumerate(table.lines if account.setup_lines else ()) if line in account.setup_lines
    ]
    found = found or _find_setup_lines(table, account)
    if not found:
        return
    if "time" in table.roles or ("family" not in table.roles and len(found) > 1):
        raise InputError(f"{table.named(found)}: setups in rows need a row for each job, and a column of families")
    account.notes.append(f"read as setups: {table.named(found)}")
    for setup, time in ("s1", "a"), ("s2", "b"):
        times = table.amounts[time]
        table.amounts[setup] = [None if "family" in table.roles else times[found[0]]] * len(times)
        for index in found:
            table.amounts[setup][index] = times[index]
    _hand_down(table, set(found))


def _find_setup_lines(table: Table, account: Account) -> list[int]:
    """Ask about them, unless each family has one and their labels say no more than that they are its setups."""
    families = table.cells("family")
    for column in dict.fromkeys([*table.naming, *(column for column in table.unused() if column.sources is None)]):
        speaking = {name for name in set(column.cells) if type(name) is str and speaks_of_setups(name)}
        if column not in table.naming:  # a remark such as "Setup: 5" leaves its line a job
            speaking = {name for name in speaking if not any(map(str.isdigit, name))}
        if not speaking or not (column.label or column in table.naming):
            continue
        found = [k for k, name in enumerate(column.cells) if name in speaking and table.lines[k] not in table.settled]
        plain = [index for index in found if _says_only_setup(column.cells[index], cell_text(families[index]))]
        in_each = "family" in table.roles and Counter(families[index] for index in found) == Counter(set(families))
        counts = {cell_text(count) for count in map(table.cells("count").__getitem__, found)}
        names = [cell_text(table.jobs.cells[index]) for index in found] if table.jobs else []
        are_no_jobs = counts <= {"", "1"} and all(not name or speaks_of_setups(name) for name in names)
        if in_each and plain == found and are_no_jobs and "time" not in table.roles:
            return found
        are_openings = table.roles.keys().isdisjoint(["family", "time"]) and found[:1] == [0]
        if found := found if (in_each or are_openings) and len(found) > 1 else plain:
            return _ask(table, found, account)
    return _ask(table, found, account) if (found := _odd_lines(table)) else []


def _says_only_setup(label: str, family: str) -> bool:
    words = re.findall(r"[^\W_]{2,}", re.sub("set[ -]up|change[ -]over", "", label.lower().replace(family.lower(), "")))
    return all(map(is_known, words))


def _odd_lines(table: Table) -> list[int]:
    """The first lines of all families, or the last, if they alone share a word or lack a name, in any language."""
    if "family" not in table.roles or "time" in table.roles:
        return []
    families = list(enumerate(table.cells("family")))
    ends = [sorted({family: index for index, family in order}.values()) for order in (reversed(families), families)]
    if not 1 < len(ends[0]) <= len(families) / 2:
        return []
    for column in filter(None, [table.jobs, *(other for other in table.unused() if not is_plainly_else(other.label))]):
        texts = column.texts()
        odd = [found for found in ends if _stand_out(texts, found, column is table.jobs)]
        is_open = len(odd) == 1 and all(table.times(k) and table.lines[k] not in table.settled for k in odd[0])
        if is_open:  # if both ends stand out, each family just has the same jobs
            return odd[0]
    return []


def _stand_out(texts: list[str], found: list[int], are_names: bool) -> bool:
    def marks(text: str) -> set[str]:
        if are_names:
            return set(re.findall(r"[^\W\d_]{3,}", text.lower())) if text else {""}
        return {text} if text.isalpha() else set()

    shared = set.intersection(*(marks(texts[index]) for index in found))
    others = {texts[index] for index in set(range(len(texts))).difference(found)} if shared else set()
    return bool(shared.difference(*map(marks, others))) and (are_names or len(others) == 1)


def _ask(table: Table, indices: list[int], account: Account) -> list[int]:
    """Reading goes on as if the lines were setups."""
    address = table.sheet.address(table.lines[index] for index in indices)
    doubt = f"{table.named(indices)}: this may be a setup"
    setups = column_options([("setup", SETUP_LINES + address)])
    readings = {"to read as jobs": option("keep", address), "to leave out": option("drop", address)}
    if "time" in table.roles or ("family" not in table.roles and len(indices) > 1):
        account.ask(f"{doubt}; if it is, put the setups in the columns s1 and s2", readings)
    else:
        account.ask(doubt, {"to read as setups": setups} | readings)
    return indices


def leave_out_headings(table: Table) -> None:
    """A line with a family but no job, above or below the family's jobs, only hands its setups to them."""
    if "family" in table.roles and None in table.amounts.get("a", ()):
        own = [table.cells(role) for role in ("job", "a", "b", "count")]
        _hand_down(table, {index for index, cells in enumerate(zip(*own, strict=True)) if set(cells) == {None}})


def _hand_down(table: Table, indices: Collection[int]) -> None:
    """Leave out these lines, and give what they say of a family to the first of its jobs."""
    families = table.cells("family")
    heirs = {family: index for index, family in reversed([*enumerate(families)]) if index not in indices}
    for index in sorted(indices):
        if (heir := heirs.get(families[index])) is None:
            raise InputError(f"{table.where(index)}: a is missing, and no job of this family is listed")
        for role in (role for role in FAMILY_ROLES if role in table.amounts):
            values = table.amounts[role]
            if isinstance(fault := values[index], InputError):
                raise InputError(f"{table.where(index)}: {fault}")
            if values[heir] is None:
                values[heir] = values[index]
            elif values[index] not in (None, values[heir]):
                raise InputError(f"{table.where(index)}: {role} is {values[index]}, but the family has {values[heir]}")
    table.leave_out(set(indices))
