"""Writes a campaign folder: one file for each finished run, and results.csv, which is made from them."""

import json
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import simplejson

from gzmilp.bench.folders import (
    CAMPAIGN_VERSION,
    HEAD,
    ORIGINS,
    is_campaign,
    read_document,
    read_folder,
    read_origins,
    run_path,
)
from gzmilp.bench.records import COLUMNS, Run, record_of, row_of
from gzmilp.bench.shards import Shard
from gzmilp.errors import InputError
from gzmilp.instance import Instance
from gzmilp.io.certificates import store_certificate
from gzmilp.io.files import PathLike, about, check_path, write_text
from gzmilp.io.json_text import write_json
from gzmilp.io.locks import locked
from gzmilp.io.tables.writing import csv_text

logger = logging.getLogger(__name__)


class Store:
    """A campaign folder that this process alone may write to."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._unlisted: list[Run] = []
        (folder / "runs").mkdir(exist_ok=True)
        if not is_campaign(folder):
            write_json(folder / HEAD, {"version": CAMPAIGN_VERSION})
        runs, self._shards = read_folder(folder, _set_aside)
        self._origins = read_origins(folder)
        self.runs = {run.id: run for run in runs}
        self.next_number = 1 + max((run.number for run in runs), default=0)
        for leftover in [*folder.glob(".*.partial.csv"), *folder.glob("runs/.*.partial.*")]:
            leftover.unlink()
        self.write_table()

    def add(self, run: Run, result: Mapping[str, Any] | None, certificate: bytes | None = None) -> Run:
        """Store a run, and return it as it is stored. Its file is a result file too, if it has a result."""
        run = replace(run, stored_at=datetime.now(UTC).isoformat(timespec="milliseconds"), folder=str(self._folder))
        path = run_path(self._folder, run.id)
        if certificate:  # first, so that no stored run lacks its certificate
            store_certificate(certificate, path.with_suffix(".cert.gz"))
        write_json(path, {"version": CAMPAIGN_VERSION, "run": record_of(run), **(result or {})})
        self.runs.pop(run.id, None)
        self.runs[run.id] = run
        self.next_number += 1
        self._add_row(run)
        return run

    def _add_row(self, run: Run) -> None:
        """On Windows a spreadsheet holds the file that it shows, and a look at the table should not end a campaign."""
        path = self._folder / "results.csv"
        try:
            with path.open("ab") as table:
                table.write(csv_text(map(row_of, [*self._unlisted, run])).encode())
        except PermissionError:
            if not self._unlisted:
                logger.warning("cannot write %s, which another program may have open; the campaign goes on", path)
            self._unlisted.append(run)
        else:
            self._unlisted.clear()

    def renew(self, run: Run) -> Run:
        """Store a run again as the latest, so that a report takes it."""
        result = {key: value for key, value in self.result(run).items() if key != "run"}
        return self.add(replace(run, number=self.next_number), result)

    def discard(self, run: Run) -> None:
        """Forget a failure that no longer holds."""
        run_path(self._folder, run.id).unlink()
        del self.runs[run.id]

    def result(self, run: Run) -> dict[str, Any]:
        """The stored document of a run."""
        return read_document(run_path(self._folder, run.id))

    def keep_origin(self, instance: Instance) -> dict[str, Any]:
        """Note the instance's origin, which then holds for its stored runs too, and return it in JSON values."""
        if instance.origin:
            entry = {"instance_hash": instance.hash, "origin": dict(instance.origin)}
            line = simplejson.dumps(entry, use_decimal=True, ignore_nan=True, default=str, skipkeys=True)
            origin = json.loads(line)["origin"]
            if origin != self._origins.get(instance.hash):
                with about(self._folder / ORIGINS), (self._folder / ORIGINS).open("ab") as file:
                    file.write(f"\n{line}".encode())  # the break goes first, since the last line may be cut short
                self._origins[instance.hash] = origin
        return self._origins.get(instance.hash, {})

    def mark_shard(self, shard: Shard, finished: bool) -> None:
        """Say whether all runs of this shard are in the folder, so that a report can tell what it lacks."""
        if shard.shares > 1:
            self._shards[shard] = finished
            shards = {str(known): state for known, state in self._shards.items()}
            write_json(self._folder / HEAD, {"version": CAMPAIGN_VERSION, "shards": shards})

    def write_table(self) -> None:
        """Make results.csv anew from the stored runs."""
        rows = [COLUMNS, *map(row_of, self.runs.values())]
        write_text(self._folder / "results.csv", csv_text(rows))


def _set_aside(path: Path, error: InputError) -> None:
    logger.warning("%s; it is kept as .damaged and the run is repeated", error)
    path.replace(path.with_suffix(".damaged"))


@contextmanager
def open_store(path: PathLike) -> Iterator[Store]:
    """The folder, which no other campaign can open until the block ends."""
    folder = check_path(path, "the folder")
    with about(folder):
        folder.mkdir(parents=True, exist_ok=True)
        if (folder / "results.csv").exists() and not is_campaign(folder):
            raise InputError("it has a results.csv that is not a campaign's; choose another folder")
    with locked(folder / ".lock", folder, "another campaign is running in this folder; wait for it or choose another"):
        store = Store(folder)
        try:
            yield store
        finally:
            store.write_table()
