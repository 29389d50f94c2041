"""Other solvers: what is believed of them, their limits, and what they leave behind."""

import importlib.util
import json
import math
import os
import shlex
import shutil
import signal
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pyomo.environ as pyo
import pytest
from helpers.support import ROOT, THEOREM_2, InProcessSolver, finish, fresh_incumbent, run, spawn, wait_for

import gzmilp
from gzmilp.core.encoding import Encoding
from gzmilp.milp.models import MODELS
from gzmilp.milp.prove import prove_by_model
from gzmilp.milp.solvers import interfaces, other
from gzmilp.milp.solvers.answers import Answer
from gzmilp.milp.solvers.call import Call

pytestmark = pytest.mark.skipif(os.name != "posix", reason="signals and shell scripts")


class Machine:
    """An environment with the stand-in for cbc, and a temporary folder of its own."""

    def __init__(self, folder):
        self.folder, self.log, self.temporary = folder, folder / "log", folder / "temporary"
        self.temporary.mkdir()
        command = shlex.join([sys.executable, str(ROOT / "tests" / "helpers" / "standin_cbc.py")])
        (folder / "cbc").write_text(f'#!/bin/sh\nexec {command} "$@"\n')
        (folder / "cbc").chmod(0o755)
        self.environment = os.environ | {
            "PATH": f"{folder}{os.pathsep}{os.environ['PATH']}",
            "PYTHONPATH": os.pathsep.join([str(folder), str(ROOT)]),
            "TMPDIR": str(self.temporary),
            "STANDIN_LOG": str(self.log),
        }

    def in_the_solvers_process(self, code):
        (self.folder / "sitecustomize.py").write_text(f"import sys\nif sys.argv[0] == '-c': exec({code!r})")

    def start(self, *arguments, way=""):
        return spawn(*arguments, env=self.environment | {"STANDIN": way})

    def solve(self, solver, *options, way=""):
        process = self.start("solve", THEOREM_2, "--json", "--no-search", "--solver", solver, *options, way=way)
        out, self.err = process.communicate()
        assert (process.returncode, list(self.temporary.iterdir())) == (0, []), self.err
        return json.loads(out)


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


def test_infeasible_from_a_run_with_a_limit_is_no_proof(machine):
    result = machine.solve("cbc", way="cut short")  # the heuristics give 35, which the first answer would prove
    assert (result["status"], result["makespan"], result["proved_by"]) == ("optimal", 34, "columns on cbc")


def test_a_run_that_met_its_limit_gives_its_schedule_and_no_bound(machine):
    result = machine.solve("cbc", way="stopped")
    assert (result["status"], result["makespan"], result["stop"], result["notes"]) == ("feasible", 34, "time_limit", [])


def test_a_solver_in_trouble_proves_nothing(machine):
    result = machine.solve("cbc", way="in trouble")
    assert (result["status"], result["stop"], "solverFailure" in result["notes"][0]) == (
        "feasible",
        "solver_failed",
        True,
    )


INFEASIBLE, OPTIMAL = Answer("infeasible", claim=math.inf), Answer("optimal", claim=34)


