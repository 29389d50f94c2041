"""pandas data frames. pandas is never imported here: whoever has a frame has loaded it."""

import numbers
import sys
from datetime import date, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from gzmilp.errors import whole_number
from gzmilp.io.tables.cells import Cell, Kind, date_cell, duration_cell, number_cell, typed
from gzmilp.io.tables.grid import Grid, full_line


def is_frame(source: object) -> bool:
    """Whether this is a `pandas.DataFrame`."""
    return isinstance(source, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def frame_grid(frame: Any) -> Grid:
    """The labels as the first row. An index comes first among the columns, unless it only numbers the rows."""
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    columns = [(level.name, level) for level in levels if level.name is not None or level.dtype.kind not in "iu"]
    columns += frame.items()
    header = [python_cell(_label(label)) for label, _ in columns]
    values = [
        [None if absent else python_cell(value) for value, absent in zip(column.array, column.isna(), strict=True)]
        for _, column in columns
    ]
    lines = (full_line(number, cells) for number, cells in enumerate([header, *zip(*values, strict=True)], 1))
    return Grid(tuple(line for line in lines if line.cells), row_names=dict(enumerate(frame.index, 2)))


def _label(label: Any) -> str:
    parts = [str(part) for part in (label if isinstance(label, tuple) else [label]) if part is not None]
    return " ".join(part for part in parts if not part.startswith("Unnamed: "))  # what pandas calls an empty header


def python_cell(value: Any) -> Cell | None:
    """The cell of a Python value. pandas makes floats of whole numbers wherever a cell is empty, so 7.0 is 7."""
    if value is None:
        return None
    if isinstance(value, str):
        return typed(value, formulas=False)
    if isinstance(value, timedelta):
        return duration_cell(value)
    if isinstance(value, time):
        return typed(value.replace(tzinfo=None).isoformat())
    if isinstance(value, date):
        return date_cell(value)._replace(text=str(value))
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        return Cell(Kind.TEXT, str(value).strip() or repr(value))
    if (whole := whole_number(value)) is not None:
        return number_cell(whole)
    return number_cell(value if isinstance(value, Fraction) else Decimal(str(value)))
