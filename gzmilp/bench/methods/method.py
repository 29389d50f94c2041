"""A method under its name, ready to be run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gzmilp.bench.limits import Limit
from gzmilp.bench.methods.parcel import Parcel
from gzmilp.bench.methods.program import Program
from gzmilp.bench.records import Kind
from gzmilp.errors import InputError
from gzmilp.instance import Availability
from gzmilp.io import SUFFIXES

_UNDEFINED: dict[str | None, tuple[str, ...]] = {Availability.ITEM: ("prk", "mjr")}
"""Our methods that have no meaning under an availability."""


@dataclass(frozen=True)
class Method:
    """`kind` is as in a `Run`. Methods are equal if they have one name and do the same."""

    name: str
    kind: str
    fingerprint: str = ""
    """Changes with the code and the parameters. Empty for one of ours that has its own name and no parameters."""
    parameters: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """As they are stored and shown."""
    limit: Limit | None = None
    """Its own, in place of the campaign's."""
    options: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """For one of ours, the options of `solve` that take the place of the campaign's."""
    function: Parcel | None = field(default=None, compare=False)
    program: Program | None = field(default=None, compare=False)
    folder: Path | None = None

    @property
    def is_ours(self) -> bool:
        """Whether `solve` runs it."""
        return self.kind not in list(Kind)

    def applies(self, availability: str | None) -> bool:
        """Whether it can run on instances of this availability. None is an availability that is not known yet."""
        return self.kind not in _UNDEFINED.get(availability, ())

    def seeds(self, asked: list[int]) -> list[int]:
        """A folder has one schedule for an instance, whatever the seed."""
        return asked[:1] if self.folder else asked

    def schedule_file(self, *names: str) -> Path:
        """The folder's schedule for an instance known by one of these names."""
        assert self.folder
        for name in names:
            for suffix in (".result.json", *SUFFIXES):
                if Path(name).name == name and (path := self.folder / f"{name}{suffix}").is_file():
                    return path
        raise InputError(f"{self.folder} has no schedule {names[0]}.json")


def check_apply(methods: Iterable[Method], availability: str | None, place: str = "") -> None:
    """Refuse the methods that have no meaning under the availability of the instance at `place`, or of all."""
    if names := list(dict.fromkeys(method.name for method in methods if not method.applies(availability))):
        where = f"{place}: " if place else ""
        raise InputError(
            f"{where}{' and '.join(names)} {'is' if len(names) == 1 else 'are'} not defined for "
            f"{availability} availability; name other methods, or none, which runs those that apply"
        )
