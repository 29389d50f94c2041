"""`gzmilp export` and `plot`."""

import logging
from pathlib import Path
from typing import Any

import click

from gzmilp.cli.common import PATH, check_outputs, complain
from gzmilp.cli.display import shown_log, shown_warnings, summary
from gzmilp.cli.reading import read_aloud, read_for_claim, reading_options, take_reading
from gzmilp.io.files import about
from gzmilp.io.model_file import MODEL_SUFFIXES, write_model
from gzmilp.io.results import load_schedule, read_claim
from gzmilp.milp.models import MODELS
from gzmilp.model import build_model
from gzmilp.plot import PICTURE_SUFFIXES, plot_gantt
from gzmilp.verify import require_valid


@click.command()
@click.argument("instance_path", metavar="INSTANCE", type=PATH)
@click.option("-o", "--output", type=PATH, required=True, help="A .lp or .mps file.")
@click.option("--formulation", type=click.Choice(["auto", *MODELS]), default="positional", help="auto is positional.")
@click.option("--upper-bound", metavar="C", help="Leave out longer schedules, which makes the model smaller.")
@click.option("--start", type=PATH, metavar="RESULT", help="Write this schedule beside the model, as a .sol file.")
@reading_options
def export(
    instance_path: Path, output: Path, formulation: str, upper_bound: str | None, start: Path | None, **reading: Any
) -> None:
    """Write a formulation of INSTANCE for any MILP solver."""
    check_outputs([output], MODEL_SUFFIXES)
    start_path = output.with_suffix(".sol") if start else None
    if start and start_path:
        check_outputs([start_path], None, instance_path, start)
    instance = read_aloud(instance_path, take_reading(reading))
    schedule = load_schedule(start, instance) if start else None
    if schedule is not None:
        with about(start):
            require_valid(instance, schedule)
    formulation = "positional" if formulation == "auto" else formulation
    with shown_log(logging.WARNING), about(instance_path):
        model = build_model(instance, formulation, upper_bound=upper_bound, start=schedule)
    write_model(model, output, start_path=start_path)
    written = f"{output} and {start_path}" if start_path else output
    complain(f"wrote {written}: {summary(instance)}")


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
        claim = claim.named_for(instance)
        require_valid(instance, claim.schedule)
    with shown_warnings():
        plot_gantt(instance, claim.schedule, path=output)
