"""A schedule, in the user's names, and the times at which its batches run."""

from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from typing import Any, NamedTuple

from gzmilp.errors import InputError, listed, whole_number
from gzmilp.instance import as_name
from gzmilp.times import Time, TimeLike, as_time, plain_number


@dataclass(frozen=True, slots=True, init=False, eq=False)
class Batch:
    """Jobs of one family that share a setup on each machine. `jobs` maps a job's name to how many of it there are.

    The jobs run in the order given. Where copies of one job run apart, give (name, count) pairs in place of a dict.
    """

    family: str
    jobs: Mapping[str, int]

    def __init__(self, family: str, jobs: Mapping[str, int] | Iterable[tuple[str, int]]) -> None:
        _set_family(self, family)
        _set_jobs(self, jobs if type(jobs) is dict or isinstance(jobs, Mapping) else _from_pairs(jobs))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Batch):
            return NotImplemented
        return (self.family, self.runs, self.held_back) == (other.family, other.runs, other.held_back)

    @property
    def held_back(self) -> tuple[Time, Time]:
        """How much later than it could its setup starts on each machine. Only a `HeldBatch` waits."""
        return 0, 0

    @property
    def runs(self) -> tuple[tuple[str, int], ...]:
        """The jobs in their order, as (name, count) for each stretch of copies of one job."""
        return self.jobs.runs if type(self.jobs) is _Interleaved else tuple(self.jobs.items())

    def to_dict(self) -> dict[str, Any]:
        """The batch as it stands in a result file: `jobs` is an object, or a list of pairs if copies run apart."""
        jobs = self.jobs
        return {"family": self.family, "jobs": list(map(list, jobs.runs)) if type(jobs) is _Interleaved else {**jobs}}


_set_family, _set_jobs = (vars(Batch)[slot].__set__ for slot in ("family", "jobs"))


class HeldBatch(Batch):
    """A batch whose setups start later than they could, as a release date in a user's model may demand."""

    __slots__ = ("_waits",)
    _waits: tuple[Time, Time]

    def __init__(
        self, family: str, jobs: Mapping[str, int] | Iterable[tuple[str, int]], held_back: Iterable[TimeLike]
    ) -> None:
        super().__init__(family, jobs)
        if len(waits := listed("held_back", held_back)) != 2:
            raise InputError(f"held_back must be a time for each machine, not {waits!r:.40}")
        object.__setattr__(self, "_waits", tuple(as_time(wait, "held_back") for wait in waits))

    def __repr__(self) -> str:
        return f"HeldBatch(family={self.family!r}, jobs={self.jobs!r}, held_back={self.held_back!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return HeldBatch, (self.family, self.runs, self.held_back)

    @property
    def held_back(self) -> tuple[Time, Time]:
        return self._waits

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"held_back": list(map(plain_number, self.held_back))}


class _Interleaved(Mapping[str, int]):
    """Each job's total count, with an order that no dict can hold. It stays with `jobs` when they change batch."""

    def __init__(self, runs: Iterable[tuple[str, int]]) -> None:
        self.runs = tuple(runs)
        self._totals: dict[str, int] = {}
        for name, count in self.runs:
            self._totals[name] = self._totals.get(name, 0) + count

    def __getitem__(self, name: str) -> int:
        return self._totals[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._totals)

    def __len__(self) -> int:
        return len(self._totals)

    def __repr__(self) -> str:
        return repr(list(self.runs))


def _from_pairs(pairs: Any) -> Mapping[str, int]:
    """Neighbours of one name become one run, so that each order has one form: a dict, wherever that can hold it."""
    if type(pairs) is not list and (isinstance(pairs, str | bytes | Set) or not isinstance(pairs, Iterable)):
        raise InputError(
            "the jobs must be a dict from each job's name to its count, or a list of (name, count) pairs, "
            f"not {type(pairs).__name__}"
        )
    runs: list[tuple[str, int]] = []
    for pair in pairs:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError(f"a list of jobs must hold (name, count) pairs, not {pair!r:.40}")
        name, count = as_name(pair[0]), pair[1] if type(pair[1]) is int else whole_number(pair[1])
        if count is None or count < 0:
            raise InputError(f"the count of job {name!r} must be a whole number, not {pair[1]!r:.40}")
        runs.append((name, count + runs.pop()[1] if runs and runs[-1][0] == name else count))
    return counts if len(counts := dict(runs)) == len(runs) else _Interleaved(runs)


