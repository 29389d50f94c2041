"""The local search under a user's constraints (models/own.md)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gzmilp.core.problem import IntBatch, IntFamily, IntSchedule, Problem
from gzmilp.kernel.wire import Session, packed

_Floats = NDArray[np.float64]
_Indices = NDArray[np.intp]


class Columns(NamedTuple):
    """Which variables stand for a schedule. The last index of each array is the position."""

    makespan: int
    time: _Indices
    need: _Indices
    """Empty under batch availability."""
    used: _Indices
    jobs: Sequence[_Indices]
    """For each family, by row."""


class Lines(NamedTuple):
    """Linear constraints: four values for each variable, two for each row, and three for each entry."""

    first: _Floats
    most: _Floats
    whole: NDArray[np.bool_]
    may_rise: NDArray[np.bool_]
    """Whether the search may raise the variable from its first value, to mend a row."""
    row_lower: _Floats
    row_upper: _Floats
    rows: _Indices
    columns: _Indices
    values: _Floats


class GuidedSearch(Session):
    """Simulated annealing over schedules in any order. `ready` says when the machines first fall free."""

    _method = "guided"

    def __init__(self, problem: Problem, ready: tuple[int, int], columns: Columns, lines: Lines, seed: int) -> None:
        self._rows = [[row for row, _ in problem.ranked(problem.whole(i))] for i in range(len(problem.families))]
        self._places = [{row: place for place, row in enumerate(rows)} for rows in self._rows]
        parts = [[seed % 2**63, *ready, columns.used.shape[1], columns.makespan], columns.time, columns.need]
        for used, jobs, rows in zip(columns.used, columns.jobs, self._rows, strict=True):
            parts += [used, jobs[rows]]
        parts += [[len(lines.first)], _bits(np.column_stack(lines[:4]))]
        parts += [[len(lines.row_lower)], _bits(np.column_stack([lines.row_lower, lines.row_upper]))]
        parts += [[len(lines.values)], np.column_stack([lines.rows, lines.columns, _bits(lines.values)])]
        settings = np.concatenate([np.asarray(part, np.int64).ravel() for part in parts])
        families = tuple(map(_in_order, problem.families, self._rows))
        super().__init__(replace(problem, families=families), settings.tolist())

    def adopt(self, schedule: IntSchedule) -> None:
        """Go on from this schedule, which may break constraints."""
        self._call("adopt", packed(_renumbered(schedule, self._places)))

    def run(self, budget: int, goal: int) -> int | None:
        """Search for about this much effort or until a makespan of `goal`, and return the best so far, if any."""
        makespan = self._call("run", [budget, goal]).number()
        return None if makespan < 0 else makespan

    def best(self) -> tuple[IntSchedule, _Floats]:
        """The best schedule that keeps the lines, and the values with which it does."""
        answer = self._call("best")
        return _renumbered(answer.schedule(), self._rows), np.array(answer.numbers(), np.int64).view(np.float64)

    def present(self) -> IntSchedule:
        """The schedule at which the search stands."""
        return _renumbered(self._call("present").schedule(), self._rows)


def _bits(values: _Floats) -> NDArray[np.int64]:
    return np.ascontiguousarray(values, np.float64).view(np.int64)


def _in_order(family: IntFamily, rows: list[int]) -> IntFamily:
    a, b, counts = (tuple(values[row] for row in rows) for values in (family.a, family.b, family.counts))
    return family._replace(a=a, b=b, counts=counts)


def _renumbered(schedule: IntSchedule, numbers: Sequence[Sequence[int] | dict[int, int]]) -> IntSchedule:
    return [IntBatch(i, tuple((numbers[i][row], count) for row, count in jobs)) for i, jobs in schedule]
