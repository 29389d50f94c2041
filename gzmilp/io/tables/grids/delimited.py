"""CSV and its kin."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import Cell, typed
from gzmilp.io.tables.grid import HEADER_WITHIN, Grid, Line, full_line
from gzmilp.io.tables.grids.spaced import labelled_cells, spaced_rows

GUIDE = "# gzmilp"
"""Starts a template. The lines that follow it with the same mark say how to fill it in, and are not read."""

_DELIMITER = re.compile(r"[;|\t]|(?<!\d),|,(?!\d)")
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
_END = "\0"  # a last line that no text holds; a quote that is never closed swallows it
_MOST_SHARED = 16_384


class _Cells(dict[str, Cell | None]):
    """The cell of each text, so that equal texts share one."""

    def __missing__(self, text: str) -> Cell | None:
        if len(self) >= _MOST_SHARED:
            self.clear()
        cell = self[text] = typed(text)
        return cell


@dataclass(frozen=True)
class Split:
    """A text and one delimiter that it may have. A space stands for any spacing."""

    text: str
    delimiter: str

    def top(self) -> Grid:
        """The lines in which a header may stand, as far as they can be read."""
        lines = []
        try:
            for line in self._lines():
                lines.append(line)
                if len(lines) > HEADER_WITHIN:
                    break
        except InputError:  # perhaps the wrong delimiter; if not, `grid` meets the fault again
            pass
        return Grid(tuple(lines), delimiter=self.delimiter)

    def grid(self) -> Grid:
        """All of it."""
        return Grid(tuple(self._lines()), delimiter=self.delimiter)

    def _lines(self) -> Iterator[Line]:
        cell = _Cells().__getitem__
        guide = GUIDE
        for number, texts in self._rows() if self.delimiter != " " or self._declares else spaced_rows(self.text):
            line = full_line(number, tuple(map(cell, texts)))
            if not line.cells:
                continue
            if guide and line.cells[0].text.startswith(guide):
                guide = "# "
            else:
                guide = ""
                yield line

    @property
    def _declares(self) -> bool:
        return bool(_DECLARED.match(self.text))

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        data = f"{self.text}\n{_END}".encode()
        # The limit belongs to the whole process. Putting it back could cut another thread's field short.
        csv.field_size_limit(max(csv.field_size_limit(), len(data)))
        lines = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")
        number, first = 1, 2 if self._declares else 1
        try:
            for texts in csv.reader(lines, delimiter=self.delimiter, skipinitialspace=self.delimiter != " "):
                if texts and texts[-1].endswith(_END):
                    if texts != [_END]:
                        raise csv.Error("a quote is never closed")
                elif number >= first:
                    yield number, texts
                number += 1
        except csv.Error as error:
            raise InputError(f"row {number}: {error}") from None


def splits(text: str) -> list[Split]:
    """The text with each delimiter that it may have, the usual ones first."""
    if declared := _DECLARED.match(text):
        return [Split(text, declared[1])]
    marked, spaced = [Split(text, mark) for mark in ",;\t|"], Split(text, " ")
    top = [line.strip() for line in text[:100_000].splitlines()[:HEADER_WITHIN] if line.strip()]
    if text.startswith((GUIDE, f'"{GUIDE}')):
        return marked
    if sum(len(labelled_cells(line)) > 2 for line in top) > 1:  # split at its commas, "M1: 1, 5, 3" would lose a job
        return [spaced, *marked]
    with_spaces = [line for line in top if "  " in line or (" " in line and not _DELIMITER.search(line))]
    return [*marked, spaced] if 2 * len(with_spaces) >= len(top) else marked
