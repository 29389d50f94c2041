"""Campaigns lose no work, and reuse none that is stale or in doubt."""

import json
import shutil
import threading
import time
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest
from helpers.campaigns import WHOLE, rows
from helpers.support import ROOT, THEOREM_2, hard_instance, run

import gzmilp
from gzmilp.bench.job import carry_out, failure
from gzmilp.bench.pools import Pool, Runners
from gzmilp.bench.records import Run
from gzmilp.bench.store import open_store

EXACT, PRK = "30e34dc6ceec5fd698975e05", "be4cb8bee1a6bdd423fd9c0e"


def released_campaign(folder, proved_by):
    """As 1.0.0 stored it, but that the exact run has PRK's schedule of 35 and calls it optimal. C* is 34."""
    shutil.copytree(ROOT / "tests" / "data" / "campaign-1", folder)
    exact, prk = (json.loads((folder / "runs" / f"{name}.json").read_text()) for name in (EXACT, PRK))
    false = {"makespan": 35, "lower_bound": 35, "proved_by": proved_by}
    exact |= false | {"schedule": prk["schedule"], "times": prk["times"], "run": exact["run"] | false}
    (folder / "runs" / f"{EXACT}.json").write_text(json.dumps(exact))
    return folder


@pytest.mark.parametrize("proved_by", ["levels+columns", "levels+columns on scip"])
@pytest.mark.parametrize("limit", [60, 5])
def test_a_bound_from_the_faulty_window_model_is_proved_again(tmp_path, in_process, proved_by, limit):
    out = released_campaign(tmp_path / "out", proved_by)
    assert [(item.doubtful, item.arithmetic) for item in gzmilp.read_campaign(out)] == [
        (True, "floating"),
        (False, "exact"),
    ]
    assert [(row.closed, row.open) for row in gzmilp.gap_report(out).rows] == [(0, 1), (0, 1)]
    assert "its bound of 35 is not used" in run("report", out, "--format", "csv").stderr

    bench = "bench", THEOREM_2, "--out", out, "--methods", "exact,prk", "--time-limit", limit
    assert "1 reused from the folder, 1 made now" in run(*bench).stdout
    again = gzmilp.read_campaign(out)[-1]
    assert (again.makespan, again.lower_bound, again.doubtful, again.id == EXACT) == (34, 34, False, limit == 60)
    report = gzmilp.gap_report(out)
    assert ([row.mean_gap for row in report.rows], report.alarms) == ([0, pytest.approx(1 / 34)], [])
    assert "2 reused from the folder, 0 made now" in run(*bench).stdout


def test_a_doubtful_runs_schedule_outlives_a_failure_and_is_taken_over(tmp_path, monkeypatch, in_process):
    out = shutil.copytree(ROOT / "tests" / "data" / "campaign-1", tmp_path / "out")
    record = out / "runs" / f"{EXACT}.json"
    record.write_text(record.read_text().replace('"tree"', '"levels+columns"'))
    with monkeypatch.context() as broken:
        broken.setattr(Runners, "_await", lambda self, job, unwanted: failure("no memory"))
        assert not gzmilp.run_campaign(THEOREM_2, out, "exact")[0].ok
    [again] = gzmilp.run_campaign(THEOREM_2, out, "exact", time_limit=0)
    assert (again.makespan, again.lower_bound, again.proved_by) == (34, 33, "load")


def test_a_floating_bound_is_carried_and_is_dropped_once_another_run_beats_it(tmp_path, in_process):
    out = released_campaign(tmp_path / "out", "ramps")
    assert [(row.closed, row.floating) for row in gzmilp.gap_report(out).rows] == [(1, 1), (1, 1)]
    assert "floating point" in " ".join(run("report", out).stdout.split())
    said = run("bench", THEOREM_2, "--out", out, "--methods", "exact,search", status=1)
    assert "the solver was wrong" in said.stderr
    assert [row["arithmetic"] for row in rows(out)] == ["floating", "exact", "exact"]
    report = gzmilp.gap_report(out)
    assert ({row.closed + row.floating for row in report.rows}, "solver was wrong" in report.alarms[0]) == ({0}, True)


def test_a_new_proof_by_the_window_model_is_not_in_doubt(tmp_path):
    with open_store(tmp_path) as store:
        store.add(
            Run(instance="p", method="exact", status="optimal", lower_bound=9, proved_by="levels+columns", id="1"), None
        )
    assert [(item.doubtful, item.arithmetic) for item in gzmilp.read_campaign(tmp_path)] == [(False, "floating")]


