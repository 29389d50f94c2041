"""`gzmilp worst`."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from gzmilp.cli.common import FAULT, PATH, RANGE, check_outputs, complain, terms_options
from gzmilp.cli.display import shown_warnings, summary
from gzmilp.cli.signals import INTERRUPTED, interruptible
from gzmilp.display.text import aligned, counted, printable
from gzmilp.errors import InputError
from gzmilp.io import SUFFIXES
from gzmilp.io.certificates import write_certificate
from gzmilp.io.json_text import json_text
from gzmilp.plot import PICTURE_SUFFIXES
from gzmilp.schedule import Schedule
from gzmilp.times import time_text
from gzmilp.worst import CALL_LIMIT, MAX_FAMILIES, MAX_JOBS, MAX_TIME, TIME_LIMIT, Worst, find_worst
from gzmilp.worst.find import result_paths

_LINE_SECONDS = 1.0


@click.command()
@click.option("--method", required=True, metavar="M", help="ujr, prk, mjr, search, or a module:function.")
@click.option("-o", "--output", type=PATH, metavar="FILE", help="Write the instance, and both schedules beside it.")
@terms_options
@click.option("--max-jobs", default=MAX_JOBS, metavar="N", help="Every copy of a job counts.")
@click.option("--max-families", default=MAX_FAMILIES, metavar="N", help="The most families.")
@click.option("--min-time", default=0, metavar="T", help="The least a or b.")
@click.option("--max-time", default=MAX_TIME, metavar="T", help="The largest a or b.")
@click.option("--setup-range", type=RANGE, help="Each setup lies in it.  [default: 0 to the largest time]")
@click.option("--seed", default=0, metavar="N", help="For the search, and for the method.")
@click.option("--time-limit", default=TIME_LIMIT, metavar="S", help="Wall seconds, or inf.")
@click.option("--steps", type=int, metavar="N", help="Stop climbing after N steps, which makes a search repeatable.")
@click.option("--call-limit", default=CALL_LIMIT, metavar="S", help="For one call; twice this and 1 s more is a hang.")
@click.option("--certificate", type=PATH, metavar="FILE", help="Write a proof of C* that checker.py can check.")
@click.option("--gantt", type=PATH, metavar="FILE", help="Draw both schedules (.png, .svg, .pdf).")
@click.option("--json", "as_json", is_flag=True, help="Print the find as JSON, and nothing else.")
def worst(
    method: str, output: Path | None, certificate: Path | None, gantt: Path | None, as_json: bool, **settings: Any
) -> None:
    """Search small instances for the largest ratio of a method's makespan to the proved C*."""
    check_outputs([output], SUFFIXES)
    check_outputs([gantt], PICTURE_SUFFIXES)
    beside = result_paths(output) if output else ()
    check_outputs([*beside, certificate], None)
    files = [path for path in (output, *beside, certificate, gantt) if path]
    if len({path.resolve() for path in files}) < len(files):
        raise InputError(f"cannot write {certificate}: another output has that name")

    with interruptible() as cancel:
        with _shown_progress() as progress:
            found = find_worst(method, certify=bool(certificate), progress=progress, cancel=cancel, **settings)
        try:  # it is printed even if a file cannot be written, so that the search is not lost
            if output:
                found.write(output)
            if certificate:
                write_certificate(found.optimum, certificate)
        finally:
            click.echo(json_text(found.to_dict(), ascii_only=True) if as_json else _text(found), nl=not as_json)
        if gantt:
            with shown_warnings():
                found.figure(gantt)
    if files:
        complain(f"wrote {', '.join(map(str, files))}")
    if cancel.is_set():
        sys.exit(INTERRUPTED)
    if found.fault:
        sys.exit(FAULT)


def _text(found: Worst) -> str:
    instance, optimum = found.instance, found.optimum
    jobs = [["family", "s1", "s2", "job", "a", "b", "count"]]
    for family in instance.families:
        for job in family.jobs:
            times = map(time_text, (job.a, job.b))
            jobs.append([family.name, *map(time_text, family.setup), job.name, *times, str(job.count)])
    facts = [["instance", summary(instance)]]
    if found.schedule is not None:
        facts.append(["method", _batches(found.schedule)])
    facts.append([str(optimum.status), _batches(optimum.schedule)])
    facts.append(["lower bound", f"{time_text(optimum.lower_bound)} (proved by {optimum.proved_by})"])
    effort = f"{counted(found.tried, 'instance')} in {found.runtime:.1f} s (stopped: {found.stop.replace('_', ' ')})"
    facts.append(["tried", effort])
    facts += [["note", printable(note)] for note in found.notes]
    return "\n\n".join([printable(found.headline), aligned(jobs, ()), aligned(facts, {0, 1})])


def _batches(schedule: Schedule) -> str:
    """Each as its family, and its jobs in brackets."""
    batches = []
    for batch in schedule:
        jobs = ", ".join(name if count == 1 else f"{name} x{count}" for name, count in batch.runs)
        batches.append(f"{batch.family}[{jobs}]")
    return printable(" ".join(batches), 1000)


@contextmanager
def _shown_progress() -> Iterator[Callable[[int, Fraction | None], None]]:
    """A terminal gets one line that follows the search. A log gets a line for each new ratio, at most one a second."""
    began = time.monotonic()

    def state(tried: int, ratio: Fraction | None) -> str:
        found = f"largest ratio {float(ratio):.6g}" if ratio else "shrinking a fault" if tried else "starting"
        return f"{found}, {counted(tried, 'instance')} tried, {time.monotonic() - began:.1f} s"

    if sys.stderr.isatty():
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        with Live(console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False) as live:
            yield lambda tried, ratio: live.update(Text(state(tried, ratio)), refresh=True)
        return

    told: Fraction | None = None
    told_at = began - _LINE_SECONDS

    def tell(tried: int, ratio: Fraction | None) -> None:
        nonlocal told, told_at
        if ratio != told and time.monotonic() >= told_at + _LINE_SECONDS:
            told, told_at = ratio, time.monotonic()
            complain(state(tried, ratio))

    yield tell
