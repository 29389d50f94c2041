"""The verifier. It works from the instance and the schedule alone and shares no evaluation code with the solvers."""

from dataclasses import dataclass, field, replace
from typing import Any

from gzmilp.display.text import JsonForm
from gzmilp.errors import DisagreementError, InputError
from gzmilp.instance import LIMITS, Availability, Instance, check_instance
from gzmilp.result import Result
from gzmilp.schedule import BatchTimes, Schedule, ScheduleLike
from gzmilp.times import Time, plain_number
from gzmilp.verify.batches import WholeBatches
from gzmilp.verify.items import SingleItems
from gzmilp.verify.lengths import critical_path, formula_1, graph_length, last_wait, longest_paths
from gzmilp.verify.waits import lengthen_setups, read_waits, without_waits
from gzmilp.verify.work import Pace, broken_limits, in_units, read_batches

__all__ = ["Pace", "Verdict", "examine", "require_valid", "verify"]

_FLOWS: dict[Availability, type[WholeBatches | SingleItems]] = {
    Availability.BATCH: WholeBatches,
    Availability.ITEM: SingleItems,
}

_MOST_IN_GRAPH = 2000
"""Up to this many transfers networkx finds the longest path too. It is too slow to meet a time limit with many more."""


@dataclass(frozen=True, kw_only=True)
class Verdict(JsonForm):
    """What the verifier found. It is true if the schedule is valid; only then does it have a makespan and times."""

    faults: tuple[str, ...] = ()
    makespan: Time | None = None
    critical_batch: int | None = None
    """Index of the first batch that attains the maximum of formula (1)."""
    times: tuple[BatchTimes, ...] = field(default=(), repr=False)
    critical_path: tuple[tuple[int, str], ...] = field(default=(), repr=False)
    """A longest chain of operations, each as (index of its batch, its name in `BatchTimes`)."""
    crossing: Time | None = field(default=None, repr=False)
    """When that chain leaves machine 1. Under item availability this may be in the midst of a batch."""

    @property
    def valid(self) -> bool:
        """Whether no fault was found."""
        return not self.faults

    def __bool__(self) -> bool:
        return self.valid

    def to_dict(self) -> dict[str, Any]:
        """The findings in JSON values, with times as in `Result.to_dict`."""
        return {
            "valid": self.valid,
            "faults": list(self.faults),
            "makespan": plain_number(self.makespan),
            "critical_batch": self.critical_batch,
            "times": [times.to_dict() for times in self.times],
            "critical_path": [list(step) for step in self.critical_path],
            "crossing": plain_number(self.crossing),
        }


def verify(instance: Instance, schedule: Result | ScheduleLike) -> Verdict:
    """Check that the schedule holds every job once and keeps the limits; price it by formula (1) and a longest path."""
    check_instance(instance)
    return examine(instance, schedule.schedule if isinstance(schedule, Result) else Schedule(schedule))


def examine(instance: Instance, schedule: Schedule, pace: Pace = iter, with_path: bool = True) -> Verdict:
    """`verify`, with every pass over the batches going through `pace`."""
    families = in_units(instance)
    work, faults = read_batches(families, pace(schedule))
    if not instance.rules.keys().isdisjoint(LIMITS):
        faults += broken_limits(instance, pace(schedule))
    waits, odd_waits = read_waits(instance.scale, schedule)
    if faults or odd_waits:
        return Verdict(faults=(*faults, *odd_waits))
    lengthen_setups(work, waits)
    flow = _FLOWS[instance.availability](instance, schedule, families, work, pace)
    ready = instance.scale.units(instance.ready[0]), instance.scale.units(instance.ready[1])
    makespan, critical = formula_1(pace(flow.composites(late=ready[0] - min(ready))), ready)
    ends_1, ends_2 = longest_paths(pace(flow.steps()), ready)
    lengths = [ends_2[-1]]
    if flow.transfer_count <= _MOST_IN_GRAPH:
        lengths.append(graph_length(flow.transfers(), ready))
    for longest in lengths:
        if longest != makespan:
            raise DisagreementError(f"formula (1) gives {makespan} units but the longest path {longest}")
    times = without_waits(instance.scale, pace(flow.times(ready, ends_1, ends_2)), waits)
    verdict = Verdict(makespan=instance.scale.time(makespan), critical_batch=critical, times=times)
    if not with_path:
        return verdict
    wait = last_wait(pace(flow.steps()), ready, ends_2)
    return replace(
        verdict,
        critical_path=tuple(pace(critical_path(wait, flow.firsts, flow.attached))),
        crossing=0 if wait is None else instance.scale.time(ends_1[wait]),
    )


def require_valid(instance: Instance, schedule: ScheduleLike) -> Verdict:
    """`verify`, for a schedule that is of no use unless it is valid."""
    verdict = verify(instance, schedule)
    if faults := verdict.faults:
        more = f"; and {len(faults) - 5} more" if len(faults) > 5 else ""
        raise InputError(f"not a valid schedule: {'; '.join(faults[:5])}{more}")
    return verdict
