"""A user's function runs with the code and the parameters that its run's id names."""

import functools
import hashlib
import importlib
import os
import py_compile
import sys
from pathlib import Path

import cloudpickle
import pytest
from helpers.campaigns import WHOLE, rows, write
from helpers.support import THEOREM_2, run

import gzmilp
from gzmilp.bench.job import Job
from gzmilp.bench.methods.resolve import resolve_methods
from gzmilp.bench.pools import Runners
from gzmilp.proofs.options import Options

STEPPED = f"STEP = +1\ndef f(instance):\n    return {WHOLE}[::STEP]\n"


def fingerprint(method="mine:f"):
    return resolve_methods(method, False)[0].fingerprint


@pytest.mark.slow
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
    assert found == hashlib.sha256(cloudpickle.dumps(importlib.import_module("mine").f) + text.encode()).hexdigest()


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


def makespans(method, out="out", **options):
    return [made.makespan for made in gzmilp.run_campaign(THEOREM_2, out, method, workers=1, **options)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "change"),
    [
        (STEPPED, "mine.STEP = -1"),
        (f"SET = {{'step': 1}}\ndef f(instance): return {WHOLE}[::SET['step']]", "mine.SET['step'] = -1"),
        (f"class Set: step = 1\ndef f(instance): return {WHOLE}[::Set.step]", "mine.Set.step = -1"),
        (f"def step(): return 1\ndef f(instance): return {WHOLE}[::step()]", "mine.step = lambda: -1"),
        (f"import helper\ndef f(instance): return {WHOLE}[::helper.STEP]", "mine.helper.STEP = -1"),
    ],
)
def test_a_variable_that_was_changed_at_run_time_is_used_and_makes_another_run(project, text, change):
    write({"mine.py": text, "helper.py": "STEP = 1"})
    mine = importlib.import_module("mine")
    before = fingerprint(mine.f)
    exec(change)
    [changed] = gzmilp.run_campaign(THEOREM_2, "out", mine.f)
    assert (changed.makespan, len(changed.parameters)) == (39, 1)
    assert not before.startswith(changed.code)


def test_what_the_function_cannot_reach_or_no_two_imports_share_is_no_change(project):
    lines = "import random", "RNG = random.Random()", "OTHER = 1", "def f(instance): return RNG.random()"
    write({"mine.py": "\n".join(lines)})
    fresh = fingerprint()
    mine = importlib.import_module("mine")
    mine.OTHER = 2
    assert fingerprint(mine.f) == fresh


def test_an_edit_after_the_import_runs_the_file_or_is_refused_where_that_is_unclear(project):
    write({"mine.py": STEPPED})
    mine = importlib.import_module("mine")
    assert makespans("mine:f") == [35]
    Path("mine.py").write_text(STEPPED.replace("+1", "-1"))
    assert makespans(mine.f) == [39]
    mine.STEP = 2
    Path("mine.py").write_text(STEPPED.replace("STEP]", "STEP][:]"))
    with pytest.raises(gzmilp.InputError, match=r"edited after it was imported.*mine:plan\(alpha=0.3\)"):
        makespans(mine.f)


def test_bytecode_of_the_same_size_and_second_is_not_run(project):
    write({"mine.py": "from helper import f", "helper.py": STEPPED})
    py_compile.compile("helper.py", invalidation_mode=py_compile.PycInvalidationMode.TIMESTAMP)
    written = Path("helper.py").stat().st_mtime_ns
    Path("helper.py").write_text(STEPPED.replace("+1", "-1"))
    os.utime("helper.py", ns=(written, written))
    assert makespans("mine:f") == [39]


def test_a_worker_runs_the_text_that_it_was_sent_and_serves_one_call(project):
    """The files are gone, as on a cluster's worker, whose processes outlive a campaign."""
    write({"mine.py": "from lab.x.helper import f", "lab/x/helper.py": STEPPED})
    [method] = resolve_methods("mine:f", remote=True)
    [pid] = resolve_methods(lambda instance: os.getpid(), remote=False)
    for path in "mine.py", "lab/x/helper.py":
        Path(path).unlink()
    runners = Runners()

    def values(method, call):
        return runners.run(Job(gzmilp.read(THEOREM_2), Options("search"), method.function, call=call)).values

    assert values(method, "first")["makespan"] == 35
    pids = [values(pid, call)["claimed_bound"] for call in ("first", "first", "second")]
    runners.close()
    assert pids[0] == pids[1] != pids[2]


