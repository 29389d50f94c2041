"""A user's model as a matrix, and the way between its points and schedules."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from gzmilp.core.problem import IntSchedule
from gzmilp.errors import InputError
from gzmilp.kernel.guided import Columns, Lines
from gzmilp.milp.matrix import Floats, Indices, matrix_of
from gzmilp.milp.models.task import Scale
from gzmilp.model.source import check_objective, source_of
from gzmilp.model.waits import Waits, waits_of


class HeldModel:
    """It is read once, and refused if it is not linear or allows more than ours. Our columns and rows come first."""

    def __init__(self, model: Any) -> None:
        import pyomo.environ as pyo

        self.source = source = source_of(model)
        self.task = source.task
        self.model = model
        problem = self.task.problem
        if problem.items and problem.detached and not source.model.has_positions:
            raise InputError(
                f"under item availability the {source.model.name} model lacks batches that an added constraint may "
                "need; use positional"
            )
        _check_components(model)
        active = list(model.component_data_objects(pyo.Constraint, active=True))
        source.check_kept(active)
        check_objective(model)
        ours = [line for line, _ in (*source.lines, *source.definitions)]
        self.variables = [variable for variable, *_ in source.variables]
        known = set(map(id, ours))
        lines = ours + [line for line in active if id(line) not in known]
        matrix = matrix_of(self.variables, lines, next(model.component_data_objects(pyo.Objective, active=True)))
        self._columns = {id(variable): column for column, variable in enumerate(self.variables)}
        self.makespan = self._columns[id(model.makespan)]
        costs = np.zeros(len(self.variables))
        costs[self.makespan] = Scale(float(source.encoding.unit)).factor
        lower = np.where(matrix.integer, np.ceil(matrix.lower - 1e-9), matrix.lower)
        upper = np.where(matrix.integer, np.floor(matrix.upper + 1e-9), matrix.upper)
        self.matrix = replace(matrix, costs=costs, constant=0, lower=lower, upper=upper)
        self.latest = int(upper[self.makespan])
        """No solution has a higher makespan."""
        self.pins_machine_2 = source.has_times and self._mentions_start_2()

    def _mentions_start_2(self) -> bool:
        """Whether a constraint or a bound of the user's, or a moment that they asked for, has a start on machine 2."""
        columns = self.columns_of(self.model.start, (2,), self.model.positions)[0]
        beyond_timing = self.matrix.rows >= len(self.source.lines) + len(self.model.timing)
        return bool(np.isin(self.matrix.columns[beyond_timing], columns).any() or self.matrix.lower[columns].any())

    def columns_of(self, variable: Any, firsts: Sequence[Any], seconds: Any) -> Indices:
        """Those of an indexed variable, as a table."""
        return np.array(
            [[self._columns[id(variable[first, second])] for second in seconds] for first in firsts], np.intp
        )

    @cached_property
    def positional(self) -> Columns:
        """The columns of the positional model."""
        model, families = self.model, self.task.problem.families
        positions = list(model.positions)
        need = [self._columns[id(model.need[k])] for k in positions] if self.task.problem.items else []
        return Columns(
            self.makespan,
            self.columns_of(model.time, (1, 2), positions),
            np.array(need, np.intp),
            self.columns_of(model.used, range(len(families)), positions),
            [
                self.columns_of(model.jobs, [(i, j) for j in range(len(own.a))], positions)
                for i, own in enumerate(families)
            ],
        )

    @cached_property
    def decisions(self) -> Indices:
        """The columns that say which schedule a point is."""
        parts = (self.model.component(name) for name in self.source.model.decisions)
        return np.array([self._columns[id(variable)] for part in parts for variable in part.values()], np.intp)

    def point_of(self, schedule: IntSchedule, others: Floats | None = None) -> Floats | None:
        """The schedule in our columns, if it fits them. The rest have `others`, or else their values nearest 0."""
        values = self.source.model.builder.values_of(self.model, self.task, schedule)
        if values is None:
            return None
        point = np.clip(0, self.matrix.lower, self.matrix.upper) if others is None else others.copy()
        point[: self.source.own_variables] = 0
        for variable, value in values:
            point[self._columns[id(variable)]] = value
        if others is not None:
            point[self.makespan] = others[self.makespan]
        return point

    def load(self, point: Floats) -> None:
        """Give the model's variables these values."""
        for variable, value, is_whole in zip(self.variables, point.tolist(), self.matrix.integer.tolist(), strict=True):
            if not variable.fixed:
                variable.set_value(round(value) if is_whole else value, skip_validation=True)

    def schedule_of(self, point: Floats) -> IntSchedule:
        """That of a point which keeps our lines, in its order of processing."""
        model = self.source.model
        schedule = model.builder.read_schedule(self.model, lambda variable: point[self._columns[id(variable)]])
        return schedule if model.has_positions else self.task.problem.ordered(schedule)

    def waits_of(self, point: Floats, schedule: IntSchedule) -> Waits:
        """Empty for a model without times."""
        if not self.source.has_times:
            return []
        starts = np.rint(point[self.columns_of(self.model.start, (1, 2), range(len(schedule)))]).astype(int)
        pairs = list(zip(*starts.tolist(), strict=True))
        return waits_of(self.task, schedule, pairs, self.pins_machine_2)

    def price_of(self, point: Floats, schedule: IntSchedule) -> int:
        """When the schedule ends, with the waits that the point has."""
        if self.source.has_times:
            return round(float(point[self._columns[id(self.model.end[2, len(schedule) - 1])]]))
        return self.task.makespan(schedule)

    def guiding_lines(self) -> Lines:
        """What a schedule of the positional model does not keep by itself: our definitions, and the user's own."""
        matrix, own = self.matrix, self.source.own_variables
        added = matrix.only_rows(np.arange(len(matrix.row_lower)) >= len(self.source.lines))
        made = np.array([bounds for _, *bounds, _ in self.source.variables[:own]])
        tightened = (matrix.lower[:own] > made[:, 0]) | (matrix.upper[:own] < made[:, 1])
        tightened[self.makespan] = True
        limits = (([c], [1], matrix.lower[c], matrix.upper[c]) for c in np.flatnonzero(tightened).tolist())
        added = added.with_rows(limits)
        may_rise = np.arange(len(matrix.costs)) >= own
        far_below = np.minimum(matrix.upper, -10.0 * self.task.target - 1e6)
        first = np.where(may_rise, np.where(matrix.lower > -math.inf, matrix.lower, far_below), 0)
        may_rise[self.makespan] = True
        entries = added.values != 0
        return Lines(
            first,
            matrix.upper,
            matrix.integer,
            may_rise,
            added.row_lower,
            added.row_upper,
            added.rows[entries],
            added.columns[entries],
            added.values[entries],
        )


def _check_components(model: Any) -> None:
    """Refuse what a matrix cannot hold, and would otherwise be passed over."""
    import pyomo.environ as pyo

    inert = (pyo.Var, pyo.Param, pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.Expression, pyo.Suffix, pyo.Block)
    for part in model.component_objects(active=True):
        if part.ctype not in (*inert, pyo.Constraint, pyo.Objective):
            raise InputError(f"{part.name} is a {part.ctype.__name__}, and only linear constraints can be solved")
    for variable in model.component_data_objects(pyo.Var):
        if not variable.is_continuous() and not variable.is_integer():
            raise InputError(f"the variable {variable.name} is neither continuous nor whole")
        if variable.fixed and variable.value is None:
            raise InputError(f"the variable {variable.name} is fixed, and has no value")
