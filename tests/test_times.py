"""Exact arithmetic, from decimals to numbers that no solver can hold."""

import decimal
import json
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from helpers.support import instance_of, optimum, problems, run
from hypothesis import given, settings

import gzmilp
from gzmilp import Family, Instance, Job


@pytest.mark.parametrize("tenth", [0.1, "0.1", Decimal("0.10"), Fraction(1, 10), np.float64(0.1)])
def test_a_tenth_and_two_tenths_make_three(tenth):
    result = gzmilp.solve(Instance([Family((0, 0), [(tenth, 0.2)])]))
    assert result.makespan == result.lower_bound == Decimal("0.3")
    assert json.loads(json.dumps(result.to_dict()))["makespan"] == 0.3


def test_the_callers_decimal_context_does_not_matter():
    with decimal.localcontext(prec=2):
        assert gzmilp.solve(Instance([Family((0, 1), [("1234.567", "0.001")])])).makespan == Decimal("1234.568")


def test_all_digits_reach_the_result_file(tmp_path):
    (tmp_path / "i.json").write_text('{"families": [{"setup": [0, 0], "jobs": [[100000000000000000000.1, 1e-20]]}]}')
    said = run("solve", tmp_path / "i.json", "--json", "-o", tmp_path / "r.json").stdout
    assert '"makespan": 100000000000000000000.10000000000000000001' in said
    run("verify", tmp_path / "i.json", tmp_path / "r.json")


@settings(max_examples=40)
@given(problems(jobs=6, scale=10**9) | problems(jobs=6, scale=10**22))
def test_small_instances_are_decided_at_any_size_of_number(problem):
    result = gzmilp.solve(instance_of(problem))
    assert result.lower_bound == result.makespan == optimum(problem)


def stretched(instance, factor):
    """Every time multiplied, and then moved a little so that no common divisor is left."""
    families = [
        Family([s * factor + 1 for s in f.setup], [Job(j.a * factor + k, j.b * factor) for k, j in enumerate(f.jobs)])
        for f in instance.families
    ]
    return Instance(families, instance.setups)


def test_highs_gets_no_numbers_that_it_cannot_be_trusted_with():
    instance = stretched(gzmilp.generate("uniform", 24, 6), 10**7)
    best = gzmilp.solve(instance)
    rounded = gzmilp.solve(instance, formulation="columns")
    assert (best.status, rounded.status) == ("optimal", "feasible")
    assert 0.999 * best.makespan < rounded.lower_bound < best.makespan <= rounded.makespan
    assert "rounded down" in rounded.notes[0]


def test_past_the_kernels_range_the_bound_is_still_close():
    result = gzmilp.solve(stretched(gzmilp.generate("uniform", 60, 6), 10**20))
    assert result.status == "feasible"
    assert 0 < result.gap < 1e-9


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda: Job(-1, 1), "a must not be negative"),
        (lambda: Job(1, float("nan")), "b must be finite"),
        (lambda: Job(True, 1), "a must be a number"),
        (lambda: Job(Fraction(1, 3), 1), "more than 30 digits"),
        (lambda: Job(10**5000, 1), "more than 30 digits"),
        (lambda: Job(1, 1, count=0), "count must be from 1"),
        (lambda: Family((1,), [(1, 1)]), "setup must be a pair"),
        (lambda: Family((1, 1), [(1, 1), (1, "x")]), "job 2: b must be a number"),
        (lambda: Family((1, 1), [Job(1, 1, name="2"), (1, 1)]), "job 2 has the name '2'"),
        (lambda: Instance([]), "at least one family"),
        (lambda: Instance([Family((1, 1), [Job(1, 1, count=10**7), (1, 1)])]), "the limit is 10,000,000"),
    ],
)
def test_an_instance_built_in_code_is_checked(make, said):
    with pytest.raises(gzmilp.InputError, match=said):
        make()
