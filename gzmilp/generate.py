"""Seeded instances. The same arguments give the same instance in every release, on every platform."""

import random
from collections.abc import Sequence
from typing import Any

from gzmilp.core.options import check_choice, check_whole
from gzmilp.errors import InputError, listed
from gzmilp.instance import MAX_JOBS, Family, Instance, Job, Setups, as_setups

CLASSES = ("uniform", "skewed", "identical", "correlated")
SIZES = ("equal", "unequal")
WORST_CASES = ("ujr", "prk")
GENERATOR_VERSION = 1
_MOST_TIME = 10**12


class Draws:
    """Whole numbers from `random.random` alone, the one method whose sequence Python promises to keep."""

    def __init__(self, *key: object) -> None:
        self._random = random.Random(" ".join(map(str, key)))

    def between(self, low: int, high: int) -> int:
        """From `low` to `high`, both included."""
        return low + int(self._random.random() * (high - low + 1))

    def shuffled(self, count: int) -> list[int]:
        """The numbers below `count` in a random order."""
        return sorted(range(count), key=lambda _: self._random.random())


def check_setup_range(setup_range: Sequence[int]) -> tuple[int, int]:
    """The least and the largest setup, if they are in order."""
    if len(setup_range := listed("the setup range", setup_range)) != 2:
        raise InputError("the setup range must be a pair: the least and the largest setup")
    low = check_whole("the least setup", setup_range[0], 0, _MOST_TIME)
    return low, check_whole("the largest setup", setup_range[1], low, _MOST_TIME)


def generate(
    job_class: str,
    jobs: int,
    families: int,
    *,
    setup_range: Sequence[int] = (1, 10),
    setups: Setups | str = Setups.DETACHED,
    sizes: str = "equal",
    max_time: int = 99,
    seed: int = 0,
) -> Instance:
    """A random instance of one of `CLASSES` (docs/benchmarks.md). Its `origin` records the arguments."""
    check_choice("class", job_class, CLASSES)
    check_choice("sizes", sizes, SIZES)
    jobs = check_whole("the number of jobs", jobs, 1, MAX_JOBS)
    families = check_whole("the number of families", families, 1, jobs)
    low, high = check_setup_range(setup_range)
    max_time = check_whole("the longest time", max_time, 1, _MOST_TIME)
    seed = check_whole("the seed", seed, 0)
    draws = Draws(job_class, jobs, families, low, high, sizes, max_time, seed)
    members = []
    for size in _family_sizes(jobs, families, sizes):
        setup = draws.between(low, high), draws.between(low, high)
        if job_class == "identical":
            members.append(Family(setup, [Job(*_times(draws, job_class, max_time), count=size)]))
        else:
            members.append(Family(setup, [_times(draws, job_class, max_time) for _ in range(size)]))
    variant = "-unequal" * (sizes == "unequal") + f"-t{max_time}" * (max_time != 99)
    name = f"{job_class}-{jobs}x{families}{variant}-s{low}_{high}-{as_setups(setups)}-{seed}"
    origin: dict[str, Any] = {"generator": GENERATOR_VERSION, "class": job_class, "jobs": jobs, "families": families}
    origin |= {"setup_range": [low, high], "sizes": sizes, "max_time": max_time, "seed": seed}
    return Instance(members, setups, name, origin)


def worst_case(heuristic: str, k: int = 100, *, setups: Setups | str = Setups.DETACHED) -> Instance:
    """The family on which UJR takes 2k + 2 against k + 2, or PRK and MJR take 3k against 2k."""
    check_choice("worst case", heuristic, WORST_CASES)
    k = check_whole("k", k, 1, _MOST_TIME)
    jobs = [(1, k), (k, 1)] if heuristic == "ujr" else [(0, k), (k, k), (k, 0)]
    origin = {"generator": GENERATOR_VERSION, "class": f"worst-{heuristic}", "k": k}
    return Instance([Family((0, 0), jobs)], setups, f"worst-{heuristic}-{k}-{as_setups(setups)}", origin)


def _times(draws: Draws, job_class: str, longest: int) -> tuple[int, int]:
    if job_class == "skewed":
        return draws.between(1, max(1, longest * 4 // 5)), draws.between(longest // 5 + 1, longest)
    a = draws.between(1, longest)
    if job_class == "correlated":
        spread = max(1, (longest + 1) // 20)
        return a, max(1, a + draws.between(-spread, spread))
    return a, draws.between(1, longest)


def _family_sizes(jobs: int, families: int, sizes: str) -> list[int]:
    """One job each, and the rest in equal shares or in shares of 1, 1/2, 1/3, ..."""
    weights = [10**9 // rank if sizes == "unequal" else 1 for rank in range(1, families + 1)]
    total = sum(weights)
    counts = [1 + (jobs - families) * weight // total for weight in weights]
    left = jobs - sum(counts)
    return [count + (index < left) for index, count in enumerate(counts)]
