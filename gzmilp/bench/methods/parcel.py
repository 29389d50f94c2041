"""A user's function, with all that a worker needs to run exactly that code."""

import contextlib
import hashlib
import importlib
import inspect
import pickle
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gzmilp.bench.methods.importing import importing
from gzmilp.bench.methods.own_code import ModuleFile, own_modules
from gzmilp.bench.methods.state import Place
from gzmilp.errors import InputError


@dataclass(frozen=True)
class Parcel:
    """`fingerprint` changes when the function does, or one of the user's `modules` that it imports."""

    pickled: bytes
    modules: Mapping[str, ModuleFile]
    fingerprint: str
    arguments: Mapping[str, Any] = field(default_factory=dict)
    """The parameters to call it with."""
    changes: Mapping[Place, bytes] = field(default_factory=dict)
    """The pickled values that the caller has given to variables of the modules."""

    @contextlib.contextmanager
    def opened(self) -> Iterator[Callable[..., Any]]:
        """The function. It may import further modules within the block."""
        with importing(self.modules):
            for place, pickled in self.changes.items():
                owner, _, attribute = place.path.rpartition(".")
                module = importlib.import_module(place.module)
                setattr(getattr(module, owner) if owner else module, attribute, pickle.loads(pickled))
            yield pickle.loads(self.pickled)


def pack(function: Callable[..., Any], remote: bool, home: str | None = None) -> Parcel:
    """`remote` workers may lack even an installed module, so then the function's own travels by value."""
    import cloudpickle

    module = inspect.getmodule(getattr(function, "func", function))  # of a functools.partial
    try:
        pickled = by_name = cloudpickle.dumps(function)
        modules = own_modules(function, home)
        if remote and module is not None and module.__name__ not in ("__main__", "builtins", *modules):
            cloudpickle.register_pickle_by_value(module)
            try:
                pickled = cloudpickle.dumps(function)
            finally:
                cloudpickle.unregister_pickle_by_value(module)
    except Exception as error:
        raise InputError(f"it cannot be sent to a worker: {error}") from None
    # A function that pickles by name is known by its module's source; any other by its code and what it holds.
    content = by_name
    if module and module.__name__ in modules:
        content += modules[module.__name__].content
    elif module and module.__name__ != "__main__":
        with contextlib.suppress(OSError, TypeError):
            content += Path(inspect.getfile(module)).read_bytes()
    # Stored runs are found by the fingerprint, so nothing more goes into that of a lone module.
    for name, file in sorted(modules.items()):
        if file.content.strip() and not (module and name == module.__name__):
            content += name.encode() + hashlib.sha256(file.content).digest()
    return Parcel(pickled, modules, hashlib.sha256(content).hexdigest())
