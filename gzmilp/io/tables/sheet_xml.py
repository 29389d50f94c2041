"""openpyxl's streaming reader, made to keep what it passes over: formulas beside their values, and escapes.

This is the only module that reads through openpyxl's private parts. Its public ways lose hidden and merged cells, or
hold the whole workbook twice.
"""

import re
from typing import Any

from openpyxl.cell.text import Text
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from openpyxl.xml.functions import iterparse


class BookReader(ExcelReader):
    """Reads a workbook's strings, styles and list of sheets."""

    def read_strings(self) -> None:
        """As they are stored; openpyxl would make `_x005F_x000D_`, which is text, look like an escape."""
        strings: Any = self.shared_strings
        if part := self.package.find(SHARED_STRINGS):
            with self.archive.open(part.PartName[1:]) as source:
                for _, node in iterparse(source):
                    if node.tag == f"{{{SHEET_MAIN_NS}}}si":
                        text: Any = Text.from_tree(node)
                        strings.append(text.content)
                        node.clear()

    @property
    def uncalculated(self) -> bool:
        """Whether the writer asks for every formula to be calculated on opening. openpyxl's default says yes."""
        settings = self.archive.read(self.parser.workbook_part_name)
        return bool(re.search(rb"""fullCalcOnLoad\s*=\s*["'](?:1|true)""", settings))


class SheetParser(WorkSheetParser):
    """Gives each cell's saved value, and also its `formula`, and whether a value is `saved` at all."""

    def __init__(self, source: Any, book: Any, strings: Any) -> None:
        super().__init__(source, strings, True, book.epoch, book._date_formats, book._timedelta_formats)

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        if (formula := element.find(FORMULA_TAG)) is not None:
            cell["formula"] = formula.text or ""
            empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            cell["saved"] = cell["value"] is not None or empty_text
        if isinstance(cell["value"], str) and "_x" in cell["value"]:
            cell["value"] = unescape(cell["value"]).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return cell
