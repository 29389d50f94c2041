"""The compiled kernel: local search, the skeleton tree and pricing. It releases the GIL while it works.

Work is counted in units of effort, each roughly a nanosecond or two, so that a run does not depend on the clock.
"""

import ctypes
import weakref
from array import array
from collections.abc import Iterable, Iterator
from enum import IntEnum
from functools import cache
from pathlib import Path

from gzmilp.problem import Lot, Plan, Problem

MAX_HORIZON = 2**50
"""The kernel's 64-bit arithmetic is exact while `Problem.horizon` is at most this."""

PARETO_EFFORT = 2_000_000
"""A family whose Pareto points cost more than this to list is bounded by their hull."""


class State(IntEnum):
    """How a search for a plan that meets a target stands."""

    PAUSED = 0
    FOUND = 1
    REFUTED = 2
    UNDECIDED = 3


@cache
def _library() -> ctypes.CDLL:
    path = Path(__file__).with_name("kernel.bin")
    if not path.exists():
        raise ImportError(f"{path} is missing: install gzmilp with pip, which compiles it")
    library = ctypes.CDLL(str(path))
    library.gz_open.restype = ctypes.c_void_p
    return library


def _pointer(numbers: "array[int]") -> ctypes.c_void_p:
    return ctypes.c_void_p(numbers.buffer_info()[0])


class Kernel:
    """A copy of the problem inside the kernel. The calls are those of kernel.cpp."""

    def __init__(self, problem: Problem, pareto_effort: int = PARETO_EFFORT) -> None:
        if problem.horizon > MAX_HORIZON:
            raise OverflowError("the problem's times are too large for the kernel")
        data = array("q", (pareto_effort, problem.detached, len(problem.families)))
        for family in problem.families:
            data.extend((family.setup_1, family.setup_2, len(family.a)))
            for row in family.rows():
                data.extend(row)
        self._session = ctypes.c_void_p(_library().gz_open(_pointer(data)))
        if not self._session:
            raise MemoryError
        weakref.finalize(self, _library().gz_close, self._session).atexit = False
        self.effort = 0
        self._charged = 0

    def call(self, name: str, arguments: Iterable[int] = ()) -> "array[int]":
        """Run one call to its end."""
        function = getattr(_library(), f"gz_{name}")
        function.restype = ctypes.POINTER(ctypes.c_int64)
        data = array("q", arguments)
        answer = function(self._session, _pointer(data))
        if not answer:
            raise MemoryError
        self.effort = answer[1]
        return array("q", ctypes.string_at(answer, 8 * (answer[0] + 2)))[2:]

    @property
    def slice(self) -> int:
        """The effort for one turn: short at first, since most instances are easy, and then about 10 ms."""
        return min(6_000_000, 300_000 + self.effort // 20)

    def charge(self) -> int:
        """The effort spent since this was last asked."""
        spent, self._charged = self.effort - self._charged, self.effort
        return spent + 20_000  # the call itself


def pack_plan(plan: Plan) -> Iterator[int]:
    """A plan as the kernel reads it."""
    yield len(plan)
    for family, jobs in plan:
        yield from (family, len(jobs))
        for share in jobs:
            yield from share


def unpack_plan(numbers: Iterable[int]) -> Plan:
    """A plan as the kernel wrote it."""
    read = iter(numbers).__next__
    return [Lot(read(), tuple((read(), read()) for _ in range(read()))) for _ in range(read())]
