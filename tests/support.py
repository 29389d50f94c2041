"""Random small problems, the oracle, and ways to drive the product."""

import json
import math
import random
import subprocess
import sys
import time
from pathlib import Path

import highspy
from click.testing import CliRunner
from hypothesis import strategies as st

import gzmilp
from gzmilp.cli import cli
from gzmilp.core.incumbent import Incumbent
from gzmilp.core.problem import Group, Problem
from gzmilp.milp.solver import SolverProcess
from gzmilp.milp.worker import solve_task
from gzmilp.proofs import exhaustive

ROOT = Path(__file__).parents[1]
THEOREM_2 = ROOT / "instances" / "theorem2.json"
PLANT = ROOT / "instances" / "plant.csv"
COMMAND = [sys.executable, "-m", "gzmilp"]


def random_problem(seed, jobs=8, scale=1):
    """Zero times, equal jobs, counts, lone jobs, nearly equal machines and s2 > s1 + P1 all come up often."""
    rng = random.Random(seed)
    longest = rng.choice([2, 9, 30, 99]) * scale
    setups = [rng.choice([0, 1, 2, 3, 5, longest // 8, longest // 3, 3 * longest]) for _ in range(2)]
    style = rng.choice(["free", "free", "near", "rising", "falling", "sparse"])

    def times():
        a, b = rng.randint(0, longest), rng.randint(0, longest)
        near = max(0, a + rng.randint(-2, 2) * scale)
        sparse = (a * rng.randint(0, 1), b * rng.randint(0, 1))
        return {"near": (a, near), "rising": (a // 2, b), "falling": (a, b // 2), "sparse": sparse}.get(style, (a, b))

    left, families = rng.choice([rng.randint(1, jobs), jobs]), []
    while left:
        size = rng.randint(1, left)
        left -= size
        rows = []
        while size:
            count = rng.randint(1, size) if rng.random() < 0.25 else 1
            rows.append((*times(), count))
            size -= count
        families.append(Group(rng.randint(0, setups[0]), rng.randint(0, setups[1]), *zip(*rows, strict=True)))
    return Problem(tuple(families), rng.random() < 0.5)


def lot_streaming(seed):
    """Few families of many identical jobs, where ramps have many steps."""
    rng = random.Random(seed)
    families = rng.randint(1, 3)
    most = {1: 60, 2: 16, 3: 7}[families]
    groups = [
        Group(
            rng.randint(1, 6), rng.randint(1, 6), (rng.randint(1, 20),), (rng.randint(1, 20),), (rng.randint(2, most),)
        )
        for _ in range(families)
    ]
    return Problem(tuple(groups), rng.random() < 0.5)


seeds = st.integers(0, 2**32)


def problems(jobs=8, scale=1):
    return seeds.map(lambda seed: random_problem(seed, jobs, scale))


def optimum(problem):
    return problem.makespan(exhaustive.optimum(problem))


def instance_of(problem):
    families = [
        gzmilp.Family(family[:2], [gzmilp.Job(a, b, count=count) for a, b, count in family.rows()])
        for family in problem.families
    ]
    return gzmilp.Instance(families, "detached" if problem.detached else "attached")


def fresh_incumbent(problem):
    """An incumbent with whole families as its plan and no bound, so that a method has to do all the work."""
    return Incumbent(problem, [problem.whole(index) for index in range(len(problem.families))], "test", math.inf)


def finish(work, incumbent):
    for _ in work:
        if incumbent.settled:
            break


class InProcessSolver(SolverProcess):
    """The real models and HiGHS, without the second that a new process takes to load Pyomo."""

    def _reports(self, task, stale):
        reports = []
        highspy.Highs.resetGlobalScheduler(True)  # another test may have run HiGHS with other threads
        solve_task(task, self.name, 1, 0, math.inf, lambda *report: bool(reports.append(report)))
        return iter(reports)


def hard_instance():
    """One that stays open for minutes."""
    return gzmilp.generate("correlated", 600, 12, seed=1)


def run(*arguments, status=0):
    """The command, in this process."""
    result = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def solved(*arguments):
    return json.loads(run("solve", *arguments, "--json").stdout)


def spawn(*arguments, **options):
    """The command, in a process of its own."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **options)


def wait_for(condition, seconds=120):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value
