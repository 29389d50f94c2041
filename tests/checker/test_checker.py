"""The checker accepts what the solver proves, and never a bound above the exhaustive optimum."""

import ast
import io
import json
import math
import random
import re
import sys
from functools import cache, partial, partialmethod

import pytest
from helpers.certifying import ROUTES, Case, easier, tamper
from helpers.support import (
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
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import gzmilp
from gzmilp import checker
from gzmilp.core.encoding import Encoding
from gzmilp.io.instance_json import parse_instance
from gzmilp.kernel.levels import Method
from gzmilp.kernel.tree import Tree
from gzmilp.proofs.levels import LevelBound

fewer = settings(max_examples=settings.default.max_examples // 4)
tiny = problems(jobs=6) | seeds.map(balanced_problem)


def fails_in_its_proof(case):
    fault = case.fault()
    return fault.startswith("line ") and not fault.startswith("line 1:")


@cache
def theorem_2(**options):
    instance = gzmilp.read(THEOREM_2, **options)
    return Case(instance, gzmilp.solve(instance, certify=True).certificate)


def test_it_imports_the_standard_library_only_and_has_no_float_but_its_clock_infinity_and_guesses():
    text = (ROOT / "gzmilp" / "checker.py").read_text()
    guesses_from = text.splitlines().index("# 9. Guessing multipliers")
    nodes = list(ast.walk(ast.parse(text)))
    modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    modules += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names
    floats = [node for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, float)]
    assert min(node.lineno for node in floats) > guesses_from


def test_the_tree_has_the_same_numbered_inequalities_in_its_proofs_its_kernel_and_the_checker():
    def numbers(*paths):
        return {number for path in paths for number in re.findall(r"\(([1-9]\.[1-9])\)", path.read_text("utf-8"))}

    stated = set(re.findall(r"^    \((\d\.\d)\)", (ROOT / "models" / "tree.md").read_text("utf-8"), re.MULTILINE))
    growth = {number for number in stated if number.startswith("9.")}
    assert numbers(ROOT / "gzmilp" / "checker.py") == stated - growth
    assert numbers(*(ROOT / "gzmilp" / "kernel").rglob("*.hpp")) | {"1.2"} == stated  # it cites "(1.1) to (1.3)"


@pytest.mark.kernel
@pytest.mark.parametrize("route", ROUTES)
@fewer
@given(batch_problems, st.sampled_from([1, None]))
def test_each_routes_proof_is_accepted(route, problem, margin):
    claim = Case.proved(problem, route, margin).check()
    assert claim["lower_bound"] == optimum(problem) == claim["makespan"]


@pytest.mark.kernel
@fewer
@given(batch_problems)
def test_a_tree_on_hulls_is_accepted_and_proves_no_more(problem):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("gzmilp.proofs.tree.Tree", partial(Tree, pareto_effort=0))
        patch.setattr(checker, "FRONTIER_EFFORT", 0)
        case = Case.proved(problem, "tree")
        assert case.check()["lower_bound"] == optimum(problem)
        raised = case.claiming(optimum(problem) + 1)
        assert raised is None or fails_in_its_proof(raised)


def test_job_prices_of_jobs_that_take_no_time():
    """A discount by the jobs' times cannot stand in for a lower floor there."""
    idle = gzmilp.Family((0, 7), [gzmilp.Job(0, 0, count=4)], max_batch_size=3)
    instance = gzmilp.Instance([idle, gzmilp.Family((5, 9), [(23, 21)])], "attached")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(LevelBound, "__init__", partialmethod(LevelBound.__init__, method=Method(())))
        result = gzmilp.solve(instance, formulation="levels", certify=True)
    assert gzmilp.check_certificate(instance, result).lower_bound == 58


def test_a_family_whose_subsets_are_too_many_to_list():
    batches = [gzmilp.Job(3, 4, count=3_000_000), gzmilp.Job(5, 7, count=2_000_000)]
    instance = gzmilp.Instance([gzmilp.Family((10**6, 10**6), batches)])
    result = gzmilp.solve(instance, formulation="tree", certify=True, gap=0.15, search=False)
    assert b'["step",0]' in result.certificate
    assert gzmilp.check_certificate(instance, result).lower_bound == result.lower_bound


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


@pytest.mark.slow
@pytest.mark.parametrize("route", ROUTES)
@fewer
@given(tiny, st.booleans(), seeds)
def test_a_raised_bound_is_rejected_however_the_proof_is_changed(route, problem, items, seed):
    problem = by_items(problem) if items and route in ("subsets", "stages") else problem
    true, rng = Case.proved(problem, route), random.Random(seed)
    raised = true.claiming(optimum(problem) + 1)
    assume(raised)
    assert fails_in_its_proof(raised)
    for _ in range(15):
        false = raised.copy()
        for _ in range(rng.choice([1, 1, 2, 4])):
            tamper(false, rng)
        assert fails_in_its_proof(false)


@pytest.mark.slow
@pytest.mark.parametrize("route", ROUTES)
@fewer
@given(tiny, seeds)
def test_an_easier_instance_never_gets_a_bound_above_its_optimum(route, problem, seed):
    case = Case.proved(problem, route)
    easier(case.document, random.Random(seed))
    encoding = Encoding(parse_instance(case.document, ""))
    false = case.claiming((optimum(encoding.problem) + 1) * encoding.unit)
    assume(false)
    assert fails_in_its_proof(false)


SWAPPED = {"families": [{"setup": [0, 0], "jobs": [[0.001, 0.009], [0.009, 0.001]]}]}
"""Its optimum is 0.011, and one batch takes 0.02."""
FALSE_TREE = [["tree"], ["ramp", 0], ["step", -1], ["ramp", 1], ["step", 0], ["ramp", 1], ["rest"], ["rest"]]
FALSE_TREE += [["step", 0], ["ramp", 0], ["step", -1], ["ramp", 1], ["rest"], ["rest"], ["rest"]]


@pytest.mark.parametrize("bound", ["0.021", "9" * 99 + "e99"])
def test_a_bound_above_the_makespan_is_rejected(bound):
    head = {"certificate": 1, "setups": "detached", "availability": "batch", "makespan": "0.02", "lower_bound": bound}
    head |= {"steps": len(FALSE_TREE), "schedule": [{"family": "1", "jobs": {"1": 1, "2": 1}}]}
    text = "".join(json.dumps(line) + "\n" for line in [head, *FALSE_TREE])
    with pytest.raises(checker.Rejected, match="line 1: the lower bound is above the schedule's own makespan"):
        checker.check(json.dumps(SWAPPED).encode(), io.BytesIO(text.encode()))


@pytest.mark.parametrize("bound", [12, 10**201, 10**290])
@pytest.mark.parametrize(
    ("version", "pricer"), [(2, None), (2, "subsets"), (2, "jobs"), (2, [9, 0, 5]), (1, "jobs"), (1, 1)]
)
def test_no_target_is_so_large_that_a_false_proof_holds(version, pricer, bound):
    prices = [[0, 0] if version == 1 else [-99, 0, 0]] if pricer == "jobs" else []
    lines = [["levels", [pricer], -1], ["bound", [[0, 0, 1], [1, 9, 1]], [], prices]] if pricer else FALSE_TREE
    steps = checker.Steps(io.BytesIO("".join(json.dumps(line) + "\n" for line in lines).encode()), 999, math.inf, None)
    steps.announced = len(lines)
    steps.version = version
    with pytest.raises(checker.Rejected, match=r"do not refute|Lemma 4 does not"):
        checker.check_bound(checker.Instance(json.dumps(SWAPPED).encode(), {}).problem, bound, steps)


def alone(steps, bound, version=1, **options):
    """Theorem 2's instance, whose optimum is 34, or 31 under item availability, with a proof written for the test."""
    instance = gzmilp.read(THEOREM_2, **options)
    jobs = [(family.name, job.name) for family in instance.families for job in family.jobs for _ in range(job.count)]
    singly = [{"family": family, "jobs": {job: 1}} for family, job in jobs]
    makespan = gzmilp.verify(instance, singly).makespan
    case = theorem_2(**options).copy(lower_bound=str(bound), makespan=str(makespan), schedule=singly)
    case.head["certificate"] = version
    case.steps = steps
    return case


SUBSETS, JOBS, CHAINS = (["levels", [pricer] * 2, -1] for pricer in ("subsets", "jobs", 1))
ONE_STEP = [["tree"], ["ramp", 0], ["step", 1]]
FRONT = [[0, 0, 1]]
ITEM = {"availability": "item"}
NEW = {"version": 2}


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
        ([JOBS], ITEM, "job prices and chains do not apply"),
        ([["levels", [1, 1]]], NEW, "1 is no pricer"),
        ([["levels", [[0], [0]]]], NEW, "0 is no whole number"),
        ([["levels", [[10**9], [1]]]], NEW, "too many points"),
        ([["levels", [[9, 0, 5, 5], [9]]]], NEW, "do not rise"),
        ([["levels", [[9, 0, -1], [9]]]], NEW, "-1 is no whole number"),
        ([JOBS, ["bound", FRONT, [], [[1, 0], [0, 0, 0]]]], NEW, "a floor is above 0"),
        ([JOBS, ["bound", FRONT, [], [[0, 2], [0, 2, 2]]]], NEW, "costs less than its prices and the floor"),
        ([JOBS, ["bound", FRONT, [], [[0, 0], [0, 0]]]], NEW, "malformed"),
        ([SUBSETS, ["bound", [[0, 8, 1, 4, 3]], [], []]], NEW, "-1 is no whole number from 0 to 8"),
        ([SUBSETS, ["bound", [[0, 8, 1, 2, -1]], [], []]], NEW, "9 is no whole number from 0 to 8"),
        ([SUBSETS, ["bound", [[0, 8, 1, 65, 0]], [], []]], NEW, "65 is no whole number"),
        ([SUBSETS, ["fewest", -1]], NEW, "-1 is no whole number"),
        ([["sublots"]], NEW, "sublots do not apply"),
        ([["tree"]], ITEM, "the tree does not apply"),
        ([["levels", ["subsets"] * 2, 99], ["open"]], {}, "cut short"),
        ([["levels", ["subsets"] * 2, 99], ["open"], CHAINS], {}, "no finer"),
        ([["levels", [1, 1], 99], ["open"], ["levels", [2, 1], -1]], {}, "no finer"),
        ([["levels", [1, 1], 99], ["open"], ["levels", [1, 1], 99]], {}, "no finer"),
        ([SUBSETS, *[["peak", 50]] * 3000], {}, "nested too deeply"),
        ([["tree"], ["ramp", 0], ["step", 2]], {}, "named twice, or is none"),
        ([["tree"], ["ramp", 0], ["step", 0], ["rules"], ["step", 0]], {}, "named twice, or is none"),
        ([["tree"], ["ramp", 0], ["step", 0], *[["take", 0, 0]] * 3000], {}, "nested too deeply"),
        ([*ONE_STEP, ["jobs", 0, 0, 1, 2]], {}, "2 is no whole number"),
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


def test_a_deep_proof_needs_no_deep_recursion():
    case = alone([SUBSETS, *[["peak", 50]] * 2400, ["bound", FRONT, [], []], *[["open"]] * 2400], 30)
    limit = sys.getrecursionlimit()
    assert case.check()["lower_bound"] == 30
    assert sys.getrecursionlimit() == limit


@pytest.mark.parametrize(
    ("head", "said"),
    [
        ({"certificate": 3}, "reads formats up to 2"),
        ({"makespan": "33"}, "another makespan"),
        ({"makespan": "1e999999999"}, "a bad number"),
        ({"lower_bound": "1/0"}, "a bad number"),
        ({"setups": "attached"}, "for setups attached, not detached; if that is meant, add --setups attached"),
        ({"availability": "item"}, "add --availability item"),
        ({"resolution": "1/6"}, "for resolution 1/6, not none; if that is meant, add --resolution 1/6"),
        ({"ready": [0, 6]}, "unknown key 'ready'"),
        ({"schedule": [{"family": "gears", "jobs": {}}]}, "a batch is empty"),
        ({"schedule": 3}, "malformed"),
        ({"schedule": [{"family": "gears", "jobs": {"1": 1}}], "makespan": "14"}, "each job once"),
        ({"schedule": [{"family": "gears", "jobs": [["1", 2], ["1", -1]]}]}, "-1 is no whole number"),
        ({"schedule": [{"family": "cogs", "jobs": {"1": 1}}]}, "no job '1' in a family 'cogs'"),
    ],
)
def test_each_false_claim_is_named(head, said):
    fault = theorem_2().copy(**head).fault()
    assert fault.startswith("line 1: ")
    assert said in fault


SMALL_BATCHES = '{"setup": [1, 1], "max_batch_size": 1, "jobs": [[1, 1], [2, 2]]}, '


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"families"', '"due": 3, "families"', "unknown key"),
        ('"version": 1', '"version": 2', "unknown version"),
        ('"setup"', '"release": 1, "setup"', "family 1 has the unknown key 'release'"),
        ('"families"', '"ready": [0], "families"', "no pair of times"),
        ('"families"', '"ready": [0, -6], "families"', "is no time"),
        ('"setup"', '"max_batches": 0, "setup"', "no whole number"),
        ('"setup"', '"transport_time": "3", "setup"', "no pair of times"),
        ('"families": [', '"availability": "item", "families": [' + SMALL_BATCHES, "no limit on the size"),
        ('"families"', '"resolution": 0, "families"', "must be above 0"),
        ('"families"', '"availability": "lot", "families"', "a bad kind"),
        ('"families"', '"schedule"', "no instance"),
        ('"families": [', '"families": [3, ', "no JSON object"),
        ('"families": [', '"families": [], "origin": [', "no families"),
        ("[[4, 8]]", "[]", "has no jobs"),
        ('"shafts"', "1.50", "is no text; `gzmilp convert"),
        ('"count": 4', '"count": 4.0', "decimal point; `gzmilp convert"),
        ('"count": 4', '"count": 10000001', "no whole number"),
        ("[4, 8]", "[true, 8]", "no pair of times"),
        ("[4, 8]", "[4, 8, 1]", "no pair of times"),
        ("[4, 8]", "[4, 1e999999999]", "a bad number"),
        ("[4, 8]", "[4, 1e30]", "too many digits"),
        ('"detached"', '"loose"', "a bad kind"),
        ('"count"', '"copies"', "unknown key"),
        ('"shafts"', '"gears"', "stands twice"),
        ('"count": 4', '"count": 4, "count": 3', "a key stands twice"),
        ('"count": 4', '"count": 0', "no whole number"),
        ("[4, 8]", "[-4, 8]", "is no time"),
        ("[4, 8]", "[NaN, 8]", "is no time"),
        ("[4, 8]", "[4, 1e-90]", "too many digits"),
    ],
)
def test_an_instance_that_could_be_misread_is_rejected(old, new, said):
    case = theorem_2()
    text = json.dumps(case.document)
    assert old in text
    with pytest.raises(checker.Rejected, match=f"the instance: .*{said}"):
        checker.check(text.replace(old, new).encode(), io.BytesIO(case.text))


def test_keys_that_only_describe_the_instance_are_passed_over():
    case = theorem_2().copy()
    case.document |= {"machines": ["saw", "lathe"], "unit": "min", "origin": {"lean": -0.5, "noise": 1e-300}}
    case.document["families"][1]["jobs"][1]["details"] = {"order": "A7"}
    assert case.check()["lower_bound"] == 34


def test_a_schedule_of_many_batches_with_long_names_is_not_too_long():
    name = "\N{GEAR}" * 100
    instance = gzmilp.Instance([gzmilp.Family((0, 0), [gzmilp.Job(1, 1, count=4000)], name=name)])
    result = gzmilp.solve(instance, certify=True)
    assert len(result.certificate) > 2 * 10**6
    assert gzmilp.check_certificate(instance, result).lower_bound == 4001


def test_a_huge_or_slow_proof_is_named_so():
    case = theorem_2()
    document = json.dumps(case.document).encode()
    with pytest.raises(checker.Rejected, match="time for checking has run out"):
        checker.check(document, io.BytesIO(case.text), seconds=-1)
    with pytest.raises(checker.Rejected, match="no whole number from 1 to 20000000"):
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
        ("stretches", "MOST_EDGES", "item", "too many stretches"),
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
