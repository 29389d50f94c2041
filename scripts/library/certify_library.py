"""Make a certificate for each proved optimum of instances/library that has none, and check it with the checker alone.

The manifest then says which are certified. They are stored, the smallest first, while the library stays under 10 MB.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import click

import gzmilp
from gzmilp import checker
from gzmilp.bench.catalogue import instance_of
from gzmilp.bench.pools import usable_cores
from scripts.library.manifest import LIBRARY, Entry, only_option, read_manifest, workers_option, write_manifest

MOST_BYTES = 9_900_000
"""On a disk, where each file takes whole blocks."""
BLOCK = 4096


class Made(NamedTuple):
    path: Path
    size: int
    solving: float
    checking: float
    fault: str


def made(entry: Entry, folder: Path, scratch: Path, time_limit: float, check_limit: float) -> Made:
    """A rejected certificate is an error; one that is not finished or not checked in time has a `fault`."""
    name = entry["name"]
    source, path = scratch / f"{name}.json", scratch / f"{name}.cert.xz"
    instance, start = instance_of(entry), gzmilp.load_schedule(folder / f"{name}.result.json")
    gzmilp.write(instance, source)
    result = gzmilp.solve(instance, start=start, time_limit=time_limit, certify=True)
    if result.makespan != gzmilp.verify(instance, start).makespan:
        raise gzmilp.DisagreementError(f"{name}: there is a shorter schedule, of makespan {result.makespan}")
    if result.status != "optimal":
        return Made(path, 0, result.runtime, 0, f"only {result.lower_bound} of {result.makespan} was certified")
    gzmilp.write_certificate(result, path)
    began, fault = time.monotonic(), ""
    try:
        command = [sys.executable, "-I", "-S", checker.__file__, str(source), str(path)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=check_limit)
        if done.returncode:
            raise gzmilp.DisagreementError(f"{name}: {done.stdout}{done.stderr}")
    except subprocess.TimeoutExpired:
        fault = "the check ran out of time"
    return Made(path, path.stat().st_size, result.runtime, time.monotonic() - began, fault)


def disk_bytes(path: Path) -> int:
    return -(-path.stat().st_size // BLOCK) * BLOCK if path.exists() else 0


def store(certificates: list[Made], folder: Path) -> None:
    """A stored certificate is only ever replaced by a new one of the same instance."""
    room = MOST_BYTES - sum(map(disk_bytes, folder.iterdir()))
    for certificate in sorted(certificates, key=lambda certificate: certificate.size):
        growth = disk_bytes(certificate.path) - disk_bytes(folder / certificate.path.name)
        if growth <= max(0, room):
            shutil.copy(certificate.path, folder)
            room -= growth


def summary(certificates: list[Made]) -> str:
    lines = ["| | median | 9 in 10 | most | sum |", "|:--|--:|--:|--:|--:|"]
    for title, field, unit in ("kB", "size", 1000), ("solving, s", "solving", 1), ("checking, s", "checking", 1):
        values = sorted(getattr(certificate, field) / unit for certificate in certificates)
        figures = median(values), values[len(values) * 9 // 10], values[-1], sum(values)
        lines.append(f"| {title} | {' | '.join(f'{figure:.2f}' for figure in figures)} |")
    return "\n".join(lines)


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--library", "folder", type=click.Path(path_type=Path), default=LIBRARY, show_default="instances/library")
@click.option("--time-limit", default=120.0, help="Seconds for each solve.")
@click.option("--check-limit", default=600.0, help="Seconds for each check.")
@click.option("--again", is_flag=True, help="Also for the optima that are certified already.")
@only_option
@workers_option
def main(folder: Path, again: bool, only: str, workers: int | None, **limits: Any) -> None:
    entries = read_manifest(folder)
    proved = [entry for entry in entries if entry["status"] == "optimal"]
    chosen = {entry["name"]: entry for entry in proved if only in entry["name"] and (again or not entry["certified"])}
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(workers or usable_cores()) as pool:
        work = partial(made, folder=folder, scratch=Path(scratch), **limits)
        certificates = dict(zip(chosen, pool.map(work, chosen.values()), strict=True))
        accepted = {name: certificate for name, certificate in certificates.items() if not certificate.fault}
        store(list(accepted.values()), folder)
    for name in accepted:
        chosen[name]["certified"] = "stored" if (folder / f"{name}.cert.xz").exists() else "checked"
    write_manifest(folder, entries)
    certified = sum(bool(entry["certified"]) for entry in proved)
    print(f"{certified} of {len(proved)} optima are certified, {len(accepted)} of them now.")
    if accepted:
        print(f"\n{summary(list(accepted.values()))}\n")
    for name, certificate in certificates.items():
        if certificate.fault:
            print(f"{name}: {certificate.fault}")


if __name__ == "__main__":
    main()
