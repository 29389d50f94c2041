"""What a campaign can run: our methods, a user's function, or a folder of schedules."""

import contextlib
import hashlib
import importlib
import inspect
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gzmilp.bench.own_code import own_modules
from gzmilp.core.options import METHODS, suggestion
from gzmilp.errors import InputError
from gzmilp.instance import Availability
from gzmilp.io import SUFFIXES
from gzmilp.io.files import check_path

MethodLike = str | Path | Callable[..., Any]

_UNDEFINED: dict[str | None, tuple[str, ...]] = {Availability.ITEM: ("prk", "mjr")}
"""Our methods that have no meaning under an availability."""


@dataclass(frozen=True)
class Method:
    """`function` is a pickled callable. `fingerprint` changes when the user's code, or what it imports, does."""

    name: str
    function: bytes | None = None
    folder: Path | None = None
    fingerprint: str = ""

    def applies(self, availability: str | None) -> bool:
        """Whether it can run on instances of this availability. None is an availability that is not known yet."""
        return bool(self.function or self.folder) or self.name not in _UNDEFINED.get(availability, ())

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
        raise InputError(
            f"{place}{': ' * bool(place)}{' and '.join(names)} {'is' if len(names) == 1 else 'are'} not defined for "
            f"{availability} availability; name other methods, or none, which runs those that apply"
        )


def resolve_method(method: MethodLike, remote: bool) -> Method:
    """`remote` workers may lack the user's module, so the function's code travels with it."""
    if isinstance(method, str) and method in METHODS:
        return Method(method)
    if callable(method):
        name = getattr(method, "__qualname__", type(method).__name__).replace("<locals>.", "")
        return _callable(f"{getattr(method, '__module__', type(method).__module__)}:{name}", method, remote)
    if check_path(method, "a method that is no function").is_dir():
        return Method(Path(method).as_posix(), folder=Path(method))
    module_name, colon, attribute = str(method).rpartition(":")
    if not colon:
        hint = suggestion(method, METHODS)
        raise InputError(f"the method {str(method)!r} is not one of ours, a module:function or a folder; {hint}")
    if str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    module_name = module_name.removesuffix(".py")
    try:
        function = getattr(importlib.import_module(module_name), attribute)
    except Exception as error:
        raise InputError(f"the method {method!r} cannot be loaded: {type(error).__name__}: {error}") from None
    if not callable(function):
        raise InputError(f"the method {method!r} is not callable")
    return _callable(str(method), function, remote, module_name)


def _callable(name: str, function: Callable[..., Any], remote: bool, home: str | None = None) -> Method:
    import cloudpickle

    inner = getattr(function, "func", function)  # of a functools.partial
    module = inspect.getmodule(inner)
    shipped = remote and module is not None and module.__name__ not in ("__main__", "builtins")
    try:
        if shipped:
            cloudpickle.register_pickle_by_value(module)
        pickled = cloudpickle.dumps(function)
    except Exception as error:
        raise InputError(f"the method {name!r} cannot be sent to a worker: {error}") from None
    finally:
        if shipped:
            cloudpickle.unregister_pickle_by_value(module)
    # A function that pickles by name is known by its module's source; any other by its code and what it holds.
    content = cloudpickle.dumps(function) if shipped else pickled
    if module and module.__name__ != "__main__":
        with contextlib.suppress(OSError, TypeError):
            content += Path(inspect.getfile(module)).read_bytes()
    # Stored runs are found by the fingerprint, so nothing more goes into that of a lone module.
    for imported, source in sorted(own_modules(function, home).items()):
        if source.strip() and not (module and imported == module.__name__):
            content += imported.encode() + hashlib.sha256(source).digest()
    return Method(name, function=pickled, fingerprint=hashlib.sha256(content).hexdigest())
