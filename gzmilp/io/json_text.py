"""JSON with exact decimals, in and out."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from decimal import Decimal, InvalidOperation
from itertools import islice
from typing import Any

import simplejson

from gzmilp.errors import InputError
from gzmilp.io.encodings import decode
from gzmilp.io.files import PathLike, replacing

MAX_NESTING = 32
_CONTAINERS = {dict, list}
_OBJECT_LINES = re.compile(r"\s*\{[^\n]*\}[ \t\r]*\n\s*\{")
_BETWEEN_OBJECTS = re.compile(r"\}([ \t\r]*\n\s*)\{")

# Python notices no signal while compiled code runs, so no call into it may take long.
_AT_ONCE = 500
_LONG_TEXT = 16 * 2**20


def load_json(data: bytes, encoding: str | None = None, notes: list[str] | None = None, lines: bool = False) -> Any:
    """The document, with a `Decimal` for each number that is not whole, for NaN and for infinity.

    With `lines`, a text that has an object on each of several lines gives the list of these.
    """
    text = decode(data, encoding, notes)
    if lines and _OBJECT_LINES.match(text):
        text = "[" + _BETWEEN_OBJECTS.sub(r"},\1{", text) + "]"
    try:
        hooks: Any = {"parse_float": Decimal, "parse_constant": Decimal, "object_pairs_hook": _unique_keys}
        if len(text) > _LONG_TEXT:
            hooks |= {"parse_int": lambda digits: int(digits), "parse_float": lambda digits: Decimal(digits)}
        document = json.loads(text, **hooks)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise _too_deep() from None
    except InputError:
        raise
    except (ValueError, InvalidOperation):
        raise InputError("a number has too many digits") from None
    level = [document] if type(document) in _CONTAINERS else []
    for _ in range(MAX_NESTING):
        level = [
            member
            for item in level
            for member in (item.values() if type(item) is dict else item)
            if type(member) in _CONTAINERS
        ]
    if level:
        raise _too_deep()
    return document


def _too_deep() -> InputError:
    return InputError(f"the JSON is nested more than {MAX_NESTING} deep")


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {key!r} stands twice in one object, the one that begins with {pairs[0]!r:.60}")
    return members


def check_version(document: Mapping[str, Any], newest: int) -> None:
    """Refuse a format that is newer than this release knows."""
    version = document.get("version", newest)
    if isinstance(version, bool) or not isinstance(version, int | Decimal):
        raise InputError(f"version: must be a number, not {version!r:.40}")
    if version not in range(1, newest + 1):
        raise InputError(f"version: this gzmilp reads format {newest}, not {version!s:.40}; a newer gzmilp may read it")


def json_line(value: Any, ascii_only: bool = False) -> str:
    """The value on one line."""
    try:
        return simplejson.dumps(
            value, use_decimal=True, allow_nan=False, ensure_ascii=ascii_only, namedtuple_as_object=False
        )
    except (TypeError, ValueError) as error:
        raise InputError(f"a value cannot be written as JSON: {error}") from None


def json_text(document: Mapping[str, Any], ascii_only: bool = False) -> str:
    """One key a line, and for a list of objects one object a line."""
    return "".join(json_pieces(document, ascii_only))


def json_pieces(document: Mapping[str, Any], ascii_only: bool = False) -> Iterator[str]:
    """`json_text` in pieces. An iterator in the document gives objects, or their JSON, and is never held whole."""
    for number, (key, value) in enumerate(document.items()):
        yield f'{"," if number else "{"}\n "{key}": '
        if isinstance(value, Iterator) or (isinstance(value, list) and value and isinstance(value[0], dict)):
            objects, before = iter(value), "["
            while some := list(islice(objects, _AT_ONCE)):
                yield f"{before}\n  {_objects(some, ascii_only)}"
                before = ","
            yield "\n ]"
        else:
            yield json_line(value, ascii_only)
    yield "\n}\n"


def _objects(objects: list[Any], ascii_only: bool) -> str:
    if isinstance(objects[0], str):
        return ",\n  ".join(objects)
    try:
        text = json.dumps(objects, allow_nan=False, ensure_ascii=ascii_only, check_circular=False)[1:-1]  # the faster
    except TypeError:  # it has no way to write a Decimal
        text = json_line(objects, ascii_only)[1:-1]
    # A quote inside a string is escaped, so this is always the start of an object with a known first key.
    for first in {next(iter(item)) for item in objects}:
        text = text.replace(f'}}, {{"{first}": ', f'}},\n  {{"{first}": ')
    return text


def write_json(path: PathLike, document: Mapping[str, Any]) -> None:
    """Write the document, atomically."""
    with replacing(path) as scratch, scratch.open("wb") as file:
        file.writelines(piece.encode() for piece in json_pieces(document))
