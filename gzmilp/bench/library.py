"""The optima and bounds of a benchmark library, for a report to use in place of solving."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from gzmilp.bound import Bound
from gzmilp.errors import InputError
from gzmilp.io.encodings import decode
from gzmilp.io.files import PathLike, about, check_path, read_bytes
from gzmilp.io.stored_bounds import stored_bound
from gzmilp.times import Time, as_time

MANIFEST = "manifest.csv"
_IN_A_WHEEL = Path(__file__).with_name(MANIFEST)
_IN_A_CLONE = Path(__file__).parents[2] / "instances" / "library" / MANIFEST
PACKAGED_MANIFEST = _IN_A_CLONE if not _IN_A_WHEEL.exists() and _IN_A_CLONE.exists() else _IN_A_WHEEL

Entry = Mapping[str, str]
"""A line of a manifest."""

_COLUMNS = ("hash", "lower_bound", "makespan")


class Known(NamedTuple):
    """C* is at most the makespan, and at least the bound if that counts."""

    bound: Bound[Time]
    makespan: Time

    @property
    def is_closed(self) -> bool:
        """Whether the two meet."""
        return self.bound.value == self.makespan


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
        return entry.bound.counts_beside(makespan), entry.bound.value, not entry.bound.floating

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
                    repeats = (first.bound.value, first.makespan) == (entry.bound.value, entry.makespan)
                    if entry.bound.value > entry.makespan or not repeats:
                        raise InputError("its bound and makespan contradict each other, or an earlier line")
        except csv.Error as error:
            raise InputError(f"line {rows.line_num}: {error}") from None
    return known


def _entry(row: Entry) -> Known:
    lower_bound, makespan = (as_time(row[column], column) for column in ("lower_bound", "makespan"))
    if row.get("certified") in ("stored", "checked"):  # the checker has proved it in integers, whatever did so first
        return Known(Bound(lower_bound), makespan)
    return Known(stored_bound(lower_bound, row), makespan)