@pytest.mark.parametrize("name", ["sched", "click"])
def test_a_file_may_have_the_name_of_a_standard_or_an_installed_module(project, name):
    write({f"{name}.py": f"import {name}\nassert {name}.__file__ != __file__\n{STEPPED}"})
    assert makespans(f"{name}:f") == [35]
    assert not hasattr(sys.modules.get(name), "STEP")


def test_parameters_are_passed_and_stored_and_a_name_follows_its_last_ones(project, in_process):
    write({"mine.py": f"def f(instance, step=1, how=''): return {WHOLE}[::step]"})
    bench = "bench", THEOREM_2, "--out", "out", "--method"
    run(*bench, "a=mine:f(step=-1, how='x, y=1')", "--method", "b=mine:f", "--methods", "prk")
    table = {row["method"]: (row["makespan"], row["parameters"]) for row in rows("out")}
    assert table == {"prk": ("35", ""), "a": ("39", '{"step": -1, "how": "x, y=1"}'), "b": ("35", "")}
    assert "0 made now" in run(*bench, "a=mine:f(how='x, y=1', step=-1)").stdout
    run(*bench, "a=mine:f(step=1)")
    [shown] = gzmilp.gap_report("out", methods="a").to_rows("runs")
    assert (shown["makespan"], shown["parameter.step"], shown["parameters"]) == (35, 1, "step=1")
    [made] = gzmilp.run_campaign(THEOREM_2, "out", {"c": functools.partial(sys.modules["mine"].f, step=-1)})
    assert (made.method, made.makespan, made.parameters) == ("c", 39, {"step": -1})


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("a=mine:f(beta=1)", "unexpected keyword argument 'beta'"),
        ("a=mine:f(step=ujr)", "step must be a Python literal"),
        ("a=mine:f(step=open('made', 'w'))", "step must be a Python literal"),
        ("a=mine:f(1)", "give each parameter with its name"),
        ("a=mine:f(step=1", "is not of the form"),
        ("a=exact(formulatoin='milp')", "did you mean 'formulation'?"),
        ("a=exact(formulation='mlip')", "did you mean 'milp'?"),
        ("a=prk(gap=1)", "it has no options"),
        ("prk=ujr", "is that of one of our methods"),
        ("=prk", "a method's name must be"),
    ],
)
def test_a_bad_method_is_refused_before_any_run(project, spec, cause):
    write({"mine.py": "def f(instance, step=1): pass"})
    assert cause in run("bench", THEOREM_2, "--out", "out", "--method", spec, status=2).stderr
    assert [path.name for path in project.iterdir()] == ["mine.py"]


def test_a_lower_bound_is_measured_and_a_false_one_is_flagged(project, in_process):
    methods = {
        "exact": "exact",
        "low": lambda instance: 17,
        "noisy": lambda instance: 34.00000000001,
        "high": lambda instance: {"schedule": eval(WHOLE), "lower_bound": 34.5},
        "absurd": lambda instance: float("nan"),
    }
    runs = gzmilp.run_campaign(THEOREM_2, "out", methods, workers=1)
    assert [made.status for made in runs] == ["optimal", "bound", "bound", "feasible", "invalid"]
    report = gzmilp.gap_report("out")
    figures = {row.method: (row.closed, row.bound_gap, row.false_bounds) for row in report.rows}
    assert [figures[name] for name in ("low", "noisy", "high")] == [(1, 0.5, 0), (1, 0, 0), (1, None, 1)]
    assert report.cautions == ["high on theorem2: its lower bound of 34.5 is false, as there is a schedule of 34"]
    assert gzmilp.run_campaign(THEOREM_2, "alone", {"lucky": lambda instance: gzmilp.solve(instance)})[0].ok
    assert gzmilp.gap_report("alone").rows[0].closed == 0  # a user's bound proves nothing


def test_a_function_feeds_its_trace(project, in_process):
    def traced(instance, record_trace):
        record_trace(39)
        record_trace(lower_bound=20)
        record_trace(30)
        return eval(WHOLE)

    [made] = gzmilp.run_campaign(THEOREM_2, "out", traced)
    makespan, _, bound, _ = gzmilp.gap_report("out").trace().axes[0].lines
    assert (list(makespan.get_ydata()), list(bound.get_ydata())) == ([39, 35], [20])
    assert "points of its trace were dropped" in made.notes[0]
