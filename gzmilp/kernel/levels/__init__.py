"""Branch and price on the level inequalities (models/levels.md)."""

from collections.abc import Collection, Iterator
from itertools import starmap
from typing import NamedTuple

from gzmilp.core.certificate import Line
from gzmilp.core.problem import IntBatch, IntSchedule, Problem, Stretch
from gzmilp.kernel.wire import PARETO_EFFORT, Reader, Session, State, names


class Method(NamedTuple):
    """The parts of the method that may be used, by their names in method.hpp. None stands for all."""

    first_pricers: Collection[str] | None = None
    """With none of them, every family starts with job prices."""
    exact_pricers: Collection[str] | None = None
    rules: Collection[str] | None = None
    """With none of them, only windows are halved."""
    first_steps: int = 8_000_000
    """For a round of pricing in the first stage. With few, chains have wide cells."""
    patience: int = 100_000
    """The nodes of one search for batches under job prices. With few, it is often broken off."""
    refines: bool = True
    """Whether stages with better pricers may follow the first."""
    pareto_effort: int = PARETO_EFFORT
    """With little, chains follow the hulls of their families."""
    completion_cells: int = 0
    """If given, every search for batches has its completions from the start, with at most so many cells."""
    always_shares: bool = False
    """Whether even the jobs of a small family start by sharing rows of the master."""


class Report(NamedTuple):
    """`REFUTED` once `bound` has reached the best makespan, and `UNDECIDED` if the method can do no more."""

    state: State
    bound: int
    schedule: IntSchedule
    """Empty, unless one was found that is better than the best."""
    start: IntSchedule
    """Empty, or a schedule that is worth the local search's time."""
    proof_work: int
    """At most what the proof of `bound` takes the checker, if the search logs. A unit is like one of effort."""


class Window(NamedTuple):
    """The schedules of a node that is not refuted."""

    low: int
    high: int
    """Their peak lies between these two."""
    bound: int
    levels: list[tuple[int, int]]
    """The ramp and height of each level inequality that was tight."""


class Candidates(NamedTuple):
    """Every batch that a window's schedules can have: real ones, and those of relaxed families."""

    batches: list[IntBatch]
    stretches: list[Stretch]


class BranchAndPrice(Session):
    """One thread's handle on the search. Another thread gets its own from `twin`."""

    _method = "levels"

    def __init__(
        self, problem: Problem, method: Method | None = None, logs: bool = False, shared: "BranchAndPrice | None" = None
    ) -> None:
        method = method or Method()
        lists = method.first_pricers, method.exact_pricers, method.rules
        settings = [shared.address if shared else 0, logs, *starmap(_mask, enumerate(lists))]
        settings += [method.first_steps, method.patience, method.completion_cells, method.always_shares, method.refines]
        super().__init__(problem, settings, method.pareto_effort)
        self._problem = problem

    def twin(self) -> "BranchAndPrice":
        """Another handle on the same search."""
        return BranchAndPrice(self._problem, shared=self)

    def run(self, makespan: int, budget: int) -> Report:
        """Go on for about this much effort, with the schedules below `makespan`."""
        answer = self._call("run", [makespan, budget])
        return Report(State(answer.number()), answer.number(), answer.schedule(), answer.schedule(), answer.number())

    def windows(self) -> list[Window]:
        """The nodes that are not refuted, once none can be split; before that, none."""
        read = self._call("windows").number
        return [Window(read(), read(), read(), [(read(), read()) for _ in range(read())]) for _ in range(read())]

    def candidates(self, window: Window, makespan: int, most: int) -> Candidates | None:
        """For the schedules below `makespan`, in a search with no branching rules. None if not all can be listed."""
        answer = self._call("batches", [window.low, makespan, most])
        found = Candidates(answer.schedule(), [Stretch(*answer.numbers()) for _ in range(answer.number())])
        return found if found.batches or found.stretches else None

    def proof(self, bound: int) -> Iterator[Line]:
        """The lines of a certificate for a bound that `run` has reported, if the search `logs`."""
        answer = self._call("proof", [bound])
        pricers = [(answer.text(), answer.number(), answer.numbers()) for _ in self._problem.families]
        yield ["levels", [recipe or name for name, _, recipe in pricers]]
        priced = sum(has_job_prices for _, has_job_prices, _ in pricers)
        while kind := answer.text():
            yield _step(kind, answer, priced)


def _mask(which: int, wanted: Collection[str] | None) -> int:
    """A bit for each of the wanted parts, by its place in the kernel's list. An unknown name is a `ValueError`."""
    if wanted is None:
        return -1
    known = names("gz_levels_part_name", which)
    return sum(1 << known.index(name) for name in set(wanted))


def _step(kind: str, answer: Reader, priced_families: int) -> Line:
    read = answer.number
    if kind in ("fewest", "peak"):
        return [kind, read()]
    if kind == "count":
        at = read()
        side, end, least, most = answer.numbers()
        family, jobs = answer.batch()
        return ["count", at, family, side, end, least, None if most < 0 else most, jobs]
    levels = [answer.numbers() for _ in range(read())]
    branches = [answer.numbers() for _ in range(read())]
    prices = [answer.numbers() for _ in range(priced_families)]
    return [kind, levels, branches, prices]
