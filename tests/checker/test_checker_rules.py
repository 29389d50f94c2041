"""The plant rules in certificates."""

import json
import random
from dataclasses import replace

import pytest
from helpers.certifying import Case, tamper
from helpers.support import (
    THEOREM_2,
    batch_problems,
    item_problems,
    optimum,
    ruled_instances,
    run,
    seeds,
)
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import gzmilp
from gzmilp import checker
from gzmilp.core.encoding import Encoding
from gzmilp.proofs.bounds import load_bound
from gzmilp.proofs.johnson import Johnson

fewer = settings(max_examples=settings.default.max_examples // 4)


def without_sizes(instance):
    return replace(instance, families=[replace(family, max_batch_size=None) for family in instance.families])


@pytest.mark.parametrize("route", ["tree", "subsets", "job prices", "stages", "wide cells"])
@fewer
@given(ruled_instances(batch_problems), seeds)
def test_a_proof_is_accepted_and_proves_no_more(route, instance, seed):
    instance = without_sizes(instance) if route == "tree" else instance
    encoding = Encoding(instance)
    best = optimum(encoding.problem) * encoding.unit
    case = Case.proved(instance, route)
    assert case.check()["lower_bound"] == best
    raised = case.copy(lower_bound=str(best + encoding.unit))
    read = checker.Instance(json.dumps(case.document).encode(), {})
    rng = random.Random(seed)
    for _ in range(5):
        with pytest.raises((checker.Rejected, *checker.DAMAGE)):
            raised.check_bound(read.problem.ready_at(read.ready), optimum(encoding.problem) + 1)
        tamper(raised, rng)


@fewer
@given(ruled_instances(item_problems))
def test_a_proof_under_item_availability_is_accepted(instance):
    claim = Case.proved(instance, "subsets").check()
    assert claim["lower_bound"] == claim["makespan"]


@given(ruled_instances(batch_problems | item_problems), st.sampled_from([1, 1, 3, 10]))
def test_the_checker_has_the_same_simple_bounds(instance, divisor):
    problem = Encoding(instance).problem
    read = checker.Instance(json.dumps(Case.document_of(instance)).encode(), {})
    theirs, ours = read.problem.ready_at(read.ready).rounded(divisor), problem.coarsened(divisor)
    for refutes, bound in (checker.load_refutes, load_bound(ours)), (checker.johnson_refutes, Johnson(ours).makespan):
        assume(bound > 0)
        assert refutes(theirs, bound - 1)
        assert not refutes(theirs, bound)


@pytest.mark.parametrize(
    ("option", "value", "best"),
    [("--max-batch-size", "2", 36), ("--max-batches", "1", 35), ("--transport-time", "3", 37), ("--ready", "5,0", 39)],
)
def test_the_lone_checker_takes_the_rules_as_options(tmp_path, capsys, option, value, best):
    path = tmp_path / "proof"
    run("solve", THEOREM_2, option, value, "--certificate", path)
    assert checker.main([str(THEOREM_2), str(path), option, value]) == 0
    assert f"makespan {best}, lower bound {best}, optimal" in capsys.readouterr().out
    assert checker.main([str(THEOREM_2), str(path)]) == 1


def test_a_schedule_that_breaks_a_limit_is_rejected():
    result = gzmilp.solve(gzmilp.read(THEOREM_2), certify=True)
    for rule in {"max_batches": 1}, {"max_batch_size": 3}:
        assert "breaks a limit" in gzmilp.check_certificate(gzmilp.read(THEOREM_2, **rule), result).fault


def test_the_tree_and_version_1_do_not_apply_to_a_size_limit():
    case = Case.proved(gzmilp.read(THEOREM_2, max_batch_size=2), "subsets")
    assert "version 1 has no limit" in case.copy(certificate=1).with_steps([["levels", [1, 1], -1]]).fault()
    assert "the tree does not apply" in case.with_steps([["tree"]]).fault()
