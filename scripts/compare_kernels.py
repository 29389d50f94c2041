"""Time a wheel's kernel against the one in this checkout, on fixed work, and print a Markdown table.

Each method gets the same instances and the same effort in both. The kernels take turns, and the least CPU time for a
unit of effort counts. The exit status is 1 if the wheel's kernel takes over 10% longer for a method.
"""

import os
import sys
import tempfile
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import geometric_mean

import click

import gzmilp
from gzmilp.core.encoding import Encoding
from gzmilp.core.incumbent import Incumbent
from gzmilp.core.reduction import Reduction
from gzmilp.core.workers import Work, limited
from gzmilp.heuristics.search import search
from gzmilp.proofs.levels import LevelBound
from gzmilp.proofs.states import prove_by_states
from gzmilp.proofs.tree import prove_by_tree

KERNEL = "gzmilp/kernel/kernel.bin"
TOLERANCE = 1.1
EFFORT = 400_000_000

CASES = [
    ("search", "correlated", 600, 12, "batch"),
    ("search", "balanced", 100, 5, "batch"),
    ("search", "identical", 1000, 50, "batch"),
    ("search", "balanced", 200, 10, "item"),
    ("levels", "correlated", 100, 5, "batch"),
    ("levels", "correlated", 600, 12, "batch"),
    ("levels", "equal", 100, 5, "batch"),
    ("levels", "similar", 300, 30, "batch"),
    ("levels", "heavy", 1000, 50, "batch"),
    ("levels", "seconds", 100, 5, "batch"),
    ("states", "correlated", 18, 1, "batch"),
    ("states", "correlated", 18, 2, "batch"),
    ("states", "equal", 18, 2, "item"),
    ("tree", "correlated", 100, 5, "batch"),
    ("tree", "balanced", 40, 4, "batch"),
]
"""The method, and the instance's class, jobs, families and availability."""


def work_of(method: str, incumbent: Incumbent) -> Work:
    if method == "search":
        return search(incumbent, seed=0)
    if method == "levels":
        return next(LevelBound(incumbent).works())
    if method == "states":
        return prove_by_states(incumbent)
    return prove_by_tree(incumbent)


def measure(kernel: Path, case: int) -> tuple[float, int]:
    """The CPU seconds and the effort. A process can load one kernel only."""
    os.environ["GZMILP_KERNEL"] = str(kernel)
    method, job_class, jobs, families, availability = CASES[case]
    instance = gzmilp.generate(job_class, jobs, families, availability=availability, seed=1)
    problem = Reduction(Encoding(instance).problem).problem
    plan = [problem.whole(family) for family in range(families)]
    incumbent = Incumbent(problem, plan, "whole families", deadline=float("inf"))
    work = limited(work_of(method, incumbent), EFFORT)
    began = time.process_time()
    effort = sum(work)
    return time.process_time() - began, effort


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("wheel", type=click.Path(exists=True, dir_okay=False))
@click.option("--rounds", type=click.IntRange(min=1), default=7)
def main(wheel: str, rounds: int) -> None:
    ratios: dict[str, list[float]] = {}
    print("| method | instance | effort here | in the wheel | seconds here | in the wheel | ratio |")
    print("|---|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder, zipfile.ZipFile(wheel) as archive:
        kernels = Path(__file__).resolve().parents[1] / KERNEL, Path(archive.extract(KERNEL, folder))
        with ProcessPoolExecutor(1) as first, ProcessPoolExecutor(1) as second:
            for case, (method, *instance) in enumerate(CASES):
                ours, theirs = [], []
                for _ in range(rounds):
                    ours.append(first.submit(measure, kernels[0], case).result())
                    theirs.append(second.submit(measure, kernels[1], case).result())
                (our_seconds, our_effort), (their_seconds, their_effort) = min(ours), min(theirs)
                ratio = (their_seconds / their_effort) / (our_seconds / our_effort)
                ratios.setdefault(method, []).append(ratio)
                figures = f"{our_effort:,} | {their_effort:,} | {our_seconds:.3f} | {their_seconds:.3f} | {ratio:.2f}"
                print(f"| {method} | {' '.join(map(str, instance))} | {figures} |", flush=True)
    means = {method: geometric_mean(values) for method, values in ratios.items()}
    print("\nGeometric means: " + ", ".join(f"{method} {mean:.2f}" for method, mean in means.items()))
    if max(means.values()) > TOLERANCE:
        sys.exit(1)


if __name__ == "__main__":
    main()
