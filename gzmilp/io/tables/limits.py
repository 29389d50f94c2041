"""The columns that limit a family's batches, and those that might."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from gzmilp.errors import InputError
from gzmilp.instance import LIMITS, as_limit
from gzmilp.io.tables.cells import Numbers
from gzmilp.io.tables.table import Table

_LIKE_RULES = {
    "max_batch_size": re.compile(
        r"capacity|pallet|container|(?:batch|lot).?size|max.*(?:size|qty|quantity|pieces|pcs)"
    ),
    "max_batches": re.compile(r"batches|sublots|max.*lots"),
    "transport_time": re.compile(r"transport|transfer|transit|travel|\blag\b|move.?time"),
}


def read_limits(table: Table, numbers: Numbers) -> None:
    """Add them to the table's `amounts`. An empty cell sets no limit."""

    @lru_cache(4096, typed=True)
    def limit(role: str, cell: Any) -> int | InputError | None:
        try:
            return None if cell is None else as_limit(role, numbers.count(cell, role))
        except InputError as error:
            return error

    for role in LIMITS:
        if role in table.roles:
            table.amounts[role] = [limit(role, cell) for cell in table.cells(role)]


def rule_hints(table: Table, chosen: dict[str, str]) -> Iterator[str]:
    """For each plant rule that the table lacks, how to read it from a column that is called something like it."""
    for role, pattern in _LIKE_RULES.items():
        if role in table.roles or role in chosen:
            continue
        for column in table.unused():
            label = column.label[:100].lower()
            if column.meaning.kind != "detail" and pattern.search(label) and not re.search("cost|price", label):
                yield f"{column.title} is not read as a plant rule; if it is one, give {table.option(role, column)}"
