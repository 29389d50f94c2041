"""LP and MPS files."""

from typing import Any

from gzmilp.io import check_suffix
from gzmilp.io.files import PathLike, replacing

MODEL_SUFFIXES = (".lp", ".mps")


def write_model(model: Any, path: PathLike) -> None:
    """Write a Pyomo model with the names that its variables and constraints have in models/."""
    check_suffix(path, MODEL_SUFFIXES)
    with replacing(path) as scratch:
        model.write(str(scratch), io_options={"symbolic_solver_labels": True})
