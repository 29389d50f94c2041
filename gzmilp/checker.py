"""Check a gzmilp certificate without gzmilp: `python -I -S checker.py INSTANCE.json CERTIFICATE`.

The exit status is 0 only if the certificate's schedule has the makespan that it claims, and no schedule is shorter
than its lower bound. Everything is derived here from the instance's numbers, in integers and fractions; the
certificate only says which cases to tell apart and which weights to use. docs/certificates.md has its format. Names in
quotes are the lemmas and rules of the pages in models/, whose notation this file follows.

A pair holds a value for each machine, or for each ramp: the front ramp (0) needs slack for time on machine 1 and gains
it from time on machine 2, and the back ramp (1) is its mirror image. A proof shows that no schedule meets the `target`.
"""

import argparse
import bz2
import gzip
import json
import lzma
import math
import re
import sys
import time
import zlib
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from operator import attrgetter
from pathlib import Path
from typing import IO, Any, NamedTuple

VERSION = 1
# With these limits a certificate cannot keep the checker busy for ever, or fill its memory.
MOST_STEPS, MOST_DEPTH, MOST_EDGES, MOST_POINTS = 3_000_000, 2500, 20_000_000, 1_000_000
NEVER = 10**200  # more than any sum of times, or of weights times times

Row = tuple[int, int, int]  # a, b, count


class Rejected(Exception):
    """The certificate does not prove what it claims."""


def require(holds: object, fault: str) -> None:
    if not holds:
        raise Rejected(fault)


def whole(value: Any, least: int, most: int = 10**60) -> int:
    require(type(value) is int and least <= value <= most, f"{value!r:.40} is no whole number from {least} to {most}")
    return int(value)


# The instance and the schedule: models/README.md and models/items.md.


class Family:
    def __init__(self, setup: list[int], rows: list[Row], detached: bool) -> None:
        self.setup, self.rows, self.jobs = setup, rows, sum(row[2] for row in rows)
        self.total = [sum(row[machine] * row[2] for row in rows) for machine in (0, 1)]
        self.shortest = [min(row[machine] for row in rows) for machine in (0, 1)]
        self.longest = [max(row[machine] for row in rows) for machine in (0, 1)]
        self.shared = sum(min(a, b) * count for a, b, count in rows)
        self.head = [time - setup[1] * detached for time in setup]  # a whole batch's need, less its jobs' time
        self.setup_gain = [setup[1] - setup[0], setup[0] - setup[1]]
        self.job_gain = [self.total[1] - self.total[0], self.total[0] - self.total[1]]


def johnson_rank(row: Row) -> tuple[int, int, int]:
    return (0, row[0], -row[1]) if row[0] <= row[1] else (1, -row[1], row[0])


def one_by_one(free_1: int, free_2: int, rows: Iterable[Row]) -> tuple[int, int]:
    """When the machines fall free after jobs that move singly. Of equal jobs only the first or last is waited for."""
    for a, b, count in rows:
        if count:
            free_1, free_2 = free_1 + count * a, max(free_2 + count * b, free_1 + a + count * b, free_1 + count * a + b)
    return free_1, free_2


class Problem:
    """Families in whole units, with equal jobs in one row."""

    def __init__(self, families: list[tuple[list[int], list[Row]]], detached: bool, items: bool) -> None:
        self.detached, self.items, self.families = detached, items, []
        for setup, rows in families:
            counts = Counter[tuple[int, int]]()
            for a, b, count in rows:
                counts[a, b] += count
            merged = [(a, b, count) for (a, b), count in counts.items()]
            self.families.append(Family(setup, sorted(merged, key=johnson_rank) if items else merged, detached))
        self.load = [
            sum(family.setup[machine] + family.total[machine] for family in self.families) for machine in (0, 1)
        ]

    def after(self, free: tuple[int, int], family: Family, rows: list[Row]) -> tuple[int, int]:
        """When the machines fall free after a batch of these jobs in this order, by the defining recurrence."""
        (a, b, count), *others = rows = [row for row in rows if row[2]]
        if self.items:
            others.insert(0, (a, b, count - 1))
        else:
            a, b, others = sum(row[0] * row[2] for row in rows), sum(row[1] * row[2] for row in rows), []
        free_1 = free[0] + family.setup[0] + a
        start_2 = max(free_1, free[1] + family.setup[1]) if self.detached else max(free_1, free[1]) + family.setup[1]
        return one_by_one(free_1, start_2 + b, others)

    def needs(self, family: Family, counts: Iterable[int]) -> tuple[int, int]:
        """need1 and need2 of a batch, with its jobs in their best order ("Lemma 6")."""
        rows = [(a, b, count) for (a, b, _), count in zip(family.rows, counts, strict=True) if count]
        orders = [rows]
        if self.items and not self.detached:
            orders = [[(a, b, 1), *rows[:k], (a, b, n - 1), *rows[k + 1 :]] for k, (a, b, n) in enumerate(rows)]
        free_1, free_2 = min(self.after((0, -NEVER), family, order) for order in orders)
        return free_2 - family.setup[1] - sum(b * count for _, b, count in rows), free_2 - free_1


def exact(text: str) -> Fraction:
    require(re.fullmatch(r"[0-9]{1,99}(/[0-9]{1,99}|(\.[0-9]{1,99})?([eE][-+]?[0-9]{1,2})?)", text), "a bad number")
    return Fraction(text)


