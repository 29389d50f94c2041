"""The benchmark library's instances, made again from the seeds in the manifest that comes with the package."""

import csv
from collections.abc import Collection, Iterable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from gzmilp.bench.library import PACKAGED_MANIFEST, Entry, packaged_entries, packaged_library
from gzmilp.core.checks import check_choice, check_whole
from gzmilp.errors import DisagreementError, InputError, check_type, listed
from gzmilp.generate import ALL_CLASSES, MIXED, generate, generate_mixed
from gzmilp.instance import Availability, Instance, Setups, as_availability, as_setups
from gzmilp.io import write
from gzmilp.io.encodings import decode
from gzmilp.io.files import about, read_bytes
from gzmilp.io.tables.writing import write_table
from gzmilp.times import Time

LIBRARY_CLASSES = (*ALL_CLASSES, MIXED)

Size = int | Sequence[int]
"""One number, or the least and the largest."""


class LibraryInstance(Instance):
    """An instance with what the library knows of its C*. A changed copy is no longer in the library, and has None."""

    @property
    def lower_bound(self) -> Time | None:
        """The best proved bound."""
        known = packaged_library().get(self.hash)
        return known.bound.value if known else None

    @property
    def best_makespan(self) -> Time | None:
        """That of the best known schedule."""
        known = packaged_library().get(self.hash)
        return known.makespan if known else None

    @property
    def optimum(self) -> Time | None:
        """C*, or None if the instance is open."""
        return self.best_makespan if self.lower_bound == self.best_makespan else None

    def __eq__(self, other: object) -> bool:
        return _compared(self) == _compared(other) if isinstance(other, Instance) else NotImplemented

    __hash__ = Instance.__hash__


def _compared(instance: Instance) -> list[Any]:
    return [getattr(instance, member.name) for member in fields(Instance) if member.compare]


def _with_optimum(instance: Instance) -> LibraryInstance:
    return LibraryInstance(**{member.name: getattr(instance, member.name) for member in fields(Instance)})


def library(
    classes: str | Iterable[str] | None = None,
    *,
    jobs: Size | None = None,
    families: Size | None = None,
    setups: Setups | str | None = None,
    availability: Availability | str | None = None,
    proved: bool = False,
) -> list[LibraryInstance]:
    """The instances of the benchmark library, each checked against its stored hash, and each with its `optimum`.

    Args:
        classes: only those of this class, or of these.
        jobs, families: only those with this many, or with a number in the range (least, largest). Copies count as jobs.
        setups, availability: only those of this kind.
        proved: only those whose C* is proved.
    """
    check_type("proved", proved, bool, "True or False")
    wanted: dict[str, Collection[str]] = {}
    if classes is not None:
        wanted["class"] = [classes] if isinstance(classes, str) else listed("classes", classes)
        for job_class in wanted["class"]:
            check_choice("class", job_class, LIBRARY_CLASSES)
    if setups is not None:
        wanted["setups"] = [as_setups(setups)]
    if availability is not None:
        wanted["availability"] = [as_availability(availability)]
    if proved:
        wanted["status"] = ["optimal"]
    sizes = {"jobs": jobs, "families": families}
    ranges = {column: _range(column, size) for column, size in sizes.items() if size is not None}
    return [
        _with_optimum(instance_of(entry))
        for entry in packaged_entries()
        if all(entry[column] in values for column, values in wanted.items())
        and all(int(entry[column]) in numbers for column, numbers in ranges.items())
    ]


def instance_of(entry: Entry) -> Instance:
    """The instance that a line of the manifest stands for."""
    kind: dict[str, Any] = {"setups": entry["setups"], "availability": entry["availability"]}
    seed = int(entry["seed"])
    if entry["class"] == MIXED:
        instance = generate_mixed(seed, **kind)
    else:
        shape = int(entry["jobs"]), int(entry["families"])
        setup_range = [int(end) for end in entry["setup_range"].split("..")]
        instance = generate(entry["class"], *shape, setup_range=setup_range, sizes=entry["sizes"], seed=seed, **kind)
    if instance.hash != entry["hash"]:
        raise DisagreementError(
            f"the library's instance {entry['name']} comes out with another hash than {PACKAGED_MANIFEST} has, "
            "so its optimum would not hold; install gzmilp again"
        )
    return instance


def recipe_columns(instance: Instance) -> dict[str, Any]:
    """What `instance_of` needs to know of a generated instance."""
    assert instance.origin
    return {
        "name": instance.name,
        "hash": instance.hash,
        "class": instance.origin["class"],
        "jobs": instance.job_count,
        "families": len(instance.families),
        "setups": str(instance.setups),
        "availability": str(instance.availability),
        "setup_range": "..".join(map(str, instance.origin.get("setup_range", ()))),
        "sizes": instance.origin.get("sizes"),
        "seed": instance.origin["seed"],
    }


def write_library(instances: Sequence[Instance], folder: Path) -> None:
    """Write these instances of the library, and their lines of the manifest beside those that the folder has."""
    manifest, entries = folder / "manifest.csv", packaged_entries()
    hashes = {instance.hash for instance in instances}
    if manifest.exists():
        hashes |= _hashes_in(manifest, {entry["hash"] for entry in entries})
    with about(folder):
        folder.mkdir(parents=True, exist_ok=True)
    for instance in instances:
        write(instance, folder / f"{instance.name}.json")
    rows = [list(entry.values()) for entry in entries if entry["hash"] in hashes]
    write_table(manifest, [list(entries[0]), *rows], "manifest")


def _hashes_in(manifest: Path, ours: set[str]) -> set[str]:
    """Refuse a manifest that would lose a line or a column if it were written again."""
    with about(manifest):
        rows = csv.DictReader(decode(read_bytes(manifest)).splitlines())
        try:
            hashes = {row.get("hash") or "" for row in rows}
        except csv.Error as error:
            raise InputError(f"line {rows.line_num}: {error}") from None
        if not hashes <= ours or not set(rows.fieldnames or ()) <= set(packaged_entries()[0]):
            raise InputError("it is not a manifest of this library, and would be lost; choose another folder")
    return hashes


def _range(what: str, size: Size) -> range:
    ends = listed(what, size) if isinstance(size, tuple | list) else [size, size]
    if len(ends) != 2:
        raise InputError(f"{what} must be one number, or a pair: the least and the largest")
    least = check_whole(f"the least number of {what}", ends[0], 0)
    return range(least, check_whole(f"the largest number of {what}", ends[1], least) + 1)
