"""Reads campaign folders, version 1. docs/formats.md describes them."""

import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from gzmilp.bench.records import Run, parse_record
from gzmilp.bench.shards import Shard, as_shard
from gzmilp.errors import InputError
from gzmilp.io.files import PathLike, about, check_path, read_bytes
from gzmilp.io.json_text import check_version, load_json

CAMPAIGN_VERSION = 1
HEAD, ORIGINS = "campaign.json", "runs/origins.jsonl"

_BEFORE_THE_RECORD, _AFTER_THE_RESULT = b'{\n "version": 1,\n "run": ', b"\n}\n"


class Campaign(NamedTuple):
    """A folder's runs, oldest first, and for each shard that was begun in it whether that came to its end."""

    runs: list[Run]
    shards: dict[Shard, bool]


def is_campaign(folder: Path) -> bool:
    """Whether `bench` has made the folder."""
    return (folder / HEAD).is_file()


def belongs_to_campaign(path: Path) -> bool:
    """Whether the file is one of a campaign folder's own."""
    if path.name in (HEAD, "results.csv"):
        return is_campaign(path.parent)
    return path.parent.name == "runs" and is_campaign(path.parent.parent)


def campaigns_at(folder: Path) -> list[Path]:
    """The folder if it is a campaign's, and else the campaign folders directly in it."""
    if is_campaign(folder):
        return [folder]
    return sorted(head.parent for head in folder.glob(f"*/{HEAD}"))


def distinct_folders(folders: Iterable[Path]) -> list[Path]:
    """Each once, under the first of its names."""
    names: dict[Path, Path] = {}
    for folder in folders:
        names.setdefault(folder.resolve(), folder)
    return list(names.values())


def read_campaign(folder: PathLike) -> list[Run]:
    """The runs stored in a campaign folder, oldest first. It may be read while the campaign goes on."""
    return read_folder(check_path(folder, "the folder")).runs


def read_folder(folder: Path, on_damage: Callable[[Path, InputError], None] | None = None) -> Campaign:
    """Without `on_damage` a damaged run is an error, and only the runs' records are looked at, not their results."""
    if not is_campaign(folder):
        hint = f"; for the campaigns in it, give {folder / '*'}" if campaigns_at(folder) else ""
        raise InputError(f"{folder}: not a campaign folder, since it has no {HEAD}{hint}")
    shards = _shards(folder / HEAD)
    origins = read_origins(folder)
    runs = []
    for path in (folder / "runs").glob("[!.]*.json"):
        try:
            record = None if on_damage else _leading_record(path)
            runs.append(_run(path, record or read_document(path).get("run"), folder, origins))
        except InputError as error:
            if on_damage is None:
                raise InputError(f"{error}; run bench again to repeat that run") from None
            on_damage(path, error)
    return Campaign(sorted(runs, key=lambda run: run.number), shards)


def run_path(folder: PathLike, run_id: str) -> Path:
    """The file of a run."""
    return Path(folder, "runs", f"{run_id}.json")


def read_document(path: Path) -> dict[str, Any]:
    """All that one of the folder's JSON files holds."""
    with about(path):
        document = load_json(read_bytes(path))
        if not isinstance(document, dict):
            raise InputError("expected a JSON object")
        check_version(document, CAMPAIGN_VERSION)
        return document


def read_origins(folder: Path) -> dict[str, dict[str, Any]]:
    """By each instance's hash. A line that a crash has cut short is passed over, and written again by `bench`."""
    origins = {}
    with suppress(FileNotFoundError):
        for line in (folder / ORIGINS).read_bytes().splitlines():
            with suppress(ValueError, TypeError, KeyError):
                entry = json.loads(line)
                origins[entry["instance_hash"]] = dict(entry["origin"])
    return origins


def _shards(head: Path) -> dict[Shard, bool]:
    stated = read_document(head).get("shards", {})
    with about(head):
        if not isinstance(stated, dict):
            raise InputError("shards: must be an object")
        return {as_shard(text): finished is True for text, finished in stated.items()}


def _leading_record(path: Path) -> Any:
    """The record, without reading the schedule behind it. None unless the file is whole and laid out as we write it."""
    with suppress(OSError, ValueError), path.open("rb") as file:
        if file.read(len(_BEFORE_THE_RECORD)) == _BEFORE_THE_RECORD:
            line = file.readline()
            file.seek(-len(_AFTER_THE_RESULT), 2)
            if file.read() == _AFTER_THE_RESULT:
                return json.loads(line.rstrip(b",\n"), parse_float=Decimal)
    return None


def _run(path: Path, record: Any, folder: Path, origins: dict[str, dict[str, Any]]) -> Run:
    try:
        return parse_record(record, folder=str(folder), origin=origins.get(record["instance_hash"], {}))
    except (TypeError, KeyError, ValueError):
        raise InputError(f"{path}: not the record of a run") from None
