"""Hands a campaign's jobs to a pool, and stores what comes of them."""

import queue
import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from gzmilp.bench.identity import aside_id
from gzmilp.bench.job import Outcome, failure
from gzmilp.bench.pools import Pool
from gzmilp.bench.records import Run
from gzmilp.bench.reuse import Step
from gzmilp.bench.store import Store

_LOOK_SECONDS = 0.1


class Dispatcher:
    """One call's work. `total` is the number of steps that are expected, for `progress`."""

    def __init__(
        self, store: Store, pool: Pool, total: int, progress: Callable[[int, int], None] | None, cancel: threading.Event
    ) -> None:
        self._store = store
        self._pool = pool
        self._total = total
        self._progress = progress
        self._cancel = cancel
        self._done = 0
        self._runs: list[Run] = []
        self._under_way: dict[Any, Run] = {}
        self._ended: queue.Queue[Any] = queue.Queue()

    def work_off(self, steps: Iterator[Step | None]) -> list[Run]:
        """The runs that are finished. However this ends, what the others have reached is stored."""
        try:
            self._dispatch(steps)
        finally:
            self._keep_those_under_way()
        return self._runs

    def _dispatch(self, steps: Iterator[Step | None]) -> None:
        self._await_room()
        for step in steps:
            if self._cancel.is_set():
                return
            self._begin(step)
            self._await_room()
        expected = self._done + len(self._under_way)
        if expected != self._total:  # the size of a shard, and the availability of a pipe's instance, were guessed
            self._total = expected
            self._show()
        while self._under_way and not self._cancel.is_set():
            self._await_one()

    def _begin(self, step: Step | None) -> None:
        if step is None:
            self._count(None)
        elif step.job:
            future = self._pool.submit(step.job)
            self._under_way[future] = step.run
            future.add_done_callback(self._ended.put)
        elif step.outcome:
            self._count(self._add(step.run, step.outcome))
        else:
            self._count(replace(step.run, reused=True))

    def _await_room(self) -> None:
        """Store the runs that have ended, and wait until the pool takes another."""
        while not self._cancel.is_set():
            if self._ended.empty() and len(self._under_way) < self._pool.capacity():
                return
            self._await_one()

    def _await_one(self) -> None:
        try:
            future = self._ended.get(timeout=_LOOK_SECONDS)
        except queue.Empty:
            self._pool.capacity()  # raises if the cluster is lost
            return
        self._end(future)

    def _end(self, future: Any) -> None:
        run = self._under_way.pop(future)
        try:
            outcome: Outcome = future.result()
        except Exception as error:
            outcome = failure(f"{type(error).__name__}: {error}")
        # A batch system's signal reaches the run's own processes too, and that is no failure of the run.
        signalled = self._cancel.is_set() and bool(outcome.values.get("error"))
        if outcome.interim and (signalled or outcome.result is None):
            self._add(run, outcome.interim.outcome)
        if not signalled:
            self._count(self._add(run, outcome))

    def _keep_those_under_way(self) -> None:
        if not self._under_way:
            return
        interims = self._pool.interims({run.id for run in self._under_way.values()})
        self._progress = None  # it may be what has raised
        for future, run in list(self._under_way.items()):
            if future.done():
                self._end(future)
            elif run.id in interims:
                self._add(run, interims[run.id].outcome)

    def _add(self, run: Run, outcome: Outcome) -> Run:
        """Only a finished run takes the place of one that has a schedule."""
        run = replace(run, number=self._store.next_number, **outcome.values)
        stored = self._store.runs.get(run.id)
        if run.cut_short or (stored and stored.ok and not run.ok):
            run = replace(run, id=aside_id(run))
        return self._store.add(run, outcome.result, outcome.certificate)

    def _count(self, run: Run | None) -> None:
        if run:
            self._runs.append(run)
        self._done += 1
        self._show()

    def _show(self) -> None:
        if self._progress:
            self._progress(self._done, max(self._done, self._total))
