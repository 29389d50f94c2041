"""Writing certificates, and running the checker on them (docs/certificates.md)."""

import io
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import IO, Any

from gzmilp.core.checks import check_amount
from gzmilp.display.text import JsonForm
from gzmilp.errors import InputError, check_type
from gzmilp.instance import Instance, check_instance
from gzmilp.io.files import PathLike, about, check_path, replacing
from gzmilp.io.instance_json import instance_document
from gzmilp.io.json_text import json_line
from gzmilp.result import Result
from gzmilp.schedule import Schedule
from gzmilp.times import Time, plain_number


@dataclass(frozen=True, kw_only=True)
class Certified(JsonForm):
    """What the checker found. It is true if the certificate holds; only then does it have figures and a schedule."""

    fault: str = ""
    """The step that fails, and why."""
    makespan: Time | None = None
    lower_bound: Time | None = None
    schedule: Schedule = field(default_factory=Schedule, repr=False, compare=False)

    @property
    def optimal(self) -> bool:
        """Whether the certificate proves its schedule optimal."""
        return bool(self) and self.makespan == self.lower_bound

    def __bool__(self) -> bool:
        return not self.fault

    def to_dict(self) -> dict[str, Any]:
        """The findings in JSON values, with times as in `Result.to_dict`."""
        times = {"makespan": plain_number(self.makespan), "lower_bound": plain_number(self.lower_bound)}
        return {"accepted": bool(self), "fault": self.fault, **times, "optimal": self.optimal}


def write_certificate(result: Result, path: PathLike) -> None:
    """Write the certificate of a run with `certify`, compressed if the name ends in .gz, .xz or .bz2."""
    store_certificate(_text_of(result), check_path(path))


def store_certificate(text: bytes, path: Path) -> None:
    """The same, given the text."""
    with replacing(path) as scratch:
        scratch.write_bytes(_packed(text, path.suffix.lower()))


def check_certificate(
    instance: Instance,
    certificate: Result | PathLike,
    time_limit: float | None = None,
    *,
    progress: Callable[[int, int], None] | None = None,
) -> Certified:
    """Run gzmilp/checker.py on a certificate file, or on that of a run with `certify`.

    A certificate for other setups, another availability or another resolution than the instance's is rejected.
    `progress` is called before each step, with the number of steps that are checked and their total.
    """
    from gzmilp import checker  # a long file, which a solve need not load

    check_instance(instance)
    check_type("progress", progress, Callable | None, "a function")
    seconds = math.inf if time_limit is None else check_amount("the time limit", time_limit)
    document = json_line(instance_document(instance) | {"origin": None}).encode()
    with io.BytesIO(_text_of(certificate)) if isinstance(certificate, Result) else _opened(certificate) as file:
        try:
            claim = checker.check(document, file, seconds, progress=progress)
        except checker.Rejected as error:
            return Certified(fault=str(error))

    def time(value: Fraction) -> Time:
        return instance.scale.time(math.ceil(value / instance.scale.unit))

    makespan, lower_bound = time(claim["makespan"]), time(claim["lower_bound"])
    return Certified(makespan=makespan, lower_bound=lower_bound, schedule=Schedule(claim["schedule"]))


def _text_of(result: Result) -> bytes:
    check_type("the result", result, Result, "a Result")
    if result.certificate is None:
        raise InputError("the result has no certificate; solve with certify=True")
    return result.certificate


def _opened(path: PathLike) -> IO[bytes]:
    from gzmilp import checker

    path = check_path(path, "the certificate")
    with about(path):
        file: IO[bytes] = checker.PACKERS.get(path.suffix.lower(), open)(path, "rb")
    return file


def _packed(text: bytes, suffix: str) -> bytes:
    """The same text always gives the same bytes, and the level is one that keeps a stop prompt."""
    import bz2
    import gzip
    import lzma

    if suffix == ".gz":
        return gzip.compress(text, 6, mtime=0)
    return lzma.compress(text, preset=2) if suffix == ".xz" else bz2.compress(text) if suffix == ".bz2" else text
