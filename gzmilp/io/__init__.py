"""Reading and writing files. docs/formats.md describes each format."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from gzmilp.errors import InputError, NoTableError, check_type
from gzmilp.instance import (
    RULES,
    Availability,
    Instance,
    Setups,
    as_availability,
    as_setups,
    check_instance,
    rounding_notes,
)
from gzmilp.io import instance_json, plain
from gzmilp.io.doubts import Answer, QuestionError
from gzmilp.io.encodings import decode
from gzmilp.io.files import PathLike, about, check_path, write_text
from gzmilp.io.flowshop import BenchmarkFileError, is_benchmark
from gzmilp.io.json_text import load_json, write_json
from gzmilp.io.plain import PLAIN_SUFFIX
from gzmilp.io.results import result_document, schedule_document
from gzmilp.io.sources import Source, SourceLike, open_source
from gzmilp.io.tables import schedules
from gzmilp.io.tables.answers import Answers, check_columns, check_stretches, check_units
from gzmilp.io.tables.grids.records import json_grids
from gzmilp.io.tables.grids.spaced import SPACED
from gzmilp.io.tables.instance_rows import instance_rows
from gzmilp.io.tables.writing import TABLE_SUFFIXES, write_table
from gzmilp.result import Result
from gzmilp.rules import Rules, as_rule, option_of, with_rules
from gzmilp.schedule import Schedule, ScheduleLike
from gzmilp.times import TimeLike, as_resolution
from gzmilp.verify import Verdict, require_valid

SUFFIXES = (".json", *TABLE_SUFFIXES, PLAIN_SUFFIX)
"""Those of the files that are written."""
READ_SUFFIXES = (*SUFFIXES, ".xls", ".ods")

TERMS = ("setups", "availability", "resolution")
"""What a makespan depends on beside the times. An instance, a `Reading` and a result's claim each have them."""

Lines = int | str | Iterable[int | str]
"""Rows or columns of a table, as in 8, "8-12", "E" or "Jobs!8"."""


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
    keep: Lines = ()
    drop: Lines = ()
    unit: Mapping[str, str] | str | None = None
    max_batch_size: int | None = None
    max_batches: int | None = None
    transport_time: TimeLike | None = None
    ready: Sequence[TimeLike] | None = None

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
        for name in "keep", "drop":
            object.__setattr__(self, name, tuple(lines.text for lines in check_stretches(name, getattr(self, name))))
        check_units(self.unit)
        for rule, value in self.rules.items():
            object.__setattr__(self, rule, as_rule(rule, value))

    @property
    def rules(self) -> Rules:
        """The plant rules that were asked for."""
        return {rule: getattr(self, rule) for rule in RULES if getattr(self, rule) is not None}

    def apply(self, instance: Instance, notes: tuple[str, ...] = ()) -> Instance:
        """The instance with the terms and the rules that were asked for, and with these notes first."""
        wanted = {name: getattr(self, name) or getattr(instance, name) for name in TERMS}
        if not notes and not self.rules and all(getattr(instance, name) == value for name, value in wanted.items()):
            return instance
        replaced = [rule for rule, value in self.rules.items() if instance.rules.get(rule, value) != value]
        said = [f"{option_of(rule)} takes the place of the instance's own {rule}" for rule in replaced]
        return with_rules(instance, self.rules, notes=(*notes, *instance.notes, *said), **wanted)

    def answered(self, answer: Answer) -> "Reading":
        """With the options of an answer to one of a file's doubts."""
        given = answer.arguments
        units = {"": self.unit} if isinstance(self.unit, str) else self.unit or {}
        given["columns"] = {**(self.columns or {}), **given.get("columns", {})}
        given["unit"] = {**units, **given.get("unit", {})}
        given |= {name: (*getattr(self, name), *given.get(name, ())) for name in ("keep", "drop")}
        return dataclasses.replace(self, **given)

    def _answers(self) -> Answers:
        keep, drop = check_stretches("keep", self.keep), check_stretches("drop", self.drop)
        resolution = None if self.resolution is None else as_resolution(self.resolution)
        said = dict(self.columns or {}), self.sheet, self.decimal, keep, drop, check_units(self.unit)
        return Answers(*said, rules=self.rules, resolution=resolution).with_setup_lines()

    def _notes_on_table_options(self) -> list[str]:
        given = {"column": self.columns, "keep": self.keep, "drop": self.drop, "unit": self.unit}
        return [f"the file is no table, so --{name} has no effect" for name, value in given.items() if value]

    def _parse(self, source: Source, notes: list[str]) -> Instance:
        if source.path.suffix.lower() == PLAIN_SUFFIX:
            notes += self._notes_on_table_options()
            return plain.parse_instance(decode(source.data, source.encoding, notes), source.name, self.resolution)
        grids = []
        if source.is_json:
            document = load_json(source.data, source.encoding, notes, lines=True)
            grids = json_grids(document)
            if not grids:
                notes += self._notes_on_table_options()
                return instance_json.parse_instance(document, source.name, self.resolution)
        from gzmilp.io.tables.layout.locate import best_split  # which a run on an instance file need not wait for
        from gzmilp.io.tables.reader import read_table

        answers = self._answers()
        grids = grids or source.grids(lambda splits: best_split(splits, answers), notes)
        return read_table(grids, answers, source.name)

    def read(self, path: "SourceLike | Source") -> Instance:
        """See the function `read`."""
        source, notes = open_source(path, self.encoding), list[str]()
        with about(source.label):
            try:
                instance = self._parse(source, notes)
            except InputError as error:
                is_other_text = source.path.suffix.lower() not in SUFFIXES
                if source.is_json or is_other_text or isinstance(error, NoTableError | QuestionError):
                    _refuse_benchmark(source)
                raise
            if SPACED in instance.notes and not self.columns:
                _refuse_benchmark(source)
            instance = self.apply(instance, tuple(notes))
        return (
            dataclasses.replace(instance, notes=instance.notes + more)
            if (more := rounding_notes(instance))
            else instance
        )


