"""The checker's frontiers and pricers, each against a plain list of all that it stands for."""

import io
import math
import random
from itertools import pairwise, product
from operator import mul

import pytest
from helpers.support import seeds
from hypothesis import given, settings
from hypothesis import strategies as st

from gzmilp import checker
from gzmilp.checker import BOTH, Levels, Listed, Problem, Region, Row, Rules, Tariff, Toll

fewer = settings(max_examples=settings.default.max_examples // 2)


@pytest.fixture(autouse=True, scope="module")
def small_blocks():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checker, "BLOCK", 2)
        yield


def one_family(rng, most_rows, items=False, sized=False):
    longest = rng.choice([2, 9, 40])
    rows = [
        Row(rng.randint(0, longest), rng.randint(0, longest), rng.choice([1, 1, 2]))
        for _ in range(rng.randint(1, most_rows))
    ]
    setup = rng.randint(0, 9), rng.choice([0, 3, 30])
    rules = Rules(rng.choice([0, 0, 7]), rng.choice([None, 2, 3]) if sized else None)
    problem = Problem([Listed(setup, rows, rules)], rng.random() < 0.5, items)
    return problem, problem.families[0]


def no_steps(version):
    steps = checker.Steps(io.BytesIO(), 1, math.inf, None)
    steps.version = version
    return steps


def sums(family, counts):
    return tuple(checker.work(family.holding(counts), machine) for machine in (0, 1))


