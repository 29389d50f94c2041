"""A user's program in any language, as in `cmd:./ils {instance} {seed} {time_limit}`."""

import difflib
import hashlib
import json
import os
import re
import shlex
import shutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from gzmilp.errors import InputError
from gzmilp.io.files import about

PREFIX = "cmd:"
PLACEHOLDERS = ("instance", "plain", "seed", "time_limit")

_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_MOST_SENT_BYTES = 32 * 2**20


class NamedFile(NamedTuple):
    """A file that the command names. Its `content` is there if the file can travel to a cluster's worker."""

    path: str
    digest: str
    content: bytes | None = None


@dataclass(frozen=True)
class Program:
    """The words of a command, the folder that it runs in, and its files. The first of these is the executable."""

    words: tuple[str, ...]
    folder: str
    files: tuple[NamedFile, ...]

    @property
    def fingerprint(self) -> str:
        """Changes with the command, and with the content of its files."""
        parts = [self.words, [file.digest for file in self.files]]
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()

    def takes(self, placeholder: str) -> bool:
        """Whether the command has it."""
        return any(f"{{{placeholder}}}" in word for word in self.words)

    def command(self, values: Mapping[str, str]) -> list[str]:
        """The words with these values for their placeholders. A value never becomes more than part of one word."""
        return [_PLACEHOLDER.sub(lambda match: values.get(match[1], match[0]), word) for word in self.words]


def parse_program(spec: str, remote: bool) -> Program:
    """The program that a text beginning with `cmd:` stands for. Without placeholders it gets the usual three."""
    words = _words(spec.removeprefix(PREFIX))
    if not words:
        raise InputError(f"a command must follow {PREFIX}")
    named = {name for word in words for name in _PLACEHOLDER.findall(word)}
    for name in sorted(named - set(PLACEHOLDERS)):
        if close := difflib.get_close_matches(name.lower(), PLACEHOLDERS, n=1, cutoff=0.7):
            raise InputError(f"the command has no placeholder {{{name}}}; did you mean {{{close[0]}}}?")
    if named.isdisjoint(PLACEHOLDERS):
        words += ["{instance}", "{seed}", "{time_limit}"]
    elif named.isdisjoint(("instance", "plain")):
        raise InputError("the command needs {instance}, or {plain} for the plain format")
    executable = shutil.which(words[0])
    if executable is None:
        raise InputError(_no_executable(words[0]))
    paths = dict.fromkeys([executable, *(path for word in words[1:] for path in _files_named_by(word))])
    return Program(tuple(words), str(Path.cwd()), tuple(_named_file(path, remote) for path in paths))


def _words(command: str) -> list[str]:
    """Split as a shell would, with nothing expanded. On Windows a backslash belongs to a path."""
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split = True
    lexer.commenters = ""
    if os.name == "nt":
        lexer.escape = ""
    try:
        return list(lexer)
    except ValueError as error:
        raise InputError(f"the command cannot be split into words: {str(error).lower()}") from None


def _no_executable(name: str) -> str:
    if not os.path.isfile(name):  # noqa: PTH113, which unlike Path.is_file takes any text
        return f"there is no program {name!r}"
    if os.access(name, os.X_OK):
        return f"there is no program {name!r} on the PATH; write ./{name} for the file in this folder"
    return f"{name!r} is not executable; put its interpreter before it"


def _files_named_by(word: str) -> Iterator[str]:
    """The word itself, or the value in `--option=value`."""
    for text in word, word.partition("=")[2]:
        if os.path.isfile(text):  # noqa: PTH113
            yield text


def _named_file(path: str, remote: bool) -> NamedFile:
    file = Path(path)
    with about(path):
        within_the_folder = not file.is_absolute() and ".." not in file.parts
        if remote and within_the_folder and file.stat().st_size <= _MOST_SENT_BYTES:
            content = file.read_bytes()
            return NamedFile(path, hashlib.sha256(content).hexdigest(), content)
        return NamedFile(path, _digest(file))


def has_digest(path: Path, digest: str) -> bool:
    """Whether the file is there with that content. It is read again only once the system shows a change."""
    try:
        status = path.stat()
        return _remembered_digest(path, status.st_mtime_ns, status.st_ctime_ns, status.st_size) == digest
    except OSError:
        return False


@lru_cache(maxsize=256)
def _remembered_digest(path: Path, *_: int) -> str:
    return _digest(path)


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
