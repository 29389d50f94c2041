"""A solver's bound is a claim. The solver here is a stand-in that lies, since real faults come and go."""

import threading
from dataclasses import replace

import pytest
from helpers.support import THEOREM_2, batch_problems, fresh_incumbent, item_problems, optimum, run, solved
from hypothesis import given, settings
from hypothesis import strategies as st

import gzmilp
from gzmilp import Family, Instance
from gzmilp.bound import Bound
from gzmilp.core.encoding import Encoding
from gzmilp.core.incumbent import Incumbent
from gzmilp.core.workers import Worker
from gzmilp.heuristics.search import search
from gzmilp.milp.process import SolverProcess
from gzmilp.proofs import audit
from gzmilp.proofs.options import Options
from gzmilp.proofs.strategy import improve

INSTANCE = gzmilp.read(THEOREM_2)  # the load bound is 33, C* is 34, and the heuristics give 35
BEST = gzmilp.solve(INSTANCE)


@pytest.fixture
def liar(monkeypatch):
    """Calls every model infeasible, which is true only if the best schedule known is optimal."""
    monkeypatch.setattr(SolverProcess, "_reports", lambda self, task, call, stale: iter([("bound", task.target + 1)]))


def said_wrong(result):
    return [note for note in result.notes if note.startswith("the solver was wrong")]


@pytest.mark.parametrize("threads", [1, 3])
def test_a_false_optimum_is_corrected(liar, threads):
    result = gzmilp.solve(INSTANCE, formulation="columns", threads=threads)
    assert (result.status, result.makespan, result.arithmetic) == ("optimal", 34, "exact")
    [note] = said_wrong(result)
    assert "the bound of 35 from 'columns'" in note
    assert "columns" not in result.proved_by


def test_without_the_audit_the_claim_stands_and_is_marked(liar):
    result = solved(THEOREM_2, "--formulation", "columns", "--no-audit")
    assert (result["lower_bound"], result["proved_by"], result["arithmetic"]) == (35, "columns", "floating")
    assert result["options"]["audit"] is False
    assert "floating point" in run("solve", THEOREM_2, "--formulation", "columns", "--no-audit").stdout
    assert "floating" not in run("solve", THEOREM_2).stdout


def test_a_true_claim_keeps_the_solvers_name_and_becomes_exact(liar):
    result = gzmilp.solve(INSTANCE, formulation="columns", start=BEST)
    assert (result.lower_bound, result.proved_by, result.arithmetic, result.notes) == (34, "columns", "exact", ())


def test_an_audit_that_decides_nothing_ends_by_its_effort_and_repeats_itself(liar, monkeypatch):
    monkeypatch.setattr(audit, "_BUDGET", 2_000_000)
    instance = gzmilp.generate("correlated", 60, 3, seed=1)
    start = gzmilp.solve(instance, gap=0.002)
    claim = start.lower_bound  # true, and more than so little effort proves

    def reports(self, task, call, stale):
        yield "bound", claim

    monkeypatch.setattr(SolverProcess, "_reports", reports)
    options = {"formulation": "ramps", "gap": 0.002, "start": start, "time_limit": None}
    first, second = (gzmilp.solve(instance, **options) for _ in range(2))
    assert (first.lower_bound, first.proved_by, first.arithmetic, first.notes) == (claim, "ramps", "floating", ())
    assert first.schedule == second.schedule


def test_a_stop_before_the_audit_ends_is_said(liar, monkeypatch):
    cancel = threading.Event()

    def endless(incumbent, seed):
        cancel.set()
        return {"search": (0 for _ in iter(int, 1))}

    monkeypatch.setattr(audit, "_works", endless)
    result = gzmilp.solve(INSTANCE, formulation="columns", cancel=cancel)
    assert (result.arithmetic, result.notes) == (
        "floating",
        ("the run ended before the audit of the solver's bound did",),
    )


def test_a_claim_that_only_reaches_the_gap_is_audited(monkeypatch):
    instance = Instance([Family((2, 3), [gzmilp.Job(1, 1, count=80)])], "attached")  # C* is 111
    heuristic = gzmilp.solve(instance, "mjr").makespan
    monkeypatch.setattr(SolverProcess, "_reports", lambda self, task, call, stale: iter([("bound", 112)]))
    result = gzmilp.solve(instance, formulation="ramps", gap=1.001 - 112 / heuristic)
    assert heuristic > 112 > result.lower_bound
    assert said_wrong(result)


