"""The class `mixed`: each seed draws a recipe of its own, and then an instance by that recipe."""

from bisect import bisect_left
from decimal import Decimal, localcontext
from itertools import accumulate
from typing import Any, NamedTuple

from gzmilp.core.checks import check_whole
from gzmilp.generate.classes import GENERATOR_VERSION, kind_text
from gzmilp.generate.draws import DECIMALS, Draws
from gzmilp.instance import Availability, Family, Instance, Job, Setups

MIXED = "mixed"
MIXED_KINDS = ("jobs", "orders", "lots")
ROWS = {"small": (6, 39), "medium": (40, 299), "large": (300, 3000)}

_SHARES = {"jobs": (4, 5, 7), "orders": (1, 3, 4), "lots": (2, 2, 2)}
"""Of any 30 seeds in a row, how many are of each kind and each range of rows."""
_CELLS = [
    (kind, rows)
    for kind in MIXED_KINDS
    for rows, share in zip(ROWS.values(), _SHARES[kind], strict=True)
    for _ in range(share)
]
_STRIDE = 7
"""It has no factor in common with the number of cells, so a few seeds in a row already differ in kind and size."""
_MOST_LOTS = 200
_LARGEST_QUANTITIES = {"jobs": (1,), "orders": (5, 20, 50), "lots": (200, 200, 2000)}
_SETUP_SHARES = [("1", "1"), ("1", "1"), ("1", "0.2"), ("0.2", "1"), ("1", "0"), ("0", "1")]
_HEAVIEST = 20_000


class Recipe(NamedTuple):
    """docs/benchmarks.md says what each part is drawn from. A sigma is that of a logarithm."""

    kind: str
    rows: int
    families: int
    largest_quantity: int
    typical_time: int
    size_sigma_by_job: Decimal
    size_sigma_by_family: Decimal
    ratio_sigma_by_job: Decimal
    ratio_sigma_by_family: Decimal
    load: Decimal
    """The factor on every b."""
    load_is_exact: bool
    """Whether the loads are first made equal, so that `load` is their ratio but for rounding."""
    setup_1: Decimal
    """In typical times, as is `setup_2`."""
    setup_2: Decimal
    setups_differ: bool

    @property
    def size(self) -> str:
        """`small`, `medium` or `large`."""
        return next(size for size, (_, most) in ROWS.items() if self.rows <= most)


class _Row(NamedTuple):
    a: Decimal
    b: Decimal
    quantity: int


def generate_mixed(
    seed: int = 0, *, setups: Setups | str = Setups.DETACHED, availability: Availability | str = Availability.BATCH
) -> Instance:
    """An instance whose shape, unit of time, quantities and setups all follow from the seed (docs/benchmarks.md).

    Its `origin` records the recipe.
    """
    seed = check_whole("the seed", seed, 0)
    draws = Draws(MIXED, seed)
    with localcontext(DECIMALS):
        recipe = _recipe(draws, *_CELLS[seed * _STRIDE % len(_CELLS)])
        families = _families(draws, recipe)
    shape = f"{recipe.kind}-{recipe.size}-{recipe.rows}x{recipe.families}"
    name = f"{MIXED}-{shape}-{kind_text(setups, availability)}-{seed}"
    origin: dict[str, Any] = {"generator": GENERATOR_VERSION, "class": MIXED, "seed": seed, "size": recipe.size}
    origin |= {part: float(value) if isinstance(value, Decimal) else value for part, value in recipe._asdict().items()}
    return Instance(families, setups, name, origin, availability=availability)


def _recipe(draws: Draws, kind: str, row_range: tuple[int, int]) -> Recipe:
    def one_of(*numbers: str) -> Decimal:
        return Decimal(draws.choice(numbers))

    rows = round(draws.log_uniform(*row_range))
    if kind == "lots":
        rows = min(rows, _MOST_LOTS)
        rows_per_family = draws.log_uniform(1, 12)
    else:
        rows_per_family = draws.log_uniform(Decimal("1.5"), 150)
    largest_quantity = draws.choice(_LARGEST_QUANTITIES[kind])
    longest_setup = Decimal("0.3") if draws.chance(30) else 8
    setup = round(draws.log_uniform(Decimal("0.01"), longest_setup) * Decimal(largest_quantity).sqrt(), 3)
    share_1, share_2 = map(Decimal, draws.choice(_SETUP_SHARES))
    return Recipe(
        kind=kind,
        rows=rows,
        families=max(1, round(rows / rows_per_family)),
        largest_quantity=largest_quantity,
        typical_time=round(draws.log_uniform(5, 20_000)),
        size_sigma_by_job=one_of("0.1", "0.4", "0.8", "1.2"),
        size_sigma_by_family=one_of("0", "0.3", "0.8"),
        ratio_sigma_by_job=one_of("0", "0.02", "0.1", "0.3", "0.8"),
        ratio_sigma_by_family=one_of("0", "0", "0.05", "0.3"),
        load=one_of("0.9", "1", "1", "1.02", "1.1", "1.3"),
        load_is_exact=draws.chance(60),
        setup_1=setup * share_1,
        setup_2=setup * share_2,
        setups_differ=draws.chance(70),
    )


def _families(draws: Draws, recipe: Recipe) -> list[Family]:
    drawn = [_rows(draws, recipe, count) for count in _row_counts(draws, recipe)]
    factor = recipe.load
    if recipe.load_is_exact:
        load_1 = sum(row.a * row.quantity for rows in drawn for row in rows)
        load_2 = sum(row.b * row.quantity for rows in drawn for row in rows)
        factor = factor * load_1 / load_2
    families = []
    for rows in drawn:
        jobs = [Job(max(1, round(row.a)), max(1, round(row.b * factor)), count=row.quantity) for row in rows]
        setup = _setup(draws, recipe, recipe.setup_1), _setup(draws, recipe, recipe.setup_2)
        families.append(Family(setup, jobs))
    return families


def _row_counts(draws: Draws, recipe: Recipe) -> list[int]:
    """One row each, and the rest by lot. Half the families are heavy, and most others have under a tenth the weight."""
    weights = [
        _HEAVIEST if draws.chance(50) else min(_HEAVIEST, 10**6 // draws.between(1, 1000))
        for _ in range(recipe.families)
    ]
    ends = list(accumulate(weights))
    counts = [1] * recipe.families
    for _ in range(recipe.rows - recipe.families):
        counts[bisect_left(ends, draws.between(1, ends[-1]))] += 1
    return counts


def _rows(draws: Draws, recipe: Recipe, count: int) -> list[_Row]:
    """One family's, before the load is set and the times are rounded."""
    family_size = recipe.size_sigma_by_family * draws.bell()
    family_ratio = recipe.ratio_sigma_by_family * draws.bell()
    rows = []
    for _ in range(count):
        a = recipe.typical_time * (family_size + recipe.size_sigma_by_job * draws.bell()).exp()
        b = a * (family_ratio + recipe.ratio_sigma_by_job * draws.bell()).exp()
        rows.append(_Row(a, b, round(draws.log_uniform(1, recipe.largest_quantity))))
    return rows


def _setup(draws: Draws, recipe: Recipe, typical_times: Decimal) -> int:
    setup = typical_times * recipe.typical_time
    if recipe.setups_differ:
        setup *= draws.uniform(Decimal("0.3"), Decimal("1.7"))
    return round(setup)
