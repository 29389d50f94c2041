"""LP and MPS files, and the file of a warm start."""

from pathlib import Path
from typing import Any

from gzmilp.errors import InputError, check_type
from gzmilp.io import check_suffix
from gzmilp.io.files import PathLike, replacing

MODEL_SUFFIXES = (".lp", ".mps")


def write_model(model: Any, path: PathLike, *, start_path: PathLike | None = None) -> None:
    """Write a Pyomo model with the names that its variables and constraints have in models/.

    With `start_path`, also write the values of its variables there, as a warm start in the solution format of MIPLIB.
    """
    from pyomo.core import Block, Objective

    check_type("the model", model, Block, "a Pyomo model")
    check_suffix(path, MODEL_SUFFIXES)
    options = {"symbolic_solver_labels": True}
    if Path(path).suffix.lower() == ".mps":  # GLPK refuses an OBJSENSE section, and without one MPS minimises
        objectives = model.component_data_objects(Objective, active=True)
        options["skip_objective_sense"] = all(objective.is_minimizing() for objective in objectives)
    with replacing(path) as scratch:
        _, key = model.write(str(scratch), io_options=options)
        names = model.solutions.symbol_map.pop(key).bySymbol
        if start_path is not None:
            _write_start(names, start_path)


def _write_start(names: dict[str, Any], path: PathLike) -> None:
    """A variable without a value is left out, for the solver to complete."""
    from pyomo.core import Objective

    objectives = [part(exception=False) for part in names.values() if part.ctype is Objective]
    if not objectives or objectives[0] is None:
        raise InputError("the model's variables have no values to write as a start; give build_model a start")
    values = {"=obj=": objectives[0]}
    values |= {name: part.value for name, part in names.items() if part.is_variable_type() and part.value is not None}
    with replacing(path) as scratch:
        scratch.write_text("".join(f"{name} {value:.17g}\n" for name, value in values.items()), encoding="utf-8")
