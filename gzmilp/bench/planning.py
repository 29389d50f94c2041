"""Which runs a campaign still needs, and what each starts from."""

import hashlib
import json
import logging
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from gzmilp.bench.job import Job, Outcome, failure
from gzmilp.bench.library import packaged_library
from gzmilp.bench.methods import Method, check_apply
from gzmilp.bench.records import Run, Store
from gzmilp.bench.trust import best_makespans, refuted, trusted
from gzmilp.core.options import METHODS, PUBLISHED, Options
from gzmilp.errors import InputError
from gzmilp.generate import ALL_CLASSES, MIXED
from gzmilp.instance import Availability, Instance
from gzmilp.io import Reading
from gzmilp.io.results import parse_claim, read_claim
from gzmilp.provenance import Arithmetic
from gzmilp.result import Earlier
from gzmilp.schedule import Batch, Schedule
from gzmilp.text import printable
from gzmilp.times import time_text

logger = logging.getLogger(__name__)

_VARIANT_DEFAULTS = {
    "formulation": "auto",
    "solver": "highs",
    "threads": 1,
    "gap": 0.0,
    "certify": False,
    "audit": True,
}


@dataclass(frozen=True)
class Step:
    """A run, and its job; or its outcome if that is known without one; or neither, if the run is stored."""

    run: Run
    job: Job | None = None
    outcome: Outcome | None = None


def applying(methods: Sequence[Method], source: Instance | Path, reading: Reading, named: bool) -> list[Method]:
    """The methods that apply to this instance, which is read only if that is in question.

    If the user `named` them, one that does not apply is refused, before any run.
    """
    if reading.availability or all(method.applies(kind) for method in methods for kind in Availability):
        if named:
            check_apply(methods, reading.availability)
        return [method for method in methods if method.applies(reading.availability)]
    instance = source if isinstance(source, Instance) else None
    if isinstance(source, Path) and source.is_file():  # a pipe can be read only once
        with suppress(InputError):  # its runs are stored as failed
            instance = reading.read(source)
    if instance is None:
        return list(methods)
    if named:
        _check_named(methods, instance, source)
    return [method for method in methods if method.applies(instance.availability)]


def _check_named(methods: Sequence[Method], instance: Instance, source: Instance | Path) -> None:
    """The library comes with both availabilities in one folder, so there a method just runs where it is defined."""
    if instance.hash not in packaged_library():
        check_apply(methods, instance.availability, str(source) if isinstance(source, Path) else source.name)


def aside_id(run: Run) -> str:
    """An id for a pass that must not count as the run that it set out to be."""
    return _digest(run.id, "aside", run.number)


def _fingerprint(schedule: Schedule, availability: Availability) -> str:
    """Under batch availability only a batch's counts go in, as in the campaigns that are stored."""
    if availability is Availability.BATCH:
        schedule = Schedule(Batch(batch.family, dict(batch.jobs)) for batch in schedule)
    return _digest(repr(schedule))


