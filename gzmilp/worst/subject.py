"""The method under study. A user's function or program runs in a process of its own, so that it can crash or hang."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass

from gzmilp.bench import job
from gzmilp.bench.methods.method import Method
from gzmilp.core.process import Channel, Subprocess, SubprocessDiedError
from gzmilp.errors import InputError
from gzmilp.instance import Instance
from gzmilp.proofs.options import Options
from gzmilp.schedule import Schedule
from gzmilp.solve import solve
from gzmilp.times import Time
from gzmilp.worst.find import Fault

logger = logging.getLogger(__name__)

_GRACE_SECONDS = 1.0
_LOADING_SECONDS = 120
_LOOK_SECONDS = 0.05


@dataclass(frozen=True)
class Answer:
    """A verified schedule and its makespan, or else a fault. An invalid schedule is kept if it has the form of one."""

    schedule: Schedule | None = None
    makespan: Time | None = None
    fault: Fault | None = None
    error: str = ""

    @property
    def symptom(self) -> tuple[Fault | None, str]:
        """What a simpler instance must keep to show the same fault: its kind, and the type of an exception."""
        return self.fault, self.error.partition(":")[0].partition(" (")[0] if self.fault is Fault.CRASH else ""


class AbandonedError(Exception):
    """The search had to end during a call."""


class Subject:
    """`call_limit` is the time limit that the method is given. At twice that and a second more, it hangs."""

    def __init__(self, method: Method, seed: int, call_limit: float) -> None:
        self._method = method
        self._options = Options("search", time_limit=call_limit, seed=seed)
        self._process: Subprocess | None = None

    def answer(self, instance: Instance, abandon: Callable[[], bool]) -> Answer:
        """Call the method."""
        method = self._method
        if method.is_ours:
            settings = {"time_limit": self._options.time_limit, "seed": self._options.seed, **method.options}
            result = solve(instance, method.kind, **settings)
            return Answer(result.schedule, result.makespan)
        process = self._process or self._start(abandon)
        process.send(job.Job(instance, self._options, method.function, method.program))
        allowed = 2 * self._options.time_limit + _GRACE_SECONDS
        try:
            outcome = self._receive(allowed, abandon)
        except SubprocessDiedError as error:
            self.close()
            return Answer(fault=Fault.CRASH, error=str(error))
        if outcome is None:
            self.close()
            error_text = f"no answer came in {allowed:g} s; if the method is only slow, raise the call limit"
            return Answer(fault=Fault.HANG, error=error_text)
        assert isinstance(outcome, job.Outcome)
        return _answer_of(outcome)

    def close(self) -> None:
        """End the process. The next call starts another."""
        if self._process:
            self._process.close()
        self._process = None

    def _start(self, abandon: Callable[[], bool]) -> Subprocess:
        """The time that the user's imports take is no part of a call."""
        try:
            self._process = Subprocess(__name__, lambda line: logger.info("%s", line))
            self._process.send(self._method.function)
            if self._receive(_LOADING_SECONDS, abandon):
                return self._process
            reason = f"that took more than {_LOADING_SECONDS} s"
        except SubprocessDiedError as error:
            reason = str(error)
        raise InputError(f"the method {self._method.name!r} cannot be loaded in a process of its own: {reason}")

    def _receive(self, seconds: float, abandon: Callable[[], bool]) -> object:
        assert self._process
        deadline = time.monotonic() + seconds
        while (message := self._process.receive(_LOOK_SECONDS)) is None and time.monotonic() < deadline:
            if abandon():
                self.close()
                raise AbandonedError
        return message


def _answer_of(outcome: job.Outcome) -> Answer:
    if outcome.values["status"] == "bound":
        return Answer(fault=Fault.INVALID, error="it gave a number, and no schedule")
    if outcome.result:
        return Answer(Schedule(outcome.result["schedule"]), outcome.values["makespan"])
    fault = Fault.INVALID if outcome.values["status"] == "invalid" else Fault.CRASH
    return Answer(outcome.rejected, fault=fault, error=outcome.values["error"])


def main(parent: Channel) -> None:
    """The process: load the user's module, say so, and then carry out calls as a campaign's worker does."""
    if parcel := parent.receive():
        with parcel.opened():
            pass
    job.load_ahead()
    parent.send(True)
    job.main(parent)
