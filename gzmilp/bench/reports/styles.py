"""A table in each format for people. Every text passes through that format's escape."""

import re
import textwrap
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from importlib.resources import files
from typing import NamedTuple

from gzmilp.display.notebook import html_table
from gzmilp.display.text import printable

_MOST_ROWS, _MOST_ALARMS = 100, 10
_GAP = "  "
_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}", "-": "-{}"}
_LATEX |= {character: f"\\{character}" for character in "&%$#_{}"}


class Table(NamedTuple):
    """Texts as they are shown, but not yet escaped."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    names: int
    """How many leading columns are names, and stand flush left."""
    footnotes: Sequence[str] = ()
    """They stand directly below the table in every format, LaTeX included."""
    legend: str = ""
    alarms: Sequence[str] = ()
    spans: Sequence[tuple[str, int]] = ()
    """A line above the header: each title, and the number of columns that it covers."""
    marked: Collection[tuple[int, int]] = ()
    """The row and column of each cell that stands out."""

    def cells(self, escape: Callable[[str], str], mark: str) -> Iterator[list[str]]:
        """The rows, with a marked cell in the place of the `{}` in `mark`."""
        for index, row in enumerate(self.rows):
            texts = [escape(printable(text)) for text in row]
            yield [mark.replace("{}", text) if (index, k) in self.marked else text for k, text in enumerate(texts)]

    def full_header(self) -> list[str]:
        """The header with the titles above it, for a format that has one line for both."""
        titles = [title for title, width in self.spans for _ in range(width)] or [""] * len(self.header)
        return [printable(f"{title} {name}".strip()) for title, name in zip(titles, self.header, strict=True)]


def percent(value: float | None, digits: int = 2) -> str:
    """A fraction in percent, without the sign."""
    return "" if value is None else f"{100 * value:.{digits}f}"


def as_text(table: Table) -> str:
    """In aligned columns. A marked cell has a star."""
    rows = [list(map(printable, table.header)), *table.cells(str, "*{}")]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    titles = []
    end = 0
    for title, count in table.spans:
        start, end = end, end + count
        room = sum(widths[start:end]) + len(_GAP) * (count - 1)
        widths[start] += max(0, len(printable(title)) - room)
        titles.append(printable(title).rjust(room))
    lines = [_GAP.join(titles)] if titles else []
    for row in rows:
        cells = (text.ljust(widths[k]) if k < table.names else text.rjust(widths[k]) for k, text in enumerate(row))
        lines.append(_GAP.join(cells).rstrip())
    for paragraph in filter(None, [*table.footnotes, table.legend]):
        lines += ["", textwrap.fill(paragraph, 100)]
    if table.alarms:
        lines += ["", *(f"! {printable(alarm)}" for alarm in table.alarms)]
    return "\n".join(lines) + "\n"


def as_markdown(table: Table) -> str:
    """A marked cell is bold."""

    def escaped(text: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|&~$#!]|(?<=\w):(?=//)|(?<=www)\.|@", r"\\\g<0>", printable(text))

    rule = [":--" if k < table.names else "--:" for k in range(len(table.header))]
    rows = [list(map(escaped, table.full_header())), rule, *table.cells(escaped, "**{}**")]
    lines = ["| " + " | ".join(cells) + " |" for cells in rows]
    for footnote in table.footnotes:
        lines += ["", f"**{escaped(footnote)}**"]
    alarms = [f"- **!** {escaped(alarm)}" for alarm in table.alarms]
    return "\n".join([*lines, "", escaped(table.legend), "", *alarms]).rstrip() + "\n"


def as_latex(table: Table) -> str:
    """A `tabular` that needs no package. A marked cell is bold."""

    def escaped(text: str) -> str:
        return "".join(_LATEX.get(character, character) for character in printable(text))

    def line(cells: Sequence[str]) -> str:
        return " & ".join(cells) + r" \\"

    def spanning(text: str, count: int, side: str) -> str:
        return rf"\multicolumn{{{count}}}{{{side}}}{{{escaped(text)}}}"

    width = len(table.header)
    lines = [f"% {printable(table.legend)}", rf"\begin{{tabular}}{{{'l' * table.names}{'r' * (width - table.names)}}}"]
    lines.append(r"\hline")
    if table.spans:
        lines.append(line([spanning(title, count, "c") for title, count in table.spans if count]))
    lines += [line(list(map(escaped, table.header))), r"\hline"]
    lines += [*map(line, table.cells(escaped, r"\textbf{{}}")), r"\hline"]
    remarks = [part for footnote in table.footnotes for part in textwrap.wrap(footnote, 80)]
    remarks += [f"! {printable(alarm, 120)}" for alarm in table.alarms]
    lines += [line([spanning(remark, width, "l")]) for remark in remarks]
    return "\n".join([*lines, r"\end{tabular}"]) + "\n"


def as_page(table: Table, summary: str = "", pictures: Mapping[tuple[str, str], str] | None = None) -> str:
    """One self-contained page of HTML. `pictures` has the address of each under its title and its description."""
    import jinja2

    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    page = jinja2.Environment(autoescape=True, finalize=_printable_if_text).from_string(template)
    return page.render(table=table, summary=summary, pictures=pictures or {})


def _printable_if_text(value: object) -> object:
    return printable(value) if isinstance(value, str) else value


def for_notebook(table: Table) -> str:
    """The table alone, as a piece of HTML. Of many alarms it has the first."""
    notes = [*table.footnotes, table.legend, *(f"! {alarm}" for alarm in table.alarms[:_MOST_ALARMS])]
    if len(table.alarms) > _MOST_ALARMS:
        notes.append(f"! and {len(table.alarms) - _MOST_ALARMS:,} more, in the report's alarms")
    rows = table.rows[:_MOST_ROWS]
    return html_table(table.full_header(), rows, left=range(table.names), total=len(table.rows), notes=notes)
