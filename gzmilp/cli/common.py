"""Options, exit statuses and checks that the commands share."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import click

from gzmilp.display.text import printable
from gzmilp.errors import InputError
from gzmilp.instance import Availability, Setups
from gzmilp.io import check_suffix
from gzmilp.io.files import check_writable
from gzmilp.milp.solvers.options import option_value
from gzmilp.proofs.options import DEFAULT_TIME_LIMIT
from gzmilp.proofs.routes import ROUTES

FAULT, USAGE = 1, 2

PATH = click.Path(path_type=Path, readable=False)
SETUPS = click.Choice([str(kind) for kind in Setups])
AVAILABILITY = click.Choice([str(kind) for kind in Availability])

_Command = TypeVar("_Command", bound=Callable[..., Any])


def options(*members: Callable[[Any], Any]) -> Callable[[_Command], _Command]:
    """Several options as one decorator."""

    def apply(command: _Command) -> _Command:
        for option in reversed(members):
            command = option(command)
        return command

    return apply


def two_parts(_: click.Context, __: click.Parameter, value: str | None) -> list[str] | None:
    """An option's value for machine 1 and for machine 2."""
    if value is None:
        return None
    if len(parts := value.split(",")) != 2:
        raise click.BadParameter(f"{value!r} is not of the form T1,T2")
    return [part.strip() for part in parts]


terms_options = options(
    click.option("--setups", type=SETUPS, help="Override the file's kind of setups."),
    click.option(
        "--availability", type=AVAILABILITY, help="Override whether jobs move to machine 2 by batch or item by item."
    ),
    click.option("--max-batch-size", type=int, metavar="N", help="The most jobs in a batch, for every family."),
    click.option("--max-batches", type=int, metavar="N", help="The most batches, for every family."),
    click.option("--transport-time", metavar="T", help="The time from machine 1 to machine 2, for every family."),
    click.option("--ready", metavar="T1,T2", callback=two_parts, help="When the two machines first fall free."),
)
"""What a makespan depends on beside the times. Each is a field of `Reading`, and holds in `worst` too."""
solver_option = click.option("--solver", default="highs", metavar="NAME", help="Run the models on this Pyomo solver.")
time_limit_option = click.option("--time-limit", default=DEFAULT_TIME_LIMIT, metavar="S", help="Wall seconds, or inf.")


def _solver_options(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> dict[str, Any]:
    settings = {}
    for value in values:
        key, equals, text = value.partition("=")
        if not equals or not key.strip():
            raise click.BadParameter(f"{value!r} is not of the form KEY=VALUE")
        settings[key.strip()] = option_value(text.strip())
    return settings


proving_options = options(
    click.option("--formulation", type=click.Choice(list(ROUTES)), default="auto", help="Any but auto runs alone."),
    click.option("--gap", default=0.0, metavar="G", help="Stop at this relative gap; 0.01 is 1%."),
    click.option("--threads", default=1, metavar="N", help="Threads for one solve."),
    solver_option,
    click.option(
        "--solver-option",
        "solver_options",
        multiple=True,
        callback=_solver_options,
        metavar="KEY=VALUE",
        help="Passed to the MILP solver. Repeatable.",
    ),
    click.option("--audit/--no-audit", default=True, help="Give the integer routes a try at beating a solver's bound."),
)


class Pair(click.ParamType):  # type: ignore[type-arg]
    """Two whole numbers with a separator between them, as in 1..10 or 20x4."""

    def __init__(self, separator: str, name: str, single: bool = False) -> None:
        self._pattern = rf"([0-9]{{1,18}})(?:{re.escape(separator)}([0-9]{{1,18}})){'?' if single else ''}"
        self.name = name

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> tuple[int, int]:
        if not (match := re.fullmatch(self._pattern, str(value).strip())):
            self.fail(f"{value!r} is not of the form {self.name.upper()}", param, ctx)
        return int(match[1]), int(match[2] or match[1])


class Several(click.ParamType):  # type: ignore[type-arg]
    """Values separated by commas."""

    def __init__(self, member: Any, name: str) -> None:
        self._member, self.name = click.types.convert_type(member), f"{name},..."

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> list[Any]:
        return list(dict.fromkeys(self._member.convert(part.strip(), param, ctx) for part in str(value).split(",")))


RANGE = Pair("..", "low..high", single=True)

seeds_option = click.option("--seeds", "--seed", type=Several(RANGE, "n"), default="0", help="Such as 0..4,7.")


def spread(ranges: list[tuple[int, int]]) -> list[int]:
    """All the numbers of ranges such as 0..4,7."""
    if any(not 0 <= high - low < 100_000 for low, high in ranges):
        raise InputError("a range of seeds must rise, by less than 100,000")
    return [number for low, high in ranges for number in range(low, high + 1)]


def complain(message: str) -> None:
    """One line on standard error."""
    click.echo(f"gzmilp: {printable(message)}", err=True)


def complain_in_lines(message: str) -> None:
    """A message of several lines, such as a table's questions, on standard error."""
    first, *rest = message.split("\n")
    complain(first)
    for line in rest:
        click.echo(printable(line), err=True)


def check_outputs(outputs: Iterable[Path | None], suffixes: tuple[str, ...] | None, *inputs: Path) -> None:
    """Refuse now what could not be written later, or would destroy an input."""
    for path in filter(None, outputs):
        if suffixes:
            check_suffix(path, suffixes)
        check_writable(path)
        if any(path.exists() and source.exists() and path.samefile(source) for source in inputs):
            raise InputError(f"cannot write {path}: it is the input")
