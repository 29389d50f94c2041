"""Random small problems, the oracle, and ways to drive the product."""

import json
import random
import subprocess
import sys
import time
from dataclasses import replace
from functools import cache
from pathlib import Path

import highspy
from click.testing import CliRunner
from hypothesis import strategies as st

import gzmilp
from gzmilp.cli import cli
from gzmilp.core.cutting import within_limits
from gzmilp.core.encoding import Encoding
from gzmilp.core.incumbent import Incumbent
from gzmilp.core.items import ItemProblem
from gzmilp.core.problem import IntFamily, Problem
from gzmilp.core.reduction import Reduction
from gzmilp.milp.process import SolverProcess
from gzmilp.milp.worker import solve_task
from gzmilp.proofs import exhaustive

ROOT = Path(__file__).parents[2]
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
        families.append(IntFamily(rng.randint(0, setups[0]), rng.randint(0, setups[1]), *zip(*rows, strict=True)))
    return Problem(tuple(families), rng.random() < 0.5)


def with_random_rules(problem, seed):
    """The problem as an instance with some of the four rules. Limits are often tight, and ready times in any order."""
    rng, instance = random.Random(seed), instance_of(problem)
    longest = max(max(*family.a, *family.b, 1) for family in problem.families)
    sized, counted, carried, busy = (rng.random() < 0.55 for _ in range(4))

    def moment(wanted):
        return rng.choice([0, 1, rng.randint(0, longest), rng.randint(0, 4 * longest)]) if wanted else 0

    families = []
    for family in instance.families:
        jobs = sum(job.count for job in family.jobs)
        size = rng.randint(1, max(1, jobs - 1)) if sized and not problem.items and rng.random() < 0.8 else None
        least = -(-jobs // size) if size else 1
        batches = least + rng.choice([0, 0, 1, 1, 2]) if counted and rng.random() < 0.8 else None
        families.append(replace(family, max_batch_size=size, max_batches=batches, transport_time=moment(carried)))
    return replace(instance, families=families, ready=(moment(busy), moment(busy)))


def lot_streaming(seed):
    """Few families of many identical jobs, where ramps have many steps."""
    rng = random.Random(seed)
    families = rng.randint(1, 3)
    most = {1: 60, 2: 16, 3: 7}[families]
    groups = [
        IntFamily(
            rng.randint(1, 6), rng.randint(1, 6), (rng.randint(1, 20),), (rng.randint(1, 20),), (rng.randint(2, most),)
        )
        for _ in range(families)
    ]
    return Problem(tuple(groups), rng.random() < 0.5)


seeds = st.integers(0, 2**32)


def problems(jobs=8, scale=1):
    return seeds.map(lambda seed: random_problem(seed, jobs, scale))


def balanced_problem(seed):
    """Close a and b, and small setups, so that many batches pay and the level bound has to branch."""
    rng = random.Random(seed)
    spread, setup, longest = rng.choice([0, 3, 10]), rng.choice([2, 6, 15]), rng.choice([12, 40, 99])
    families = []
    for size in rng.choice([(8,), (4, 4), (6, 3), (3, 3, 3)]):
        a = tuple(rng.randint(1, longest) for _ in range(size))
        b = tuple(max(1, time + rng.randint(-spread, spread)) for time in a)
        families.append(IntFamily(rng.randint(1, setup), rng.randint(0, setup), a, b, (1,) * size))
    return Problem(tuple(families), rng.random() < 0.5)


def uneven_problem(seed, jobs=6):
    """Each time has a magnitude of its own, so a few short jobs stand beside very long ones."""
    rng = random.Random(seed)
    magnitudes = rng.choice([(9, 9, 30_000), (9, 300, 9000), (2, 50, 50, 80_000)])

    def moment():
        return rng.randint(0, rng.choice(magnitudes))

    def row():
        a = moment()
        return a, rng.choice([moment(), max(0, a + rng.randint(-9, 9))]), rng.choice([1, 1, 1, 2])

    def family(size):
        setups = rng.choice([rng.randint(0, 9), moment()]), rng.randint(0, 9)
        return IntFamily(*setups, *zip(*(row() for _ in range(size)), strict=True))

    first = rng.randint(2, jobs)
    sizes = [size for size in (first, rng.randint(0, jobs - first)) if size]
    families = map(family, sizes)
    return Reduction(Problem(tuple(families), rng.random() < 0.5)).problem


def by_items(problem):
    """The same families under item availability, with their rows as the kernel wants them."""
    return Reduction(ItemProblem(problem.families, problem.detached)).problem


batch_problems = problems() | problems(scale=1000) | seeds.map(lot_streaming) | seeds.map(balanced_problem)
item_problems = (problems(jobs=7) | problems(jobs=7, scale=1000) | seeds.map(balanced_problem)).map(by_items)


def ruled_instances(kinds):
    return st.builds(with_random_rules, kinds, seeds)


def ruled_problems(kinds):
    """With the rules as the algorithms see them, and the rows as the kernel wants them."""
    return ruled_instances(kinds).map(lambda instance: Reduction(Encoding(instance).problem).problem)


@cache
def optimum(problem):
    return problem.makespan(exhaustive.optimum(problem))


def instance_of(problem):
    families = [
        gzmilp.Family(family[:2], [gzmilp.Job(a, b, count=count) for a, b, count in family.rows()])
        for family in problem.families
    ]
    setups = "detached" if problem.detached else "attached"
    return gzmilp.Instance(families, setups, availability="item" if problem.items else "batch")


def fresh_incumbent(problem):
    """An incumbent with the fewest batches as its schedule and no bound, so that a method has to do all the work."""
    schedule = within_limits(problem, map(problem.whole, range(len(problem.families))))
    return Incumbent(problem, schedule, "test")


def close_incumbent(problem, margin):
    """One that leaves little but an optimal schedule to be found, which is when a rule that cuts too much shows."""
    incumbent = fresh_incumbent(problem)
    incumbent.makespan = min(incumbent.makespan, optimum(problem) + margin)
    return incumbent


def finish(work, incumbent):
    for _ in work:
        if incumbent.settled:
            break
    assert (incumbent.refutation, incumbent.log.failed) == (None, False)  # a run would recover from either


class InProcessSolver(SolverProcess):
    """The real models and HiGHS, without the second that a new process takes to load Pyomo."""

    def _reports(self, task, call, stale):
        reports = []
        highspy.Highs.resetGlobalScheduler(True)  # another test may have run HiGHS with other threads
        solve_task(task, call, lambda *report: bool(reports.append(report)))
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
