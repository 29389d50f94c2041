"""What a model is built from, and the limits that follow from it. Nothing here needs Pyomo."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from gzmilp.core.problem import IntBatch, IntFamily, IntSchedule, Problem, Stretch

if TYPE_CHECKING:  # NumPy takes a while to load
    from gzmilp.milp.matrix import Floats, Matrix

TRUSTED_MAKESPAN = 1_000_000
"""In whole units. From 1e7 on, HiGHS has been seen to return bounds above the optimum."""

MAX_ENTRIES = 3_000_000
"""The most coefficients in a model; Pyomo and HiGHS then take about 1 GB between them."""

ENTRIES_PER_SECOND = 150_000
"""A cautious rate for building a model and handing it over."""


_SAFE_UNITS = (1e-3, 1e4)
"""An objective's coefficient outside this range comes too near to a solver's tolerances."""


class Scale(NamedTuple):
    """Between whole units and a model's objective, which is the true makespan unless that is unsafe."""

    unit: float

    @property
    def factor(self) -> float:
        """What one unit adds to the objective."""
        return self.unit if _SAFE_UNITS[0] <= self.unit <= _SAFE_UNITS[1] else 1

    def units(self, objective: float) -> float:
        """The makespan that a value of the objective stands for."""
        return objective / self.factor

    def text(self, units: int) -> str:
        """A makespan for the log, and what the log counts in if that is not the instance's unit."""
        remark = "" if self.factor == self.unit else f"; the objective counts in units of {self.unit:g}"
        return f"{units * self.unit:.15g}{remark}"


class Place(NamedTuple):
    """A position in the order model, for a batch of one of these families."""

    families: tuple[int, ...]
    optional: bool = False


class Outline(NamedTuple):
    """A batch whose jobs may be cut: its family and its two needs."""

    family: int
    need_1: float
    need_2: float

    def need(self, side: int) -> float:
        """On the front ramp (0), or on the back ramp (1)."""
        return self.need_2 if side else self.need_1


@dataclass(frozen=True)
class MatrixTask:
    """A model that is built already. Its objective is the makespan, by `scale`, and at most `target`."""

    formulation: str
    matrix: "Matrix"
    target: int
    start: "Floats | None" = None
    unit: float = 1

    @property
    def scale(self) -> Scale:
        """That of its objective."""
        return Scale(self.unit)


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
    least: int = 0
    """For `ends`: a bound on the makespan, so that the solver can stop at a solution which reaches it."""
    ends: tuple[int, int] = (0, 0)
    """For `ends`: the slots at the front and at the back."""
    order: Sequence[Place] = ()
    """For `order`: its positions."""
    cuts_jobs: bool = False
    """For `order`: whether a job may be cut, which the solver handles far sooner."""
    offset: int = 0
    """For all but `positional`: the model's makespan is counted from here."""
    ready: tuple[int, int] = (0, 0)
    """When the machines first fall free, if no family of the problem stands for that. Machine 1 does so first."""
    waits: bool = False
    """For `positional`: whether it will get times, with which a batch may wait."""
    late: int = 0
    """For those times: machine 1 falls free this long after `ready` says. The problem has that in its transports."""
    unit: float = 1
    """One whole unit as a time of the instance."""

    @property
    def scale(self) -> Scale:
        """That of the objective which a solver gets."""
        return Scale(self.unit)

    def makespan(self, schedule: IntSchedule) -> int:
        """That of the schedule in the order given, on machines that are first free at `ready`."""
        work_2 = sum(self.problem.durations(batch)[1] for batch in schedule)
        return max(self.ready[0] + self.problem.makespan(schedule), self.ready[1] + work_2)

    def shifted(self) -> "Task":
        """With the makespan counted from the larger load, which keeps the model's numbers small."""
        return replace(self, offset=min(self.target, max(self.problem.loads)))

    @property
    def span(self) -> int:
        """The largest value of the model's makespan."""
        return self.target - self.offset

    @cached_property
    def least_need(self) -> int:
        """Under item availability. A need below 0 matters only after a wait on machine 1."""
        heads = (family.setup_1 - self.problem.overlap(i) for i, family in enumerate(self.problem.families))
        return min(0, *heads) if self.waits else 0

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
