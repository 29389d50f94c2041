"""`gzmilp report`."""

import sys
from pathlib import Path

import click

from gzmilp.bench.folders import campaigns_at
from gzmilp.bench.reports.groups import GROUPS
from gzmilp.bench.reports.rows import partial_note
from gzmilp.bench.reports.study import gap_report
from gzmilp.cli.common import PATH, Several, check_outputs, complain
from gzmilp.cli.display import shown_warnings
from gzmilp.display.text import counted
from gzmilp.errors import InputError
from gzmilp.io.files import write_text
from gzmilp.plot import PICTURE_SUFFIXES

_STYLES = {".txt": "text", ".csv": "csv", ".md": "markdown", ".tex": "latex", ".html": "html"}


@click.command()
@click.argument("folders", metavar="DIR...", type=PATH, nargs=-1, required=True)
@click.option("--by", type=Several(str, "column"), default="class", help=f"Of: {', '.join(GROUPS)}, origin.KEY.")
@click.option("--paper", is_flag=True, help="The table has classes down and methods across, with best, mean and sd.")
@click.option("--runs", is_flag=True, help="The table has a row for each run. It is printed only without -o.")
@click.option("--methods", type=Several(str, "name"), help="Show only these, in this order.")
@click.option(
    "--format",
    "style",
    type=click.Choice(list(_STYLES.values())),
    help="Of what is printed.  [default: text; with --runs, csv]",
)
@click.option(
    "-o",
    "--output",
    type=PATH,
    multiple=True,
    help="Also write .html, .md, .tex, .csv or .txt, or the gap figure as .png, .svg or .pdf.",
)
@click.option("--profile", type=PATH, metavar="FILE", help="Draw the performance profile (.png, .svg, .pdf).")
@click.option("--trace", type=PATH, metavar="FILE", help="Draw makespan and bound over time (.png, .svg, .pdf).")
@click.option("--instance", metavar="NAME", help="The instance that --trace draws.  [default: the six largest]")
@click.option(
    "--library",
    type=PATH,
    metavar="DIR",
    multiple=True,
    help="Use the optima of this library or campaign too, beside those of gzmilp's own. Repeatable.",
)
def report(
    folders: tuple[Path, ...],
    by: list[str],
    paper: bool,
    runs: bool,
    methods: list[str] | None,
    style: str | None,
    output: tuple[Path, ...],
    profile: Path | None,
    trace: Path | None,
    instance: str | None,
    library: tuple[Path, ...],
) -> None:
    """Report each method's gaps to the optimum, in one campaign folder or in several."""
    if paper and runs:
        raise InputError("--paper and --runs are two tables; ask for one at a time")
    if instance is not None and not trace:
        raise InputError("--instance applies only to --trace; --by instance gives each instance a row")
    table = "runs" if runs else "paper" if paper else "gaps"
    stored = [campaign / "results.csv" for folder in (*folders, *library) for campaign in campaigns_at(folder)]
    check_outputs(output, (*_STYLES, *PICTURE_SUFFIXES), *stored)
    check_outputs([profile, trace], PICTURE_SUFFIXES)
    findings = gap_report(folders, by, library=library, methods=methods)
    with shown_warnings():
        for path in output:
            if path.suffix.lower() in _STYLES:
                write_text(path, findings.render(_STYLES[path.suffix.lower()], table))
            else:
                findings.figure(path)
        if profile:
            findings.profile(profile)
        if trace:
            findings.trace(trace, instance)
    shows_alarms = sys.stdout.isatty() and style != "csv" and not runs
    if runs and output and not style:
        click.echo(f"wrote {counted(len(findings.to_rows('runs')), 'run')}")
    else:
        click.echo(findings.render(style or ("csv" if runs else "text"), table), nl=False)
    if not shows_alarms:
        for caution in findings.cautions:
            complain(f"warning: {caution}")
        if table == "gaps" and (note := partial_note(findings.rows)):
            complain(f"warning: in {sum(row.partial for row in findings.rows)} of {len(findings.rows)} rows, {note}")