def _refuse_benchmark(source: Source) -> None:
    if is_benchmark(source):
        raise BenchmarkFileError(
            "this is a flow shop benchmark, not an instance; import it with "
            "`gzmilp convert FILE --format taillard -o instance.json`, or in Python with read_flowshop"
        ) from None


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
    keep: Lines = (),
    drop: Lines = (),
    unit: Mapping[str, str] | str | None = None,
    max_batch_size: int | None = None,
    max_batches: int | None = None,
    transport_time: TimeLike | None = None,
    ready: Sequence[TimeLike] | None = None,
) -> Instance:
    """Read an instance from JSON, a text table or a workbook, by path or as an open file, or from a pandas `DataFrame`.

    The instance's `notes` say what was left out, converted or assumed. A table that can be read in more than one way
    raises a `QuestionError`, whose `doubts` have the arguments for each.

    Args:
        setups, availability: override the file's kind of setups, and its availability.
        encoding, decimal, sheet: settle what a file leaves ambiguous; `decimal` is "." or ",".
        columns: for a role such as "a" or "family", the header of its column, or None if no column has it.
        resolution: take every time as the nearest multiple of this, such as 0.1 or "1/60".
        keep, drop: the rows to read as jobs whatever they look like, and the rows or columns to leave out.
        unit: that of the times for which the table gives none, such as "min"; or a dict such as {"setup": "h"}.
            {"per": "order"} says that each time is for all pieces of its row, and {"clock": "mm:ss"} what 5:30 is.
        max_batch_size, max_batches, transport_time: give every family this plant rule, in place of any of its own.
        ready: the moments at which the two machines first fall free, in place of the file's.
    """
    answers = setups, encoding, decimal, sheet, columns, resolution, availability, keep, drop, unit
    return Reading(*answers, max_batch_size, max_batches, transport_time, ready).read(path)


def write(instance: Instance, path: PathLike) -> None:
    """Write an instance in the format that the file's suffix names.

    `read` gives it back unchanged, but for a `.plain` file, which has no names and no resolution.
    """
    check_instance(instance)
    suffix = check_suffix(path, SUFFIXES)
    if suffix == ".json":
        write_json(path, instance_json.instance_document(instance, described=True))
    elif suffix == PLAIN_SUFFIX:
        write_text(path, plain.instance_text(instance))
    else:
        write_table(path, instance_rows(instance, suffix == ".xlsx"), "instance", instance.resolution)


def write_result(instance: Instance, result: Result | ScheduleLike, path: PathLike) -> None:
    """Write a result as JSON, or its schedule in the plain format or as a table with a row for each run of a job.

    A schedule alone, such as one from `read_schedule`, is verified and priced first. Its file claims no bound.
    """
    check_instance(instance)
    suffix = check_suffix(path, SUFFIXES)
    priced: Result | Verdict
    if isinstance(result, Result):
        schedule, priced = result.schedule, result
    else:
        schedule = Schedule(result)
        priced = require_valid(instance, schedule)
    if suffix == PLAIN_SUFFIX:
        write_text(path, plain.schedule_text(instance, schedule))
    elif suffix != ".json":
        rows = schedules.schedule_rows(instance, schedule, priced.times, is_workbook=suffix == ".xlsx")
        write_table(path, rows, "schedule", instance.resolution, schedules.schedule_facts(instance, priced))
    elif isinstance(priced, Result):
        write_json(path, result_document(priced))
    else:
        write_json(path, schedule_document(instance, schedule, priced))


def check_room(instance: Instance, paths: Iterable[PathLike]) -> None:
    """Refuse before a solve the files that cannot hold any schedule of this instance."""
    for path in paths:
        if check_path(path).suffix.lower() == ".xlsx":
            with about(f"cannot write {path}"):
                schedules.check_sheet_room(instance)


def check_suffix(path: PathLike, suffixes: tuple[str, ...]) -> str:
    """The file's suffix in lower case, if it is one of these."""
    suffix = check_path(path).suffix.lower()
    if suffix not in suffixes:
        raise InputError(f"{path}: the name must end in one of {', '.join(suffixes)}, which gives the format")
    return suffix
