"""A campaign folder, version 1: one file for each finished run, and results.csv, which is made from them."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from gzmilp.errors import InputError
from gzmilp.io.certificates import store_certificate
from gzmilp.io.files import PathLike, about, check_path, read_bytes, write_text
from gzmilp.io.json_text import check_version, load_json, write_json
from gzmilp.io.tables.writing import csv_text
from gzmilp.provenance import arithmetic_of, stored_arithmetic, stored_in_doubt
from gzmilp.result import Stop
from gzmilp.text import JsonForm
from gzmilp.times import Time, plain_number

CAMPAIGN_VERSION = 1

logger = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Run(JsonForm):
    """One row of results.csv. `status` is `optimal`, `feasible`, `invalid` (a user's schedule) or `failed`."""

    instance: str
    method: str
    status: str
    makespan: Time | None = None
    lower_bound: Time | None = None
    runtime: float | None = None
    seed: int = 0
    time_limit: float | None = None
    variant: str = ""
    """The options that differ from the defaults."""
    stop: str = ""
    proved_by: str = ""
    error: str = ""
    job_class: str = ""
    jobs: int | None = None
    families: int | None = None
    setups: str = ""
    setup_range: str = ""
    instance_hash: str = ""
    id: str = ""
    series: str = ""
    """Shared by the passes of one instance, method, seed and variant."""
    continues: str = ""
    """The id of the earlier pass that this one started from."""
    number: int = 0
    """Rises with each run that the campaign stores."""
    notes: tuple[str, ...] = ()
    """What reading the instance left out or assumed, and what the run could not do."""
    availability: str = "batch"
    """Empty if the instance could not be read and no option gave one."""
    arithmetic: str = ""
    """As in a result, and by default what `proved_by` implies. Empty if the run has no bound."""
    doubtful: bool = False
    """Whether the bound is from a model that could cut off the optimum, and so has to be proved again."""
    rules: str = ""
    """The instance's plant rules by name, with the value of each that an option gave. Empty if it has none."""
    reused: bool = field(default=False, compare=False)
    """Whether `run_campaign` found the run in the folder, and did not make it. This is not stored."""

    def __post_init__(self) -> None:
        if self.lower_bound is not None and not self.arithmetic:
            object.__setattr__(self, "arithmetic", str(arithmetic_of(self.proved_by)))

    @property
    def label(self) -> str:
        """The method, with the options that set this run apart."""
        return f"{self.method} {self.variant}".strip()

    @property
    def cut_short(self) -> bool:
        """Whether the campaign was stopped during this pass, so that another has to go on from it."""
        return self.stop == Stop.INTERRUPTED

    @property
    def ok(self) -> bool:
        """Whether the run gave a verified schedule and its solver did not fail."""
        return self.status in ("optimal", "feasible") and not self.error

    def to_dict(self) -> dict[str, Any]:
        """The run in JSON values, with times as in `Result.to_dict`."""
        times = {"makespan": plain_number(self.makespan), "lower_bound": plain_number(self.lower_bound)}
        return _record(self) | times | {"notes": list(self.notes)}


_COLUMNS = [member.name for member in fields(Run) if member.name != "reused"]


def _record(run: Run) -> dict[str, Any]:
    return {column: getattr(run, column) for column in _COLUMNS}


def _row(run: Run) -> list[Any]:
    cells = _record(run) | {"notes": " | ".join(run.notes), "doubtful": "yes" if run.doubtful else ""}
    return list(cells.values())


def availabilities(runs: Iterable[Run]) -> tuple[str, ...]:
    """Those that the runs were made for."""
    return tuple(sorted({run.availability for run in runs} - {""}))


def belongs_to_campaign(path: Path) -> bool:
    """Whether the file is one of a campaign folder's own."""
    if path.name in ("campaign.json", "results.csv"):
        return (path.parent / "campaign.json").exists()
    return path.parent.name == "runs" and (path.parent.parent / "campaign.json").exists()


def read_campaign(folder: PathLike) -> list[Run]:
    """The runs stored in a campaign folder, oldest first. It may be read while the campaign goes on."""
    return _read_runs(check_path(folder, "the folder"), repair=False)


def _read_runs(folder: Path, repair: bool) -> list[Run]:
    if not (folder / "campaign.json").is_file():
        raise InputError(f"{folder}: not a campaign folder, since it has no campaign.json")
    _document(folder / "campaign.json")
    runs = []
    for path in (folder / "runs").glob("[!.]*.json"):
        try:
            runs.append(_run(path))
        except InputError as error:
            if not repair:
                raise InputError(f"{error}; run bench again to repeat that run") from None
            logger.warning("%s; it is kept as .damaged and the run is repeated", error)
            path.replace(path.with_suffix(".damaged"))
    return sorted(runs, key=lambda run: run.number)


def _document(path: Path) -> dict[str, Any]:
    with about(path):
        document = load_json(read_bytes(path))
        if not isinstance(document, dict):
            raise InputError("expected a JSON object")
        check_version(document, CAMPAIGN_VERSION)
        return document


def _run(path: Path) -> Run:
    values: Any = _document(path).get("run")
    try:
        values = {"notes": [], "availability": "batch", "rules": "", **values}  # earlier releases lack these
        values.setdefault("doubtful", stored_in_doubt(values))
        values["arithmetic"] = "" if values["lower_bound"] is None else str(stored_arithmetic(values))
        seconds = {key: float(values[key]) for key in ("runtime", "time_limit") if values[key] is not None}
        return Run(**{key: values[key] for key in _COLUMNS} | seconds | {"notes": tuple(values["notes"])})
    except (TypeError, KeyError, ValueError):
        raise InputError(f"{path}: not the record of a run") from None


class Store:
    """A campaign folder that this process alone may write to."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._unlisted: list[Run] = []
        (folder / "runs").mkdir(exist_ok=True)
        if not (folder / "campaign.json").exists():
            write_json(folder / "campaign.json", {"version": CAMPAIGN_VERSION})
        self.runs = {run.id: run for run in _read_runs(folder, repair=True)}
        self.next_number = 1 + max((run.number for run in self.runs.values()), default=0)
        for leftover in [*folder.glob(".*.partial.csv"), *folder.glob("runs/.*.partial.*")]:
            leftover.unlink()
        self.write_table()

    def add(self, run: Run, result: Mapping[str, Any] | None, certificate: bytes | None = None) -> None:
        """Store a run. Its file is a result file too, if it has a result."""
        if certificate:  # first, so that no stored run lacks its certificate
            store_certificate(certificate, self._path(run.id).with_suffix(".cert.gz"))
        document = {"version": CAMPAIGN_VERSION, "run": _record(run), **(result or {})}
        write_json(self._path(run.id), document)
        self.runs.pop(run.id, None)
        self.runs[run.id] = run
        self.next_number += 1
        self._add_row(run)

    def _add_row(self, run: Run) -> None:
        """On Windows a spreadsheet holds the file that it shows, and a look at the table should not end a campaign."""
        path = self._folder / "results.csv"
        try:
            with path.open("ab") as table:
                table.write(csv_text(map(_row, [*self._unlisted, run])).encode())
        except PermissionError:
            if not self._unlisted:
                logger.warning("cannot write %s, which another program may have open; the campaign goes on", path)
            self._unlisted.append(run)
        else:
            self._unlisted.clear()

    def renew(self, run: Run) -> Run:
        """Store a run again as the latest, so that a report takes it."""
        result = {key: value for key, value in self.result(run).items() if key != "run"}
        renewed = replace(run, number=self.next_number)
        self.add(renewed, result)
        return renewed

    def discard(self, run: Run) -> None:
        """Forget a failure that no longer holds."""
        self._path(run.id).unlink()
        del self.runs[run.id]

    def result(self, run: Run) -> dict[str, Any]:
        """The stored document of a run."""
        return _document(self._path(run.id))

    def write_table(self) -> None:
        """Make results.csv anew from the stored runs."""
        rows = [_COLUMNS, *map(_row, self.runs.values())]
        write_text(self._folder / "results.csv", csv_text(rows))

    def _path(self, run_id: str) -> Path:
        return self._folder / "runs" / f"{run_id}.json"


@contextmanager
def open_store(path: PathLike) -> Iterator[Store]:
    """Lock the folder. The system frees the lock when the process ends, however it ends."""
    from filelock import FileLock, Timeout

    folder = check_path(path, "the folder")
    lock = FileLock(folder / ".lock")
    with about(folder):
        folder.mkdir(parents=True, exist_ok=True)
        if (folder / "results.csv").exists() and not (folder / "campaign.json").exists():
            raise InputError("it has a results.csv that is not a campaign's; choose another folder")
        try:
            lock.acquire(timeout=0)
        except Timeout:
            raise InputError("another campaign is running in this folder; wait for it or choose another") from None
    try:
        store = Store(folder)
        try:
            yield store
        finally:
            store.write_table()
    finally:
        lock.release()
