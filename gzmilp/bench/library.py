"""The optima and bounds of a benchmark library, for a report to use in place of solving."""

import csv
import io
from typing import NamedTuple

from gzmilp.errors import InputError
from gzmilp.io.encodings import decode
from gzmilp.io.files import PathLike, about, check_path, read_bytes
from gzmilp.times import Time, as_time

_COLUMNS = ("hash", "lower_bound", "makespan")


class Known(NamedTuple):
    """C* lies between these."""

    lower_bound: Time
    makespan: Time


def read_library(library: PathLike) -> dict[str, Known]:
    """By each instance's hash, from a manifest.csv or the folder that holds it."""
    path = check_path(library, "the library")
    path = path / "manifest.csv" if path.is_dir() else path
    known: dict[str, Known] = {}
    with about(path):
        rows = csv.DictReader(io.StringIO(decode(read_bytes(path)), newline=""))
        try:
            if missing := [column for column in _COLUMNS if column not in (rows.fieldnames or ())]:
                raise InputError(f"this is no library's manifest, since it has no column {missing[0]!r}")
            for row in rows:
                with about(f"line {rows.line_num}"):
                    entry = Known(*(as_time(row[column], column) for column in Known._fields))
                    if entry.lower_bound > entry.makespan or known.setdefault(row["hash"], entry) != entry:
                        raise InputError("its bound and makespan contradict each other, or an earlier line")
        except csv.Error as error:
            raise InputError(f"line {rows.line_num}: {error}") from None
    return known