def parse(data: bytes) -> Any:
    def members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a key stands twice in one object")
        return dict(pairs)

    return json.loads(data, parse_float=exact, parse_constant=exact, object_pairs_hook=members)


def read_instance(document: dict[str, Any]) -> tuple[Problem, Fraction, dict[str, tuple[int, dict[str, Row]]]]:
    """The problem; its unit, the largest that divides every time; and the index and jobs of each family's name."""
    known = {"version", "name", "origin", "setups", "availability", "resolution", "families"}
    require(set(document) <= known and document.get("version", 1) == 1, "it has an unknown key or version")
    require(
        document["setups"] in ("attached", "detached") and document["availability"] in ("batch", "item"), "a bad kind"
    )
    resolution = exact(str(document.get("resolution") or 0))

    def time_of(value: Any) -> Fraction:
        require(type(value) in (int, Fraction) and 0 <= value < 10**30, f"{value!r:.40} is no time")
        return math.floor(value / resolution + Fraction(1, 2)) * resolution if resolution else Fraction(value)

    def name_of(entry: dict[str, Any], keys: set[str], position: int, taken: dict[str, Any]) -> str:
        name = str(entry.get("name", "")) or str(position)
        require(set(entry) <= keys and name not in taken, f"{name!r:.40} has an unknown key, or stands twice")
        return name

    families: dict[str, Any] = {}
    for entry in document["families"]:
        jobs: dict[str, Any] = {}
        for job in entry["jobs"]:
            job = job if isinstance(job, dict) else dict(zip("ab", job, strict=True))
            row = time_of(job["a"]), time_of(job["b"]), whole(job.get("count", 1), 1)
            jobs[name_of(job, {"name", "a", "b", "count"}, len(jobs) + 1, jobs)] = row
        setup_1, setup_2 = map(time_of, entry["setup"])
        families[name_of(entry, {"name", "setup", "jobs"}, len(families) + 1, families)] = (setup_1, setup_2), jobs
    times = {time for setup, jobs in families.values() for pair in (setup, *jobs.values()) for time in pair[:2]}
    unit = Fraction(math.gcd(*(t.numerator for t in times)) or 1, math.lcm(*(t.denominator for t in times)))
    units = {time: int(time / unit) for time in times}
    require(max(units.values()) < 10**70, "its times have too many digits")
    names, scaled = {}, []
    for index, (name, (setup, jobs)) in enumerate(families.items()):
        names[name] = index, {job: (units[a], units[b], count) for job, (a, b, count) in jobs.items()}
        scaled.append(([units[time] for time in setup], list(names[name][1].values())))
    return Problem(scaled, document["setups"] == "detached", document["availability"] == "item"), unit, names


def makespan_of(problem: Problem, names: dict[str, tuple[int, dict[str, Row]]], schedule: list[Any]) -> int:
    left = Counter({(family, job): row[2] for family, (_, jobs) in names.items() for job, row in jobs.items()})
    free = 0, 0
    for batch in schedule:
        index, jobs = names[batch["family"]]
        rows = []
        for job, count in batch["jobs"].items() if isinstance(batch["jobs"], dict) else batch["jobs"]:
            left[batch["family"], job] -= whole(count, 1)
            rows.append((*jobs[job][:2], count))
        free = problem.after(free, problem.families[index], rows)
    require(not any(left.values()), "the schedule does not hold each job once")
    return free[1]


class Steps:
    """The lines of a certificate, read one at a time."""

    def __init__(self, file: IO[bytes], longest: int, seconds: float) -> None:
        self.file, self.longest, self.deadline = file, longest, time.monotonic() + seconds
        self.place, self.number, self.most = "line 1", 0, MOST_STEPS

    def read(self) -> Any:
        self.number += 1
        self.place = f"line {self.number}"
        line = self.file.readline(self.longest)
        require(line.endswith(b"\n"), "the line is too long" if len(line) == self.longest else "the proof is cut short")
        require(self.number <= 1 + self.most, "there are more steps than the first line says")
        require(time.monotonic() < self.deadline, "the time for checking has run out")
        return parse(line)

    def take(self, names: str, depth: int = 0) -> list[Any]:
        name, *values = self.read()
        require(name in names.split(), f"one of these steps is due: {names}")
        require(depth <= MOST_DEPTH, "the proof is nested too deeply")
        self.place += f" ({name})"
        return [name, *values]


# Bounds without a search: models/bounds.md and models/johnson.md.


def load_bound(problem: Problem) -> int:
    """The rule "Load"."""
    ends: list[list[int]] = [[], []]
    for family in problem.families:
        for side, need in enumerate(problem.needs(family, (row[2] for row in family.rows))):
            ends[side].append(max(0, need))
            least = family.shortest[side] + (0 if problem.items and side else family.head[side])
            ends[side] += [family.setup[1 - side] + max(0, least)] * (family.jobs > 1)
    return max(problem.load[1 - side] + min(ends[side]) for side in (0, 1))


def johnson_bound(problem: Problem) -> int:
    """Single jobs in Johnson order, with no setups."""
    return one_by_one(0, 0, sorted((row for family in problem.families for row in family.rows), key=johnson_rank))[1]


