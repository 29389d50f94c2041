"""What an OpenDocument spreadsheet stores. It writes equal neighbours once, with how often they are repeated."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from gzmilp.io.tables.cells import Cell, Kind, date_cell, iso_duration, typed
from gzmilp.io.tables.grid import Grid
from gzmilp.io.tables.grids.number_formats import shown_as
from gzmilp.io.tables.grids.stored import Allowance, Area, Sheet, error_cell, text_cell, unsaved_cell, value_cell
from gzmilp.times import H_MM, H_MM_SS

_MOST_COLUMNS, _MOST_SPACES = 16_384, 1000
_CODES = {"hours": "h:", "minutes": "m:", "seconds": "s", "year": "y", "month": "y", "day": "d", "fraction": "0"}
"""For each part of a data style, that of a number format which has the same effect on reading."""
_SPREADSHEET = re.compile("office|collabora|gnumeric|calligra|google", re.IGNORECASE)
_SHOWN_NUMBER = re.compile(r"([^\d]*)(\d(?:[\d.,'\s/]*\d)?(?:[eE][-+]\d+)?)([^\d]*|[^\d/]*/.*)")


@dataclass
class _Styles:
    """`codes` has the number format of each data style, and `parents` the style that each other one leads to."""

    codes: dict[str, str] = field(default_factory=dict)
    parents: dict[str, str] = field(default_factory=dict)
    hidden: set[str] = field(default_factory=set)
    is_calculated: bool = False
    """Whether a spreadsheet saved the file. Other writers cannot calculate its formulas."""

    def take(self, node: Element, tag: str) -> None:
        """Learn a style of any kind."""
        said = _attributes(node)
        name = said.get("name", "")
        if tag == "style":
            self.parents[name] = said.get("data-style-name") or said.get("parent-style-name", "")
            if any(_attributes(part).get("display") == "false" for part in node):
                self.hidden.add(name)
            return
        maps = [_attributes(part) for part in node if _name(part.tag) == "map"]
        sections = [
            f"[{entry.get('condition', '').removeprefix('value()')}]{self.codes.get(entry['apply-style-name'], '')}"
            for entry in maps
        ]
        self.codes[name] = ";".join([*sections, "".join(map(_code, node))])

    def code(self, style: str) -> str:
        """The number format of a cell's style."""
        for _ in range(10):
            style = self.parents.get(style, "")
            if style in self.codes:
                return self.codes[style]
        return ""


def _code(part: Element) -> str:
    tag = _name(part.tag)
    if tag in ("text", "currency-symbol"):
        return '"' + (part.text or "").replace('"', "") + '"'
    if tag in ("number", "scientific-number"):
        said = _attributes(part)
        zeros = "0" * min(30, max(1, int(said.get("min-integer-digits", 1))))
        return zeros if said.get("decimal-places", "0") == "0" and "grouping" not in said else "0.0"
    return _CODES.get(tag, "")


def grids(archive: ZipFile) -> list[Grid]:
    """Every sheet of an ods file."""
    styles = _Styles()
    for name in {"meta.xml", "styles.xml"}.intersection(archive.namelist()):
        with archive.open(name) as source:
            list(_sheets(source, styles))
    with archive.open("content.xml") as source:
        return list(_sheets(source, styles))


def flat_grids(text: str) -> list[Grid]:
    """Every sheet of a file that is one XML text."""
    return list(_sheets(io.StringIO(text), _Styles()))


@cache
def _name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _attributes(node: Element) -> dict[str, str]:
    """Without namespaces. LibreOffice's own type of value, which alone tells an error, comes after the standard one."""
    return {_name(key): value for key, value in node.items()}


def _sheets(source: IO[Any], styles: _Styles) -> Iterator[Grid]:
    allowance, depth = Allowance(), 0
    sheet, row, defaults = Sheet("", allowance), 1, list[str]()
    for event, node in iterparse(source, ("start", "end")):
        tag = _name(node.tag)
        if tag == "table":
            depth += 1 if event == "start" else -1
            if event == "start" and depth == 1:
                said = _attributes(node)
                sheet = Sheet(said.get("name", ""), allowance, said.get("style-name") not in styles.hidden)
                sheet.uncalculated = not styles.is_calculated
                row, defaults = 1, []
            elif depth == 0:
                yield sheet.grid()
        elif event == "start" or depth > 1:
            continue
        elif tag == "table-column":
            defaults += _read_column(node, len(defaults) + 1, sheet)
        elif tag == "table-row":
            row = _read_row(node, row, sheet, styles, defaults)
            node.clear()
        elif tag == "generator":
            styles.is_calculated = bool(_SPREADSHEET.search(node.text or ""))
        elif tag == "style" or tag.endswith("-style"):
            styles.take(node, tag)


