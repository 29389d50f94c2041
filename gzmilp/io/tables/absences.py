"""What a table lacks is taken to be absent only if nothing left unread, anywhere in the file, could supply it."""

import re
from collections.abc import Callable
from decimal import Decimal
from itertools import pairwise
from typing import Any

from gzmilp.display.text import some
from gzmilp.io.tables.account import Account, column_options
from gzmilp.io.tables.headers import GUESS, is_plainly_else, may_count, speaks_of_counts, speaks_of_setups
from gzmilp.io.tables.operations import Pairs
from gzmilp.io.tables.sheet import quoted
from gzmilp.io.tables.strays import SETUP_REMARK, Strays
from gzmilp.io.tables.table import Column, Table
from gzmilp.io.tables.units import could_be_amount, is_amount, is_quantity

_MOST_OFFERED = 6
_MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_DATE_OR_CODE = re.compile(rf"\s*(?:\d+([-/.])(?:\d\d?|{_MONTHS})\1\d|00\d|\d\d? (?:{_MONTHS}))", re.IGNORECASE)
_PLAIN = re.compile(r"[0-9]+(?:[.,][0-9]+)?")
_WORKED_OUT = (min, max, sum, lambda pair: pair[0], lambda pair: pair[1])


def choose_job_names(table: Table, account: Account, exact: bool) -> None:
    """Without a column of jobs, the first unread column names them if it has a name or serial number for each."""
    if "job" in table.roles or "job" in account.chosen or exact:
        return
    before = min(table.roles[role].place for role in ("a", "b"))
    columns = [column for column in table.unused() if column.place < before and column.sources is None]
    for column in sorted(columns, key=lambda column: _numbers_jobs(table, column)):
        names = column.texts()
        numbers = any(map(is_amount, column.cells)) and not _numbers_jobs(table, column)
        other = column.meaning.kind in ("other", "detail") or speaks_of_setups(column.label)
        if all(names) and len(set(names)) == len(names) and not numbers and not other:
            table.roles["job"] = column
            return


def _numbers_jobs(table: Table, column: Column) -> bool:
    """Whether its numbers are names: by its header before the times, or because it comes first and counts up."""
    if column.meaning.kind == "label":
        return column.place < table.roles["time" if "time" in table.roles else "a"].place
    first = next((other for other in table.columns if any(cell is not None for cell in other.cells)), None)
    names = column.texts() if column is first else [""]
    return any(names == [str(start + k) for k in range(len(names))] for start in (0, 1) if names[0] == str(start))


def ask_about_absences(table: Table, machines: list[str], pairs: Pairs, account: Account) -> None:
    """Ask about whatever could be the setups, the families or the counts that the table lacks."""
    given, strays, asked = {*table.roles, *table.amounts, *account.chosen}, Strays(table), len(account.questions)
    spare = [column for column in table.unused() if column not in table.doubted]
    numeric = [column for column in spare if _has_numbers_to_read(table, column)]
    if "setup" not in given and (lacking := [role for role in ("s1", "s2") if role not in given]):
        holders = [column for column in spare if _is_called_setup(column)]
        holders += [column for column in numeric if column not in holders and _could_hold_setups(table, column)]
        _ask_about_setups(table, lacking, holders, machines, account)
    if "family" not in given and (table.families_matter or len(account.questions) > asked):
        holders = [column for column in spare if column not in table.doubted and _could_hold_families(table, column)]
        holders.sort(key=lambda column: column in numeric)
        _ask(table, "family", holders, strays.families(), account)
    if "count" not in given:
        holders = [column for column in numeric if _could_hold_counts(column, machines)]
        holders = [
            column for column in holders if all(_agree(column.cells[j], column.cells[k]) for j, k in pairs or ())
        ]
        holders.sort(key=lambda column: not speaks_of_counts(column.label))
        _ask(table, "count", holders, strays.counts(), account)


def _agree(one: Any, two: Any) -> bool:
    return one == two or None in (one, two)


def _ask(table: Table, role: str, holders: list[Column], elsewhere: str, account: Account) -> None:
    what, absence = {"family": ("families", "a family of its own"), "count": ("quantities", "one piece")}[role]
    none = {f"if each job is {absence}": column_options([(role, "")])}
    if holders:
        readings = {f"for {column.title}": table.option(role, column) for column in holders[:_MOST_OFFERED]}
        places = [column.title for column in holders] + ([elsewhere] if elsewhere else [])
        doubt = f"the header has no column {role!r}, and {some(places)} could hold {what}"
        account.ask(f"{table.place}: {doubt}", none | readings if holders[0] in table.doubted else readings | none)
        table.doubted.append(holders[0])
    elif elsewhere:
        account.ask(f"the table has no {what}, but {elsewhere} could give them; put them in a column {role!r}", none)


def _ask_about_setups(
    table: Table, lacking: list[str], holders: list[Column], machines: list[str], account: Account
) -> None:
    """The likeliest reading comes first: columns called setups, in the order of the machines that they name."""
    called = sum(map(_is_called_setup, holders)) or len(holders)
    names = [name.lower() for name in machines]
    ranked = sorted(holders[:called], key=lambda column: [name not in column.label.lower() for name in names])
    handles = [table.handle(column) for column in [*ranked, *holders[called:]][:_MOST_OFFERED]]
    ways: list[tuple[str, ...]] = [(handle,) for handle in handles]
    if len(lacking) == 2 and holders:
        ways = [*pairwise(handles)]
        if "time" in table.roles:  # one column has the setups of both machines
            ways += [(table.handle(column),) * 2 for column in holders[:_MOST_OFFERED]]
            ways.sort(key=lambda way: (way[0] == way[1]) == bool(holders[0].sources))
        elif called == 1:
            ways = [(handles[0], handles[0]), (handles[0], ""), ("", handles[0]), *ways]
    readings = {}
    for way in ways:
        titles = " and ".join(quoted(handle) if handle else "none" for handle in way)
        readings[f"for {titles}"] = column_options(zip(lacking, way, strict=True))
    readings["if there are none"] = column_options((role, "") for role in lacking)
    elsewhere = Strays(table).setups()
    if holders or len(lacking) == 1:
        places = [column.title for column in holders] + ([elsewhere] if elsewhere else [])
        could = f", and {some(places)} could hold setups" if places else ""
        if not account.questions:
            could += f"; it has {some([column.title for column in table.columns], 40)}"
        account.ask(f"{table.place}: the header has no column {' or '.join(map(repr, lacking))}{could}", readings)
        table.doubted += ranked[: len(lacking)]
    elif elsewhere:
        advice = "put them in the columns s1 and s2, here or in a table with a row for each family"
        account.ask(f"the table has no setups, but {elsewhere} could give them; {advice}", readings)


