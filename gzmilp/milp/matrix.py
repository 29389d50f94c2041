"""A linear model as arrays, which is how HiGHS takes one, and how a user's model travels to the solver's process."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gzmilp.errors import InputError

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

_TOLERANCE = 1e-6
_NOISE = 1e-11
"""Of the largest term of a row; sums of floats are no more exact."""


@dataclass(frozen=True)
class Matrix:
    """Minimise `costs` x + `constant`, with each row's sum and each x within its limits. Entries come by rising row."""

    costs: Floats
    lower: Floats
    upper: Floats
    integer: NDArray[np.bool_]
    row_lower: Floats
    row_upper: Floats
    rows: Indices
    columns: Indices
    values: Floats
    constant: float = 0

    @cached_property
    def starts(self) -> Indices:
        """Where each row's entries begin, and where the last one's end."""
        return np.searchsorted(self.rows, np.arange(len(self.row_lower) + 1))

    def row_sums(self, terms: Floats) -> Floats:
        """For each row, the sum of a term for each of its entries."""
        return np.bincount(self.rows, terms, len(self.row_lower)).astype(float)

    def keeps(self, point: Floats) -> bool:
        """Whether the point is whole where it has to be, and keeps every limit but for the noise of floating point."""
        terms = self.values * point[self.columns]
        sums = self.row_sums(terms)
        slack = _TOLERANCE + _NOISE * self.row_sums(np.abs(terms))
        rows_hold = np.all((sums >= self.row_lower - slack) & (sums <= self.row_upper + slack))
        within = np.all((point >= self.lower - _TOLERANCE) & (point <= self.upper + _TOLERANCE))
        return bool(rows_hold and within and np.all(point[self.integer] % 1 == 0))

    def only_rows(self, wanted: NDArray[np.bool_]) -> "Matrix":
        """Without the other rows."""
        kept = wanted[self.rows]
        return replace(
            self,
            row_lower=self.row_lower[wanted],
            row_upper=self.row_upper[wanted],
            rows=(np.cumsum(wanted) - 1)[self.rows[kept]],
            columns=self.columns[kept],
            values=self.values[kept],
        )

    def with_rows(self, rows: Iterable[tuple[Sequence[int], Sequence[float], float, float]]) -> "Matrix":
        """With more rows, each as its columns, their values and its two limits."""
        added = list(rows)
        lengths = [len(columns) for columns, *_ in added]
        numbers = np.repeat(np.arange(len(added)) + len(self.row_lower), lengths)
        return replace(
            self,
            row_lower=np.append(self.row_lower, [row[2] for row in added]),
            row_upper=np.append(self.row_upper, [row[3] for row in added]),
            rows=np.concatenate([self.rows, numbers]),
            columns=np.concatenate([self.columns, *(np.asarray(row[0], np.intp) for row in added)]),
            values=np.concatenate([self.values, *(np.asarray(row[1], float) for row in added)]),
        )

    def reduced(self, lower: Floats, upper: Floats) -> tuple["Matrix", Indices] | None:
        """What is left to decide within these limits, and which columns that has. None if plainly nothing keeps them.

        A column whose limits meet is taken out, and so is a row that the limits cannot break.
        """
        if np.any(lower > upper + _TOLERANCE):
            return None
        is_free = lower < upper
        free = np.flatnonzero(is_free)
        fixed_at = np.where(is_free, 0, lower)
        shift = self.row_sums(self.values * fixed_at[self.columns])
        kept = is_free[self.columns] & (self.values != 0)
        left = Matrix(
            self.costs[free],
            lower[free],
            upper[free],
            self.integer[free],
            self.row_lower - shift,
            self.row_upper - shift,
            self.rows[kept],
            (np.cumsum(is_free) - 1)[self.columns[kept]],
            self.values[kept],
            self.constant + float(self.costs @ fixed_at),
        )
        ends = left.values * left.lower[left.columns], left.values * left.upper[left.columns]
        least, most = left.row_sums(np.minimum(*ends)), left.row_sums(np.maximum(*ends))
        slack = _TOLERANCE + _NOISE * np.abs(shift)
        if np.any((least > left.row_upper + slack) | (most < left.row_lower - slack)):
            return None
        return left.only_rows((least < left.row_lower - slack) | (most > left.row_upper + slack)), free


def matrix_of(variables: list[Any], constraints: Iterable[Any], objective: Any) -> Matrix:
    """That of Pyomo's components, with a column for each variable. One that only a constraint has joins the list."""
    from pyomo.repn import generate_standard_repn

    places = {id(variable): index for index, variable in enumerate(variables)}

    def linear(expression: Any, owner: Any) -> tuple[list[int], Any]:
        form = generate_standard_repn(expression, quadratic=False)
        if form.nonlinear_expr is not None:
            raise InputError(f"{owner.name} is not linear")
        try:
            return [places[id(variable)] for variable in form.linear_vars], form
        except KeyError:
            for variable in form.linear_vars:
                if places.setdefault(id(variable), len(variables)) == len(variables):
                    variables.append(variable)
            return linear(expression, owner)

    lengths, columns, values, row_lower, row_upper = [], [], [], [], []
    for constraint in constraints:
        low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
        own, form = linear(body, constraint)
        lengths.append(len(own))
        columns += own
        values += form.linear_coefs
        row_lower.append(-math.inf if low is None else low - form.constant)
        row_upper.append(math.inf if high is None else high - form.constant)
    own, form = linear(objective.expr, objective)
    costs = np.zeros(len(variables))
    costs[own] = form.linear_coefs
    limits = [_limits(variable) for variable in variables]
    return Matrix(
        costs,
        np.array([low for low, _ in limits], float),
        np.array([high for _, high in limits], float),
        np.array([variable.is_integer() for variable in variables], bool),
        np.array(row_lower, float),
        np.array(row_upper, float),
        np.repeat(np.arange(len(lengths)), lengths),
        np.array(columns, np.intp),
        np.array(values, float),
        float(form.constant),
    )


def _limits(variable: Any) -> tuple[float, float]:
    """Those of a fixed variable meet, or cross if it is fixed outside its bounds."""
    low, high = variable.bounds
    low = -math.inf if low is None else low
    high = math.inf if high is None else high
    if variable.fixed:
        return max(low, variable.value), min(high, variable.value)
    return low, high


def pyomo_model(matrix: Matrix) -> Any:
    """The matrix for a solver that only Pyomo can reach. Its columns are `model.x`."""
    import pyomo.environ as pyo

    def limit(value: Any) -> float | None:
        return float(value) if math.isfinite(value) else None

    def terms(columns: Indices, values: Floats) -> Any:
        return pyo.quicksum(
            value * model.x[column] for column, value in zip(columns.tolist(), values.tolist(), strict=True)
        )

    def row(_: object, index: int) -> Any:
        own = slice(matrix.starts[index], matrix.starts[index + 1])
        body = terms(matrix.columns[own], matrix.values[own])
        return limit(matrix.row_lower[index]), body, limit(matrix.row_upper[index])

    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(matrix.costs)),
        domain=lambda _, column: pyo.Integers if matrix.integer[column] else pyo.Reals,
        bounds=lambda _, column: (limit(matrix.lower[column]), limit(matrix.upper[column])),
    )
    model.line = pyo.Constraint(range(len(matrix.row_lower)), rule=row)
    costly = np.flatnonzero(matrix.costs) if matrix.costs.any() else np.arange(1)
    model.objective = pyo.Objective(expr=terms(costly, matrix.costs[costly]) + matrix.constant)
    return model
