"""Loose lines such as "Max batch size, 2", which say one thing of all families."""

import re
from collections.abc import Iterator
from dataclasses import replace

from gzmilp.io.tables.cells import Cell, is_amount, plain_name, typed
from gzmilp.io.tables.grid import Grid
from gzmilp.io.tables.headers import FAMILY_ROLES, GUESS, meaning
from gzmilp.io.tables.layout.roles import claims, matching_labels
from gzmilp.io.tables.measures import UNITS
from gzmilp.io.tables.table import Column, Table

_TERMS = {"attached": "setups", "detached": "setups", "batch": "availability", "item": "availability"}
_MOST_SETTINGS = 50


def take_settings(table: Table) -> Table:
    """With a column for each such line whose label is known, or is named by the user."""
    if not any(block.lines for block in table.unread):
        return table
    families = set(map(plain_name, set(table.texts("family")))) - {""}
    roles, columns, notes, left = dict(table.roles), list(table.columns), list[str](), []
    for block in table.unread:
        names_a_family = any(plain_name(text) in families for line in block.top for text in line.texts())
        taken = set()
        for line, label, cell in _settings(block) if block.visible and not names_a_family else ():
            role = _role(table, label, block.line_name(line), cell)
            if role and len(notes) < _MOST_SETTINGS:
                sources = dict.fromkeys(table.lines, line)
                place = block.line(line).places[-1]
                columns.append(
                    Column(block, place, label, meaning(label), {line: cell}, block.line_name(line), sources)
                )
                if role != "availability":  # which finds its own column
                    roles.setdefault(role, columns[-1])
                notes.append(f"{columns[-1].title} is read as the {role} of every family")
                taken.add(line)
        left.append(block.part(line for line in block.lines if line.number not in taken) if taken else block)
    aside = [line.number for line in left[0].lines]
    return replace(table, roles=roles, columns=columns, aside=aside, others=left[1:]).told(notes)


def _settings(block: Grid) -> Iterator[tuple[int, str, Cell]]:
    """The number, the label and the value of each line that has just these."""
    over = ""
    for line in block.top:
        texts = line.texts()
        cell: Cell | None = line.cells[-1]
        if len(texts) == 2 and [meaning(text).kind for text in texts] == ["machine", "setup"]:
            over = f"{texts[1]} "  # a table of the two machines
        elif len(texts) == 1:
            texts = re.split("[:=]", texts[0], maxsplit=1)
            cell = typed(texts[-1])
        elif len(texts) == 3 and texts[2].lower() in UNITS:
            texts, cell = texts[:2], typed(f"{texts[1]} {texts[2]}")
        if len(texts) == 2 and cell:
            yield line.number, over + texts[0].strip(), cell


def _role(table: Table, label: str, address: str, cell: Cell) -> str:
    if not is_amount(cell):
        role = _TERMS.get(cell.text.lower(), "")
        return role if role == label.lower().strip(":") else ""
    for role in *FAMILY_ROLES, "count":
        if matching_labels(table.chosen.get(role, ""), {0: label, 1: address}):
            return role
    roles = claims({0: meaning(label)}, FAMILY_ROLES) if meaning(label).rank != GUESS else {}
    return next((role for role in roles if role in FAMILY_ROLES and role not in table.chosen), "")
