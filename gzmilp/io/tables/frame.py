"""pandas data frames. pandas is never imported here: whoever has a frame has loaded it."""

import numbers
import sys
from collections.abc import Hashable
from datetime import timedelta
from decimal import Decimal
from typing import Any

from gzmilp.errors import whole_number
from gzmilp.io.tables.sheet import Line, Sheet


def is_frame(source: object) -> bool:
    """Whether this is a `pandas.DataFrame`."""
    return isinstance(source, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def frame_sheet(frame: Any) -> Sheet:
    """The labels as the first row. An index comes first among the columns, unless it only numbers the rows."""
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    columns = [(level.name, level) for level in levels if level.name is not None or level.dtype.kind not in "iu"]
    columns += frame.items()
    header = [_label(label) for label, _ in columns]
    values = [
        [None if absent else _cell(value) for value, absent in zip(column.array, column.isna(), strict=True)]
        for _, column in columns
    ]
    rows: list[Line] = [(1, header), *enumerate(zip(*values, strict=True), 2)]
    return Sheet(rows.__iter__, row_labels=list(frame.index))


def _label(label: Any) -> str:
    parts = [str(part) for part in (label if isinstance(label, tuple) else [label]) if part is not None]
    return " ".join(part for part in parts if not part.startswith("Unnamed: "))  # what pandas calls an empty header


def _cell(value: Any) -> Any:
    """pandas makes floats of whole numbers wherever a cell is empty, so 7.0 is 7."""
    if isinstance(value, str | timedelta | bool) or not isinstance(value, numbers.Real):
        return value if isinstance(value, Hashable) else str(value)
    if (whole := whole_number(value)) is not None:
        return whole
    return value if isinstance(value, numbers.Rational) else Decimal(str(value))
