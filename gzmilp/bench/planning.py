"""The runs that a campaign is asked for."""

import logging
import math
import uuid
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from gzmilp.bench.identity import run_id, schedule_fingerprint, series_id, unanswered_id, unread_id, variant_of
from gzmilp.bench.job import Job, failure
from gzmilp.bench.library import packaged_library
from gzmilp.bench.limits import Limit
from gzmilp.bench.methods.answers import Answer
from gzmilp.bench.methods.method import Method, check_apply
from gzmilp.bench.records import Run
from gzmilp.bench.reuse import Reuse, Step
from gzmilp.bench.shards import Shard
from gzmilp.bench.store import Store
from gzmilp.display.text import printable
from gzmilp.errors import InputError
from gzmilp.generate import ALL_CLASSES, MIXED
from gzmilp.heuristics import PUBLISHED
from gzmilp.instance import Availability, Instance
from gzmilp.io import Reading
from gzmilp.io.files import about
from gzmilp.io.results import read_claim
from gzmilp.proofs.options import Options
from gzmilp.times import time_text

logger = logging.getLogger(__name__)

_CODE_LETTERS = 12


@dataclass(frozen=True)
class Request:
    """All that is asked of each instance. `options` are those of `exact`."""

    methods: Sequence[Method]
    named: bool
    """Whether the user named the methods. One that does not apply is then refused, and else passed over."""
    seeds: list[int]
    options: Options
    limit: Limit
    reading: Reading
    shard: Shard

    def options_of(self, method: Method, seed: int, jobs: int) -> Options:
        """Those of one run. A user's method has the options of a search."""
        settings: dict[str, Any] = {"seed": seed, "time_limit": (method.limit or self.limit).seconds(jobs)}
        if method.kind == "exact":
            return replace(self.options, **{"search": None, **settings, **method.options})
        if method.kind == "search":
            settings["threads"] = self.options.threads
        return Options(method.kind if method.is_ours else "search", **{**settings, **method.options})

    def applying(self, source: Instance | Path) -> list[Method]:
        """The methods that apply to this instance, which is read only if that is in question."""
        availability = self.reading.availability
        if availability or all(method.applies(kind) for method in self.methods for kind in Availability):
            if self.named:
                check_apply(self.methods, availability)
            return [method for method in self.methods if method.applies(availability)]
        instance = source if isinstance(source, Instance) else None
        if isinstance(source, Path) and source.is_file():  # a pipe can be read only once
            with suppress(InputError):  # its runs are stored as failed
                instance = self.reading.read(source)
        return list(self.methods) if instance is None else self.applying_to(instance, source)

    def applying_to(self, instance: Instance, source: Instance | Path) -> list[Method]:
        """The library comes with both availabilities in one folder, so there a method just runs where it is defined."""
        if self.named and instance.hash not in packaged_library():
            check_apply(self.methods, instance.availability, _place(source))
        return [method for method in self.methods if method.applies(instance.availability)]


def _place(source: Instance | Path) -> str:
    return str(source) if isinstance(source, Path) else source.name


