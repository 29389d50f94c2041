"""A process that imports a user's modules afresh, as a worker will, and says what they hold.

The caller's own process cannot tell: it may have an older text of them loaded, or have changed their variables.
"""

import importlib
import importlib.util
import inspect
import logging
import sys
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from gzmilp.bench.methods.importing import file_in, forget, importing
from gzmilp.bench.methods.own_code import ModuleFile, own_file
from gzmilp.bench.methods.parcel import Parcel, pack
from gzmilp.bench.methods.state import Mark, Marker, Place, variables
from gzmilp.core.process import Channel, Subprocess, SubprocessDiedError
from gzmilp.errors import InputError

logger = logging.getLogger(__name__)

_LOOK_SECONDS = 0.05
_PRIVATE_PREFIX = "_own_"
"""Put before the name of a user's module that another module has too."""

_is_inspector = threading.Event()

_Answer = TypeVar("_Answer")


class Inspector:
    """The caller's end. The process starts with the first question, and ends with the `with` block."""

    def __init__(self, cancel: threading.Event | None = None) -> None:
        self._cancel = cancel
        self._process: Subprocess | None = None

    def __enter__(self) -> "Inspector":
        return self

    def __exit__(self, *_: object) -> None:
        if self._process:
            self._process.close()

    def ask(self, method: str, question: Callable[..., _Answer], *arguments: Any) -> _Answer:
        """Call one of this module's functions in the process. An error is one of loading the `method`."""
        if _is_inspector.is_set():
            raise InputError("importing it starts a campaign; put that call under `if __name__ == '__main__':`")
        try:
            if self._process is None:
                self._process = Subprocess(__name__, lambda line: logger.info("%s", line))
            self._process.send((question, arguments))
            while (reply := self._process.receive(_LOOK_SECONDS)) is None:
                if self._cancel and self._cancel.is_set():
                    raise InspectionCancelledError
        except SubprocessDiedError as error:
            reply = None, str(error)
        answer: _Answer
        answer, fault = reply
        if fault:
            raise InputError(f"the method {method!r} cannot be loaded: {fault}")
        return answer


class InspectionCancelledError(Exception):
    """The caller was told to stop while a user's module was loading."""


def load(folder: Path, module: str, attribute: str, parameters: Mapping[str, Any], remote: bool) -> Parcel:
    """The function `module:attribute`, where the module may lie in the folder."""
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    importlib.invalidate_caches()
    top, dot, rest = module.partition(".")
    private = {}
    if _is_hidden(module, attribute) and (file := file_in(folder, top)):
        private = {_PRIVATE_PREFIX + top: file}
        module = _PRIVATE_PREFIX + top + dot + rest
    with importing(private):
        function = getattr(importlib.import_module(module), attribute)
        if not callable(function):
            raise InputError("it is not callable")
        _check_parameters(function, parameters)
        return pack(function, remote, module)


def _is_hidden(module: str, attribute: str) -> bool:
    """Whether the name leads to the standard library, or to an installed package that lacks the function."""
    top = module.partition(".")[0]
    if top in sys.stdlib_module_names:
        return True
    spec = importlib.util.find_spec(top)
    if spec is None or spec.origin is None or own_file(spec):
        return False
    try:
        return not hasattr(importlib.import_module(module), attribute)
    except ImportError:
        return True


def _check_parameters(function: Callable[..., Any], parameters: Mapping[str, Any]) -> None:
    if parameters:
        signature = inspect.signature(function)
        try:
            signature.bind_partial(None, **parameters)
        except TypeError as error:
            raise InputError(f"{error}; it takes {signature}") from None


def fresh_marks(modules: Mapping[str, ModuleFile], places: list[Place], again: bool = False) -> dict[Place, Mark]:
    """The marks of those places that the modules have when they are imported; with `again`, imported once more."""
    if again:
        forget(modules)
    values: dict[Place, Any] = {}
    with importing(modules):
        for name in dict.fromkeys(place.module for place in places):
            values |= variables(importlib.import_module(name))
    return {place: Marker().mark(values[place]) for place in places if place in values}


def main(parent: Channel) -> None:
    """Answer questions for as long as the parent lives."""
    _is_inspector.set()
    while True:
        question, arguments = parent.receive()
        try:
            parent.send((question(*arguments), ""))
        except InputError as error:
            parent.send((None, str(error)))
        except (Exception, SystemExit) as error:
            parent.send((None, f"{type(error).__name__}: {error}"))
