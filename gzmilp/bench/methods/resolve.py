"""From what a user names to a `Method`."""

import functools
import hashlib
import logging
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from gzmilp.bench.limits import as_limit
from gzmilp.bench.methods import program
from gzmilp.bench.methods.changes import PARAMETER_HINT, changed_variables
from gzmilp.bench.methods.inspector import Inspector, load
from gzmilp.bench.methods.method import Method
from gzmilp.bench.methods.own_code import own_file
from gzmilp.bench.methods.parcel import Parcel, pack
from gzmilp.bench.methods.spec import shown, split_call
from gzmilp.bench.methods.state import Marker
from gzmilp.bench.records import Kind
from gzmilp.core.checks import check_choice, suggestion
from gzmilp.errors import InputError, listed
from gzmilp.heuristics import PUBLISHED
from gzmilp.io.files import about, check_path
from gzmilp.proofs.options import METHODS, Options

logger = logging.getLogger(__name__)

MethodLike = str | Path | Callable[..., Any]
MethodsLike = MethodLike | Mapping[str, MethodLike] | Iterable[MethodLike | Mapping[str, MethodLike]]

_OPTIONS = {
    "exact": [option.name for option in fields(Options) if option.name not in ("method", "seed")],
    "search": ["time_limit", "gap", "threads"],
}
"""Those that each of our methods takes as parameters."""


def resolve_methods(methods: MethodsLike, remote: bool, cancel: threading.Event | None = None) -> list[Method]:
    """Each method once. `remote` workers may lack the user's files, so these travel with the runs."""
    with Inspector(cancel) as inspector:
        resolver = _Resolver(remote, inspector)
        chosen = list(dict.fromkeys(resolver.method(name, spec) for name, spec in _named(methods)))
    names = [method.name for method in chosen]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two different methods have the same name, {twice[0]!r}; give each a name of its own")
    return chosen


def _named(methods: MethodsLike) -> Iterator[tuple[str | None, MethodLike]]:
    """Each with the name that the user gave it, if any."""
    alone = isinstance(methods, str | os.PathLike | Mapping) or callable(methods)
    for member in listed("methods", [methods] if alone else methods):
        if isinstance(member, Mapping):
            yield from ((_checked_name(name), spec) for name, spec in member.items())
        elif isinstance(member, str) and _has_name(member):
            name, _, spec = member.partition("=")
            yield _checked_name(name.strip()), spec.strip()
        else:
            yield None, member


def _has_name(text: str) -> bool:
    """Whether it is of the form NAME=SPEC."""
    name, equals, _ = text.partition("=")
    is_spec = text.startswith(program.PREFIX) or name.count("(") > name.count(")")
    return bool(equals) and not is_spec and not os.path.isdir(text)  # noqa: PTH112, which takes any text


def _checked_name(name: object) -> str:
    if not isinstance(name, str) or not name.strip() or not name.isprintable():
        raise InputError(f"a method's name must be a line of text, not {name!r:.40}")
    return name


def _fingerprint(*parts: Any) -> str:
    """It goes into run ids, so for literals it can never change."""
    return Marker().mark(parts).digest


