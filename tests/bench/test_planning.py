"""Campaigns lose no work, and reuse none that is stale or in doubt."""

import csv
import hashlib
import importlib
import json
import shutil
import sys
import threading
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

import cloudpickle
import pytest
from helpers.support import ROOT, THEOREM_2, hard_instance, run

import gzmilp
from gzmilp.bench.job import carry_out, failure
from gzmilp.bench.methods import resolve_method
from gzmilp.bench.pools import Pool, Runners
from gzmilp.bench.records import Run, open_store

EXACT, PRK = "30e34dc6ceec5fd698975e05", "be4cb8bee1a6bdd423fd9c0e"


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A working folder whose modules are forgotten after the test."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield tmp_path
    forget_modules()


@pytest.fixture
def in_process(monkeypatch):
    """Spares the second that a worker takes to start."""
    monkeypatch.setattr(Runners, "_await", lambda self, job, unwanted: carry_out(job, lambda interim: None))


def forget_modules():
    for name in [name for name in sys.modules if name.split(".")[0] in ("mine", "helper", "deep", "tools", "lab")]:
        del sys.modules[name]
    importlib.invalidate_caches()


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    forget_modules()


def rows(folder):
    with (folder / "results.csv").open(newline="") as file:
        return list(csv.DictReader(file))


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


def fingerprint(method="mine:f"):
    return resolve_method(method, False).fingerprint


@pytest.mark.parametrize(
    ("mine", "others"),
    [
        ("import deep\ndef f(i): pass", {}),
        ("def f(i):\n    from deep import x", {}),
        ("def f(i):\n    import helper", {"helper.py": "class A:\n    def g(self):\n        import mine, deep"}),
        ("import importlib\ndef f(i): importlib.import_module('deep')", {}),
        ("import importlib\nm = importlib.import_module('dee' + chr(112))\ndef f(i): pass", {}),
        ("def f(i):\n    import tools.a", {"tools/__init__.py": "import deep", "tools/a.py": ""}),
        (
            "def f(i):\n    from tools import a",
            {"tools/__init__.py": "", "tools/a.py": "from .b import *", "tools/b.py": "import deep"},
        ),
        ("def f(i):\n    import lab.x.a", {"lab/x/a.py": "from .. import b", "lab/b.py": "import deep"}),
        ("import functools, helper, deep\nf = functools.partial(helper.g, deep.x)", {"helper.py": "def g(x, i): pass"}),
    ],
)
def test_an_edit_of_an_imported_module_is_noticed(project, mine, others):
    write({"mine.py": mine, "deep.py": "def x(): return 1", **others})
    before = fingerprint()
    write({"unused.py": "x = 1"})
    assert fingerprint() == before
    write({"deep.py": "def x(): return 2"})
    assert fingerprint() != before


def test_the_imports_of_a_function_in_a_script_are_noticed(project):
    script = {"__name__": "__main__"}
    exec("def f(i):\n    import deep", script)
    write({"deep.py": "x = 1"})
    before = fingerprint(script["f"])
    write({"deep.py": "x = 2"})
    assert fingerprint(script["f"]) != before


def test_a_lone_module_keeps_the_fingerprint_that_its_runs_were_stored_with(project):
    text = "import json, os.path, numpy, gzmilp.solve\ndef f(i):\n    import absent, networkx.a.b\n"
    write({"mine.py": text})
    found = fingerprint()
    assert found == hashlib.sha256(cloudpickle.dumps(sys.modules["mine"].f) + text.encode()).hexdigest()


def test_the_report_follows_an_edit_a_breakage_and_their_undoing(project, in_process):
    whole = "[{'family': f.name, 'jobs': {j.name: j.count for j in f.jobs}} for f in i.families[helper.PART]]"
    write({"mine.py": f"import helper\ndef f(i): return {whole}"})
    seen = []
    for part in "0, 2", "None, None, -1", "0, 2", "0, 1":
        write({"helper.py": f"PART = slice({part})"})
        [made] = gzmilp.run_campaign(THEOREM_2, "out", "mine:f")
        [row] = gzmilp.gap_report("out").rows
        seen.append((made.makespan, made.reused, row.open_mean_gap and row.open_mean_gap[0]))
    assert seen == [(35, False, 0), (39, False, pytest.approx(4 / 35)), (35, True, 0), (None, False, None)]
