"""Solving under item availability: the lemmas of models/items.md, and every route."""

import json
from itertools import permutations

import pytest
from helpers.support import ROOT, THEOREM_2, by_items, instance_of, item_problems, optimum, problems, run, solved
from hypothesis import given, settings

import gzmilp
from gzmilp import Family, Instance
from gzmilp.core.items import ItemProblem
from gzmilp.core.problem import Problem
from gzmilp.io.instance_json import parse_instance
from gzmilp.proofs.routes import ROUTES

small = problems(jobs=6).map(by_items)
FORMULATIONS = [name for name, route in ROUTES.items() if route.applies(ItemProblem((), True))]


def by_recurrence(problem, batches, free_2=0):
    """When machine 2 ends, for (family, rows of single jobs) in the order given."""
    free_1 = 0
    for index, rows in batches:
        setup_1, setup_2, a, b = problem.families[index][:4]
        for row in rows:
            free_1 += setup_1 + a[row]
            start = max(free_1, free_2 + setup_2) if problem.detached else max(free_1, free_2) + setup_2
            free_2, setup_1, setup_2 = start + b[row], 0, 0
    return free_2


def singly(shares):
    return [row for row, count in shares for _ in range(count)]


@given(small)
def test_a_batchs_best_order_is_johnsons_behind_a_leader(problem):
    """Lemmas 5 and 6, from any moment at which machine 2 falls free."""
    batch = problem.whole(0)
    need, (_, time_2) = problem.needs(batch)[0], problem.durations(batch)
    for free_2 in -(10**6), need - 1, need + 1:
        best = min(by_recurrence(problem, [(0, rows)], free_2) for rows in set(permutations(singly(batch.jobs))))
        assert best == by_recurrence(problem, [(0, singly(problem.runs(batch)))], free_2) == max(need, free_2) + time_2


@given(small)
def test_no_batch_needs_less_than_the_least_needs(problem):
    least = problem.least_needs(0)
    for batch in Problem.useful_batches(problem, 0):
        assert all(need >= bound for need, bound in zip(problem.needs(batch), least, strict=True))


@given(problems(jobs=5))
def test_ujr_is_the_best_schedule_with_unsplit_families(problem):
    problem = by_items(problem)
    orders = [set(permutations(singly(problem.whole(index).jobs))) for index in range(len(problem.families))]

    def schedules(left):
        if not left:
            yield []
        for index in left:
            yield from ([(index, rows), *rest] for rows in orders[index] for rest in schedules(left - {index}))

    best = min(by_recurrence(problem, batches) for batches in schedules(set(range(len(orders)))))
    assert gzmilp.solve(instance_of(problem), "ujr").makespan == best


@pytest.mark.kernel
@settings(max_examples=settings.default.max_examples // 2)
@given(item_problems)
def test_solve_gives_the_optimum_and_it_is_no_longer_than_with_whole_batches(problem):
    result = gzmilp.solve(instance_of(problem))
    assert result.lower_bound == result.makespan == optimum(problem)
    assert result.makespan <= optimum(Problem(problem.families, problem.detached))


@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_known_values(formulation):
    kleinau = Instance([Family((6, 34), [(24, 1), (54, 99)])], "attached", availability="item")
    theorem_2 = [gzmilp.read(THEOREM_2, setups, availability="item") for setups in ("detached", "attached")]
    for instance, best in zip([*theorem_2, kleinau], (31, 33, 183), strict=True):
        result = gzmilp.solve(instance, formulation=formulation)
        assert (result.status, result.makespan, result.availability) == ("optimal", best, "item")


def test_small_cases():
    """Their values come from an independent exhaustive search."""
    lines = (ROOT / "tests" / "data" / "items.jsonl").read_text().splitlines()
    assert len(lines) == 200
    for case in map(json.loads, lines):
        instance = parse_instance(case["instance"] | {"availability": "item"}, "")
        result = gzmilp.solve(instance)
        assert (result.status, result.makespan) == ("optimal", case["optimum"]), instance.name


@pytest.mark.parametrize("setups", ["attached", "detached"])
def test_the_search_improves_on_unsplit_families(setups):
    instance = gzmilp.generate("uniform", 60, 2, setup_range=(1, 3), setups=setups, availability="item", seed=92)
    found = gzmilp.solve(instance, "search", time_limit=None)
    assert gzmilp.solve(instance).makespan <= found.makespan < found.heuristics["ujr"]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--method", "prk"], "PRK is defined for batch availability only"),
        (["--method", "mjr"], "MJR is defined for batch availability only"),
        (["--formulation", "tree"], "'tree' does not apply to item availability"),
        (["--formulation", "ramps"], "'ramps' does not apply to item availability"),
    ],
)
def test_what_does_not_apply_says_so(options, said):
    assert said in run("solve", THEOREM_2, "--availability", "item", *options, status=2).stderr


def test_a_second_opinion(tmp_path):
    assert solved(THEOREM_2, "--availability", "item", "-o", tmp_path / "r.json")["heuristics"].keys() == {"ujr"}
    assert "confirmed by exhaustive" in run("verify", THEOREM_2, tmp_path / "r.json", "--optimality").stdout
