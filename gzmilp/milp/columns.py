"""One variable for each candidate batch; Johnson order is then a fixed order of variables (models/columns.md)."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import pyomo.environ as pyo

from gzmilp.core.problem import Lot, Plan
from gzmilp.milp.parts import base_model, start_slack
from gzmilp.milp.task import Task


def candidates(task: Task) -> Iterator[Lot]:
    """Every batch that fits under the peak, of a family that can afford to be split; else the whole family."""
    problem = task.problem
    for index, family in enumerate(problem.families):
        yield problem.whole(index)
        if task.family_batches[index] > 1:
            for counts in product(*(range(count + 1) for count in family.counts)):
                lot = Lot(index, tuple((row, count) for row, count in enumerate(counts) if count))
                need = max(problem.durations(lot)) - problem.overlap(index)
                if lot.jobs and counts != family.counts and need <= task.peak:
                    yield lot


def build(task: Task) -> pyo.ConcreteModel:
    """The model. `model.lots[c]` is the batch that `model.chosen[c]` counts."""
    problem, families = task.problem, task.problem.families
    model = base_model(task)
    model.lots = lots = list(candidates(task)) if task.lots is None else task.lots
    model.chosen = pyo.Var(
        range(len(lots)),
        domain=pyo.NonNegativeIntegers,
        bounds=lambda _, c: (0, min(families[lots[c].family].counts[row] // count for row, count in lots[c].jobs)),
    )
    model.batches = pyo.Var(model.families, domain=pyo.Integers, bounds=lambda _, i: (1, task.family_batches[i]))

    of_row, of_family = defaultdict(list), defaultdict(list)
    ramps: list[dict[int, list[tuple[int, int]]]] = [defaultdict(list), defaultdict(list)]
    for c, lot in enumerate(lots):
        of_family[lot.family].append(model.chosen[c])
        for row, count in lot.jobs:
            of_row[lot.family, row].append(count * model.chosen[c])
        totals = problem.durations(lot)
        side = int(totals[0] > totals[1])
        ramps[side][max(0, totals[side] - problem.overlap(lot.family))].append((c, abs(totals[0] - totals[1])))

    model.cover = pyo.Constraint(model.rows, rule=lambda _, i, j: pyo.quicksum(of_row[i, j]) == families[i].counts[j])
    model.count = pyo.Constraint(model.families, rule=lambda m, i: pyo.quicksum(of_family[i]) == m.batches[i])
    model.ramp = pyo.Block((0, 1))
    for side, ramp in enumerate(ramps):
        _add_ramp(model, task, side, sorted(ramp.items()))
    return model


def _add_ramp(model: pyo.ConcreteModel, task: Task, side: int, levels: list[tuple[int, list[tuple[int, int]]]]) -> None:
    """`levels` holds, by rising need, the columns of that need and their gains."""
    block, floor = model.ramp[side], task.floor
    needs = [need for need, _ in levels] + [floor]
    high = [level for level, need in enumerate(needs) if need > floor]
    block.slack = pyo.Var(range(len(needs)), bounds=lambda _, level: (min(needs[level], floor), task.span))
    block.reach = pyo.Var(high, domain=pyo.Binary)
    block.start = pyo.Constraint(expr=block.slack[0] == start_slack(model, task, side))
    block.climb = pyo.Constraint(
        range(len(levels)),
        rule=lambda b, level: (
            b.slack[level + 1] == b.slack[level] + pyo.quicksum(gain * model.chosen[c] for c, gain in levels[level][1])
        ),
    )
    block.need = pyo.Constraint(
        high, rule=lambda b, level: b.slack[level] >= floor + (needs[level] - floor) * b.reach[level]
    )
    block.falling = pyo.Constraint(high[1:], rule=lambda b, level: b.reach[level] <= b.reach[level - 1])

    # above[i, j, level] counts a row's jobs in batches of that level or higher.
    shares = defaultdict(list)
    for level in reversed(high):
        for c, _ in levels[level][1]:
            for row, count in model.lots[c].jobs:
                shares[model.lots[c].family, row, level].append(count * model.chosen[c])
    block.above = pyo.Var(list(shares), domain=pyo.NonNegativeReals)
    block.tally, block.reached = pyo.ConstraintList(), pyo.ConstraintList()
    higher: dict[tuple[int, int], object] = {}
    for (i, j, level), terms in shares.items():
        block.tally.add(block.above[i, j, level] == higher.get((i, j), 0) + pyo.quicksum(terms))
        block.reached.add(block.above[i, j, level] <= task.problem.families[i].counts[j] * block.reach[level])
        higher[i, j] = block.above[i, j, level]


def read_plan(model: pyo.ConcreteModel) -> Plan:
    """The chosen batches, in no particular order."""
    return [lot for c, lot in enumerate(model.lots) for _ in range(round(model.chosen[c].value or 0))]
