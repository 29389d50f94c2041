"""Each run's gap: to C* where some run proved it, and as an interval where it is open."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from gzmilp.bench.library import Known
from gzmilp.bench.records import Run
from gzmilp.core.options import METHODS
from gzmilp.errors import DisagreementError
from gzmilp.times import Time

_GUARANTEES = {("ujr", "batch"): Fraction(2), ("prk", "batch"): Fraction(3, 2), ("mjr", "batch"): Fraction(3, 2)}
"""By method and availability. The paper proves none for item availability."""


@dataclass(frozen=True)
class Measure:
    """The last pass of a run, the time of all its passes, and the interval that C* lies in."""

    run: Run
    seconds: float
    lower: Time
    upper: Time | None

    @property
    def method(self) -> str:
        """The method, with the options that set this run apart."""
        return f"{self.run.method} {self.run.variant}".strip()

    @property
    def closed(self) -> bool:
        """Whether C* is known."""
        return self.lower == self.upper

    @property
    def least_gap(self) -> float:
        """(makespan - C*) / C* is at least this."""
        return _excess(self.run.makespan, self.upper)

    @property
    def most_gap(self) -> float:
        """(makespan - C*) / C* is at most this."""
        return _excess(self.run.makespan, self.lower)

    @property
    def alarm(self) -> str | None:
        """A sentence, if the ratio to C* is surely above the paper's guarantee."""
        run, ratio = self.run, _GUARANTEES.get((self.run.method, self.run.availability))
        if not ratio or run.makespan is None or Fraction(run.makespan) <= ratio * Fraction(self.upper or 0):
            return None
        scope = ", which the paper states for detached setups only" * (run.method != "ujr" and run.setups == "attached")
        found = f"{run.makespan} against {self.upper}"
        return f"{run.method} on {run.instance}: {found} is above the guarantee of {ratio}{scope}"


def _excess(value: Time | None, base: Time | None) -> float:
    if value is None or value == base:
        return 0.0
    return float(Fraction(value) / Fraction(base) - 1) if base else math.inf


def measure(runs: Iterable[Run], library: Mapping[str, Known] | None = None) -> list[Measure]:
    """One measure for each series of runs, our methods first. A library's values count as if a run had found them."""
    by_id = {run.id: run for run in runs}
    bounds: dict[str, Time] = defaultdict(int)
    best: dict[str, Time] = {}
    last: dict[str, Run] = {}
    for key, known in (library or {}).items():
        bounds[key], best[key] = known
    for run in by_id.values():
        if run.makespan is not None or run.series not in last or last[run.series].makespan is None:
            last[run.series] = run
        if run.makespan is not None:
            key = run.instance_hash
            best[key] = min(run.makespan, best.get(key, run.makespan))
            bounds[key] = max(bounds[key], run.lower_bound or 0)
            if bounds[key] > best[key]:
                raise DisagreementError(f"{run.instance}: a bound of {bounds[key]} is above a schedule of {best[key]}")

    def seconds(run: Run | None) -> float:
        return (run.runtime or 0) + seconds(by_id.get(run.continues)) if run else 0

    measures = [
        Measure(run, seconds(run), bounds[run.instance_hash], best.get(run.instance_hash)) for run in last.values()
    ]
    order = {method: rank for rank, method in enumerate(METHODS)}
    return sorted(measures, key=lambda item: (order.get(item.run.method, len(order)), item.method, item.run.instance))
