"""The compiled kernel, behind a typed class for each of its methods. It releases the GIL while it works.

Work is counted in units of effort, each roughly a nanosecond or two, so that a run does not depend on the clock.
"""

from gzmilp.kernel.wire import MAX_HORIZON, Outcome, State

__all__ = ["MAX_HORIZON", "Outcome", "State"]
