"""Schedules too long for the time left, and signals outside the search."""

import json
import os
import signal
import subprocess
import sys
import threading

import pytest
from helpers.support import THEOREM_2, run, solved, wait_for

import gzmilp
from gzmilp import Family, Instance, Job

posix = pytest.mark.skipif(os.name != "posix", reason="signals")


def identical(count):
    """Only single jobs reach the optimum of 3 count + 3."""
    return Instance([Family((0, 0), [Job(3, 3, count=count)])])


def test_a_schedule_that_the_time_left_cannot_write_is_not_taken_on(tmp_path):
    gzmilp.write(identical(1_000_000), tmp_path / "i.json")
    result = solved(tmp_path / "i.json", "--time-limit", 3, "-o", tmp_path / "r.json")
    assert (result["status"], result["stop"], result["lower_bound"]) == ("feasible", "time_limit", 3_000_003)
    assert (len(result["schedule"]) < 20_000, result["gap"] < 0.001) == (True, True)
    assert "more batches than the time left" in result["notes"][0]
    run("verify", tmp_path / "i.json", tmp_path / "r.json")


def test_with_time_for_it_the_long_schedule_is_taken():
    result = gzmilp.solve(identical(30_000), time_limit=None)
    assert (result.status, result.makespan, len(result.schedule)) == ("optimal", 90_003, 30_000)


@pytest.mark.parametrize("formulation", ["auto", "tree", "exhaustive"])
def test_no_route_takes_on_more_and_its_bound_still_holds(monkeypatch, formulation):
    instance = Instance([Family((0, 1), [Job(30, 30, count=12)])])
    best = gzmilp.solve(instance)
    monkeypatch.setattr("gzmilp.core.clock._BATCH_SECONDS", 1000)
    result = gzmilp.solve(instance, formulation=formulation)
    assert len(result.schedule) == 2 < len(best.schedule)
    assert (result.lower_bound, result.status, result.stop) == (best.makespan, "feasible", "time_limit")


@pytest.mark.parametrize("phase", ["bounds", "verify"])
def test_a_stop_gives_up_a_long_schedule_for_a_short_one(phase):
    cancel, instance = threading.Event(), identical(40_000)
    result = gzmilp.solve(
        instance, time_limit=None, cancel=cancel, progress=lambda state: state.phase == phase and cancel.set()
    )
    assert (result.stop, result.lower_bound, len(result.schedule)) == ("interrupted", 120_003, 2)
    assert gzmilp.verify(instance, result.schedule).makespan == result.makespan


def test_more_families_than_are_sorted_at_once(tmp_path, monkeypatch):
    monkeypatch.setattr("gzmilp.core.problem._SORTED_AT_ONCE", 300)
    jobs = [[2, 1] if k % 100 == 0 else [1 + k * 7 % 50, 60] for k in range(2000)]
    (tmp_path / "i.json").write_text(json.dumps({"families": [{"setup": [0, 0], "jobs": [job]} for job in jobs]}))
    result = gzmilp.solve(gzmilp.read(tmp_path / "i.json"))
    order = sorted(range(len(jobs)), key=lambda k: (jobs[k][1] == 1, jobs[k][0]))
    assert (result.status, [int(batch.family) - 1 for batch in result.schedule]) == ("optimal", order)


ENDLESS = """
import importlib, pathlib, sys
from gzmilp.cli import main

def endless(*_, **__):
    pathlib.Path(sys.argv[0]).with_name("reached").touch()
    while True:
        pass

setattr(importlib.import_module(sys.argv.pop(1)), sys.argv.pop(1), endless)
main()
"""


@pytest.mark.slow
@posix
@pytest.mark.parametrize(
    ("module", "function", "output"),
    [
        ("gzmilp.io", "load_json", "r.json"),
        ("gzmilp.solve", "published_outcomes", "r.json"),
        ("gzmilp.solve.account", "examine", "r.json"),
        ("gzmilp.io.json_text", "_objects", "r.json"),
        ("gzmilp.io.tables.writing", "time_text", "r.xlsx"),
    ],
)
def test_a_signal_ends_a_phase_that_would_never_end_and_leaves_no_half_file(tmp_path, module, function, output):
    (tmp_path / "endless.py").write_text(ENDLESS)
    (folder := tmp_path / "out").mkdir()
    (folder / output).write_text("old")
    command = [sys.executable, tmp_path / "endless.py", module, function, "solve", THEOREM_2, "-o", folder / output]
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=os.environ | {"TMPDIR": str(folder)})
    try:
        wait_for((tmp_path / "reached").exists)
        process.send_signal(signal.SIGTERM)
        assert "interrupted" in process.communicate(timeout=120)[1]
    finally:
        process.kill()
    assert (process.returncode, {path.name: path.read_text() for path in folder.iterdir()}) == (130, {output: "old"})