@lru_cache(2000)
def pareto_points(rows: tuple[Row, ...], limit: int) -> list[tuple[int, int]]:
    """Of the subsets with at most `limit` of the first time, those with more of the second than any shorter has."""
    points = [(0, 0)]
    for take, give, size in pieces(rows):
        moved = [(x + size * take, y + size * give) for x, y in points if x + size * take <= limit]
        merged, points = sorted(points + moved), []
        for point in merged:
            if points and points[-1][0] == point[0]:
                points[-1] = point
            elif not points or points[-1][1] < point[1]:
                points.append(point)
        require(len(points) <= MOST_POINTS, "a family has too many Pareto points")
    return points


def pieces(rows: Iterable[Row]) -> Iterator[Row]:
    """Each row in pieces of 1, 2, 4, ... jobs and a rest, of which any count is a sum."""
    for first, second, left in rows:
        size = 1
        while left:
            yield first, second, size
            left -= size
            size = min(2 * size, left)


# The level bound: models/levels.md. A family's partitions are the paths through a graph, from node 0 to its last node.
# A graph lists the edges into each node, as (earlier node, label). A label is a batch, as (need1, need2, its counts of
# the rows where they are known); or under job prices (row, count) for jobs that join a batch, or None for none.

Graph = list[Iterable[tuple[int, Any]]]


