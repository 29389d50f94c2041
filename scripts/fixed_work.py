"""Work for the kernel that ends at a given effort, not at a given time.

As a script it prints where each piece of work ends, which shows whether two kernels take the same steps.
"""

import time
from typing import NamedTuple

import gzmilp
from gzmilp.core.encoding import Encoding
from gzmilp.core.incumbent import Incumbent
from gzmilp.core.reduction import Reduction
from gzmilp.core.workers import Work, limited
from gzmilp.heuristics.search import search
from gzmilp.proofs.levels import LevelBound
from gzmilp.proofs.states import prove_by_states
from gzmilp.proofs.tree import prove_by_tree


class Case(NamedTuple):
    method: str
    job_class: str
    jobs: int
    families: int
    availability: str = "batch"

    @property
    def instance_name(self) -> str:
        return f"{self.job_class} {self.jobs}x{self.families}, {self.availability}"


class Ending(NamedTuple):
    cpu_seconds: float
    effort: int
    makespan: int
    bound: int


CASES = [
    Case("search", "correlated", 600, 12),
    Case("search", "balanced", 100, 5),
    Case("search", "identical", 1000, 50),
    Case("search", "balanced", 200, 10, "item"),
    Case("levels", "correlated", 100, 5),
    Case("levels", "correlated", 600, 12),
    Case("levels", "equal", 100, 5),
    Case("levels", "similar", 300, 30),
    Case("levels", "heavy", 1000, 50),
    Case("levels", "seconds", 100, 5),
    Case("states", "correlated", 18, 1),
    Case("states", "correlated", 18, 2),
    Case("states", "equal", 18, 2, "item"),
    Case("tree", "correlated", 100, 5),
    Case("tree", "balanced", 40, 4),
]


def work_of(method: str, incumbent: Incumbent) -> Work:
    if method == "search":
        return search(incumbent, seed=0)
    if method == "levels":
        return next(LevelBound(incumbent).works())
    if method == "states":
        return prove_by_states(incumbent)
    return prove_by_tree(incumbent)


def carry_out(case: Case, most_effort: int) -> Ending:
    instance = gzmilp.generate(case.job_class, case.jobs, case.families, availability=case.availability, seed=1)
    problem = Reduction(Encoding(instance).problem).problem
    schedule = [problem.whole(family) for family in range(case.families)]
    incumbent = Incumbent(problem, schedule, "whole families")
    work = limited(work_of(case.method, incumbent), most_effort)
    began = time.process_time()
    effort = sum(work)
    return Ending(time.process_time() - began, effort, incumbent.makespan, incumbent.bound)


if __name__ == "__main__":
    for case in CASES:
        _, effort, makespan, bound = carry_out(case, 100_000_000)
        print(f"{case.method} on {case.instance_name}: effort {effort}, makespan {makespan}, bound {bound}")
