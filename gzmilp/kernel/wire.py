"""Calls into the compiled library, as flat lists of integers. wire.hpp is the other end."""

import ctypes
import os
import weakref
from array import array
from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import cache
from itertools import count, takewhile
from pathlib import Path
from typing import ClassVar, NamedTuple

from gzmilp.core.problem import IntBatch, IntSchedule, Problem

MAX_HORIZON = 2**50
"""The kernel's 64-bit arithmetic is exact while `Problem.horizon` is at most this."""

PARETO_EFFORT = 2_000_000
"""A family whose Pareto points cost more than this to list is bounded by their hull."""

_CALL_EFFORT = 20_000


class State(IntEnum):
    """How a search for a schedule that meets a target stands."""

    PAUSED = 0
    FOUND = 1
    REFUTED = 2
    UNDECIDED = 3


class Outcome(NamedTuple):
    """A search's state, and its schedule if it has found one."""

    state: State
    schedule: IntSchedule


@cache
def _library() -> ctypes.CDLL:
    path = Path(os.environ.get("GZMILP_KERNEL") or Path(__file__).with_name("kernel.bin"))
    if not path.exists():
        raise ImportError(f"{path} is missing: install gzmilp with pip, which compiles it")
    return ctypes.CDLL(str(path.resolve()))


def names(symbol: str, which: int) -> tuple[str, ...]:
    """Those of one of the kernel's lists, from a function that takes the list's number and a place in it."""
    function = getattr(_library(), symbol)
    function.restype = ctypes.c_char_p
    return tuple(name.decode() for name in takewhile(bool, (function(which, place) for place in count())))


def _pointer(numbers: "array[int]") -> ctypes.c_void_p:
    return ctypes.c_void_p(numbers.buffer_info()[0])


class Reader:
    """Takes the kernel's answer apart, from its start."""

    def __init__(self, numbers: Iterable[int]) -> None:
        self.number = iter(numbers).__next__

    def numbers(self) -> list[int]:
        """A list, after its length."""
        return [self.number() for _ in range(self.number())]

    def text(self) -> str:
        """A name."""
        return bytes(self.numbers()).decode()

    def batch(self) -> IntBatch:
        """A batch."""
        read = self.number
        return IntBatch(read(), tuple((read(), read()) for _ in range(read())))

    def schedule(self) -> IntSchedule:
        """A schedule."""
        return [self.batch() for _ in range(self.number())]

    def outcome(self) -> Outcome:
        """A state, and after `FOUND` a schedule."""
        state = State(self.number())
        return Outcome(state, self.schedule() if state == State.FOUND else [])


def packed(schedule: IntSchedule) -> Iterator[int]:
    """A schedule as the kernel reads it."""
    yield len(schedule)
    for family, jobs in schedule:
        yield from (family, len(jobs))
        for share in jobs:
            yield from share


class Session:
    """A copy of the problem inside the kernel, with one method at work on it, for one thread at a time."""

    _method: ClassVar[str]
    """The folder whose calls.hpp has the calls."""

    def __init__(self, problem: Problem, settings: Iterable[int] = (), pareto_effort: int = PARETO_EFFORT) -> None:
        if problem.horizon > MAX_HORIZON:
            raise OverflowError("the problem's times are too large for the kernel")
        data = array("q", (pareto_effort, problem.detached, problem.items, len(problem.families)))
        for family in problem.families:
            data.extend((family.setup_1, family.setup_2, family.transport))
            data.extend((family.max_size or MAX_HORIZON, family.max_batches or MAX_HORIZON, len(family.a)))
            for row in family.rows():
                data.extend(row)
        data.extend(settings)
        function = getattr(_library(), f"gz_{self._method}_open")
        function.restype = ctypes.c_void_p
        self._handle = ctypes.c_void_p(function(_pointer(data)))
        if not self._handle:
            raise MemoryError
        weakref.finalize(self, _library().gz_close, self._handle).atexit = False
        self.effort = 0
        self._charged = 0

    @property
    def address(self) -> int:
        """By which another session can find this one."""
        return self._handle.value or 0

    @property
    def turn_budget(self) -> int:
        """The effort for one turn: short at first, since most instances are easy, and then about 10 ms."""
        return min(6_000_000, 300_000 + self.effort // 20)

    def charge(self) -> int:
        """The effort spent since this was last asked."""
        spent, self._charged = self.effort - self._charged, self.effort
        return spent + _CALL_EFFORT

    def reserve(self, numbers: int) -> None:
        """Make room for an answer of this length. Asking for too much shows what happens when memory runs out."""
        self._answer("gz_reserve", [numbers])

    def _call(self, name: str, arguments: Iterable[int] = ()) -> Reader:
        return self._answer(f"gz_{self._method}_{name}", arguments)

    def _answer(self, symbol: str, arguments: Iterable[int]) -> Reader:
        function = getattr(_library(), symbol)
        function.restype = ctypes.POINTER(ctypes.c_int64)
        data = array("q", arguments)
        answer = function(self._handle, _pointer(data))
        if not answer:
            raise MemoryError
        self.effort = answer[1]
        return Reader(array("q", ctypes.string_at(answer, 8 * (answer[0] + 2)))[2:])
