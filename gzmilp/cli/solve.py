"""`gzmilp solve`."""

import logging
import sys
import time
from functools import partial
from pathlib import Path
from typing import Any

import click

from gzmilp.cli.common import FAULT, PATH, check_outputs, complain, proving_options, time_limit_option
from gzmilp.cli.display import live_progress, result_text, shown_log, shown_warnings
from gzmilp.cli.questions import Asking, read_asking
from gzmilp.cli.reading import reading_options, take_reading, tell, tell_how_read
from gzmilp.cli.signals import INTERRUPTED, interruptible
from gzmilp.errors import InputError
from gzmilp.instance import Instance
from gzmilp.io import SUFFIXES, check_room, write_result
from gzmilp.io.certificates import write_certificate
from gzmilp.io.files import about
from gzmilp.io.json_text import json_text
from gzmilp.io.results import BATCH_SECONDS, load_schedule, result_document
from gzmilp.io.resume import open_resume_file, read_earlier, with_earlier_bound
from gzmilp.plot import PICTURE_SUFFIXES, plot_gantt
from gzmilp.proofs.options import METHODS, Options
from gzmilp.result import Earlier, Result
from gzmilp.solve import run
from gzmilp.verify import require_valid

_PICTURE_SECONDS = 4e-4
"""What one more batch adds to the drawing of a chart, with a margin."""


@click.command(cls=Asking)
@click.argument("instance_path", metavar="INSTANCE", type=PATH)
@click.option("--method", type=click.Choice(METHODS), default="exact", help="All but exact are heuristics.")
@time_limit_option
@proving_options
@click.option("--seed", default=0, metavar="N", help="For the search and the solver.")
@click.option(
    "--search/--no-search", default=None, help="Local search beside the proof.  [default: with auto and milp]"
)
@click.option("--start", type=PATH, metavar="RESULT", help="Start from this schedule, once it is verified.")
@click.option(
    "--resume", type=PATH, metavar="FILE", help="Go on from this result (.json) if it is there, and keep it up to date."
)
@click.option("--require-optimal", is_flag=True, help="Exit with 1 unless the makespan is proved optimal.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON, and nothing else.")
@click.option(
    "-o", "--output", type=PATH, multiple=True, help="Write the result (.json) or the schedule (a table, or .plain)."
)
@click.option("--gantt", type=PATH, metavar="FILE", help="Draw the schedule (.png, .svg, .pdf).")
@click.option(
    "--certificate",
    type=PATH,
    metavar="FILE",
    help="Write a proof that checker.py can check; .gz or .xz compresses it.",
)
@click.option("-v", "--verbose", is_flag=True, help="Show each improvement and the solver's log.")
@reading_options
def solve(
    instance_path: Path,
    start: Path | None,
    resume: Path | None,
    require_optimal: bool,
    as_json: bool,
    output: tuple[Path, ...],
    gantt: Path | None,
    certificate: Path | None,
    verbose: bool,
    **settings: Any,
) -> None:
    """Find the least makespan of INSTANCE and prove it."""
    began = time.monotonic()
    reading = take_reading(settings)
    options = Options(**settings, certify=certificate is not None)
    check_outputs(output, SUFFIXES, instance_path)
    check_outputs([resume], (".json",), instance_path)
    check_outputs([gantt], PICTURE_SUFFIXES)
    check_outputs([certificate], None, instance_path, *filter(None, [start]))
    output = tuple(path for path in output if not _same(path, resume))
    files = list(filter(None, [resume, *output, gantt]))
    if any(_same(path, certificate) for path in files):
        raise InputError(f"cannot write {certificate}: another output has that name")
    instance, waited = read_asking(instance_path, reading)
    began += waited
    tell_how_read(instance_path, instance)
    check_room(instance, output)
    schedule = None
    if start:
        schedule = load_schedule(start, instance)
        with about(start):
            require_valid(instance, schedule)
    resumed = None
    if resume:
        resumed = click.get_current_context().with_resource(open_resume_file(instance, resume, options))
    overwritten = {path: _earlier_result(instance, path) for path in output if _same(path, start)}

    unwritten = None
    writing = sum(BATCH_SECONDS.get(path.suffix.lower(), _PICTURE_SECONDS) for path in files)
    with interruptible() as cancel:
        with (
            shown_log(logging.INFO if verbose else logging.WARNING),
            live_progress(not verbose, instance.shown) as progress,
        ):
            result = run(
                instance,
                options,
                schedule,
                progress,
                cancel,
                spent=time.monotonic() - began,
                writing=writing,
                earlier=resumed.earlier if resumed else None,
                save=resumed.save if resumed else None,
            )
        writers = [partial(resumed.write, result)] if resumed else []
        writers += [partial(_write, instance, result, path, overwritten.get(path)) for path in output]
        for write in writers + ([partial(write_certificate, result, certificate)] if certificate else []):
            try:
                write()
            except InputError as error:  # the result is still printed, so the solve is not lost
                unwritten = error
        try:
            click.echo(
                json_text(result_document(result), ascii_only=True) if as_json else result_text(instance, result),
                nl=not as_json,
            )
        finally:  # the reader of a pipe may be gone
            if gantt:
                with shown_warnings():
                    plot_gantt(instance, result, path=gantt)
    held: list[Any] = [instance, result]
    held.append(held)  # a cycle, which the ending process does not stop to free object by object
    if unwritten:
        raise unwritten
    if cancel.is_set():
        sys.exit(INTERRUPTED)
    if require_optimal and result.status != "optimal":
        complain(f"not proved optimal: the makespan is {result.makespan} and the bound {result.lower_bound}")
        sys.exit(FAULT)


def _same(path: Path, other: Path | None) -> bool:
    return other is not None and path.resolve() == other.resolve()


def _earlier_result(instance: Instance, path: Path) -> Earlier | None:
    """None if the file is no result of ours for this instance, and so has no bound to keep."""
    try:
        return read_earlier(instance, path)
    except InputError:
        return None


def _write(instance: Instance, result: Result, path: Path, earlier: Earlier | None) -> None:
    """A file that was also the start keeps its `earlier` bound, if that is higher."""
    kept = with_earlier_bound(result, earlier) if earlier else result
    write_result(instance, kept, path)
    if earlier is None or earlier.bound.value <= result.lower_bound:
        return
    if kept.lower_bound == earlier.bound.value:
        tell([f"{path} keeps its bound of {earlier.bound.value}, which --start does not use and --resume does"])
    else:
        reason = earlier.bound.doubt or "the new schedule is shorter"
        tell([f"the bound of {earlier.bound.value} in {path} was dropped, since {reason}"])
