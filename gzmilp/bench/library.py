"""The optima and bounds of a benchmark library, for a report to use in place of solving."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from gzmilp.errors import InputError
from gzmilp.io.encodings import decode
from gzmilp.io.files import PathLike, about, check_path, read_bytes
from gzmilp.provenance import Arithmetic, stored_arithmetic, stored_in_doubt
from gzmilp.times import Time, as_time

MANIFEST = "manifest.csv"
PACKAGED_MANIFEST = Path(__file__).with_name(MANIFEST)
"""A copy of that in instances/library, which the scripts keep up to date."""

Entry = Mapping[str, str]
"""A line of a manifest."""

_COLUMNS = ("hash", "lower_bound", "makespan")


class Known(NamedTuple):
    """C* lies between the first two. The others are as in a `Run`."""

    lower_bound: Time
    makespan: Time
    arithmetic: Arithmetic = Arithmetic.EXACT
    doubtful: bool = False


@cache
def packaged_entries() -> tuple[Entry, ...]:
    """The lines of our own library's manifest."""
    with about(PACKAGED_MANIFEST):
        return tuple(csv.DictReader(decode(read_bytes(PACKAGED_MANIFEST)).splitlines()))


@cache
def packaged_library() -> Mapping[str, Known]:
    """What our own library knows, by each instance's hash."""
    return {entry["hash"]: _entry(entry) for entry in packaged_entries()}


def merged(entries: Iterable[tuple[str, Known]]) -> dict[str, Known]:
    """For each hash, the best of all that is known."""
    by_hash = defaultdict(list)
    for key, entry in entries:
        by_hash[key].append(entry)
    return {key: _best_of(own) for key, own in by_hash.items()}


def _best_of(entries: list[Known]) -> Known:
    """The shortest makespan, with the highest bound that counts."""
    makespan = min(entry.makespan for entry in entries)

    def worth(entry: Known) -> tuple[bool, Time, bool]:
        exact = entry.arithmetic == Arithmetic.EXACT
        counts = not entry.doubtful and (exact or entry.lower_bound <= makespan)
        return counts, entry.lower_bound, exact

    return max(entries, key=worth)._replace(makespan=makespan)


def read_library(library: PathLike) -> dict[str, Known]:
    """By each instance's hash, from a manifest.csv or the folder that holds it."""
    path = check_path(library, "the library")
    path = path / MANIFEST if path.is_dir() else path
    known: dict[str, Known] = {}
    with about(path):
        rows = csv.DictReader(io.StringIO(decode(read_bytes(path)), newline=""))
        try:
            if missing := [column for column in _COLUMNS if column not in (rows.fieldnames or ())]:
                raise InputError(f"this is no library's manifest, since it has no column {missing[0]!r}")
            for row in rows:
                with about(f"line {rows.line_num}"):
                    entry = _entry(row)
                    first = known.setdefault(row["hash"], entry)
                    repeats = (first.lower_bound, first.makespan) == (entry.lower_bound, entry.makespan)
                    if entry.lower_bound > entry.makespan or not repeats:
                        raise InputError("its bound and makespan contradict each other, or an earlier line")
        except csv.Error as error:
            raise InputError(f"line {rows.line_num}: {error}") from None
    return known


def _entry(row: Entry) -> Known:
    lower_bound, makespan = (as_time(row[column], column) for column in ("lower_bound", "makespan"))
    if row.get("certified") in ("stored", "checked"):  # the checker has proved it in integers, whatever did so first
        return Known(lower_bound, makespan)
    return Known(lower_bound, makespan, stored_arithmetic(row), stored_in_doubt(row))
