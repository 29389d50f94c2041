"""Solve positional models under the manual's recipes, and print what `solve_model` finds as a Markdown table."""

from collections.abc import Callable
from itertools import product
from statistics import fmean
from typing import Any

import click
import pyomo.environ as pyo

import gzmilp

Recipe = Callable[[Any, gzmilp.Result], None]
"""Adds a constraint to the model that the best schedule without it breaks, or is likely to."""

SHAPES = (20, 4), (40, 5), (100, 10)
CLASSES = "uniform", "correlated"


def due_date(model: Any, free: gzmilp.Result) -> None:
    """The last family is done after two thirds of the makespan."""
    done = gzmilp.Variables(model).completion(free.schedule[-1].family)
    model.due_date = pyo.Constraint(expr=done <= 2 * free.makespan // 3)


def release_date(model: Any, free: gzmilp.Result) -> None:
    """The first family comes only after a third of the makespan."""
    begun = gzmilp.Variables(model).begin(free.schedule[0].family)
    model.release_date = pyo.Constraint(expr=begun >= free.makespan // 3)


def precedence(model: Any, free: gzmilp.Result) -> None:
    """The first family waits for the last of the others."""
    names = gzmilp.Variables(model)
    first = free.schedule[0].family
    last = [batch.family for batch in free.schedule if batch.family != first][-1]
    model.precedence = pyo.Constraint(expr=names.completion(last, machine=1) <= names.begin(first))


def least_batch_size(model: Any, free: gzmilp.Result) -> None:
    """Each batch holds two jobs or more."""
    names = gzmilp.Variables(model)
    model.least = pyo.ConstraintList()
    for family, position in product(sorted({batch.family for batch in free.schedule}), model.positions):
        model.least.add(names.size(family, position) >= 2 * names.used(family, position))


RECIPES: dict[Recipe, bool] = {due_date: True, release_date: True, precedence: True, least_batch_size: False}
"""Whether each needs a model with times."""


def outcome(instance: gzmilp.Instance, recipe: Recipe, time_limit: float) -> tuple[bool, float] | None:
    """Whether the schedule is proved, and by how many percent it exceeds the best without the constraint."""
    free = gzmilp.solve(instance, time_limit=time_limit)
    model = gzmilp.build_model(instance, times=RECIPES[recipe])
    recipe(model, free)
    try:
        result = gzmilp.solve_model(model, time_limit=time_limit)
    except gzmilp.NoScheduleError:
        return None
    return result.status == "optimal", 100 * float(result.makespan - free.makespan) / float(free.makespan)


@click.command(help=__doc__, context_settings={"show_default": True})
@click.option("--time-limit", default=10.0)
@click.option("--seed", default=1)
def main(time_limit: float, seed: int) -> None:
    print("| jobs | cases | with a schedule | proved | mean excess % |\n|--:|--:|--:|--:|--:|")
    for jobs, families in SHAPES:
        instances = [gzmilp.generate(kind, jobs, families, setups="attached", seed=seed) for kind in CLASSES]
        outcomes = [outcome(instance, recipe, time_limit) for instance, recipe in product(instances, RECIPES)]
        found = list(filter(None, outcomes))
        excess = f"{fmean(excess for _, excess in found):.1f}" if found else ""
        print(
            f"| {jobs} | {len(outcomes)} | {len(found)} | {sum(proved for proved, _ in found)} | {excess} |", flush=True
        )


if __name__ == "__main__":
    main()
