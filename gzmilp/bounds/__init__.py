"""Lower bounds and exact methods that need no MILP solver."""
