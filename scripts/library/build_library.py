"""Bring instances/library up to date: generate, solve what is missing or open, and confirm by a second route.

A proved entry is left as it is. An open one is resumed, so it keeps the better schedule and the better bound of old and
new. Each result is stored as it improves.
"""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import click

import gzmilp
from gzmilp.bench.catalogue import recipe_columns
from gzmilp.bench.pools import usable_cores
from gzmilp.generate import CLASSES, MIXED
from gzmilp.io.json_text import load_json, write_json
from gzmilp.io.results import read_claim
from scripts.benchmarks.suites import mixed_member, wide
from scripts.library.manifest import LIBRARY, Entry, only_option, read_manifest, workers_option, write_manifest

SHAPES = [(10, 2), (12, 3), (20, 4), (30, 6), (40, 1), (50, 5), (50, 10), (100, 5), (100, 20), (200, 20)]
SHAPES += [(500, 25), (1000, 20), (1000, 200)]
MIXED_SEEDS = range(60)
MOST_ITEM_ROWS = 300
ITEM_STRIDE = 5
"""It has no factor in common with the number of shapes or of setups, so the twins take each of them in turn."""


def instances() -> list[gzmilp.Instance]:
    """The library. Released entries keep their places, so new ones go at the end."""
    shapes = [(*shape, "equal") for shape in SHAPES] + [(100, 10, "unequal")]
    grid = product(CLASSES, shapes, [(1, 10), (10, 50)], gzmilp.Setups)
    by_batch = [
        gzmilp.generate(job_class, jobs, families, sizes=sizes, setup_range=setup_range, setups=kind)
        for job_class, (jobs, families, sizes), setup_range, kind in grid
    ]
    by_batch += [instance for members in wide(seed=0).values() for instance in members]
    by_batch += map(mixed_member, MIXED_SEEDS)
    short = [instance for instance in by_batch if rows(instance) <= MOST_ITEM_ROWS]
    return by_batch + [item_twin(instance) for instance in short[::ITEM_STRIDE]]


def rows(instance: gzmilp.Instance) -> int:
    return sum(len(family.jobs) for family in instance.families)


def item_twin(instance: gzmilp.Instance) -> gzmilp.Instance:
    """The same numbers under item availability, with the name that the generator gives them."""
    stem, _, seed = instance.name.rpartition("-")
    return replace(instance, availability=gzmilp.Availability.ITEM, name=f"{stem}-item-{seed}")


def has_file(instance: gzmilp.Instance) -> bool:
    """These stay in the folder, since `bench instances/library` is a released command. All follow from their seeds."""
    return instance.availability == "batch" and not instance.name.startswith(MIXED)


def improve(instance: gzmilp.Instance, path: Path, time_limit: float) -> None:
    """The times of the batches are most of a result, and follow from its schedule, so they are not kept."""
    result = gzmilp.resume(instance, path, time_limit=time_limit)
    document = load_json(path.read_bytes())
    document.pop("times", None)
    write_json(path, document)
    if result.stop == "interrupted":
        raise KeyboardInterrupt


def updated(instance: gzmilp.Instance, entry: Entry, folder: Path, time_limit: float, confirm_limit: float) -> Entry:
    source, path = folder / f"{instance.name}.json", folder / f"{instance.name}.result.json"
    if has_file(instance) and not source.exists():
        gzmilp.write(instance, source)
    if not path.exists() or read_claim(path).status != "optimal":
        improve(instance, path, time_limit)
    known = load_json(path.read_bytes())
    entry = entry | known | known["heuristics"]
    if known["status"] != "optimal":
        return entry | {"status": "open"}
    if not entry.get("confirmed_by"):
        second = gzmilp.confirm(instance, known["schedule"], proved_by=known["proved_by"], time_limit=confirm_limit)
        entry["confirmed_by"] = second.confirmed_by
    return entry


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--out", "folder", type=click.Path(path_type=Path), default=LIBRARY, show_default="instances/library")
@click.option("--time-limit", default=30.0, help="Seconds for each solve.")
@click.option("--confirm-limit", default=10.0, help="Seconds for each second opinion.")
@click.option("--confirm-again", is_flag=True, help="Also for the proved entries that got no second opinion before.")
@only_option
@workers_option
def main(folder: Path, confirm_again: bool, only: str, workers: int | None, **limits: Any) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    members = instances()
    known = {entry["name"]: entry for entry in read_manifest(folder)}
    done = {name for name, entry in known.items() if entry["status"] == "optimal" and not confirm_again}
    chosen = [instance for instance in members if only in instance.name and instance.name not in done]
    with ProcessPoolExecutor(workers or usable_cores()) as pool:
        earlier = [known.get(instance.name, {}) for instance in chosen]
        results = pool.map(partial(updated, folder=folder, **limits), chosen, earlier)
        known |= {instance.name: entry for instance, entry in zip(chosen, results, strict=True)}
    entries = [known[instance.name] | recipe_columns(instance) for instance in members if instance.name in known]
    write_manifest(folder, entries)
    proved = sum(entry["status"] == "optimal" for entry in entries)
    print(f"{len(entries)} instances, {proved} proved, {sum(bool(e.get('confirmed_by')) for e in entries)} confirmed")


if __name__ == "__main__":
    main()
