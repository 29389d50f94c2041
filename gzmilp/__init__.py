"""Proved optimal batching of job families in the two-machine flow shop.

The names in `__all__` are the public interface. The modules behind them may change in any release.
"""

import logging

from gzmilp.errors import DisagreementError, GzmilpError, InputError
from gzmilp.instance import Family, Instance, Job, Setups
from gzmilp.result import Progress, Result, Status, Stop
from gzmilp.schedule import Batch, Schedule
from gzmilp.version import __version__

__all__ = [
    "Batch",
    "DisagreementError",
    "Family",
    "GzmilpError",
    "InputError",
    "Instance",
    "Job",
    "Progress",
    "Result",
    "Schedule",
    "Setups",
    "Status",
    "Stop",
    "__version__",
]

logging.getLogger(__name__).addHandler(logging.NullHandler())