def _is_hidden(said: dict[str, str]) -> bool:
    return said.get("visibility") in ("collapse", "filter")


def _read_column(node: Element, first: int, sheet: Sheet) -> list[str]:
    """The style of each column that the element stands for."""
    said = _attributes(node)
    columns = range(first, min(first + int(said.get("number-columns-repeated", 1)), _MOST_COLUMNS + 1))
    if _is_hidden(said):
        sheet.hidden_columns.update(columns)
    return [said.get("default-cell-style-name", "")] * len(columns)


def _read_row(node: Element, first: int, sheet: Sheet, styles: _Styles, defaults: list[str]) -> int:
    """Returns the number of the next row."""
    about = _attributes(node)
    rows, columns = range(first, first + max(1, int(about.get("number-rows-repeated", 1)))), range(1, 1)
    is_filled = False
    for entry in node:
        said = _attributes(entry)
        columns = range(columns.stop, columns.stop + max(1, int(said.get("number-columns-repeated", 1))))
        height, width = int(said.get("number-rows-spanned", 1)), int(said.get("number-columns-spanned", 1))
        if height * width > 1:
            sheet.areas.append(Area(first, columns.start, first + height - 1, columns.start + width - 1))
        formula = re.sub(r"^\w*:?=|[\[\]]|(?<=[\[:])\.", "", said["formula"]) if "formula" in said else None
        style = said.get("style-name") or about.get("default-cell-style-name")
        for stretch, default in _by_style(columns, [] if style or "value-type" not in said else defaults):
            cell = _cell(entry, said, styles.code(style or default))
            if cell is None and formula is not None and (sheet.uncalculated or not _has_text(entry, said)):
                cell = unsaved_cell(formula)
            sheet.repeat(rows, stretch, cell, formula)
            is_filled = is_filled or cell is not None
    if is_filled and _is_hidden(about):
        sheet.hidden_rows.update(rows)
    return rows.stop


def _by_style(columns: range, defaults: list[str]) -> Iterator[tuple[range, str]]:
    """The stretches of these columns that have one style."""
    styles = defaults[columns.start - 1 : columns.stop - 1]
    start = 0
    for index in range(1, len(styles)):
        if styles[index] != styles[start]:
            yield columns[start:index], styles[start]
            start = index
    yield columns[start:], styles[start] if styles else ""


def _has_text(entry: Element, said: dict[str, str]) -> bool:
    """Also an empty one, which a formula may give."""
    return "string-value" in said or any(_name(part.tag) == "p" for part in entry)


def _cell(entry: Element, said: dict[str, str], code: str) -> Cell | None:
    paragraphs = [_paragraph(part) for part in entry if _name(part.tag) == "p"]
    shown, kind = "\n".join(paragraphs), said.get("value-type")
    if kind == "error":
        return error_cell(shown.strip() or "#N/A")
    if "value" in said and kind != "string":
        return value_cell(float(said["value"]), _with_shown(code, shown, float(said["value"])))
    if "time-value" in said and (duration := iso_duration(said["time-value"])):
        days = float(duration.value) / 86_400
        if not shown_as(code, days).notation:
            code = H_MM if shown.count(":") == 1 and duration.value % 60 == 0 else H_MM_SS
        return value_cell(days, code)
    if "date-value" in said:
        return date_cell(datetime.fromisoformat(said["date-value"]).replace(tzinfo=None))
    if "boolean-value" in said:
        return text_cell(str(said["boolean-value"] == "true"))
    return text_cell(said.get("string-value") or shown)


def _with_shown(code: str, shown: str, number: float) -> str:
    """The number format; or if that says nothing, one that shows the number as the file's own text does."""
    if any(shown_as(code, number)):
        return code
    clock = typed(shown)
    if clock and clock.kind is Kind.CLOCK:
        return H_MM_SS
    parts = _SHOWN_NUMBER.fullmatch(shown.strip()[:100])
    if not parts:
        return code
    before, digits, after = (part.replace('"', "") for part in parts.groups())
    if re.fullmatch(r"0\d+", shown.strip()):
        return "0" * len(digits)
    return f'"{before}"0"{after}"'


def _paragraph(node: Element) -> str:
    """Its text, in which spaces, tabs and line breaks may be elements."""
    pieces = [node.text or ""]
    for part in node:
        tag = _name(part.tag)
        if tag == "s":
            pieces.append(" " * min(_MOST_SPACES, int(_attributes(part).get("c", 1))))
        elif tag in ("tab", "line-break"):
            pieces.append("\t" if tag == "tab" else "\n")
        elif tag != "annotation":
            pieces.append(_paragraph(part))
        pieces.append(part.tail or "")
    return "".join(pieces)
