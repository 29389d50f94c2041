"""One run, as a worker process carries it out."""

import inspect
import math
import platform
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from gzmilp.bench.methods.answers import Answer, TraceRecorder, as_answer, as_trace, parse_output
from gzmilp.bench.methods.execution import execute
from gzmilp.bench.methods.parcel import Parcel
from gzmilp.bench.methods.program import Program
from gzmilp.core.process import Channel
from gzmilp.core.trace import thinned
from gzmilp.errors import InputError
from gzmilp.instance import Instance
from gzmilp.io.results import terms_entries
from gzmilp.proofs.options import Options
from gzmilp.result import RESULT_VERSION, Earlier, Result, TracePoint
from gzmilp.schedule import Schedule
from gzmilp.solve import run
from gzmilp.times import Time, surely_above
from gzmilp.verify import verify

_LONGEST_ERROR = 2000


@dataclass(frozen=True)
class Job:
    """Everything that a run needs, so that a worker reads no file. A user's method takes the place of `solve`."""

    instance: Instance
    options: Options
    function: Parcel | None = None
    program: Program | None = None
    given: Answer | None = None
    """What a folder of schedules holds for the instance."""
    earlier: Earlier | None = None
    id: str = ""
    """That of its run."""
    call: str = ""
    """Differs for each call of a campaign. A process serves one call only, so it never holds another's code."""
    patience: float = math.inf
    """The seconds after which a program is stopped."""


@dataclass(frozen=True)
class Outcome:
    """Values for the fields of a `Run`, and the document to store with it."""

    values: dict[str, Any]
    result: dict[str, Any] | None = None
    certificate: bytes | None = None
    interim: "Interim | None" = None
    """For a run that went wrong, the last that it sent."""
    rejected: Schedule | None = None
    """For an invalid run, the schedule if it had the form of one."""
    left_processes: bool = False
    """Whether the worker has to be ended, so that nothing of the run stays behind."""


@dataclass(frozen=True)
class Interim:
    """Sent by a run under way: its outcome if it is stopped now."""

    outcome: Outcome


def failure(error: str, status: str = "failed") -> Outcome:
    """A run that gave no valid answer."""
    return Outcome({"status": status, "error": error[:_LONGEST_ERROR]})


def carry_out(job: Job, send: Callable[[Interim], None]) -> Outcome:
    """Run the job in this process, and `send` how it stands from time to time."""
    if job.given is not None:
        return _priced(job.instance, job.given, None)
    if job.function is not None:
        outcome = _call_function(job, job.function)
    elif job.program is not None:
        outcome = _call_program(job, job.program)
    else:
        outcome = _solve(job, send)
    return replace(outcome, values=outcome.values | _machine())


def _solve(job: Job, send: Callable[[Interim], None]) -> Outcome:
    def save(result: Result) -> bool:
        send(Interim(_outcome(job, result)))
        return True

    return _outcome(job, run(job.instance, job.options, earlier=job.earlier, save=save))


def _outcome(job: Job, result: Result) -> Outcome:
    values = {name: getattr(result, name) for name in ("makespan", "lower_bound", "runtime", "proved_by")}
    values |= {"status": str(result.status), "stop": str(result.stop), "arithmetic": str(result.arithmetic)}
    values["notes"] = result.notes
    if result.solver_work:
        values |= {f"solver_{name}": value for name, value in asdict(result.solver_work).items()}
    own_notes = [note for note in result.notes if note not in job.instance.notes]
    values["error"] = "; ".join(own_notes) if result.stop == "solver_failed" else ""
    return Outcome(values, result.to_dict() | {"trace": list(result.trace)}, result.certificate)


