"""Runs several workers towards one proof, in turn on one thread or side by side on more."""

import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass

from gzmilp.core.incumbent import Incumbent

Work = Generator[int, None, None]
"""Does a short stretch of work each time it is resumed, and yields the effort that it took."""


@dataclass
class Worker:
    """Some work, the phase that it shows as, and its share of the effort, given the effort that it has spent."""

    phase: str
    work: Work
    share: Callable[[int], float] = lambda _: 1
    turn: float = 0
    """Effort over share. The lowest goes next, so a worker that starts above 0 starts late."""
    spent: int = 0
    essential: bool = True
    """The run ends when only workers that are not essential are left."""


class FadingShare:
    """A share that stays full while its worker has had a success lately, and then falls as its effort grows."""

    def __init__(self, full: float, least: float, grace: int, successes: Callable[[], object]) -> None:
        """`successes` changes with each success. The first `grace` units of effort count as one."""
        self._full, self._least, self._successes = full, least, successes
        self._seen, self._full_until = successes(), grace

    def __call__(self, spent: int) -> float:
        if (successes := self._successes()) and successes != self._seen:
            self._seen, self._full_until = successes, max(self._full_until, 2 * spent)
        return max(self._least, self._full * min(1, (self._full_until / spent) ** 4))


def limited(work: Work, effort: int) -> Work:
    """The work, given up after this much effort."""
    with closing(work):
        for spent in work:
            yield spent
            if (effort := effort - spent) <= 0:
                return


def take_turns(incumbent: Incumbent, workers: Sequence[Worker], threads: int = 1) -> None:
    """Work until the run is over or nothing is left to try. One thread takes the same turns in every run."""
    waiting, unfinished = list(workers), list(workers)
    lock = threading.Lock()
    errors: list[BaseException] = []

    def serve() -> None:
        while not incumbent.over:
            with lock:
                if not waiting or not any(worker.essential for worker in unfinished):
                    return
                worker = waiting.pop(min(range(len(waiting)), key=lambda k: waiting[k].turn))
            incumbent.log.phase = worker.phase
            effort = None
            try:
                effort = next(worker.work, None)
            except MemoryError:
                incumbent.log.note(f"{worker.phase} ran out of memory", failed=True)
            except BaseException as error:
                errors.append(error)
                incumbent.clock.cancel()
            with lock:
                if effort is None:
                    unfinished.remove(worker)
                else:
                    worker.spent += effort
                    worker.turn += effort / worker.share(worker.spent)
                    waiting.append(worker)

    helpers = [threading.Thread(target=serve, daemon=True) for _ in range(min(threads, len(workers)) - 1)]
    try:
        for helper in helpers:
            helper.start()
        serve()
        for helper in helpers:
            helper.join()
    finally:
        for worker in waiting:
            worker.work.close()
    if errors:
        raise errors[0]
