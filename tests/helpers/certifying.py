"""Certificates from chosen routes, and ways to tamper with them."""

import copy
import io
import json
import math
import random
from fractions import Fraction
from itertools import product

import gzmilp
from gzmilp import checker
from gzmilp.core.certificate import certificate_text
from gzmilp.core.encoding import Encoding
from gzmilp.core.reduction import Reduction
from gzmilp.core.workers import limited
from gzmilp.io.instance_json import instance_document, parse_instance
from gzmilp.kernel.levels import Method
from gzmilp.proofs.levels import LevelBound
from gzmilp.proofs.tree import prove_by_tree
from helpers.support import close_incumbent, finish, fresh_incumbent, instance_of


def by_levels(*method, **more):
    return lambda incumbent: next(LevelBound(incumbent, method=Method(*method, **more)).works())


ROUTES = {
    "tree": prove_by_tree,
    "subsets": by_levels(),
    "job prices": by_levels(()),
    "completions": by_levels((), completion_cells=12, always_shares=True),
    "stages": by_levels(["chain", "stretches"], ["jobs"]),
    "wide cells": by_levels(["chain"], ["jobs"], first_steps=200, pareto_effort=8),
}


class Case:
    """An instance as JSON values, and the lines of a certificate for it."""

    def __init__(self, instance, text):
        self.document = self.document_of(instance)
        self.head, *self.steps = map(json.loads, text.splitlines())

    @staticmethod
    def document_of(instance):
        return json.loads(json.dumps(instance_document(instance)))

    @classmethod
    def proved(cls, problem, route, margin=None, effort=10**9):
        """A problem or an instance, by one route alone, which stops after this much effort."""
        encoding = Encoding(problem if isinstance(problem, gzmilp.Instance) else instance_of(problem))
        outer = close_incumbent(encoding.problem, margin) if margin else fresh_incumbent(encoding.problem)
        outer.certifies = True
        inner = Reduction(encoding.problem).incumbent(outer)
        finish(limited(ROUTES[route](inner), effort), inner)
        makespan, schedule = encoding.problem.makespan(outer.schedule), encoding.decode(outer.schedule)
        text = certificate_text(encoding.instance, encoding.unit, makespan, outer.bound, schedule, outer.proof)
        return cls(encoding.instance, text)

    def copy(self, **head):
        other = copy.deepcopy(self)
        other.head |= head
        return other

    def with_steps(self, steps):
        other = self.copy()
        other.steps = steps
        return other

    def check_bound(self, problem, bound):
        """The steps alone, on one of the checker's problems."""
        steps = checker.Steps(io.BytesIO(self.text.partition(b"\n")[2]), 10**6, math.inf, None)
        steps.announced, steps.version = len(self.steps), checker.VERSIONS[-1]
        checker.check_bound(problem, bound, steps)

    def claiming(self, bound):
        """With this bound, and a schedule so long that only the proof can be at fault. None if there seems none."""
        instance = parse_instance(self.document, "")
        read = checker.Instance(json.dumps(self.document).encode(), {})
        rng = random.Random(0)
        for _ in range(8):
            schedule = any_schedule(instance, rng)
            makespan = read.problem.makespan(read.batches(schedule)) * read.unit
            if makespan >= Fraction(bound):
                return self.copy(lower_bound=str(bound), makespan=str(makespan), schedule=schedule)
        return None

    @property
    def text(self):
        lines = [self.head | {"steps": len(self.steps)}, *self.steps]
        return "".join(json.dumps(line) + "\n" for line in lines).encode()

    def check(self):
        return checker.check(json.dumps(self.document).encode(), io.BytesIO(self.text))

    def fault(self):
        """Empty if the checker accepts it."""
        try:
            self.check()
        except checker.Rejected as error:
            return str(error)
        return ""


def any_schedule(instance, rng):
    """Whole families, or each row of jobs as a batch, in any order."""
    if rng.random() < 0.5:
        batches = [(family, family.jobs) for family in instance.families]
    else:
        batches = [(family, [job]) for family in instance.families for job in family.jobs]
    rng.shuffle(batches)
    return [{"family": family.name, "jobs": {job.name: job.count for job in jobs}} for family, jobs in batches]


def places(values):
    """(list, index) of every entry, at any depth."""
    for index, value in enumerate(values):
        yield values, index
        if isinstance(value, list):
            yield from places(value)


def tamper(case, rng):
    """Change a number, drop or repeat an entry or a step, or put a leaf in the place of a branch."""
    steps = case.steps
    if rng.random() < 0.25:
        first = rng.randrange(len(steps))
        steps[first : first + rng.choice([1, 1, 2, 3, 99])] = rng.choice([[], [["open"]], [["rules"]], [["placed"]]])
        if not steps:
            steps.append(["load"])
        return
    values, index = rng.choice(list(places([rng.choice(steps)]))[1:])
    value = values[index]
    if type(value) is int:
        near = [value + 1, value - 1, -value, 0, 1, 2 * value, value // 2]
        values[index] = rng.choice([*near, 10**6 * value, 10**9, 10**60, 10**400])
    elif isinstance(value, list):
        values[index : index + 1] = rng.choice([[], [value, copy.deepcopy(value)], [[]]])
    else:
        names = "subsets stretches jobs open bound narrow peak rules placed rest load johnson fewest sublots"
        values[index] = rng.choice([*names.split(), 1, 7, None])


def easier(document, rng):
    """Shorten some of the instance's times."""
    for family, machine in product(document["families"], (0, 1)):
        family["setup"][machine] -= rng.randint(0, family["setup"][machine]) * (rng.random() < 0.2)
        for job in family["jobs"]:
            key = machine if isinstance(job, list) else "ab"[machine]
            job[key] -= rng.randint(0, min(5, job[key])) * (rng.random() < 0.2)
