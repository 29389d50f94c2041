"""The text that names a method, with its parameters: `mine:plan(alpha=0.3, how='ujr')`."""

import ast
import math
import numbers
import re
from collections.abc import Mapping
from typing import Any

from gzmilp.errors import InputError

_CALL = re.compile(r"(?P<head>[^()]+?)\s*(?P<arguments>\(.*)", re.DOTALL)
_LONGEST_SHOWN = 60


def split_call(spec: str) -> tuple[str, dict[str, Any]]:
    """What is called, and its parameters. Only literals are read, and nothing is run."""
    match = _CALL.fullmatch(spec.strip())
    if not match:
        return spec.strip(), {}
    try:
        call = ast.parse("f" + match["arguments"], mode="eval").body
    except (SyntaxError, ValueError, MemoryError, RecursionError):
        call = None
    if not isinstance(call, ast.Call) or not isinstance(call.func, ast.Name):
        raise InputError(
            f"the method {spec!r} is not of the form name(key=value, ...); "
            "--methods splits at commas, so give one with parameters as --method NAME=SPEC"
        )
    if call.args or not all(keyword.arg for keyword in call.keywords):
        raise InputError(f"the method {spec!r}: give each parameter with its name, as in alpha=0.3")
    parameters: dict[str, Any] = {}
    for keyword in call.keywords:
        assert keyword.arg
        if keyword.arg in parameters:
            raise InputError(f"the method {spec!r}: {keyword.arg} is given twice")
        parameters[keyword.arg] = _literal(spec, keyword)
    return match["head"], parameters


def _literal(spec: str, keyword: ast.keyword) -> Any:
    try:
        return ast.literal_eval(keyword.value)
    except (ValueError, TypeError):
        raise InputError(
            f"the method {spec!r}: {keyword.arg} must be a Python literal, such as 0.3, True or 'text' in quotes, "
            f"not {ast.unparse(keyword.value):.40}"
        ) from None


def shown(value: Any) -> Any:
    """A parameter as a JSON value. What has no such form becomes a short text."""
    if value is None or isinstance(value, bool | str):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, list | tuple | set | frozenset | dict) and len(value) <= _LONGEST_SHOWN:
        if isinstance(value, dict):
            return {str(key): shown(member) for key, member in value.items()}
        members = list(map(shown, value))
        return sorted(members, key=repr) if isinstance(value, set | frozenset) else members
    return getattr(value, "__qualname__", None) or f"<{type(value).__name__}>"


def parameters_text(parameters: Mapping[str, Any]) -> str:
    """As they stand between the brackets."""
    return ", ".join(f"{name}={value!r}" for name, value in parameters.items())
