"""Reading and writing files. docs/formats.md describes each format."""

import dataclasses
from pathlib import Path

from gzmilp.errors import InputError
from gzmilp.instance import Instance, Setups
from gzmilp.io import instance_json, instance_table, results
from gzmilp.io.files import PathLike, about, read_bytes
from gzmilp.io.grid import TABLE_SUFFIXES, Dialect, is_json, write_table
from gzmilp.io.json_text import load_json, write_json
from gzmilp.result import Result

SUFFIXES = (".json", *TABLE_SUFFIXES)


def read(
    path: PathLike,
    setups: Setups | str | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Instance:
    """Read an instance from JSON, CSV, TSV or xlsx. `setups` overrides the file's kind of setups.

    `encoding`, `decimal` ("." or ",") and `sheet` settle what a file leaves ambiguous.
    """
    kind = None if setups is None else Setups(setups)
    dialect = Dialect(encoding, decimal, sheet)
    with about(path):
        data = read_bytes(path)
        name = Path(path).stem.encode(errors="replace").decode()
        if is_json(path, data):
            instance = instance_json.parse_instance(load_json(data, encoding), name)
        else:
            instance = instance_table.parse_instance(data, dialect, name)
    return (
        instance if kind in (None, instance.setups) else dataclasses.replace(instance, setups=kind or instance.setups)
    )


def write(instance: Instance, path: PathLike) -> None:
    """Write an instance in the format that the file's suffix names. `read` gives it back unchanged."""
    if check_suffix(path, SUFFIXES) == ".json":
        write_json(path, instance_json.instance_document(instance))
    else:
        write_table(path, instance_table.instance_rows(instance), "instance")


def write_result(instance: Instance, result: Result, path: PathLike) -> None:
    """Write a result as JSON, or its schedule as a table with a row for each job."""
    if check_suffix(path, SUFFIXES) == ".json":
        write_json(path, result.to_dict())
    else:
        write_table(path, results.schedule_rows(instance, result), "schedule")


def check_suffix(path: PathLike, suffixes: tuple[str, ...]) -> str:
    """The file's suffix in lower case, if it is one of these."""
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        raise InputError(f"{path}: the name must end in one of {', '.join(suffixes)}, which gives the format")
    return suffix
