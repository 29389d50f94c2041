"""Text for people to read."""

from collections.abc import Container, Sequence


def printable(text: str, longest: int | None = None) -> str:
    """Control characters become escapes, so that a name cannot move a cursor or break a line."""
    if not text.isprintable():
        text = "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)
    return text if longest is None or len(text) <= longest else text[: longest - 1] + "…"


def aligned(rows: Sequence[Sequence[str]], left: Container[int]) -> str:
    """The rows in columns; those numbered in `left` are flush left, the others flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(cell.ljust(widths[k]) if k in left else cell.rjust(widths[k]) for k, cell in enumerate(row)).rstrip()
        for row in rows
    )
