"""`gzmilp convert`."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from gzmilp.bench.sources import files_in
from gzmilp.cli.common import PATH, RANGE, USAGE, Pair, check_outputs, complain, complain_in_lines
from gzmilp.cli.display import summary
from gzmilp.cli.reading import reading_options, take_reading, tell
from gzmilp.core.checks import check_whole
from gzmilp.display.text import counted
from gzmilp.errors import InputError, NoTableError
from gzmilp.instance import Instance
from gzmilp.io import READ_SUFFIXES, SUFFIXES, Reading, check_suffix, plain, write
from gzmilp.io.files import about
from gzmilp.io.flowshop import GROUPINGS, BenchmarkFileError, read_flowshop
from gzmilp.io.matrices import LAYOUTS
from gzmilp.io.sources import open_source


@dataclass(frozen=True)
class _Request:
    """How each source is to be read. `importing` has the arguments of `read_flowshop`."""

    reading: Reading
    form: str
    index: int | None
    importing: dict[str, Any]

    def instances(self, source: Path) -> dict[int, Instance]:
        """By their numbers in the file."""
        reading = self.reading
        content = open_source(source, reading.encoding)  # a pipe can be read only once
        if self.form == "auto":
            try:
                instance = reading.read(content)
            except BenchmarkFileError:
                pass
            except NoTableError as error:
                if source.suffix.lower() not in READ_SUFFIXES:
                    raise InputError(f"{error}; for a flow shop benchmark, add --format taillard or orlib") from None
                raise
            else:
                self._refuse_importing()
                return {1: instance}
        if reading.columns:
            raise InputError("--column applies only to a table; a benchmark's machines are chosen with --machines")
        if reading.keep or reading.drop or reading.unit:
            raise InputError("--keep, --drop and --unit apply only to a table")
        found = dict(enumerate(read_flowshop(content, **self.importing), 1))
        numbers = list(found)
        if self.index is not None:
            numbers = [check_whole(f"the index into {source}", self.index, 1, len(found))]
        return {number: reading.apply(found[number]) for number in numbers}

    def _refuse_importing(self) -> None:
        for name in "index", *self.importing:
            if click.get_current_context().get_parameter_source(name) is not ParameterSource.DEFAULT:
                raise InputError(f"--{name.replace('_', '-')} applies only to a flow shop benchmark; see --format")


@click.command()
@click.argument("source", type=PATH)
@click.option(
    "-o",
    "--output",
    type=PATH,
    required=True,
    help="A .json, .csv, .tsv, .xlsx or .plain file, in whose name {} becomes the index. For a folder, another folder.",
)
@click.option(
    "--to",
    type=click.Choice([suffix[1:] for suffix in SUFFIXES]),
    help="The format that a folder's files are written in.  [default: json]",
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["auto", "taillard", "orlib"]),
    default="auto",
    help="Of SOURCE; the last two both mean a benchmark.",
)
@click.option("--layout", type=click.Choice(LAYOUTS), help="What each row of a benchmark's matrix stands for.")
@click.option("--index", type=int, metavar="K", help="Import only the K-th instance of the file.")
@click.option("--machines", type=Pair(",", "m1,m2"), default="1,2", help="The two machines to keep, counted from 1.")
@click.option("--families", type=int, metavar="N", help="Put the jobs in N families.  [default: one for each job]")
@click.option("--grouping", type=click.Choice(GROUPINGS), default="blocks", help="How jobs go to families.")
@click.option("--setup-range", type=RANGE, default="0..0", help="Draw each setup from this range.")
@click.option("--seed", default=0, metavar="N", help="For the grouping and the setups.")
@reading_options
def convert(source: Path, output: Path, to: str | None, form: str, index: int | None, **settings: Any) -> None:
    """Convert an instance, or a folder of them, to another format, or import a classic flow shop benchmark."""
    request = _Request(take_reading(settings), form, index, settings)
    if source.is_dir():
        _convert_folder(source, _name_pattern(output, to), request)
        return
    if to:
        raise InputError("--to applies only to a folder; a file's format is that of the output's suffix")
    instances = request.instances(source)
    if len(instances) > 1 and "{}" not in output.name:
        raise InputError(
            f"{source} holds {len(instances)} instances; choose one with --index, or put {{}} in the output's name"
        )
    paths = {number: _filled(output, str(number)) for number in instances}
    check_outputs(paths.values(), SUFFIXES, source)
    for number, instance in instances.items():
        _write(instance, paths[number], f"instance {number}: " if len(instances) > 1 else "")


def _filled(pattern: Path, name: str) -> Path:
    return pattern.with_name(pattern.name.replace("{}", name) or "_")


def _name_pattern(output: Path, to: str | None) -> Path:
    """The path of a folder's outputs, with {} for the name of each."""
    if "{}" in output.name:
        suffix = check_suffix(output, SUFFIXES)
        if to and suffix != f".{to}":
            raise InputError(f"--to {to} does not go with the suffix of {output}")
        return output
    if output.suffix.lower() in SUFFIXES and not output.is_dir():
        raise InputError(f"a folder gives several files; name another folder with --to {output.suffix.lower()[1:]}")
    return output / f"{{}}.{to or 'json'}"


def _convert_folder(folder: Path, pattern: Path, request: _Request) -> None:
    """Subfolders stay as they are. A file that cannot be converted is named, and the others go on."""
    sources = files_in(folder, READ_SUFFIXES if request.form == "auto" else None)
    target = pattern.parent.resolve()
    if target != folder.resolve() and target.is_relative_to(folder.resolve()):
        sources = [source for source in sources if not source.resolve().is_relative_to(target)]
    if not sources:
        raise InputError(f"{folder} has no instance files; for flow shop benchmarks, add --format taillard or orlib")
    taken = {source.resolve(): "it is an input" for source in sources}
    failures = 0
    for source in sources:
        beside = pattern.parent / source.parent.relative_to(folder) / pattern.name
        try:
            _convert_member(source, beside, request, taken)
        except InputError as error:
            complain_in_lines(f"error: {error}")
            failures += 1
    if failures:
        complain(f"error: {failures} of {counted(len(sources), 'file')} could not be converted")
        sys.exit(USAGE)


def _convert_member(source: Path, pattern: Path, request: _Request, taken: dict[Path, str]) -> None:
    """`taken` has the paths that must not be written, each with the reason."""
    instances = request.instances(source)
    for number, instance in instances.items():
        path = _filled(pattern, f"{source.stem}-{number}" if len(instances) > 1 else source.stem)
        if reason := taken.get(path.resolve()):
            raise InputError(f"{source}: cannot write {path}: {reason}")
        taken[path.resolve()] = f"it was made from {source}"
        with about(path.parent):
            path.parent.mkdir(parents=True, exist_ok=True)
        _write(instance, path, f"{source}: ")


def _write(instance: Instance, path: Path, label: str) -> None:
    notes = list(instance.notes)
    if path.suffix.lower() == plain.PLAIN_SUFFIX:
        notes += plain.losses(instance)
    tell(label + note for note in notes)
    write(instance, path)
    complain(f"wrote {path}: {summary(instance)}")
