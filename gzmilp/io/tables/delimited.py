"""CSV and its kin."""

import csv
import io
import re
from collections.abc import Iterator
from functools import partial

from gzmilp.errors import InputError
from gzmilp.io.tables.sheet import HEADER_WITHIN, Line, Sheet
from gzmilp.io.tables.spaced import labelled_cells, spaced_lines

_DELIMITER = re.compile(r"[;|\t]|(?<!\d),|,(?!\d)")
_END = "\0"  # a last line that no text holds; a quote that is never closed swallows it


def readings(text: str) -> list[Sheet]:
    """The text read with each delimiter that it may have, the likeliest first. A space stands for any spacing."""
    declared = re.match(r'"?sep=(.)"?[,;\t ]*(?:\r\n|\r|\n)', text, re.IGNORECASE)
    data = f"{text}\n{_END}".encode()

    def rows(delimiter: str) -> Iterator[Line]:
        lines = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
        number = 1
        try:
            for cells in reader:
                if cells and cells[-1].endswith(_END):
                    if cells != [_END]:
                        raise csv.Error("a quote is never closed")
                elif not (declared and number == 1):
                    yield number, cells
                number += 1
        except csv.Error as error:
            raise InputError(f"row {number}: {error}") from None

    # The limit belongs to the whole process. Putting it back could cut another thread's field short.
    csv.field_size_limit(max(csv.field_size_limit(), len(data)))
    sheets = [Sheet(partial(rows, mark), delimiter=mark) for mark in (declared[1] if declared else ",;\t|")]
    spaced = Sheet(partial(spaced_lines, text), delimiter=" ")
    top = [line for line in text[:100_000].splitlines()[:HEADER_WITHIN] if line.strip()]
    if sum(len(labelled_cells(line)) > 2 for line in top) > 1:  # split at its commas, "M1: 1, 5, 3" would lose a job
        return [spaced, *sheets]
    with_spaces = [
        line for line in map(str.strip, top) if "  " in line or (" " in line and not _DELIMITER.search(line))
    ]
    return [*sheets, spaced] if not declared and 2 * len(with_spaces) >= len(top) else sheets
