"""`gzmilp convert`, `export` and `plot`."""

import logging
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from gzmilp.cli.common import PATH, RANGE, Pair, check_outputs, complain
from gzmilp.cli.display import shown_log, shown_warnings, summary
from gzmilp.cli.reading import read_aloud, read_for_claim, reading_options, take_reading, tell
from gzmilp.core.options import MODELS, check_whole
from gzmilp.errors import InputError, NoTableError
from gzmilp.io import READ_SUFFIXES, SUFFIXES, write
from gzmilp.io.files import about
from gzmilp.io.flowshop import GROUPINGS, BenchmarkFileError, read_flowshop
from gzmilp.io.matrices import LAYOUTS
from gzmilp.io.model_file import MODEL_SUFFIXES, write_model
from gzmilp.io.results import read_claim
from gzmilp.io.sources import open_source
from gzmilp.model import build_model
from gzmilp.plot import PICTURE_SUFFIXES, plot_gantt
from gzmilp.verify import require_valid


@click.command()
@click.argument("source", type=PATH)
@click.option(
    "-o", "--output", type=PATH, required=True, help="A .json, .csv, .tsv or .xlsx file; {} becomes the index."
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
def convert(source: Path, output: Path, form: str, index: int | None, **settings: Any) -> None:
    """Convert an instance between JSON and tables, or import a classic flow shop benchmark."""
    reading, chosen = take_reading(settings), {}
    content = open_source(source, reading.encoding)  # a pipe can be read only once
    if form == "auto":
        try:
            chosen = {1: reading.read(content)}
        except BenchmarkFileError:
            pass
        except NoTableError as error:
            if source.suffix.lower() not in READ_SUFFIXES:
                raise InputError(f"{error}; for a flow shop benchmark, add --format taillard or orlib") from None
            raise
    if chosen:
        for name in "index", *settings:
            if click.get_current_context().get_parameter_source(name) is not ParameterSource.DEFAULT:
                raise InputError(f"--{name.replace('_', '-')} applies only to a flow shop benchmark; see --format")
    else:
        if reading.columns:
            raise InputError("--column applies only to a table; a benchmark's machines are chosen with --machines")
        if reading.keep or reading.drop or reading.unit:
            raise InputError("--keep, --drop and --unit apply only to a table")
        chosen = dict(enumerate(read_flowshop(content, **settings), 1))
        numbers = chosen if index is None else [check_whole(f"the index into {source}", index, 1, len(chosen))]
        chosen = {number: reading.apply(chosen[number]) for number in numbers}
    if len(chosen) > 1 and "{}" not in output.name:
        raise InputError(
            f"{source} holds {len(chosen)} instances; choose one with --index, or put {{}} in the output's name"
        )
    paths = {number: output.with_name(output.name.replace("{}", str(number)) or "_") for number in chosen}
    check_outputs(paths.values(), SUFFIXES, source)
    for number, instance in chosen.items():
        tell(f"instance {number}: " * (len(chosen) > 1) + note for note in instance.notes)
        write(instance, paths[number])
        complain(f"wrote {paths[number]}: {summary(instance)}")


@click.command()
@click.argument("instance_path", metavar="INSTANCE", type=PATH)
@click.option("-o", "--output", type=PATH, required=True, help="A .lp or .mps file.")
@click.option("--formulation", type=click.Choice(["auto", *MODELS]), default="positional", help="auto is positional.")
@click.option("--upper-bound", metavar="C", help="Leave out longer schedules, which makes the model smaller.")
@reading_options
def export(instance_path: Path, output: Path, formulation: str, upper_bound: str | None, **reading: Any) -> None:
    """Write a formulation of INSTANCE for any MILP solver."""
    check_outputs([output], MODEL_SUFFIXES)
    instance = read_aloud(instance_path, take_reading(reading))
    with shown_log(logging.WARNING), about(instance_path):
        model = build_model(instance, "positional" if formulation == "auto" else formulation, upper_bound=upper_bound)
    write_model(model, output)
    complain(f"wrote {output}: {summary(instance)}")


@click.command()
@click.argument("instance_path", metavar="INSTANCE", type=PATH)
@click.argument("result_path", metavar="RESULT", type=PATH)
@click.option("-o", "--output", type=PATH, required=True, help="A .png, .svg or .pdf file.")
@reading_options
def plot(instance_path: Path, result_path: Path, output: Path, **reading: Any) -> None:
    """Draw the schedule in RESULT as a Gantt chart."""
    check_outputs([output], PICTURE_SUFFIXES)
    claim = read_claim(result_path)
    instance = read_for_claim(instance_path, claim, take_reading(reading))
    with about(result_path):
        require_valid(instance, claim.schedule)
    with shown_warnings():
        plot_gantt(instance, claim.schedule, path=output)
