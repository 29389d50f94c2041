"""Solve each class under both availabilities, and print by how much moving whole batches lengthens C*."""

import tempfile
from collections import defaultdict
from statistics import fmean

import click

import gzmilp
from scripts.benchmarks.suites import standard, wide


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--time-limit", default=10.0)
@click.option("--campaign", help="Keep the runs here; benchmark.py can share the folder.")
def main(time_limit: float, campaign: str | None) -> None:
    instances = [instance for suite in (standard(), wide()) for members in suite.values() for instance in members]
    with tempfile.TemporaryDirectory() as folder:
        by_batch, by_item = (
            gzmilp.run_campaign(instances, campaign or folder, ["exact"], time_limit=time_limit, availability=kind)
            for kind in ("batch", "item")
        )
    items = {run.instance: run for run in by_item}
    costs, doubts = defaultdict(list), []
    for batch in by_batch:
        item = items[batch.instance]
        if not (batch.makespan and batch.lower_bound and item.makespan and item.lower_bound):
            raise click.ClickException(f"{batch.instance}: {batch.error or item.error}")
        cost = 100 * (float(batch.makespan) / float(item.makespan) - 1)
        doubts.append(
            100 * (float(batch.makespan) / float(item.lower_bound) - float(batch.lower_bound) / float(item.makespan))
        )
        for title in batch.job_class, "all":
            costs[title].append((batch.jobs or 0, cost))
    print("| class | instances | mean % | up to 60 jobs % | more jobs % | worst % |\n|:--|--:|--:|--:|--:|--:|")
    for title, own in sorted(costs.items(), key=lambda entry: entry[0] == "all"):
        parts = [[cost for jobs, cost in own if low < jobs <= high] for low, high in ((0, 9999), (0, 60), (60, 9999))]
        print(f"| {title} | {len(own)} | {' | '.join(f'{fmean(part):.1f}' for part in parts)} | {max(parts[0]):.1f} |")
    print(f"\nOpen gaps change no instance's figure by more than {max(doubts):.2f}.")


if __name__ == "__main__":
    main()
