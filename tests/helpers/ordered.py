"""Every schedule of a small instance in every order, as the oracle for models with added constraints."""

import random
from itertools import permutations, product

import pyomo.environ as pyo

import gzmilp
from helpers.support import by_items, instance_of, random_problem, with_random_rules


def small_instance(seed, jobs=5, items=0.2):
    """Of any kind of setups, often with plant rules, and with item availability by that chance."""
    rng = random.Random(seed)
    problem = random_problem(seed, jobs)
    if rng.random() < items:
        problem = by_items(problem)
    return with_random_rules(problem, seed) if rng.random() < 0.4 else instance_of(problem)


def ordered_batches(left):
    """`left` has a tuple of counts for each family. Yields lists of (family, counts)."""
    if not any(map(any, left)):
        yield []
    for i, own in enumerate(left):
        for taken in product(*(range(count + 1) for count in own)):
            if any(taken):
                rest = tuple(count - part for count, part in zip(own, taken, strict=True))
                for later in ordered_batches([*left[:i], rest, *left[i + 1 :]]):
                    yield [(i, taken), *later]


def all_schedules(instance):
    """Each that keeps the plant rules, with its least makespan over the orders within its batches."""
    counts = [tuple(job.count for job in family.jobs) for family in instance.families]
    for batches in ordered_batches(counts):
        verdicts = [gzmilp.verify(instance, own) for own in with_job_orders(instance, batches)]
        if verdicts[0]:
            yield batches, min(verdict.makespan for verdict in verdicts)


def with_job_orders(instance, batches):
    """The batches as schedules: one, or under item availability one for each order of the jobs within them."""
    return product(*(_orders(instance, *one) for one in batches))


def _orders(instance, i, taken):
    family = instance.families[i]
    names = [job.name for job, count in zip(family.jobs, taken, strict=True) for _ in range(count)]
    orders = set(permutations(names)) if instance.availability == "item" else [names]
    return [gzmilp.Batch(family.name, [(name, 1) for name in order]) for order in orders]


def batches_of(instance, schedule):
    """A result's schedule in the form of `ordered_batches`."""
    numbers = {family.name: i for i, family in enumerate(instance.families)}
    families = [instance.families[numbers[batch.family]] for batch in schedule]
    return [
        (numbers[family.name], tuple(batch.jobs.get(job.name, 0) for job in family.jobs))
        for family, batch in zip(families, schedule, strict=True)
    ]


class RandomLines:
    """Linear constraints on a positional model and on two whole variables of a user's. Most cut off some schedules."""

    def __init__(self, instance, model, seed):
        rng = random.Random(seed)
        self.lines = []
        model.mine = pyo.Var(range(2), domain=pyo.Integers, bounds=(-1, 1))
        model.added = pyo.ConstraintList()
        for _ in range(rng.randint(1, 3)):
            terms = [
                (self._term(instance, model, rng), rng.choice([-2, -1, 1, 1, 3])) for _ in range(rng.randint(1, 4))
            ]
            low, high = rng.choice([(0, 0), (1, 1), (1, None), (2, None), (None, 0), (None, -1), (None, 1)])
            self.lines.append((terms, low, high))
            model.added.add((low, sum(factor * model.component(name)[key] for (name, key), factor in terms), high))

    @staticmethod
    def _term(instance, model, rng):
        i = rng.randrange(len(instance.families))
        j = rng.randrange(len(instance.families[i].jobs))
        k = rng.randrange(min(len(model.positions), rng.choice([2, 9])))
        return rng.choice([("used", (i, k)), ("jobs", (i, j, k)), ("jobs", (i, j, k)), ("mine", rng.randrange(2))])

    def allow(self, batches):
        values = {}
        for k, (i, taken) in enumerate(batches):
            values["used", (i, k)] = 1
            values |= {("jobs", (i, j, k)): count for j, count in enumerate(taken)}
        choices = product((-1, 0, 1), repeat=2)
        return any(self._hold(values | {("mine", 0): one, ("mine", 1): two}) for one, two in choices)

    def _hold(self, values):
        for terms, low, high in self.lines:
            total = sum(factor * values.get(term, 0) for term, factor in terms)
            if (low is not None and total < low) or (high is not None and total > high):
                return False
        return True
