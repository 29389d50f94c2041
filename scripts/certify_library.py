"""Make a certificate for each proved optimum of instances/library, and check it with the checker alone.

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
from manifest import LIBRARY, read_manifest, write_manifest

import gzmilp
from gzmilp import checker
from gzmilp.bench.pools import usable_cores

MOST_BYTES = 6_000_000
"""Small files take more than their bytes on a disk."""


class Made(NamedTuple):
    path: Path
    size: int
    solving: float
    checking: float
    fault: str


def made(name: str, folder: Path, scratch: Path, time_limit: float, check_limit: float) -> Made:
    """A rejected certificate is an error; one that is not finished or not checked in time has a `fault`."""
    source, path = folder / f"{name}.json", scratch / f"{name}.cert.xz"
    instance, start = gzmilp.read(source), gzmilp.load_schedule(folder / f"{name}.result.json")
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
def main(folder: Path, **limits: Any) -> None:
    entries = read_manifest(folder)
    names = [entry["name"] for entry in entries if entry["status"] == "optimal"]
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(usable_cores()) as pool:
        work = partial(made, folder=folder, scratch=Path(scratch), **limits)
        certificates = dict(zip(names, pool.map(work, names), strict=True))
        accepted = {name: certificate for name, certificate in certificates.items() if not certificate.fault}
        for old in folder.glob("*.cert.xz"):
            old.unlink()
        room = MOST_BYTES - sum(path.stat().st_size for path in folder.iterdir())
        for certificate in sorted(accepted.values(), key=lambda certificate: certificate.size):
            if (room := room - certificate.size) >= 0:
                shutil.copy(certificate.path, folder)
    for entry in entries:
        stored = (folder / f"{entry['name']}.cert.xz").exists()
        entry["certified"] = "stored" if stored else "checked" if entry["name"] in accepted else ""
    write_manifest(folder, entries)
    print(f"{len(accepted)} of {len(names)} optima are certified.\n\n{summary(list(accepted.values()))}\n")
    for name, certificate in certificates.items():
        if certificate.fault:
            print(f"{name}: {certificate.fault}")


if __name__ == "__main__":
    main()
