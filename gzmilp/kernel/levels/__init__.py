"""Branch and price on the level inequalities (models/levels.md)."""

from collections.abc import Iterator
from enum import IntFlag
from typing import NamedTuple

from gzmilp.core.certificate import Line
from gzmilp.core.problem import Lot, Plan, Problem, Stretch
from gzmilp.kernel.wire import PARETO_EFFORT, Reader, Session, State

_PRICER_NAMES = ("subsets", "stretches", "chain", "jobs")
_END, _BOUND, _NARROW, _PEAK, _COUNT, _FEWEST = range(6)


class FirstPricers(IntFlag):
    """The lines of that list in method.hpp. With none of them, every family starts with job prices."""

    STRETCHES = 1
    SUBSETS = 2
    CHAIN = 4


class ExactPricers(IntFlag):
    """The lines of that list in method.hpp."""

    SUBSETS = 1
    JOBS = 2


class Rules(IntFlag):
    """The branching rules in method.hpp. With none of them, only windows are halved."""

    COUNTS = 1
    JOBS = 2


class Method(NamedTuple):
    """The parts of the method that may be used; -1 stands for all."""

    first_pricers: int = -1
    exact_pricers: int = -1
    rules: int = -1
    first_steps: int = 8_000_000
    """For a round of pricing in the first stage. With few, chains have wide cells."""
    patience: int = 100_000
    """The nodes of one search for batches under job prices. With few, it is often broken off."""
    refines: bool = True
    """Whether stages with better pricers may follow the first."""
    pareto_effort: int = PARETO_EFFORT
    """With little, chains follow the hulls of their families."""


class Report(NamedTuple):
    """`REFUTED` once `bound` has reached the best makespan, and `UNDECIDED` if the method can do no more."""

    state: State
    bound: int
    plan: Plan
    """Empty, unless one was found that is better than the best."""
    start: Plan
    """Empty, or a plan that is worth the local search's time."""
    proof_work: int
    """At most what the proof of `bound` takes the checker, if the search logs. A unit is like one of effort."""


class Window(NamedTuple):
    """The plans of a node that is not refuted."""

    low: int
    high: int
    """Their peak lies between these two."""
    bound: int
    levels: list[tuple[int, int]]
    """The ramp and height of each level inequality that was tight."""


class Candidates(NamedTuple):
    """Every batch that a window's plans can have: real ones, and those of relaxed families."""

    lots: list[Lot]
    stretches: list[Stretch]


class BranchAndPrice(Session):
    """One thread's handle on the search. Another thread gets its own from `twin`."""

    _method = "levels"

    def __init__(
        self, problem: Problem, method: Method | None = None, logs: bool = False, shared: "BranchAndPrice | None" = None
    ) -> None:
        *settings, pareto_effort = method or Method()
        super().__init__(problem, [shared.address if shared else 0, logs, *settings], pareto_effort)
        self._problem = problem

    def twin(self) -> "BranchAndPrice":
        """Another handle on the same search."""
        return BranchAndPrice(self._problem, shared=self)

    def run(self, makespan: int, budget: int) -> Report:
        """Go on for about this much effort, with the plans below `makespan`."""
        answer = self._call("run", [makespan, budget])
        return Report(State(answer.number()), answer.number(), answer.plan(), answer.plan(), answer.number())

    def windows(self) -> list[Window]:
        """The nodes that are not refuted, once none can be split; before that, none."""
        read = self._call("windows").number
        return [Window(read(), read(), read(), [(read(), read()) for _ in range(read())]) for _ in range(read())]

    def candidates(self, window: Window, makespan: int, most: int) -> Candidates | None:
        """For the plans below `makespan`, in a search with no branching rules. None if they cannot all be listed."""
        answer = self._call("batches", [window.low, makespan, most])
        found = Candidates(answer.plan(), [Stretch(*answer.numbers()) for _ in range(answer.number())])
        return found if found.lots or found.stretches else None

    def proof(self, bound: int) -> Iterator[Line]:
        """The lines of a certificate for a bound that `run` has reported, if the search `logs`."""
        answer = self._call("proof", [bound])
        pricers = [(_PRICER_NAMES[answer.number()], answer.numbers()) for _ in self._problem.families]
        yield ["levels", [recipe if name == "chain" else name for name, recipe in pricers]]
        priced = sum(name == "jobs" for name, _ in pricers)
        while (tag := answer.number()) != _END:
            yield _step(tag, answer, priced)


def _step(tag: int, answer: Reader, priced_families: int) -> Line:
    read = answer.number
    if tag == _FEWEST:
        return ["fewest", read()]
    if tag == _PEAK:
        return ["peak", read()]
    if tag == _COUNT:
        at = read()
        side, end, least, most = answer.numbers()
        family, jobs = answer.lot()
        return ["count", at, family, side, end, least, None if most < 0 else most, jobs]
    levels = [answer.numbers() for _ in range(read())]
    branches = [answer.numbers() for _ in range(read())]
    prices = [answer.numbers() for _ in range(priced_families)]
    return ["bound" if tag == _BOUND else "narrow", levels, branches, prices]
