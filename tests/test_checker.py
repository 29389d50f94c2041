"""The checker accepts what the solver proves, and never a bound above the exhaustive optimum."""

import ast
import io
import json
import random
import sys
from fractions import Fraction
from functools import cache

import pytest
from certifying import ROUTES, Case, easier, tamper
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    ROOT,
    THEOREM_2,
    balanced_problem,
    batch_problems,
    by_items,
    instance_of,
    item_problems,
    optimum,
    problems,
    seeds,
)

import gzmilp
from gzmilp import checker
from gzmilp.core.encoding import Encoding
from gzmilp.io.instance_json import parse_instance

pytestmark = pytest.mark.filterwarnings("ignore:The recursion limit will not be reset")
fewer = settings(max_examples=settings.default.max_examples // 4)
tiny = problems(jobs=6) | seeds.map(balanced_problem)


@cache
def theorem_2(**options):
    instance = gzmilp.read(THEOREM_2, **options)
    return Case(instance, gzmilp.solve(instance, certify=True).certificate)


def test_it_imports_the_standard_library_only_and_has_no_float_but_its_clock():
    nodes = list(ast.walk(ast.parse((ROOT / "gzmilp" / "checker.py").read_text())))
    modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    modules += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names
    assert not [node for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, float)]


@pytest.mark.kernel
@pytest.mark.parametrize("route", ROUTES)
@fewer
@given(batch_problems, st.sampled_from([1, None]))
def test_each_routes_proof_is_accepted(route, problem, margin):
    claim = Case.proved(problem, route, margin).check()
    assert claim["lower_bound"] == optimum(problem) == claim["makespan"]


@pytest.mark.kernel
@fewer
@given(item_problems)
def test_a_proof_under_item_availability_is_accepted(problem):
    assert Case.proved(problem, "subsets").check()["lower_bound"] == optimum(problem)


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("effort", [1, 3 * 10**7])
def test_the_proof_of_an_open_run_is_accepted(route, effort):
    problem = Encoding(gzmilp.generate("correlated", 40, 4, seed=3)).problem
    claim = Case.proved(problem, route, effort=effort).check()
    assert claim["lower_bound"] <= claim["makespan"]
    assert effort == 1 or claim["lower_bound"] > 0


@fewer
@given(problems(jobs=5, scale=10**15) | problems(jobs=5, scale=10**15).map(by_items))
def test_a_proof_on_rounded_times_is_accepted(problem):
    result = gzmilp.solve(instance := instance_of(problem), certify=True, time_limit=None)
    assert gzmilp.check_certificate(instance, result).lower_bound == result.lower_bound <= optimum(problem)


@pytest.mark.parametrize("route", ROUTES)
@fewer
@given(tiny, st.booleans(), seeds)
def test_a_raised_bound_is_rejected_however_the_proof_is_changed(route, problem, items, seed):
    problem = by_items(problem) if items and route in ("subsets", "stages") else problem
    true, rng = Case.proved(problem, route), random.Random(seed)
    raised = true.copy(lower_bound=str(optimum(problem) + 1))
    assert raised.fault().startswith("line ")
    for _ in range(15):
        false = raised.copy()
        for _ in range(rng.choice([1, 1, 2, 4])):
            tamper(false, rng)
        assert false.fault()


@pytest.mark.parametrize("route", ROUTES)
@fewer
@given(tiny, seeds)
def test_an_easier_instance_never_gets_a_bound_above_its_optimum(route, problem, seed):
    case = Case.proved(problem, route)
    easier(case.document, random.Random(seed))
    instance = parse_instance(case.document, "")
    encoding = Encoding(instance)
    case.head["makespan"] = str(gzmilp.verify(instance, case.head["schedule"]).makespan)
    if Fraction(case.head["lower_bound"]) > optimum(encoding.problem) * encoding.unit:
        assert case.fault()
    else:
        case.head["lower_bound"] = str(optimum(encoding.problem) * encoding.unit + 1)
        assert case.fault()


def alone(steps, bound, **options):
    """Theorem 2's instance, whose optimum is 34, or 31 under item availability, with a proof written for the test."""
    case = theorem_2(**options).copy(lower_bound=str(bound))
    case.steps = steps
    return case


SUBSETS, JOBS, CHAINS = (["levels", [pricer] * 2, -1] for pricer in ("subsets", "jobs", 1))
ONE_STEP = [["tree"], ["ramp", 0], ["step", 1]]
FRONT = [[0, 0, 1]]
ITEM = {"availability": "item"}


