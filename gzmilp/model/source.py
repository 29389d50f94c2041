"""What `build_model` leaves on a model: where it comes from, and which of its lines are ours."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from gzmilp.core.encoding import Encoding
from gzmilp.errors import InputError
from gzmilp.milp.models import Model, model_of
from gzmilp.milp.models.task import Task

_HINT = "so gzmilp's bounds need not hold; solve it with Pyomo's SolverFactory, and call read_schedule"


@dataclass
class Source:
    """The lines and variables are noted as they were made, to see later whether the user has loosened one."""

    encoding: Encoding
    task: Task
    lines: list[tuple[Any, Any]] = field(default_factory=list)
    """Each constraint of the formulation itself, with its expression."""
    definitions: list[tuple[Any, Any]] = field(default_factory=list)
    """The same for those that define times."""
    variables: list[tuple[Any, float, float, bool]] = field(default_factory=list)
    """Each with its bounds, and whether it is whole. The formulation's own come first."""
    own_variables: int = 0

    @property
    def has_times(self) -> bool:
        """Whether the model has a start and an end for each position."""
        return self.task.waits

    @property
    def model(self) -> Model:
        """The formulation."""
        return model_of(self.task)

    def note_formulation(self, model: Any) -> None:
        """Everything that the model has so far is the formulation's."""
        import pyomo.environ as pyo

        self.lines = [(line, line.expr) for line in model.component_data_objects(pyo.Constraint)]
        self._note_variables(model.component_data_objects(pyo.Var))
        self.own_variables = len(self.variables)

    def note_definitions(self, lines: Iterable[Any], variables: Iterable[Any]) -> None:
        """These define times."""
        self.definitions += [(line, line.expr) for line in lines]
        self._note_variables(variables)

    def _note_variables(self, variables: Iterable[Any]) -> None:
        self.variables += [(variable, *_bounds(variable), variable.is_integer()) for variable in variables]

    def check_kept(self, active: Iterable[Any]) -> None:
        """Refuse a model, with these active constraints, that allows more than it did."""
        present = set(map(id, active))
        for line, expression in *self.lines, *self.definitions:
            if id(line) not in present or line.expr is not expression:
                name = line.name if line.parent_component() is not None else "of gzmilp's"
                raise InputError(f"the line {name} was removed, deactivated or changed, {_HINT}")
        for variable, lower, upper, is_whole in self.variables:
            if variable.parent_component() is None or variable.model() is None:
                raise InputError("a variable of gzmilp's was removed, or replaced by one of the same name")
            low, high = _bounds(variable)
            if low < lower or high > upper or (is_whole and not variable.is_integer()):
                raise InputError(
                    f"the variable {variable.name} has wider bounds or a wider domain than it had, {_HINT}"
                )


def _bounds(variable: Any) -> tuple[float, float]:
    low, high = variable.bounds
    return -math.inf if low is None else low, math.inf if high is None else high


def check_objective(model: Any) -> None:
    """Refuse any but the least makespan."""
    import pyomo.environ as pyo
    from pyomo.repn import generate_standard_repn

    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) == 1:
        form = generate_standard_repn(objectives[0].expr, quadratic=False)
        alone = form.nonlinear_expr is None and all(variable is model.makespan for variable in form.linear_vars)
        if alone and (model.makespan.fixed or sum(form.linear_coefs) * int(objectives[0].sense) > 0):
            return
    raise InputError(f"the model's objective is no longer the least makespan, {_HINT}")


def source_of(model: Any) -> Source:
    """That of a model from `build_model`."""
    source = getattr(model, "gzmilp_source", None)
    if not isinstance(source, Source):
        raise InputError("the model was not made by gzmilp.build_model")
    return source
