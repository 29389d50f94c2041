"""`--resume`, `--start` onto its own file, and a terminal that is closed."""

import json
import os
import shutil
import signal
import subprocess
import threading

import pytest
from helpers.support import COMMAND, ROOT, THEOREM_2, hard_instance, run, solved, wait_for

import gzmilp
from gzmilp.cli.signals import _outliving_its_terminal, interruptible

posix = pytest.mark.skipif(os.name != "posix", reason="signals")

INSTANCE = gzmilp.read(THEOREM_2)  # the load bound is 33, C* is 34, and the heuristics give 35


@pytest.fixture
def file(tmp_path):
    return tmp_path / "r.json"


def store(file, method="exact", **changes):
    """A result with these changes; None leaves a key out."""
    document = gzmilp.solve(INSTANCE, method).to_dict() | changes
    file.write_text(json.dumps({key: value for key, value in document.items() if value is not None}))


def figures(document):
    return tuple(document[key] for key in ("makespan", "lower_bound", "proved_by", "arithmetic"))


def held(file):
    return figures(json.loads(file.read_text()))


def test_a_run_goes_on_from_the_schedule_and_the_bound(file):
    assert figures(solved(THEOREM_2, "--resume", file, "--time-limit", 0)) == held(file) == (35, 33, "load", "exact")
    assert figures(solved(THEOREM_2, "--resume", file, "--formulation", "tree")) == (34, 34, "tree", "exact")
    for _ in range(2):
        result = solved(THEOREM_2, "--resume", file, "-o", file, "--time-limit", 0)
        assert figures(result) == held(file) == (34, 34, "tree (inherited)", "exact")
    run("verify", THEOREM_2, file)


def test_a_bound_in_multiples_of_a_third_comes_back_whole(file):
    instance = gzmilp.Instance([gzmilp.Family((1 / 3, 1 / 3), [gzmilp.Job(2 / 3, 2 / 3, count=9)])], resolution="1/3")
    first = gzmilp.resume(instance, file)
    again = gzmilp.resume(instance, file, time_limit=0)
    assert (again.status, again.makespan, again.proved_by) == (
        "optimal",
        first.makespan,
        f"{first.proved_by} (inherited)",
    )


@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        ({}, ["--setups", "attached"], "other terms (setups: detached there, attached here)"),
        ({}, ["--availability", "item"], "other terms (availability"),
        ({}, ["--resolution", "2"], "other terms (resolution: none there, 2 here)"),
        ({"instance_hash": "0"}, [], "another instance"),
        ({"instance_hash": None}, [], "not a result of gzmilp"),
        ({"lower_bound": 40}, [], "claims a lower bound of 40"),
        ({"arithmetic": "fuzzy"}, [], "arithmetic: must be"),
        ({"schedule": []}, [], "not a valid schedule"),
        ({}, ["--method", "prk"], "cannot be resumed"),
    ],
)
def test_a_file_that_does_not_fit_is_refused_and_kept(file, changes, options, cause):
    store(file, **changes)
    before = file.read_bytes()
    assert cause in run("solve", THEOREM_2, "--resume", file, *options, status=2).stderr
    assert file.read_bytes() == before


def test_a_campaigns_record_is_not_written_over(tmp_path):
    folder = shutil.copytree(ROOT / "tests" / "data" / "campaign-1", tmp_path / "out")
    record = folder / "runs" / "30e34dc6ceec5fd698975e05.json"
    assert "resume a copy" in run("solve", THEOREM_2, "--resume", record, status=2).stderr
    assert solved(THEOREM_2, "--resume", shutil.copy(record, tmp_path))["proved_by"] == "tree (inherited)"


@pytest.mark.parametrize("proved_by", ["levels+columns", "levels+columns on scip"])
def test_a_bound_from_the_faulty_window_model_is_not_inherited(file, proved_by):
    store(file, proved_by=proved_by, arithmetic=None)
    result = gzmilp.resume(INSTANCE, file, time_limit=0)
    assert held(file) == (34, 33, "load", "exact")
    assert "was not taken over" in result.notes[0]


@pytest.mark.parametrize(("proved_by", "arithmetic"), [("ramps", None), ("levels+columns", "floating")])
def test_a_floating_bound_stays_so_until_it_is_audited(file, proved_by, arithmetic):
    store(file, proved_by=proved_by, arithmetic=arithmetic)
    gzmilp.resume(INSTANCE, file, audit=False)
    assert held(file) == (34, 34, f"{proved_by} (inherited)", "floating")
    gzmilp.resume(INSTANCE, file)
    assert held(file) == (34, 34, f"{proved_by} (inherited)", "exact")


@pytest.mark.parametrize("options", [{}, {"method": "search"}, {"certify": True}])
def test_an_inherited_false_claim_is_withdrawn(file, options):
    store(file, "prk", lower_bound=35, proved_by="ramps", arithmetic="floating")
    result = gzmilp.resume(INSTANCE, file, **options)
    assert (held(file)[0], held(file)[3]) == (34, "exact")
    assert "the solver was wrong" in result.notes[0]


def test_an_inherited_bound_enters_no_certificate_and_is_not_lost_to_one(file, tmp_path):
    store(file, proved_by="states")
    result = solved(THEOREM_2, "--resume", file, "--time-limit", 0, "--certificate", tmp_path / "c")
    assert gzmilp.check_certificate(INSTANCE, tmp_path / "c").lower_bound == result["lower_bound"] == 33
    assert held(file) == (34, 34, "states (inherited)", "exact")


