"""The Pyomo formulations. This module describes them without importing Pyomo."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Protocol, cast

from gzmilp.core.problem import IntSchedule, Problem
from gzmilp.milp.models.task import Task


class Builder(Protocol):
    """The module of one formulation."""

    def build(self, task: Task) -> Any: ...

    def read_schedule(self, model: Any, value_of: Callable[[Any], Any] = ...) -> IntSchedule: ...

    def values_of(self, model: Any, task: Task, schedule: IntSchedule) -> list[tuple[Any, int]] | None:
        """The variables that are not 0 for the schedule, with their values. None if the model does not hold it.

        Only those of `MODELS` have this.
        """


@dataclass(frozen=True)
class Model:
    """A formulation, whose module has its name."""

    name: str
    entries: Callable[[Task], float]
    """About how many coefficients it has for a task."""
    objection: Callable[[Problem], str] = lambda _: ""
    """What it does not hold for, if the problem has that."""
    has_positions: bool = False
    """Whether it holds the order of the batches. If so it can take a start, and else its makespan an offset."""
    has_slots: bool = False
    """Whether it is a relaxation that more slots make tighter."""
    decisions: tuple[str, ...] = ("used", "jobs")
    """The variables that say which schedule a solution is."""

    @property
    def builder(self) -> Builder:
        """Its module, which imports Pyomo."""
        return cast(Builder, import_module(f"{__name__}.{self.name}"))

    def largest_number(self, problem: Problem, makespan: int) -> int:
        """A bound on its times, below this makespan. With an offset they are within the peak."""
        return makespan if self.has_positions or problem.items else makespan - problem.shared_work


def _width(problem: Problem) -> int:
    return 7 * (problem.row_count + len(problem.families))


def _positional_entries(task: Task) -> float:
    return task.batches * (_width(task.problem) * (3 if task.problem.items else 1) + task.batches)


def _ramps_entries(task: Task) -> float:
    return 3 * ((task.slots or task.batches) + 1) * _width(task.problem)


def _listed_entries(task: Task, each: int) -> float:
    return sum(each + 2 * len(batch.jobs) for batch in task.candidates or ()) + each * len(task.stretches)


def _columns_entries(task: Task) -> float:
    if task.candidates is not None:
        return _listed_entries(task, 8)
    total = 0.0
    for index, (family, most) in enumerate(zip(task.problem.families, task.family_batches, strict=True)):
        rows = min(len(family.a), 2 * family.max_size) if family.max_size else len(family.a)
        total += (task.problem.useful_batch_count(index) if most > 1 else 1) * (12 + 2 * rows)
    return total


def _order_entries(task: Task) -> float:
    counts = Counter(i for place in task.order for i in place.families)
    rows = {i: len(task.problem.families[i].a) for i in counts}
    return sum(
        5 * count * (min(10, rows[i]) if task.cuts_jobs else rows[i]) for i, count in counts.items() if count > 1
    )


POSITIONAL = Model("positional", _positional_entries, has_positions=True)
COLUMNS = Model("columns", _columns_entries, decisions=("chosen",))
RAMPS = Model("ramps", _ramps_entries, lambda problem: "item availability" if problem.items else "", has_slots=True)
WINDOW = Model("window", lambda task: _listed_entries(task, 8 + task.heights))
ENDS = Model("ends", lambda task: sum(task.ends) * _width(task.problem), RAMPS.objection)
ORDER = Model("order", _order_entries)

MODELS = {model.name: model for model in (POSITIONAL, COLUMNS, RAMPS)}
"""Those of a whole problem. Each is a route, and can be built for a user."""

_ALL_MODELS = MODELS | {model.name: model for model in (WINDOW, ENDS, ORDER)}


def model_of(task: Task) -> Model:
    """The one that the task names."""
    return _ALL_MODELS[task.formulation]


def entries(task: Task) -> float:
    """About how many coefficients the task's model has."""
    return model_of(task).entries(task)
