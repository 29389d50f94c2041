"""What a user's method may answer: a schedule, a lower bound, or both, and how it got there."""

import math
import numbers
import time
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from gzmilp.errors import InputError, listed
from gzmilp.instance import Instance
from gzmilp.io import plain
from gzmilp.io.json_text import load_json
from gzmilp.result import Result, TracePoint
from gzmilp.schedule import Schedule
from gzmilp.times import Time, as_time

_BOUND_PLACES = 12


class Answer(NamedTuple):
    """None of it has been checked against the instance."""

    schedule: Schedule | None
    bound: Time | None = None
    trace: tuple[TracePoint, ...] = ()


class TraceRecorder:
    """What a function gets as its parameter `record_trace`. Times count from when it is made."""

    def __init__(self) -> None:
        self.points: list[tuple[float, Any, Any]] = []
        self._began = time.perf_counter()

    def __call__(self, makespan: Any = None, lower_bound: Any = None) -> None:
        """Note the best makespan so far, or the best bound, or both."""
        self.points.append((time.perf_counter() - self._began, makespan, lower_bound))


def as_answer(value: Any) -> Answer:
    """From a schedule, a `Result`, a number, or a dict with `schedule` or `lower_bound`, and perhaps `trace`."""
    if isinstance(value, Result):
        return Answer(value.schedule, value.lower_bound, value.trace)
    if _is_number(value):
        return Answer(None, _as_figure(value, "the lower bound"))
    if not isinstance(value, Mapping) or not ("schedule" in value or "lower_bound" in value):
        return Answer(Schedule(value))
    if "schedule" not in value:
        return Answer(None, _as_figure(value["lower_bound"], "the lower bound"), _optional_trace(value))
    bound: Any = value.get("lower_bound")
    has_bound = _is_number(bound) and math.isfinite(bound)  # a schedule counts whatever stands beside it
    checked = _as_figure(bound, "the lower bound") if has_bound else None
    return Answer(Schedule(value["schedule"]), checked, _optional_trace(value))


def _optional_trace(document: Mapping[str, Any]) -> tuple[TracePoint, ...]:
    """Another program may mean anything by the key."""
    try:
        return as_trace(document.get("trace", []))
    except InputError:
        return ()


def as_trace(points: Any) -> tuple[TracePoint, ...]:
    """From a list of (seconds, makespan, lower bound), of which the last two may be None."""
    trace = []
    for point in listed("the trace", points):
        if len(values := listed("a point of the trace", point)) != 3:
            raise InputError("a point of the trace must be the seconds, the makespan and the lower bound")
        seconds = round(float(_as_figure(values[0], "a time in the trace")), 4)
        makespan, bound = (None if value is None else _as_figure(value, "a value in the trace") for value in values[1:])
        trace.append(TracePoint(seconds, makespan, bound))
    return tuple(trace)


def parse_output(output: bytes, instance: Instance) -> Answer:
    """From what a program has printed: JSON, one number, or a schedule in the plain format."""
    text = output.decode("utf-8-sig", errors="replace").lstrip()
    if not text:
        raise InputError("it printed nothing")
    if text[0] in "[{" or len(text.split(maxsplit=1)) == 1:
        return as_answer(load_json(output))
    if not text[0].isdigit():
        raise InputError(f"its output begins with {text[:40]!r}, and is neither JSON nor the plain format")
    return Answer(plain.with_names(instance, plain.parse_schedule(text)))


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool)


def _as_figure(value: Any, what: str) -> Time:
    """A number that a user's code has worked out. One below 0 says no more than 0 does."""
    if not _is_number(value) or not math.isfinite(value):
        raise InputError(f"{what} must be a finite number, not {value!r:.40}")
    if not isinstance(value, numbers.Integral | Decimal):
        value = round(float(value), _BOUND_PLACES)
    return as_time(max(value, 0), what)
