"""Run gzmilp, the positional model on HiGHS and the same model on OR-Tools CP-SAT side by side.

Each gets one thread and the same limit; the two peers start from the best of PRK and MJR, with the load bound.
Needs the 'peers' extra. Without FILES it runs a generated suite.
"""

import math
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import fmean, geometric_mean

import click
import pyomo.environ as pyo
from ortools.sat.python import cp_model
from pyomo.repn import generate_standard_repn

import gzmilp
from gzmilp.bench.pools import usable_cores
from gzmilp.core.encoding import Encoding
from gzmilp.milp.models import entries, positional
from gzmilp.milp.models.task import MAX_ENTRIES, Task
from gzmilp.times import Time, relative_gap
from scripts.benchmarks.suites import SUITES

PEERS = ("gzmilp", "positional, HiGHS", "positional, CP-SAT")
Outcome = tuple[Time, Time, float]
"""Makespan, bound and seconds."""


def cp_sat(instance: gzmilp.Instance, limit: float) -> tuple[Time, Time]:
    deadline = time.monotonic() + limit
    start = min((gzmilp.solve(instance, method) for method in ("prk", "mjr")), key=lambda result: result.makespan)
    encoding = Encoding(instance)
    schedule = encoding.encode(start.schedule)
    task = Task("positional", encoding.problem, encoding.units(start.makespan), start=schedule)
    if start.status == "optimal" or entries(task) > MAX_ENTRIES:
        return start.makespan, start.lower_bound
    source, model = positional.build(task), cp_model.CpModel()
    variables = list(source.component_data_objects(pyo.Var))
    twin = {id(variable): model.new_int_var(variable.lb, variable.ub, "") for variable in variables}
    for variable in variables:
        model.add_hint(twin[id(variable)], variable.value)
    for constraint in source.component_data_objects(pyo.Constraint):
        low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
        row = generate_standard_repn(body)
        terms = [twin[id(variable)] for variable in row.linear_vars]
        total = cp_model.LinearExpr.weighted_sum(terms, [int(value) for value in row.linear_coefs]) + int(row.constant)
        model.add_linear_constraint(total, -(2**50) if low is None else int(low), 2**50 if high is None else int(high))
    model.add(twin[id(source.makespan)] >= encoding.units(start.lower_bound))
    model.minimize(twin[id(source.makespan)])
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = max(0.01, deadline - time.monotonic())
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return start.makespan, start.lower_bound
    for variable in variables:
        variable.value = solver.value(twin[id(variable)])
    makespan = gzmilp.verify(instance, encoding.decode(positional.read_schedule(source))).makespan
    assert makespan is not None
    return makespan, max(start.lower_bound, encoding.time(math.ceil(solver.best_objective_bound - 1e-6)))


def compare(instance: gzmilp.Instance, limit: float) -> list[Outcome]:
    gzmilp.solve(instance, "ujr")  # loads what the first timed call would otherwise pay for
    outcomes = []
    for formulation in "auto", "positional", None:
        began = time.perf_counter()
        if formulation:
            result = gzmilp.solve(instance, formulation=formulation, time_limit=limit)
            makespan, bound = result.makespan, result.lower_bound
        else:
            makespan, bound = cp_sat(instance, limit)
        outcomes.append((makespan, bound, time.perf_counter() - began))
    if max(bound for _, bound, _ in outcomes) > min(makespan for makespan, _, _ in outcomes):
        raise gzmilp.DisagreementError(f"{instance.name}: {dict(zip(PEERS, outcomes, strict=True))}")
    return outcomes


def line(title: str, outcomes: list[list[Outcome]]) -> str:
    cells = []
    for runs in zip(*outcomes, strict=True):
        proved = sum(makespan == bound for makespan, bound, _ in runs)
        gap = 100 * fmean(relative_gap(makespan, bound) for makespan, bound, _ in runs)
        cells.append(f"{proved}, {gap:.2f}%, {geometric_mean(seconds for _, _, seconds in runs):.3f} s")
    return f"| {title} | {len(outcomes)} | {' | '.join(cells)} |"


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("files", nargs=-1, type=click.Path(exists=True, path_type=Path))
@click.option("--suite", type=click.Choice(list(SUITES)), default="standard")
@click.option("--time-limit", default=10.0)
def main(files: tuple[Path, ...], suite: str, time_limit: float) -> None:
    groups = {"given": list(map(gzmilp.read, files))} if files else SUITES[suite]()
    print("Each cell: proved, mean gap, geometric mean of the time.\n")
    print(f"| group | instances | {' | '.join(PEERS)} |\n|:--|--:|--:|--:|--:|")
    everything = []
    with ProcessPoolExecutor(usable_cores()) as pool:
        pending = {title: pool.map(partial(compare, limit=time_limit), members) for title, members in groups.items()}
        for title, outcomes in pending.items():
            everything += (group := list(outcomes))
            print(line(title, group), flush=True)
    print(line("all", everything))


if __name__ == "__main__":
    main()