class _Resolver:
    def __init__(self, remote: bool, inspector: Inspector) -> None:
        self._remote = remote
        self._inspector = inspector

    def method(self, name: str | None, spec: MethodLike) -> Method:
        """The method, under the name if one is given."""
        method = self._unnamed(spec)
        if name is None or name == method.name:
            return method
        if name in METHODS and name != method.kind:
            raise InputError(f"the name {name!r} is that of one of our methods; choose another")
        if method.is_ours and name != method.kind and not method.fingerprint:
            method = replace(method, fingerprint=_fingerprint(method.kind, []))
        return replace(method, name=name)

    def _unnamed(self, spec: MethodLike) -> Method:
        if callable(spec):
            name = getattr(spec, "__qualname__", type(spec).__name__).replace("<locals>.", "")
            return self._held_function(f"{getattr(spec, '__module__', type(spec).__module__)}:{name}", spec, {})
        if isinstance(spec, str) and spec in METHODS:
            return Method(spec, spec)
        if isinstance(spec, str) and spec.startswith(program.PREFIX):
            with about(f"the method {spec!r}"):
                parsed = program.parse_program(spec, self._remote)
            command = {"command": spec.removeprefix(program.PREFIX).strip()}
            return Method(spec, Kind.PROGRAM, parsed.fingerprint, command, program=parsed)
        if os.path.isdir(path := check_path(spec, "a method that is no function")):  # noqa: PTH112
            return Method(path.as_posix(), Kind.SCHEDULES, _fingerprint(path.as_posix()), folder=path)
        head, parameters = split_call(str(spec))
        if head in METHODS:
            with about(f"the method {spec!r}"):
                return _ours(str(spec), head, parameters)
        if ":" not in head:
            raise InputError(
                f"the method {str(spec)!r} is not one of ours, a module:function, a cmd:program or a folder; "
                + suggestion(head, METHODS)
            )
        return self._named_function(str(spec), head, parameters)

    def _named_function(self, name: str, head: str, parameters: dict[str, Any]) -> Method:
        module_name, _, attribute = head.rpartition(":")
        module_name = module_name.removesuffix(".py")
        module = sys.modules.get(module_name)
        held = getattr(module, attribute, None)
        spec = getattr(module, "__spec__", None)
        is_own = spec is not None and own_file(spec) is not None and module_name != "__main__"
        if callable(held) and not is_own and module_name not in sys.stdlib_module_names:
            return self._held_function(name, held, parameters)
        arguments = _arguments(parameters)
        parcel = self._inspector.ask(name, load, Path.cwd(), module_name, attribute, arguments, self._remote)
        is_held = module_name in parcel.modules and parcel.modules[module_name].is_that_of(module)
        return self._function(name, parcel, held if is_held else None, attribute, parameters)

    def _held_function(self, name: str, function: Callable[..., Any], parameters: dict[str, Any]) -> Method:
        """A function that this process holds."""
        with about(f"the method {name!r}"):
            parcel = pack(function, self._remote)
        method = self._function(name, parcel, function, getattr(function, "__name__", ""), parameters)
        if isinstance(function, functools.partial):
            method = replace(method, parameters={**shown(function.keywords), **method.parameters})
        return method

    def _function(self, name: str, parcel: Parcel, held: Any, attribute: str, parameters: dict[str, Any]) -> Method:
        """The parameters, and the variables that the caller has changed, go with the function and into its id."""
        changed = changed_variables(name, held, attribute, parcel.modules, self._inspector)
        arguments = _arguments(parameters)
        fingerprint = parcel.fingerprint
        if arguments or changed:
            settings = sorted(arguments.items()), sorted((str(place), value) for place, value in changed.items())
            fingerprint = hashlib.sha256(f"{fingerprint} {_fingerprint(*settings)}".encode()).hexdigest()
        for place in changed:
            logger.warning("%s: %s has been changed since its import, and the runs take its value here", name, place)
        changes = {place: _pickled(name, str(place), value) for place, value in changed.items()}
        return Method(
            name,
            Kind.FUNCTION,
            fingerprint,
            shown(arguments) | {str(place): shown(value) for place, value in changed.items()},
            as_limit(parameters["time_limit"]) if "time_limit" in parameters else None,
            function=replace(parcel, arguments=arguments, changes=changes),
        )


def _arguments(parameters: dict[str, Any]) -> dict[str, Any]:
    """`time_limit` is the method's own limit, and is given to a function only if that takes it."""
    return {name: value for name, value in parameters.items() if name != "time_limit"}


def _pickled(method: str, variable: str, value: Any) -> bytes:
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(value))
    except Exception as error:
        raise InputError(
            f"the method {method!r}: {variable} has been changed since its import, and cannot be sent to a worker "
            f"({error}); {PARAMETER_HINT}"
        ) from None


def _ours(name: str, kind: str, parameters: dict[str, Any]) -> Method:
    if parameters and kind in PUBLISHED:
        raise InputError("it has no options")
    for option in parameters:
        check_choice("option", option, _OPTIONS[kind])
    options = _arguments(parameters)
    Options(kind, **options)  # for its checks
    limit = as_limit(parameters["time_limit"]) if "time_limit" in parameters else None
    fingerprint = _fingerprint(kind, sorted(options.items())) if options else ""
    return Method(name if parameters else kind, kind, fingerprint, shown(options), limit, options)
