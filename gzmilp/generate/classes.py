"""The classes of instances whose shape the caller chooses, and the paper's worst cases."""

import math
from collections.abc import Sequence
from decimal import Decimal, localcontext
from typing import Any

from gzmilp.core.checks import check_choice, check_whole
from gzmilp.errors import InputError, listed
from gzmilp.generate.draws import DECIMALS, Draws, rounded
from gzmilp.instance import (
    MAX_JOBS,
    Availability,
    Family,
    Instance,
    Job,
    Setups,
    as_availability,
    as_setups,
    availability_marks,
)

CLASSES = ("uniform", "skewed", "identical", "correlated")
ALL_CLASSES = (
    *CLASSES,
    *("loose", "oneside", "equal", "slope", "orders", "similar", "balanced", "heavy", "seconds", "opposed", "quick"),
)
SIZES = ("equal", "unequal")
WORST_CASES = ("ujr", "prk")
GENERATOR_VERSION = 1
_MOST_TIME = 10**12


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
    setup_range: Sequence[int] | None = None,
    setups: Setups | str = Setups.DETACHED,
    availability: Availability | str = Availability.BATCH,
    sizes: str = "equal",
    max_time: int = 99,
    seed: int = 0,
) -> Instance:
    """A random instance of one of `ALL_CLASSES` (docs/benchmarks.md). Its `origin` records the arguments.

    Without a `setup_range`, setups lie in 1..10, or in 1..3 for the class `quick`.
    """
    check_choice("class", job_class, ALL_CLASSES)
    check_choice("sizes", sizes, SIZES)
    jobs = check_whole("the number of jobs", jobs, 1, MAX_JOBS)
    families = check_whole("the number of families", families, 1, jobs)
    usual = (1, 3) if job_class == "quick" else (1, 10)
    low, high = check_setup_range(usual if setup_range is None else setup_range)
    max_time = check_whole("the longest time", max_time, 1, _MOST_TIME)
    seed = check_whole("the seed", seed, 0)
    draws = Draws(job_class, jobs, families, low, high, sizes, max_time, seed)
    members = [
        Family(_setup(draws, job_class, low, high), _jobs(draws, job_class, size, max_time))
        for size in _family_sizes(jobs, families, sizes)
    ]
    variant = "-unequal" if sizes == "unequal" else ""
    if max_time != 99:
        variant += f"-t{max_time}"
    name = f"{job_class}-{jobs}x{families}{variant}-s{low}_{high}-{kind_text(setups, availability)}-{seed}"
    origin: dict[str, Any] = {"generator": GENERATOR_VERSION, "class": job_class, "jobs": jobs, "families": families}
    origin |= {"setup_range": [low, high], "sizes": sizes, "max_time": max_time, "seed": seed}
    return Instance(members, setups, name, origin, availability=availability)


def worst_case(
    heuristic: str,
    k: int = 100,
    *,
    setups: Setups | str = Setups.DETACHED,
    availability: Availability | str = Availability.BATCH,
) -> Instance:
    """The family on which, with batch availability, UJR takes 2k + 2 against k + 2, or PRK and MJR 3k against 2k."""
    check_choice("worst case", heuristic, WORST_CASES)
    k = check_whole("k", k, 1, _MOST_TIME)
    jobs = [(1, k), (k, 1)] if heuristic == "ujr" else [(0, k), (k, k), (k, 0)]
    origin = {"generator": GENERATOR_VERSION, "class": f"worst-{heuristic}", "k": k}
    name = f"worst-{heuristic}-{k}-{kind_text(setups, availability)}"
    return Instance([Family((0, 0), jobs)], setups, name, origin, availability=availability)


def kind_text(setups: Setups | str, availability: Availability | str) -> str:
    """How an instance's name gives its kind of setups and its availability."""
    return "-".join([as_setups(setups), *availability_marks(as_availability(availability))])


def _setup(draws: Draws, job_class: str, low: int, high: int) -> tuple[int, int]:
    if job_class == "seconds":
        low, high = 60 * low, 60 * high
    return draws.between(low, high), 0 if job_class == "oneside" else draws.between(low, high)


def _jobs(draws: Draws, job_class: str, size: int, longest: int) -> Sequence[Job | tuple[int, int]]:
    """One family's jobs."""
    match job_class:
        case "identical":
            return [Job(*_times(draws, job_class, longest), count=size)]
        case "balanced":
            a = draws.between(_scaled(10, longest), longest)
            return [Job(a, _near(draws, a, _scaled(3, longest)), count=size)]
        case "orders":
            p = draws.between(_scaled(8, longest), _scaled(20, longest))
            q = _near(draws, p, _scaled(3, longest))
            quantities = [draws.between(1, 12) for _ in range(size)]
            return [(p * quantity, q * quantity) for quantity in quantities]
        case "similar":
            p = draws.between(_scaled(20, longest), _scaled(90, longest))
            q = draws.share(p, 70, 130)
            return [(draws.share(p, 85, 115), draws.share(q, 85, 115)) for _ in range(size)]
    return [_times(draws, job_class, longest) for _ in range(size)]


def _times(draws: Draws, job_class: str, longest: int) -> tuple[int, int]:
    """One job of a class whose jobs owe nothing to their family."""
    match job_class:
        case "skewed":
            return draws.between(1, max(1, longest * 4 // 5)), draws.between(longest // 5 + 1, longest)
        case "quick":
            return draws.between(1, _scaled(999, longest)), draws.between(1, _scaled(999, longest))
        case "seconds":
            a = draws.between(_scaled(300, longest), _scaled(9000, longest))
            return a, draws.share(a, 75, 130)
        case "heavy":
            with localcontext(DECIMALS):
                log_size = Decimal("3.3") + draws.normal()
                a, b = (math.ceil((log_size + Decimal("0.3") * draws.normal()).exp() * longest / 99) for _ in range(2))
            return a, b
    a = draws.between(1, longest)
    match job_class:
        case "correlated":
            return a, _near(draws, a, max(1, (longest + 1) // 20))
        case "loose":
            return a, _near(draws, a, _scaled(20, longest))
        case "oneside":
            return a, _near(draws, a, _scaled(10, longest))
        case "equal":
            return a, a
        case "slope":
            return a, a + _scaled(3, longest)
        case "opposed":
            return a, longest + 1 - a
    return a, draws.between(1, longest)


def _near(draws: Draws, time: int, spread: int) -> int:
    return max(1, time + draws.between(-spread, spread))


def _scaled(time: int, longest: int) -> int:
    """What a time of a class's definition becomes when its 99 becomes `longest`."""
    return rounded(time * longest, 99)


def _family_sizes(jobs: int, families: int, sizes: str) -> list[int]:
    """One job each, and the rest in equal shares or in shares of 1, 1/2, 1/3, ..."""
    weights = [10**9 // rank if sizes == "unequal" else 1 for rank in range(1, families + 1)]
    total = sum(weights)
    counts = [1 + (jobs - families) * weight // total for weight in weights]
    left = jobs - sum(counts)
    return [count + (index < left) for index, count in enumerate(counts)]
