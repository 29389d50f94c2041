"""Time a wheel's kernel against the one in this checkout, on fixed work, and print a Markdown table.

Both kernels run at once, under Linux on one core, so that a machine whose speed varies slows them alike. The ratio is
that of the CPU times for a unit of effort, in the median round. The exit status is 1 if the wheel's kernel takes over
10% longer for a method, in the geometric mean.
"""

import os
import sys
import tempfile
import zipfile
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import geometric_mean

import click

from scripts.building.build_kernel import KERNEL, PACKAGED
from scripts.fixed_work import CASES, Case, Ending, carry_out

TOLERANCE = 1.1
EFFORT = 400_000_000


def measure(kernel: Path, case: Case) -> Ending:
    """A process keeps the first kernel that it loads."""
    os.environ["GZMILP_KERNEL"] = str(kernel)
    if sys.platform == "linux":
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    return carry_out(case, EFFORT)


def ratio_of(pair: tuple[Ending, Ending]) -> float:
    ours, theirs = pair
    return (theirs.cpu_seconds / theirs.effort) / (ours.cpu_seconds / ours.effort)


def compare(our_kernel: Path, their_kernel: Path, rounds: int) -> dict[str, list[float]]:
    """Print a row for each case, and return each method's ratios."""
    ratios = defaultdict(list)
    with ProcessPoolExecutor(1) as our_process, ProcessPoolExecutor(1) as their_process:
        for case in CASES:
            pairs = []
            for _ in range(rounds):
                our_run = our_process.submit(measure, our_kernel, case)
                their_run = their_process.submit(measure, their_kernel, case)
                pairs.append((our_run.result(), their_run.result()))
            ours, theirs = sorted(pairs, key=ratio_of)[rounds // 2]
            ratio = ratio_of((ours, theirs))
            ratios[case.method].append(ratio)
            figures = f"{ours.cpu_seconds:.3f} | {theirs.cpu_seconds:.3f} | {ratio:.2f}"
            print(f"| {case.method} | {case.instance_name} | {figures} |", flush=True)
    return ratios


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("wheel", type=click.Path(exists=True, dir_okay=False))
@click.option("--rounds", type=click.IntRange(min=1), default=3)
def main(wheel: str, rounds: int) -> None:
    print("| method | instance | seconds here | in the wheel | ratio |")
    print("|---|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(wheel) as archive:
        ratios = compare(KERNEL / "kernel.bin", Path(archive.extract(PACKAGED, folder)), rounds)
    means = {method: geometric_mean(values) for method, values in ratios.items()}
    print("\nGeometric means: " + ", ".join(f"{method} {mean:.2f}" for method, mean in means.items()))
    if max(means.values()) > TOLERANCE:
        sys.exit(1)


if __name__ == "__main__":
    main()
