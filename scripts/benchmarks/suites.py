"""The generated suites that the benchmark scripts run."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import gzmilp
from gzmilp.generate import ALL_CLASSES, CLASSES, Draws
from gzmilp.generate.mixed import MIXED_KINDS, ROWS

SHAPES = [(12, 3), (20, 4), (30, 6), (50, 10), (100, 20), (1000, 200), (40, 1), (50, 5), (100, 5), (200, 20)]
SHAPES += [(500, 25), (1000, 20)]
WIDE_CLASSES = ALL_CLASSES[ALL_CLASSES.index("correlated") :]
WIDE_SHAPES = [(16, 1), (24, 2), (30, 1), (40, 4), (60, 3), (80, 8), (120, 6), (150, 15), (300, 10), (600, 30)]
RULE_KINDS = ("size", "count", "timing", "all")
RULE_CLASSES = (*CLASSES, "similar", "pieces")
"""`pieces` has a third as many rows as the shape has jobs, with the times of `loose` and quantities of 1 to 12."""
RULE_SHAPES = [(24, 2), (60, 6), (150, 10), (400, 40)]
KINDS = list(gzmilp.Setups)
SEED = 2026


def standard() -> dict[str, list[gzmilp.Instance]]:
    """For each shape, each class with small and with medium setups; the two kinds of setups alternate."""
    return {
        f"{jobs}x{families}": [
            gzmilp.generate(job_class, jobs, families, setup_range=setups, setups=KINDS[(s + c + r) % 2], seed=SEED)
            for (c, job_class), (r, setups) in product(enumerate(CLASSES), enumerate([(1, 10), (10, 50)]))
        ]
        for s, (jobs, families) in enumerate(SHAPES)
    }


def wide(seed: int = SEED) -> dict[str, list[gzmilp.Instance]]:
    """For each class of balanced lines, each shape. Small and medium setups alternate, and so do their two kinds."""

    def member(job_class: str, place: int) -> gzmilp.Instance:
        turn = job_class not in ("correlated", "orders", "balanced", "heavy", "seconds", "quick")
        setups = None if job_class == "quick" else [(1, 10), (10, 50)][(place + turn) % 2]
        kind = KINDS[(place // 2 + turn + 1) % 2]
        return gzmilp.generate(job_class, *WIDE_SHAPES[place], setup_range=setups, setups=kind, seed=seed)

    return {job_class: [member(job_class, place) for place in range(len(WIDE_SHAPES))] for job_class in WIDE_CLASSES}


def mixed_member(seed: int) -> gzmilp.Instance:
    """The two kinds of setups alternate, also among the seeds 30 apart, which are of one kind and size."""
    return gzmilp.generate_mixed(seed, setups=KINDS[(seed + seed // 30) % 2])


def mixed() -> dict[str, list[gzmilp.Instance]]:
    """150 instances, each by a recipe of its own, by kind and size."""
    groups: dict[str, list[gzmilp.Instance]] = {f"{kind} {size}": [] for kind in MIXED_KINDS for size in ROWS}
    for seed in range(SEED, SEED + 150):
        instance = mixed_member(seed)
        assert instance.origin
        groups[f"{instance.origin['kind']} {instance.origin['size']}"].append(instance)
    return {title: members for title, members in groups.items() if members}


def batches() -> dict[str, list[gzmilp.Instance]]:
    """Lot streaming: 10 families of 10,000 identical jobs."""
    return {
        f"setups {low}..{high}": [
            gzmilp.generate("identical", 100_000, 10, setup_range=(low, high), setups=KINDS[k % 2], seed=SEED + k)
            for k in range(20)
        ]
        for low, high in [(1, 10), (10, 50), (50, 200)]
    }


def stress() -> dict[str, list[gzmilp.Instance]]:
    """Each class and four shapes, with one thing changed."""
    grid = list(enumerate(product(CLASSES, [(50, 10), (100, 5), (200, 20), (1000, 20)])))

    def group(setup_range: tuple[int, int], sizes: str = "equal", max_time: int = 99) -> list[gzmilp.Instance]:
        return [
            gzmilp.generate(
                job_class,
                *shape,
                setup_range=setup_range,
                sizes=sizes,
                max_time=max_time,
                setups=KINDS[k % 2],
                seed=SEED,
            )
            for k, (job_class, shape) in grid
        ]

    return {
        "unequal families": group((1, 10), sizes="unequal"),
        "setups 50..200": group((50, 200)),
        "no setups": group((0, 0)),
        "times to 10,000": group((100, 1000), max_time=10_000),
    }


def rules() -> dict[str, list[gzmilp.Instance]]:
    """For each kind of plant rule and for all together, each class in each shape. Setups vary as in `standard`."""
    return {
        kind: [
            ruled_member(kind, job_class, shape, turn=k + c + s)
            for (c, job_class), (s, shape) in product(enumerate(RULE_CLASSES), enumerate(RULE_SHAPES))
        ]
        for k, kind in enumerate(RULE_KINDS)
    }


def ruled_member(kind: str, job_class: str, shape: tuple[int, int], turn: int) -> gzmilp.Instance:
    """A size is 2 to half the family. A family may have 1 to 3 batches, or up to 2 more than its size forces."""
    draws = Draws("rules suite", kind, job_class, *shape, SEED)
    jobs, families = shape
    plain = gzmilp.generate(
        "loose" if job_class == "pieces" else job_class,
        max(jobs // 3, 3 * families) if job_class == "pieces" else jobs,
        families,
        setup_range=[(1, 10), (10, 50)][turn // 2 % 2],
        seed=SEED + RULE_KINDS.index(kind),
    )
    members = []
    for family in plain.families:
        if job_class == "pieces":
            family = replace(family, jobs=tuple(replace(job, count=draws.between(1, 12)) for job in family.jobs))
        count = sum(job.count for job in family.jobs)
        size = draws.between(2, max(2, count // 2)) if kind in ("size", "all") else None
        least = -(-count // size) if size else 1
        batches = least + draws.between(0, 2) if kind in ("count", "all") else None
        transport = draws.between(0, 150) if kind in ("timing", "all") else 0
        members.append(replace(family, max_batch_size=size, max_batches=batches, transport_time=transport))
    ready = (0, 0)
    if kind in ("timing", "all"):
        ready = draws.between(0, 100) if draws.chance(50) else 0, draws.between(1, 300)
    setups = KINDS[turn % 2]
    name = f"{kind}-{job_class}-{jobs}x{families}-{setups}"
    return gzmilp.Instance(members, setups, name, {"class": job_class}, ready=ready)


SUITES: dict[str, Callable[[], dict[str, list[gzmilp.Instance]]]] = {
    "standard": standard,
    "wide": wide,
    "mixed": mixed,
    "lots": batches,
    "stress": stress,
    "rules": rules,
}
