"""Limits, signals, crashes, threads, and what reaches the terminal."""

import json
import logging
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from helpers.support import COMMAND, PLANT, THEOREM_2, hard_instance, run, solved, spawn, wait_for

import gzmilp
from gzmilp.proofs import tree

posix = pytest.mark.skipif(os.name != "posix", reason="signals and terminals")


@pytest.fixture
def hard(tmp_path):
    gzmilp.write(hard_instance(), tmp_path / "hard.json")
    return tmp_path / "hard.json"


def test_the_output_for_a_person():
    text = run("solve", THEOREM_2).stdout
    for expected in "detached setups", "optimal", "makespan     34", "lower bound  34", "20..34", "shaft x3", "2.94%":
        assert expected in text


def test_a_name_cannot_steer_the_terminal(tmp_path):
    gzmilp.write(gzmilp.Instance([gzmilp.Family((1, 1), [(1, 1)], name="\x1b[2J\n")]), tmp_path / "i.json")
    assert r"\x1b[2J\n" in run("solve", tmp_path / "i.json").stdout


def test_piped_output_is_the_result_alone(tmp_path):
    out, err = spawn("solve", THEOREM_2, "--formulation", "columns", "--json", "-o", tmp_path / "r.json").communicate()
    assert (json.loads(out), err) == (json.loads((tmp_path / "r.json").read_text()), "")
    out, err = spawn("solve", THEOREM_2, "--formulation", "columns", "--json", "--verbose").communicate()
    assert json.loads(out)["makespan"] == 34
    assert "Running HiGHS" in err


@posix
def test_progress_on_a_terminal(hard):
    reader, terminal = os.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    process = spawn("solve", hard, "--json", stderr=terminal, env=environment)
    os.close(terminal)
    shown = b""
    while shown.count(b"gap") < 3:
        shown += os.read(reader, 4096)
    process.terminate()
    assert json.loads(process.communicate()[0])["status"] == "feasible"
    os.close(reader)
    assert b"makespan" in shown
    assert b"bound" in shown


def test_the_library_is_silent_and_reports_progress(capfd, caplog):
    seen, cancel = [], threading.Event()

    def progress(state):
        seen.append((state, threading.current_thread()))
        if state.lower_bound > seen[0][0].lower_bound:
            cancel.set()

    with caplog.at_level(logging.INFO, "gzmilp"):
        result = gzmilp.solve(hard_instance(), progress=progress, cancel=cancel)
    states, threads = zip(*seen, strict=True)
    assert (result.stop, set(threads), capfd.readouterr()) == ("interrupted", {threading.current_thread()}, ("", ""))
    assert [state.gap for state in states] == sorted((state.gap for state in states), reverse=True)
    assert states[-1].makespan == result.makespan
    assert "makespan" in caplog.text


@pytest.mark.parametrize("formulation", ["auto", "positional", "ramps"])
@pytest.mark.parametrize("limit", [0, 1])
def test_the_time_limit_ends_every_phase(formulation, limit):
    result = gzmilp.solve(gzmilp.generate("correlated", 120, 4), formulation=formulation, time_limit=limit)
    assert (result.status, result.stop) == ("feasible", "time_limit")
    assert result.runtime < limit + 10  # that it ends at all; how promptly is a matter for benchmarks


@posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_the_best_result_and_no_process(tmp_path, hard, number):
    process = spawn("solve", hard, "--formulation", "ramps", "--time-limit", "inf", "-o", tmp_path / "r.json")
    children = wait_for(psutil.Process(process.pid).children)
    process.send_signal(number)
    assert (process.communicate()[1], process.returncode) == ("", 130)
    assert not any(child.is_running() for child in children)
    assert json.loads((tmp_path / "r.json").read_text())["stop"] == "interrupted"
    run("verify", hard, tmp_path / "r.json")


def test_the_solver_dies_with_a_killed_parent(hard):
    process = spawn("solve", hard, "--formulation", "ramps", "--time-limit", "inf")
    [child] = wait_for(psutil.Process(process.pid).children)
    process.kill()
    process.communicate()
    assert wait_for(lambda: not child.is_running() or child.status() == psutil.STATUS_ZOMBIE)


def test_ctrl_c_in_the_library_returns_the_best_result():
    calls = iter(range(10**6))

    def progress(_):
        if next(calls) == 2:
            raise KeyboardInterrupt

    assert gzmilp.solve(hard_instance(), progress=progress).stop == "interrupted"


def test_the_best_result_survives_a_solver_crash(hard):
    process = spawn("solve", hard, "--formulation", "ramps", "--json")
    wait_for(psutil.Process(process.pid).children)[0].kill()
    result = json.loads(process.communicate()[0])
    assert (process.returncode, result["stop"]) == (0, "solver_failed")
    assert result["makespan"] == min(result["heuristics"].values())
    assert "its process" in result["notes"][0]


def test_the_other_workers_go_on_when_one_runs_out_of_memory(monkeypatch):
    def exhausted(*_, **__):
        raise MemoryError

    monkeypatch.setattr(tree, "Tree", exhausted)
    result = gzmilp.solve(gzmilp.read(THEOREM_2))
    assert (result.makespan, result.status, result.notes) == (34, "optimal", ("tree ran out of memory",))


