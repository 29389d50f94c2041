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

CERTIFICATE_VERSION = 1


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
