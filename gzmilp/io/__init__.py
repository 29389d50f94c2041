"""Reading and writing files. docs/formats.md describes each format."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from gzmilp.errors import InputError, check_type
from gzmilp.instance import Availability, Instance, Setups, as_availability, as_setups, check_instance, rounding_notes
from gzmilp.io import instance_json
from gzmilp.io.files import PathLike, about, check_path
from gzmilp.io.flowshop import BenchmarkFileError, is_benchmark
from gzmilp.io.json_text import load_json, write_json
from gzmilp.io.results import result_document
from gzmilp.io.sources import SourceLike, open_source
from gzmilp.io.tables import instances, schedules
from gzmilp.io.tables.locate import NoTableError
from gzmilp.io.tables.roles import check_columns
from gzmilp.io.tables.writing import TABLE_SUFFIXES, write_table
from gzmilp.result import Result
from gzmilp.times import TimeLike, as_resolution

SUFFIXES = (".json", *TABLE_SUFFIXES)

TERMS = ("setups", "availability", "resolution")
"""What a makespan depends on beside the times. An instance, a `Reading` and a result's claim each have them."""


@dataclasses.dataclass(frozen=True)
class Reading:
    """The user's answers to what a file may leave open, checked. See `read`."""

    setups: Setups | str | None = None
    encoding: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    columns: Mapping[str, Any] | None = None
    resolution: TimeLike | None = None
    availability: Availability | str | None = None

    def __post_init__(self) -> None:
        check_type("the encoding", self.encoding, str | None, "a name")
        check_type("the sheet", self.sheet, str | None, "a name")
        if self.decimal is not None and not (isinstance(self.decimal, str) and self.decimal in (".", ",")):
            raise InputError(f"the decimal mark must be '.' or ',', not {self.decimal!r:.40}")
        object.__setattr__(self, "setups", None if self.setups is None else as_setups(self.setups))
        object.__setattr__(self, "columns", check_columns(self.columns))
        object.__setattr__(self, "resolution", None if self.resolution is None else as_resolution(self.resolution))
        if self.availability is not None:
            object.__setattr__(self, "availability", as_availability(self.availability))

    def apply(self, instance: Instance, notes: tuple[str, ...] = ()) -> Instance:
        """The instance with the setups, availability and resolution that were asked for, and with these notes first."""
        wanted = {name: getattr(self, name) or getattr(instance, name) for name in TERMS}
        if not notes and all(getattr(instance, name) == value for name, value in wanted.items()):
            return instance
        return dataclasses.replace(instance, notes=notes + instance.notes, **wanted)

    def read(self, path: SourceLike) -> Instance:
        """See the function `read`."""
        source, notes = open_source(path, self.encoding), list[str]()
        with about(source.label):
            try:
                if source.is_json:
                    document = load_json(source.data, source.encoding, notes)
                    instance = instance_json.parse_instance(document, source.name, self.resolution)
                    notes += ["the file is no table, so --column has no effect"] * bool(self.columns)
                else:
                    sheets, columns = source.sheets(self.sheet, notes), self.columns or {}
                    instance = instances.parse_instance(sheets, source.name, self.decimal, columns, self.resolution)
            except InputError as error:
                if (source.is_json or isinstance(error, NoTableError)) and is_benchmark(source):
                    raise BenchmarkFileError(
                        "this is a flow shop benchmark, not an instance; import it with "
                        "`gzmilp convert FILE --format taillard -o instance.json`, or in Python with read_flowshop"
                    ) from None
                raise
        instance = self.apply(instance, tuple(notes))
        return (
            dataclasses.replace(instance, notes=instance.notes + more)
            if (more := rounding_notes(instance))
            else instance
        )


def read(
    path: SourceLike,
    setups: Setups | str | None = None,
    *,
    availability: Availability | str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, Any] | None = None,
    resolution: TimeLike | None = None,
) -> Instance:
    """Read an instance from JSON, CSV, TSV or xlsx, by path or as an open file, or from a pandas `DataFrame`.

    The instance's `notes` say what was left out, converted or assumed.

    Args:
        setups, availability: override the file's kind of setups, and its availability.
        encoding, decimal, sheet: settle what a file leaves ambiguous; `decimal` is "." or ",".
        columns: for a role such as "a" or "family", the header of its column, or None if no column has it.
        resolution: take every time as the nearest multiple of this, such as 0.1 or "1/60".
    """
    return Reading(setups, encoding, decimal, sheet, columns, resolution, availability).read(path)


def write(instance: Instance, path: PathLike) -> None:
    """Write an instance in the format that the file's suffix names. `read` gives it back unchanged."""
    check_instance(instance)
    if check_suffix(path, SUFFIXES) == ".json":
        write_json(path, instance_json.instance_document(instance))
    else:
        write_table(path, instances.instance_rows(instance), "instance", instance.resolution)


def write_result(instance: Instance, result: Result, path: PathLike) -> None:
    """Write a result as JSON, or its schedule as a table with a row for each run of a job."""
    check_instance(instance)
    check_type("the result", result, Result, "a Result")
    if check_suffix(path, SUFFIXES) == ".json":
        write_json(path, result_document(result))
    else:
        write_table(path, schedules.schedule_rows(instance, result), "schedule", instance.resolution)


def check_suffix(path: PathLike, suffixes: tuple[str, ...]) -> str:
    """The file's suffix in lower case, if it is one of these."""
    suffix = check_path(path).suffix.lower()
    if suffix not in suffixes:
        raise InputError(f"{path}: the name must end in one of {', '.join(suffixes)}, which gives the format")
    return suffix
