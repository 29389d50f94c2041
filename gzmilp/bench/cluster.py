"""A campaign's link to a Dask scheduler. Trouble with the cluster is never the outcome of a run.

Calls to Dask can block for long, so other threads make them all, and the campaign stays free to notice Ctrl-C.
"""

import contextlib
import logging
import pickle
import queue
import threading
import time
import warnings
from collections.abc import Collection
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

from distributed import Client, KilledWorker
from distributed.versions import VersionMismatchWarning

from gzmilp.bench.cluster_worker import interims_on_worker, run_on_worker
from gzmilp.bench.job import Interim, Job, Outcome, failure
from gzmilp.core.version import __version__
from gzmilp.errors import InputError

logger = logging.getLogger(__name__)

_CONNECT_SECONDS, _ANSWER_SECONDS, _LOOK_SECONDS = 10, 60, 0.5
_INTERIM_SECONDS, _CLOSE_SECONDS = 0.6, 0.5
"""For fetching how the jobs stand, and for leaving. A signal leaves little more than the two together."""
_MOST_TRIES = 3
"""Dask gives a task up once four workers were lost with it. A job is given up once that has happened this often."""


@dataclass
class _Order:
    job: Job
    outcome: Future[Outcome] = field(default_factory=Future)
    task: Any = None
    tries: int = 0

    def __reduce__(self) -> tuple[Any, ...]:
        """Unpickling runs the job. Dask sees only bytes: a task that a worker cannot import would bring it down."""
        return run_on_worker, (__version__, pickle.dumps(self.job))


class Cluster:
    """Connects in the background. Leaving the `with` block cancels the jobs under way, which stops their runs."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._due: queue.Queue[_Order | None] = queue.Queue()
        """Orders to send, and orders whose task has ended."""
        self._client: Any = None
        self._workers: dict[str, int] | None = None
        self._trouble: str | None = None
        self._leaving = False
        self._warned = False
        self._thread = threading.Thread(target=self._serve, name="gzmilp-cluster", daemon=True)

    def __enter__(self) -> "Cluster":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._leaving = True
        self._due.put(None)
        self._thread.join(_CLOSE_SECONDS)

    def submit(self, job: Job) -> Future[Outcome]:
        """The job's outcome. If the cluster fails, it never comes, and `capacity` says why."""
        self._due.put(order := _Order(job))
        return order.outcome

    def capacity(self) -> int:
        """How many jobs to keep under way. Some wait even without workers, since a cluster may grow on demand."""
        if self._trouble:
            raise InputError(self._trouble)
        if self._workers is None:
            return 0
        if self._client.status != "running":
            raise InputError(self._gone())
        return max(4, 3 * sum(self._workers.values()))

    def interims(self, ids: Collection[str]) -> dict[str, Interim]:
        """How these jobs stand, from the workers that answer in time."""
        answers: dict[str, Any] = {}

        def ask(worker: str) -> None:
            with contextlib.suppress(Exception):
                answers.update(self._client.run(interims_on_worker, list(ids), workers=[worker]))

        threads = [threading.Thread(target=ask, args=[worker], daemon=True) for worker in self._workers or ()]
        deadline = time.monotonic() + _INTERIM_SECONDS
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join(max(0, deadline - time.monotonic()))
        return {key: interim for answer in answers.copy().values() for key, interim in answer.items()}

    def _serve(self) -> None:
        def silence(_: logging.LogRecord) -> bool:
            return False

        client_log = logging.getLogger("distributed.client")  # it repeats our one line, with tracebacks
        client_log.addFilter(silence)
        try:
            self._connect()
            self._dispatch()
        except InputError as error:
            self._trouble = str(error)
        except BaseException as error:
            lost = isinstance(error, OSError) or (self._client and self._client.status != "running")
            self._trouble = self._gone() if lost else f"the cluster at {self._address} failed: {_one_line(error)}"
        finally:
            if self._client:
                with contextlib.suppress(Exception):
                    self._client.close()
            client_log.removeFilter(silence)

    def _connect(self) -> None:
        try:
            with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):  # a table; we say a line
                self._client = Client(self._address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            raise InputError(f"cannot reach the scheduler {self._address}: {_one_line(error)}") from None

    def _dispatch(self) -> None:
        next_look, waiting, told = 0.0, 0, False
        while not self._leaving:
            if time.monotonic() >= next_look:
                workers = self._client.nthreads(callback_timeout=_ANSWER_SECONDS)
                if workers != self._workers:
                    self._compare_versions()
                    self._workers, told = workers, False
                if waiting and not workers and not told:
                    logger.warning("the scheduler %s has no workers; waiting for one to join", self._address)
                    told = True
                next_look = time.monotonic() + _LOOK_SECONDS
            with contextlib.suppress(queue.Empty):
                if order := self._due.get(timeout=_LOOK_SECONDS):
                    waiting += order.task is None
                    self._advance(order)
                    waiting -= order.outcome.done()

    def _advance(self, order: _Order) -> None:
        if order.task is not None:
            try:
                order.outcome.set_result(order.task.result())
                return
            except KilledWorker:
                if order.tries == _MOST_TRIES:
                    order.outcome.set_result(failure("every worker that took the run was lost"))
                    return
            except Exception:
                if self._client.status == "running":
                    self._compare_versions(missing_counts=True)
                raise
        order.tries += 1
        order.task = self._client.submit(pickle.loads, pickle.dumps(order), pure=False)
        order.task.add_done_callback(lambda _: self._due.put(order))

    def _compare_versions(self, missing_counts: bool = False) -> None:
        """Refuse a worker with another gzmilp or Python, and warn of any other difference.

        A gzmilp that is on the path but not installed shows no version, so that counts only once a task has failed.
        An editable install shows the version that it was installed at, so a worker may also show what this machine
        does. `run_on_worker` compares the versions in the code.
        """
        client = self._client
        found = client.sync(client.get_versions, packages=["gzmilp"], callback_timeout=_ANSWER_SECONDS)
        shown = _versions(found["client"])
        ours = shown | {"gzmilp": __version__}
        workers = {f"the worker {address}": report for address, report in sorted(found["workers"].items())}
        found["scheduler"]["packages"]["gzmilp"] = __version__  # the scheduler needs none
        for node, report in (workers | {f"the scheduler {self._address}": found["scheduler"]}).items():
            for name, theirs in _versions(report).items():
                agrees = theirs == ours[name] or (theirs is not None and theirs == shown[name])
                if agrees or not (theirs or missing_counts):
                    continue
                line = f"{node} has {f'{name} {theirs}' if theirs else f'no {name}'}, and this machine {ours[name]}"
                if node in workers and name in ("gzmilp", "Python"):
                    raise InputError(f"{line}; install the same version on every machine")
                if not self._warned:
                    self._warned = True
                    logger.warning("%s; Dask may fail unless they are the same", line)

    def _gone(self) -> str:
        return f"the scheduler {self._address} is gone; the same command resumes the campaign"


def _versions(report: dict[str, Any]) -> dict[str, str | None]:
    packages = report["packages"]
    python = ".".join(packages["python"].split(".")[:2])  # a function's code runs on one minor version only
    return {"Python": python} | {name: packages.get(name) for name in ("gzmilp", "distributed", "dask")}


def _one_line(error: BaseException) -> str:
    return " ".join(str(error).split())[:300] or type(error).__name__