@pytest.mark.parametrize(
    ("steps", "options", "said"),
    [
        ([["load"]], {}, "lower than claimed"),
        ([["johnson"]], {}, "lower than claimed"),
        ([["faith"]], {}, "one of these steps is due"),
        ([["round", 1], ["load"]], {}, "no whole number from 2"),
        ([["round", 99], ["round", 2], ["load"]], {}, "nothing left to round"),
        ([SUBSETS, ["open"]], {}, "left open"),
        ([SUBSETS, ["bound", FRONT, [], []]], {}, "Lemma 4 does not"),
        ([SUBSETS, ["bound", [[0, 30, 1]], [], []]], {}, "30 is no whole number from 0 to 8"),
        ([SUBSETS, ["bound", [[0, 0, -1]], [], []]], {}, "-1 is no whole number"),
        ([SUBSETS, ["bound", [[2, 0, 1]], [], []]], {}, "2 is no whole number"),
        ([SUBSETS, ["bound", [[0, 0, 0.5]], [], []]], {}, "no whole number"),
        ([SUBSETS, ["bound", [[0, 0, True]], [], []]], {}, "no whole number"),
        ([SUBSETS, ["peak", 7], ["open"]], {}, "cut short"),
        ([SUBSETS, ["peak", 7.5]], {}, "no whole number"),
        ([SUBSETS, ["count", 9, 1, 2, 0, 0, None, []], ["bound", [], [[0, -1]], []]], {}, "-1 is no whole number"),
        ([SUBSETS, ["count", 9, 1, 2, 0, 0, None, []], ["bound", [], [[-1, 1]], []]], {}, "-1 is no whole number"),
        ([SUBSETS, ["count", 0, -1, 2, 0, 0, None, []]], {}, "-1 is no whole number"),
        ([SUBSETS, ["count", 0, 1, 2, 0, 0, None, [[-1, 1]]]], {}, "-1 is no whole number"),
        ([SUBSETS, ["count", 0, 1, 3, 0, 0, None, []]], {}, "3 is no whole number"),
        ([SUBSETS, ["count", 0, 1, 2, -1, 0, None, []]], {}, "-1 is no whole number"),
        ([SUBSETS, ["count", 0, 1, 2, 0, 0.5, None, []]], {}, "no whole number"),
        ([SUBSETS, ["count", 0, 1, 2, 0, 0, 0.5, []]], {}, "no whole number"),
        ([SUBSETS, ["count", 0, 1, 2, 0, 0, None, [[0, 0]]]], {}, "0 is no whole number"),
        ([JOBS, ["bound", FRONT, [], [[0.5], [0, 0]]]], {}, "no whole number"),
        ([["levels", [1, 1], -2]], {}, "-2 is no whole number"),
        ([["tree"], ["ramp", -1]], {}, "-1 is no whole number"),
        ([["tree"], ["ramp", 0], ["step", True]], {}, "no whole number"),
        ([*ONE_STEP, ["take", -1, 1]], {}, "-1 is no whole number"),
        ([*ONE_STEP, ["take", 0, 1.5]], {}, "no whole number"),
        ([*ONE_STEP, ["jobs", 0, -1, 1, 0]], {}, "-1 is no whole number"),
        ([*ONE_STEP, ["jobs", 0, 0, 0.5, 0]], {}, "no whole number"),
        ([CHAINS, ["count", 0, 1, 2, 0, 0, None, [[0, 1]]]], {}, "hold no jobs"),
        ([["levels", [0, 0], -1]], {}, "0 is no whole number"),
        ([["levels", ["stretches"] * 2, -1]], {}, "stretches do not apply"),
        ([CHAINS], ITEM, "chains do not apply"),
        ([JOBS], ITEM, "job prices do not apply"),
        ([["tree"]], ITEM, "the tree does not apply"),
        ([["levels", ["subsets"] * 2, 99], ["open"]], {}, "cut short"),
        ([["levels", ["subsets"] * 2, 99], ["open"], CHAINS], {}, "no finer"),
        ([["levels", [1, 1], 99], ["open"], ["levels", [2, 1], -1]], {}, "no finer"),
        ([["levels", [1, 1], 99], ["open"], ["levels", [1, 1], 99]], {}, "no finer"),
        ([SUBSETS, *[["peak", 50]] * 3000], {}, "nested too deeply"),
        ([["tree"], ["rules"]], {}, "do not refute this skeleton"),
        ([["tree"], ["placed"]], {}, "a ramp is still open"),
        ([["tree"], ["ramp", 0], ["rest"]], {}, "do not refute the step"),
        ([["tree"], ["ramp", 0], ["step", -1], ["ramp", 0]], {}, "that ramp is closed"),
        ([["tree"], ["ramp", 0], ["step", -1], ["take", 0, 1]], {}, "that step has no jobs"),
        ([["tree"], ["ramp", 0], ["step", -1], ["ramp", 1], ["step", -1], ["placed"]], {}, "meets the target"),
        (
            [*ONE_STEP, ["ramp", 0], ["step", -1], ["ramp", 1], ["step", -1], ["placed"]],
            {},
            "a job is not placed",
        ),
    ],
)
def test_each_false_step_is_named(steps, options, said):
    assert said in alone(steps, 36, **options).fault()


