"""The manifest of instances/library, for the scripts that write it."""

import csv
from pathlib import Path
from typing import Any

from gzmilp.io.tables.writing import write_table

LIBRARY = Path(__file__).parents[1] / "instances" / "library"
COLUMNS = ["name", "hash", "makespan", "lower_bound", "status", "proved_by", "confirmed_by", "ujr", "prk", "mjr"]
COLUMNS += ["certified"]

Entry = dict[str, Any]


def read_manifest(folder: Path) -> list[Entry]:
    path = folder / "manifest.csv"
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines())) if path.exists() else []


def write_manifest(folder: Path, entries: list[Entry]) -> None:
    rows = [[entry.get(column) or None for column in COLUMNS] for entry in entries]
    write_table(folder / "manifest.csv", [COLUMNS, *rows], "manifest")
