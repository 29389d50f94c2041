"""The Pyomo formulations and the solver process. Only that process and `build_model` import Pyomo."""


def check_solver(name: str) -> None:
    """Refuse a solver that Pyomo cannot run here."""
    if name != "highs":
        from gzmilp.milp.other import resolve_solver

        resolve_solver(name)
