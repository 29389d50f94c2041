"""The options for reading an instance, and the notes that reading gives."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import click

from gzmilp.cli.common import complain, options, terms_options
from gzmilp.errors import InputError
from gzmilp.instance import Instance, rule_texts
from gzmilp.io import TERMS, Reading
from gzmilp.io.doubts import shell_word
from gzmilp.io.results import Claim
from gzmilp.rules import with_rules


def _columns(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> dict[str, str]:
    columns: dict[str, str] = {}
    for value in values:
        role, equals, header = value.partition("=")
        if not equals:
            raise click.BadParameter(f"{value!r} is not of the form ROLE=HEADER")
        if columns.setdefault(role.strip().lower(), header) != header:
            raise click.BadParameter(f"the role {role!r} is given twice")
    return columns


def _units(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> dict[str, str]:
    parts = (value.rpartition("=") for value in values)
    return {role.strip().lower(): unit for role, _, unit in parts}


reading_options = options(
    terms_options,
    click.option(
        "--column",
        "columns",
        multiple=True,
        callback=_columns,
        metavar="ROLE=HEADER",
        help="The column that holds family, job, a, b, s1, s2, count, max_batch_size, max_batches or "
        "transport_time; ROLE= says that none does. Repeatable.",
    ),
    click.option("--resolution", metavar="R", help="Take each time as the nearest multiple of R, such as 0.1 or 1/60."),
    click.option("--encoding", metavar="NAME", help="The instance's encoding, such as cp1250, if that is ambiguous."),
    click.option("--decimal", type=click.Choice([".", ","]), help="A table's decimal mark, if that is ambiguous."),
    click.option("--sheet", metavar="NAME", help="The sheet to read, if a workbook has several tables."),
    click.option("--keep", multiple=True, metavar="ROWS", help="Read these rows as jobs, such as 8 or 8-12,15."),
    click.option("--drop", multiple=True, metavar="ROWS", help="Leave out rows or columns: 8-12, E or Jobs!8."),
    click.option(
        "--unit",
        multiple=True,
        callback=_units,
        metavar="[ROLE=]UNIT",
        help="The unit of the times that a table gives none for, such as min or setup=h. per=order, per=12 or "
        "per=h turns times for a whole order, for 12 pieces, or rates into times of one piece, and clock=mm:ss says "
        "what 5:30 is. Repeatable.",
    ),
)


def take_reading(settings: dict[str, Any]) -> Reading:
    """Move the reading options out of a command's settings."""
    return Reading(**{field.name: settings.pop(field.name) for field in fields(Reading)})


def tell(notes: Iterable[str]) -> None:
    """Each note once, on standard error."""
    for note in dict.fromkeys(notes):
        complain(f"note: {note}")


def read_aloud(path: Path, reading: Reading) -> Instance:
    """The instance, once its notes are told."""
    instance = reading.read(path)
    tell_how_read(path, instance)
    return instance


def tell_how_read(path: Path, instance: Instance) -> None:
    """The instance's notes, and where to see more."""
    tell(instance.notes)
    if instance.notes:
        complain(
            f"to see how the file is read, run `gzmilp show {shell_word(str(path))}` with the same reading options"
        )


def read_for_claim(path: Path, claim: Claim, reading: Reading) -> Instance:
    """The instance, with the setups, availability and resolution that the option, else the result, else it gives.

    A plant rule is the option's, else the instance's, else the result's: no schedule's file can lift a plant's limit.
    """
    terms = {name: getattr(reading, name) or getattr(claim, name) for name in TERMS}
    instance = read_aloud(path, replace(reading, **terms))
    if claim.rules is None:
        return instance
    given = {*instance.rules, *reading.rules}
    if added := {rule: value for rule, value in claim.rules.items() if rule not in given}:
        with suppress(InputError):  # they do not go with the other terms, and the note below says so
            instance = with_rules(instance, added)
    if claim.rules != instance.rules:
        tell([f"the result was made for other plant rules: {', '.join(rule_texts(claim.rules)) or 'none'}"])
    return instance
