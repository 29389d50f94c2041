"""Imports a user's modules from the very text that a run's id names: never from bytecode, nor from a later edit."""

import importlib.util
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

from gzmilp.bench.methods.own_code import ModuleFile, own_file


class _TextLoader(SourceFileLoader):
    def __init__(self, name: str, file: ModuleFile) -> None:
        super().__init__(name, file.path)
        self.file = file

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.file.content, self.file.path, "exec", dont_inherit=True)


class _Finder(MetaPathFinder):
    """Serves the given modules, and any other module of the user's from its file as it is now."""

    def __init__(self, modules: Mapping[str, ModuleFile]) -> None:
        self._modules = modules

    def find_spec(self, name: str, path: Sequence[str] | None, _: ModuleType | None = None) -> ModuleSpec | None:
        given = self._modules.get(name)
        if given and given.is_source:
            return _text_spec(name, given)
        found = self._usual_spec(name, path)
        if given:
            _check_compiled(name, given, found)
        if found is None:
            return self._namespace_spec(name)
        if type(found.loader) is SourceFileLoader and (source := own_file(found)):
            assert found.origin
            return _text_spec(name, ModuleFile(found.origin, source.read_bytes()))
        return found

    def _usual_spec(self, name: str, path: Sequence[str] | None) -> ModuleSpec | None:
        for finder in sys.meta_path:
            if not isinstance(finder, _Finder) and (spec := finder.find_spec(name, path)):
                return spec
        return None

    def _namespace_spec(self, name: str) -> ModuleSpec | None:
        """A folder without an `__init__.py`, which this machine lacks."""
        if any(other.startswith(f"{name}.") for other in self._modules):
            return ModuleSpec(name, None, is_package=True)
        return None


def _text_spec(name: str, file: ModuleFile) -> ModuleSpec | None:
    return importlib.util.spec_from_file_location(name, file.path, loader=_TextLoader(name, file))


def _check_compiled(name: str, given: ModuleFile, found: ModuleSpec | None) -> None:
    if found and found.origin and Path(found.origin).read_bytes() != given.content:
        raise ImportError(f"{found.origin} is not the module {name} that the campaign began with")


@contextmanager
def importing(modules: Mapping[str, ModuleFile]) -> Iterator[None]:
    """Within the block, an import of one of these names runs this text."""
    if any(_is_stale(sys.modules.get(name), file) for name, file in modules.items()):
        forget(modules)
    finder = _Finder(modules)
    sys.meta_path.insert(0, finder)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)


def _is_stale(module: ModuleType | None, file: ModuleFile) -> bool:
    loader = getattr(module, "__loader__", None)
    return isinstance(loader, _TextLoader) and loader.file != file


def forget(modules: Mapping[str, ModuleFile]) -> None:
    """Let the next import run these modules again. A compiled one cannot be loaded twice."""
    for name, file in modules.items():
        if file.is_source:
            sys.modules.pop(name, None)


def file_in(folder: Path, name: str) -> ModuleFile | None:
    """The source of the module or package of this name in the folder."""
    spec = PathFinder.find_spec(name, [str(folder)])
    if spec and spec.origin and spec.origin.endswith(".py"):
        return ModuleFile(spec.origin, Path(spec.origin).read_bytes())
    return None
