"""`gzmilp show`."""

from pathlib import Path
from typing import Any

import click

from gzmilp.cli.common import PATH
from gzmilp.cli.questions import Asking, read_asking
from gzmilp.cli.reading import reading_options, take_reading
from gzmilp.display.text import aligned, counted, printable, some
from gzmilp.instance import FAMILY_RULES, LIMITS, Family, Instance, terms_text

_MOST_FAMILIES, _MOST_NAMES = 300, 6


@click.command(cls=Asking)
@click.argument("instance_path", metavar="FILE", type=PATH)
@click.option("--jobs", "each_job", is_flag=True, help="Also list every job with its times.")
@reading_options
def show(instance_path: Path, each_job: bool, **reading: Any) -> None:
    """Print how FILE is read, and what is left out of it, without solving."""
    instance = read_asking(instance_path, take_reading(reading)).instance
    parts = [_facts(instance), _families(instance)]
    if each_job:
        parts.append(_jobs(instance))
    notes = [f"note: {printable(note)}" for note in dict.fromkeys(instance.notes)]
    parts.append("\n".join(notes) or "Nothing was left out, converted or assumed.")
    click.echo("\n\n".join(parts))


def _facts(instance: Instance) -> str:
    first, second = (printable(name) for name in instance.machine_names)
    facts = [
        ["instance", printable(instance.name)],
        ["machines", f"{first}, then {second}"],
        ["unit", printable(instance.shown_unit) or "not given"],
        ["terms", terms_text(instance)],
    ]
    if instance.detail_labels:
        facts.append(["details", printable(some(instance.detail_labels, 20))])
    return aligned(facts, {0, 1})


def _loads(instance: Instance, family: Family) -> tuple[int, int]:
    """The work on each machine, without setups, in the instance's whole units."""
    units = instance.scale.units
    return sum(units(job.a) * job.count for job in family.jobs), sum(units(job.b) * job.count for job in family.jobs)


def _families(instance: Instance) -> str:
    """A line for each family, and one for all of them."""
    machines = [printable(name, 20) for name in instance.machine_names]
    loads = [_loads(instance, family) for family in instance.families]
    rules = [rule for rule in FAMILY_RULES if rule in instance.rules]
    timed = [f"{name} {what}" for what in ("setup", "load") for name in machines]
    rows = [["family", "jobs", "pieces", *timed, *rules, "names"]]
    for family, load in zip(instance.families[:_MOST_FAMILIES], loads, strict=False):
        sizes = [len(family.jobs), sum(job.count for job in family.jobs)]
        times = [*family.setup, *map(instance.scale.time, load)]
        names = some([printable(job.name, 20) for job in family.jobs], _MOST_NAMES)
        own = [_rule_text(instance, family, rule) for rule in rules]
        rows.append([printable(family.name, 30), *map(str, sizes), *map(instance.shown, times), *own, names])
    if (more := len(instance.families) - _MOST_FAMILIES) > 0:
        rows.append([f"... and {more:,} more"])
    jobs = sum(len(family.jobs) for family in instance.families)
    totals = [instance.shown(instance.scale.time(sum(machine))) for machine in zip(*loads, strict=True)]
    rows.append([counted(len(loads), "family", "families"), str(jobs), str(instance.job_count), "", "", *totals])
    columns = len(rows[0])
    return aligned([row + [""] * (columns - len(row)) for row in rows], {0, columns - 1})


def _rule_text(instance: Instance, family: Family, rule: str) -> str:
    value = getattr(family, rule)
    return str(value or "none") if rule in LIMITS else instance.shown(value)


def _jobs(instance: Instance) -> str:
    rows = [["family", "job", "pieces", *(printable(name, 20) for name in instance.machine_names)]]
    for family in instance.families:
        for job in family.jobs:
            names = [printable(family.name, 30), printable(job.name, 30)]
            rows.append([*names, str(job.count), instance.shown(job.a), instance.shown(job.b)])
    return aligned(rows, {0, 1})
