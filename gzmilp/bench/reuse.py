"""Whether the store holds a run already, and else what it goes on from."""

from collections import defaultdict
from dataclasses import dataclass, replace

from gzmilp.bench.identity import afresh_id
from gzmilp.bench.job import Job, Outcome
from gzmilp.bench.records import Run
from gzmilp.bench.store import Store
from gzmilp.bench.trust import best_makespans
from gzmilp.io.results import parse_claim
from gzmilp.result import Earlier


@dataclass(frozen=True)
class Step:
    """A run, and its job; or its outcome if that is known without one; or neither, if the run is stored."""

    run: Run
    job: Job | None = None
    outcome: Outcome | None = None


class Reuse:
    """What the store held when the call began."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._earlier: dict[tuple[str, ...], list[Run]] = defaultdict(list)
        self._last_code: dict[tuple[str, str, str], str] = {}
        for run in store.runs.values():
            self._earlier[run.request].append(run)
            if run.code:
                self._last_code[run.subject] = run.code
        self._best = best_makespans(store.runs.values())

    def step(self, run: Run, job: Job) -> Step:
        """The stored run that answers for this one, or else the job."""
        stored = self._store.runs.get(run.id)
        if stored and stored.continues and run.kind != "exact":
            run = replace(run, id=afresh_id(run))
            stored = self._store.runs.get(run.id)
        job = replace(job, id=run.id)
        earlier = self._earlier[run.request]
        for old in [old for old in earlier if not old.ok and old.id != run.id and old.makespan is None]:
            earlier.remove(old)
            self._store.discard(old)
        if stored and _is_final(stored) and not _has_another_bound(stored, job):
            return self._reused(stored, run)
        passes = [old for old in earlier if old.ok]
        if run.kind != "exact" or not passes:
            return Step(run, job)
        last = passes[-1]
        if not last.doubtful and not last.cut_short and not _could_gain(run, last):
            return self._reused(last, run)
        continues = last.continues if last.id == run.id else last.id  # a doubtful run is made again in its place
        return Step(replace(run, continues=continues), replace(job, earlier=self._handed_on(last)))

    def _reused(self, stored: Run, asked: Run) -> Step:
        """If the user has undone an edit, the run becomes the latest again."""
        earlier = self._earlier[asked.request]
        other_code_since = self._last_code.get(asked.subject, asked.code) != asked.code
        if asked.code and (other_code_since or (asked.kind != "exact" and earlier and earlier[-1].id != stored.id)):
            renewed = earlier[-1] if asked.kind == "exact" else stored  # of passes, a report shows the last
            self._store.renew(replace(renewed, code=asked.code))
            stored = self._store.runs[stored.id]
        return Step(replace(stored, origin=asked.origin))

    def _handed_on(self, last: Run) -> Earlier:
        assert last.makespan is not None
        bound = last.bound
        if not bound.doubt and bound.refuted_by(self._best[last.instance_hash]):
            bound = bound._replace(value=0)
        return Earlier(schedule=parse_claim(self._store.result(last)).schedule, makespan=last.makespan, bound=bound)


def _is_final(stored: Run) -> bool:
    return (stored.ok or stored.status == "invalid") and not stored.doubtful


def _has_another_bound(stored: Run, job: Job) -> bool:
    """A folder's bound is no part of the run's id. A run without a `code` is from before bounds were kept."""
    return job.given is not None and stored.ok and bool(stored.code) and stored.claimed_bound != job.given.bound


def _could_gain(run: Run, last: Run) -> bool:
    """Whether the run has more time than the last pass, which lacked time."""
    if last.time_limit is None or (run.time_limit is not None and run.time_limit <= last.time_limit):
        return False
    return last.stop == "time_limit"
