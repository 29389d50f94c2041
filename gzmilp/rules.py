"""Plant rules apart from their instance: as an option gives them, and as a result records them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gzmilp.errors import InputError, check_type
from gzmilp.instance import FAMILY_RULES, LIMITS, RULES, Family, Instance, as_limit, as_ready
from gzmilp.times import as_time, plain_number

Rules = Mapping[str, Any]
"""As in `Instance.rules`: for each rule one value, or for a rule of families a dict from their names to values."""


def as_rule(rule: str, value: Any) -> Any:
    """Check a user's value for one of `RULES`."""
    if rule == "ready":
        return as_ready(value)
    return as_limit(rule, value) if rule in LIMITS else as_time(value, rule)


def option_of(rule: str) -> str:
    """The command line's name for it."""
    return "--" + rule.replace("_", "-")


def rules_entry(rules: Rules) -> dict[str, Any]:
    """What they add to a result's file. Having none adds nothing, so that such results stay as they were."""

    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {name: plain_number(own) for name, own in value.items()}
        return list(map(plain_number, value)) if isinstance(value, tuple) else plain_number(value)

    return {"rules": {rule: plain(value) for rule, value in rules.items()}} if rules else {}


def parse_rules(entry: Any) -> Rules:
    """The rules that `rules_entry` wrote."""
    check_type("rules", entry, dict, "an object")
    rules: dict[str, Any] = {}
    try:
        for rule, value in entry.items():
            if rule not in RULES:
                raise InputError(f"unknown key {rule!r:.40}; expected one of {', '.join(RULES)}")
            if rule in FAMILY_RULES and isinstance(value, dict):
                rules[rule] = {name: as_rule(rule, own) for name, own in value.items()}
            else:
                rules[rule] = as_rule(rule, value)
    except InputError as error:
        raise InputError(f"rules: {error}") from None
    return rules


def with_rules(instance: Instance, rules: Rules, **changes: Any) -> Instance:
    """The instance with these rules in place of its own of the same names, and with other fields changed at once."""
    if not rules.keys().isdisjoint(FAMILY_RULES):
        changes["families"] = [_family_with(family, rules) for family in instance.families]
    return replace(instance, ready=rules.get("ready", instance.ready), **changes)


def _family_with(family: Family, rules: Rules) -> Family:
    values = {}
    for rule in FAMILY_RULES:
        value = rules.get(rule)
        if isinstance(value, Mapping):
            value = value.get(family.name)
        if value is not None:
            values[rule] = value
    return replace(family, **values)
