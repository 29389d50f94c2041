"""Rebuild instances/library: generate, solve, confirm by a second route, and write the manifest.

The solves are a campaign, so the script resumes if it is stopped, and with more time it works on what is open.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import click

import gzmilp
from gzmilp.bench.pools import usable_cores
from gzmilp.generate import CLASSES
from gzmilp.io.json_text import load_json, write_json
from gzmilp.io.results import read_claim
from gzmilp.io.tables.writing import write_table

LIBRARY = Path(__file__).parents[1] / "instances" / "library"
SHAPES = [(10, 2), (12, 3), (20, 4), (30, 6), (40, 1), (50, 5), (50, 10), (100, 5), (100, 20), (200, 20)]
SHAPES += [(500, 25), (1000, 20), (1000, 200)]
MANIFEST = ["name", "hash", "makespan", "lower_bound", "status", "proved_by", "confirmed_by", "ujr", "prk", "mjr"]


def instances() -> list[gzmilp.Instance]:
    shapes = [(*shape, "equal") for shape in SHAPES] + [(100, 10, "unequal")]
    grid = product(CLASSES, shapes, [(1, 10), (10, 50)], gzmilp.Setups)
    return [
        gzmilp.generate(job_class, jobs, families, sizes=sizes, setup_range=setup_range, setups=kind)
        for job_class, (jobs, families, sizes), setup_range, kind in grid
    ]


def second_opinion(name: str, folder: Path, seconds: float) -> str | None:
    claim = read_claim(folder / f"{name}.result.json")
    if claim.status != "optimal":
        return None
    instance = gzmilp.read(folder / f"{name}.json")
    return gzmilp.confirm(instance, claim.schedule, proved_by=claim.proved_by, time_limit=seconds).confirmed_by


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--out", "folder", type=click.Path(path_type=Path), default=LIBRARY, show_default="instances/library")
@click.option("--campaign", type=click.Path(path_type=Path), default="build/library-campaign")
@click.option("--time-limit", default=10.0, help="Seconds for each solve.")
@click.option("--confirm-limit", default=10.0, help="Seconds for each second opinion.")
def main(folder: Path, campaign: Path, time_limit: float, confirm_limit: float) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    members = instances()
    runs = {run.instance: run for run in gzmilp.run_campaign(members, campaign, ["exact"], time_limit=time_limit)}
    results = []
    for instance in members:
        if not (run := runs[instance.name]).ok:
            raise click.ClickException(f"{instance.name}: {run.error}")
        results.append(load_json((campaign / "runs" / f"{run.id}.json").read_bytes()))
        del results[-1]["run"]
        gzmilp.write(instance, folder / f"{instance.name}.json")
        write_json(folder / f"{instance.name}.result.json", results[-1])
    with ProcessPoolExecutor(usable_cores()) as pool:
        names = [instance.name for instance in members]
        opinions = list(pool.map(partial(second_opinion, folder=folder, seconds=confirm_limit), names))
    rows = [MANIFEST]
    for result, opinion in zip(results, opinions, strict=True):
        known = result | result["heuristics"] | {"name": result["instance"], "hash": result["instance_hash"]}
        known |= {"status": "optimal" if result["status"] == "optimal" else "open", "confirmed_by": opinion}
        rows.append([known[column] for column in MANIFEST])
    write_table(folder / "manifest.csv", rows, "manifest")
    proved = sum(result["status"] == "optimal" for result in results)
    print(f"{len(results)} instances, {proved} proved, {sum(map(bool, opinions))} confirmed")


if __name__ == "__main__":
    main()
