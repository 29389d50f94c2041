"""The Pyomo formulations and the solver process. Only that process and `build_model` import Pyomo."""
