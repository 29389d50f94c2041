"""Each run's gap: to C* where some run proved it, and as an interval where it is open."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from gzmilp.bench.library import Known
from gzmilp.bench.records import Run
from gzmilp.bench.trust import best_makespans, trusted
from gzmilp.core.options import METHODS
from gzmilp.errors import DisagreementError
from gzmilp.provenance import Arithmetic
from gzmilp.times import Time

_GUARANTEES = {("ujr", "batch"): Fraction(2), ("prk", "batch"): Fraction(3, 2), ("mjr", "batch"): Fraction(3, 2)}
"""By method and availability. The paper proves none for item availability, and none under plant rules."""


@dataclass(frozen=True)
class Measure:
    """The last pass of a run, the time of all its passes, and the interval that C* lies in."""

    run: Run
    seconds: float
    lower: Time
    upper: Time | None
    floating: bool = False
    """Whether `lower` rests on a solver's floating point."""

    @property
    def method(self) -> str:
        """The method, with the options that set this run apart."""
        return self.run.label

    @property
    def proved(self) -> bool:
        """Whether this very run proved C*, by a bound that counts."""
        return self.run.status == "optimal" and trusted(self.run, self.upper)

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
        if not ratio or run.rules or run.makespan is None:
            return None
        if Fraction(run.makespan) <= ratio * Fraction(self.upper or 0):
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
    runs = list(runs)
    by_id = {run.id: run for run in runs}
    best = best_makespans(runs, library)
    bounds: dict[str, Time] = defaultdict(int)
    exact_bounds: dict[str, Time] = defaultdict(int)
    sources: list[tuple[str, Run | Known]] = [*(library or {}).items(), *((run.instance_hash, run) for run in runs)]
    for key, source in sources:
        if source.lower_bound is not None and trusted(source, best.get(key)):
            bounds[key] = max(bounds[key], source.lower_bound)
            if source.arithmetic == Arithmetic.EXACT:
                exact_bounds[key] = max(exact_bounds[key], source.lower_bound)

    def seconds(run: Run) -> float:
        before = by_id.get(run.continues)
        # A pass that was made again since has a higher number, and is not the one that this run went on from.
        return (run.runtime or 0) + (seconds(before) if before and before.number < run.number else 0)

    for run in runs:
        key = run.instance_hash
        if key in best and bounds[key] > best[key]:
            raise DisagreementError(f"{run.instance}: a bound of {bounds[key]} is above a schedule of {best[key]}")
    measures = []
    for run in _last_passes(runs):
        key = run.instance_hash
        measures.append(Measure(run, seconds(run), bounds[key], best.get(key), bounds[key] > exact_bounds[key]))
    order = {method: rank for rank, method in enumerate(METHODS)}
    return sorted(measures, key=lambda item: (order.get(item.run.method, len(order)), item.method, item.run.instance))


def _last_passes(runs: Iterable[Run]) -> Iterable[Run]:
    """The last finished run of each series. A failure hides the schedule of a user's earlier code, but not ours."""
    last: dict[str, Run] = {}
    for run in runs:
        has_schedule = run.series in last and last[run.series].makespan is not None
        failed_later = run.method in METHODS and run.makespan is None and has_schedule
        if not run.cut_short and not failed_later:
            last[run.series] = run
    return last.values()
