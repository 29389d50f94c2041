"""`bench`: storing, resuming, failing, users' methods, and Dask."""

import json
import shutil
import subprocess
import sys

import psutil
import pytest
from helpers.campaigns import rows
from helpers.support import ROOT, THEOREM_2, hard_instance, run, solved, spawn, wait_for

import gzmilp
from gzmilp.bench.sources import find_sources

HEURISTICS = """
import os, time

def whole(instance):
    return [{"family": f.name, "jobs": {j.name: j.count for j in f.jobs}} for f in instance.families]

def slow(instance, seed):
    print("chatter")
    time.sleep(0.15)
    return whole(instance)

def lossy(instance):
    return whole(instance)[1:]

def broken(instance):
    return 1 / 0

def crashing(instance):
    os._exit(7)

def hanging(instance):
    time.sleep(1000)
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.delitem(sys.modules, "mine", raising=False)
    (tmp_path / "mine.py").write_text(HEURISTICS)
    run("generate", "-o", "in", "--class", "uniform,skewed", "--shape", "8x2")
    return tmp_path


def stored(folder):
    return {path.name: path.read_bytes() for path in folder.glob("runs/[!.]*.json")}


def test_a_campaign_and_its_files(project):
    run("bench", "in", "--out", "out", "--methods", "exact,prk", "--seeds", "0..1")
    table = rows(project / "out")
    assert len({(row["instance"], row["method"], row["seed"]) for row in table}) == len(table) == 8
    for row in table:
        source = f"in/{row['instance']}.json"
        assert int(row["makespan"]) == solved(source, "--method", row["method"])["makespan"]
        run("verify", source, f"out/runs/{row['id']}.json")


def test_a_campaign_above_or_among_its_instances_does_not_read_itself(project):
    for out in ".", "in", "in/out", "in/out":
        assert "2 runs" in run("bench", "in", "--out", out, "--methods", "prk").stdout


def test_a_folder_of_kept_tables_is_read_with_the_options_for_one(tmp_path):
    (tmp_path / "set").mkdir()
    (tmp_path / "set" / "week.csv").write_text("job,a,b,pallets\nx,1,2,3\ny,4,5,6\nz,9,9,7\n")
    shutil.copy(ROOT / "tests" / "data" / "plan.xls", tmp_path / "set")
    assert [path.name for path in find_sources([tmp_path / "set"])] == ["plan.xls", "week.csv"]
    arguments = "bench", tmp_path / "set" / "week.csv", "--out", tmp_path / "out", "--methods", "ujr"
    assert "\n  if each job is one piece: --column count=\n" in run(*arguments, status=1).stderr
    run(*arguments, "--drop", "4,D", "--unit", "min")
    assert [stored.makespan for stored in gzmilp.read_campaign(tmp_path / "out")] == [10]  # 1 + 4 + 5


def test_a_run_is_known_by_content_and_options(project):
    first, second = sorted((project / "in").iterdir())
    run("bench", "in", "--out", "out", "--methods", "exact")
    before = stored(project / "out")
    first.rename("in/renamed.json")
    shutil.copy(second, "in/copy.json")
    run("bench", "in", "--out", "out", "--methods", "exact")
    assert stored(project / "out") == before
    shutil.copy(THEOREM_2, second)
    run("bench", "in", "--out", "out", "--methods", "exact")
    assert len(rows(project / "out")) == 3
    run("bench", THEOREM_2, "--out", "out", "--methods", "exact", "--formulation", "tree")
    assert [row["variant"] for row in rows(project / "out")] == ["", "", "", "formulation=tree"]


@pytest.mark.slow
def test_after_a_kill_nothing_is_lost_or_repeated_and_two_cannot_share_a_folder(project):
    arguments = "bench", "in", "--out", "out", "--methods", "mine:slow", "--seeds", "0..19", "--workers", 2
    process = spawn(*arguments)
    wait_for(lambda: len(stored(project / "out")) >= 3)
    assert "another campaign is running" in run("bench", "in", "--out", "out", status=2).stderr
    process.kill()
    process.communicate()
    before = stored(project / "out")
    assert len(before) < 40
    with (project / "out" / "results.csv").open("a") as table:
        table.write("half a ro")
    assert spawn(*arguments).wait() == 0
    assert before.items() <= stored(project / "out").items()
    assert len({row["id"] for row in rows(project / "out")}) == len(rows(project / "out")) == 40


def test_ctrl_c_keeps_the_finished_runs(project):
    process = spawn("bench", "in", "--out", "out", "--methods", "prk,mine:hanging", "--time-limit", "inf")
    wait_for(lambda: stored(project / "out"))
    process.terminate()
    assert process.wait() == 130
    assert {row["method"] for row in rows(project / "out")} == {"prk"}


def test_failures_are_recorded_and_the_rest_go_on(project):
    (project / "bad.json").write_text("{")
    methods = "mine:crashing,mine:broken,mine:lossy,mine:whole"
    run("bench", "bad.json", THEOREM_2, "--out", "out", "--methods", methods, "--workers", 1, status=1)
    table = {row["method"]: row for row in rows(project / "out") if row["instance"] == "theorem2"}
    assert [(row["status"], row["error"].split(" (")[0]) for row in table.values()] == [
        ("failed", "its process ended with status 7"),
        ("failed", "ZeroDivisionError: division by zero"),
        ("invalid", "job '1' of family 'gears' is missing"),
        ("feasible", ""),
    ]
    assert table["mine:whole"]["makespan"] == "35"  # shafts leaves machine 1 at 17, and takes 18 more
    assert sum("not valid JSON" in row["error"] for row in rows(project / "out")) == 4

    shutil.copy(THEOREM_2, "bad.json")
    run("bench", "bad.json", "--out", "out", "--methods", "mine:whole")
    assert sum("not valid JSON" in row["error"] for row in rows(project / "out")) == 3


def test_a_run_that_hangs_is_stopped(project, monkeypatch):
    monkeypatch.setattr("gzmilp.bench.pools._GRACE_SECONDS", 0.5)
    [hung] = gzmilp.run_campaign(THEOREM_2, "out", ["mine:hanging"], time_limit=0)
    assert "far past its time limit" in hung.error


def test_a_changed_heuristic_runs_again(project):
    assert spawn("bench", THEOREM_2, "--out", "out", "--methods", "mine:whole").wait() == 0
    (project / "mine.py").write_text(HEURISTICS.replace("instance.families]", "instance.families[::-1]]"))
    assert spawn("bench", THEOREM_2, "--out", "out", "--methods", "mine:whole").wait() == 0
    assert [row["makespan"] for row in rows(project / "out")] == ["35", "39"]
    assert gzmilp.gap_report("out").rows[0].runs == 1


def test_a_function_and_a_folder_of_schedules(project):
    def reverse(instance):
        return gzmilp.solve(instance, "ujr").schedule[::-1]

    first, second = sorted((project / "in").iterdir())
    (project / "rival").mkdir()
    best = solved(first)
    (project / "rival" / first.name).write_text(json.dumps(best | {"makespan": 1, "lower_bound": 10**6}))
    runs = gzmilp.run_campaign("in", "out", ["rival", reverse])
    outcome = {(item.instance, item.method.split(".")[-1]): item for item in runs}
    priced = outcome[first.stem, "rival"]
    assert (priced.status, priced.makespan, priced.lower_bound) == ("feasible", best["makespan"], None)
    assert "has no schedule" in outcome[second.stem, "rival"].error
    assert outcome[first.stem, "reverse"].makespan > best["makespan"]


def test_a_later_pass_works_on_the_open_instances_from_where_they_were(project):
    instances = [gzmilp.read(THEOREM_2), hard_instance()]
    gzmilp.run_campaign(instances, "out", ["exact", "prk"], time_limit=2)
    [earlier] = [item for item in gzmilp.read_campaign("out") if item.stop == "time_limit"]
    path = project / "out" / "runs" / f"{earlier.id}.json"
    document = json.loads(path.read_text())
    document["run"] |= {"lower_bound": earlier.makespan, "proved_by": "tree"}  # shows that it is taken over
    path.write_text(json.dumps(document))
    gzmilp.run_campaign(instances, "out", ["exact", "prk"], time_limit=3)
    *_, later = runs = gzmilp.read_campaign("out")
    assert len(runs) == 5
    assert (later.continues, later.makespan, later.proved_by) == (earlier.id, earlier.makespan, "tree (inherited)")


def test_a_damaged_record_is_kept_and_made_again(project):
    run("bench", THEOREM_2, "--out", "out", "--methods", "prk")
    [path] = (project / "out" / "runs").iterdir()
    path.write_text("{")
    assert path.name in run("report", "out", status=2).stderr
    run("bench", THEOREM_2, "--out", "out", "--methods", "prk")
    assert (path.with_suffix(".damaged").read_text(), rows(project / "out")[0]["makespan"]) == ("{", "35")


def test_a_folder_of_format_1_resumes_and_a_newer_one_is_refused(project):
    shutil.copytree(ROOT / "tests" / "data" / "campaign-1", "out")
    before = stored(project / "out")
    run("bench", THEOREM_2, "--out", "out", "--methods", "exact,prk")
    assert stored(project / "out") == before
    assert [(row["method"], row["makespan"]) for row in rows(project / "out")] == [("exact", "34"), ("prk", "35")]
    (project / "out" / "campaign.json").write_text('{"version": 2}')
    assert "reads format 1" in run("bench", THEOREM_2, "--out", "out", status=2).stderr


@pytest.mark.slow
def test_on_dask_with_a_worker_killed_midway(project, tmp_path_factory):
    """The workers run in an empty folder, where neither the instances nor the user's module can be found."""
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    def start(program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *common, *arguments]
        processes.append(subprocess.Popen(command, cwd=elsewhere, stderr=subprocess.DEVNULL))

    processes = []
    try:
        start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        note = elsewhere / "scheduler.json"
        wait_for(lambda: note.exists() and note.read_text().rstrip().endswith("}"))
        address = json.loads(note.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny")
        methods = "--methods", "exact,mine:slow", "--seeds", "0..14"
        processes.append(campaign := spawn("bench", "in", "--out", "out", *methods, "--scheduler", address))
        busy = psutil.Process(processes[1].pid)
        wait_for(lambda: busy.children() and len(stored(project / "out")) >= 4)
        busy.kill()
        assert len(stored(project / "out")) < 60
        assert campaign.wait() == 0, campaign.stderr.read()
    finally:
        for process in processes:
            process.kill()
            process.wait()
    assert sorted(row["status"] for row in rows(project / "out")) == ["feasible"] * 30 + ["optimal"] * 30
