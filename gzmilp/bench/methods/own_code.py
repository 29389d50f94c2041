"""The user's own modules that a heuristic may run, found without running any of them."""

import dis
import importlib.util
import io
import sys
import sysconfig
import warnings
from collections.abc import Iterator
from functools import lru_cache
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

_IMPORT_CALLS = {"import_module", "__import__"}
_INSTALLED = {"site-packages", "dist-packages"}


class ModuleFile(NamedTuple):
    """A module's file as it was at one moment."""

    path: str
    content: bytes

    @property
    def is_source(self) -> bool:
        """Whether it is Python's text, and not a compiled extension."""
        return self.path.endswith(".py")

    def code(self) -> CodeType | None:
        """None for a compiled extension, and for a source whose fault the run will report."""
        try:
            with warnings.catch_warnings(action="ignore"):
                return compile(self.content, self.path, "exec", dont_inherit=True)
        except (SyntaxError, ValueError):
            return None

    def is_that_of(self, module: ModuleType | None) -> bool:
        """Whether the module was loaded from this path."""
        origin = getattr(module, "__file__", None)
        return origin is not None and Path(origin).resolve() == Path(self.path).resolve()


def own_modules(function: Any, home: str | None = None) -> dict[str, ModuleFile]:
    """By name, each that the function or its `home` module imports, directly or through another."""
    waiting = _pickled_references(function)
    if home:
        waiting.append(home)
    seen = {"__main__"}  # its functions are pickled whole, so its other lines do not count
    contents = {}
    while waiting:
        name = waiting.pop()
        if name in seen:
            continue
        seen.add(name)
        if package := name.rpartition(".")[0]:
            waiting.append(package)
        spec = _find(name)
        if spec is None or (path := own_file(spec)) is None:
            continue
        contents[name] = ModuleFile(str(spec.origin), path.read_bytes())
        waiting += _imports_of(contents[name], spec.parent or "")
        if name in sys.modules:  # this finds what it has imported under a computed name
            waiting += filter(None, map(_module_name, list(vars(sys.modules[name]).values())))
    return contents


def _pickled_references(function: Any) -> list[str]:
    """The modules that a worker may import for what travels to it."""
    import cloudpickle

    names: list[str] = []

    class Noting(cloudpickle.Pickler):  # type: ignore[misc]
        def persistent_id(self, value: Any) -> None:
            if isinstance(value, FunctionType):
                names.extend(_imported(value.__code__, value.__globals__.get("__package__") or ""))
            if name := _module_name(value):
                names.append(name)

    Noting(io.BytesIO()).dump(function)
    return names


def _module_name(value: Any) -> str | None:
    """That of a module, or of the one that defines a function, a class, or an object's class."""
    if issubclass(type(value), ModuleType):
        name = object.__getattribute__(value, "__dict__").get("__name__")  # a lazy module stays unloaded
    elif issubclass(type(value), FunctionType | type):
        name = value.__module__
    else:
        name = type(value).__module__
    return name if isinstance(name, str) else None


def _find(name: str) -> ModuleSpec | None:
    """`importlib.util.find_spec` alone would run the packages above the module."""
    if name in sys.modules:
        return getattr(sys.modules[name], "__spec__", None)
    package, _, last = name.rpartition(".")
    if not last.isidentifier():
        return None
    if not package:
        return importlib.util.find_spec(name)
    above = _find(package)
    if above is None or not above.submodule_search_locations:
        return None
    folders = list(above.submodule_search_locations)
    found = PathFinder.find_spec(last, folders)  # under its full name, a folder of modules needs its package loaded
    if found is None:
        return None
    if found.origin:
        return importlib.util.spec_from_file_location(name, found.origin)
    spec = ModuleSpec(name, None, is_package=True)
    spec.submodule_search_locations = [str(Path(folder, last)) for folder in folders]
    return spec


def own_file(spec: ModuleSpec) -> Path | None:
    """None for the standard library, an installed package, gzmilp, and what has no file."""
    if not spec.has_location or not spec.origin or spec.name.partition(".")[0] == "gzmilp":
        return None
    path = Path(spec.origin).resolve()
    standard = Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix, "DLLs")  # the second is on Windows
    if _INSTALLED & set(path.parts) or any(path.is_relative_to(folder.resolve()) for folder in standard):
        return None
    return path if path.is_file() else None


@lru_cache(maxsize=1000)
def _imports_of(file: ModuleFile, package: str) -> tuple[str, ...]:
    code = file.code()
    return tuple(_imported(code, package)) if code else ()


def _imported(code: CodeType, package: str) -> Iterator[str]:
    """The names that the code, or a function in it, may import. Some of them are no modules."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for level, members, step in zip(steps, steps[1:], steps[2:], strict=False):
        if step.opname == "IMPORT_NAME" and (name := _absolute("." * level.argval + step.argval, package)):
            yield name
            yield from (f"{name}.{member}" for member in members.argval or ())
    imports_by_call = not _IMPORT_CALLS.isdisjoint(code.co_names)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _imported(constant, package)
        elif imports_by_call and isinstance(constant, str) and (name := _absolute(constant, package)):
            yield name


def _absolute(name: str, package: str) -> str | None:
    """None if the text is not the name of a module, as seen from the package."""
    try:
        name = importlib.util.resolve_name(name, package)
    except ImportError:
        return None
    return name if all(part.isidentifier() for part in name.split(".")) else None
