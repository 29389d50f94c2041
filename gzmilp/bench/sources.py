"""The instance files that a user's paths stand for."""

from collections.abc import Collection, Iterable
from pathlib import Path

from gzmilp.bench.folders import belongs_to_campaign
from gzmilp.errors import InputError
from gzmilp.instance import Instance
from gzmilp.io import READ_SUFFIXES
from gzmilp.io.files import PathLike, check_path

_NOT_INSTANCES = (".result.json", "manifest.csv")


def files_in(folder: Path, suffixes: Collection[str] | None = READ_SUFFIXES) -> list[Path]:
    """Those in and below the folder that have one of the suffixes, or any, apart from results and campaigns."""
    return [
        path
        for path in sorted(folder.rglob("[!.~]*"))
        if (suffixes is None or path.suffix.lower() in suffixes)
        and not path.name.endswith(_NOT_INSTANCES)
        and path.is_file()
        and not belongs_to_campaign(path)
    ]


def find_sources(sources: Iterable[Instance | PathLike]) -> list[Instance | Path]:
    """A folder stands for the instance files in it and below it."""
    found: list[Instance | Path] = []
    for source in sources:
        if isinstance(source, Instance):
            found.append(source)
        elif check_path(source, "each instance that is no Instance").is_dir():
            found += files_in(Path(source))
        elif Path(source).exists():
            found.append(Path(source))
        else:
            raise InputError(f"{source}: no such file or folder")
    if not found:
        raise InputError("no instance files were found")
    return found
