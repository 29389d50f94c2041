"""The proof of a bound, in the form in which a certificate holds it (docs/certificates.md)."""

import json
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from gzmilp.instance import Instance
from gzmilp.schedule import Schedule

Line = list[Any]
"""One step: its name, and then JSON values."""

Proof = Callable[[], Iterable[Line]]
"""Gives the steps, once, after the run has ended."""

CERTIFICATE_VERSION = 2

_CHECK_SHARE = 6
"""A check may take ten times the run's limit. Estimates are held to this, since they can be low."""


def affordable_work(run_seconds: float, seconds_a_unit: float) -> float:
    """The most units of work in a proof, if each takes the checker this long."""
    return _CHECK_SHARE * run_seconds / seconds_a_unit


def certificate_text(
    instance: Instance, unit: Fraction, makespan: int, bound: int, schedule: Schedule, proof: Proof
) -> bytes:
    """The certificate of a run whose makespan and bound are given in multiples of `unit`."""
    encode = json.JSONEncoder(separators=(",", ":")).encode
    steps = list(map(encode, proof()))
    head: dict[str, Any] = {"certificate": CERTIFICATE_VERSION, "instance": instance.name}
    head |= {"setups": instance.setups, "availability": instance.availability}
    head |= {"resolution": str(instance.resolution)} if instance.resolution else {}
    head |= {"makespan": str(makespan * unit), "lower_bound": str(bound * unit), "steps": len(steps)}
    return "\n".join([encode(head | {"schedule": schedule.to_list()}), *steps, ""]).encode()
