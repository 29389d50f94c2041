"""The column that gives the availability. Plants use the word for stock, uptime and dates too."""

from dataclasses import replace
from difflib import get_close_matches

from gzmilp.errors import InputError
from gzmilp.instance import Availability
from gzmilp.io.tables.headers import plain_header
from gzmilp.io.tables.table import Column, Table
from gzmilp.io.tables.words import words


def take_availability(table: Table) -> Table:
    """With what the table says, in one row or in all. Its column counts as read, unless it is the plant's own."""
    found: tuple[Availability, str] | None = None
    for column in table.unused:
        if plain_header(column.label) not in words("availability"):
            continue
        cells = table.filled(column)
        cells |= {line: cell for line in table.aside if (cell := column.at(line)) and _is_near(cell.text.lower())}
        lines: dict[str, int] = {}
        for line, cell in cells.items():
            lines.setdefault(cell.text.lower(), line)
        if not _is_ours(column, list(lines)):
            continue
        table = table.with_roles({"availability": column})
        for word, line in lines.items():
            place = table.where(line, column)
            try:
                kind = Availability(word)
            except InputError as error:
                raise InputError(f"{place}: {error}; if the column means something else, rename it") from None
            found = found or (kind, place)
            if found[0] is not kind:
                raise InputError(f"{place}: availability is {kind}, which conflicts with {found[0]} in {found[1]}")
    return replace(table, availability=found[0]) if found else table


def _is_ours(column: Column, said: list[str]) -> bool:
    """By a word like ours, so that a slip is refused; or by our very header above one word that is no yes or no."""
    if column.label == "availability" and len(said) == 1 and said[0].isalpha() and said[0] not in words("yes or no"):
        return True
    return any(map(_is_near, said[:100])) or any(word in list(Availability) for word in said)


def _is_near(text: str) -> bool:
    return bool(get_close_matches(text.partition(" ")[0][:20], ["batch", "item", "job"], cutoff=0.7))
