"""Plant rules for a generated instance."""

from collections.abc import Sequence
from typing import Any

from gzmilp.core.checks import check_whole
from gzmilp.errors import InputError, listed
from gzmilp.generate.classes import kind_text
from gzmilp.generate.draws import Draws
from gzmilp.instance import Instance, check_instance
from gzmilp.rules import with_rules

Range = int | Sequence[int]
"""A whole number, or the least and the largest that may be drawn."""

_MOST = 10**12
_MARKS = {"max_batch_size": "size", "max_batches": "batches", "transport_time": "transport", "ready": "ready"}
"""What each rule is called in an instance's name."""


def draw_rules(
    instance: Instance,
    *,
    max_batch_size: Range | None = None,
    max_batches: Range | None = None,
    transport_time: Range | None = None,
    ready: Sequence[Range] | None = None,
) -> Instance:
    """The instance with plant rules, each a whole number or drawn from a range `(low, high)` for each family.

    `ready` has a number or a range for each machine. Limits are drawn only among those that can hold the family.
    The draws follow from the instance's name, and its new name and its `origin` record the ranges.
    """
    check_instance(instance)
    given = {"max_batch_size": max_batch_size, "max_batches": max_batches, "transport_time": transport_time}
    ranges = {rule: [_check_range(rule, value)] for rule, value in given.items() if value is not None}
    if ready is not None:
        ranges["ready"] = [_check_range("ready", value) for value in listed("ready", ready)]
        if len(ranges["ready"]) != 2:
            raise InputError("ready needs a number or a range for each of the two machines")
    if not ranges:
        return instance
    marks = [_MARKS[rule] + "+".join(map(_range_text, own)) for rule, own in ranges.items()]
    origin = dict(instance.origin or {})
    origin["rules"] = {rule: list(map(list, own)) if rule == "ready" else list(own[0]) for rule, own in ranges.items()}
    return with_rules(instance, _drawn(instance, ranges), name="-".join([instance.name, *marks]), origin=origin)


def _check_range(rule: str, value: Range) -> tuple[int, int]:
    ends = list(value) if isinstance(value, tuple | list) else [value, value]
    if len(ends) != 2:
        raise InputError(f"{rule} must be a whole number, or a pair: the least and the largest")
    low = check_whole(rule, ends[0], 1 if rule.startswith("max_") else 0, _MOST)
    return low, check_whole(f"the largest {rule}", ends[1], low, _MOST)


def _range_text(ends: tuple[int, int]) -> str:
    return "_".join(map(str, dict.fromkeys(ends)))


def _drawn(instance: Instance, ranges: dict[str, list[tuple[int, int]]]) -> dict[str, Any]:
    """Each rule has draws of its own, which are the same for either kind of setups and either availability."""
    stem = instance.name.replace(f"-{kind_text(instance.setups, instance.availability)}", "", 1)
    jobs = {family.name: sum(job.count for job in family.jobs) for family in instance.families}
    rules: dict[str, Any] = {}
    for rule, own in ranges.items():
        draws = Draws("rules", stem, rule)
        if rule == "ready":
            rules[rule] = [draws.between(*ends) for ends in own]
            continue
        (low, high), rules[rule] = own[0], {}
        for name, count in jobs.items():
            least = low
            if rule == "max_batch_size" and "max_batches" in ranges:
                least = -(-count // ranges["max_batches"][0][1])
            elif rule == "max_batches" and "max_batch_size" in ranges:
                least = -(-count // rules["max_batch_size"][name])
            # Where even the largest is too little, the family refuses it with the cause.
            rules[rule][name] = draws.between(min(max(low, least), high), high)
    return rules