def test_the_file_is_a_valid_result_while_the_run_goes_on(file, monkeypatch):
    monkeypatch.setattr("gzmilp.core.saving._PAUSE_SECONDS", 0)
    instance, cancel, seen = hard_instance(), threading.Event(), []

    def look(state):
        if file.exists():
            seen.append(json.loads(file.read_text()))
            if seen[-1]["makespan"] < seen[0]["makespan"] or seen[-1]["lower_bound"] > seen[0]["lower_bound"]:
                cancel.set()

    gzmilp.resume(instance, file, time_limit=None, progress=look, cancel=cancel)
    for document in seen:
        assert gzmilp.verify(instance, document["schedule"]).makespan == document["makespan"]
        assert document["stop"] == "interrupted"
    assert list(file.parent.iterdir()) == [file]


def test_a_second_run_on_the_file_is_refused_and_leaves_it_alone(tmp_path):
    file, link = tmp_path / "r.json", tmp_path / "link.json"
    first = gzmilp.resume(INSTANCE, file, time_limit=0)
    link.symlink_to(file)
    before, refusals = file.read_bytes(), []

    def intrude(_):
        if not refusals:
            refusals.append(run("solve", THEOREM_2, "--resume", link, status=2).stderr)
            with pytest.raises(gzmilp.InputError, match="another run"):
                gzmilp.resume(INSTANCE, file)
            assert file.read_bytes() == before

    assert gzmilp.resume(INSTANCE, file, progress=intrude).makespan < first.makespan
    assert "another run is going on from this file" in refusals[0]
    assert solved(THEOREM_2, "--resume", file)["proved_by"].endswith("(inherited)")
    assert sorted(tmp_path.iterdir()) == [link, file]


def test_a_file_that_can_no_longer_be_written_does_not_end_the_run(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("gzmilp.core.saving._PAUSE_SECONDS", 0)
    (folder := tmp_path / "gone").mkdir()
    cancel = threading.Event()

    def look(state):
        shutil.rmtree(folder, ignore_errors=True)
        if "the run goes on" in caplog.text:
            cancel.set()

    with pytest.warns(UserWarning, match="cannot write"):
        result = gzmilp.resume(hard_instance(), folder / "r.json", time_limit=None, progress=look, cancel=cancel)
    assert result.stop == "interrupted"


def test_a_stop_that_gives_up_a_long_schedule_leaves_it_in_the_file(file):
    instance, cancel = gzmilp.Instance([gzmilp.Family((0, 0), [gzmilp.Job(3, 3, count=9000)])]), threading.Event()
    best = gzmilp.resume(instance, file)
    cancel.set()
    assert gzmilp.resume(instance, file, cancel=cancel).makespan > best.makespan == held(file)[0]


def test_a_start_that_is_written_over_keeps_its_bound_or_says_why_not(file):
    arguments = "solve", THEOREM_2, "--start", file, "-o", file, "--time-limit", 0, "--json"
    store(file, proved_by="tree")
    said = run(*arguments)
    assert (json.loads(said.stdout)["lower_bound"], held(file)) == (33, (34, 34, "tree (inherited)", "exact"))
    assert "keeps its bound of 34" in said.stderr
    store(file, proved_by="levels+columns", arithmetic=None)
    assert "the bound of 34" in run(*arguments).stderr
    assert held(file) == (34, 33, "load", "exact")


@posix
def test_closing_the_terminal_writes_the_result(file, tmp_path):
    """The terminal is gone before the signal comes."""
    gzmilp.write(hard_instance(), tmp_path / "i.json")
    window, terminal = os.openpty()
    saved = tmp_path / "saved.json"
    command = [*COMMAND, "solve", tmp_path / "i.json", "--time-limit", "inf", "-o", file, "--resume", saved]
    previous = signal.signal(signal.SIGHUP, signal.SIG_DFL)  # the tests themselves may run under nohup
    process = subprocess.Popen(command, stdout=terminal, stderr=terminal, env=os.environ | {"TERM": "xterm"})
    signal.signal(signal.SIGHUP, previous)
    os.close(terminal)
    try:
        shown = b""
        while b"makespan" not in shown:
            shown += os.read(window, 4096)
        os.close(window)
        wait_for(lambda: saved.exists() or process.poll() is not None)
        process.send_signal(signal.SIGHUP)
        assert process.wait(120) == 130
    finally:
        process.kill()
    assert json.loads(file.read_text())["stop"] == "interrupted"


@posix
def test_printing_to_a_closed_terminal_is_no_error():
    window, terminal = os.openpty()
    with os.fdopen(terminal, "w") as plain:
        stream = _outliving_its_terminal(plain)
        print("seen", file=stream)
        assert os.read(window, 4) == b"seen"
        os.close(window)
        print("dropped", file=stream)
        with pytest.raises(OSError, match="Input/output error"):
            os.write(terminal, b"x")


@posix
def test_nohup_is_respected():
    previous = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        with interruptible() as cancel:
            signal.raise_signal(signal.SIGHUP)
    finally:
        signal.signal(signal.SIGHUP, previous)
    assert not cancel.is_set()
