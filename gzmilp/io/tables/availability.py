"""The column that gives the availability. Plants use the word for stock, uptime and dates too."""

from difflib import get_close_matches

from gzmilp.errors import InputError
from gzmilp.instance import Availability
from gzmilp.io.tables.cells import blank, cell_text
from gzmilp.io.tables.headers import plain_header
from gzmilp.io.tables.table import Column, Table

_HEADERS = ("availability", "availabilitykind", "availabilitytype", "jobavailability")
_ANSWERS = {"yes", "no", "y", "n", "true", "false"}


def take_availability(table: Table) -> Availability | None:
    """What the table says, in one row or in all. Its column then counts as read; one of the plant's own does not."""
    found: tuple[Availability, str] | None = None
    for column in table.unused():
        if plain_header(column.label) not in _HEADERS:
            continue
        words: dict[str, str] = {}
        beside = [(line, cells[column.place]) for line, cells in table.aside if column.place < len(cells)]
        below = [(line, cell) for line, cell in beside if line > table.header_line and _is_near(cell_text(cell))]
        for line, cell in *zip(table.lines, column.cells, strict=True), *below:
            if not blank(cell) and (word := cell_text(cell).lower()) not in words:
                words[word] = table.sheet.line_name(line)
        if not _is_ours(column, list(words)):
            continue
        table.roles["availability"] = column
        for word, place in words.items():
            try:
                kind = Availability(word)
            except InputError as error:
                raise InputError(f"{place}: {error}; if the column means something else, rename it") from None
            if (found := found or (kind, place))[0] is not kind:
                raise InputError(f"{place}: availability is {kind}, which conflicts with {found[0]} in {found[1]}")
    return found[0] if found else None


def _is_ours(column: Column, words: list[str]) -> bool:
    """By a word like ours, so that a slip is refused; or by our very header above one word that is no yes or no."""
    if column.label == "availability" and len(words) == 1 and words[0].isalpha() and words[0] not in _ANSWERS:
        return True
    return any(map(_is_near, words[:100])) or any(word in list(Availability) for word in words)


def _is_near(text: str) -> bool:
    return bool(get_close_matches(text.lower().partition(" ")[0][:20], ["batch", "item", "job"], cutoff=0.7))
