"""What runs on a Dask worker."""

import pickle

from distributed import Reschedule, Status, get_worker

from gzmilp.bench.job import Interim, Outcome
from gzmilp.bench.pools import Runners
from gzmilp.core.version import __version__
from gzmilp.errors import InputError

_runners = Runners(idle_seconds=2)  # a worker is not told when a campaign ends


def interims_on_worker(ids: list[str]) -> dict[str, Interim]:
    """How those of these jobs stand that run here."""
    return _runners.interims(ids)


def run_on_worker(version: str, parcel: bytes) -> Outcome:
    """Carry out a pickled job for as long as its campaign waits for it."""
    worker = get_worker()
    if version != __version__:  # the worker may have joined since the campaign last looked
        raise InputError(f"the worker {worker.address} has gzmilp {__version__}, and this machine {version}")
    key, given_up = worker.get_current_task(), False

    def unwanted() -> bool:
        """Dask cannot stop a thread. It only marks the task, also when the client was killed."""
        nonlocal given_up
        task = worker.state.tasks.get(key)
        leaving = worker.status in (Status.closing, Status.closed, Status.failed)
        given_up |= leaving or task is None or task.state == "cancelled"
        return given_up

    outcome = _runners.run(pickle.loads(parcel), unwanted)
    if unwanted():
        raise Reschedule  # the run did not fail
    return outcome
