"""Proved optimal batching of job families in the two-machine flow shop.

The names in `__all__` are the public interface. The modules behind them may change in any release.
"""

import logging

from gzmilp.bench.campaign import run_campaign
from gzmilp.bench.catalogue import LibraryInstance, library
from gzmilp.bench.folders import read_campaign
from gzmilp.bench.records import Run
from gzmilp.bench.reports.report import Report
from gzmilp.bench.reports.rows import ReportRow
from gzmilp.bench.reports.study import gap_report
from gzmilp.bound import Arithmetic
from gzmilp.confirm import Confirmation, confirm
from gzmilp.core.version import __version__
from gzmilp.errors import DisagreementError, GzmilpError, InfeasibleError, InputError, NoScheduleError
from gzmilp.generate import draw_rules, generate, generate_mixed, worst_case
from gzmilp.instance import Availability, Family, Instance, Job, Setups
from gzmilp.io import read, write, write_result
from gzmilp.io.certificates import Certified, check_certificate, write_certificate
from gzmilp.io.doubts import Answer, Doubt, QuestionError
from gzmilp.io.flowshop import read_flowshop
from gzmilp.io.model_file import write_model
from gzmilp.io.results import load_schedule
from gzmilp.io.resume import resume
from gzmilp.io.template import write_template
from gzmilp.model import build_model, read_schedule
from gzmilp.model.solving import solve_model
from gzmilp.model.variables import Variables
from gzmilp.plot import plot_gantt
from gzmilp.result import Progress, Result, SolverWork, Status, Stop, TracePoint
from gzmilp.schedule import Batch, BatchTimes, HeldBatch, ItemTimes, JobTimes, Schedule, Span
from gzmilp.solve import solve
from gzmilp.verify import Verdict, verify
from gzmilp.worst import Fault, Worst, find_worst

__all__ = [
    "Answer",
    "Arithmetic",
    "Availability",
    "Batch",
    "BatchTimes",
    "Certified",
    "Confirmation",
    "DisagreementError",
    "Doubt",
    "Family",
    "Fault",
    "GzmilpError",
    "HeldBatch",
    "InfeasibleError",
    "InputError",
    "Instance",
    "ItemTimes",
    "Job",
    "JobTimes",
    "LibraryInstance",
    "NoScheduleError",
    "Progress",
    "QuestionError",
    "Report",
    "ReportRow",
    "Result",
    "Run",
    "Schedule",
    "Setups",
    "SolverWork",
    "Span",
    "Status",
    "Stop",
    "TracePoint",
    "Variables",
    "Verdict",
    "Worst",
    "__version__",
    "build_model",
    "check_certificate",
    "confirm",
    "draw_rules",
    "find_worst",
    "gap_report",
    "generate",
    "generate_mixed",
    "library",
    "load_schedule",
    "plot_gantt",
    "read",
    "read_campaign",
    "read_flowshop",
    "read_schedule",
    "resume",
    "run_campaign",
    "solve",
    "solve_model",
    "verify",
    "worst_case",
    "write",
    "write_certificate",
    "write_model",
    "write_result",
    "write_template",
]

logging.getLogger(__name__).addHandler(logging.NullHandler())
