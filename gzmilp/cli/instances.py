"""`gzmilp generate` and `library`."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from gzmilp.bench.catalogue import LIBRARY_CLASSES, write_library
from gzmilp.bench.catalogue import library as library_instances
from gzmilp.bench.library import packaged_library
from gzmilp.cli.common import (
    AVAILABILITY,
    PATH,
    RANGE,
    SETUPS,
    Pair,
    Several,
    complain,
    seeds_option,
    spread,
    two_parts,
)
from gzmilp.display.text import counted
from gzmilp.errors import InputError
from gzmilp.generate import ALL_CLASSES, CLASSES, MIXED, SIZES, WORST_CASES, draw_rules, generate_mixed, worst_case
from gzmilp.generate import generate as generate_instance
from gzmilp.instance import FAMILY_RULES, Instance
from gzmilp.io import SUFFIXES, write
from gzmilp.io.files import about


@click.command()
@click.option("-o", "--out", type=PATH, required=True, help="A folder, or for one instance a file.")
@click.option(
    "--class",
    "classes",
    type=Several(click.Choice([*ALL_CLASSES, MIXED, *(f"worst-{name}" for name in WORST_CASES)]), "class"),
    default=",".join(CLASSES),
    help=f"Or {', '.join(ALL_CLASSES[len(CLASSES) :])}, mixed, worst-ujr, worst-prk.",
)
@click.option(
    "--shape", type=Several(Pair("x", "jobsxfamilies"), "jobsxfamilies"), default="20x4,50x10", help="Such as 100x5."
)
@click.option(
    "--setup-range",
    type=Several(RANGE, "low..high"),
    help="Each setup is drawn from it.  [default: 1..10; for quick, 1..3]",
)
@click.option("--setups", type=Several(SETUPS, "kind"), default="detached", help="attached, detached or both.")
@click.option("--availability", type=Several(AVAILABILITY, "kind"), default="batch", help="batch, item or both.")
@click.option(
    "--sizes", type=Several(click.Choice(SIZES), "sizes"), default="equal", help="Of families: equal, unequal."
)
@click.option("--max-time", type=Several(int, "t"), default="99", help="The longest time, or a worst case's K.")
@click.option("--max-batch-size", type=Several(RANGE, "low..high"), help="Each family's is drawn from it.")
@click.option("--max-batches", type=Several(RANGE, "low..high"), help="Likewise; only those that hold the family.")
@click.option("--transport-time", type=Several(RANGE, "low..high"), help="Each family's is drawn from it.")
@click.option("--ready", metavar="T1,T2", callback=two_parts, help="For each machine a time, or a range as in 0..50.")
@seeds_option
def generate(out: Path, classes: list[str], ready: list[str] | None, **axes: list[Any]) -> None:
    """Write seeded instances: one for each combination of the options, each of which takes a list."""
    if MIXED in classes:
        _check_mixed_options(alone=len(classes) == 1)
    recipes: list[Callable[[], Instance]] = []
    for job_class, setups, availability in product(classes, axes["setups"], axes["availability"]):
        recipes += _recipes(job_class, {"setups": setups, "availability": availability}, axes)
    moments = [RANGE.convert(part, None, None) for part in ready] if ready else None
    choices = product(recipes, *(axes[rule] or [None] for rule in FAMILY_RULES))
    recipes = [partial(_with_rules, recipe, ranges, moments) for recipe, *ranges in choices]
    if out.suffix.lower() in SUFFIXES:
        if len(recipes) > 1:
            raise InputError(f"the options give {len(recipes)} instances, so --out must be a folder")
        write(recipes[0](), out)
        return
    for recipe in recipes:
        instance = recipe()
        with about(out):
            out.mkdir(parents=True, exist_ok=True)
        write(instance, out / f"{instance.name}.json")
    click.echo(f"{len(recipes)} instances in {out}")


def _with_rules(recipe: Callable[[], Instance], ranges: list[Any], ready: list[tuple[int, int]] | None) -> Instance:
    instance = recipe()
    with about(instance.name):
        return draw_rules(instance, **dict(zip(FAMILY_RULES, ranges, strict=True)), ready=ready)


def _check_mixed_options(alone: bool) -> None:
    for name in "shape", "setup_range", "sizes", "max_time":
        if click.get_current_context().get_parameter_source(name) is not ParameterSource.DEFAULT:
            sentence = f"--{name.replace('_', '-')} does not apply to the class {MIXED}, where the seed decides that"
            if alone:
                raise InputError(sentence)
            complain(f"note: {sentence}")


def _recipes(job_class: str, kind: dict[str, Any], axes: dict[str, list[Any]]) -> Iterator[Callable[[], Instance]]:
    seeds = spread(axes["seeds"])
    if job_class == MIXED:
        for seed in seeds:
            yield partial(generate_mixed, seed, **kind)
    elif job_class in ALL_CLASSES:
        for longest, shape, setup_range, sizes, seed in product(
            axes["max_time"], axes["shape"], axes["setup_range"] or [None], axes["sizes"], seeds
        ):
            options = kind | {"setup_range": setup_range, "sizes": sizes, "max_time": longest, "seed": seed}
            yield partial(generate_instance, job_class, *shape, **options)
    else:
        for longest in axes["max_time"]:
            yield partial(worst_case, job_class.removeprefix("worst-"), longest, **kind)


@click.command()
@click.option("-o", "--out", type=PATH, required=True, metavar="DIR", help="The folder to write them to.")
@click.option(
    "--class",
    "classes",
    type=Several(click.Choice(LIBRARY_CLASSES), "class"),
    help=f"Of: {', '.join(LIBRARY_CLASSES)}.",
)
@click.option("--jobs", type=RANGE, help="Such as 50 or 1..100. Every copy of a job counts.")
@click.option("--families", type=RANGE, help="Such as 1 or 2..5.")
@click.option("--setups", type=SETUPS, help="Only this kind.")
@click.option("--availability", type=AVAILABILITY, help="Only this kind.")
@click.option("--proved", is_flag=True, help="Only instances whose optimum is proved.")
def library(out: Path, **filters: Any) -> None:
    """Write the instances of the benchmark library, whose optima `report` knows, and their manifest."""
    instances = library_instances(**filters)
    if not instances:
        raise InputError("no instance of the library passes these filters")
    write_library(instances, out)
    known = [packaged_library()[instance.hash] for instance in instances]
    proved = sum(entry.is_closed for entry in known)
    click.echo(f"{counted(len(instances), 'instance')} in {out}, {proved} with a proved optimum")