def test_a_false_bound_is_an_error_not_a_result(monkeypatch):
    monkeypatch.setattr("gzmilp.proofs.strategy.load_bound", lambda problem: 36)
    with pytest.raises(gzmilp.DisagreementError, match="'load'"):
        gzmilp.solve(gzmilp.read(THEOREM_2))


@pytest.mark.parametrize(
    ("option", "name", "said"),
    [("-o", "no/r.json", "folder does not exist"), ("-o", "r.doc", "must end in"), ("--gantt", "no/g.png", "folder")],
)
def test_an_output_is_checked_before_the_solve(tmp_path, hard, option, name, said):
    assert said in run("solve", hard, "--time-limit", "inf", option, tmp_path / name, status=2).stderr
    assert "it is the input" in run("solve", hard, "--time-limit", "inf", "-o", hard, status=2).stderr


def test_a_failed_write_keeps_the_old_file_and_the_result(tmp_path):
    gzmilp.write(gzmilp.Instance([gzmilp.Family((1, 1), [(1, 1)], name="\x01")]), tmp_path / "i.json")
    (tmp_path / "s.xlsx").write_text("old")
    result = run("solve", tmp_path / "i.json", "-o", tmp_path / "s.xlsx", status=2)
    assert "cannot hold the text" in result.stderr
    assert "optimal" in result.stdout
    assert {path.name: path.read_text()[:3] for path in tmp_path.glob("*.xlsx")} == {"s.xlsx": "old"}


@pytest.mark.parametrize(
    "arguments",
    [
        ["--gap", "5"],
        ["--time-limit", "nan"],
        ["--threads", "0"],
        ["--seed", "-1"],
        ["--method", "prk", "--formulation", "ramps"],
    ],
)
def test_a_bad_option(arguments):
    assert "error" in run("solve", THEOREM_2, *arguments, status=2).stderr


def test_gap_and_require_optimal(hard):
    result = solved(hard, "--gap", 0.02, "--time-limit", "inf")
    assert (result["stop"], result["status"]) == ("gap", "feasible")
    assert 0 < result["gap"] <= 0.02
    run("solve", hard, "--time-limit", 0, "--require-optimal", status=1)
    run("solve", THEOREM_2, "--require-optimal")


def test_a_start_gives_its_schedule_but_not_its_bound(tmp_path):
    best = solved(THEOREM_2)
    (tmp_path / "r.json").write_text(json.dumps(best))
    result = solved(THEOREM_2, "--start", tmp_path / "r.json", "--time-limit", 0)
    assert (result["makespan"], result["found_by"], result["status"]) == (34, "start", "feasible")
    (tmp_path / "r.json").write_text(json.dumps({"schedule": best["schedule"][1:]}))
    assert "r.json: not a valid schedule" in run("solve", THEOREM_2, "--start", tmp_path / "r.json", status=2).stderr


def test_one_seed_gives_one_schedule_also_from_threads():
    instances = [gzmilp.generate("correlated", 30, 6), gzmilp.generate("uniform", 100, 5), gzmilp.read(PLANT)]
    cases = [(instance, "auto") for instance in instances] + [(gzmilp.read(THEOREM_2), "ramps")]

    def one(case):
        result = gzmilp.solve(case[0], formulation=case[1], seed=7)
        return result.status, result.schedule

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(one, cases * 2))
    assert together == list(map(one, cases)) * 2
    assert {status for status, _ in together} == {"optimal"}


@pytest.mark.parametrize("threads", [2, 5])
def test_more_threads_prove_the_same(threads):
    instance = gzmilp.generate("correlated", 30, 6)
    result = gzmilp.solve(instance, threads=threads)
    assert (result.status, result.makespan) == ("optimal", gzmilp.solve(instance).makespan)


SCRIPT = """
import asyncio, highspy, gzmilp
other = highspy.Highs()  # the user's own HiGHS, with other threads than ours
other.setOptionValue("output_flag", False); other.setOptionValue("threads", 3); other.addVar(0, 1); other.run()
instance = gzmilp.generate("correlated", 12, 3)
async def cell():  # a notebook runs its cells inside an event loop
    return gzmilp.solve(instance, formulation="levels")
print(asyncio.run(cell()).status, gzmilp.run_campaign([instance], "out", ["exact"])[0].status)
"""


def test_a_script_without_a_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("optimal optimal\n", "")


def test_an_easy_instance_loads_no_solver():
    done = subprocess.run([COMMAND[0], "-X", "importtime", *COMMAND[1:], "solve", THEOREM_2], capture_output=True)
    loaded = {line.split()[-1] for line in done.stderr.decode().splitlines()}
    assert "networkx" in loaded
    assert not loaded & {"pyomo", "highspy", "matplotlib"}


def test_counts_do_not_make_the_work_grow():
    instance = gzmilp.generate("identical", 10_000_000, 4, setup_range=(50, 200), seed=3)
    result = gzmilp.solve(instance)
    assert (result.status, sum(sum(batch.jobs.values()) for batch in result.schedule)) == ("optimal", 10_000_000)


def test_no_setups_is_solved_whatever_the_limit():
    result = gzmilp.solve(gzmilp.generate("correlated", 5000, 7, setup_range=(0, 0)), time_limit=0)
    assert (result.status, result.found_by) == ("optimal", "johnson")
