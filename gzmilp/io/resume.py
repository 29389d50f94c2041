"""A result file that a run goes on from, and keeps up to date."""

import logging
import math
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from gzmilp.bound import inherited
from gzmilp.display.text import printable
from gzmilp.errors import InputError
from gzmilp.heuristics import PUBLISHED
from gzmilp.instance import Instance, check_instance, rule_texts
from gzmilp.io import TERMS, check_suffix, write_result
from gzmilp.io.files import PathLike, about, check_path, check_writable, read_bytes
from gzmilp.io.json_text import load_json
from gzmilp.io.locks import locked
from gzmilp.io.results import BATCH_SECONDS, Claim, parse_claim
from gzmilp.io.stored_bounds import stored_bound
from gzmilp.proofs.options import DEFAULT_TIME_LIMIT, Options
from gzmilp.result import OWN_MODEL, Earlier, Progress, Result, Stop
from gzmilp.schedule import ScheduleLike
from gzmilp.solve import run
from gzmilp.verify import require_valid

logger = logging.getLogger(__name__)


def resume(
    instance: Instance,
    path: PathLike,
    method: str = "exact",
    *,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    start: Result | ScheduleLike | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: threading.Event | None = None,
    **options: Any,
) -> Result:
    """`solve`, with the same arguments, going on from the result in the `.json` file at `path` if that is there.

    The file is kept up to date during the run, and holds the result at its end. Its bound is taken on trust, and is
    named as inherited. If the last write fails, there is a warning and the result is still returned. A second run
    on the same file is refused while this one goes on.
    """
    checked = Options(method, time_limit=math.inf if time_limit is None else time_limit, **options)
    schedule = start.schedule if isinstance(start, Result) else start
    writing = BATCH_SECONDS[".json"]
    with open_resume_file(instance, path, checked) as file:
        result = run(
            instance, checked, schedule, progress, cancel, writing=writing, earlier=file.earlier, save=file.save
        )
        try:
            file.write(result)
        except InputError as error:
            warnings.warn(str(error), stacklevel=2)
    return result


@contextmanager
def open_resume_file(instance: Instance, path: PathLike, options: Options) -> Iterator["ResumeFile"]:
    """The file, which no other run can open so until the block ends."""
    check_instance(instance)
    if options.method in PUBLISHED:
        raise InputError(f"the method {options.method!r} cannot be resumed")
    check_suffix(path, (".json",))
    check_writable(path)
    file = check_path(path)
    target = file.resolve()
    refusal = "another run is going on from this file; wait for it, or give this run a file of its own"
    with locked(target.with_name(f".{target.name[:200]}.lock"), file, refusal):
        yield ResumeFile(instance, file, options)


class ResumeFile:
    """`earlier` is what the file held at first. No write leaves it with less."""

    def __init__(self, instance: Instance, path: Path, options: Options) -> None:
        self._instance = instance
        self._path = path
        self._certifies = options.certify
        self._warned = False
        is_there = self._path.exists() and self._path.stat().st_size > 0
        self.earlier = read_earlier(instance, self._path) if is_there else None
        self._makespan = self.earlier.makespan if self.earlier else None

    def write(self, result: Result) -> None:
        """Replace the file by this result, atomically."""
        if self._makespan is not None and result.makespan > self._makespan:  # a stop gave up a long schedule
            return
        if self._certifies and self.earlier:  # then the result has only the certificate's bound
            result = with_earlier_bound(result, self.earlier)
        write_result(self._instance, result, self._path)
        self._makespan = result.makespan

    def save(self, result: Result) -> bool:
        """`write` for a run under way, which a full disk should not end. False if it failed."""
        try:
            self.write(result)
        except InputError as error:
            if not self._warned:
                logger.warning("%s; the run goes on, and tries again", error)
            self._warned = True
            return False
        return True


def with_earlier_bound(result: Result, earlier: Earlier) -> Result:
    """The result with the earlier bound, if that is higher, is not in doubt, and the schedule does not refute it."""
    bound = earlier.bound
    if bound.doubt or not result.lower_bound < bound.value <= result.makespan:
        return result
    return replace(
        result,
        lower_bound=bound.value,
        proved_by=inherited(bound.route),
        arithmetic=bound.arithmetic,
        stop=Stop.PROVED if bound.value == result.makespan else result.stop,
    )


def read_earlier(instance: Instance, path: Path) -> Earlier:
    """The schedule and bound in a result of ours, if it is for this very instance and agrees with itself."""
    with about(path):
        document = load_json(read_bytes(path))
        claim = parse_claim(document)
        if claim.lower_bound is None or not claim.proved_by or "instance_hash" not in document:
            raise InputError("it is not a result of gzmilp; to begin with its schedule, give it as the start")
        if document.get("method") == OWN_MODEL:
            raise InputError("its bound holds only under a model's own constraints; give its schedule as the start")
        if "run" in document and (path.resolve().parent.parent / "campaign.json").exists():
            raise InputError("it is a campaign's record of a run; resume a copy of it")
        if document["instance_hash"] != instance.hash:
            raise InputError(f"it is a result for {_other_problem(claim, instance)}; name another file")
        makespan = require_valid(instance, claim.schedule).makespan
        assert makespan is not None
        if faults := claim.faults(makespan, instance.resolution):
            raise InputError(faults[0])
        bound = stored_bound(claim.lower_bound, document)
        return Earlier(schedule=claim.schedule, makespan=makespan, bound=bound._replace(route=printable(bound.route)))


def _other_problem(claim: Claim, instance: Instance) -> str:
    for term in TERMS:
        theirs, ours = getattr(claim, term), getattr(instance, term)
        if theirs != ours:
            return f"other terms ({term}: {theirs or 'none'} there, {ours or 'none'} here)"
    if claim.rules != instance.rules:
        there, here = (", ".join(rule_texts(rules or {})) or "none" for rules in (claim.rules, instance.rules))
        return f"other plant rules ({there} there; {here} here)"
    return "another instance (its instance_hash differs)"
