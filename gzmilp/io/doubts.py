"""What a file leaves open: the place, each reading, and the options that select it."""

import shlex
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from gzmilp.display.text import printable
from gzmilp.errors import InputError

Option = tuple[str, str]
"""A flag without its dashes, and its value."""

_MOST_IN_A_MESSAGE = 40


@dataclass(frozen=True)
class Answer:
    """One reading of a file, and the options that select it."""

    meaning: str
    options: tuple[Option, ...]

    @property
    def typed(self) -> str:
        """The options as they are typed in a shell."""
        return typed_options(self.options)

    @property
    def arguments(self) -> dict[str, Any]:
        """The options as keyword arguments of `read`."""
        arguments: dict[str, Any] = {}
        for flag, value in self.options:
            if flag == "column":
                role, _, header = value.partition("=")
                arguments.setdefault("columns", {})[role] = header
            elif flag == "unit":
                role, _, unit = value.rpartition("=")
                arguments.setdefault("unit", {})[role] = unit
            elif flag in ("keep", "drop"):
                arguments.setdefault(flag, []).append(value)
            elif flag == "ready":
                arguments[flag] = tuple(value.split(","))
            else:
                arguments[flag.replace("-", "_")] = int(value) if flag.startswith("max-") else value
        return arguments


@dataclass(frozen=True)
class Doubt:
    """A question about a file. Its `answers` stand in the file's order, and none is likelier for coming first.

    `rows` has a few rows around the place, under the letters of their columns. If the question is which columns have
    some `roles`, any of `columns` may be named for them in place of an answer.
    """

    place: str
    question: str
    answers: tuple[Answer, ...]
    rows: tuple[tuple[str, ...], ...] = ()
    roles: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.place}: {self.question}" if self.place else self.question


class QuestionError(InputError):
    """A file can be read in more than one way. `doubts` has all that it leaves open, and so has the message."""

    doubts: tuple[Doubt, ...] = ()


def refusal(doubts: Sequence[Doubt]) -> QuestionError:
    """The error that has a line for each doubt, and one for each of its answers."""
    lines = []
    for doubt in doubts[:_MOST_IN_A_MESSAGE]:
        lines.append(str(doubt))
        lines += [f"  {answer.meaning}: {answer.typed}" for answer in doubt.answers]
        if doubt.roles:
            flags = " and ".join(f"--column {role}=" for role in doubt.roles)
            lines.append(f"  for any other, put its header after {flags}")
    if len(doubts) > _MOST_IN_A_MESSAGE:
        lines.append(f"and {len(doubts) - _MOST_IN_A_MESSAGE:,} more questions")
    elif len(doubts) > 1:
        lines.append("add one answer to each of these questions")
    error = QuestionError("\n".join(map(printable, lines)))
    error.doubts = tuple(doubts)
    return error


def answer(meaning: str, *options: Option) -> Answer:
    """A reading, from its options."""
    return Answer(meaning, options)


def naming(meaning: str, headers: Iterable[tuple[str, str]]) -> Answer:
    """The reading in which these roles have these headers. An empty header says that no column has the role."""
    return Answer(meaning, tuple(("column", f"{role}={' '.join(header.split())}") for role, header in headers))


def typed_options(options: Iterable[Option]) -> str:
    """As they are typed in a shell."""
    return " ".join(f"--{flag} {shell_word(value)}" for flag, value in options)


def shell_word(text: str) -> str:
    """One argument, quoted so that a shell hands it on unchanged and a terminal shows all of it."""
    if sys.platform == "win32":
        if shlex.quote(text.replace("\\", "/")) == text.replace("\\", "/"):
            return text
        return subprocess.list2cmdline([f" {text}"]).replace('" ', '"', 1)  # the space makes it quote & and | too
    if text.isprintable():
        return shlex.quote(text)
    escapes = (
        letter
        if letter.isprintable() and letter not in "'\\"
        else "".join(f"\\{byte:03o}" for byte in letter.encode(errors="surrogateescape"))
        for letter in text
    )
    return f"$'{''.join(escapes)}'"
