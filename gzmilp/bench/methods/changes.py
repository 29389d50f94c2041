"""Finds the variables that the caller has changed in a heuristic's modules, as by `mine.ALPHA = 0.3`."""

import inspect
import sys
import weakref
from collections.abc import Mapping
from types import ModuleType
from typing import Any

from gzmilp.bench.methods.inspector import Inspector, fresh_marks
from gzmilp.bench.methods.own_code import ModuleFile
from gzmilp.bench.methods.state import Mark, Marker, Place, marks_within_reach, variables
from gzmilp.errors import InputError

PARAMETER_HINT = "pass a parameter as in 'mine:plan(alpha=0.3)', or with functools.partial"

_as_in_the_file: weakref.WeakKeyDictionary[ModuleType, dict[Place, Mark]] = weakref.WeakKeyDictionary()
"""The marks that a loaded module shared with its file at some call. If one no longer does, the file was edited."""


def changed_variables(
    method: str, function: Any, attribute: str, modules: Mapping[str, ModuleFile], inspector: Inspector
) -> dict[Place, Any]:
    """Those that the function can reach, and that have another value here than a fresh import gives them.

    `attribute` is the function's name in its module. The function is None if this process does not hold it.
    """
    loaded = _loaded(function, modules)
    values = {place: value for module in loaded.values() for place, value in variables(module).items()}
    marker = Marker()
    marker.mark(function)
    marker.mark([file.code() for name, file in modules.items() if name not in loaded])
    marker.names.add(attribute)
    here = _without_those_that_travel(marks_within_reach(values, marker), function, values)
    if all(mark.definition and _is_at_home(values[place], place) for place, mark in here.items()):
        return {}
    try:
        fresh = inspector.ask(method, fresh_marks, modules, list(here))
    except InputError:  # then no worker can import them either, and a run that tries will say why
        return {}
    differing = []
    for place, mark in here.items():
        known = _as_in_the_file.setdefault(loaded[place.module], {})
        if mark == fresh.get(place):
            known[place] = mark
        elif mark != known.get(place):
            differing.append(place)
    edited = [place for place in here if _is_redefined(here[place], fresh.get(place))]
    changed = [place for place in differing if place not in edited]
    if changed:  # a value such as the time of day differs from one import to the next
        second = inspector.ask(method, fresh_marks, modules, changed, True)
        changed = [place for place in changed if second.get(place) == fresh.get(place)]
    if edited and (unclear := [place for place in changed if place in fresh]):
        raise InputError(
            f"the method {method!r}: {edited[0].module} was edited after it was imported, and {unclear[0]} has "
            f"another value here than in the file; reload the module, or {PARAMETER_HINT}"
        )
    return {} if edited else {place: values[place] for place in changed}


def _loaded(function: Any, modules: Mapping[str, ModuleFile]) -> dict[str, ModuleType]:
    """The user's modules that this process holds, and the function's own even if that is installed."""
    loaded = {
        name: sys.modules[name]
        for name, file in modules.items()
        if file.is_source and file.is_that_of(sys.modules.get(name))
    }
    home = inspect.getmodule(getattr(function, "func", function))
    if home and getattr(home, "__file__", None):
        top = home.__name__.partition(".")[0]
        if top not in ("__main__", "gzmilp", *sys.stdlib_module_names):
            loaded[home.__name__] = home
    return loaded


def _without_those_that_travel(marks: dict[Place, Mark], function: Any, values: dict[Place, Any]) -> dict[Place, Mark]:
    """A lambda or an inner function is pickled with the variables that it reads.

    A worker then imports its module only if it uses a function or a class from there.
    """
    if "<" not in getattr(function, "__qualname__", ""):
        return marks
    home = function.__module__
    if any(getattr(values[place], "__module__", None) == home for place in marks):
        return marks
    return {place: mark for place, mark in marks.items() if place.module != home}


def _is_at_home(function: Any, place: Place) -> bool:
    """Whether the function stands under its own name, and so was not put there by the caller."""
    return bool(function.__qualname__ == place.path and function.__module__ == place.module)


def _is_redefined(here: Mark, fresh: Mark | None) -> bool:
    return fresh is not None and here != fresh and bool(here.definition) and here.definition == fresh.definition