@pytest.mark.parametrize(("certified", "closed"), [("", 0), ("stored", 1)])
def test_a_librarys_doubtful_bound_counts_only_if_it_was_certified(tmp_path, in_process, certified, closed):
    [made] = gzmilp.run_campaign(THEOREM_2, tmp_path / "out", "prk")
    entry = f"{made.instance_hash},34,34,levels+columns,{certified}"
    (tmp_path / "manifest.csv").write_text(f"hash,lower_bound,makespan,proved_by,certified\n{entry}\n")
    report = gzmilp.gap_report(tmp_path / "out", library=tmp_path)
    assert (report.rows[0].closed, len(report.cautions)) == (closed, 1 - closed)


def test_without_the_audit_a_run_is_another_variant(tmp_path, in_process):
    run("bench", THEOREM_2, "--out", tmp_path, "--methods", "exact")
    run("bench", THEOREM_2, "--out", tmp_path, "--methods", "exact", "--no-audit")
    assert [(row["variant"], row["id"] == EXACT) for row in rows(tmp_path)] == [("", True), ("audit=False", False)]


@pytest.mark.parametrize("way", ["cancel", "Ctrl-C", "a signal to every process"])
def test_a_pass_that_is_cut_short_is_stored_and_continued(tmp_path, monkeypatch, way):
    instance, cancel, sent = hard_instance(), threading.Event(), []

    class Stopping(dict):
        def __setitem__(self, key, interim):
            super().__setitem__(key, interim)
            sent.append(interim.outcome.values)
            if way != "Ctrl-C":
                cancel.set()

    def capacity():
        if sent and way == "Ctrl-C":
            raise KeyboardInterrupt
        return 2

    runners = Runners()
    runners._interims = Stopping()
    with monkeypatch.context() as patch:
        patch.setattr("gzmilp.bench.pools.Runners", lambda: runners)
        patch.setattr("gzmilp.bench.pools.Pool", lambda submit, _, interims: Pool(submit, capacity, interims))
        if way == "a signal to every process":
            patch.setattr(runners, "run", partial(runners.run, unwanted=cancel.is_set))
            patch.setattr("gzmilp.bench.dispatch._LOOK_SECONDS", 120)
        with pytest.raises(KeyboardInterrupt) if way == "Ctrl-C" else nullcontext():
            assert gzmilp.run_campaign(instance, tmp_path, "exact", time_limit=100, cancel=cancel) == []
    [cut] = gzmilp.read_campaign(tmp_path)
    assert (cut.stop, cut.makespan <= sent[0]["makespan"], cut.lower_bound >= sent[0]["lower_bound"]) == (
        "interrupted",
        True,
        True,
    )
    report = gzmilp.gap_report(tmp_path)
    assert (report.rows, "was interrupted" in report.alarms[0]) == ([], True)

    def at_once(self, job, unwanted):
        return carry_out(replace(job, options=replace(job.options, time_limit=0)), lambda interim: None)

    monkeypatch.setattr(Runners, "_await", at_once)
    [finished] = gzmilp.run_campaign(instance, tmp_path, "exact", time_limit=100)
    assert (finished.continues, finished.makespan, finished.lower_bound) == (cut.id, cut.makespan, cut.lower_bound)
    assert (finished.reused, gzmilp.gap_report(tmp_path).alarms) == (False, [])


def test_the_progress_counts_only_methods_that_apply(tmp_path, in_process):
    gzmilp.write(gzmilp.read(THEOREM_2, availability="item"), tmp_path / "item.json")
    shown = []
    gzmilp.run_campaign(
        [THEOREM_2, tmp_path / "item.json"], tmp_path / "out", progress=lambda *state: shown.append(state)
    )
    assert shown == [(done, 6) for done in range(1, 7)]


def test_each_time_limit_is_a_run_and_a_row_of_its_own(tmp_path, in_process):
    gzmilp.run_campaign(THEOREM_2, tmp_path, "exact")
    for limit in 0, 5, "0.5n":
        [made] = gzmilp.run_campaign(THEOREM_2, tmp_path, "search", time_limit=limit)
        assert (made.reused, made.continues) == (False, "")
    assert (made.time_limit, made.limit_rule) == (3, "0.5n")
    assert gzmilp.run_campaign(THEOREM_2, tmp_path, "search", time_limit=0)[0].reused
    report = gzmilp.gap_report(tmp_path)
    assert {row.method: row.mean_gap for row in report.rows} == {
        "exact": 0,
        "search time_limit=0": 1 / 34,
        "search time_limit=0.5n": 0,
        "search time_limit=5": 0,
    }


