"""What differs between Linux, macOS and Windows. The script run_wheels also runs this file under qemu-user and wine."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest
from helpers.support import THEOREM_2, hard_instance, random_problem, run, wait_for

import gzmilp
from gzmilp.core.process import Subprocess, SubprocessDiedError
from gzmilp.io import files
from gzmilp.kernel.search import Annealer

windows = pytest.mark.skipif(sys.platform != "win32", reason="consoles, and files that are held")

HELPER = """
import ctypes, os, subprocess, sys, tempfile

def main(parent):
    if parent.receive() == "speak":
        print("Zdrzałka → 34", flush=True)
        os._exit(7)
    sleeper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    parent.send(([os.getpid(), sleeper.pid], tempfile.gettempdir()))
    if sys.platform == "win32":  # PyDLL keeps the GIL, as some solvers do
        ctypes.PyDLL("kernel32").Sleep(600_000)
    else:
        ctypes.PyDLL(None).sleep(600)
"""

PARENT = """
import json, time
from gzmilp.core.process import Subprocess
process = Subprocess("platform_helper", print)
process.send("hang")
print(json.dumps(process.receive(600)[0]), flush=True)
time.sleep(600)
"""

INTERRUPTED = """
import ctypes, importlib, signal, sys, time
from gzmilp.cli import main

key, module, name, then = (sys.argv.pop(1) for _ in range(4))
function = getattr(importlib.import_module(module), name)

def interrupting(*arguments):
    answer = function(*arguments)
    if key == "Ctrl-C":
        ctypes.windll.kernel32.GenerateConsoleCtrlEvent(signal.CTRL_C_EVENT, 0)  # to every process of this console
    else:
        signal.raise_signal(signal.SIGBREAK)  # wine's console has no Ctrl-Break
    while then == "hang":
        time.sleep(0.01)
    return answer

setattr(importlib.import_module(module), name, interrupting)
ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)  # whoever runs the tests may have switched Ctrl-C off
main()
"""


@pytest.fixture
def helper(tmp_path, monkeypatch):
    (tmp_path / "platform_helper.py").write_text(HELPER, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    return "platform_helper"


def gone(pid):
    if sys.platform == "win32":
        return not psutil.pid_exists(pid)
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_the_kernel_catches_its_exception_on_any_thread_and_goes_on():
    problem = random_problem(1)

    def exhaust(seed):
        annealer = Annealer(problem, seed)
        with pytest.raises(MemoryError):
            annealer.reserve(2**57)
        annealer.adopt([problem.whole(family) for family in range(len(problem.families))])
        assert annealer.run(10_000, 0) == problem.makespan(annealer.best())

    exhaust(0)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(exhaust, range(8)))


def test_a_subprocess_may_print_any_letter_and_its_status_is_told(helper, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")  # as a pipe has on Windows
    process = Subprocess(helper, lambda _: None)
    process.send("speak")
    with pytest.raises(SubprocessDiedError, match=r"status 7 \(Zdrzałka → 34\)"):
        process.receive(600)
    process.close()


def test_closing_a_subprocess_ends_what_it_started_and_removes_its_folder(helper):
    process = Subprocess(helper, print)
    process.send("hang")
    pids, folder = process.receive(600)
    assert (any(map(gone, pids)), Path(folder).exists()) == (False, True)
    process.close()
    wait_for(lambda: all(map(gone, pids)))
    assert not Path(folder).exists()


def test_a_subprocess_and_what_it_started_die_with_a_killed_parent(helper, tmp_path):
    with subprocess.Popen([sys.executable, "-c", PARENT], cwd=tmp_path, stdout=subprocess.PIPE) as parent:
        pids = json.loads(parent.stdout.readline())
        assert not any(map(gone, pids))
        parent.kill()
    wait_for(lambda: all(map(gone, pids)))


def interrupted(*arguments):
    command = [sys.executable, "-c", INTERRUPTED, *map(str, arguments)]
    return subprocess.run(
        command, creationflags=subprocess.CREATE_NO_WINDOW, capture_output=True, text=True, timeout=120
    )


@windows
@pytest.mark.parametrize("key", ["Ctrl-C", "Ctrl-Break"])
def test_the_console_stops_a_solve_and_does_not_reach_the_solver(tmp_path, key):
    gzmilp.write(hard_instance(), tmp_path / "hard.json")
    solve = ["solve", tmp_path / "hard.json", "--formulation", "ramps", "--time-limit", "inf", "--json"]
    done = interrupted(key, "pickle", "load", "go on", *solve)  # at the solver's first message
    result = json.loads(done.stdout)
    assert (done.returncode, result["stop"], result["notes"]) == (130, "interrupted", [])


@windows
def test_ctrl_c_ends_a_phase_that_would_never_end():
    done = interrupted("Ctrl-C", "gzmilp.solve", "published_outcomes", "hang", "solve", THEOREM_2)
    assert (done.returncode, "given up" in done.stderr) == (130, True)


@pytest.fixture
def refusals(monkeypatch):
    """How many more times replacing a file is refused, as on Windows while it is open."""
    left = [0]
    replace = os.replace

    def refusing(*paths):
        left[0] -= 1
        if left[0] >= 0:
            raise PermissionError
        replace(*paths)

    monkeypatch.setattr(os, "replace", refusing)
    monkeypatch.setattr(files, "_OPEN_FILES_ARE_HELD", True)
    monkeypatch.setattr(files, "_PAUSES", (0, 0))
    return left


def test_a_write_waits_for_a_file_that_is_held_and_then_says_so(tmp_path, refusals):
    refusals[0] = 2
    files.write_text(tmp_path / "plan.csv", "first")
    refusals[0] = 3
    with pytest.raises(gzmilp.InputError, match=r"plan\.csv: another program has it open"):
        files.write_text(tmp_path / "plan.csv", "second")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"plan.csv": "first"}


@windows
def test_an_output_that_a_spreadsheet_holds_is_refused_before_the_solve(tmp_path):
    import _winapi

    gzmilp.write(hard_instance(), tmp_path / "hard.json")
    (tmp_path / "plan.csv").write_text("old")
    others_may_read = 1
    access = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE
    handle = _winapi.CreateFile(str(tmp_path / "plan.csv"), access, others_may_read, 0, _winapi.OPEN_EXISTING, 0, 0)
    said = run("solve", tmp_path / "hard.json", "--time-limit", "inf", "-o", tmp_path / "plan.csv", status=2).stderr
    _winapi.CloseHandle(handle)
    assert "another program has it open" in said


def test_a_campaign_goes_on_while_its_table_is_held(tmp_path, monkeypatch, caplog):
    table, lines_seen, opened = tmp_path / "results.csv", [], Path.open

    def refusing(path, mode="r", *arguments, **options):
        if mode == "ab" and len(lines_seen) < 2:
            raise PermissionError
        return opened(path, mode, *arguments, **options)

    def look(*_):
        lines_seen.append(len(table.read_text().splitlines()))

    monkeypatch.setattr(Path, "open", refusing)
    gzmilp.run_campaign(THEOREM_2, tmp_path, ["ujr"], seeds=range(4), workers=1, progress=look)
    assert lines_seen == [1, 1, 4, 5]
    assert caplog.text.count("another program may have open") == 1


def test_a_folder_is_no_instance(tmp_path):
    (tmp_path / "plant.json").mkdir()
    with pytest.raises(gzmilp.InputError, match="is a directory"):
        gzmilp.read(tmp_path / "plant.json")
