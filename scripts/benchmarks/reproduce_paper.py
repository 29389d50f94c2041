"""Check the claims of Zdrzałka (1996): Theorems 1 and 2, and the ratios 2 and 3/2. Exits with 1 if one fails."""

import sys
from collections.abc import Iterator
from fractions import Fraction
from itertools import permutations, product
from pathlib import Path

import gzmilp
from gzmilp import Batch, Family
from gzmilp.heuristics.sequence import johnson_key
from gzmilp.times import Time


def all_schedules(jobs: list[tuple[str, str]]) -> Iterator[tuple[tuple[str, tuple[str, ...]], ...]]:
    """Every order of the (family, job) pairs, cut into batches in every way."""
    for order in set(permutations(jobs)):
        for cuts in product((False, True), repeat=len(jobs) - 1):
            batches: list[tuple[str, list[str]]] = []
            for (family, job), cut in zip(order, (True, *cuts), strict=True):
                if cut or batches[-1][0] != family:
                    batches.append((family, []))
                batches[-1][1].append(job)
            yield tuple((family, tuple(sorted(names))) for family, names in batches)


def best_in_johnson_order(instance: gzmilp.Instance) -> Time:
    """Over every way to interleave the families' Johnson orders and to cut them into batches."""
    orders = {
        family.name: [job.name for job in sorted(family.jobs, key=lambda job: johnson_key(job.a, job.b))]
        for family in instance.families
    }

    def schedules(left: dict[str, list[str]]) -> Iterator[list[Batch]]:
        if not any(left.values()):
            yield []
        for family, jobs in left.items():
            for size in range(1, len(jobs) + 1):
                batch = Batch(family, dict.fromkeys(jobs[:size], 1))
                yield from ([batch, *rest] for rest in schedules(left | {family: jobs[size:]}))

    return min(gzmilp.verify(instance, schedule).makespan or 0 for schedule in schedules(orders))


def theorem_1() -> Iterator[tuple[str, bool]]:
    """The optima come from the exhaustive method, which does not use the theorem."""

    def both(instance: gzmilp.Instance) -> tuple[Time, Time]:
        return gzmilp.solve(instance, formulation="exhaustive").lower_bound, best_in_johnson_order(instance)

    grid = list(product(("uniform", "correlated", "opposed"), (1, 2), range(10)))
    hits = sum(
        len(set(both(gzmilp.generate(kind, 6, families, setup_range=(1, 40), availability="item", seed=seed)))) == 1
        for kind, families, seed in grid
    )
    yield f"Theorem 1: Johnson order reaches C* on {hits} of {len(grid)} instances of GZJ", hits == len(grid)
    best, ordered = both(gzmilp.Instance([Family((6, 34), [(24, 1), (54, 99)])], "attached", availability="item"))
    yield f"  with attached setups it fails: {ordered} against C* = {best}", (best, ordered) == (183, 194)


def theorem_2() -> Iterator[tuple[str, bool]]:
    instance = gzmilp.read(Path(__file__).parents[2] / "instances" / "theorem2.json")
    result = gzmilp.solve(instance)
    yield f"Theorem 2: C* = {result.makespan}, {result.status}", (result.makespan, result.status) == (34, "optimal")
    jobs = [(family.name, job.name) for family in instance.families for job in family.jobs for _ in range(job.count)]
    values, in_johnson_order = [], []
    for schedule in set(all_schedules(jobs)):
        batches = [Batch(family, {name: names.count(name) for name in names}) for family, names in schedule]
        values.append(gzmilp.verify(instance, batches).makespan or 0)
        if "pin" in next(names for family, names in schedule if family == "shafts"):  # (1, 2) precedes (2, 4)
            in_johnson_order.append(values[-1])
    yield f"  {values.count(34)} of all {len(values)} schedules reaches it", values.count(34) == 1 and min(values) == 34
    yield f"  with family 2 in Johnson order the best is {min(in_johnson_order)}", min(in_johnson_order) == 35


def ratios() -> Iterator[tuple[str, bool]]:
    for k in 10, 100, 10_000:
        result = gzmilp.solve(gzmilp.worst_case("ujr", k))
        ujr = result.heuristics["ujr"]
        yield (
            f"UJR, K = {k}: {ujr} / {result.makespan} = {ratio(result, 'ujr'):.4f}",
            (ujr, result.lower_bound) == (2 * k + 2, k + 2),
        )
    result = gzmilp.solve(gzmilp.worst_case("prk"))
    for name in "prk", "mjr":
        yield f"{name.upper()}, K = 100: {result.heuristics[name]} / {result.makespan}", ratio(result, name) == 1.5
    grid = product(("uniform", "skewed", "identical", "correlated"), (1, 2, 3), range(25))
    results = [gzmilp.solve(gzmilp.generate(kind, 6, families, seed=seed)) for kind, families, seed in grid]
    for name, guarantee in ("ujr", 2), ("prk", 1.5), ("mjr", 1.5):
        worst = max(ratio(result, name) for result in results)
        yield f"{name.upper()} on {len(results)} random instances: worst ratio {worst:.3f}", worst <= guarantee


def ratio(result: gzmilp.Result, heuristic: str) -> float:
    return float(Fraction(result.heuristics[heuristic]) / Fraction(result.lower_bound))


def main() -> int:
    claims = [*theorem_1(), *theorem_2(), *ratios()]
    for text, holds in claims:
        print("ok    " if holds else "FAILS ", text)
    return int(not all(holds for _, holds in claims))


if __name__ == "__main__":
    sys.exit(main())
