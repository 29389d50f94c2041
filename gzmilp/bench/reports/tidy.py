"""The table of runs: one row for each, with all that is known of it."""

from collections.abc import Sequence
from typing import Any

from gzmilp.bench.methods.spec import parameters_text
from gzmilp.bench.records import SOLVER_COLUMNS, Run
from gzmilp.bench.reports.gaps import Measure
from gzmilp.bench.reports.groups import GROUPS, ORIGIN, flattened
from gzmilp.times import plain_number


def run_columns(rows: Sequence[dict[str, Any]]) -> list[str]:
    """The keys of `run_rows`, also if there is no run."""
    return list(rows[0] if rows else _fixed_cells(Measure(Run(instance="", method="", status=""), 0, 0, None)))


def run_rows(measures: Sequence[Measure]) -> list[dict[str, Any]]:
    """All have the same keys. A cell without a value is None, or empty if it is one for text."""
    parameters = [flattened("parameter.", item.run.parameters) for item in measures]
    origins = [flattened(ORIGIN, item.run.origin) for item in measures]
    blanks = [dict.fromkeys(sorted({key for cells in part for key in cells})) for part in (parameters, origins)]
    blank = blanks[0] | blanks[1]
    return [
        _fixed_cells(item) | blank | own | origin
        for item, own, origin in zip(measures, parameters, origins, strict=True)
    ]


def _fixed_cells(item: Measure) -> dict[str, Any]:
    run = item.run
    has_schedule = run.makespan is not None
    return {
        "instance": run.instance,
        "method": run.method,
        "label": item.method,
        "seed": run.seed,
        "status": run.status,
        "makespan": plain_number(run.makespan),
        "optimum": plain_number(item.upper) if item.closed else None,
        "gap": item.least_gap if has_schedule and item.closed else None,
        "best_bound": plain_number(item.lower) if run.instance_hash else None,
        "best_makespan": plain_number(item.upper),
        "gap_to_best_makespan": item.least_gap if has_schedule else None,
        "gap_to_best_bound": item.most_gap if has_schedule else None,
        "floating": item.floating,
        "lower_bound": plain_number(item.own_bound),
        "own_gap": item.own_gap,
        "proved": item.proved,
        "proved_by": run.proved_by,
        "claimed_bound": plain_number(run.claimed_bound),
        "false_bound": item.has_false_bound,
        "runtime": None if run.runtime is None else round(item.seconds, 4),
        "time_limit": run.time_limit,
        "overrun": run.overran,
        "stop": run.stop,
        **{name: plain_number(getattr(run, name)) for name in SOLVER_COLUMNS},
        "kind": run.kind,
        "variant": run.variant,
        "parameters": parameters_text(run.parameters),
        **{name: value_of(run) for name, value_of in GROUPS.items() if name != "instance"},
        "machine": run.machine,
        "processor": run.processor,
        "error": run.error,
        "instance_hash": run.instance_hash,
        "id": run.id,
    }
