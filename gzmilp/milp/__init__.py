"""The Pyomo models, the ways to a solver, and the process in which the two meet.

Only that process and `build_model` import Pyomo, which takes a second.
"""
