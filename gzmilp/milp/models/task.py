"""What a model is built from, and the limits that follow from it. Nothing here needs Pyomo."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from gzmilp.core.problem import IntBatch, IntFamily, IntSchedule, Problem, Stretch

TRUSTED_MAKESPAN = 1_000_000
"""In whole units. From 1e7 on, HiGHS has been seen to return bounds above the optimum."""

MAX_ENTRIES = 3_000_000
"""The most coefficients in a model; Pyomo and HiGHS then take about 1 GB between them."""

ENTRIES_PER_SECOND = 150_000
"""A cautious rate for building a model and handing it over."""


@dataclass(frozen=True)
class Task:
    """A formulation of the schedules with a makespan of at most `target`."""

    formulation: str
    problem: Problem
    target: int
    start: IntSchedule | None = None
    """For `positional`: a schedule that meets the target, as the solver's first solution."""
    slots: int | None = None
    """For `ramps`: slots on each ramp, with a pool behind them. None gives enough slots for any schedule."""
    candidates: list[IntBatch] | None = None
    """For `columns` and `window`: the candidate batches. None lists all that fit."""
    stretches: Sequence[Stretch] = ()
    """For `columns` and `window`: the batches of the families that have no `candidates`."""
    floor: int = 0
    """For `columns` and `window`: leave out the schedules whose peak is below this."""
    ceiling: int = 0
    """For `window`: leave out those whose peak is above this."""
    levels: Sequence[tuple[int, int]] = ()
    """For `columns` and `window`: the ramps and heights, up to `floor`, at which to add the level inequality."""
    heights: int = 0
    """For `columns` and `window`: count each family's batches below so many heights, for the solver to branch on."""
    offset: int = 0
    """For all but `positional`: the model's makespan is counted from here."""
    ready: tuple[int, int] = (0, 0)
    """When the machines first fall free, if no family of the problem stands for that. Machine 1 does so first."""

    def shifted(self) -> "Task":
        """With the makespan counted from the larger load, which keeps the model's numbers small."""
        return replace(self, offset=min(self.target, max(self.problem.loads)))

    @property
    def span(self) -> int:
        """The largest value of the model's makespan."""
        return self.target - self.offset

    @cached_property
    def slack(self) -> tuple[int, int]:
        """What the front and the back ramp start with if each family has its fewest batches."""
        load_1, load_2 = self.problem.least_loads
        length = self.target - self.ready[0]
        return max(0, length - load_2), max(0, length - load_1)

    @cached_property
    def peak(self) -> int:
        """No batch needs more than this (models/bounds.md)."""
        setups = sum(min(family[:2]) * family.least_batches for family in self.problem.families)
        return self.target - self.ready[0] - self.problem.shared_work - setups

    @cached_property
    def family_batches(self) -> list[int]:
        """The most batches that each family can have."""
        return [_most_batches(family, *self.slack) for family in self.problem.families]

    @cached_property
    def batches(self) -> int:
        """The most batches in all: on each machine the cheapest extra setups are bought first."""
        families, most = self.problem.families, sum(self.family_batches)
        spares = [limit - family.least_batches for family, limit in zip(families, self.family_batches, strict=True)]
        for machine, slack in enumerate(reversed(self.slack)):
            count = self.problem.least_batches
            setups = ((family.setup_1, family.setup_2)[machine] for family in families)
            for setup, spare in sorted(zip(setups, spares, strict=True)):
                extra = min(spare, slack // setup) if setup else spare
                count, slack = count + extra, slack - extra * setup
            most = min(most, count)
        return most


def _most_batches(family: IntFamily, front_slack: int, back_slack: int) -> int:
    """The most batches of the family, if extra setups may add at most these slacks to machines 2 and 1."""
    most = family.most_batches
    for slack, setup in (front_slack, family.setup_2), (back_slack, family.setup_1):
        if setup:
            most = min(most, family.least_batches + slack // setup)
    return most
