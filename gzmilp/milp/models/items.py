"""The need of each position of the positional model under item availability (models/items.md, "Models")."""

from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo

from gzmilp.core.problem import IntSchedule, Problem
from gzmilp.milp.models.task import Task


def _johnson_rows(problem: Problem, family: int) -> list[int]:
    return [row for row, _ in problem.ranked(problem.whole(family))]


def add_needs(model: pyo.ConcreteModel, task: Task) -> None:
    """`model.need[k]`, for a batch that has its jobs in Johnson order, behind a leader if setups are attached."""
    problem = task.problem
    families, attached = problem.families, not problem.detached
    model.need = pyo.Var(model.positions, domain=pyo.Integers, bounds=(task.least_need, model.makespan.ub))
    model.leads = pyo.Var(model.rows, model.positions, domain=pyo.Binary, bounds=(0, int(attached)))
    model.follows = pyo.Var(model.rows, model.positions, domain=pyo.Binary)
    model.lost = pyo.Var(model.rows, model.positions)
    model.leader, model.waits = pyo.ConstraintList(), pyo.ConstraintList()
    model.follower, model.loss, model.ahead = pyo.ConstraintList(), pyo.ConstraintList(), pyo.ConstraintList()
    for i, (setup_1, setup_2, a, b, counts, transport, _, _) in enumerate(families):
        rows = _johnson_rows(problem, i)
        for k in model.positions:
            used = model.used[i, k]
            if attached:
                model.leader.add(pyo.quicksum(model.leads[i, j, k] for j in rows) == used)
                first = pyo.quicksum(a[j] * model.leads[i, j, k] for j in rows)
                model.waits.add(model.need[k] >= (setup_1 + transport) * used + first)
            leader_loses = pyo.quicksum((a[j] - b[j]) * model.leads[i, j, k] for j in rows)
            before: Any = (setup_1 + transport - setup_2) * used + leader_loses
            for j in rows:
                followers, follows = model.jobs[i, j, k] - model.leads[i, j, k], model.follows[i, j, k]
                model.follower.add(followers >= 0)
                model.follower.add(followers <= counts[j] * follows)
                model.loss.add(model.lost[i, j, k] == before + (a[j] - b[j]) * followers)
                # Of equal jobs the first needs most if they gain, and the last if they lose.
                worst = before + a[j] * follows if a[j] <= b[j] else model.lost[i, j, k] + b[j] * follows
                model.ahead.add(model.need[k] >= worst + task.least_need * (1 - used))
                before = model.lost[i, j, k]


def need_values(model: pyo.ConcreteModel, task: Task, schedule: IntSchedule) -> Iterator[tuple[Any, int]]:
    """Those variables, with the schedule's values."""
    problem = task.problem
    for k, batch in enumerate(schedule):
        i = batch.family
        setup_1, setup_2, a, b, _, transport, _, _ = problem.families[i]
        yield model.need[k], max(task.least_need, problem.needs(batch)[0])
        followers, lost = dict(batch.jobs), setup_1 + transport - setup_2
        if not problem.detached:
            leader = problem.runs(batch)[0][0]
            yield model.leads[i, leader, k], 1
            followers[leader] -= 1
            lost += a[leader] - b[leader]
        for j in _johnson_rows(problem, i):
            yield model.follows[i, j, k], min(1, followers.get(j, 0))
            lost += (a[j] - b[j]) * followers.get(j, 0)
            yield model.lost[i, j, k], lost
