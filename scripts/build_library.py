"""Bring instances/library up to date: generate, solve what is missing or open, and confirm by a second route.

A proved entry is left as it is. An open one is resumed, so it keeps the better schedule and the better bound of old and
new. Each result is stored as it improves.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import click
from manifest import LIBRARY, Entry, read_manifest, write_manifest
from suites import wide

import gzmilp
from gzmilp.bench.pools import usable_cores
from gzmilp.generate import CLASSES
from gzmilp.io.json_text import load_json
from gzmilp.io.results import read_claim

SHAPES = [(10, 2), (12, 3), (20, 4), (30, 6), (40, 1), (50, 5), (50, 10), (100, 5), (100, 20), (200, 20)]
SHAPES += [(500, 25), (1000, 20), (1000, 200)]


def instances() -> list[gzmilp.Instance]:
    shapes = [(*shape, "equal") for shape in SHAPES] + [(100, 10, "unequal")]
    grid = product(CLASSES, shapes, [(1, 10), (10, 50)], gzmilp.Setups)
    standard = [
        gzmilp.generate(job_class, jobs, families, sizes=sizes, setup_range=setup_range, setups=kind)
        for job_class, (jobs, families, sizes), setup_range, kind in grid
    ]
    return standard + [instance for members in wide(seed=0).values() for instance in members]


def updated(instance: gzmilp.Instance, entry: Entry, folder: Path, time_limit: float, confirm_limit: float) -> Entry:
    path = folder / f"{instance.name}.result.json"
    stored = read_claim(path) if path.exists() else None
    if not stored:
        gzmilp.write(instance, folder / f"{instance.name}.json")
    if not stored or stored.status != "optimal":
        gzmilp.resume(instance, path, time_limit=time_limit)
    known = load_json(path.read_bytes())
    entry = entry | known | known["heuristics"] | {"name": instance.name, "hash": instance.hash}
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
def main(folder: Path, **limits: Any) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    members, known = instances(), {entry["name"]: entry for entry in read_manifest(folder)}
    with ProcessPoolExecutor(usable_cores()) as pool:
        earlier = (known.get(instance.name, {}) for instance in members)
        entries = list(pool.map(partial(updated, folder=folder, **limits), members, earlier))
    write_manifest(folder, entries)
    proved = sum(entry["status"] == "optimal" for entry in entries)
    print(f"{len(entries)} instances, {proved} proved, {sum(bool(e.get('confirmed_by')) for e in entries)} confirmed")


if __name__ == "__main__":
    main()
