"""Solve a generated suite, and print how much was proved as a Markdown table."""

import tempfile
from collections import Counter
from pathlib import Path
from statistics import fmean, median
from typing import Any

import click

import gzmilp
from gzmilp.cli.common import AVAILABILITY
from gzmilp.times import relative_gap
from scripts.benchmarks.suites import SUITES


def row(title: str, runs: list[gzmilp.Run]) -> str:
    gaps = [100 * relative_gap(run.makespan or 0, run.lower_bound or 0) for run in runs]
    proved = sum(run.status == "optimal" for run in runs)
    seconds = [run.runtime or 0 for run in runs]
    figures = f"{median(seconds):.3f} | {fmean(seconds):.2f} | {fmean(gaps):.4f} | {max(gaps):.4f}"
    return f"| {title} | {proved}/{len(runs)} | {figures} |"


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("suite", type=click.Choice(list(SUITES)))
@click.option("--time-limit", default=10.0)
@click.option("--threads", default=1)
@click.option("--formulation", default="auto")
@click.option("--availability", type=AVAILABILITY, default="batch")
@click.option("--only", default="", help="Only instances whose name holds this text.")
@click.option("--campaign", type=Path, help="Keep the runs here. With a longer limit, only open instances run again.")
def main(suite: str, only: str, campaign: Path | None, **options: Any) -> None:
    groups = {title: [item for item in members if only in item.name] for title, members in SUITES[suite]().items()}
    with tempfile.TemporaryDirectory() as folder:
        instances = [instance for members in groups.values() for instance in members]
        runs = gzmilp.run_campaign(instances, campaign or folder, ["exact"], **options)
    if failed := [run for run in runs if not run.ok]:
        raise click.ClickException(f"{failed[0].instance}: {failed[0].error}")
    by_name = {run.instance: run for run in runs}
    print("| group | proved | median s | mean s | mean gap % | worst gap % |\n|:--|--:|--:|--:|--:|--:|")
    for title, members in groups.items():
        if members:
            print(row(title, [by_name[instance.name] for instance in members]))
    print(row("all", runs))
    print("\nproved by:", dict(Counter(run.proved_by for run in runs if run.status == "optimal")))
    for run in runs:
        if run.status != "optimal":
            print(f"open: {run.instance} {run.lower_bound}..{run.makespan}")


if __name__ == "__main__":
    main()
