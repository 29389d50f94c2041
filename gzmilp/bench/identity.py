"""What a run is known by. Stored campaigns are resumed by these values, so what goes into them can never change."""

import hashlib
import json
from pathlib import Path
from typing import Any

from gzmilp.bench.methods.method import Method
from gzmilp.bench.records import Run
from gzmilp.instance import Availability
from gzmilp.proofs.options import Options
from gzmilp.schedule import Batch, Schedule

_VARIANT_DEFAULTS = {
    "formulation": "auto",
    "solver": "highs",
    "threads": 1,
    "gap": 0.0,
    "certify": False,
    "audit": True,
}


def variant_of(method: Method, options: Options) -> str:
    """The campaign's options that differ from the defaults. The method's own are among its parameters."""
    values = {key: getattr(options, key) for key in _VARIANT_DEFAULTS if key not in method.options}
    parts = [f"{key}={value}" for key, value in values.items() if value != _VARIANT_DEFAULTS[key]]
    if "solver_options" not in method.options:
        parts += [f"solver.{key}={value}" for key, value in (options.solver_options or {}).items()]
    return " ".join(parts)


def series_id(instance_hash: str, method: Method, seed: int, variant: str) -> str:
    """One of ours has a series for each set of parameters, so that no pass goes on from another's bound."""
    parts = [instance_hash, method.name, seed, variant]
    if method.is_ours and method.fingerprint:
        parts.append(method.fingerprint)
    return _digest(*parts)


def run_id(run: Run, fingerprint: str) -> str:
    """That of a run which has its series and its limit."""
    parts = [run.series, run.time_limit, fingerprint]
    if run.limit_rule:
        parts.append(run.limit_rule)
    return _digest(*parts)


def unread_id(source: Path, method: Method, seed: int) -> str:
    """That of a run on a file which is no instance."""
    return _digest(_digest("unread", str(source.resolve())), method.name, seed)


def unanswered_id(run: Run) -> str:
    """That of a run for which a folder has no schedule."""
    return _digest(run.series)


def aside_id(run: Run) -> str:
    """An id for a pass that must not count as the run that it set out to be."""
    return _digest(run.id, "aside", run.number)


def afresh_id(run: Run) -> str:
    """An id for a run whose own is taken by a search that went on from an earlier one."""
    return _digest(run.id, "afresh")


def schedule_fingerprint(schedule: Schedule, availability: Availability) -> str:
    """Under batch availability only a batch's counts go in."""
    if availability is Availability.BATCH:
        schedule = Schedule(Batch(batch.family, dict(batch.jobs)) for batch in schedule)
    return _digest(repr(schedule))


def _digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:24]