def test_a_claim_on_rounded_times_is_audited(liar):
    factor = 10**7
    families = [
        Family(
            [factor * time + 1 for time in family.setup],
            [replace(j, a=factor * j.a, b=factor * j.b) for j in family.jobs],
        )
        for family in INSTANCE.families
    ]
    result = gzmilp.solve(Instance(families), formulation="columns")
    assert (result.status, result.makespan // factor, result.arithmetic) == ("optimal", 34, "exact")
    assert said_wrong(result)


@pytest.mark.parametrize("late", [False, True], ids=["the schedule comes second", "the claim comes second"])
def test_a_schedule_below_a_claim_in_mid_run_stops_the_solver(monkeypatch, late):
    instance = Instance([Family((2, 3), [gzmilp.Job(1, 1, count=80)])], "attached")  # C* is 111

    def reports(self, task, call, stale):
        if late:
            while self._incumbent.makespan > 111:
                yield "pause", 1000
        yield "bound", 112
        while not self._incumbent.over:
            yield "pause", 1000

    monkeypatch.setattr(SolverProcess, "_reports", reports)
    monkeypatch.setattr("gzmilp.proofs.models.after_search", lambda name, setting, work: Worker(name, work))
    monkeypatch.setattr("gzmilp.proofs.strategy.search", late_search)
    result = gzmilp.solve(instance, formulation="ramps", search=True, audit=False, time_limit=None)
    assert (result.status, result.makespan, result.arithmetic) == ("optimal", 111, "exact")
    assert said_wrong(result)


def late_search(incumbent, seed, starts):
    """Lets the solver speak first, and goes straight to C*: a schedule of 112 would meet its claim and end the run."""
    yield 10**6
    apart = Incumbent(incumbent.problem, incumbent.schedule, "mjr")
    for effort in search(apart, seed, starts):
        if apart.makespan == 111:
            incumbent.offer(apart.schedule, "search")
        yield effort


def test_a_certified_run_says_that_the_solver_was_wrong(liar, tmp_path):
    result = gzmilp.solve(INSTANCE, formulation="columns", certify=True)
    gzmilp.write_certificate(result, tmp_path / "c")
    assert gzmilp.check_certificate(INSTANCE, tmp_path / "c").lower_bound == result.makespan == 34
    assert result.notes == tuple(said_wrong(result)) != ()


def test_a_lying_solver_confirms_nothing(liar):
    with pytest.raises(gzmilp.DisagreementError, match="NOT optimal"):
        gzmilp.confirm(INSTANCE, gzmilp.solve(INSTANCE, "prk"), solver="scip")
    assert gzmilp.confirm(INSTANCE, BEST, solver="scip").arithmetic == "exact"
    assert gzmilp.confirm(INSTANCE, BEST.schedule, proved_by="exhaustive (inherited)").confirmed_by == "tree"


def test_a_refuted_claim_goes_entirely_and_integers_that_disagree_stay_an_error():
    encoding = Encoding(INSTANCE)
    best, incumbent = encoding.encode(BEST.schedule), fresh_incumbent(encoding.problem)
    incumbent.prove(30, "tree")
    for claim in 32, 35:
        incumbent.prove(claim, "ramps", floating=True)
    assert (incumbent.bound, incumbent.floating) == (35, True)
    incumbent.offer(best, "search")
    incumbent.prove(33, "ramps", floating=True)
    assert (incumbent.bound, incumbent.proved_by, incumbent.refutation) == (
        30,
        "tree",
        (Bound(35, "ramps", "floating"), "search"),
    )

    incumbent = fresh_incumbent(encoding.problem)
    incumbent.prove(35, "tree")
    with pytest.raises(gzmilp.DisagreementError):
        incumbent.offer(best, "search")


@settings(max_examples=60)
@given(batch_problems | item_problems, st.integers(0, 3))
def test_whatever_is_claimed_the_audited_run_ends_with_the_optimum(problem, excess):
    incumbent = fresh_incumbent(problem)
    incumbent.prove(claim := optimum(problem) + excess, "ramps", floating=True)
    improve(incumbent, Options())
    assert (incumbent.bound, incumbent.makespan, incumbent.floating) == (optimum(problem), optimum(problem), False)
    assert (incumbent.refutation is not None) == (claim > optimum(problem))


@pytest.mark.parametrize(
    ("proved_by", "arithmetic"),
    [("levels+tree", "exact"), ("load", "exact"), ("levels+columns", "floating"), ("ramps on scip", "floating")],
)
def test_a_result_made_without_an_arithmetic_has_that_of_its_proof(proved_by, arithmetic):
    values = {name: value for name, value in vars(BEST).items() if name != "arithmetic"}
    assert gzmilp.Result(**values | {"proved_by": proved_by}).to_dict()["arithmetic"] == arithmetic