def _digest(*parts: Any) -> str:
    """Stored campaigns are resumed by these values, so what goes into them can never change."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:24]


class Planner:
    """Compares what is asked with what the store holds."""

    def __init__(self, store: Store, methods: Sequence[Method], seeds: Sequence[int], options: Options) -> None:
        self._store, self._methods, self._seeds, self._options = store, methods, seeds, options
        self._earlier: dict[str, list[Run]] = defaultdict(list)
        for run in store.runs.values():
            self._earlier[run.series].append(run)
        self._best = best_makespans(store.runs.values())
        self._closed = {run.instance_hash for run in store.runs.values() if self._closes(run)}
        self._planned: set[str] = set()

    def steps(self, source: Instance | Path, reading: Reading, named: bool) -> Iterator[Step | None]:
        """One step for each method and seed; None where the same content came earlier under another name.

        A method that does not apply to the instance is refused if the user `named` it, and else gives no step.
        """
        unread = _digest("unread", str(source.resolve())) if isinstance(source, Path) else ""
        try:
            instance = reading.read(source) if isinstance(source, Path) else reading.apply(source)
        except InputError as error:
            instance, reason = None, str(error)
        for note in instance.notes if instance else ():
            logger.warning("%s", printable(f"{source if isinstance(source, Path) else source.name}: note: {note}"))
        if instance and named:
            _check_named(self._methods, instance, source)
        for method in self._methods:
            for seed in self._seeds:
                failed_id = _digest(unread, method.name, seed)
                if instance is None:
                    run = Run(instance=Path(str(source)).stem, method=method.name, status="", seed=seed, id=failed_id)
                    run = replace(run, series=failed_id, availability=str(reading.availability or ""))
                    yield Step(run, outcome=failure(reason))
                    continue
                if failed_id in self._store.runs:
                    self._store.discard(self._store.runs[failed_id])
                if not method.applies(instance.availability):
                    continue
                step = self._step(instance, source, method, seed, _rules_label(instance, reading))
                yield None if step.run.id in self._planned else step
                self._planned.add(step.run.id)

    def _step(self, instance: Instance, source: Instance | Path, method: Method, seed: int, rules: str) -> Step:
        base = self._options
        if method.name == "exact":
            options = replace(base, seed=seed)
        else:
            threads = base.threads if method.name == "search" else 1
            name = method.name if method.name in METHODS else "search"
            options = Options(name, time_limit=base.time_limit, threads=threads, seed=seed)
        variant = " ".join(
            f"{key}={value}" for key, usual in _VARIANT_DEFAULTS.items() if (value := getattr(options, key)) != usual
        )
        timed = method.name not in PUBLISHED and not method.folder
        limit = options.time_limit if timed and options.time_limit < math.inf else None
        series = _digest(instance.hash, method.name, seed, variant)
        run = _describe(instance, method.name, seed=seed, time_limit=limit, variant=variant, series=series, rules=rules)
        job, fingerprint = Job(instance, options, method.function), method.fingerprint
        if method.folder:
            try:
                path = method.schedule_file(source.stem if isinstance(source, Path) else instance.name, instance.name)
            except InputError as error:
                return Step(replace(run, id=_digest(series)), outcome=failure(str(error)))
            try:
                job = replace(job, given=(given := read_claim(path).schedule))
            except InputError as error:
                return Step(replace(run, id=_digest(series)), outcome=failure(str(error), "invalid"))
            fingerprint = _fingerprint(given, instance.availability)
        run = replace(run, id=_digest(series, limit, fingerprint))
        return self._given_the_store(run, replace(job, id=run.id))

    def _given_the_store(self, run: Run, job: Job) -> Step:
        """The stored run that answers for this one, or else the job, going on from the last pass if there is one."""
        earlier = self._earlier[run.series]
        for stale in [old for old in earlier if not old.ok and old.id != run.id and old.makespan is None]:
            earlier.remove(stale)
            self._store.discard(stale)
        stored = self._store.runs.get(run.id)
        if stored and (stored.ok or stored.status == "invalid") and not stored.doubtful:
            if run.method not in METHODS and earlier and earlier[-1].id != stored.id:  # the user has undone an edit
                stored = self._store.renew(stored)
                self._earlier[run.series] = [*(old for old in earlier if old.id != stored.id), stored]
            return Step(stored)
        passes = [old for old in earlier if old.ok]
        if run.method not in ("exact", "search") or not passes:
            return Step(run, job)
        last = passes[-1]
        if not last.doubtful and not last.cut_short and not self._could_gain(run, job, last):
            return Step(last)
        continues = last.continues if last.id == run.id else last.id  # a doubtful run is made again in its place
        return Step(replace(run, continues=continues), replace(job, earlier=self._handed_on(last)))

    def _could_gain(self, run: Run, job: Job, last: Run) -> bool:
        """Whether the run has more time than the last pass, which lacked time, on an instance that is still open."""
        if last.time_limit is None or (run.time_limit is not None and run.time_limit <= last.time_limit):
            return False
        return last.stop == "time_limit" and (job.options.certify or run.instance_hash not in self._closed)

    def _closes(self, run: Run) -> bool:
        return run.status == "optimal" and trusted(run, self._best.get(run.instance_hash))

    def _handed_on(self, last: Run) -> Earlier:
        assert last.makespan is not None and last.lower_bound is not None
        is_refuted = refuted(last, self._best[last.instance_hash])
        return Earlier(
            schedule=parse_claim(self._store.result(last)).schedule,
            makespan=last.makespan,
            lower_bound=0 if is_refuted and not last.doubtful else last.lower_bound,
            proved_by=last.proved_by,
            arithmetic=Arithmetic(last.arithmetic),
            in_doubt=last.doubtful,
        )


def _rules_label(instance: Instance, reading: Reading) -> str:
    """What a report groups by. Files of one kind differ in their rules' values, so only an option's value counts."""
    labels = []
    for rule, value in instance.rules.items():
        if rule in reading.rules:
            labels.append(f"{rule}={','.join(map(time_text, value if rule == 'ready' else [value]))}")
        else:
            labels.append(rule)
    return " ".join(labels)


def _describe(instance: Instance, method: str, **values: Any) -> Run:
    """A run that has not been made yet. An instance's class is in its origin, or is the first word of its name."""
    origin = instance.origin or {}
    first_word = instance.name.split("-")[0]
    setup_range = origin.get("setup_range")
    return Run(
        instance=instance.name or instance.hash[:12],
        method=method,
        status="",
        job_class=str(origin.get("class") or (first_word if first_word in (*ALL_CLASSES, MIXED) else "other")),
        jobs=instance.job_count,
        families=len(instance.families),
        setups=str(instance.setups),
        availability=str(instance.availability),
        setup_range="..".join(map(str, setup_range)) if isinstance(setup_range, list) else "",
        instance_hash=instance.hash,
        notes=instance.notes,
        **values,
    )
