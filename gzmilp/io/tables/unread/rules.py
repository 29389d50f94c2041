"""Asks about what could be a plant rule: a value that is constant in each family, or a line that speaks of one."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from gzmilp.errors import InputError
from gzmilp.instance import FAMILY_RULES, LIMITS
from gzmilp.io.doubts import Answer, Doubt, answer, naming
from gzmilp.io.tables.cells import Cell, Kind, time_unit, typed
from gzmilp.io.tables.grid import quoted
from gzmilp.io.tables.headers import LONGEST_HEADER, PARTS, has_own_unit, meaning, words_in
from gzmilp.io.tables.hints import Else, how_else, rules_like, speaks_of_things, speaks_of_time
from gzmilp.io.tables.measures import UNITS
from gzmilp.io.tables.table import Table
from gzmilp.io.tables.units.numbers import Numbers
from gzmilp.io.tables.unread.spare import Spare
from gzmilp.io.tables.words import stems, whole
from gzmilp.rules import option_of
from gzmilp.times import as_time, time_text

_MEANINGS = {
    "max_batch_size": "the most jobs in a batch",
    "max_batches": "the most batches of a family",
    "transport_time": "the time from the first machine to the second",
}
_AMOUNT = re.compile(r"(?<![\w.,:])(\d+(?:[.,:]\d+)*)\b ?([^\W\d_]*)")
_MOST_NUMBERS = 3


def _open(table: Table, rules: Sequence[str]) -> list[str]:
    return [rule for rule in rules if rule not in (*table.roles, *table.chosen, *table.answers.rules)]


def _names_a_rule(text: str) -> bool:
    """As "Transfer quantity" does. "Lot size" may as well be a quantity."""
    has_stem = stems("of batches", "of batch sizes", "of transport").search(text)
    return bool(has_stem or whole("for a limit", "for a transport").search(text))


def about_rule_columns(table: Table, spare: Sequence[Spare]) -> Iterator[Doubt]:
    """A column that the user has said is no quantity, or no setup, is left to a note."""
    for each in spare:
        is_declined = table.chosen.get("count") == "" and each.are_whole
        if is_declined or table.chosen.get("s1") == "" or not (rules := _open(table, _rules_for(table, each))):
            continue
        column = each.column
        answers = [table.giving(f"for {_MEANINGS[rule]}", {rule: column}) for rule in rules]
        answers.append(naming("if it is no plant rule", ((rule, "") for rule in rules)))
        question = f"{column.title} has one value for each family, so it could give {' or '.join(rules)}"
        yield Doubt(table.place, question, tuple(answers), table.view(columns=[column]))


def _rules_for(table: Table, each: Spare) -> list[str]:
    """Those that both its header and its numbers allow."""
    label = each.column.label[:LONGEST_HEADER]
    named = rules_like(label)
    is_else = how_else(label) > (Else.LIKELY if named else Else.NOT) and not whole("for a size").search(label)
    if is_else or not each.has_numbers or not each.is_of_families:
        return []
    if named:
        has_counts = "count" in table.roles and "count" not in table.chosen
        rules = [rule for rule in named if has_own_unit(rule, label)]
        if not _names_a_rule(label) and (each.are_all_one or not (has_counts or each.repeats)):
            return []
    else:
        if table.chosen.keys() & {"s1", "count"}:  # the user has picked among the columns of numbers
            return []
        has_setups = not table.roles.keys().isdisjoint(["s1", "setup"])
        is_asked = ("count" not in table.roles and each.could_be_counts) or (not has_setups and each.could_be_setups)
        if is_asked or each.repeats < 2 or each.are_all_one or each.column.meaning.machine or each.is_called_setup:
            return []
        rules = list(FAMILY_RULES)
    could_count = each.are_whole and not speaks_of_time(label)
    could_time = each.has_times or not speaks_of_things(label)
    return [rule for rule in rules if (could_count if rule in LIMITS else could_time)]


def about_rule_lines(table: Table) -> Iterator[Doubt]:
    """A loose line with a number that speaks of a limit on batches, or of a transport."""
    asked: set[str] = set()
    for text, place in table.loose_texts().items():
        has_limit = whole("for a limit", "for a size").search(text) and re.search(r"batch|\blo[st]", text.lower())
        if not (has_limit or stems("of transport").search(text) or re.search(r"sub\W?lot", text.lower())):
            continue
        rules = [rule for rule in _open(table, rules_like(text)) if rule not in asked]
        cells = [
            typed(" ".join(pair)) if pair[1].lower() in UNITS else typed(pair[0]) for pair in _AMOUNT.findall(text)
        ]
        amounts = [cell for cell in cells if cell and cell.kind is not Kind.TEXT][:_MOST_NUMBERS]
        if not rules or not amounts:
            continue
        asked.update(rules)
        answers = [way for rule in rules for cell in amounts for way in _setting(table, rule, cell, text)]
        answers.append(naming("if not", ((rule, "") for rule in rules)))
        question = f"this could give the plant rule {' or '.join(rules)}"
        yield Doubt(f"{place} ({quoted(text)})", question, tuple(dict.fromkeys(answers)), table.view())


def about_ready_lines(table: Table) -> Iterator[Doubt]:
    """A loose line such as "M2 is free at 60"."""
    if not _open(table, ["ready"]):
        return
    for text, place in table.loose_texts().items():
        said = whole("for being free").search(text)
        if said and _AMOUNT.search(text, said.end()) and _names_a_machine(table, text[: said.start()]):
            question = "this could say when a machine is first free; if it does, give --ready T1,T2"
            none = answer("if both are free from the start", ("ready", "0,0"))
            yield Doubt(f"{place} ({quoted(text)})", question, (none,), table.view())
            return


def _names_a_machine(table: Table, text: str) -> bool:
    parts = words_in(text)
    is_named = any(name and name.lower() in text.lower() for name in table.route.machines if len(name) > 1)
    return is_named or any(PARTS.get(word) == "machine" for word in parts)


def _setting(table: Table, rule: str, cell: Cell, text: str) -> Iterator[Answer]:
    """The option with this number, in the unit in which the table is read; nothing if it cannot be one."""
    flag, own, target = option_of(rule).removeprefix("--"), time_unit(cell) or meaning(text).unit, table.times.unit
    try:
        value = as_time(cell.value) if cell.kind is Kind.CLOCK else Numbers().time(cell, rule)
        if rule not in LIMITS and own and target:
            value = as_time(Fraction(value) * own / UNITS[target])
    except InputError:
        return
    if rule in LIMITS:
        if type(value) is int and value and not time_unit(cell):
            yield answer("for every family", (flag, str(value)))
    elif target:
        yield answer(f"for every family, as {time_text(value)} {target}", (flag, time_text(value)))
    elif cell.kind is not Kind.CLOCK:
        yield answer("for every family, in the unit of the other times", (flag, time_text(value)))


def rule_hints(table: Table) -> Iterator[str]:
    """For each column that is called something like plant rules which the table lacks, how to read it as each."""
    for column in table.unused:
        rules = _open(table, rules_like(column.label[:LONGEST_HEADER])) if column.meaning.kind != "detail" else []
        if rules:
            options = " or ".join(table.giving("", {rule: column}).typed for rule in rules)
            yield f"{column.title} is not read as a plant rule; if it is one, give {options}"