class Planner:
    """Turns a request into steps."""

    def __init__(self, store: Store, request: Request) -> None:
        self._store = store
        self._request = request
        self._reuse = Reuse(store)
        self._call = uuid.uuid4().hex
        self._planned: set[str] = set()
        self._origins: dict[str, dict[str, Any]] = {}

    def steps(self, source: Instance | Path) -> Iterator[Step | None]:
        """One for each method and seed in the shard; None where the same content came earlier under another name."""
        request = self._request
        try:
            instance = request.reading.read(source) if isinstance(source, Path) else request.reading.apply(source)
        except InputError as error:
            yield from self._unread_steps(Path(str(source)), str(error))
            return
        for note in instance.notes:
            logger.warning("%s", printable(f"{_place(source)}: note: {note}"))
        if isinstance(source, Path):
            self._forget_unread(source)
        if instance.hash not in self._origins:
            self._origins[instance.hash] = self._store.keep_origin(instance)
        for method in request.applying_to(instance, source):
            for seed in method.seeds(request.seeds):
                if request.shard.holds(instance.hash, method.name, seed):
                    yield self._step(instance, source, method, seed)

    def _unread_steps(self, source: Path, reason: str) -> Iterator[Step]:
        request = self._request
        for method in request.methods:
            for seed in method.seeds(request.seeds):
                if request.shard.holds(source.name, method.name, seed):
                    key = unread_id(source, method, seed)
                    names = {"instance": source.stem, "availability": str(request.reading.availability or "")}
                    run = _new_run(method, seed=seed, id=key, series=key, **names)
                    yield Step(run, outcome=failure(reason))

    def _forget_unread(self, source: Path) -> None:
        """The file can be read now."""
        for method in self._request.methods:
            for seed in self._request.seeds:
                if failed := self._store.runs.get(unread_id(source, method, seed)):
                    self._store.discard(failed)

    def _step(self, instance: Instance, source: Instance | Path, method: Method, seed: int) -> Step | None:
        options = self._request.options_of(method, seed, instance.job_count)
        run = self._describe(instance, method, options)
        job = Job(instance, options, method.function, method.program, call=self._call)
        step = Step(replace(run, id=run_id(run, method.fingerprint)), job)
        if method.folder:
            step = _folder_step(run, job, method, source.stem if isinstance(source, Path) else instance.name)
        if step.run.id in self._planned:
            return None
        self._planned.add(step.run.id)
        return self._reuse.step(step.run, step.job) if step.job else step

    def _describe(self, instance: Instance, method: Method, options: Options) -> Run:
        """A run that has not been made yet, and has no id."""
        variant = variant_of(method, options)
        timed = method.kind not in PUBLISHED and not method.folder and options.time_limit < math.inf
        setup_range = (instance.origin or {}).get("setup_range")
        return _new_run(
            method,
            instance=instance.name or instance.hash[:12],
            seed=options.seed,
            time_limit=options.time_limit if timed else None,
            limit_rule=(method.limit or self._request.limit).rule if timed else "",
            variant=variant,
            series=series_id(instance.hash, method, options.seed, variant),
            job_class=_job_class(instance),
            jobs=instance.job_count,
            families=len(instance.families),
            setups=str(instance.setups),
            availability=str(instance.availability),
            setup_range="..".join(map(str, setup_range)) if isinstance(setup_range, list) else "",
            instance_hash=instance.hash,
            notes=instance.notes,
            rules=_rules_label(instance, self._request.reading),
            origin=self._origins[instance.hash],
        )


def _new_run(method: Method, **values: Any) -> Run:
    code = method.fingerprint[:_CODE_LETTERS]
    return Run(method=method.name, status="", kind=str(method.kind), parameters=method.parameters, code=code, **values)


def _folder_step(run: Run, job: Job, method: Method, file_name: str) -> Step:
    """The job that prices the folder's schedule, or the failure to read one."""
    instance = job.instance
    try:
        path = method.schedule_file(file_name, instance.name)
    except InputError as error:
        return Step(replace(run, id=unanswered_id(run)), outcome=failure(str(error)))
    try:
        claim = read_claim(path)
        with about(path):
            schedule = claim.named_for(instance).schedule
    except InputError as error:
        return Step(replace(run, id=unanswered_id(run)), outcome=failure(str(error), "invalid"))
    same_terms = claim.setups in (None, instance.setups) and claim.availability in (None, instance.availability)
    bound = claim.lower_bound if same_terms and claim.rules in (None, instance.rules) else None
    key = run_id(run, schedule_fingerprint(schedule, instance.availability))
    return Step(replace(run, id=key), replace(job, given=Answer(schedule, bound)))


def _job_class(instance: Instance) -> str:
    """It is in the origin, or is the first word of the name."""
    if stated := (instance.origin or {}).get("class"):
        return str(stated)
    first_word = instance.name.split("-")[0]
    return first_word if first_word in (*ALL_CLASSES, MIXED) else "other"


def _rules_label(instance: Instance, reading: Reading) -> str:
    """What a report groups by. Files of one kind differ in their rules' values, so only an option's value counts."""
    labels = []
    for rule, value in instance.rules.items():
        if rule in reading.rules:
            labels.append(f"{rule}={','.join(map(time_text, value if rule == 'ready' else [value]))}")
        else:
            labels.append(rule)
    return " ".join(labels)