def _is_called_setup(column: Column) -> bool:
    """By its header, or by a remark in it such as "Setup: 5"."""
    if column.meaning.kind == "detail":
        return False
    texts = [cell.lower() for cell in set(column.cells[:1000]) if isinstance(cell, str)]
    if any(SETUP_REMARK.search(text) or (speaks_of_setups(text) and not column.label) for text in texts):
        return True
    if all(cell is None for cell in column.cells):
        return False
    return speaks_of_setups(column.label) or column.meaning.kind == "setup"


def _has_numbers_to_read(table: Table, column: Column) -> bool:
    """Whether it has numbers that are not plainly something else, nor names, nor worked out from the times."""
    may_count_jobs = column.label.lower() == "jobs" and column.sources is None
    if column.meaning.kind in ("job", "family", "machine", "step") and not may_count_jobs:
        return False
    if is_plainly_else(column.label) and not may_count(column.label):
        return False
    if not any(map(_has_digits_first, set(column.cells))):
        return False
    if speaks_of_counts(column.label):
        return True
    return not (_numbers_jobs(table, column) or _are_codes(column) or _is_worked_out(table, column))


def _are_codes(column: Column) -> bool:
    """By their equal length; "Order" may also number the orders from some start, or have long and unround numbers."""
    texts = column.texts()
    if not all(text.isdecimal() and len(text) < 19 for text in texts):
        return False
    numbers, lengths = sorted(map(int, texts)), set(map(len, texts))
    if not may_count(column.label) or "order" not in column.label.lower():
        return len(lengths) == 1 and min(lengths) > 4 and 2 < len(texts) == len(set(texts))
    is_run = numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return is_run or (min(lengths) > 2 and len(lengths) == 1 and any(number % 5 for number in numbers))


def _is_worked_out(table: Table, column: Column) -> bool:
    """As the least of each line's times is, or their sum, with or without its setups."""
    if "a" not in table.roles or (len(table.lines) < 3 and not may_count(column.label)):
        return False
    texts, setups = column.texts(), [table.amounts[role] for role in ("s1", "s2") if role in table.amounts]

    def fits(formula: Callable[[list[Any]], Any], more: list[list[Any]]) -> bool:
        for index, text in enumerate(texts):
            times = table.times(index) + [own[index] for own in more if type(own[index]) in (int, Decimal)]
            if len(times) < 2 or not _PLAIN.fullmatch(text) or Decimal(text.replace(",", ".")) != formula(times):
                return False
        return True

    return any(fits(formula, []) for formula in _WORKED_OUT) or fits(sum, setups)


def _has_digits_first(cell: Any) -> bool:
    """Also "5-10" or "3 each", which no reader could take but which may well be a setup."""
    if not isinstance(cell, str):
        return could_be_amount(cell)
    return cell.strip()[:1].isdigit() and not _DATE_OR_CODE.match(cell)


def _could_hold_setups(table: Table, column: Column) -> bool:
    sense = column.meaning
    another_machine = sense.kind == "time" and sense.names_machine and (sense.machine or 0) > 2
    read = [table.roles[role].meaning[:2] for role in ("a", "b") if role in table.roles]
    is_twin = column.sources is None and sense.rank != GUESS and sense.machine is not None and sense[:2] in read
    return not (another_machine or is_twin or speaks_of_counts(column.label) or may_count(column.label))


def _could_hold_counts(column: Column, machines: list[str]) -> bool:
    label, sense = column.label.lower(), column.meaning
    if sense.kind in ("time", "setup") or sense.unit or speaks_of_setups(label) or re.search(r"\btimes?\b", label):
        return False
    cells = [cell for cell in set(column.cells) if _has_digits_first(cell) and str(cell).strip() != "1"]
    if speaks_of_counts(label):
        return bool(cells)
    of_machine = any(len(name) > 1 and name.lower() in label for name in machines)
    return any(str(cell).strip() != "0" for cell in cells) and all(map(is_quantity, cells)) and not of_machine


def _could_hold_families(table: Table, column: Column) -> bool:
    """By names that recur. A colour or a number could, but only if the setups go with it."""
    names, sense = column.texts(), column.meaning
    if sense.kind in ("other", "detail", "machine", "step") or sense.machine is not None:
        return False
    jobs = len(set(table.cells("job"))) if "time" in table.roles else len(table.lines)
    if not names[0] or len(set(names) - {""}) >= jobs or speaks_of_counts(column.label):
        return False
    if re.search("customer|client|remark|comment|note|status", column.label.lower()):
        return False
    if "s1" not in table.amounts or not (is_plainly_else(column.label) or is_amount(names[0])):
        return True
    pairs = {pair for pair in zip(names, table.amounts["s1"], strict=True) if pair[0] and pair[1] is not None}
    return len(pairs) == len(dict(pairs))