@pytest.mark.parametrize(
    ("head", "said"),
    [
        ({"certificate": 2}, "reads format 1"),
        ({"makespan": "33"}, "another makespan"),
        ({"makespan": "1e999999999"}, "a bad number"),
        ({"setups": "attached"}, "add --setups"),
        ({"availability": "item"}, "add --availability"),
        ({"schedule": [{"family": "gears", "jobs": {"1": 1}}], "makespan": "14"}, "each job once"),
        ({"schedule": [{"family": "gears", "jobs": [["1", 2], ["1", -1]]}]}, "-1 is no whole number"),
        ({"schedule": [{"family": "cogs", "jobs": {"1": 1}}]}, "malformed"),
    ],
)
def test_each_false_claim_is_named(head, said):
    fault = theorem_2().copy(**head).fault()
    assert fault.startswith("line 1: ")
    assert said in fault


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"families"', '"due": 3, "families"', "unknown key"),
        ('"version": 1', '"version": 2', "unknown key or version"),
        ('"detached"', '"loose"', "a bad kind"),
        ('"count"', '"copies"', "unknown key"),
        ('"shafts"', '"gears"', "stands twice"),
        ('"count": 4', '"count": 4, "count": 3', "a key stands twice"),
        ('"count": 4', '"count": 0', "no whole number"),
        ("[4, 8]", "[-4, 8]", "is no time"),
        ("[4, 8]", "[NaN, 8]", "a bad number"),
        ("[4, 8]", "[4, 1e-90]", "too many digits"),
    ],
)
def test_an_instance_that_could_be_misread_is_rejected(old, new, said):
    case = theorem_2()
    text = json.dumps(case.document)
    assert old in text
    with pytest.raises(checker.Rejected, match=f"the instance: .*{said}"):
        checker.check(text.replace(old, new).encode(), io.BytesIO(case.text))


def test_a_huge_or_slow_proof_is_named_so():
    case = theorem_2()
    document = json.dumps(case.document).encode()
    with pytest.raises(checker.Rejected, match="time for checking has run out"):
        checker.check(document, io.BytesIO(case.text), seconds=-1)
    with pytest.raises(checker.Rejected, match="no whole number from 1 to 3000000"):
        checker.check(document, io.BytesIO(json.dumps(case.head | {"steps": 10**9}).encode() + b"\n"))


class Endless(io.RawIOBase):
    def __init__(self, start, again):
        self.left, self.again, self.served = start, again, 0

    def readable(self):
        return True

    def readinto(self, buffer):
        self.left = self.left or self.again * (len(buffer) // len(self.again) + 1)
        size = min(len(buffer), len(self.left))
        buffer[:size], self.left, self.served = self.left[:size], self.left[size:], self.served + size
        return size


@pytest.mark.parametrize(
    ("steps", "again", "said"),
    [
        (None, b"\n", "the proof is over"),
        ([["tree"]], b" ", "too long"),
        ([SUBSETS], b'["peak",50]\n', "more steps than the first line says"),
    ],
)
def test_an_endless_certificate_is_not_read_to_its_end(steps, again, said):
    case = alone(steps, 36) if steps else theorem_2()
    head, rest = case.text.split(b"\n", 1)
    file = Endless(json.dumps(json.loads(head) | {"steps": 1000}).encode() + b"\n" + rest, again)
    with pytest.raises(checker.Rejected, match=said):
        checker.check(json.dumps(case.document).encode(), io.BufferedReader(file))
    assert file.served < 3 * 10**6


@pytest.mark.parametrize(
    ("pricer", "limit", "availability", "said"),
    [
        ("subsets", "MOST_EDGES", "batch", "too many subsets"),
        ("jobs", "MOST_EDGES", "batch", "too many cells"),
        ("stretches", "MOST_EDGES", "item", "stretches do not apply"),
        (1, "MOST_EDGES", "batch", "too many points"),
        (1, "MOST_POINTS", "batch", "too many Pareto points"),
    ],
)
def test_a_step_cannot_ask_for_a_huge_table(monkeypatch, pricer, limit, availability, said):
    case = alone([["levels", [pricer] * 2, -1]], 36, availability=availability)
    monkeypatch.setattr(checker, limit, 3)
    assert said in case.fault()


@given(st.binary(max_size=30), st.integers(0, 600), st.integers(0, 40))
def test_damage_is_rejected_without_a_traceback_or_changes_nothing_that_counts(noise, first, length):
    text, document = theorem_2().text, json.dumps(theorem_2().document).encode()
    try:
        claim = checker.check(document, io.BytesIO(text[:first] + noise + text[first + length :]))
    except checker.Rejected as error:
        assert str(error).startswith("line ")
    else:
        assert claim["lower_bound"] <= 34 <= claim["makespan"]
