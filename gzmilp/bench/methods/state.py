"""The values that a heuristic's modules hold, in a form that two processes can compare."""

import functools
import hashlib
from collections.abc import Iterable, Iterator, Mapping
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

_SCALARS = (type(None), bool, int, float, complex, str, bytes)


class Place(NamedTuple):
    """A variable of a module, or with a dot in its `path` an attribute of one of its classes or functions."""

    module: str
    path: str

    def __str__(self) -> str:
        return f"{self.module}.{self.path}"


class Mark(NamedTuple):
    """Equal for equal values. `definition` has the file and name of a function, and is empty for any other value."""

    digest: str
    definition: str = ""


class Marker:
    """Marks values, and collects the `names` that the code among them uses."""

    def __init__(self) -> None:
        self.names: set[str] = set()
        self._open: set[int] = set()

    def mark(self, value: Any) -> Mark:
        """The value's mark. What cannot be looked into is known by its type."""
        try:
            text = self._text(value)
        except RecursionError:
            text = type(value).__qualname__
        digest = hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()
        if isinstance(value, FunctionType) and "<" not in value.__qualname__:
            return Mark(digest, f"{value.__code__.co_filename}:{value.__qualname__}")
        return Mark(digest)

    def _text(self, value: Any) -> str:
        if type(value) in _SCALARS:
            return hex(value) if type(value) is int else repr(value)
        if id(value) in self._open:
            return "..."
        self._open.add(id(value))
        try:
            return f"{type(value).__qualname__}({','.join(self._parts(value))})"
        finally:
            self._open.remove(id(value))

    def _parts(self, value: Any) -> Iterable[str]:
        if type(value) in (list, tuple):
            return map(self._text, value)
        if type(value) is dict:
            return map(self._text, value.items())
        if isinstance(value, set | frozenset):
            return sorted(map(self._text, value))
        if isinstance(value, CodeType):
            self.names.update(value.co_names)
            self.names.update(constant for constant in value.co_consts if isinstance(constant, str))
            return map(self._text, (value.co_code, value.co_names, value.co_consts))
        if isinstance(value, FunctionType):
            return map(self._text, (value.__code__, value.__defaults__, value.__kwdefaults__, _captured(value)))
        if isinstance(value, ModuleType):
            return [str(object.__getattribute__(value, "__dict__").get("__name__"))]
        if isinstance(value, type):
            self.names.add(value.__name__)
            return [value.__qualname__]
        return map(self._text, _contents(value))


def _captured(function: FunctionType) -> list[Any]:
    values = []
    for cell in function.__closure__ or ():
        try:
            values.append(cell.cell_contents)
        except ValueError:  # nothing is bound to it yet
            values.append(None)
    return values


def _contents(value: Any) -> list[Any]:
    """What an object is made of: the function that it wraps, or what pickling it would store."""
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, functools.cached_property):
        return [value.func]
    try:
        if wrapped := getattr(value, "__wrapped__", None):
            return [wrapped]
        recipe = value.__reduce_ex__(4)
        if isinstance(recipe, str):
            return [recipe]
        return [type(value), *(list(part) if isinstance(part, Iterator) else part for part in recipe[1:])]
    except Exception:
        return []


def variables(module: ModuleType) -> dict[Place, Any]:
    """Those of the module, and the attributes of the classes and functions that it defines."""
    found = {}
    for name, value in list(vars(module).items()):
        if name.startswith("__") or isinstance(value, ModuleType):
            continue
        found[Place(module.__name__, name)] = value
        if isinstance(value, type | FunctionType) and value.__module__ == module.__name__:
            for attribute, member in list(vars(value).items()):
                if isinstance(member, FunctionType) or not attribute.startswith(("__", "_abc_")):
                    found[Place(module.__name__, f"{name}.{attribute}")] = member
    return found


def marks_within_reach(values: Mapping[Place, Any], marker: Marker) -> dict[Place, Mark]:
    """The marks of those values whose names the marker has met, or meets among them."""
    marks: dict[Place, Mark] = {}
    while reached := [place for place in values if place not in marks and _is_named(place, marker.names)]:
        for place in reached:
            marks[place] = marker.mark(values[place])
    return marks


def _is_named(place: Place, names: set[str]) -> bool:
    """Python calls a method such as `__init__` without its name."""
    owner, _, attribute = place.path.partition(".")
    return owner in names and (not attribute or attribute in names or attribute.startswith("__"))
