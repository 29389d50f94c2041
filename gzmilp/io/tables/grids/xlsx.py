"""What an xlsx file stores. Tags are matched without their namespaces, of which Strict files have others.

No library gives a cell's value with its formula and its format, and takes room only for the cells that there are.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cache
from typing import IO
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import Cell, iso_duration
from gzmilp.io.tables.grid import Grid, column_number
from gzmilp.io.tables.grids.stored import (
    EPOCH_1900,
    EPOCH_1904,
    Allowance,
    Area,
    Sheet,
    error_cell,
    text_cell,
    unsaved_cell,
    value_cell,
)

_MOST_COLUMNS = 16_384
_YES = ("1", "true")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_AREA = re.compile(r"\$?([A-Z]{1,3})\$?(\d+):\$?([A-Z]{1,3})\$?(\d+)")
_BUILT_IN = {
    **dict.fromkeys([*range(14, 18), 22, *range(27, 32), 36, *range(50, 59)], "yyyy-mm-dd"),
    **dict.fromkeys([18, 20, 32], "h:mm"),
    **dict.fromkeys([19, 21, 33, 46], "h:mm:ss"),
    **dict.fromkeys([45, 47], "mm:ss"),
    **dict.fromkeys([9, 10], "0%"),
    **dict.fromkeys([5, 6, 7, 8, 42, 44], "$0"),
}
"""The formats that a file names only by number, as far as they matter."""

_column_number = cache(column_number)


@dataclass(frozen=True)
class _Book:
    """What the sheets share. `codes` has each style's number format."""

    texts: list[Cell | None]
    codes: dict[str, str]
    epoch: datetime


def grids(archive: ZipFile) -> list[Grid]:
    """Every worksheet."""
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    if "xl/workbook.xml" not in parts:
        raise InputError("this archive is no xlsx or ods workbook; save the table as one of those, or as CSV")
    index = fromstring(archive.read(parts["xl/workbook.xml"]))
    links = {link.get("Id"): link for link in fromstring(archive.read(parts["xl/_rels/workbook.xml.rels"]))}

    def path(link: Element) -> str:
        return "xl/" + link.get("Target", "").lower().removeprefix("/").removeprefix("xl/")

    linked = {link.get("Type", "").rpartition("/")[2]: path(link) for link in links.values()}
    texts, codes = list[Cell | None](), dict[str, str]()
    if name := parts.get(linked.get("sharedStrings", "xl/sharedstrings.xml")):
        with archive.open(name) as source:
            texts = list(_shared_texts(source))
    if name := parts.get(linked.get("styles", "xl/styles.xml")):
        codes = _codes(fromstring(archive.read(name)))
    is_1904 = any(entry.get("date1904") in _YES for entry in index.iterfind("{*}workbookPr"))
    book = _Book(texts, codes, EPOCH_1904 if is_1904 else EPOCH_1900)
    uncalculated = any(entry.get("fullCalcOnLoad") in _YES for entry in index.iterfind("{*}calcPr"))
    found, allowance = [], Allowance()
    for entry in index.iterfind("{*}sheets/*"):
        link = next(links[value] for key, value in entry.items() if key.endswith("}id"))
        if link.get("Type", "").endswith("/worksheet"):
            sheet = Sheet(entry.get("name", ""), allowance, entry.get("state", "visible") == "visible", uncalculated)
            with archive.open(parts[path(link)]) as source:
                _read_sheet(source, sheet, book)
            found.append(sheet.grid())
    return found


def _codes(styles: Element) -> dict[str, str]:
    codes = {str(number): code for number, code in _BUILT_IN.items()}
    codes |= {entry.get("numFmtId", ""): entry.get("formatCode", "") for entry in styles.iterfind("{*}numFmts/*")}
    return {str(k): codes.get(style.get("numFmtId", ""), "") for k, style in enumerate(styles.iterfind("{*}cellXfs/*"))}


def _shared_texts(source: IO[bytes]) -> Iterator[Cell | None]:
    for _, node in iterparse(source):
        if _name(node.tag) == "si":
            yield _rich_text(node)
            node.clear()


@cache
def _name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _rich_text(node: Element) -> Cell | None:
    """Its runs of text, without the hints on how to pronounce them."""
    runs = [run for run in node if _name(run.tag) in ("t", "r")]
    return _text("".join(part.text or "" for run in runs for part in run.iter() if _name(part.tag) == "t"))


def _text(text: str) -> Cell | None:
    if "_x" in text:
        spelt = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
        text = spelt.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text_cell(text)


def _read_sheet(source: IO[bytes], sheet: Sheet, book: _Book) -> None:
    row = 0
    for _, node in iterparse(source):
        name = _name(node.tag)
        if name == "row":
            row = int(float(node.get("r", row + 1)))
            _read_row(node, row, sheet, book)
            node.clear()
        elif name == "col" and _hides(node, "width"):
            last = min(int(node.attrib["max"]), _MOST_COLUMNS)
            sheet.hidden_columns.update(range(max(1, int(node.attrib["min"])), last + 1))
        elif name == "mergeCell" and (area := _AREA.fullmatch(node.get("ref", ""))):
            sheet.areas.append(Area(int(area[2]), _column_number(area[1]), int(area[4]), _column_number(area[3])))


def _hides(node: Element, size: str) -> bool:
    return node.get("hidden") in _YES or float(node.get(size) or 1) == 0


def _read_row(node: Element, row: int, sheet: Sheet, book: _Book) -> None:
    if _hides(node, "ht"):
        sheet.hidden_rows.add(row)
    column = 0
    for entry in node:
        address = entry.get("r", "")
        letters = address.rstrip("0123456789")
        column = _column_number(letters) if letters else column + 1
        if len(entry):
            parts = {_name(part.tag): part for part in entry}
            formula = (parts["f"].text or "") if "f" in parts else None
            sheet.put(int(address[len(letters) :] or row), column, _cell(entry, parts, formula, book), formula)


def _cell(entry: Element, parts: dict[str, Element], formula: str | None, book: _Book) -> Cell | None:
    kind = entry.get("t", "n")
    if "is" in parts:
        return _rich_text(parts["is"])
    value = (parts["v"].text or "") if "v" in parts else None
    if not value:
        is_empty_text = kind == "str" and value == ""
        return None if formula is None or is_empty_text else unsaved_cell(formula)
    code = book.codes.get(entry.get("s", "0"), "")
    if kind == "s":
        return book.texts[int(value)]
    if kind == "e":
        return error_cell(value)
    if kind == "b":
        return text_cell(str(value in _YES))
    if kind == "d":
        return value_cell(_serial(value, book.epoch), code or "yyyy-mm-dd", book.epoch)
    if kind != "n":
        return _text(value)
    try:
        return value_cell(float(value), code, book.epoch)
    except ValueError:  # some writers give a formula's text no type
        return _text(value)


def _serial(value: str, epoch: datetime) -> float:
    """The days that a moment or a duration in ISO 8601 stands for."""
    if duration := iso_duration(value):
        return float(duration.value) / 86_400
    moment = datetime.fromisoformat(value) if "-" in value[:5] else datetime.combine(epoch, time.fromisoformat(value))
    days = (moment.replace(tzinfo=None) - epoch) / timedelta(days=1)
    return days - 1 if epoch == EPOCH_1900 and 1 <= days < 61 else days
