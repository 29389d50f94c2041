"""LP and MPS files."""

from pathlib import Path
from typing import Any

from gzmilp.errors import check_type
from gzmilp.io import check_suffix
from gzmilp.io.files import PathLike, replacing

MODEL_SUFFIXES = (".lp", ".mps")


def write_model(model: Any, path: PathLike) -> None:
    """Write a Pyomo model with the names that its variables and constraints have in models/."""
    from pyomo.core import Block, Objective

    check_type("the model", model, Block, "a Pyomo model")
    check_suffix(path, MODEL_SUFFIXES)
    options = {"symbolic_solver_labels": True}
    if Path(path).suffix.lower() == ".mps":  # GLPK refuses an OBJSENSE section, and without one MPS minimises
        objectives = model.component_data_objects(Objective, active=True)
        options["skip_objective_sense"] = all(objective.is_minimizing() for objective in objectives)
    with replacing(path) as scratch:
        model.write(str(scratch), io_options=options)
