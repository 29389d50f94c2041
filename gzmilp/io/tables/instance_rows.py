"""The table of an instance, which reads back unchanged."""

from collections.abc import Iterator, Sequence
from typing import Any

from gzmilp.instance import FAMILY_RULES, LIMITS, Instance, availability_entry
from gzmilp.io.json_text import json_line
from gzmilp.io.tables.headers import DETAIL
from gzmilp.io.tables.writing import detail_value, time_values

WITH_RULES = " with rules"
"""Follows the kind of setups, so that release 1.0.0 refuses the table and does not just pass over the rules."""


def instance_rows(instance: Instance, is_workbook: bool) -> Iterator[Sequence[Any]]:
    """The header and the jobs. What belongs to the whole instance stands in the first row only."""
    optional = {
        "origin": None if instance.origin is None else json_line(instance.origin),
        "gzmilp resolution": instance.resolution and str(instance.resolution),
        "gzmilp machines": instance.machines and json_line(instance.machines),
        "gzmilp unit": instance.unit,
        "gzmilp ready": any(instance.ready) and json_line(instance.ready),
    }
    once = {"instance": instance.name} | {label: text for label, text in optional.items() if text}
    terms = {"setups": instance.setups + (WITH_RULES if instance.rules else "")}
    terms |= availability_entry(instance.availability)
    limits, labels = [rule for rule in LIMITS if rule in instance.rules], instance.detail_labels
    transport = [rule for rule in FAMILY_RULES if rule in instance.rules and rule not in LIMITS]

    def timed(names: Sequence[str]) -> list[str]:
        return [f"{name} ({instance.clock})" if instance.clock else name for name in names]

    first = ["family", "job", *timed(["a", "b", "s1", "s2"]), "count", *limits, *timed(transport)]
    yield [*first, *terms, *once, *(DETAIL + label for label in labels)]
    tail: list[Any] = list(once.values())
    for family in instance.families:
        carried = time_values(instance, [getattr(family, rule) for rule in transport])
        shared = [*(getattr(family, rule) for rule in limits), *carried, *terms.values()]
        for job in family.jobs:
            times = time_values(instance, [job.a, job.b, *family.setup])
            details = [job.details.get(label) for label in labels]
            carried_on = map(detail_value, details) if is_workbook else details
            yield [family.name, job.name, *times, job.count, *shared, *tail, *carried_on]
            tail = [None] * len(once)