@fewer
@given(seeds)
def test_a_frontier_keeps_every_subset_of_a_box(seed):
    rng = random.Random(seed)
    _, family = one_family(rng, 6)
    side = rng.randint(0, 1)
    ranges = [rng.choice([(0, row.copies)] * 4 + [(1, row.copies), (0, row.copies - 1)]) for row in family.rows]
    pairs = [sums(family, counts) for counts in product(*(range(least, most + 1) for least, most in ranges))]
    pairs = [(pair[side], pair[1 - side]) for pair in pairs]
    for effort in [0, 10**6] * 10:
        take_min, take_max = sorted(rng.randint(-2, family.total[side] + 2) for _ in range(2))
        give_min = rng.randint(0, family.total[1 - side] // 2)
        inside = [(take, give) for take, give in pairs if take_min <= take <= take_max and give >= give_min]
        frontier = checker.frontier_of(checker.Subsets(family, side, ranges), take_max, effort)
        try:
            box = frontier.tighten(take_min, take_max, give_min, 999, 999)
        except checker.Refuted:
            assert not inside
            continue
        for take, give in inside:
            assert box.take_min <= take <= box.take_max
            assert box.give_min <= give <= box.give_max
            assert give - take <= box.gain_max
        if effort:
            assert box.give_max == max(give for take, give in pairs if take <= take_max)
            assert box.gain_max == max(give - max(take, box.take_min) for take, give in pairs if take <= box.take_max)


@fewer
@given(seeds)
def test_a_chain_has_the_points_of_its_definition(seed):
    rng = random.Random(seed)
    _, family = one_family(rng, 6)
    width = rng.choice([1, 2, 7, 1000])
    pairs = [sums(family, counts) for counts in product(*(range(row.copies + 1) for row in family.rows))]
    points = [(0, 0)]
    for start in range(0, family.total[0] + 1, width):
        most = max(b for a, b in pairs if a < start + width)
        if most > points[-1][1]:
            points.append((start, most))
    if points[1:][-1:] != [tuple(family.total)]:
        points.append(tuple(family.total))
    assert checker.chain_points(family, width) == points


class Weights:
    """Random weights, and a batch's cost as models/levels.md defines it."""

    def __init__(self, rng, family, cap, knows_jobs):
        self.family = family
        self.cap = rng.choice([cap, rng.randint(cap // 2, cap)])
        self.levels = [[(rng.randint(0, self.cap), rng.randint(0, 9)) for _ in range(3)] for _ in range(2)]
        self.prices = [rng.randint(-200, 200) for _ in family.rows]
        self.tolls = []
        for _ in range(rng.randint(0, 3)):
            jobs = [(rng.randrange(len(family.rows)), rng.randint(1, 2))] if knows_jobs and rng.random() < 0.3 else []
            most = rng.choice([None, rng.randint(0, cap)])
            region = Region(0, rng.randint(0, BOTH), rng.randint(0, 1), rng.randint(0, cap // 2), most, jobs)
            self.tolls.append(Toll(region, rng.randint(-300, 300)))

    def tariff(self):
        return Tariff(self.family, Levels(self.levels), self.tolls, self.prices, self.cap)

    def cost(self, needs, counts):
        if max(needs) > self.cap:
            return math.inf
        side = int(needs[0] > needs[1])
        foot = max(0, needs[side])
        top = foot + needs[1 - side] - needs[side]
        cost = sum(weight * self.family.setup[1 - own] for own in (0, 1) for _, weight in self.levels[own])
        cost -= sum(weight * (min(top, max(foot, height)) - foot) for height, weight in self.levels[side])
        for region, amount in self.tolls:
            most = math.inf if region.most is None else region.most
            inside = region.side in (side, BOTH) and region.least <= (foot, top)[region.end] <= most
            if inside and all(counts[row] >= copies for row, copies in region.jobs):
                cost += amount
        return cost


def partitions(left):
    if not any(left):
        yield []
    for batch in filter(any, product(*(range(copies + 1) for copies in left))):
        for rest in partitions([copies - taken for copies, taken in zip(left, batch, strict=True)]):
            if not rest or batch >= rest[0]:
                yield [batch, *rest]


def cuts(points):
    for chosen in product([False, True], repeat=points - 2):
        yield list(pairwise([0, *(point for point, cut in enumerate(chosen, 1) if cut), points - 1]))


def all_ways(problem, family, kind):
    """Each partition that the pricer stands for, as the needs and counts of its batches."""
    copies = [row.copies for row in family.rows]
    if kind == 1:
        points = checker.chain_points(family, 1)
        return [
            [([family.head[k] + points[end][k] - points[first][k] for k in (0, 1)], None) for first, end in way]
            for way in cuts(len(points))
        ]
    ways = partitions(copies)
    if kind == "stretches":
        ways = [
            [[number if first <= row < end else 0 for row, number in enumerate(copies)] for first, end in way]
            for way in cuts(len(copies) + 1)
        ]
    return [[(problem.needs(family, family.holding(counts)), counts) for counts in way] for way in ways]


@pytest.mark.parametrize("kind", ["subsets", "stretches", "jobs", 1])
@fewer
@given(seeds)
def test_a_pricer_is_exact_and_narrowing_keeps_what_lies_within_the_margin(kind, seed):
    rng = random.Random(seed)
    problem, family = one_family(rng, 3, items=kind == "stretches")
    while (kind == "stretches" and not problem.detached) or (kind == 1 and len(checker.chain_points(family, 1)) > 11):
        problem, family = one_family(rng, 3, problem.items)
    cap = max(family.setup) + sum(family.total) + family.rules.transport
    pricer, ways = checker.make_pricer(problem, family, kind, cap, no_steps(1)), all_ways(problem, family, kind)

    def total(weights, way):
        return sum(weights.cost(*batch) for batch in way)

    first = Weights(rng, family, cap, pricer.knows_jobs)
    quote = pricer.quote(first.tariff())
    if kind == "jobs":
        batches = [batch for way in ways for batch in way]
        least = min(first.cost(needs, counts) - sum(map(mul, counts, first.prices)) for needs, counts in batches)
        least = sum(map(mul, first.prices, (row.copies for row in family.rows))) + family.jobs * min(0, least)
        has_blank_job = any(row.a == row.b == 0 for row in family.rows)  # which lets the empty batch in
        assert quote.least <= least if has_blank_job else quote.least == least
    else:
        assert quote.least == min(total(first, way) for way in ways)

    if quote.least < math.inf:
        margin = rng.choice([0, 50, 500, 5000])
        kept = [way for way in ways if total(first, way) <= quote.least + margin]
        narrowed = quote.narrowed(margin)
        for _ in range(5):
            second = Weights(rng, family, cap, pricer.knows_jobs)
            least = narrowed.quote(second.tariff()).least
            assert all(least <= total(second, way) for way in kept)


def any_cut(rng, fitting):
    row = rng.randrange(len(fitting))
    return (row, rng.randrange(fitting[row])) if fitting[row] else None


@given(seeds, st.sampled_from([1, 2, 5, 20, 1000]))
def test_no_choice_of_flips_costs_less_than_its_completion(seed, cells):
    """Lemma 13. With cells of one unit the table is exact."""
    rng = random.Random(seed)
    shifts = [rng.randint(-30, 30) for _ in range(6)]
    flips = [checker.Flip(0, 1 if shift > 0 else -1, rng.randint(0, 9), (shift,)) for shift in shifts]
    first, valley, budget = rng.randint(-20, 60), rng.randint(0, 60), rng.randint(1, 60)
    term = {value: max(2 * (valley - value), value - valley) for value in range(valley - 9, valley + 15)}
    corners = [(value, term[value]) for value in (valley - 9, valley, valley + 14)]
    table = checker.Completions(flips, 0, first, corners, budget, cells)

    def cheapest(place, value):
        if place == len(flips):
            least = term.get(value, budget)
        else:
            flipped = flips[place].cost + cheapest(place + 1, value + shifts[place])
            least = min(cheapest(place + 1, value), flipped)
        tabled = min(budget, table.least_cost(place, (value,)))
        assert tabled <= least
        assert cells < 1000 or tabled == min(budget, least)
        return least

    cheapest(0, first)


@pytest.mark.parametrize("guesses", [True, False])
@fewer
@given(seeds, st.sampled_from([0, 1, 3, 10, 2048]))
def test_job_prices_hold_exactly_up_to_the_cheapest_batch_whatever_the_multipliers(guesses, seed, cells):
    rng = random.Random(seed)
    problem, family = one_family(rng, 5, sized=True)
    weights = Weights(rng, family, max(family.setup) + sum(family.total) + 7, knows_jobs=True)
    batches = [counts for counts in product(*(range(row.copies + 1) for row in family.rows)) if any(counts)]
    costs = [
        weights.cost(problem.needs(family, family.holding(counts)), counts) - sum(map(mul, counts, weights.prices))
        for counts in batches
        if sum(counts) <= family.max_size
    ]
    floor = min(0, *costs)
    all_prices = sum(map(mul, weights.prices, (row.copies for row in family.rows)))
    pricer = checker.JobPricer(family, 5, no_steps(2))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(checker, "SEARCHES", [(0, 1), (cells, math.inf)])
        patch.setattr(checker, "PAYING_SPLIT", rng.choice([1, 10**30]))
        if not guesses:
            patch.setattr(checker.Guesser, "long_fraction", lambda _, box, fitting: any_cut(rng, fitting))
            patch.setattr(checker.Guesser, "factors", lambda *_: [rng.randint(-(2**29), 2**29) for _ in range(4)])
        weights.prices.insert(0, floor)
        assert pricer.quote(weights.tariff()).least == all_prices + 5 * floor
        weights.prices[0] += 1
        with pytest.raises(checker.Rejected, match="floor"):
            pricer.quote(weights.tariff())


@fewer
@given(seeds)
def test_each_subset_lies_under_the_last_cell_that_starts_within_its_a(seed):
    rng = random.Random(seed)
    _, family = one_family(rng, 7)
    starts = sorted(
        {rng.randint(1, family.total[0] + 1) for _ in range(rng.choice([0, 3, 30]))} - {family.total[0] + 1}
    )
    cells = checker.chain_cells(family, rng.choice([1, 2, 4, 999]), [0, *starts])
    pairs = [sums(family, counts) for counts in product(*(range(row.copies + 1) for row in family.rows))]
    for a, b in pairs:
        cell = [cell for cell in cells if cell.first <= a][-1]
        pareto_b = max(other_b for other_a, other_b in pairs if other_a <= a)
        pareto_a = min(other_a for other_a, other_b in pairs if other_b >= pareto_b)
        own = [cell for cell in cells if cell.first <= pareto_a][-1]
        assert cell.most_b >= b
        assert own.most_b >= b and own.most_gain >= b - a
