"""Loose lines such as "Max batch size, 2", which say one thing of all families, and what only looks like a rule."""

import re
from collections.abc import Iterator

from gzmilp.io.tables.account import Account, column_options
from gzmilp.io.tables.cells import blank, cell_text, plain_name
from gzmilp.io.tables.headers import FAMILY_ROLES, GUESS, meaning
from gzmilp.io.tables.roles import claims, matching_labels
from gzmilp.io.tables.sheet import quoted
from gzmilp.io.tables.table import Column, Table
from gzmilp.io.tables.units import UNITS, is_amount
from gzmilp.rules import option_of

_TERMS = {"attached": "setups", "detached": "setups", "batch": "availability", "item": "availability"}
_LIKE_RULES = {
    "max_batches": re.compile(r"batches|sublots|max.*lots"),
    "max_batch_size": re.compile(
        r"capacity|pallet|container|(?:batch|lot).?size|(?:max|most).*(?:size|qty|quantity|pieces|pcs|batch|\blo[st])"
    ),
    "transport_time": re.compile(r"transport|transfer|transit|travel|\blag\b|move.?time"),
}
_SURELY = re.compile(r"(?=.*(?:max|most|limit|capacity)).*(?:batch|\blo[st])|.*trans(?:port|fer|it)", re.IGNORECASE)


def take_settings(table: Table, account: Account) -> None:
    """Make a column of each such line whose label is known, or is named by the user."""
    for column in list(_loose_columns(table)):
        role = _role(column, account)
        if not role:
            continue
        table.columns.append(column)
        table.taken.add((column.sheet.name, table.source(0, column)))
        if role != "availability":  # which finds its own column
            table.roles.setdefault(role, column)
        account.notes.append(f"{column.title} is read as the {role} of every family")


def _loose_columns(table: Table) -> Iterator[Column]:
    """Not those of a block that names a family, as they may speak of that one only."""
    families = set(map(plain_name, set(table.roles["family"].texts()))) if "family" in table.roles else set()
    for block in table.unread() if table.lines else ():
        lines = [(line, [cell for cell in cells if not blank(cell)]) for line, cells in block.top]
        if not block.visible or any(plain_name(str(cell)) in families for _, cells in lines for cell in cells):
            continue
        over = ""
        for line, cells in lines:
            if [meaning(str(cell)).kind for cell in cells] == ["machine", "setup"]:
                over = f"{cells[1]} "  # a table of the two machines
            elif len(cells) == 1:
                cells = re.split("[:=]", cell_text(cells[0]), maxsplit=1)
            elif len(cells) == 3 and cell_text(cells[2]).lower() in UNITS:
                cells = [cells[0], f"{cells[1]} {cells[2]}"]
            if len(cells) == 2:
                label, sources = over + cell_text(cells[0]), dict.fromkeys(table.lines, line)
                yield Column(block, 1, label, meaning(label), cells[1:] * len(sources), block.line_name(line), sources)


def _role(column: Column, account: Account) -> str:
    value = column.cells[0]
    if not is_amount(value):
        return role if (role := _TERMS.get(cell_text(value).lower())) == column.label.lower().strip(":") else ""
    for role in *FAMILY_ROLES, "count":
        if matching_labels(account.chosen.get(role, ""), [column.label, column.address]):
            return role
    roles = claims({0: column.meaning}, 0, FAMILY_ROLES) if column.meaning.rank != GUESS else {}
    return next((role for role in roles if role in FAMILY_ROLES and role not in account.chosen), "")


def _rule_like(text: str) -> str | None:
    found = (role for role, pattern in _LIKE_RULES.items() if pattern.search(text.lower()))
    return None if re.search("cost|price", text.lower()) else next(found, None)


def ask_about_rules(table: Table, account: Account) -> None:
    """Ask about any other loose line with a number that speaks of a limit on batches, or of a transport."""
    given = {*table.roles, *account.chosen, *account.rules}
    for text, place in table.loose_texts().items():
        number = _SURELY.match(text) and re.search(r"(?<![\w.])\d+(?:\.\d+)?\b", text)
        if number and (role := _rule_like(text)) and role not in given:
            given.add(role)
            readings = {"for every family": f"{option_of(role)} {number[0]}", "if not": column_options([(role, "")])}
            account.ask(f"{place} ({quoted(text)}) could give the plant rule {role}", readings)


def rule_hints(table: Table, chosen: dict[str, str]) -> Iterator[str]:
    """For each plant rule that the table lacks, how to read it from a column that is called something like it."""
    for column in table.unused():
        role = _rule_like(column.label[:100])
        if role and role not in (*table.roles, *chosen) and column.meaning.kind != "detail":
            yield f"{column.title} is not read as a plant rule; if it is one, give {table.option(role, column)}"
