"""The columns by which a report groups its runs."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from gzmilp.bench.records import Run
from gzmilp.bench.reports.gaps import Measure
from gzmilp.core.checks import check_choice, suggestion
from gzmilp.errors import InputError
from gzmilp.io.json_text import json_line

ORIGIN = "origin."

GROUPS: dict[str, Callable[[Run], Any]] = {
    "class": lambda run: run.job_class,
    "jobs": lambda run: run.jobs,
    "families": lambda run: run.families,
    "setups": lambda run: run.setups,
    "availability": lambda run: run.availability,
    "rules": lambda run: run.rules or "none",
    "setup_range": lambda run: run.setup_range,
    "instance": lambda run: run.instance,
}


def flattened(prefix: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """One cell for each key, and for each key of an object in it. A list or an object stands as its JSON."""
    cells = {}
    for key, value in values.items():
        cells[prefix + key] = json_line(value) if isinstance(value, list | dict) else value
        if isinstance(value, dict):
            cells |= flattened(f"{prefix}{key}.", value)
    return cells


def check_groups(by: Iterable[Any], runs: Sequence[Run]) -> None:
    """Refuse a column that is neither one of `GROUPS` nor in the origin of any instance."""
    for name in by:
        if not (isinstance(name, str) and name.startswith(ORIGIN)):
            check_choice("grouping", name, [*GROUPS, f"{ORIGIN}KEY"])
        elif runs and not any(name in flattened(ORIGIN, run.origin) for run in runs):
            known = sorted({key for run in runs for key in flattened(ORIGIN, run.origin)})
            hint = suggestion(name, known) if known else "run bench again, which notes the origins and repeats no run"
            raise InputError(f"no instance of the campaign has {name!r}; {hint}")


def grouped(measures: Iterable[Measure], by: Sequence[str]) -> list[tuple[tuple[str, ...], list[Measure]]]:
    """The groups in order, numbers by their values. A run that has no value for a column stands under `?`."""
    groups = defaultdict(list)
    for item in measures:
        groups[tuple(_value(item.run, name) for name in by)].append(item)
    order = sorted(groups, key=lambda key: [(isinstance(part, str), part) for part in key])
    return [(tuple(map(str, key)), groups[key]) for key in order]


def _value(run: Run, name: str) -> Any:
    value = GROUPS[name](run) if name in GROUPS else flattened(ORIGIN, run.origin).get(name)
    if value is None or value == "":
        return "?"
    return str(value) if isinstance(value, bool) else value


def with_totals(measures: Iterable[Measure], by: Sequence[str]) -> list[tuple[tuple[str, ...], list[Measure]]]:
    """The groups, and after them `all`. If `by` has the availability, each has its own groups and its own `all`."""
    rows = []
    blocks = grouped(measures, ["availability"] if "availability" in by else [])
    for kind, block in blocks:
        groups = grouped(block, by)
        rows += groups
        if len(groups) > 1:
            rows.append((tuple(kind[0] if name == "availability" else "all" for name in by), block))
    return rows
