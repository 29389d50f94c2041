"""Each run's gap: to C* where some run proved it, and as an interval where it is open."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from gzmilp.bench.library import Known
from gzmilp.bench.records import Run
from gzmilp.bench.reports.choice import choose, labels
from gzmilp.bench.trust import best_makespans
from gzmilp.errors import DisagreementError
from gzmilp.proofs.options import METHODS
from gzmilp.times import Time, relative_gap, surely_above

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
    label: str = ""
    passes: tuple[Run, ...] = ()
    """Those that led to the run, and the run itself."""

    @property
    def method(self) -> str:
        """The method, with what sets this run apart from its others."""
        return self.label or self.run.label

    @property
    def own_bound(self) -> Time | None:
        """The bound that this very run proved, if that counts."""
        return self.run.lower_bound if self.run.bound.counts_beside(self.upper) else None

    @property
    def own_gap(self) -> float | None:
        """For an exact method, (makespan - bound) / makespan by what it found itself."""
        if self.run.kind != "exact" or self.run.makespan is None:
            return None
        return relative_gap(self.run.makespan, self.own_bound or 0)

    @property
    def has_false_bound(self) -> bool:
        """Whether a user's lower bound lies above a schedule."""
        claimed = self.run.claimed_bound
        return claimed is not None and self.upper is not None and surely_above(claimed, self.upper)

    @property
    def bound_gap(self) -> float | None:
        """How far a user's lower bound lies below the best schedule, as a share of that. None if it is false."""
        if self.run.claimed_bound is None or self.upper is None or self.has_false_bound:
            return None
        return max(0.0, relative_gap(self.upper, self.run.claimed_bound))

    @property
    def proved(self) -> bool:
        """Whether this very run proved C*, by a bound that counts."""
        return self.run.status == "optimal" and self.run.bound.counts_beside(self.upper)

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
        run, ratio = self.run, _GUARANTEES.get((self.run.kind, self.run.availability))
        if not ratio or run.rules or run.makespan is None:
            return None
        if Fraction(run.makespan) <= ratio * Fraction(self.upper or 0):
            return None
        scope = ""
        if run.kind != "ujr" and run.setups == "attached":
            scope = ", which the paper states for detached setups only"
        found = f"{run.makespan} against {self.upper}"
        return f"{run.method} on {run.instance}: {found} is above the guarantee of {ratio}{scope}"


def _excess(value: Time | None, base: Time | None) -> float:
    if value is None or value == base:
        return 0.0
    if not base:
        return math.inf
    if isinstance(value, int) and isinstance(base, int):
        return (value - base) / base
    return float(Fraction(value) / Fraction(base) - 1)


def measure(
    runs: Iterable[Run], library: Mapping[str, Known] | None = None, shown: Sequence[Run] | None = None
) -> list[Measure]:
    """One measure for each run that is `shown`, our methods first. All the runs and a library have a say in C*."""
    runs = list(runs)
    shown = choose(runs).runs if shown is None else shown
    best = best_makespans(runs, library)
    bounds: dict[str, Time] = defaultdict(int)
    exact_bounds: dict[str, Time] = defaultdict(int)
    sources: list[tuple[str, Run | Known]] = [*(library or {}).items(), *((run.instance_hash, run) for run in runs)]
    for key, source in sources:
        if (bound := source.bound).counts_beside(best.get(key)):
            bounds[key] = max(bounds[key], bound.value)
            if not bound.floating:
                exact_bounds[key] = max(exact_bounds[key], bound.value)
    for run in runs:
        key = run.instance_hash
        if key in best and bounds[key] > best[key]:
            raise DisagreementError(f"{run.instance}: a bound of {bounds[key]} is above a schedule of {best[key]}")
    by_id = {(run.folder, run.id): run for run in runs}
    measures = []
    for run, label in zip(shown, labels(shown), strict=True):
        key = run.instance_hash
        passes = _passes(run, by_id)
        seconds = sum(one.runtime or 0 for one in passes)
        floating = bounds[key] > exact_bounds[key]
        measures.append(Measure(run, seconds, bounds[key], best.get(key), floating, label, passes))
    return sorted(measures, key=_order)


def _passes(last: Run, by_id: Mapping[tuple[str, str], Run]) -> tuple[Run, ...]:
    """A pass that was made again since has a higher number, and is not the one that the next went on from."""
    passes = [last]
    while (before := by_id.get((last.folder, passes[0].continues))) and before.number < passes[0].number:
        passes.insert(0, before)
    return tuple(passes)


def _order(item: Measure) -> tuple[Any, ...]:
    """It does not depend on the order in which the runs were made."""
    run = item.run
    rank = METHODS.index(run.method) if run.method in METHODS else len(METHODS)
    return rank, item.method, run.instance, run.instance_hash, run.seed