def _call_function(job: Job, parcel: Parcel) -> Outcome:
    with parcel.opened() as function:
        wanted = inspect.signature(function).parameters
        recorder = TraceRecorder()
        offered = {"seed": job.options.seed, "time_limit": job.options.time_limit, "record_trace": recorder}
        arguments = {name: value for name, value in offered.items() if name in wanted} | dict(parcel.arguments)
        began = time.perf_counter()
        returned = function(job.instance, **arguments)
        if inspect.isgenerator(returned):
            returned = list(returned)
        seconds = round(time.perf_counter() - began, 4)
    try:
        answer = as_answer(returned)
        if recorder.points:
            answer = answer._replace(trace=as_trace(thinned(recorder.points)))
    except InputError as error:
        return failure(str(error), "invalid")
    return _priced(job.instance, answer, seconds)


def _call_program(job: Job, program: Program) -> Outcome:
    patience = job.patience if job.patience < math.inf else None
    try:
        ending = execute(program, job.instance, job.options.seed, job.options.time_limit, patience)
    except InputError as error:
        return failure(str(error))
    if ending.endless:
        outcome = failure(ending.trouble, "invalid")
    elif ending.trouble and not ending.output.strip():
        outcome = failure(ending.trouble)
    else:
        outcome = _printed(job.instance, ending.output, ending.seconds)
        if ending.trouble:
            fault = outcome.values.get("error")
            outcome = failure(f"{ending.trouble}; {fault}", "invalid") if fault else failure(ending.trouble)
    if outcome.values.get("error") and ending.last_words:
        words = f"; its standard error ends: {ending.last_words}"
        error_text = outcome.values["error"][: _LONGEST_ERROR - len(words)] + words
        outcome = replace(outcome, values=outcome.values | {"error": error_text})
    return replace(outcome, left_processes=ending.left_processes)


def _printed(instance: Instance, output: bytes, seconds: float) -> Outcome:
    try:
        return _priced(instance, parse_output(output, instance), seconds)
    except InputError as error:
        return failure(str(error), "invalid")


def _priced(instance: Instance, answer: Answer, seconds: float | None) -> Outcome:
    """The makespan of a user's schedule is ours, and a user's bound is only a claim."""
    values: dict[str, Any] = {"status": "bound", "runtime": seconds, "stop": "finished", "claimed_bound": answer.bound}
    document: dict[str, Any] = {}
    makespan = None
    if answer.schedule is not None:
        verdict = verify(instance, answer.schedule)
        if not verdict:
            return replace(failure("; ".join(verdict.faults[:10]), "invalid"), rejected=answer.schedule)
        makespan = verdict.makespan
        values |= {"status": "feasible", "makespan": makespan}
        document = {"version": RESULT_VERSION, **terms_entries(instance), "makespan": makespan}
        document["schedule"] = answer.schedule.to_list()
    trace = [point for point in answer.trace if _is_borne_out(point, makespan)]
    if len(trace) < len(answer.trace):
        values["notes"] = (*instance.notes, "points of its trace were dropped, as no schedule bears them out")
    if seconds is not None:
        document["trace"] = thinned([*trace, TracePoint(seconds, makespan, answer.bound)])
    return Outcome(values, document)


def _is_borne_out(point: TracePoint, makespan: Time | None) -> bool:
    return point.makespan is None or (makespan is not None and not surely_above(makespan, point.makespan))


@cache
def _machine() -> dict[str, str]:
    """The name of this machine, and the model of its processor."""
    model = platform.machine()
    with suppress(OSError), Path("/proc/cpuinfo").open(encoding="utf-8", errors="replace") as lines:
        model = next((line.partition(":")[2] for line in lines if line.startswith("model name")), model)
    return {"machine": platform.node(), "processor": " ".join(model.split())}


def load_ahead() -> None:
    """Load what the verifier needs, so that no run's time includes that."""
    import networkx  # noqa: F401


def main(parent: Channel) -> None:
    """Carry out jobs for as long as the parent lives."""
    load_ahead()
    while True:
        job = parent.receive()
        try:
            outcome = carry_out(job, parent.send)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            outcome = failure(f"{type(error).__name__}: {error} (in {place.name}, line {place.lineno})")
        parent.send(outcome)
