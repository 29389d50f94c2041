"""Text for people and programs to read."""

from abc import ABC, abstractmethod
from collections.abc import Container, Sequence
from typing import Any


class JsonForm(ABC):
    """A result of any kind, which can be had as JSON."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The content in JSON values, and a `Decimal` for a time whose digits a float would change."""

    def to_json(self) -> str:
        """The content as JSON text, with all the digits of each time."""
        import simplejson

        return simplejson.dumps(self.to_dict(), use_decimal=True, allow_nan=False)


def printable(text: str, longest: int | None = None) -> str:
    """Control characters become escapes, so that a name cannot move a cursor or break a line."""
    if not text.isprintable():
        text = "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)
    return text if longest is None or len(text) <= longest else text[: longest - 1] + "…"


def counted(number: int, one: str, many: str = "") -> str:
    """As in "1 job" and "2 jobs"."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def with_copies(name: str, count: int) -> str:
    """As in "shaft" and "shaft x3"."""
    return f"{name} x{count}" if count > 1 else name


def some(items: Sequence[object], most: int = 8) -> str:
    """The first items, and how many more there are."""
    first = ", ".join(map(str, items[:most]))
    return f"{first} and {len(items) - most:,} more" if len(items) > most else first


def aligned(rows: Sequence[Sequence[str]], left: Container[int]) -> str:
    """The rows in columns; those numbered in `left` are flush left, the others flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(cell.ljust(widths[k]) if k in left else cell.rjust(widths[k]) for k, cell in enumerate(row)).rstrip()
        for row in rows
    )
