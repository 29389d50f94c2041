"""Short tables for a notebook to show. Every name in them stays text."""

from collections.abc import Container, Iterable, Sequence
from html import escape

from gzmilp.display.text import counted, printable

MOST_ROWS = 12

_LONGEST_CELL = 100
_NO_MATH = "tex2jax_ignore mathjax_ignore"
"""Jupyter would otherwise typeset whatever stands between two dollar signs."""


def html_table(
    header: Sequence[str],
    rows: Sequence[Sequence[str]],
    *,
    title: str = "",
    left: Container[int] = (),
    total: int = 0,
    notes: Iterable[str] = (),
) -> str:
    """The first `rows` of `total`. The columns numbered in `left` are flush left, the others flush right."""

    def line(tag: str, cells: Sequence[str]) -> str:
        parts = []
        for column, cell in enumerate(cells):
            side = "left" if column in left else "right"
            parts.append(f'<{tag} style="text-align: {side}">{escape(printable(cell, _LONGEST_CELL))}</{tag}>')
        return f"<tr>{''.join(parts)}</tr>"

    above = f"<p><b>{escape(printable(title))}</b></p>" if title else ""
    body = "".join(line("td", row) for row in rows)
    table = f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
    remarks = [f"... and {counted(total - len(rows), 'more row')}"] if total > len(rows) else []
    below = "".join(f"<p>{escape(printable(remark))}</p>" for remark in [*remarks, *notes])
    return f'<div class="{_NO_MATH}">{above}{table}{below}</div>'
