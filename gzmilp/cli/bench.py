"""`gzmilp bench`."""

import logging
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import click

from gzmilp.bench.campaign import DEFAULT_METHODS, reuse_text, run_campaign
from gzmilp.bench.library import packaged_library
from gzmilp.bench.records import availabilities
from gzmilp.bench.reports.gaps import measure
from gzmilp.bench.reports.report import run_cautions
from gzmilp.bench.trust import refutations
from gzmilp.cli.common import FAULT, PATH, Several, complain, complain_in_lines, proving_options, seeds_option, spread
from gzmilp.cli.display import progress_bar, shown_log
from gzmilp.cli.reading import reading_options
from gzmilp.cli.signals import INTERRUPTED, interruptible
from gzmilp.display.text import printable
from gzmilp.proofs.options import DEFAULT_TIME_LIMIT


@click.command()
@click.argument("paths", metavar="PATH...", type=PATH, nargs=-1, required=True)
@click.option("-o", "--out", type=PATH, required=True, metavar="DIR", help="The campaign's folder.")
@click.option(
    "--methods",
    type=Several(str, "method"),
    help="Also search, a module:function, or a folder of schedules.  "
    f"[default without --method: {','.join(DEFAULT_METHODS)}; with item availability, exact,ujr]",
)
@click.option(
    "--method",
    "named",
    multiple=True,
    metavar="NAME=SPEC",
    help="A method under a name of yours. SPEC is as in mine:plan(alpha=0.3), exact(formulation='milp') or "
    "cmd:./ils {instance} {seed} {time_limit}. Repeatable.",
)
@seeds_option
@click.option(
    "--time-limit",
    default=f"{DEFAULT_TIME_LIMIT:g}",
    metavar="S",
    help="Wall seconds for each run, or inf. 0.03n or 1+0.03n grows with the number of jobs.",
)
@proving_options
@reading_options
@click.option("--certificates", is_flag=True, help="Keep a certificate of each exact run, as runs/ID.cert.gz.")
@click.option("--workers", type=int, metavar="N", help="Runs at a time.  [default: cores / threads]")
@click.option("--shard", metavar="I/N", help="Make only the I-th of N shares of the runs, counted from 1.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
def bench(
    paths: tuple[Path, ...],
    out: Path,
    methods: list[str] | None,
    named: tuple[str, ...],
    seeds: list[tuple[int, int]],
    **settings: Any,
) -> None:
    """Run methods on instance files and folders. The same command resumes, and with more time exact goes on."""
    chosen = [*(methods or ()), *named] or None
    with interruptible() as cancel, shown_log(logging.WARNING), progress_bar() as progress:
        runs = run_campaign(paths, out, chosen, seeds=spread(seeds), progress=progress, cancel=cancel, **settings)
    for run in runs:
        if not run.ok:
            complain_in_lines(f"{printable(run.method)} on {printable(run.instance)}: {run.status}: {run.error}")
    counts = ", ".join(f"{count} {status}" for status, count in sorted(Counter(run.status for run in runs).items()))
    click.echo(f"{len(runs)} runs ({counts or 'none finished'}) in {out / 'results.csv'}")
    click.echo(reuse_text(runs))
    if cancel.is_set():
        click.echo("interrupted; the same command goes on from the best schedules and bounds so far")
    if kinds := availabilities(runs):
        click.echo(f"availability: {' and '.join(kinds)}")
    # This fails loudly if one run's bound is above another's schedule, unless a solver or a user claimed it.
    measures = measure(runs, packaged_library())
    wrong = refutations(runs)
    for sentence in [*wrong, *run_cautions(measures)]:
        complain(sentence)
    if cancel.is_set():
        sys.exit(INTERRUPTED)
    if wrong or any(item.has_false_bound for item in measures) or not all(run.ok for run in runs):
        sys.exit(FAULT)
