"""A schedule, in the user's names, and the times at which its batches run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from gzmilp.errors import InputError, check_type, whole_number
from gzmilp.instance import as_name
from gzmilp.times import Time, plain_number


@dataclass(frozen=True, slots=True)
class Batch:
    """Jobs of one family that pass both machines together. `jobs` maps a job's name to how many of it there are."""

    family: str
    jobs: Mapping[str, int]

    def to_dict(self) -> dict[str, Any]:
        """The batch as it stands in a result file."""
        return {"family": self.family, "jobs": {**self.jobs}}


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
        """`batch` (from 1), `family`, `job` and `count` for each job of each batch, as `pandas.DataFrame` takes it."""
        return [
            {"batch": number, "family": batch.family, "job": job, "count": count}
            for number, batch in enumerate(self, 1)
            for job, count in batch.jobs.items()
        ]


ScheduleLike = Iterable[Batch | Mapping[str, Any]]


def _as_batch(batch: object, index: int) -> Batch:
    if isinstance(batch, Mapping) and "family" in batch and "jobs" in batch:
        batch = Batch(batch["family"], batch["jobs"])
    if not isinstance(batch, Batch):
        raise InputError(f"schedule[{index}]: a batch needs 'family' and 'jobs'")
    family, jobs = batch.family, batch.jobs
    if type(family) is str and type(jobs) is dict and all(type(k) is str and type(n) is int for k, n in jobs.items()):
        return batch
    place = "family"
    try:
        family, place = as_name(family), "jobs"
        check_type("the jobs", jobs, Mapping, "a dict from each job's name to its count")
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
