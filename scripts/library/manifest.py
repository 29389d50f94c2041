"""The manifest of instances/library, for the scripts that write it."""

import csv
from pathlib import Path
from typing import Any

import click

from gzmilp.io.tables.writing import write_table

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = ROOT / "instances" / "library"
COLUMNS = ["name", "hash", "makespan", "lower_bound", "status", "proved_by", "confirmed_by", "ujr", "prk", "mjr"]
COLUMNS += ["certified", "arithmetic"]
COLUMNS += ["class", "jobs", "families", "setups", "availability", "setup_range", "sizes", "seed"]

Entry = dict[str, Any]

only_option = click.option("--only", default="", help="Only entries whose name holds this text.")
workers_option = click.option("--workers", type=click.IntRange(1), help="Entries at a time.  [default: the cores]")


def read_manifest(folder: Path) -> list[Entry]:
    path = folder / "manifest.csv"
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines())) if path.exists() else []


def write_manifest(folder: Path, entries: list[Entry]) -> None:
    rows = [[entry.get(column) for column in COLUMNS] for entry in entries]
    write_table(folder / "manifest.csv", [COLUMNS, *rows], "manifest")