@pytest.mark.parametrize(
    ("name", "answer", "seconds", "believed", "runs"),
    [
        ("scip_direct", INFEASIBLE, 1, [math.inf], 1),
        ("scip_direct", OPTIMAL, 1, [34], 1),
        ("scip_direct", INFEASIBLE, 99, [], 2),
        ("gurobi_persistent", OPTIMAL, 99, [], 2),
        ("cplex_direct", Answer("error"), 99, [], 1),  # Pyomo's word for CPLEX's limit with no solution
        ("glpk", INFEASIBLE, 1, [], 2),
        ("ipopt", INFEASIBLE, 1, [], 1),
    ],
)
def test_what_is_believed(monkeypatch, name, answer, seconds, believed, runs):
    """A run with a limit gives the answer after so many of 100 seconds. One without a limit only finds a schedule."""
    clock, limits, bounds = [0], [], []

    def ask(interface, model, call, limit):
        limits.append(limit)
        clock[0] += seconds
        return answer if limit else Answer("feasible", solved=True)

    monkeypatch.setattr(interfaces, "_availability", lambda interface: interface.name == name)
    monkeypatch.setattr(other, "ask", ask)
    monkeypatch.setattr(other, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    listener = SimpleNamespace(bound=bounds.append, solution=lambda: None, size=lambda *_: None)
    other.solve(pyo.ConcreteModel(), listener, Call(name, deadline=100))
    assert (bounds, len(limits)) == (believed, runs)


def race_on(solver, formulation):
    incumbent = fresh_incumbent(Encoding(gzmilp.read(THEOREM_2)).problem)
    finish(prove_by_model(incumbent, formulation, InProcessSolver(incumbent, solver)), incumbent)
    return incumbent


def test_an_unlisted_solver_gives_schedules_only(monkeypatch):
    monkeypatch.delitem(interfaces._KNOWN, "scip_direct")
    incumbent = race_on("scip", "columns")
    assert (incumbent.makespan, incumbent.bound, incumbent.log.failed) == (34, 0, False)
    assert "not taken as proof" in incumbent.log.notes[0]


def test_the_manual_lists_every_interface_that_can_prove():
    page = (ROOT / "docs" / "solvers.md").read_text(encoding="utf-8")
    assert [name for name in interfaces._KNOWN if f"`{name}`" not in page] == []


SLOW_START = """
import time
from gzmilp.milp.models import columns
clock, build, lost = time.monotonic, columns.build, [5000]
time.monotonic = lambda: clock() + sum(lost)
columns.build = lambda task: lost.append(1000) or build(task)
"""


def test_the_limit_allows_for_starting_building_and_handing_over(machine):
    machine.in_the_solvers_process(SLOW_START)
    machine.solve("cbc", "--time-limit", 10_000, way="in trouble")
    assert 0 < float(machine.log.read_text()) < 10_000 - 5000 - 2 * 1000


# PyDLL keeps the GIL during a call, as SCIP does.
SCIP_THAT = """
import ctypes, os, pyscipopt
class Model(pyscipopt.Model):
    def optimize(self):
        libc = ctypes.PyDLL(None)
        {}
        super().optimize()
pyscipopt.Model = Model
"""


def test_a_long_log_from_a_solver_that_holds_the_gil(machine):
    machine.in_the_solvers_process(SCIP_THAT.format("libc.write(1, (b'x' * 999 + b'\\n') * 300, 300_000)"))
    assert machine.solve("scip", "--verbose")["status"] == "optimal"
    assert machine.err.count("x" * 999) >= 300


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "solver", "number"),
    [
        ("solve", "scip", signal.SIGKILL),
        ("solve", "cbc", signal.SIGKILL),
        ("bench", "cbc", signal.SIGKILL),
        ("bench", "cbc", signal.SIGINT),
    ],
)
def test_no_process_or_file_outlives_the_command(machine, command, solver, number):
    if solver == "scip":
        machine.in_the_solvers_process(
            SCIP_THAT.format("libc.creat(os.environb[b'STANDIN_LOG'], 0o600); libc.sleep(600)")
        )
    options = ["--out", machine.folder / "out", "--methods", "exact"] * (command == "bench")
    process = machine.start(command, THEOREM_2, "--solver", solver, "--formulation", "columns", *options, way="hangs")
    wait_for(machine.log.exists)
    started = psutil.Process(process.pid).children(recursive=True)
    assert list(machine.temporary.rglob("*.lp" if solver == "cbc" else "*"))
    process.send_signal(number)
    process.communicate()
    if number == signal.SIGKILL:
        wait_for(lambda: not any(map(alive, started)), 60)
    assert (list(filter(alive, started)), list(machine.temporary.iterdir())) == ([], [])


def test_gurobi_needs_no_scipy_and_cplex_no_program(monkeypatch):
    from_pip = "gurobi_direct", "gurobi_persistent", "cplex_direct"  # what Pyomo calls available with pip's packages
    monkeypatch.setattr(interfaces, "_availability", lambda interface: interface.name in from_pip)
    monkeypatch.setitem(sys.modules, "scipy", None)
    names = [interfaces.find_interface(name).name for name in ("gurobi", "gurobi_direct", "cplex")]
    assert names == ["gurobi_persistent", "gurobi_persistent", "cplex_direct"]


def test_a_missing_solver_names_what_to_install(monkeypatch):
    monkeypatch.setattr(interfaces, "_availability", lambda interface: False)
    assert "install the package cplex" in run("solve", THEOREM_2, "--solver", "cplex", status=2).stderr


def needs(name):
    return pytest.mark.skipif(not (shutil.which(name) or importlib.util.find_spec(name)), reason=f"needs {name}")


@pytest.mark.parametrize(
    "solver",
    [
        "appsi_highs",
        pytest.param("cbc", marks=needs("cbc")),
        pytest.param("glpk", marks=needs("glpsol")),
        pytest.param("gurobi", marks=needs("gurobipy")),
        pytest.param("cplex", marks=needs("cplex")),
    ],
)
def test_a_real_solver(solver):
    out, err = spawn("solve", THEOREM_2, "--json", "--formulation", "ramps", "--solver", solver).communicate()
    result = json.loads(out)
    assert (result["makespan"], result["lower_bound"], result["proved_by"], err) == (34, 34, f"ramps on {solver}", "")


@needs("glpsol")
@pytest.mark.parametrize("formulation", MODELS)
def test_glpk_solves_our_mps_files(tmp_path, formulation):
    run("export", THEOREM_2, "-o", tmp_path / "m.mps", "--formulation", formulation)
    subprocess.run(["glpsol", "--freemps", "m.mps", "-o", "answer"], cwd=tmp_path, check=True, capture_output=True)
    assert "= 34 (MINimum)" in (tmp_path / "answer").read_text()


def test_an_mps_file_names_its_sense_only_to_maximise(tmp_path):
    model = gzmilp.build_model(gzmilp.read(THEOREM_2))
    gzmilp.write_model(model, tmp_path / "least.mps")
    model.objective.sense = pyo.maximize
    gzmilp.write_model(model, tmp_path / "most.mps")
    assert "OBJSENSE" not in (tmp_path / "least.mps").read_text()
    assert "OBJSENSE\n MAX" in (tmp_path / "most.mps").read_text()
