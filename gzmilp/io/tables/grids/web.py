"""The tables of an HTML page, one below the other with the page's text between them, as a spreadsheet opens it."""

import re
from dataclasses import dataclass, field
from email import message_from_string, policy
from html.parser import HTMLParser

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import Cell, Kind
from gzmilp.io.tables.grid import Grid
from gzmilp.io.tables.grids.stored import Allowance, Area, Sheet, text_cell, value_cell

_UNSEEN = ("script", "style", "title", "xml", "template")
_BREAKS = ("p", "div", "br", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_MOST_COLUMNS, _MOST_ROWS = 1000, 65_534
"""What HTML lets one cell span."""


def unpacked(text: str) -> str:
    """The pages of a web archive."""
    parts = message_from_string(text, policy=policy.default).walk()
    return "\n".join(part.get_content() for part in parts if part.get_content_type() == "text/html")


def grid(text: str) -> Grid:
    """The whole page."""
    page = _Page()
    page.feed(text + "<p>")  # the tag ends any last text
    if page.rawdata or page.unseen:
        raise InputError(f"line {page.getpos()[0]}: the HTML page has a tag or a comment that is never closed")
    if not page.has_table:
        raise InputError("this is an HTML or XML page without a table; save the table as xlsx or CSV")
    while page.tables:
        page.handle_endtag("table")
    return page.sheet.grid()


@dataclass
class _Table:
    """One that is still open. `busy` has, for a column, the last row of the cell that covers it from above."""

    row: int = 0
    column: int = 0
    cell: dict[str, str] | None = None
    """The attributes of the open cell."""
    busy: dict[int, int] = field(default_factory=dict)
    is_in_row: bool = False


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet("", Allowance())
        self.tables: list[_Table] = []
        self.has_table = False
        self.unseen = ""
        """The open element whose text the page does not show."""
        self._texts: list[str] = []
        self._row = 0

    def handle_data(self, data: str) -> None:
        if not self.unseen:
            self._texts.append(data)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        said = {name: value or "" for name, value in attrs}
        if self.unseen:
            return
        if tag in _UNSEEN:
            self.unseen = tag
        elif tag == "table":
            self._end_text()
            self.tables.append(_Table())
            self.has_table = True
        elif tag == "tr" and self.tables:
            self._start_row(said)
        elif tag in ("td", "th") and self.tables:
            self._start_cell(said)
        elif tag == "input" and said.get("type", "text") in ("text", "number"):
            self._texts.append(said.get("value", ""))
        elif tag in _BREAKS:
            self._break()

    def handle_endtag(self, tag: str) -> None:
        if self.unseen:
            self.unseen = "" if tag == self.unseen else self.unseen
        elif tag in ("td", "th", "tr", "thead", "tbody", "tfoot", "table") and self.tables:
            self._end_text()
            self.tables[-1].is_in_row = tag in ("td", "th")
            if tag == "table":
                self.tables.pop()
                self._row += 1
        elif tag in _BREAKS:
            self._break()

    def _break(self) -> None:
        if self.tables and self.tables[-1].cell is not None:
            self._texts.append(" ")
        else:
            self._end_text()

    def _start_row(self, said: dict[str, str]) -> None:
        self._end_text()
        self._row += 1
        table = self.tables[-1]
        table.row, table.column, table.is_in_row = self._row, 0, True
        if _hides(said):
            self.sheet.hidden_rows.add(self._row)

    def _start_cell(self, said: dict[str, str]) -> None:
        table = self.tables[-1]
        if not table.is_in_row:
            self._start_row({})
        self._end_text()
        table.column += 1
        while table.busy.get(table.column, 0) >= table.row:
            self.sheet.allowance.spend(11, "", table.row, table.column)
            table.column += 1
        table.cell = said

    def _end_text(self) -> None:
        """Put the text so far in the open cell, or else in a row of its own."""
        text = re.sub(r"[ \t\r\n\f]+", " ", "".join(self._texts)).strip()
        self._texts = []
        table = self.tables[-1] if self.tables else _Table()
        if table.cell is None:
            if text:
                self._row += 1
                self.sheet.put(self._row, 1, text_cell(text))
            return
        self.sheet.put(table.row, table.column, _cell(text, table.cell))
        if _hides(table.cell):
            self.sheet.hidden_columns.add(table.column)
        bottom = table.row + _span(table.cell, "rowspan", _MOST_ROWS) - 1
        right = table.column + _span(table.cell, "colspan", _MOST_COLUMNS) - 1
        if (bottom, right) != (table.row, table.column):
            self.sheet.areas.append(Area(table.row, table.column, bottom, right))
        if bottom > table.row:
            self.sheet.allowance.spend(right - table.column, "", table.row, table.column)
            table.busy |= dict.fromkeys(range(table.column, right + 1), bottom)
        table.column, table.cell = right, None


def _hides(said: dict[str, str]) -> bool:
    return "hidden" in said or "display:none" in said.get("style", "").lower().replace(" ", "")


def _span(said: dict[str, str], name: str, most: int) -> int:
    digits = re.match(r"\s*([0-9]{1,9})", said.get(name, ""))
    return min(most, max(1, int(digits[1]))) if digits else 1


def _cell(text: str, said: dict[str, str]) -> Cell | None:
    """Spreadsheets keep a number's digits beside the rounded ones that the page shows, and LibreOffice its format."""
    cell = text_cell(text)
    stored = said.get("sdval") or said.get("x:num") or ""
    if not cell or not re.fullmatch(r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?", stored):
        return cell
    if code := ";".join(said.get("sdnum", "").split(";")[2:]):
        return value_cell(float(stored), code)
    if cell.kind is Kind.CLOCK:
        return value_cell(float(stored), cell.unit or "h:mm")
    if cell.kind is Kind.NUMBER and not re.match("0[0-9]", text):
        return value_cell(float(stored), f'0"{cell.unit}"')
    return cell
