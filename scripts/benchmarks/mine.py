"""Solve random recipes of the class `mixed`, and list the largest gaps and the bounds that stand still."""

import math
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import click

import gzmilp
from scripts.benchmarks.suites import mixed_member

STILL = 0.02
"""A bound stands still if the second half of the run adds less than this share of the gap that is left."""


class Point(NamedTuple):
    seconds: float
    makespan: float
    bound: float


class Find(NamedTuple):
    seed: int
    name: str
    trace: list[Point]

    def at(self, seconds: float) -> Point:
        """The last point up to then, or else the first."""
        earlier = [point for point in self.trace if point.seconds <= seconds]
        return earlier[-1] if earlier else self.trace[0]

    def gap(self, seconds: float = math.inf) -> float:
        """In percent."""
        point = self.at(seconds)
        return 100 * (point.makespan - point.bound) / point.makespan

    def stands_still(self) -> bool:
        last = self.trace[-1]
        rise = last.bound - self.at(last.seconds / 2).bound
        return rise < STILL * (last.makespan - last.bound)


def solve(time_limit: float, seed: int) -> Find:
    instance = mixed_member(seed)
    trace = gzmilp.solve(instance, time_limit=time_limit).trace
    points = [Point(seconds, float(makespan), float(bound or 0)) for seconds, makespan, bound in trace if makespan]
    return Find(seed, instance.name, points)


def row(title: str, gaps: list[float]) -> str:
    shares = (f"{100 * fmean(gap <= most for gap in gaps):.1f}%" for most in (0, 0.01, 0.1))
    return f"| {title} | {' | '.join(shares)} | {fmean(gaps):.4f} | {max(gaps):.3f} |"


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("count", type=click.IntRange(1))
@click.option("--first-seed", default=10_000)
@click.option("--time-limit", default=10.0)
@click.option("--workers", default=2)
@click.option("--most", default=20, help="The length of each list.")
@click.option("-o", "--output", type=Path, help="Write the listed instances into this folder.")
def main(count: int, first_seed: int, time_limit: float, workers: int, most: int, output: Path | None) -> None:
    with ProcessPoolExecutor(workers) as pool:
        finds = list(pool.map(partial(solve, time_limit), range(first_seed, first_seed + count)))
    print("| after | proved | within 0.01% | within 0.1% | mean gap % | worst gap % |\n|:--|--:|--:|--:|--:|--:|")
    print(row(f"{time_limit:g} s", [find.gap() for find in finds]))

    still_open = sorted((find for find in finds if find.gap()), key=Find.gap, reverse=True)
    lists = {"largest gaps": still_open, "the bound stands still": list(filter(Find.stands_still, still_open))}
    for title, listed in lists.items():
        print(f"\n{title}:")
        for find in listed[:most]:
            print(f"  {find.gap():.3f}%  {find.name}")
            if output:
                output.mkdir(parents=True, exist_ok=True)
                gzmilp.write(mixed_member(find.seed), output / f"{find.name}.json")


if __name__ == "__main__":
    main()
