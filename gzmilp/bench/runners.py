"""Each job runs in a child process that is used again, so a crash or a hang costs that job alone."""

import logging
import threading
import time
from collections.abc import Callable

from gzmilp.bench.job import Job, Outcome, failure
from gzmilp.child import Child, ChildDiedError

logger = logging.getLogger(__name__)

_GRACE_SECONDS = 10


class Runners:
    """Child processes, one for each job that is running. With `idle_seconds`, one that gets no job so long ends."""

    def __init__(self, idle_seconds: float | None = None) -> None:
        self.stopping = threading.Event()
        self._idle_seconds = idle_seconds
        self._idle: dict[object, Child] = {}
        self._lock = threading.Lock()

    def run(self, job: Job, unwanted: Callable[[], bool] = lambda: False) -> Outcome:
        """Carry out the job, unless it becomes unwanted. A run that takes twice its limit, and some more, is killed."""
        allowed = 2 * job.options.time_limit + _GRACE_SECONDS + 1e-4 * job.instance.job_count
        deadline = time.monotonic() + allowed
        child = self._take()
        try:
            child = child or Child("gzmilp.bench.job", lambda line: logger.info("%s", line))
            child.send(job)
            while not self.stopping.is_set() and not unwanted() and time.monotonic() < deadline:
                if isinstance(outcome := child.receive(timeout=0.05), Outcome):
                    self._rest(child)
                    return outcome
            reason = f"it was stopped after {allowed:.0f} s, far past its time limit"
        except ChildDiedError as error:
            reason = str(error)
        if child:
            child.close()
        return failure(reason)

    def close(self) -> None:
        """End the idle processes."""
        while child := self._take():
            child.close()

    def _take(self) -> Child | None:
        with self._lock:
            return self._idle.popitem()[1] if self._idle else None

    def _rest(self, child: Child) -> None:
        spell = object()

        def retire() -> None:
            with self._lock:
                still_idle = self._idle.pop(spell, None)
            if still_idle:
                child.close()

        with self._lock:
            self._idle[spell] = child
        if self._idle_seconds is not None:
            timer = threading.Timer(self._idle_seconds, retire)
            timer.daemon = True
            timer.start()
