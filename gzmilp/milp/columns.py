"""One variable for each candidate batch; Johnson order is then a fixed order of variables (models/columns.md)."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo

from gzmilp.core.problem import Lot, Plan
from gzmilp.milp.parts import add_batches, base_model, start_slack
from gzmilp.milp.task import Task


def candidates(task: Task) -> Iterator[Lot]:
    """Every batch within the peak and the size limit, of a family that can afford a split; else the whole family."""
    problem = task.problem
    for index in range(len(problem.families)):
        whole = problem.whole(index)
        if problem.fits(whole):
            yield whole
        if task.family_batches[index] > 1:
            for lot in problem.useful_lots(index):
                if lot != whole and max(problem.needs(lot)) <= task.peak:
                    yield lot


def build(task: Task) -> pyo.ConcreteModel:
    """The model. `model.lots[c]` is the batch that `model.chosen[c]` counts."""
    problem, families = task.problem, task.problem.families
    model = base_model(task)
    model.lots = lots = list(candidates(task)) if task.lots is None else task.lots
    stretches = dict(enumerate(task.stretches, len(lots)))
    most = [min(families[lot.family].counts[row] // count for row, count in lot.jobs) for lot in lots]
    most += [1] * len(stretches)
    model.chosen = pyo.Var(range(len(most)), domain=pyo.NonNegativeIntegers, bounds=lambda _, c: (0, most[c]))
    add_batches(model, task, relaxed={stretch.family for stretch in task.stretches})

    of_row, of_point, of_family = defaultdict(list), defaultdict(list), defaultdict(list)
    ramps: list[dict[int, list[tuple[int, int]]]] = [defaultdict(list), defaultdict(list)]

    def place(c: int, family: int, *needs: int) -> None:
        of_family[family].append(model.chosen[c])
        side = int(needs[0] > needs[1])
        ramps[side][max(0, needs[side])].append((c, abs(needs[0] - needs[1])))

    for c, lot in enumerate(lots):
        place(c, lot.family, *problem.needs(lot))
        for row, count in lot.jobs:
            of_row[lot.family, row].append(count * model.chosen[c])
    for c, (family, first, last, *needs) in stretches.items():
        place(c, family, *needs)
        of_point[family, first].append(model.chosen[c])
        of_point[family, last].append(-model.chosen[c])

    relaxed = {family for family, _ in of_point}
    rows = [(i, j) for i, j in model.rows if i not in relaxed]
    points = sorted(of_point.keys() | {(family, end) for family in relaxed for end in (0, -1)})
    nothing = 0 * model.makespan  # so that a row that no candidate holds is a broken constraint, not an error
    model.cover = pyo.Constraint(
        rows, rule=lambda _, i, j: pyo.quicksum(of_row[i, j], nothing) == families[i].counts[j]
    )
    model.flow = pyo.Constraint(
        points, rule=lambda _, i, p: pyo.quicksum(of_point[i, p], nothing) == (p == 0) - (p < 0)
    )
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
    block.slack = pyo.Var(range(len(needs)), bounds=lambda _, level: (min(needs[level], floor), None))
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

    def lifted(_: object, height: int) -> Any:
        """The slack before the first level at or above the height, less the gain that lies above the height."""
        first = bisect_left(needs, height, hi=len(levels))
        spill = ((need + gain - height, c) for need, columns in levels[:first] for c, gain in columns)
        return block.slack[first] - pyo.quicksum(over * model.chosen[c] for over, c in spill if over > 0) >= height

    block.lifted = pyo.Constraint(sorted({height for ramp, height in task.levels if ramp == side}), rule=lifted)

    # above[i, j, level] counts a row's jobs in batches of that level or higher.
    shares = defaultdict(list)
    block.within = pyo.ConstraintList()
    for level in reversed(high):
        for c, _ in levels[level][1]:
            if c >= len(model.lots):
                block.within.add(model.chosen[c] <= block.reach[level])
                continue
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
