"""Asks a person at a terminal what a file leaves open, and prints the command that repeats their answers."""

import os
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import click

from gzmilp.cli.common import complain
from gzmilp.display.text import aligned, printable
from gzmilp.instance import Instance
from gzmilp.io import Reading
from gzmilp.io.doubts import Answer, Doubt, Option, QuestionError, naming, shell_word, typed_options
from gzmilp.io.sources import open_source

_TYPED = "gzmilp.typed"
_WIDEST_CELL = 18
_WANTED = {
    "a": "the times on the first machine",
    "b": "the times on the second machine",
    "s1": "the setups on the first machine",
    "s2": "the setups on the second machine",
    "count": "the quantities",
    "family": "the families",
    "job": "the jobs",
    "machine": "the machines",
    "time": "the times",
}


class Asking(click.Command):
    """A command that remembers its arguments as they were typed."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta[_TYPED] = list(args)
        return super().parse_args(ctx, args)


class Answered(NamedTuple):
    """`waited` is how many seconds passed before the last answer, which no time limit counts."""

    instance: Instance
    waited: float


def read_asking(path: Path, reading: Reading) -> Answered:
    """The instance. Only its first doubt is asked each time, since an answer may settle others or raise new ones."""
    source = open_source(path, reading.encoding)  # a pipe can be read only once
    began, waited, given = time.monotonic(), 0.0, list[Option]()
    try:
        while True:
            try:
                return Answered(reading.read(source), waited)
            except QuestionError as error:
                if str(path) == "-" or not _is_at_terminal():
                    raise
                answer = _ask(error.doubts[0], source.label, len(error.doubts) - 1)
                if answer is None:
                    raise
            reading, waited = reading.answered(answer), time.monotonic() - began
            source = source.with_encoding(reading.encoding)
            given += answer.options
    finally:
        if given:
            complain("to give the same answers again, run")
            click.echo(f"  {_command(given)}\n", err=True)


def _is_at_terminal() -> bool:
    """Not in the background, where reading an answer would stop the process."""
    if not (sys.stdin and sys.stdin.isatty() and sys.stderr.isatty()):
        return False
    if sys.platform != "win32":
        try:
            return os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
        except OSError:  # the terminal does not control this process, and so cannot stop it
            pass
    return True


def _ask(doubt: Doubt, label: str, more: int) -> Answer | None:
    """None if the person gives none."""
    click.echo(err=True)
    complain(f"{label}: {doubt}")
    if doubt.rows:
        rows = [[printable(text[:100], _WIDEST_CELL) for text in row] for row in doubt.rows]
        click.echo("\n" + _indented(aligned(rows, range(1, len(rows[0])))), err=True)
    choices = [answer.meaning for answer in doubt.answers]
    if doubt.roles:
        choices.append("for other columns")
    choice = _choose(choices, f" ({more} more may follow)" if more else "")
    if choice is None:
        return None
    return doubt.answers[choice] if choice < len(doubt.answers) else _ask_for_columns(doubt)


def _ask_for_columns(doubt: Doubt) -> Answer | None:
    headers = {}
    for role in doubt.roles:
        click.echo(f"\nWhich column has {_WANTED.get(role, role)}?", err=True)
        choice = _choose(doubt.columns, "")
        if choice is None:
            return None
        headers[role] = doubt.columns[choice]
    return naming("", headers.items())


def _choose(choices: Sequence[str], remark: str) -> int | None:
    """The index of one. There is no default, which would be a guess."""
    lines = [[str(number), printable(choice)] for number, choice in enumerate(choices, 1)]
    click.echo("\n" + _indented(aligned([*lines, ["q", "to stop"]], {1})) + "\n", err=True)
    while True:
        click.echo(f"Your answer{remark}: ", nl=False, err=True)
        line = sys.stdin.readline()
        reply = line.strip().lower()
        if not line:
            click.echo(err=True)
        if not line or reply in ("q", "quit"):
            return None
        if reply in (number for number, _ in lines):
            return int(reply) - 1
        click.echo(f"Type a number from 1 to {len(choices)}, or q.", err=True)


def _indented(text: str) -> str:
    return "\n".join(f"    {line}" for line in text.splitlines())


def _command(given: Sequence[Option]) -> str:
    """As it was typed, with these options in place of any that they overrule."""
    context = click.get_current_context()
    latest = list({_subject(option): option for option in given}.values())
    overruled = set(map(_subject, latest))
    words = context.meta[_TYPED]
    end = words.index("--") if "--" in words else len(words)
    kept = map(shell_word, _without(words[:end], overruled))
    return " ".join(["gzmilp", context.info_name or "", *kept, typed_options(latest), *map(shell_word, words[end:])])


def _subject(option: Option) -> tuple[str, str]:
    """What the option settles. Two that settle the same cannot both be given."""
    flag, value = option
    if flag in ("column", "unit"):
        return flag, value.partition("=")[0].strip().lower()
    return flag, value if flag in ("keep", "drop") else ""


def _without(words: Sequence[str], overruled: set[tuple[str, str]]) -> Iterator[str]:
    index = 0
    while index < len(words):
        flag, equals, value = words[index].removeprefix("--").partition("=")
        if not equals and index + 1 < len(words):
            value = words[index + 1]
        if words[index].startswith("--") and _subject((flag, value)) in overruled:
            index += 1 if equals else 2
        else:
            yield words[index]
            index += 1
