"""One run, as a worker process carries it out."""

import inspect
import pickle
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from gzmilp.core.options import Options
from gzmilp.core.process import Channel
from gzmilp.errors import InputError
from gzmilp.instance import Instance
from gzmilp.io.results import terms_entries
from gzmilp.result import RESULT_VERSION, Earlier, Result
from gzmilp.schedule import Schedule
from gzmilp.solve import run
from gzmilp.verify import verify


@dataclass(frozen=True)
class Job:
    """Everything that a run needs, so that a worker reads no file."""

    instance: Instance
    options: Options
    function: bytes | None = None
    """A user's pickled heuristic, to call in place of `solve`."""
    given: Schedule | None = None
    """A user's schedule, to price in place of `solve`."""
    earlier: Earlier | None = None
    id: str = ""
    """That of its run."""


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


@dataclass(frozen=True)
class Interim:
    """Sent by a run under way: its outcome if it is stopped now."""

    outcome: Outcome


def failure(error: str, status: str = "failed") -> Outcome:
    """A run that gave no valid schedule."""
    return Outcome({"status": status, "error": error[:2000]})


def carry_out(job: Job, send: Callable[[Interim], None]) -> Outcome:
    """Run the job in this process, and `send` how it stands from time to time."""
    if job.given is not None:
        return _price(job.instance, job.given, None)
    if job.function is not None:
        function = pickle.loads(job.function)
        offered = {"seed": job.options.seed, "time_limit": job.options.time_limit}
        wanted = inspect.signature(function).parameters
        began = time.perf_counter()
        answer = function(job.instance, **{name: value for name, value in offered.items() if name in wanted})
        if inspect.isgenerator(answer):
            answer = list(answer)
        return _price(job.instance, answer, round(time.perf_counter() - began, 4))

    def save(result: Result) -> bool:
        send(Interim(_outcome(job, result)))
        return True

    return _outcome(job, run(job.instance, job.options, earlier=job.earlier, save=save))


def _outcome(job: Job, result: Result) -> Outcome:
    values = {name: getattr(result, name) for name in ("makespan", "lower_bound", "runtime", "proved_by")}
    values |= {"status": str(result.status), "stop": str(result.stop), "arithmetic": str(result.arithmetic)}
    values["notes"] = result.notes
    own_notes = [note for note in result.notes if note not in job.instance.notes]
    values["error"] = "; ".join(own_notes) if result.stop == "solver_failed" else ""
    return Outcome(values, result.to_dict(), result.certificate)


def _price(instance: Instance, answer: Any, seconds: float | None) -> Outcome:
    """Only the schedule is taken from a user's method: its makespan is ours, and it has no bound."""
    if isinstance(answer, Result):
        answer = answer.schedule
    try:
        schedule = Schedule(answer["schedule"] if isinstance(answer, dict) and "schedule" in answer else answer)
    except InputError as error:
        return failure(str(error), "invalid")
    verdict = verify(instance, schedule)
    if not verdict:
        return replace(failure("; ".join(verdict.faults[:10]), "invalid"), rejected=schedule)
    document = {"version": RESULT_VERSION, **terms_entries(instance), "makespan": verdict.makespan}
    values = {"status": "feasible", "makespan": verdict.makespan, "runtime": seconds, "stop": "finished"}
    return Outcome(values, document | {"schedule": schedule.to_list()})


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