class Schedule(tuple[Batch, ...]):
    """Batches in the order of processing, each given as a `Batch` or as `{"family": ..., "jobs": {...}}`.

    Only the shape is checked here. `verify` says whether the schedule fits an instance.
    """

    __slots__ = ()

    def __new__(cls, batches: "ScheduleLike" = ()) -> "Schedule":
        if type(batches) is cls:
            return batches
        if isinstance(batches, str | bytes | Mapping) or not isinstance(batches, Iterable):
            raise InputError(f"schedule must be a list of batches, not {type(batches).__name__}")
        return super().__new__(cls, (_as_batch(batch, index) for index, batch in enumerate(batches)))

    @classmethod
    def _of(cls, batches: Iterable[Batch]) -> "Schedule":
        """Batches that gzmilp made itself, whose shape needs no check."""
        return super().__new__(cls, batches)

    def to_list(self) -> list[dict[str, Any]]:
        """The schedule as it stands in a result file."""
        return [batch.to_dict() for batch in self]

    def to_rows(self) -> list[dict[str, Any]]:
        """`batch` (from 1), `family`, `job` and `count` for each run of each batch, as `pandas.DataFrame` takes it."""
        return [
            {"batch": number, "family": batch.family, "job": job, "count": count}
            for number, batch in enumerate(self, 1)
            for job, count in batch.runs
        ]


ScheduleLike = Iterable[Batch | Mapping[str, Any]]


def _as_batch(batch: object, index: int) -> Batch:
    if type(batch) is HeldBatch:
        waits: Any = batch.held_back
    elif type(batch) is dict and "held_back" in batch:
        waits = batch["held_back"]
    else:
        return _as_plain_batch(batch, index)
    plain = _as_plain_batch(batch, index)
    try:
        return HeldBatch(plain.family, plain.jobs, waits)
    except InputError as error:
        raise InputError(f"schedule[{index}]: {error}") from None


def _as_plain_batch(batch: object, index: int) -> Batch:
    if isinstance(batch, Mapping) and "family" in batch and "jobs" in batch:
        try:
            batch = Batch(batch["family"], batch["jobs"])
        except InputError as error:
            raise InputError(f"schedule[{index}].jobs: {error}") from None
    if not isinstance(batch, Batch):
        raise InputError(f"schedule[{index}]: a batch needs 'family' and 'jobs'")
    family, jobs = batch.family, batch.jobs
    if type(family) is str and type(jobs) is dict and all(type(k) is str and type(n) is int for k, n in jobs.items()):
        return batch
    place = "family"
    try:
        family, place = as_name(family), "jobs"
        if type(jobs) is _Interleaved:
            return Batch(family, jobs)
        counts = {as_name(k): n if (whole := whole_number(n)) is None else whole for k, n in jobs.items()}
        if len(counts) < len(jobs):
            raise InputError("one job is named twice, as text and as a number")
    except InputError as error:
        raise InputError(f"schedule[{index}].{place}: {error}") from None
    return Batch(family, counts)


class Span(NamedTuple):
    """When an operation starts and ends."""

    start: Time
    end: Time


class BatchTimes(NamedTuple):
    """The four operations of a batch, each as early as it can be."""

    setup_1: Span
    processing_1: Span
    setup_2: Span
    processing_2: Span

    def to_dict(self) -> dict[str, list[Any]]:
        """The times as they stand in a result file; see `Result.to_dict`."""
        (a, b), (c, d), (e, f), (g, h) = self
        if not type(a) is type(b) is type(c) is type(d) is type(e) is type(f) is type(g) is type(h) is int:
            return {name: [plain_number(time) for time in span] for name, span in self._asdict().items()}
        return {"setup_1": [a, b], "processing_1": [c, d], "setup_2": [e, f], "processing_2": [g, h]}

    def parts(self, batch: Batch) -> Iterator[tuple[Batch, "BatchTimes"]]:
        """Each part of the batch that has times of its own, with them and the batch's setups. Here it is the whole."""
        yield batch, self


class JobTimes(NamedTuple):
    """Copies of one job that follow each other under item availability, from the first's start to the last's end.

    Copy k, from 0, starts on machine 2 at the later of `processing_2.start + k * b` and its arrival, which is its
    end on machine 1 plus any transport time.
    """

    job: str
    count: int  # type: ignore[assignment]
    processing_1: Span
    processing_2: Span

    def to_dict(self) -> dict[str, Any]:
        """The times as they stand in a result file; see `Result.to_dict`."""
        one, two = list(map(plain_number, self.processing_1)), list(map(plain_number, self.processing_2))
        return {"job": self.job, "count": self.count, "processing_1": one, "processing_2": two}


class ItemTimes(BatchTimes):
    """A batch under item availability. Machine 2 may idle within `processing_2`; `jobs` has each job's own times."""

    jobs: tuple[JobTimes, ...]

    def __new__(cls, *spans: Span, jobs: Iterable[JobTimes] = ()) -> "ItemTimes":
        times = super().__new__(cls, *spans)
        vars(times)["jobs"] = tuple(jobs)
        return times

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"cannot assign to {name!r}")

    def to_dict(self) -> dict[str, list[Any]]:
        """The times as they stand in a result file; see `Result.to_dict`."""
        return super().to_dict() | {"jobs": [job.to_dict() for job in self.jobs]}

    def parts(self, batch: Batch) -> Iterator[tuple[Batch, BatchTimes]]:
        """Each run of the batch, with its own times and the batch's setups."""
        for job, count, one, two in self.jobs:
            yield Batch(batch.family, {job: count}), BatchTimes(self.setup_1, one, self.setup_2, two)
