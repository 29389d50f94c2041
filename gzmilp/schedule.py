"""A schedule, in the user's names, and the times at which its batches run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from gzmilp.errors import InputError
from gzmilp.times import Time


@dataclass(frozen=True, slots=True)
class Batch:
    """Jobs of one family that pass both machines together. `jobs` maps a job's name to how many of it there are."""

    family: str
    jobs: Mapping[str, int]

    def to_dict(self) -> dict[str, Any]:
        """The batch as it stands in a result file."""
        return {"family": self.family, "jobs": dict(self.jobs)}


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


ScheduleLike = Iterable[Batch | Mapping[str, Any]]


def _as_batch(batch: object, index: int) -> Batch:
    if isinstance(batch, Mapping) and "family" in batch and "jobs" in batch:
        batch = Batch(batch["family"], batch["jobs"])
    if not isinstance(batch, Batch):
        raise InputError(f"schedule[{index}]: a batch needs 'family' and 'jobs'")
    if not isinstance(batch.family, str):
        raise InputError(f"schedule[{index}].family: must be the family's name as text, not {batch.family!r:.40}")
    if not isinstance(batch.jobs, Mapping) or not all(isinstance(name, str) for name in batch.jobs):
        raise InputError(f"schedule[{index}].jobs: must map each job's name, as text, to its count")
    return batch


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