def test_a_stored_search_that_went_on_from_another_is_not_taken_for_a_run_of_its_limit(tmp_path, in_process):
    [first] = gzmilp.run_campaign(THEOREM_2, tmp_path, "search", time_limit=0)
    [second] = gzmilp.run_campaign(THEOREM_2, tmp_path, "search", time_limit=5)
    record = tmp_path / "runs" / f"{second.id}.json"
    record.write_text(record.read_text().replace('"continues": ""', f'"continues": "{first.id}"'))
    made = [gzmilp.run_campaign(THEOREM_2, tmp_path, "search", time_limit=5)[0].reused for _ in range(2)]
    assert made == [False, True]
    assert [row.time_limits for row in gzmilp.gap_report(tmp_path).rows] == [("0",), ("5",), ("5 continued",)]


def test_an_exact_method_has_its_own_proofs_and_goes_on_where_another_has_closed(tmp_path, in_process):
    tree = "tree=exact(formulation='tree')"
    gzmilp.run_campaign(THEOREM_2, tmp_path, ["exact(time_limit=9)", tree, "prk"], time_limit=0)
    figures = {row.method: (row.closed, row.proved, row.own_gap) for row in gzmilp.gap_report(tmp_path).rows}
    assert figures == {"exact(time_limit=9)": (1, 1, 0), "tree": (1, 0, 2 / 35), "prk": (1, None, None)}
    other = gzmilp.generate("uniform", 6, 2)
    gzmilp.run_campaign(other, tmp_path, tree, time_limit=0)
    [later] = gzmilp.run_campaign(THEOREM_2, tmp_path, tree, time_limit=9)
    assert (later.status, later.proved_by, bool(later.continues)) == ("optimal", "tree", True)
    assert gzmilp.gap_report(tmp_path, methods="tree").rows[-1].time_limits == ("0", "9")


def test_one_of_ours_runs_with_its_own_options_and_inherits_from_no_others(tmp_path, in_process):
    for spec in "exact(formulation='tree', search=True)", "exact(formulation='states')":
        [made] = gzmilp.run_campaign(THEOREM_2, tmp_path, {"x": spec}, gap=0.001)
        options = json.loads((tmp_path / "runs" / f"{made.id}.json").read_text())["options"]
        assert (options["search"], options["gap"], made.proved_by) == ("search" in spec, 0.001, options["formulation"])
    assert [(row.method, row.runs) for row in gzmilp.gap_report(tmp_path).rows] == [("x gap=0.001", 1)]
    assert made.id == "98c6800d5b5f28b7ede85f8d"  # stored campaigns are resumed by it


def test_a_folder_of_schedules_is_one_run_whatever_the_seeds(project, in_process):
    Path("rival").mkdir()
    Path("rival/theorem2.plain").write_text("2  1 1 1 1  2 2 1 1 2 4")
    assert [made.makespan for made in gzmilp.run_campaign(THEOREM_2, "out", "rival", seeds=range(5))] == [35]
    with open_store("old") as store:  # as they were stored when each seed had a run
        for seed in range(5):
            names = {"instance": "p", "instance_hash": "p", "id": str(seed), "series": str(seed)}
            store.add(Run(method="rival", status="feasible", makespan=9, seed=seed, **names), None)
    assert [row.runs for row in gzmilp.gap_report("old").rows] == [1]


def test_an_overrun_is_counted_and_flagged(project, in_process):
    def slow(instance):
        time.sleep(0.15)
        return eval(WHOLE)

    gzmilp.run_campaign(THEOREM_2, "out", {"late": slow, "prk": "prk"}, time_limit=0.01)
    gzmilp.run_campaign(THEOREM_2, "out", {"timely": slow}, time_limit=60)
    report = gzmilp.gap_report("out")
    assert {row.method: row.overruns for row in report.rows} == {"prk": 0, "late": 1, "timely": 0}
    assert "late: 1 of 1 run overran the time limit" in run("report", "out").stderr
    assert "!0.00" in report.render("text", "paper")


@pytest.mark.parametrize(
    "option", [("--time-limit", "3m"), ("--time-limit", "-1"), ("--shard", "0/4"), ("--shard", "2")]
)
def test_a_bad_limit_or_shard_is_refused(tmp_path, option):
    assert "must be" in run("bench", THEOREM_2, "--out", tmp_path, *option, status=2).stderr
