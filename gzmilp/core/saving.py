"""When a run under way hands over its best schedule and bound, so that they outlive it."""

import time
from collections.abc import Callable

from gzmilp.core.incumbent import Incumbent, Standing

_PAUSE_SECONDS = 0.5
_PAUSE_FACTOR = 10
"""A pause is also this many times as long as the last save, so that saving takes little of the run."""


class Saver:
    """Calls `save` with the incumbent's standing whenever that has changed and a pause has passed."""

    def __init__(self, incumbent: Incumbent, save: Callable[[Standing], bool]) -> None:
        """`save` says whether it succeeded."""
        self._incumbent = incumbent
        self._save = save
        self._saved: Standing | None = None
        self._due = time.monotonic() + _PAUSE_SECONDS

    def poll(self) -> None:
        """Save if that is due, and would not hold up the end of the run."""
        began = time.monotonic()
        standing = self._incumbent.standing()
        if began < self._due or standing == self._saved:
            return
        clock = self._incumbent.clock
        if len(standing.schedule) * clock.batch_seconds >= clock.seconds_left():
            return
        if self._save(standing):
            self._saved = standing
        ended = time.monotonic()
        self._due = ended + max(_PAUSE_SECONDS, _PAUSE_FACTOR * (ended - began))