def subset_graph(problem: Problem, family: Family) -> Graph:
    """ "Subsets": a node is a set of jobs, and its last batch holds a job of its first row."""
    require(math.prod((row[2] + 1) * (row[2] + 2) // 2 for row in family.rows) <= MOST_EDGES, "too many subsets")
    sets = list(product(*(range(row[2] + 1) for row in family.rows)))  # numbered so that a difference is one too
    batches = [None, *((*problem.needs(family, counts), counts) for counts in sets[1:])]
    strides = [math.prod(row[2] + 1 for row in family.rows[k + 1 :]) for k in range(len(family.rows))]
    graph: Graph = []
    for number, counts in enumerate(sets):
        parts, least = [0], 1
        for stride, count in zip(strides, counts, strict=True):
            if count:
                parts, least = [part + k * stride for k in range(least, count + 1) for part in parts], 0
        reachable = number and (counts[0] < family.rows[0][2] or counts is sets[-1])
        graph.append([(number - part, batches[part]) for part in parts] if reachable else [])
    return graph


def stretch_graph(problem: Problem, family: Family) -> Graph:
    """ "Theorem 1" and "Lemma 8": a batch is a stretch of the rows, whose setup waits for the shortest job."""
    require(problem.items and len(family.rows) ** 2 <= MOST_EDGES, "stretches do not apply")
    least_need = -NEVER if problem.detached else family.setup[0] + family.shortest[0]
    graph: list[list[tuple[int, Any]]] = [[] for _ in range(len(family.rows) + 1)]
    for first in range(len(family.rows)):
        free, time_2 = (family.setup[0], -NEVER), family.setup[1]
        for end, row in enumerate(family.rows[first:], first + 1):
            free, time_2 = one_by_one(*free, [row]), time_2 + row[1] * row[2]
            need = max(least_need, free[1] - time_2)
            graph[end].append((first, (need, need + time_2 - free[0], Stretch(family.rows, first, end))))
    return [*graph]


class Stretch:
    """The counts of a stretch of rows."""

    def __init__(self, rows: list[Row], first: int, end: int) -> None:
        self.rows, self.first, self.end = rows, first, end

    def __getitem__(self, row: int) -> int:
        return self.rows[row][2] * (self.first <= row < self.end)


@dataclass
class Fan:
    """The batches of a chain that end at one of its points, made as they are needed."""

    points: list[tuple[int, int]]
    need_1: int
    need_2: int

    def __iter__(self) -> Iterator[tuple[int, Any]]:
        return ((k, (self.need_1 - a, self.need_2 - b, None)) for k, (a, b) in enumerate(self.points))


def chain_graph(problem: Problem, family: Family, width: int) -> Graph:
    """ "Chains": each cell of summed a gives its start, and the most b of a subset up to its end."""
    require(not problem.items, "chains do not apply")
    cells = {a // width * width: b for a, b in pareto_points(tuple(family.rows), NEVER) if b}
    points, totals = [(0, 0), *cells.items()], (family.total[0], family.total[1])
    points += [totals] * (len(points) == 1 or points[-1] != totals)
    require(len(points) ** 2 <= MOST_EDGES, "a chain has too many points")
    return [Fan(points[:k], family.head[0] + a, family.head[1] + b) for k, (a, b) in enumerate(points)]


def job_graph(problem: Problem, family: Family, cap: int, asked: frozenset[int] = frozenset()) -> Graph:
    """ "Job prices": a path is one batch, which knows its counts of the rows that are asked about."""
    require(not problem.items, "job prices do not apply")
    graph: Graph = [[]]
    newest = {(family.head[0], family.head[1], (0,) * len(family.rows) * bool(asked)): 0}
    lots = [(row, a, b, size) for row, own in enumerate(family.rows) for a, b, size in pieces([own])]
    for row, a, b, size in sorted(lots, key=lambda lot: -lot[1] * lot[3]):
        for (need_1, need_2, held), node in list(newest.items()):
            held = (*held[:row], held[row] + size, *held[row + 1 :]) if row in asked else held
            if max((cell := (need_1 + size * a, need_2 + size * b, held))[:2]) <= cap:
                graph.append([(node, (row, size))] + ([(newest[cell], None)] if cell in newest else []))
                newest[cell] = len(graph) - 1
        require(2 * len(graph) <= MOST_EDGES, "a knapsack has too many cells")
    return [*graph, [(node, cell) for cell, node in newest.items() if node]]


class Branch(NamedTuple):
    """sign * (the family's batches in a region - count) >= 0. Side 2 stands for both ramps."""

    sign: int
    count: int  # type: ignore[assignment]
    family: int
    side: int
    end: int
    least: int
    most: int
    jobs: list[tuple[int, int]]


class Costs(dict[Any, int]):
    """ "Prices": what each label costs one family."""

    def __init__(
        self, setups: int, potential: Any, cap: int, tolls: list[tuple[Branch, int]], earns: list[int]
    ) -> None:
        self.setups, self.potential, self.cap, self.tolls, self.earns = setups, potential, cap, tolls, earns

    def __missing__(self, label: Any) -> int:
        if label is None or len(label) == 2:
            cost = 0 if label is None else -self.earns[label[0]] * label[1]
        elif max(label[:2]) > self.cap:  # "Lemma 3"
            cost = 2 * NEVER
        else:
            side = int(label[0] > label[1])
            foot = max(0, label[side])
            ends = foot, foot + label[1 - side] - label[side]
            cost = self.setups - self.potential(side, ends[0]) + self.potential(side, ends[1])
            for branch, weight in self.tolls:
                inside = branch.side != 1 - side and branch.least <= ends[branch.end] <= branch.most
                cost -= branch.sign * weight * (inside and all(label[2][row] >= count for row, count in branch.jobs))
        self[label] = cost
        return cost


def cheapest(graph: Graph, costs: Costs) -> list[int]:
    """The least cost of a path to each node."""
    best = [0]
    for edges in graph[1:]:
        best.append(min([best[node] + costs[label] for node, label in edges], default=2 * NEVER))
    return best


def narrowed(graph: Graph, costs: Costs, best: list[int], most: int) -> Graph:
    """ "Narrowing": the edges of the paths that cost at most `most`."""
    after, kept = {len(graph) - 1: 0}, {}
    for end in range(len(graph) - 1, 0, -1):
        if (rest := after.get(end)) is not None:
            kept[end] = [edge for edge in graph[end] if best[edge[0]] + costs[edge[1]] + rest <= most]
            for node, label in kept[end]:
                after[node] = min(after.get(node, NEVER), costs[label] + rest)
    numbers = {node: number for number, node in enumerate([0, *reversed(kept)])}
    return [[], *([(numbers[node], label) for node, label in edges] for edges in reversed(kept.values()))]


class Window(NamedTuple):
    """The schedules with a peak from `low` to `high` that keep the branches. They use only the graphs' edges."""

    low: int
    high: int
    branches: list[Branch]
    graphs: list[Graph]


class LevelProof:
    """One stage. It refutes every peak above `left_open`."""

    def __init__(self, problem: Problem, steps: Steps, target: int, pricers: list[Any], left_open: int) -> None:
        self.problem, self.steps, self.target, self.pricers, self.left_open = problem, steps, target, pricers, left_open

    def check(self, high: int) -> None:
        problem, graphs = self.problem, []
        for family, pricer in zip(problem.families, self.pricers, strict=True):
            if pricer == "jobs":
                graphs.append(job_graph(problem, family, high))
            elif pricer in ("subsets", "stretches"):
                graphs.append((subset_graph if pricer == "subsets" else stretch_graph)(problem, family))
            else:
                graphs.append(chain_graph(problem, family, whole(pricer, 1)))
        low = (
            0
            if problem.items
            else max(0, *(f.head[side] + f.longest[side] for f in problem.families for side in (0, 1)))
        )
        self.refute(Window(low, high, [], graphs), 0)

    def refute(self, window: Window, depth: int) -> None:
        name, *values = self.steps.take("open bound narrow peak count", depth)
        low, high, branches, _ = window
        if name == "open":
            require(high <= max(self.left_open, low - 1), "a window is left open that no later stage takes up")
        elif name == "bound":
            require(not self.priced(window, False, *values), "Lemma 4 does not put the bound above the target")
        else:
            if name == "narrow":
                window = self.priced(window, True, *values) or window._replace(high=-1)
                name, *values = self.steps.take("peak count")
            at = whole(values[0], 0)
            if name == "peak":
                children = [window._replace(high=min(window.high, at)), window._replace(low=max(low, at + 1))]
            else:
                region = self.region(*values[1:])
                sides = Branch(-1, at, *region), Branch(1, at + 1, *region)
                children = [window._replace(branches=[*branches, branch]) for branch in sides]
            for child in children:
                self.refute(child, depth + 1)

    def region(self, family: int, side: int, end: int, least: int, most: int | None, jobs: list[Any]) -> Any:
        rows = self.problem.families[whole(family, 0)].rows
        require(not jobs or isinstance(self.pricers[family], str), "a chain's batches hold no jobs")
        jobs = [(whole(row, 0, len(rows) - 1), whole(count, 1)) for row, count in jobs]
        return (
            family,
            whole(side, 0, 2),
            whole(end, 0, 1),
            whole(least, 0),
            NEVER if most is None else whole(most, 0),
            jobs,
        )

    def priced(self, window: Window, narrow: bool, levels: Any, weights: Any, prices: Any) -> Window | None:
        """Add up the levels' inequalities ("Lemma 4") and the branches with their weights. None if that refutes it."""
        if window.low > window.high:
            return None
        levels = [
            (whole(side, 0, 1), whole(height, 0, window.low), whole(weight, 0)) for side, height, weight in levels
        ]
        tolls = [(window.branches[whole(place, 0)], whole(weight, 0)) for place, weight in weights]
        on_ramp = [sum(weight for own, _, weight in levels if own == side) for side in (0, 1)]
        margin = self.target * sum(on_ramp) - sum(weight * height for _, height, weight in levels)
        margin -= sum(weight * branch.sign * branch.count for branch, weight in tolls)

        @cache
        def potential(side: int, x: int) -> int:
            return sum(weight * (height - x) for own, height, weight in levels if own == side and height > x)

        prices, priced = iter(prices), []
        for index, (family, graph) in enumerate(zip(self.problem.families, window.graphs, strict=True)):
            own = [(branch, weight) for branch, weight in tolls if branch.family == index]
            earns = [whole(price, -(10**60)) for price in next(prices)] if self.pricers[index] == "jobs" else []
            asked = frozenset(row for branch, _ in own for row, _ in branch.jobs if self.pricers[index] == "jobs")
            graph = job_graph(self.problem, family, window.high, asked) if asked else graph
            costs = Costs(
                on_ramp[0] * family.setup[1] + on_ramp[1] * family.setup[0], potential, window.high, own, earns
            )
            best = cheapest(graph, costs)
            margin -= on_ramp[0] * family.total[1] + on_ramp[1] * family.total[0]
            if self.pricers[index] == "jobs":
                margin -= sum(price * row[2] for price, row in zip(earns, family.rows, strict=True))
                margin -= family.jobs * min(0, best[-1])
            else:
                margin -= best[-1]
            priced.append((costs, best, 0 if self.pricers[index] == "jobs" else best[-1], asked))
        if margin < 0:
            return None
        graphs = [
            narrowed(graph, costs, best, least + margin) if narrow and not asked else graph
            for graph, (costs, best, least, asked) in zip(window.graphs, priced, strict=True)
        ]
        return window._replace(graphs=graphs)


def check_levels(problem: Problem, steps: Steps, target: int, pricers: list[Any], left_open: int) -> None:
    """ "Stages": each leaves the low peaks to the next, which may only replace some of its chains."""
    high = target
    while True:
        LevelProof(problem, steps, target, pricers, whole(left_open, -1)).check(high)
        if left_open < 0:
            return
        high, earlier = min(high, left_open), pricers
        _, pricers, left_open = steps.take("levels")
        changes = [(old, new) for old, new in zip(earlier, pricers, strict=True) if old != new]
        require(changes and all(type(old) is int and type(new) is str for old, new in changes), "a stage is no finer")


# The skeleton tree: models/tree.md.


class Refuted(Exception):
    """No schedule under this node meets the target."""


def unless(empty: object) -> None:
    if empty:
        raise Refuted


@dataclass(slots=True)
class Box:
    """Bounds on a subset of a family: its time on the ramp's own machine, on the other, and the difference."""

    take_min: int = 0
    take_max: int = NEVER
    give_min: int = 0
    give_max: int = NEVER
    gain_max: int = NEVER


NOTHING, BOUNDS = Box(0, 0, 0, 0, 0), attrgetter(*Box.__slots__)
Ranges = tuple[tuple[int, int], ...]  # the least and the most jobs of each row


class Frontier:
    """The Pareto points of the subsets within the ranges that take up to `limit`, and the steps in which these go."""

    def __init__(self, family: Family, side: int, ranges: Ranges | None, limit: int) -> None:
        rows = [(row[side], row[1 - side], *own) for row, own in zip(family.rows, ranges or free(family), strict=True)]
        self.take, self.give = (sum(row[k] * row[2] for row in rows) for k in (0, 1))
        self.most_take = sum(row[0] * row[3] for row in rows)
        choices = tuple((x, y, most - least) for x, y, least, most in rows if most > least)
        self.take_step, self.give_step = (math.gcd(*(row[k] for row in choices)) or 1 for k in (0, 1))
        points = [
            (self.take + x, self.give + y, self.give + y - self.take - x) for x, y in pareto_points(choices, limit)
        ]
        self.takes, self.gives, self.gains = zip(*points, strict=True)


frontier = lru_cache(2000)(Frontier)


def free(family: Family) -> Ranges:
    return tuple((0, row[2]) for row in family.rows)


def tighten(box: Box, family: Family, side: int, ranges: Ranges | None) -> None:
    """The rule "Frontier"."""
    unless(box.take_max < 0)
    known = frontier(family, side, ranges, 1 << min(box.take_max, family.total[side]).bit_length())
    takes, gives, gains = known.takes, known.gives, known.gains
    box.give_min = max(known.give, box.give_min + (known.give - box.give_min) % known.give_step)
    unless(box.give_min > gives[-1])
    box.take_min += (known.take - box.take_min) % known.take_step
    box.take_min = max(box.take_min, takes[bisect_left(gives, box.give_min)])
    box.take_max = min(known.most_take, box.take_max - (box.take_max - known.take) % known.take_step)
    unless(box.take_min > box.take_max)
    first, last = bisect_right(takes, box.take_min) - 1, bisect_right(takes, box.take_max) - 1
    box.give_max = min(box.give_max, gives[last])
    gain = max(gives[first] - box.take_min, max(gains[first + 1 : last + 1], default=-NEVER))
    box.gain_max = min(box.gain_max, gain, box.give_max - box.take_min)
    unless(box.give_min > box.give_max)


@dataclass(slots=True)
class Step:
    """An extra batch. The box and ranges hold its family's jobs in this ramp's steps up to it. Family -1 closes it."""

    side: int
    family: int
    box: Box = field(default_factory=Box)
    ranges: Ranges | None = None


class Skeleton:
    """A node of the tree: the steps, a lower bound on the extra setups, and an upper bound on the peak."""

    def __init__(self, problem: Problem, target: int, steps: list[Step], extra: list[int], peak: int) -> None:
        self.problem, self.families, self.target, self.extra, self.peak = (
            problem,
            problem.families,
            target,
            [*extra],
            peak,
        )
        self.steps = [replace(step, box=replace(step.box)) for step in steps]
        self.closed = [any(step.side == side and step.family < 0 for step in steps) for side in (0, 1)]
        self.chains: dict[int, tuple[list[int], list[int]]] = {}  # each split family's steps on each ramp
        for k, step in enumerate(steps):
            if step.family >= 0:
                self.chains.setdefault(step.family, ([], []))[step.side].append(k)
        self.spent = [sum(self.families[s.family].setup[machine] for s in steps if s.family >= 0) for machine in (0, 1)]

    def copy(self, *more: Step) -> "Skeleton":
        return Skeleton(self.problem, self.target, [*self.steps, *more], self.extra, self.peak)

    def last(self, index: int, side: int) -> Box:
        return self.steps[chain[-1]].box if (chain := self.chains.get(index, ([], []))[side]) else NOTHING

    def propagated(self) -> "Skeleton | None":
        """Apply the rules until nothing changes, or for long enough. None if they refute the node."""
        self.extra, state = list(map(max, self.extra, self.spent)), None
        try:
            for _ in range(1000):
                unless(any(self.target < self.problem.load[machine] + self.extra[machine] for machine in (0, 1)))
                self.climb(0)
                self.climb(1)
                self.fit_under_peak()
                if state == (state := (*self.extra, self.peak, *(BOUNDS(step.box) for step in self.steps))):
                    break
        except Refuted:
            return None
        return self

    def close_over(self, side: int, now: int, slack: int, held: dict[int, int], waiting: list[tuple[int, int]]) -> int:
        """The rule "Closure". `held` is the gain of each split family's jobs that the slack includes."""
        before = None
        while before != (before := slack):
            while waiting and waiting[-1][0] <= slack:
                slack += waiting.pop()[1]
            for index, (front, back) in self.chains.items():
                family, own, other = self.families[index], self.last(index, side), self.last(index, 1 - side)
                need = family.head[side] + family.total[side] - other.give_max
                if (
                    max(front + back) < now
                    and need - own.give_max <= slack - held[index]
                    and need - own.take_max <= slack
                ):
                    gain = max(held[index], family.job_gain[side] + other.gain_max + family.setup_gain[side])
                    slack, held[index] = slack + gain - held[index], gain
        return slack

    def climb(self, side: int) -> None:
        """The rule "Climb", up the ramp and then down again; and "Main"."""
        slack, held = self.target - self.problem.load[1 - side] - self.extra[1 - side], dict.fromkeys(self.chains, 0)
        unsplit = (family for index, family in enumerate(self.families) if index not in held)
        waiting = sorted((f.head[side] + f.total[side], max(0, f.job_gain[side] + f.setup_gain[side])) for f in unsplit)
        waiting.reverse()
        links, end = [], len(self.steps)
        for k, step in enumerate(self.steps):
            if step.side == side and step.family < 0:
                end = k
            elif step.side == side:
                slack = self.close_over(side, k, slack, held, waiting)
                family, box, chain = self.families[step.family], step.box, self.chains[step.family][side]
                rank, opposite = chain.index(k) + 1, self.last(step.family, 1 - side)
                earlier = self.steps[chain[rank - 2]].box if rank > 1 else NOTHING
                others, setup_gain = slack - held[step.family] - family.head[side], family.setup_gain[side]
                batch = Box(max(family.shortest[side], box.take_min - earlier.take_max), 0, family.shortest[1 - side])
                batch.give_max = self.peak - family.head[1 - side]
                batch.take_max = min(min(slack, self.peak) - family.head[side], batch.give_max + setup_gain)
                tighten(batch, family, side, None)
                unless(batch.gain_max + setup_gain < 0)
                rest = [family.total[machine] - family.shortest[machine] for machine in (side, 1 - side)]
                box.take_min = max(box.take_min, earlier.take_min + family.shortest[side])
                box.give_min = max(box.give_min, earlier.give_min + family.shortest[1 - side])
                box.give_max = min(box.give_max, earlier.give_max + batch.give_max, rest[1] - opposite.take_min)
                box.take_max = min(box.take_max, others + earlier.give_max, earlier.take_max + batch.take_max)
                box.take_max = min(box.take_max, rest[0] - opposite.give_min, box.give_max + rank * setup_gain)
                box.gain_max = min(box.gain_max, earlier.gain_max + batch.gain_max)
                tighten(box, family, side, step.ranges)
                unless(box.gain_max + rank * setup_gain < 0)
                slack, held[step.family] = slack + box.gain_max - held[step.family] + setup_gain, box.gain_max
                links += [(family, earlier, box, others, batch.take_max)] * (rank > 1)
        slack = self.close_over(side, end, slack, held, waiting)
        self.peak = min(self.peak, slack) if self.closed[side] else self.peak
        for index in self.chains if all(self.closed) else ():
            own, other = self.last(index, side), self.last(index, 1 - side)
            need = self.families[index].head[side] + self.families[index].total[side]
            excess, over_peak = need - (slack - held[index]), need - self.peak
            unless(excess > own.give_max + other.give_max)
            if own is not NOTHING:
                own.give_min = max(own.give_min, excess - other.give_max)
                own.take_min = max(own.take_min, over_peak - other.give_max)
            if other is not NOTHING:
                other.give_min = max(other.give_min, excess - own.give_max, over_peak - own.take_max)
        for family, earlier, box, others, batch_take in reversed(links):
            earlier.give_min = max(earlier.give_min, box.take_min - others)
            earlier.take_min = max(earlier.take_min, box.take_min - batch_take)
            earlier.take_max = min(earlier.take_max, box.take_max - family.shortest[side])
            earlier.gain_max = min(earlier.gain_max, box.gain_max + family.setup_gain[side])

    def fit_under_peak(self) -> None:
        """The rule "Peak"."""
        due, shared, load = [0, 0], 0, self.problem.load
        for index, family in enumerate(self.families):
            rest = 1
            for side in 0, 1:
                room = self.peak - family.head[side]
                left = family.total[side] - self.last(index, side).take_max - self.last(index, 1 - side).give_max
                unless(family.longest[side] > room)
                rest = max(rest, -(-left // room)) if left > room else rest
            batches = rest + sum(map(len, self.chains.get(index, ())))
            unless(batches > family.jobs or (rest > 1 and all(self.closed)))
            due = [due[machine] + (batches - 1) * family.setup[machine] for machine in (0, 1)]
            split = family.shared + max(2, batches) * min(family.setup)
            one = min(family.setup[machine] + family.total[machine] for machine in (0, 1))
            affordable = (
                all(family.setup[m] <= self.target - load[m] - self.spent[m] for m in (0, 1)) and family.jobs > 1
            )
            shared += split if batches > 1 else min(one, split) if affordable else one
        self.extra, self.peak = list(map(max, self.extra, due)), min(self.peak, self.target - shared)
        unless(all(self.closed) and self.peak < self.target - min(load[0] + self.spent[0], load[1] + self.spent[1]))

    def restricted(self, cut: int, row: int, least: int, most: int) -> "Skeleton | None":
        """ "Filling": with this many of the row's jobs processed before the step's cut. None if that cannot be."""
        child, index = self.copy(), self.steps[cut].family
        total, chain = self.families[index].rows[row][2], self.chains[index][0] + self.chains[index][1][::-1]
        for place, k in enumerate(chain):
            low, high = least if place >= chain.index(cut) else 0, most if place <= chain.index(cut) else total
            low, high = (total - high, total - low) if self.steps[k].side else (low, high)
            ranges = list(self.steps[k].ranges or free(self.families[index]))
            ranges[row] = max(low, ranges[row][0]), min(high, ranges[row][1])
            if ranges[row][0] > ranges[row][1]:
                return None
            child.steps[k].ranges = tuple(ranges)
        return child

    def makespan(self) -> int:
        """That of the one partition that is left once every job is placed, in the order of "Lemma 2"."""
        require(all(self.closed), "a ramp is still open")
        batches = []
        for index, family in enumerate(self.families):
            front, back = self.chains.get(index, ([], []))
            cuts = [[0] * len(family.rows)]
            for step in (self.steps[k] for k in front + back[::-1]):
                require(step.ranges and all(low == high for low, high in step.ranges), "a job is not placed")
                counts = zip(step.ranges or (), family.rows, strict=True)
                cuts.append([row[2] - count if step.side else count for (count, _), row in counts])
            for earlier, later in zip(cuts, [*cuts[1:], [row[2] for row in family.rows]], strict=True):
                rows = [(a, b, y - x) for (a, b, _), x, y in zip(family.rows, earlier, later, strict=True)]
                if any(row[2] for row in rows):
                    batches.append(
                        (johnson_rank((*self.problem.needs(family, (row[2] for row in rows)), 1)), family, rows)
                    )
        free_at = 0, 0
        for _, family, rows in sorted(batches, key=lambda batch: batch[0]):
            free_at = self.problem.after(free_at, family, rows)
        return free_at[1]


def refute_skeleton(node: Skeleton | None, families: int, steps: Steps, depth: int) -> None:
    """Below a node that is refuted already, the steps are only read."""
    name, *values = steps.take("rules ramp take jobs placed", depth)
    node = node and node.propagated()
    children: list[Skeleton | None] = []
    if name == "rules":
        require(node is None, "the rules do not refute this skeleton")
    elif name == "placed":
        require(node is None or node.makespan() > node.target, "this partition meets the target")
    elif name == "ramp":  # "Skeletons"
        side, left = whole(values[0], 0, 1), set(range(-1, families))
        require(node is None or not node.closed[side], "that ramp is closed")
        while (line := steps.take("step rest"))[0] == "step":
            left.remove(family := whole(line[1], -1))
            refute_skeleton(node and node.copy(Step(side, family)), families, steps, depth + 1)
        for family in left if node else ():
            require(
                node and not node.copy(Step(side, family)).propagated(), f"the rules do not refute the step {family}"
            )
    elif node is None:
        children = [None, None]
    else:
        cut = whole(values[0], 0)
        require(node.steps[cut].family >= 0, "that step has no jobs")
        if name == "take":
            children = [above := node.copy(), below := node.copy()]
            above.steps[cut].box.take_min = max(node.steps[cut].box.take_min, whole(values[1], 0))
            below.steps[cut].box.take_max = min(node.steps[cut].box.take_max, values[1] - 1)
        else:
            row, count = whole(values[1], 0), whole(values[2], 0)
            children = [node.restricted(cut, row, 0, count - 1), node.restricted(cut, row, count, NEVER)]
            children = children[::-1] if values[3] else children
    for child in children:
        refute_skeleton(child, families, steps, depth + 1)


# The certificate as a whole.


def check_bound(problem: Problem, steps: Steps, bound: int) -> None:
    """Times are whole, so it is enough that no schedule meets the bound less 1."""
    name, *values = steps.take("round load johnson levels tree")
    if name == "round":  # "Rounding"
        q = whole(values[0], 2)
        require(bound > 1, "there is nothing left to round")
        rounded = [([s // q for s in f.setup], [(a // q, b // q, n) for a, b, n in f.rows]) for f in problem.families]
        check_bound(Problem(rounded, problem.detached, problem.items), steps, -(-bound // q))
    elif name == "levels":
        check_levels(problem, steps, bound - 1, *values)
    elif name == "tree":
        require(not problem.items, "the tree does not apply")
        refute_skeleton(Skeleton(problem, bound - 1, [], [0, 0], NEVER), len(problem.families), steps, 0)
    else:
        require((load_bound if name == "load" else johnson_bound)(problem) >= bound, "that bound is lower than claimed")


def check(
    instance: bytes, certificate: IO[bytes], seconds: float = math.inf, **overrides: str | None
) -> dict[str, Any]:
    """The certificate's first line, with its makespan and bound as fractions, if they hold. Else raises `Rejected`.

    `overrides` take the place of the instance's `setups`, `availability` or `resolution`.
    """
    steps = None
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 2 * MOST_DEPTH))
    try:
        given = {key: value for key, value in overrides.items() if value}
        document = {"setups": "detached", "availability": "batch"} | parse(instance) | given
        problem, unit, names = read_instance(document)
        jobs = sum(family.jobs for family in problem.families)
        steps = Steps(certificate, 10**6 + 10 * len(instance) + 200 * min(jobs, 10**6), seconds)
        claim = steps.read()
        require(claim["certificate"] == VERSION, f"this checker reads format {VERSION}")
        for key in "setups", "availability":
            require(claim[key] == document[key], f"it is for {key} {claim[key]!r:.20}; if that is meant, add --{key}")
        makespan, bound, steps.most = (
            exact(claim["makespan"]),
            exact(claim["lower_bound"]),
            whole(claim["steps"], 1, MOST_STEPS),
        )
        require(makespan_of(problem, names, claim["schedule"]) * unit == makespan, "the schedule has another makespan")
        check_bound(problem, steps, math.ceil(bound / unit))
        require(not certificate.read(1), "the proof is over, but the file is not")
    except (Rejected, *DAMAGE) as error:
        fault = str(error) if isinstance(error, Rejected) else f"malformed ({type(error).__name__}: {error!s:.100})"
        raise Rejected(f"{steps.place if steps else 'the instance'}: {fault}") from None
    finally:
        pareto_points.cache_clear()
        frontier.cache_clear()
    return {**claim, "makespan": makespan, "lower_bound": bound}


# What a file of the wrong shape raises wherever it is first used. Each of them rejects the certificate.
DAMAGE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, StopIteration, RecursionError)
DAMAGE += (MemoryError, EOFError, OSError, lzma.LZMAError, zlib.error)  # type: ignore[assignment]
PACKERS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".xz": lzma.open, ".bz2": bz2.open}


def main() -> int:
    parser = argparse.ArgumentParser(description="Check a gzmilp certificate against an instance in JSON.")
    parser.add_argument("instance", type=Path)
    parser.add_argument("certificate", type=Path, help="compressed if it ends in .gz, .xz or .bz2")
    for key in "setups", "availability", "resolution":
        parser.add_argument(f"--{key}", help="in place of the instance's own")
    options = vars(parser.parse_args())
    instance, path = options.pop("instance"), options.pop("certificate")
    try:
        with PACKERS.get(path.suffix.lower(), open)(path, "rb") as file:
            claim = check(instance.read_bytes(), file, **options)
    except (Rejected, OSError) as error:
        print(f"REJECTED: {error!s}".encode("ascii", "backslashreplace").decode())
        return 1
    verdict = "optimal" if claim["makespan"] == claim["lower_bound"] else "open"
    kinds = f"{claim['setups']} setups, {claim['availability']} availability"
    print(f"accepted: makespan {claim['makespan']}, lower bound {claim['lower_bound']}, {verdict} ({kinds})")
    return 0


if __name__ == "__main__":
    sys.exit(main())
