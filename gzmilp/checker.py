"""Check a gzmilp certificate without gzmilp: `python -I -S checker.py INSTANCE.json CERTIFICATE`.

The exit status is 0 only if the certificate's schedule has the makespan that it claims, and no schedule is shorter
than its lower bound. The problem comes from the instance and the options alone. The certificate only says which cases
to tell apart and which weights to use; docs/certificates.md has its format. Every inequality is checked in
integers and fractions. Floating point serves for infinity, and in part 9 to guess multipliers, of which any are valid.

    part                                 read it with
    1. The problem                       models/README.md, models/items.md, models/rules.md
    2. The files                         docs/formats.md, docs/certificates.md
    3. Bounds without a search           models/bounds.md, models/johnson.md, models/sublots.md
    4. What a family's subsets offer     models/tree.md, "Frontier"
    5. The skeleton tree                 models/tree.md
    6. The level bound                   models/levels.md
    7. The certificate as a whole        `check` calls all the rest
    8. Version 1 of the level bound      models/levels.md, "Version 1"; only for certificates of that version
    9. Guessing multipliers              nothing rests on it

Names in quotes are those pages' lemmas and rules, and numbers such as (4.2) are the inequalities of tree.md. A proof
shows that no schedule meets the `target`. A pair holds a value for each machine, or for each `side`: the front ramp (0)
needs slack for time on machine 1 and gains it from time on machine 2, and the back ramp (1) is its mirror image.
"""

import sys

# The whole file keeps to the syntax of Python 3.6, so that an old Python gets as far as this.
if sys.version_info < (3, 10):  # noqa: UP036
    sys.exit(f"checker.py needs Python 3.10 or later; this is {sys.version_info[0]}.{sys.version_info[1]}")

import argparse
import bz2
import gc
import gzip
import json
import lzma
import math
import re
import time
import zlib
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from heapq import heappop, heappush
from itertools import accumulate, count, islice, pairwise, product, zip_longest
from operator import add, itemgetter, mul, sub
from pathlib import Path
from typing import IO, Any, NamedTuple

VERSIONS = 1, 2

# A certificate that asks for more time or memory than these allow is rejected. They never enter a bound.
MOST_STEPS = 20_000_000
MOST_DEPTH = 2500
MOST_EDGES = 20_000_000
MOST_POINTS = 10_000_000
MOST_CELLS = 100_000
MOST_BAND = 64
MOST_JOBS = 10_000_000
MOST_NUMBER = 10**60

BLOCK = 32
"""Long lists are searched in blocks of this many. Any size gives the same answers."""

Pair = tuple[int, int]
Cost = int | float  # the one float is `math.inf`


class Rejected(Exception):
    """The certificate does not prove what it claims."""


class OtherInstance(Rejected):
    """The certificate's schedule does not fit the instance."""


def require(holds: object, fault: str) -> None:
    if not holds:
        raise Rejected(fault)


def whole(value: Any, least: int, most: int = MOST_NUMBER) -> int:
    """A number from a file, once it is checked."""
    if type(value) is not int or not least <= value <= most:
        raise Rejected(f"{value!s:.40} is no whole number from {least} to {most}")
    return value


def divide_up(top: int, bottom: int) -> int:
    return -(-top // bottom)


# 1. The problem


class Row(NamedTuple):
    """Equal jobs. `row[machine]` is the time of one of them."""

    a: int
    b: int
    copies: int


def work(rows: Iterable[Row], machine: int) -> int:
    return sum(row[machine] * row.copies for row in rows)


def johnson_rank(pair: Sequence[int]) -> tuple[int, int, int]:
    """Johnson's order, for a job's two times or a batch's two needs ("Lemma 2")."""
    if pair[0] <= pair[1]:
        return 0, pair[0], -pair[1]
    return 1, -pair[1], pair[0]


def one_by_one(free: Pair, rows: Iterable[Row], transport: int = 0) -> Pair:
    """When the machines fall free after jobs that move singly. Of equal jobs only the first or last is waited for."""
    free_1, free_2 = free
    for a, b, copies in rows:
        if copies:
            free_2 = max(free_2 + copies * b, free_1 + transport + max(a + copies * b, copies * a + b))
            free_1 += copies * a
    return free_1, free_2


class Rules(NamedTuple):
    """A family's plant rules. None is no limit."""

    transport: int = 0
    max_size: int | None = None
    max_batches: int | None = None


class Listed(NamedTuple):
    """A family whose equal jobs may still stand in several rows."""

    setup: Pair
    jobs: Iterable[Row]
    rules: Rules = Rules()


class Family:
    def __init__(self, setup: Pair, rows: list[Row], rules: Rules, detached: bool) -> None:
        self.setup = setup
        self.rows = rows
        self.rules = rules
        self.overlap = (setup[1] if detached else 0) - rules.transport
        self.jobs = sum(row.copies for row in rows)
        self.max_size = min(self.jobs, rules.max_size or self.jobs)
        self.max_batches = min(self.jobs, rules.max_batches or self.jobs)
        self.fewest_batches = divide_up(self.jobs, self.max_size)
        self.total = [work(rows, machine) for machine in (0, 1)]
        self.shortest = [min(row[machine] for row in rows) for machine in (0, 1)]
        self.longest = [max(row[machine] for row in rows) for machine in (0, 1)]
        self.shared = sum(min(a, b) * copies for a, b, copies in rows)
        # For each side: a whole batch's need less its jobs' time, and the two parts of the family's gain as one batch.
        self.head = [setup[side] - self.overlap for side in (0, 1)]
        self.setup_gain = [setup[1 - side] - setup[side] for side in (0, 1)]
        self.job_gain = [self.total[1 - side] - self.total[side] for side in (0, 1)]

    @cached_property
    def best_first(self) -> list[list[int]]:
        """For each side, the rows by rising ratio of their time on its own machine to that on the other."""
        orders = []
        for side in 0, 1:
            ratios = [Fraction(row[side], row[1 - side]) if row[1 - side] else math.inf for row in self.rows]
            orders.append(sorted(range(len(ratios)), key=ratios.__getitem__))
        return orders

    def holding(self, counts: Iterable[int]) -> list[Row]:
        """The jobs of a batch that has so many of each row."""
        return [Row(row.a, row.b, copies) for row, copies in zip(self.rows, counts, strict=True) if copies]


def keeps_limits(batches: list[tuple[Family, list[Row]]]) -> bool:
    small = all(sum(row.copies for row in rows) <= family.max_size for family, rows in batches)
    return small and all(number <= family.max_batches for family, number in Counter(f for f, _ in batches).items())


class Problem:
    """Families in whole units, with equal jobs in one row. `items` stands for item availability."""

    def __init__(self, families: Iterable[Listed], detached: bool, items: bool) -> None:
        self.detached = detached
        self.items = items
        self.families = []
        for setup, jobs, rules in families:
            copies: Counter[Pair] = Counter()
            for job in jobs:
                copies[job.a, job.b] += job.copies
            rows = [Row(a, b, number) for (a, b), number in copies.items()]
            if items:
                rows.sort(key=johnson_rank)
            self.families.append(Family(setup, rows, rules, detached))
        self.load = [sum(f.setup[machine] + f.total[machine] for f in self.families) for machine in (0, 1)]

    def starting_slack(self, side: int, target: int) -> int:
        """The slack at the foot of a ramp, before the setups of extra batches are paid ("Slack")."""
        return target - self.load[1 - side]

    def most_batches(self, family: Family, target: int) -> int:
        """The rule "Batches": both ramps must afford the extra setups."""
        most = family.max_batches
        for side in 0, 1:
            if family.setup[1 - side]:
                most = min(most, 1 + max(0, self.starting_slack(side, target)) // family.setup[1 - side])
        return most

    def rounded(self, divisor: int) -> "Problem":
        """With every time divided and rounded towards 0."""
        families = []
        for family in self.families:
            setup = family.setup[0] // divisor, family.setup[1] // divisor
            rows = [Row(a // divisor, b // divisor, copies) for a, b, copies in family.rows]
            transport = math.trunc(Fraction(family.rules.transport, divisor))
            families.append(Listed(setup, rows, family.rules._replace(transport=transport)))
        return Problem(families, self.detached, self.items)

    def ready_at(self, ready: Pair) -> "Problem":
        """One that starts at 0, and has the least makespan that this one has from `ready` ("Busy machines")."""
        both_busy = min(ready)
        families = []
        for family in self.families:
            transport = family.rules.transport + ready[0] - both_busy
            families.append(Listed(family.setup, family.rows, family.rules._replace(transport=transport)))
        if ready[1]:
            families.append(Listed((0, 0), [Row(both_busy, ready[1], 1)], Rules(-both_busy)))
        return Problem(families, self.detached, self.items)

    def after(self, free: Pair, family: Family, rows: list[Row]) -> Pair:
        """When the machines fall free after a batch of these jobs in this order: the recurrence that defines it all."""
        if self.items:
            a, b, copies = rows[0]
            followers = [Row(a, b, copies - 1), *rows[1:]]
        else:
            a, b = work(rows, 0), work(rows, 1)
            followers = []
        free_1 = free[0] + family.setup[0] + a
        free_2 = max(free_1 - family.overlap, free[1]) + family.setup[1] + b
        return one_by_one((free_1, free_2), followers, family.rules.transport)

    def makespan(self, batches: Iterable[tuple[Family, list[Row]]], free: Pair = (0, 0)) -> int:
        for family, rows in batches:
            free = self.after(free, family, rows)
        return free[1]

    def needs(self, family: Family, rows: list[Row]) -> Pair:
        """need1 and need2 of a batch, with its jobs in their best order ("Lemma 6")."""
        orders = [rows]
        if self.items and not self.detached:
            orders = [
                [Row(a, b, 1), *rows[:leader], Row(a, b, copies - 1), *rows[leader + 1 :]]
                for leader, (a, b, copies) in enumerate(rows)
            ]
        undelayed = 0, -family.overlap  # machine 2 is free so early that it holds nothing up
        free_1, free_2 = min(self.after(undelayed, family, order) for order in orders)
        return free_2 - family.setup[1] - work(rows, 1), free_2 - free_1


# 2. The files

CONVERT = "`gzmilp convert FILE -o instance.json` writes a file that this checker reads"

# Any other key might change the problem, and is refused. `origin`, `machines`, `unit` and `details` only describe it.
INSTANCE_KEYS = {"version", "name", "setups", "availability", "resolution", "ready", "families"}
INSTANCE_KEYS |= {"origin", "machines", "unit"}
FAMILY_RULES = "transport_time", "max_batch_size", "max_batches"
FAMILY_KEYS = {"name", "setup", "jobs", *FAMILY_RULES}
JOB_KEYS = {"name", "a", "b", "count", "details"}
CLAIM_KEYS = {"certificate", "instance", "makespan", "lower_bound", "steps", "schedule"}


def parse(data: bytes) -> Any:
    """JSON, with a `Decimal` for each number that is not whole."""

    def members(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a key stands twice in one object")
        return dict(pairs)

    return json.loads(data, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=members)


DECIMAL = re.compile(r"([0-9]{1,99}(\.[0-9]{0,99})?|\.[0-9]{1,99})([eE][-+]?[0-9]{1,2})?")


def exact(value: Any) -> Fraction:
    """A number of 0 or more, such as 7, "3.5" or "7/2"."""
    top, slash, bottom = str(value).partition("/")
    if not slash:
        bottom = "1"
    if not (DECIMAL.fullmatch(top.strip()) and DECIMAL.fullmatch(bottom.strip()) and Fraction(bottom)):
        raise Rejected(f"{value!s:.40} is a bad number")
    return Fraction(top) / Fraction(bottom)


def decimal_text(value: Fraction) -> str:
    """All its digits. If they never end, the first few, and the fraction itself."""
    places = value.denominator.bit_length()
    ends = 10**places % value.denominator == 0
    if not ends:
        places = len(str(value.denominator)) + 4
    units, digits = divmod(math.floor(value * 10**places), 10**places)
    text = f"{units}.{digits:0{places}}"
    return text.rstrip("0").rstrip(".") if ends else f"{text}... (exactly {value})"


def require_known(entry: Any, keys: set[str], place: str) -> None:
    require(isinstance(entry, dict), f"{place} is no JSON object")
    for key in entry:
        if key not in keys:
            raise Rejected(f"{place} has the unknown key {key!r:.40}, which might change the problem")


def pair_of_times(values: Any) -> Any:
    if type(values) is not list or len(values) != 2 or not set(map(type, values)) <= {int, Decimal}:
        raise Rejected(f"{values!s:.40} is no pair of times")
    return values


def name_of(entry: dict[str, Any], earlier: dict[str, Any]) -> str:
    """A family or job without a name is called by its position."""
    name = entry.get("name", "")
    require(type(name) in (str, int), f"the name {name!s:.40} is no text; {CONVERT}")
    name = str(name) or str(len(earlier) + 1)
    require(name not in earlier, f"the name {name!r:.40} stands twice")
    return str(name)


class Terms(NamedTuple):
    """What a makespan depends on beside the times."""

    setups: str
    availability: str
    resolution: Fraction | None

    @staticmethod
    def of(document: dict[str, Any]) -> "Terms":
        setups = document.get("setups", "detached")
        availability = document.get("availability", "batch")
        resolution = None if document.get("resolution") is None else exact(document["resolution"])
        require(setups in ("attached", "detached"), f"{setups!r:.40} is a bad kind of setups")
        require(availability in ("batch", "item"), f"{availability!r:.40} is a bad kind of availability")
        require(resolution != 0, "the resolution must be above 0")
        return Terms(setups, availability, resolution)


class Instance:
    """An instance file, with the user's options in the place of its keys."""

    def __init__(self, data: bytes, options: dict[str, str | None]) -> None:
        try:
            document = parse(data)
        except ValueError:
            raise Rejected(f"it is not JSON in Unicode; for a table or another encoding, {CONVERT}") from None
        require(isinstance(document, dict) and "families" in document, "this JSON is no instance: it has no families")
        require_known(document, INSTANCE_KEYS, "it")
        require(document.get("version", 1) == 1, "it has an unknown version")
        given = {key: value for key, value in options.items() if value}
        self.terms = Terms.of(document | given)
        rules = {key: parse(given[key].encode()) for key in FAMILY_RULES if key in given}
        ready = pair_of_times(
            parse(f"[{given['ready']}]".encode()) if "ready" in given else document.get("ready", [0, 0])
        )

        written = self.read_families(document["families"], rules)
        values = set(ready)
        for setup, jobs, (transport, _, _) in written.values():
            values |= {*setup, transport, *(value for job in jobs.values() for value in job[:2])}
        times = {value: self.time_of(value) for value in values}
        numerator = math.gcd(*(time.numerator for time in times.values()))
        denominator = math.lcm(*(time.denominator for time in times.values()))
        self.unit = Fraction(numerator or 1, denominator)  # the largest number that divides every time
        units = {value: int(time / self.unit) for value, time in times.items()}

        self.jobs: dict[str, dict[str, Row]] = {}  # by the family's name, and their own
        families = []
        for name, ((setup_1, setup_2), jobs, (transport, *limits)) in written.items():
            self.jobs[name] = {job: Row(units[a], units[b], copies) for job, (a, b, copies) in jobs.items()}
            setup = units[setup_1], units[setup_2]
            families.append(Listed(setup, self.jobs[name].values(), Rules(units[transport], *limits)))
        self.problem = Problem(families, self.terms.setups == "detached", self.terms.availability == "item")
        self.ready = units[ready[0]], units[ready[1]]
        limited = any(family.max_size < family.jobs for family in self.problem.families)
        require(not (limited and self.problem.items), "item availability takes no limit on the size of batches")

    @staticmethod
    def read_rules(entry: dict[str, Any]) -> tuple[Any, ...]:
        """The transport time as it is written, and the two limits."""
        transport, *limits = (entry.get(key) for key in FAMILY_RULES)
        transport, _ = pair_of_times([0 if transport is None else transport, 0])
        return (transport, *(None if limit is None else whole(limit, 1) for limit in limits))

    @staticmethod
    def read_families(entries: list[Any], rules: dict[str, Any]) -> dict[str, Any]:
        """Each family's setups, each of its jobs' a, b and count, and its rules, with the times as they are written."""
        families: dict[str, Any] = {}
        for entry in entries:
            require_known(entry, FAMILY_KEYS, f"family {len(families) + 1}")
            jobs: dict[str, Any] = {}
            for job in entry["jobs"]:
                if not isinstance(job, dict):
                    job = dict(zip("ab", pair_of_times(job), strict=True))
                require_known(job, JOB_KEYS, f"job {len(jobs) + 1} of family {len(families) + 1}")
                a, b = pair_of_times([job["a"], job["b"]])
                copies = job.get("count", 1)
                require(type(copies) is not Decimal, f"a count has a decimal point; {CONVERT}")
                jobs[name_of(job, jobs)] = a, b, whole(copies, 1, MOST_JOBS)
            require(jobs, f"family {len(families) + 1} has no jobs")
            families[name_of(entry, families)] = pair_of_times(entry["setup"]), jobs, Instance.read_rules(entry | rules)
        require(families, "it has no families")
        return families

    def time_of(self, value: int | Decimal) -> Fraction:
        """The time that a number stands for: with a resolution, the nearest multiple of that."""
        require(Decimal(value).is_finite() and value >= 0, f"{value!s:.40} is no time")
        time = exact(value or 0)
        require(time < 10**30 and 10**30 % time.denominator == 0, f"{value!s:.40} has too many digits")
        resolution = self.terms.resolution
        return math.floor(time / resolution + Fraction(1, 2)) * resolution if resolution else time

    def batches(self, schedule: list[Any]) -> list[tuple[Family, list[Row]]]:
        """A schedule's batches, if they hold each job once and keep the limits."""
        families = dict(zip(self.jobs, self.problem.families, strict=True))
        left = {(family, job): row.copies for family, jobs in self.jobs.items() for job, row in jobs.items()}
        batches = []
        for batch in schedule:
            family = batch["family"]
            rows = []
            for job, copies in batch["jobs"].items() if isinstance(batch["jobs"], dict) else batch["jobs"]:
                if (family, job) not in left:
                    raise OtherInstance(f"this one has no job {job!r:.40} in a family {family!r:.40}")
                left[family, job] -= whole(copies, 1)
                a, b, _ = self.jobs[family][job]
                rows.append(Row(a, b, copies))
            require(rows, "a batch is empty")
            batches.append((families[family], rows))
        if any(left.values()):
            raise OtherInstance("its schedule does not hold each job once")
        if not keeps_limits(batches):
            raise OtherInstance("its schedule breaks a limit on batches")
        return batches

    def longest_line(self) -> int:
        """More bytes than an honest line has. The longest is a schedule that gives each job a batch of its own."""
        size = 10**6
        for family, jobs in self.jobs.items():
            for job, row in jobs.items():
                size += row.copies * (100 + 12 * len(family) + 12 * len(job))
        return size


Progress = Callable[[int, int], None]  # hears the number of steps that are checked, and of all


class Steps:
    """The lines of a certificate, read one at a time."""

    def __init__(self, file: IO[bytes], longest: int, seconds: float, progress: Progress | None) -> None:
        self.file = file
        self.longest = longest
        self.deadline = time.monotonic() + seconds
        self.progress = progress
        self.place = "line 1"  # for messages
        self.taken = 0
        self.announced = 0
        self.version = 0

    def line(self) -> bytes:
        line = self.file.readline(self.longest)
        if not line.endswith(b"\n"):
            raise Rejected("the line is too long" if len(line) == self.longest else "the proof is cut short")
        self.mind_the_time()
        return line

    def mind_the_time(self) -> None:
        require(time.monotonic() < self.deadline, "the time for checking has run out")

    def claim(self) -> dict[str, Any]:
        """The first line."""
        fault = "this is no certificate, or its name does not end as its compression does"
        try:
            claim: dict[str, Any] = parse(self.line())
        except ValueError:
            raise Rejected(fault) from None
        require(isinstance(claim, dict) and "certificate" in claim, fault)
        self.version = claim["certificate"]
        require(self.version in VERSIONS, f"this checker reads formats up to {VERSIONS[-1]}; a newer one may read it")
        require_known(claim, CLAIM_KEYS.union(Terms._fields), "it")
        self.announced = whole(claim["steps"], 1, MOST_STEPS)
        return claim

    def take(self, *names: str) -> tuple[str, list[Any]]:
        """The name and the values of the next step, which must have one of these names."""
        if self.progress:
            self.progress(self.taken, self.announced)
        self.taken += 1
        self.place = f"line {self.taken + 1}"
        line = self.line()
        require(self.taken <= self.announced, "there are more steps than the first line says")
        name, *values = parse(line)
        require(name in names, f"one of these steps is due: {' '.join(names)}")
        self.place += f" ({name})"
        return name, values


# 3. Bounds without a search


def shortest_jobs(family: Family, machine: int, jobs: int) -> int:
    """The least time that so many of the family's jobs take on the machine."""
    total = 0
    for row in sorted(family.rows, key=lambda row: row[machine]):
        total += row[machine] * min(jobs, row.copies)
        jobs -= min(jobs, row.copies)
    return total


def load_refutes(problem: Problem, target: int) -> bool:
    """The rule "Load": a ramp starts with too little slack for any first batch."""
    for side in 0, 1:
        slack = problem.starting_slack(side, target)
        firsts = []
        for family in problem.families:
            slack -= (family.fewest_batches - 1) * family.setup[1 - side]
            if family.fewest_batches == 1:
                need = problem.needs(family, family.rows)[side]
            else:  # with its fewest batches, each holds what the others have no room for
                jobs = family.jobs - (family.fewest_batches - 1) * family.max_size
                need = family.head[side] + shortest_jobs(family, side, jobs)
            firsts.append(max(0, need))
            if family.max_batches > family.fewest_batches:
                head = family.rules.transport if problem.items and side == 1 else family.head[side]  # "Lemma 7"
                firsts.append(family.setup[1 - side] + max(0, head + family.shortest[side]))
        if slack < min(firsts):
            return True
    return False


def johnson_refutes(problem: Problem, target: int) -> bool:
    """Even single jobs with no setups miss the target, in the order of "Lemma 2"."""
    jobs = [(row, family.rules.transport) for family in problem.families for row in family.rows]
    jobs.sort(key=lambda job: johnson_rank((job[0].a + job[1], job[0].b + job[1])))
    free = 0, 0
    for row, transport in jobs:
        free = one_by_one(free, [row], transport)
    return free[1] > target


def sublots_refute(problem: Problem, target: int, steps: Steps) -> bool:
    """For one row of jobs: each number of batches leaves so little slack that the fullest batches must be more."""
    require(not problem.items and [len(family.rows) for family in problem.families] == [1], "sublots do not apply")
    family = problem.families[0]
    a, b, jobs = family.rows[0]
    batches = 1
    while batches <= problem.most_batches(family, target):
        steps.mind_the_time()
        slack = problem.starting_slack(0, target) - (batches - 1) * family.setup[1]
        left = jobs
        needed = 0
        while left and needed <= problem.most_batches(family, target):
            room = slack - family.head[0]
            size = 0 if room < 0 else min(left, family.max_size, room // a if a else left)
            slack += size * (b - a) + family.setup_gain[0]
            left -= size
            needed += 1
        if needed <= batches:
            return problem.starting_slack(0, target) < 0
        batches = needed
    return True


# 4. What a family's subsets offer
#
# A subset's `take` is its time on a ramp's own machine, its `give` that on the other, and its `gain` is give - take.


class Refuted(Exception):
    """No schedule is left that meets the target."""


class Box(NamedTuple):
    """Bounds on one subset of a family."""

    take_min: int
    take_max: int
    give_min: int
    give_max: int
    gain_max: int


class Choice(NamedTuple):
    """A row of which a subset may hold up to `copies` jobs more than it must."""

    take: int
    give: int
    copies: int


def piece_sizes(copies: int) -> Iterator[int]:
    """1, 2, 4, ... and a rest. Each number up to `copies` is a sum of some of them."""
    size = 1
    while copies:
        yield size
        copies -= size
        size = min(2 * size, copies)


def merged_points(points: list[Pair], more_take: int, more_give: int, take_limit: Cost) -> list[Pair]:
    """The Pareto points among these, and among their copies with one more piece that stay within the limit."""
    room = take_limit - more_take
    candidates = points + [(take + more_take, give + more_give) for take, give in points if take <= room]
    candidates.sort()
    kept = candidates[:1]
    last_take, last_give = kept[0]
    for point in candidates:
        if point[1] > last_give:
            if point[0] == last_take:
                kept.pop()
            kept.append(point)
            last_take, last_give = point
    return kept


class Subsets:
    """The subsets of a family that hold, of each row, a number of jobs within its range."""

    def __init__(self, family: Family, side: int, ranges: Sequence[Pair] | None = None) -> None:
        self.ranges = ranges or [(0, row.copies) for row in family.rows]
        self.take = 0  # of the jobs that they all hold
        self.give = 0
        self.choices = []
        for place in family.best_first[side]:
            row = family.rows[place]
            least, most = self.ranges[place]
            self.take += least * row[side]
            self.give += least * row[1 - side]
            if most > least and (row.a or row.b):
                self.choices.append(Choice(row[side], row[1 - side], most - least))

    def pareto_points(self, take_limit: int, most_effort: int) -> list[Pair] | None:
        """(take, give) of those that give more than any that takes less, up to the limit. None if it takes too long."""
        points = [(self.take, self.give)]
        effort = 0
        for choice in self.choices:
            for size in piece_sizes(choice.copies):
                effort += len(points)
                if effort > most_effort:
                    return None
                points = merged_points(points, size * choice.take, size * choice.give, take_limit)
        return points


class Frontier(ABC):
    """A rising curve of give over take, through some points. No subset lies above it."""

    def __init__(self, subsets: Subsets, points: list[Pair]) -> None:
        self.ranges = subsets.ranges
        self.takes = [take for take, _ in points]
        self.gives = [give for _, give in points]
        self.gains = [give - take for take, give in points]
        self.take_base = subsets.take
        self.give_base = subsets.give
        self.take_top = subsets.take + sum(choice.take * choice.copies for choice in subsets.choices)
        self.take_step = math.gcd(*(choice.take for choice in subsets.choices)) or 1
        self.give_step = math.gcd(*(choice.give for choice in subsets.choices)) or 1

    @abstractmethod
    def most_give(self, take: int) -> int:
        """No subset that takes at most this much gives more."""

    @abstractmethod
    def least_take(self, give: int) -> int:
        """No subset that gives at least this much takes less."""

    @abstractmethod
    def most_gain(self, take_min: int, take_max: int) -> int:
        """No subset whose take lies in this range gains more."""

    def tighten(self, take_min: int, take_max: int, give_min: int, give_max: int, gain_max: int) -> Box:
        """The rule "Frontier"."""
        give_min = max(give_min, self.give_base)  # (1.1)
        give_min += (self.give_base - give_min) % self.give_step  # (1.1)
        if give_min > self.gives[-1]:  # (1.2)
            raise Refuted
        take_min = max(take_min, self.least_take(give_min))  # (1.2)
        take_max = min(take_max, self.take_top)  # (1.1)
        take_min += (self.take_base - take_min) % self.take_step  # (1.1)
        take_max -= (take_max - self.take_base) % self.take_step  # (1.1)
        if take_min > take_max:
            raise Refuted
        give_max = min(give_max, self.most_give(take_max))  # (1.2)
        if give_min > give_max:
            raise Refuted
        gain_max = min(gain_max, self.most_gain(take_min, take_max), give_max - take_min)  # (1.3)
        return Box(take_min, take_max, give_min, give_max, gain_max)


class Staircase(Frontier):
    """The Pareto points themselves."""

    def most_give(self, take: int) -> int:
        return self.gives[bisect_right(self.takes, take) - 1]

    def least_take(self, give: int) -> int:
        return self.takes[bisect_left(self.gives, give)]

    def most_gain(self, take_min: int, take_max: int) -> int:
        first = bisect_right(self.takes, take_min)
        end = bisect_right(self.takes, take_max)
        gains = [self.gives[first - 1] - take_min]
        # The points from `first` up to `end` are some whole blocks, and a few on either side of those.
        first_block = divide_up(first, BLOCK)
        end_block = end // BLOCK
        gains += self.gains[first : min(end, first_block * BLOCK)]
        gains += self.block_gains[first_block:end_block]
        gains += self.gains[max(first, end_block * BLOCK) : end]
        return max(gains)

    @cached_property
    def block_gains(self) -> list[int]:
        return [max(self.gains[first : first + BLOCK]) for first in range(0, len(self.gains), BLOCK)]


class Hull(Frontier):
    """Their concave hull, which takes the best jobs first and may take a part of one. For one row it is exact."""

    def __init__(self, subsets: Subsets) -> None:
        corners = [(subsets.take, subsets.give)]
        for take, give, copies in subsets.choices:
            corners.append((corners[-1][0] + copies * take, corners[-1][1] + copies * give))
        super().__init__(subsets, corners)
        self.choices = subsets.choices  # choice k leads from corner k to the next
        self.summit = self.takes[self.gains.index(max(self.gains))]

    def most_give(self, take: int) -> int:
        corner = bisect_right(self.takes, take) - 1
        if corner == len(self.choices):
            return self.gives[corner]
        choice = self.choices[corner]
        return self.gives[corner] + (take - self.takes[corner]) * choice.give // choice.take

    def least_take(self, give: int) -> int:
        corner = bisect_left(self.gives, give) - 1
        if corner < 0:
            return self.takes[0]
        choice = self.choices[corner]
        return self.takes[corner] + divide_up((give - self.gives[corner]) * choice.take, choice.give)

    def most_gain(self, take_min: int, take_max: int) -> int:
        take = min(max(self.summit, take_min), take_max)  # the gain rises up to the summit, and falls from there
        return self.most_give(take) - take


def frontier_of(subsets: Subsets, take_limit: int, most_effort: int) -> Frontier:
    """The staircase if it can be listed with this effort, else the hull. It holds for takes up to the limit."""
    points = subsets.pareto_points(take_limit, most_effort) if len(subsets.choices) > 1 else None
    return Staircase(subsets, points) if points else Hull(subsets)


# 5. The skeleton tree

FRONTIER_EFFORT = 1_000_000
"""Either frontier is valid. With this effort, shared out as below, the checker has a staircase wherever gzmilp has."""

CLOSE = -1  # in the place of a family
NO_JOBS = Box(0, 0, 0, 0, 0)


class Tree:
    """What all nodes share."""

    def __init__(self, problem: Problem, target: int) -> None:
        self.problem = problem
        self.families = problem.families
        self.target = target
        self.starting_slack = [problem.starting_slack(side, target) for side in (0, 1)]
        self.frontiers: dict[Pair, Frontier] = {}
        self.wholes: list[list[Main]] = [[], []]  # for each side, every family as one batch, by rising need
        for side, wholes in enumerate(self.wholes):
            for index, family in enumerate(self.families):
                gain = family.job_gain[side] + family.setup_gain[side]
                wholes.append(Main(family.head[side] + family.total[side], max(0, gain), index))  # (3.2)
            wholes.sort()

    def frontier(self, index: int, side: int) -> Frontier:
        """That of all the family's subsets."""
        if (index, side) not in self.frontiers:
            family = self.families[index]
            effort = FRONTIER_EFFORT * 10 // max(10, len(self.families))
            self.frontiers[index, side] = frontier_of(Subsets(family, side), family.total[side], effort)
        return self.frontiers[index, side]


class Step(NamedTuple):
    """An extra batch of a family, or with `CLOSE` the end of a ramp's extra batches."""

    side: int
    family: int
    previous: int | None = None  # the family's step before it on this ramp
    rank: int = 0  # the number of those steps, with this one


class Main(NamedTuple):
    """A main batch in the rule "Closure": it cannot stand below this slack, and adds at most this gain."""

    need: int
    gain: int
    family: int


class Link(NamedTuple):
    """What the way up a ramp leaves for the way down, at a step that has a previous one."""

    place: int
    previous: int
    room: int  # R - head
    batch_take: int


@lru_cache(50_000)
def batch_box(family: Family, side: int, frontier: Frontier, take_min: int, slack: int, peak: int) -> Box:
    """The rule "Batch": bounds on a step's own batch. `take_min` is that of (4.2)."""
    take_min = max(take_min, family.shortest[side])  # (4.1)
    give_min = family.shortest[1 - side]  # (4.1)
    take_max = min(slack, peak) - family.head[side]  # (4.3)
    give_max = peak - family.head[1 - side]  # (4.4)
    take_max = min(take_max, give_max + family.setup_gain[side])  # (4.5)
    batch = frontier.tighten(take_min, take_max, give_min, give_max, family.total[1 - side])
    if batch.gain_max + family.setup_gain[side] < 0:  # (4.5)
        raise Refuted
    return batch


@lru_cache(50_000)
def step_box(
    family: Family, side: int, frontier: Frontier, rank: int, room: int, box: Box, earlier: Box, batch: Box, other: Box
) -> Box:
    """The rule "Climb": a step's box, from those of the previous step, of its batch, and of the other ramp's last."""
    take_min, take_max, give_min, give_max, gain_max = box
    take_min = max(take_min, earlier.take_min + family.shortest[side])  # (5.1)
    give_min = max(give_min, earlier.give_min + family.shortest[1 - side])  # (5.1)
    take_max = min(take_max, earlier.take_max + batch.take_max)  # (5.2)
    give_max = min(give_max, earlier.give_max + batch.give_max)  # (5.2)
    gain_max = min(gain_max, earlier.gain_max + batch.gain_max)  # (5.2)
    take_max = min(take_max, room + earlier.give_max)  # (5.3)
    take_max = min(take_max, family.total[side] - family.shortest[side] - other.give_min)  # (5.4)
    give_max = min(give_max, family.total[1 - side] - family.shortest[1 - side] - other.take_min)  # (5.4)
    take_max = min(take_max, give_max + rank * family.setup_gain[side])  # (5.5)
    return frontier.tighten(take_min, take_max, give_min, give_max, gain_max)


def close_over(slack: int, waiting: list[Main], held: dict[int, int]) -> int:
    """(3.1): the slack once every waiting main batch that might fit has added its gain. `waiting` is a heap."""
    while waiting and waiting[0].need <= slack:
        _, gain, index = heappop(waiting)
        slack += gain
        if index in held:
            held[index] += gain
    return slack


class Skeleton:
    """A node of the tree. Its bounds hold for every schedule under it that meets the target."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.steps: list[Step] = []
        self.boxes: list[Box] = []  # for each step, its family's jobs in this ramp's steps up to it
        self.restricted: dict[int, Frontier] = {}  # for each step that "Filling" has denied some subsets
        self.splits: dict[int, list[list[int]]] = {}  # for each family that has steps, those on each side
        self.closed = [False, False]
        self.spent = [0, 0]  # for each side, what the steps' setups take from its starting slack
        self.extra = [0, 0]  # at least what the setups of all extra batches take from it
        self.peak = tree.target  # at most

    def copy(self) -> "Skeleton":
        other = Skeleton(self.tree)
        other.steps = self.steps.copy()
        other.boxes = self.boxes.copy()
        other.restricted = self.restricted.copy()
        other.splits = self.splits.copy()
        other.closed = self.closed.copy()
        other.spent = self.spent.copy()
        other.extra = self.extra.copy()
        other.peak = self.peak
        return other

    def ranges(self, place: int) -> list[Pair]:
        """For each row, the fewest and the most of its jobs that a step's box may hold."""
        if place in self.restricted:
            return list(self.restricted[place].ranges)
        return [(0, row.copies) for row in self.tree.families[self.steps[place].family].rows]

    def last(self, index: int, side: int) -> Box:
        """The box of a split family's last step on a ramp."""
        places = self.splits[index][side]
        return self.boxes[places[-1]] if places else NO_JOBS

    def survives(self) -> bool:
        """Apply the rules until nothing changes, or for long enough. False if they refute the node."""
        newest = self.steps[-1].side if self.steps else 0  # its ramp is the likelier to fail
        try:
            for _ in range(1000):
                before = self.boxes.copy(), self.extra.copy(), self.peak
                for side in 0, 1:
                    if self.tree.starting_slack[side] < self.extra[side]:  # (2.2)
                        raise Refuted
                self.walk(newest)
                self.walk(1 - newest)
                self.fit_under_peak()
                if before == (self.boxes, self.extra, self.peak):
                    break
        except Refuted:
            return False
        return True

    def walk(self, side: int) -> None:
        """Up one ramp with the most slack that it can have, and down again."""
        tree = self.tree
        slack = tree.starting_slack[side] - self.extra[side]  # (2.2)
        held = dict.fromkeys(self.splits, 0)  # the part of `slack` that is not in a split family's R
        waiting = [main for main in tree.wholes[side] if main.family not in held]  # (3.2)
        last_steps = {step.family: place for place, step in enumerate(self.steps)}
        links = []
        for place, (step_side, index, previous, rank) in enumerate(self.steps):
            if index == CLOSE:
                if step_side == side:
                    break
                continue
            if step_side == side:
                slack = close_over(slack, waiting, held)
                family = tree.families[index]
                box = self.boxes[place]
                earlier = NO_JOBS if previous is None else self.boxes[previous]
                room = slack - held[index] - family.head[side]
                take_min = box.take_min - earlier.take_max  # (4.2)
                frontier = tree.frontier(index, side)
                batch = batch_box(family, side, frontier, take_min, slack, self.peak)
                box = step_box(family, side, frontier, rank, room, box, earlier, batch, self.last(index, 1 - side))
                if place in self.restricted:
                    box = self.restricted[place].tighten(*box)
                self.boxes[place] = box
                if box.gain_max + rank * family.setup_gain[side] < 0:  # (5.5)
                    raise Refuted
                slack += box.gain_max - held[index] + family.setup_gain[side]  # (3.1)
                held[index] = box.gain_max
                if previous is not None:
                    links.append(Link(place, previous, room, batch.take_max))
            if place == last_steps[index]:
                heappush(waiting, self.main_batch(index, side, held[index]))
        if self.closed[side]:
            slack = close_over(slack, waiting, held)
            self.peak = min(self.peak, slack)  # (7.1)
        if all(self.closed):
            for index in self.splits:
                self.fit_main_batch(index, side, slack - held[index])
        for link in reversed(links):
            self.descend(side, link)

    def main_batch(self, index: int, side: int, held: int) -> Main:
        """That of a split family, were it to follow the family's steps on this ramp."""
        family = self.tree.families[index]
        own = self.last(index, side)
        other = self.last(index, 1 - side)
        need = family.head[side] + family.total[side] - other.give_max
        least_slack = max(need - own.take_max, need - own.give_max + held)  # (3.3)
        gain = family.job_gain[side] + other.gain_max + family.setup_gain[side] - held  # (3.4)
        return Main(least_slack, max(0, gain), index)

    def descend(self, side: int, link: Link) -> None:
        """The rule "Descent": the previous step's box, from this step's."""
        family = self.tree.families[self.steps[link.place].family]
        box = self.boxes[link.place]
        take_min, take_max, give_min, give_max, gain_max = self.boxes[link.previous]
        take_max = min(take_max, box.take_max - family.shortest[side])  # (6.1)
        take_min = max(take_min, box.take_min - link.batch_take)  # (6.2)
        give_min = max(give_min, box.take_min - link.room)  # (6.3)
        gain_max = min(gain_max, box.gain_max + family.setup_gain[side])  # (6.4)
        self.boxes[link.previous] = Box(take_min, take_max, give_min, give_max, gain_max)

    def fit_main_batch(self, index: int, side: int, others: int) -> None:
        """The rule "Main": the steps must take what the main batch cannot. `others` bounds R at the peak."""
        family = self.tree.families[index]
        own = self.last(index, side)
        other = self.last(index, 1 - side)
        need = family.head[side] + family.total[side]
        if need - others > own.give_max + other.give_max:  # (7.3)
            raise Refuted
        own_places = self.splits[index][side]
        if own_places:
            take_min = max(own.take_min, need - self.peak - other.give_max)  # (7.2)
            give_min = max(own.give_min, need - others - other.give_max)  # (7.3)
            self.boxes[own_places[-1]] = own._replace(take_min=take_min, give_min=give_min)
        other_places = self.splits[index][1 - side]
        if other_places:
            give_min = max(other.give_min, need - self.peak - own.take_max)  # (7.2)
            give_min = max(give_min, need - others - own.give_max)  # (7.3)
            self.boxes[other_places[-1]] = other._replace(give_min=give_min)

    def fewest_batches(self, index: int) -> int:
        """The rule "Peak", for one family."""
        family = self.tree.families[index]
        rest = 1
        for side in 0, 1:
            room = self.peak - family.head[side]
            if family.longest[side] > room:  # (8.1)
                raise Refuted
            left = family.total[side]
            if index in self.splits:
                left -= self.last(index, side).take_max + self.last(index, 1 - side).give_max
            if left > room:
                rest = max(rest, divide_up(left, room))  # (8.2)
        batches = rest + sum(map(len, self.splits.get(index, ())))
        if batches > family.max_batches or (rest > 1 and all(self.closed)):  # (8.3)
            raise Refuted
        return batches

    def fit_under_peak(self) -> None:
        """The rule "Peak"."""
        unspent = [self.tree.starting_slack[side] - self.spent[side] for side in (0, 1)]
        due = [0, 0]
        shared = 0
        for index, family in enumerate(self.tree.families):
            batches = self.fewest_batches(index)
            setup_1, setup_2 = family.setup
            due[0] += (batches - 1) * setup_2  # (8.4)
            due[1] += (batches - 1) * setup_1  # (8.4)
            if_split = family.shared + max(2, batches) * min(setup_1, setup_2)
            if_whole = min(setup_1 + family.total[0], setup_2 + family.total[1])
            if batches > 1:
                shared += if_split
            elif family.max_batches > 1 and setup_2 <= unspent[0] and setup_1 <= unspent[1]:
                shared += min(if_split, if_whole)
            else:
                shared += if_whole
        self.extra = [max(self.extra[side], due[side]) for side in (0, 1)]  # (8.4)
        self.peak = min(self.peak, self.tree.target - shared)  # (8.5)
        if all(self.closed) and self.peak < max(unspent):  # (8.6)
            raise Refuted

    # The children of a node.

    def with_step(self, side: int, index: int) -> "Skeleton":
        """With one more step of this family, or with the ramp closed ("Skeletons")."""
        child = self.copy()
        if index == CLOSE:
            child.steps.append(Step(side, CLOSE))
            child.boxes.append(NO_JOBS)
            child.closed[side] = True
            return child
        family = self.tree.families[index]
        child.splits[index] = [places.copy() for places in self.splits.get(index, ([], []))]
        places = child.splits[index][side]
        child.steps.append(Step(side, index, places[-1] if places else None, len(places) + 1))
        places.append(len(self.steps))
        child.boxes.append(Box(0, family.total[side], 0, family.total[1 - side], family.total[1 - side]))
        for ramp in 0, 1:
            child.spent[ramp] += family.setup[1 - ramp]
            child.extra[ramp] = max(child.extra[ramp], child.spent[ramp])  # (2.1)
        return child

    def split_by_take(self, place: int, take: int) -> list["Skeleton | None"]:
        """The step takes at least this much, or less ("Filling")."""
        box = self.boxes[place]
        above = self.copy()
        above.boxes[place] = box._replace(take_min=max(box.take_min, take))
        below = self.copy()
        below.boxes[place] = box._replace(take_max=min(box.take_max, take - 1))
        return [above, below]

    def cuts(self, index: int) -> list[int]:
        """A family's steps in the order of processing. Each parts its jobs into those before and after a cut."""
        front, back = self.splits.get(index, ([], []))
        return front + back[::-1]

    def split_by_jobs(self, place: int, row: int, copies: int) -> list["Skeleton | None"]:
        """Fewer than so many of the row's jobs come before the step's cut, or at least so many ("Filling")."""
        index = self.steps[place].family
        total = self.tree.families[index].rows[row].copies
        cuts = self.cuts(index)
        fewer = self.with_range(cuts[: cuts.index(place) + 1], row, 0, copies - 1)
        more = self.with_range(cuts[cuts.index(place) :], row, copies, total)
        return [fewer, more]

    def with_range(self, places: list[int], row: int, least: int, most: int) -> "Skeleton | None":
        """From `least` to `most` of the row's jobs come before each of these cuts. None if that cannot be."""
        child = self.copy()
        for place in places:
            step = self.steps[place]
            family = self.tree.families[step.family]
            total = family.rows[row].copies
            low, high = (least, most) if step.side == 0 else (total - most, total - least)
            ranges = self.ranges(place)
            narrowed = max(low, ranges[row][0]), min(high, ranges[row][1])
            if narrowed[0] > narrowed[1]:
                return None
            if narrowed != ranges[row]:
                ranges[row] = narrowed
                subsets = Subsets(family, step.side, ranges)
                child.restricted[place] = frontier_of(subsets, self.boxes[place].take_max, FRONTIER_EFFORT // 6)
        return child

    def makespan(self) -> int:
        """That of the one partition that is left once every job is placed, in the order of "Lemma 2"."""
        require(all(self.closed), "a ramp is still open")
        problem = self.tree.problem
        batches = []
        for index, family in enumerate(problem.families):
            everything = [row.copies for row in family.rows]
            before_cuts = [[0] * len(everything)]
            for place in self.cuts(index):
                ranges = self.ranges(place)
                require(all(least == most for least, most in ranges), "a job is not placed")
                counts = [least for least, _ in ranges]
                before_cuts.append(counts if self.steps[place].side == 0 else list(map(sub, everything, counts)))
            before_cuts.append(everything)
            for earlier, later in pairwise(before_cuts):
                if later != earlier:
                    batches.append((family, family.holding(map(sub, later, earlier))))
        batches.sort(key=lambda batch: johnson_rank(problem.needs(*batch)))
        return problem.makespan(batches)


class Due(NamedTuple):
    """A node whose proof comes next. Under a node that is refuted already there is None, and steps are only read."""

    node: Skeleton | None
    depth: int


class Branching(NamedTuple):
    """A node that branches on a ramp's next step, with the children that no line has named yet."""

    node: Skeleton | None
    depth: int
    side: int
    unnamed: set[int]


def check_tree(problem: Problem, target: int, steps: Steps) -> None:
    limited = any(family.max_size < family.jobs for family in problem.families)
    require(not (problem.items or limited), "the tree does not apply")
    waiting: list[Due | Branching] = [Due(Skeleton(Tree(problem, target)), 0)]
    try:
        while waiting:
            task = waiting.pop()
            waiting += refute_node(task, problem, steps) if isinstance(task, Due) else refute_children(task, steps)
    finally:
        batch_box.cache_clear()
        step_box.cache_clear()


def refute_node(due: Due, problem: Problem, steps: Steps) -> list[Due | Branching]:
    """Read a node's step. Returns what is then left to show, with what comes first at the end."""
    name, values = steps.take("rules", "ramp", "take", "jobs", "placed")
    require(due.depth <= MOST_DEPTH, "the proof is nested too deeply")
    node = due.node if due.node and due.node.survives() else None
    if name == "rules":
        require(node is None, "the rules do not refute this skeleton")
        return []
    if name == "placed":
        require(node is None or node.makespan() > node.tree.target, "this partition meets the target")
        return []
    if name == "ramp":
        side = whole(values[0], 0, 1)
        require(node is None or not node.closed[side], "that ramp is closed")
        return [Branching(node, due.depth, side, {CLOSE, *range(len(problem.families))})]
    children: list[Skeleton | None] = [None, None]
    if node:
        place = whole(values[0], 0)
        require(node.steps[place].family != CLOSE, "that step has no jobs")
        if name == "take":
            children = node.split_by_take(place, whole(values[1], 0))
        else:
            children = node.split_by_jobs(place, whole(values[1], 0), whole(values[2], 0))
            if whole(values[3], 0, 1):
                children.reverse()
    return [Due(child, due.depth + 1) for child in reversed(children)]


def refute_children(branching: Branching, steps: Steps) -> list[Due | Branching]:
    """Read the name of one more child, or that the rules refute all that are left."""
    node, depth, side, unnamed = branching
    name, values = steps.take("step", "rest")
    if name == "step":
        index = whole(values[0], CLOSE)
        require(index in unnamed, "that child is named twice, or is none")
        unnamed.remove(index)
        return [branching, Due(node.with_step(side, index) if node else None, depth + 1)]
    if node:
        for index in sorted(unnamed):
            require(not node.with_step(side, index).survives(), f"the rules do not refute the step {index}")
    return []


# 6. The level bound


class Curve:
    """A function of x >= 0, which is linear between some heights.

    Each (height, weight) of `slopes` adds weight * max(0, height - x). Each (height, amount) of `rises` adds its amount
    from that height on.
    """

    def __init__(self, slopes: list[Pair], rises: list[Pair]) -> None:
        changes = [(height, -weight * height, weight) for height, weight in slopes]
        changes += [(height, amount, 0) for height, amount in rises]
        changes.sort()
        self.slopes = slopes
        self.heights = [height for height, _, _ in changes]
        first_base = sum(weight * height for height, weight in slopes)
        first_rate = -sum(weight for _, weight in slopes)
        self.bases = list(accumulate((base for _, base, _ in changes), initial=first_base))
        self.rates = list(accumulate((rate for _, _, rate in changes), initial=first_rate))
        self.table: list[int] = []

    def __getitem__(self, x: int) -> int:
        piece = bisect_right(self.heights, x)
        return self.bases[piece] + self.rates[piece] * x

    def tabulated(self, most: int) -> list[int]:
        """Its values up to this height, which are quicker to look up."""
        while len(self.table) <= most:
            x = len(self.table)
            piece = bisect_right(self.heights, x)
            end = min(self.heights[piece], most + 1) if piece < len(self.heights) else most + 1
            self.table += islice(count(self[x], self.rates[piece]), end - x)
        return self.table


FOOT, TOP = 0, 1
BOTH = 2  # in the place of a side


class Region(NamedTuple):
    """A family's batches on a side whose foot or top lies from `least` to `most`, and that hold some jobs."""

    family: int
    side: int
    end: int
    least: int
    most: int | None
    jobs: list[Pair]  # row, and at least how many of it

    def covers(self, side: int, foot: int, top: int) -> bool:
        height = foot if self.end == FOOT else top
        return self.side in (side, BOTH) and self.least <= height and (self.most is None or height <= self.most)

    def holds(self, need_1: int, need_2: int, counts: "Counts") -> bool:
        foot = max(0, min(need_1, need_2))
        if not self.covers(0 if need_1 <= need_2 else 1, foot, foot + abs(need_2 - need_1)):
            return False
        return all(counts[row] >= copies for row, copies in self.jobs)


def all_batches(family: int) -> Region:
    return Region(family, BOTH, FOOT, 0, None, [])


class Branch(NamedTuple):
    """sign * (the number of batches in the region - `number`) >= 0."""

    region: Region
    sign: int
    number: int


class Toll(NamedTuple):
    """What a weighted branch adds to the cost of each batch in its region."""

    region: Region
    amount: int


class Levels:
    """Weighted level inequalities, given for each side as (height, weight)."""

    def __init__(self, levels: list[list[Pair]]) -> None:
        self.weight = [sum(weight for _, weight in own) for own in levels]
        # For each side and end, that end's part of a batch's cost: -H(foot) and H(top).
        self.curves = [[Curve([(height, -weight) for height, weight in own], []), Curve(own, [])] for own in levels]


class Tariff:
    """What one family's batches cost ("Prices"). A need above `cap` is impossible ("Lemma 3")."""

    def __init__(self, family: Family, levels: Levels, tolls: list[Toll], job_prices: list[int], cap: int) -> None:
        self.cap = cap
        self.job_prices = job_prices
        self.setups = levels.weight[0] * family.setup[1] + levels.weight[1] * family.setup[0]
        self.job_tolls = [toll for toll in tolls if toll.region.jobs]
        self.tolls = [toll for toll in tolls if not toll.region.jobs]
        self.rebates = sum(min(0, toll.amount) for toll in self.tolls)
        self.levels = levels
        self.curves = [self.with_tolls(side, end) for side in (0, 1) for end in (FOOT, TOP)]
        self.curves += [levels.curves[side][TOP] for side in (0, 1)]
        self.look_up_in(self.curves)
        self.any_front_top = self.front_top  # never a table: with a need1 below 0, the top may lie above the cap

    def look_up_in(self, curves: Sequence[Curve | list[int]]) -> None:
        self.front_foot, self.front_top, self.back_foot, self.back_top, self.front_h, self.back_h = curves

    def with_tolls(self, side: int, end: int) -> Curve:
        """A toll that asks for no jobs is a function of one end, so it joins that end's curve."""
        rises = []
        for region, amount in self.tolls:
            if region.side in (side, BOTH) and region.end == end:
                rises.append((region.least, amount))
                if region.most is not None:
                    rises.append((max(region.least, region.most + 1), -amount))
        curve = self.levels.curves[side][end]
        return Curve(curve.slopes, rises) if rises else curve

    def expect(self, batches: int) -> None:
        """Tabulate the curves, if that pays for so many batches. No cost changes."""
        if self.cap < min(2 * batches, 1_000_000):
            self.look_up_in([curve.tabulated(self.cap) for curve in self.curves])

    def cost(self, need_1: int, need_2: int) -> Cost:
        """Without the tolls that ask for jobs. need2 is never below 0."""
        if need_1 > self.cap or need_2 > self.cap:
            return math.inf
        if need_1 > need_2:
            return self.setups + self.back_foot[need_2] + self.back_top[need_1]
        if need_1 >= 0:
            return self.setups + self.front_foot[need_1] + self.front_top[need_2]
        return self.setups + self.front_foot[0] + self.any_front_top[need_2 - need_1]

    def at_least(self, need_1: int, need_2: int, front_gain: int, back_gain: int) -> int:
        """No batch within the cap costs less that has these needs or more, and at most these gains on the two ramps.

        H is convex and falls, so H(foot) - H(foot + gain) falls with the foot and rises with the gain. From the cap on
        H is 0, as no level is higher.
        """
        credit = 0
        need_2 = max(0, need_2)
        if front_gain > 0:
            foot = max(0, need_1)
            credit = self.front_h[foot] - self.front_h[min(foot + front_gain, self.cap)]
        if back_gain > 0:
            credit = max(credit, self.back_h[need_2] - self.back_h[min(need_2 + back_gain, self.cap)])
        return self.setups + self.rebates - credit


class Quote(NamedTuple):
    """A pricer's answer."""

    least: Cost
    """No partition of the family costs less."""
    narrowed: Callable[[int], "Pricer"]
    """For a margin, a pricer that still has every partition that costs at most `least` + the margin ("Narrowing")."""


class Pricer(ABC):
    """It stands for the partitions of one family, or for those that narrowing has left."""

    knows_jobs = True
    """Whether a branch may ask which jobs a batch holds."""
    takes_prices = False
    """Whether a step gives a price for each row."""
    is_real = True
    """Whether its batches have their real needs."""

    @abstractmethod
    def quote(self, tariff: Tariff) -> Quote:
        """Price the family."""


class Stretch:
    """The counts of a batch that holds all jobs of the rows from `first` up to, but without, `end`."""

    def __init__(self, rows: list[Row], first: int, end: int) -> None:
        self.rows = rows
        self.first = first
        self.end = end

    def __getitem__(self, row: int) -> int:
        return self.rows[row].copies if self.first <= row < self.end else 0


Counts = tuple[int, ...] | Stretch  # how many jobs of each row a batch holds


@dataclass(slots=True)
class Batch:
    """The label of an edge that stands for a batch."""

    need_1: int
    need_2: int
    counts: Counts

    def cost(self, tariff: Tariff) -> Cost:
        cost = tariff.cost(self.need_1, self.need_2)
        for region, amount in tariff.job_tolls:
            if region.holds(self.need_1, self.need_2, self.counts):
                cost += amount
        return cost


class Graph:
    """A list of labelled edges. A path leads from node 0 to the last node, and takes its edges in the list's order."""

    def __init__(self) -> None:
        self.nodes = 2
        self.labels: list[Batch | Piece] = []
        # For each edge: the node that it leaves, the node that it enters, and the place of its label.
        self.starts: list[int] = []
        self.ends: list[int] = []
        self.marks: list[int] = []

    def add(self, starts: Iterable[int], ends: Iterable[int], marks: Iterable[int]) -> None:
        self.starts += starts
        self.ends += ends
        self.marks += marks

    def costs(self, tariff: Tariff) -> list[Cost]:
        """Of each label."""
        tariff.expect(len(self.labels))
        return [label.cost(tariff) for label in self.labels]

    def cheapest(self, costs: list[Cost]) -> Cost:
        """The least cost of a path."""
        best: list[Cost] = [math.inf] * self.nodes
        best[0] = 0
        for start, end, mark in zip(self.starts, self.ends, self.marks, strict=True):
            cost = best[start] + costs[mark]
            if cost < best[end]:
                best[end] = cost
        return best[-1]

    def within(self, costs: list[Cost], most: Cost) -> "Graph":
        """The edges of the paths that cost at most this much.

        An edge stays if the cheapest way to it by earlier edges, and on from it by later ones, costs no more.
        """
        best: list[Cost] = [math.inf] * self.nodes
        best[-1] = 0
        onward = []  # for each edge, the least cost from its start on, by it and by later edges
        for start, end, mark in zip(reversed(self.starts), reversed(self.ends), reversed(self.marks), strict=True):
            cost = costs[mark] + best[end]
            onward.append(cost)
            if cost < best[start]:
                best[start] = cost
        onward.reverse()

        best = [math.inf] * self.nodes
        best[0] = 0
        kept = []
        for start, end, mark, rest in zip(self.starts, self.ends, self.marks, onward, strict=True):
            if best[start] + rest <= most:
                kept.append((start, end, mark))
                cost = best[start] + costs[mark]
                if cost < best[end]:
                    best[end] = cost
        return self.with_only(kept)

    def with_only(self, edges: list[tuple[int, int, int]]) -> "Graph":
        """The same edges, with the nodes and labels that they use numbered afresh."""
        used_nodes = sorted({0, self.nodes - 1} | {end for _, end, _ in edges})
        used_marks = sorted({mark for _, _, mark in edges})
        nodes = {old: new for new, old in enumerate(used_nodes)}
        marks = {old: new for new, old in enumerate(used_marks)}
        graph = Graph()
        graph.nodes = len(nodes)
        graph.labels = [self.labels[mark] for mark in used_marks]
        graph.starts = [nodes[start] for start, _, _ in edges]
        graph.ends = [nodes[end] for _, end, _ in edges]
        graph.marks = [marks[mark] for _, _, mark in edges]
        return graph


class PathPricer(Pricer):
    """Every partition is a path of a graph, with an edge for each batch."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    def quote(self, tariff: Tariff) -> Quote:
        costs = self.graph.costs(tariff)
        least = self.graph.cheapest(costs)
        return Quote(least, lambda margin: PathPricer(self.graph.within(costs, least + margin)))


def subset_graph(problem: Problem, family: Family) -> Graph:
    """The pricer "Subsets": a node is a set of jobs, and its last batch holds a job of the set's first row."""
    pairs = math.prod((row.copies + 1) * (row.copies + 2) // 2 for row in family.rows)
    require(pairs <= MOST_EDGES, "a family has too many subsets")
    # A set's number is the sum of its counts times the strides, so the number of a difference is a difference.
    sets = list(product(*(range(row.copies + 1) for row in family.rows)))
    strides = [math.prod(row.copies + 1 for row in family.rows[k + 1 :]) for k in range(len(family.rows))]
    numbers = list(range(len(sets)))
    graph = Graph()
    graph.nodes = len(sets)
    graph.labels = [Batch(*problem.needs(family, family.holding(counts)), counts) for counts in sets[1:]]
    for number, counts in enumerate(sets[1:], 1):
        if counts[0] == family.rows[0].copies and counts != sets[-1]:
            continue  # a partition's last batch holds a job of the first row, so no path passes this set
        parts = [0]
        fewest = 1
        for stride, copies in zip(strides, counts, strict=True):
            if copies:
                parts = [part + taken * stride for taken in range(fewest, copies + 1) for part in parts]
                fewest = 0
        if family.max_size < family.jobs:
            parts = [part for part in parts if sum(sets[part]) <= family.max_size]
        starts = [numbers[number - part] for part in parts]
        graph.add(starts, [number] * len(parts), [numbers[part - 1] for part in parts])
    return graph


def stretch_graph(problem: Problem, family: Family) -> Graph:
    """The pricer "Stretches": node k has done k rows ("Theorem 1"). A setup waits for the shortest job ("Lemma 8")."""
    require(problem.items, "stretches do not apply")
    require(len(family.rows) ** 2 <= MOST_EDGES, "a family has too many stretches")
    graph = Graph()
    graph.nodes = len(family.rows) + 1
    for first in range(len(family.rows)):
        free = family.setup[0], 0
        time_2 = family.setup[1]
        for end, row in enumerate(family.rows[first:], first + 1):
            free = one_by_one(free, [row], family.rules.transport)
            time_2 += row.b * row.copies
            need_1 = max(free[1] - time_2, family.head[0] + family.shortest[0])  # "Lemma 5"
            graph.add([first], [end], [len(graph.labels)])
            graph.labels.append(Batch(need_1, need_1 + time_2 - free[0], Stretch(family.rows, first, end)))
    return graph


class Cell(NamedTuple):
    """Bounds on the Pareto points whose a lies from `first` up to the next cell ("Chains")."""

    first: int
    most_b: int
    most_gain: int


def first_points(family: Family, machine: int, depth: int) -> tuple[list[Pair], bool]:
    """The first few Pareto points of (time on this machine, time on the other), and whether they are all."""
    points = [(0, 0)]
    limit: Cost = math.inf  # the list is right up to here
    for row in family.rows:
        for size in piece_sizes(row.copies):
            points = merged_points(points, size * row[machine], size * row[1 - machine], limit)
            if len(points) > depth:
                limit = points[depth][0] - 1
                del points[depth:]
    return points, limit == math.inf


def chain_cells(family: Family, depth: int, starts: list[int]) -> list[Cell]:
    """The empty set, a cell for each range of a that may have another Pareto point, and the whole family."""
    total_a, total_b = family.total
    points, complete = first_points(family, 0, depth)
    unlisted = range(0)
    if not complete:  # what a subset leaves is a Pareto point with the machines exchanged
        from_end = [(total_a - a, total_b - b) for b, a in reversed(first_points(family, 1, depth)[0])]
        unlisted = range(points[-1][0] + 1, from_end[0][0])
        points += [point for point in from_end if point[0] >= unlisted.start]
    points = [point for point in points if point not in ((0, 0), (total_a, total_b))]
    hull = Hull(Subsets(family, 0))
    cells = [Cell(0, 0, 0)]
    for start, end in pairwise([0, *starts[1:], total_a + 1]):
        require(start < end, "a chain's cells do not rise")
        parts = [Cell(a, b, b - a) for a, b in points[bisect_left(points, (start,)) : bisect_left(points, (end,))]]
        first = divide_up(max(start, unlisted.start), hull.take_step) * hull.take_step
        last = (min(end, unlisted.stop) - 1) // hull.take_step * hull.take_step
        if first <= last:
            most_b = min(hull.most_give(last), from_end[0][1] - 1) // hull.give_step * hull.give_step
            parts.append(Cell(first, most_b, min(hull.most_gain(first, last), most_b - first)))
        if parts:
            firsts, most_bs, most_gains = zip(*parts, strict=True)
            cells.append(Cell(min(firsts), max(most_bs), max(most_gains)))
    return [*cells, Cell(total_a, total_b, total_b - total_a)]


class Chain:
    """A stretch's bare needs are its last cell's arrival less its first cell's departure. Both rise along the chain."""

    def __init__(self, family: Family, cells: list[Cell], least: tuple[Cost, Cost], idlers: int) -> None:
        self.arrivals = [(family.head[0] + first, family.head[1] + first + gain) for first, _, gain in cells]
        self.departures = [(most_b - gain, most_b) for _, most_b, gain in cells]
        self.head = family.head
        self.least = least  # the needs to which a stretch is lifted
        self.idlers = idlers  # the most batches that stay within a cell and keep their setups

    def cost(self, tariff: Tariff, need_1: int, need_2: int) -> Cost:
        """Of a stretch with these bare needs."""
        if need_1 < self.least[0] or need_2 < self.least[1]:
            lift = int(max(self.least[0] - need_1, self.least[1] - need_2))
            return tariff.cost(need_1 + lift, need_2 + lift)
        return tariff.cost(need_1, need_2)


Fan = list[list[int]]  # the cells from which a stretch may lead to one cell, by blocks, with the nearest block first


def full_fans(points: int) -> list[Fan]:
    """Those of every stretch."""
    fans: list[Fan] = [[]]
    for end in range(1, points):
        first = (end - 1) // BLOCK * BLOCK
        fans.append([list(range(first, end)), *fans[first]])
    return fans


class ChainPricer(Pricer):
    """The pricer "Chains": a partition is a path along the cells, and a batch is the stretch between two of them."""

    knows_jobs = False
    is_real = False

    def __init__(self, chain: Chain, fans: list[Fan] | None = None) -> None:
        self.chain = chain
        self.fans = fans or full_fans(len(chain.arrivals))

    def quote(self, tariff: Tariff) -> Quote:
        tariff.expect(BLOCK * sum(map(len, self.fans)))
        paths = ChainPaths(self.chain, self.fans, tariff)
        least = paths.best[-1]
        idling = self.chain.idlers * min(0, self.chain.cost(tariff, *self.chain.head)) if self.chain.idlers else 0
        return Quote(least + idling, lambda margin: ChainPricer(self.chain, paths.within(least + margin)))


class ChainPaths:
    """The least cost of a path to each cell of a chain. A block of starts that cannot matter is passed over."""

    def __init__(self, chain: Chain, fans: list[Fan], tariff: Tariff) -> None:
        self.chain = chain
        self.fans = fans
        self.tariff = tariff
        gains = [b - a for a, b in chain.departures]
        firsts = range(0, len(gains), BLOCK)
        self.least_gain = [min(gains[first : first + BLOCK]) for first in firsts]
        self.most_gain = [max(gains[first : first + BLOCK]) for first in firsts]
        self.best: list[Cost] = [0]
        self.block_best: list[Cost] = [0] + [math.inf] * len(firsts)
        for end in range(1, len(gains)):
            least = math.inf
            for bound, starts in sorted(self.blocks(end)):
                if bound >= least:
                    break
                least = min(least, *self.totals(starts, end))
            self.best.append(least)
            self.block_best[end // BLOCK] = min(self.block_best[end // BLOCK], least)

    def totals(self, starts: list[int], end: int) -> list[Cost]:
        """For each start, the least cost of a path whose last batch leads from it to the end."""
        need_1, need_2 = self.chain.arrivals[end]
        points, best = self.chain.departures, self.best
        a, b = points[starts[-1]]
        cost = self.tariff.cost
        if need_1 - a < self.chain.least[0] or need_2 - b < self.chain.least[1]:  # else no stretch here is lifted
            cost = partial(self.chain.cost, self.tariff)
        return [best[start] + cost(need_1 - points[start][0], need_2 - points[start][1]) for start in starts]

    def blocks(self, end: int) -> Iterator[tuple[Cost, list[int]]]:
        """The blocks of the end's fan that have a batch within the cap, each after a lower bound on its `totals`.

        A block's last cell gives its least needs, and lifting only lowers a credit.
        """
        need_1, need_2 = self.chain.arrivals[end]
        gain = need_2 - need_1
        for starts in self.fans[end]:
            a, b = self.chain.departures[starts[-1]]
            if need_1 - a > self.tariff.cap or need_2 - b > self.tariff.cap:
                return
            block = starts[-1] // BLOCK
            cost = self.tariff.at_least(
                need_1 - a, need_2 - b, gain - self.least_gain[block], self.most_gain[block] - gain
            )
            yield self.block_best[block] + cost, starts

    def within(self, most: Cost) -> list[Fan]:
        """The stretches of the paths that cost at most this much."""
        fans: list[Fan] = [[] for _ in self.best]
        onward: list[Cost] = [math.inf] * len(fans)  # the least cost from each point on
        onward[-1] = 0
        for end in reversed(range(1, len(fans))):
            room = most - onward[end]
            if self.best[end] > room:
                continue
            for bound, starts in self.blocks(end):
                if bound > room:
                    continue
                kept = []
                for start, total in zip(starts, self.totals(starts, end), strict=True):
                    if total <= room:
                        kept.append(start)
                        cost = total - self.best[start] + onward[end]
                        if cost < onward[start]:
                            onward[start] = cost
                if kept:
                    fans[end].append(kept)
        return fans


Forms = tuple[int, ...]
"""Four sums over a batch: its need on its ramp; its top; its gain, or if it is sunk its other need; its jobs."""

FINE = 2**24
"""Multipliers are whole multiples of one in this many."""


class BatchBox(NamedTuple):
    """The batches of a ramp whose forms lie in some ranges. Their cost is a sum of a convex function of each form."""

    side: int
    sunk: bool  # whether the need is below 0, so that the foot is 0
    base: int  # the part of the cost that no form changes, with all rebates of the tolls that ask for jobs
    corners: list[list[Pair]]  # for each form, the (value, cost) between which its function is linear

    def forms(self, needs: Sequence[int], jobs: int) -> Forms:
        own, other = needs[self.side], needs[1 - self.side]
        return (own, other - own, other, jobs) if self.sunk else (own, other, other - own, jobs)

    def needs(self, forms: Forms) -> Pair:
        other = forms[2] if self.sunk else forms[1]
        return (other, forms[0]) if self.side else (forms[0], other)

    def fitting(self, family: Family, spans: list[Pair], head: Sequence[int]) -> list[int]:
        """For each row, the most jobs beyond its least that keep a batch's two needs within the box."""
        most_needs = self.needs(tuple(corners[-1][0] for corners in self.corners))
        counts = []
        for row, (least, most) in zip(family.rows, spans, strict=True):
            count = most - least
            for machine in 0, 1:
                room = max(0, most_needs[machine] - head[machine])
                if row[machine]:
                    count = min(count, room // row[machine])
            counts.append(count)
        return counts


def toll_borders(tariff: Tariff, side: int, end: int) -> set[int]:
    """The heights at which a batch's foot, or its top, enters or leaves the region of a toll."""
    regions = [toll.region for toll in tariff.tolls + tariff.job_tolls]
    regions = [region for region in regions if region.end == end and region.side in (side, BOTH)]
    return {region.least for region in regions} | {region.most + 1 for region in regions if region.most is not None}


def ranges_between(borders: Iterable[int], least: int, most: int) -> list[Pair]:
    """The numbers from `least` to `most`, in ranges of which each border begins one."""
    firsts = sorted({least, *(border for border in borders if least < border <= most)})
    return [(first, end - 1) for first, end in pairwise([*firsts, most + 1]) if first < end]


def batch_boxes(family: Family, tariff: Tariff, side: int) -> Iterator[BatchBox]:
    """Every batch of the ramp under the cap lies in one of these ("Boxes")."""
    foot_curve, top_curve = tariff.curves[2 * side : 2 * side + 2]
    kinks = tariff.levels.curves[side][TOP].heights
    least = [family.head[k] + family.shortest[k] for k in (side, 1 - side)]
    most = [min(tariff.cap, family.head[k] + family.total[k]) for k in (side, 1 - side)]
    most_gain = family.setup_gain[side] + sum(max(0, row[1 - side] - row[side]) * row.copies for row in family.rows)
    top_borders = toll_borders(tariff, side, TOP)
    for first, last in ranges_between({0, *kinks, *toll_borders(tariff, side, FOOT)}, least[0], min(most)):
        sunk = first < 0
        gains = side, most_gain
        others = max(first + side, least[1]), min(last + most_gain, most[1])
        third = others if sunk else gains
        for low, high in ranges_between(top_borders, *(gains if sunk else others)) if third[0] <= third[1] else []:
            tolls = [toll for toll in tariff.job_tolls if toll.region.covers(side, max(0, first), low)]
            tops = [low, *kinks[bisect_right(kinks, low) : bisect_left(kinks, high)], high]
            corners = [
                [(need, foot_curve[max(0, need)]) for need in (first, last)],
                [(top, top_curve[top]) for top in tops],
                [(third[0], 0), (third[1], 0)],
                [(1, 0), (family.max_size, 0)],
            ]
            yield BatchBox(side, sunk, tariff.setups + sum(min(0, toll.amount) for toll in tolls), corners)


class Flip(NamedTuple):
    """So many jobs of a row go into the batch that the multipliers favour, or out of it if the number is below 0."""

    row: int
    change: int
    cost: int
    shift: Forms

    @property
    def size(self) -> int:
        return 1 + sum(map(abs, self.shift[:3]))


class Reach(NamedTuple):
    """What some flips can do for one form in one direction: all of them, and the one that is cheapest for its shift."""

    total: int = 0
    cost: int = 1
    shift: int = 0

    def with_flip(self, cost: int, shift: int) -> "Reach":
        if shift <= 0:
            return self
        if cost * self.shift < self.cost * shift:
            return Reach(self.total + shift, cost, shift)
        return Reach(self.total + shift, self.cost, self.shift)


def affordable_range(corners: list[Pair], budget: int) -> Pair:
    """The values at which a convex function, whose least is 0, may lie below the budget."""
    ends = []
    for ordered in corners, corners[::-1]:
        inside = next(place for place, (_, cost) in enumerate(ordered) if cost < budget)
        value, cost = ordered[inside]
        if inside:
            outer_value, outer_cost = ordered[inside - 1]
            distance = (budget - cost) * abs(outer_value - value) // (outer_cost - cost)
            value += distance if outer_value > value else -distance
        ends.append(value)
    return ends[0], ends[1]


def least_between(corners: list[Pair], first: int, last: int) -> int:
    """At most the least of a convex function from one value to another, both within its corners."""
    cheapest, _ = min(corners, key=itemgetter(1))
    value = min(max(cheapest, first), last)
    place = min(bisect_right(corners, value, key=itemgetter(0)), len(corners) - 1)
    (left, left_cost), (right, right_cost) = corners[place - 1], corners[place]
    return left_cost + (right_cost - left_cost) * (value - left) // max(1, right - left)


class Completions:
    """The least that the flips from each place on and one need's own term cost together, up to the budget."""

    def __init__(self, flips: list[Flip], form: int, first: int, excess: list[Pair], budget: int, cells: int) -> None:
        self.form = form
        self.budget = budget
        # For each place, the need of a batch that holds none of the pieces before it.
        self.origins = list(accumulate((min(0, flip.shift[form]) for flip in flips), initial=first))
        least, most = affordable_range(excess, budget)
        self.width = max(0, most - self.origins[-1]) // cells + 1
        line = [
            least_between(excess, max(start, least), min(start + self.width - 1, most))
            if start + self.width > least
            else budget
            for start in range(self.origins[-1], most + 1, self.width)
        ]
        self.lines = [line]
        for flip in reversed(flips):
            cost_with, cost_without = (flip.cost, 0) if flip.change > 0 else (0, flip.cost)
            near, rest = divmod(abs(flip.shift[form]), self.width)
            reached = line[near:]
            if rest:  # the piece may carry into the next cell
                reached = list(map(min, reached, [*reached[1:], budget]))
            both = zip_longest(line, reached, fillvalue=budget)
            line = [min(own + cost_without, other + cost_with) for own, other in both]
            self.lines.append(line)
        self.lines.reverse()

    def least_cost(self, place: int, forms: Forms) -> int:
        line = self.lines[place]
        cell = (forms[self.form] - self.origins[place]) // self.width
        return line[cell] if cell < len(line) else self.budget


SEARCHES = (0, 400), (128, 4000), (2048, math.inf)
"""The cells of the completions, and the most batches to go through, for each try. Any give the same answers."""


PAYING_SPLIT = Fraction(11, 10)
"""Halves are searched if their budgets add up to less than this times the whole one. Any gives the same answers."""


class FlipSearch:
    """Lists the batches whose flips and forms' terms might cost less than the budget in all."""

    def __init__(
        self, box: BatchBox, flips: list[Flip], first: Forms, excesses: list[list[Pair]], budget: int, cells: int
    ) -> None:
        """`first` has the forms of the favoured batch. With no cells there are no completions."""
        self.first = first
        self.finished = False
        self.ranges = ranges = [affordable_range(excess, budget) for excess in excesses]
        self.budget = budget
        self.flips = sorted(flips, key=lambda flip: -flip.size if cells else (flip.cost + budget // 100) / flip.size)
        needs = (0, 2 if box.sunk else 1) if cells else ()
        self.completions = [Completions(self.flips, form, first[form], excesses[form], budget, cells) for form in needs]
        self.ups = [[Reach()] * len(ranges)]  # for each place and form, that of the flips from there on
        self.downs = [[Reach()] * len(ranges)]
        for _, _, cost, shifts in reversed(self.flips):
            self.ups.append([reach.with_flip(cost, by) for reach, by in zip(self.ups[-1], shifts, strict=True)])
            self.downs.append([reach.with_flip(cost, -by) for reach, by in zip(self.downs[-1], shifts, strict=True)])
        self.ups.reverse()
        self.downs.reverse()

    def can_reach(self, place: int, forms: Forms, spent: int) -> bool:
        """Whether the flips from this place on might bring every form into its range."""
        for completions in self.completions:
            if spent + completions.least_cost(place, forms) >= self.budget:
                return False
        for form, (least, most) in enumerate(self.ranges):
            if forms[form] < least:
                distance, reach = least - forms[form], self.ups[place][form]
            elif forms[form] > most:
                distance, reach = forms[form] - most, self.downs[place][form]
            else:
                continue
            if distance > reach.total or distance * reach.cost >= (self.budget - spent) * reach.shift:
                return False
        return True

    def batches(self, most: float, steps: Steps) -> Iterator[tuple[Forms, tuple[Flip, ...]]]:
        """The forms and the flips of each. If it has to go through more than `most`, it stays unfinished."""
        waiting: list[tuple[Forms, tuple[Flip, ...], int, int]] = [(self.first, (), 0, 0)]
        while waiting and most > 0:
            most -= 1
            forms, made, first, spent = waiting.pop()
            steps.mind_the_time()
            if self.can_reach(len(self.flips), forms, spent):
                yield forms, made
            for place in range(first, len(self.flips)):
                flip = self.flips[place]
                if not self.can_reach(place, forms, spent):
                    break
                if spent + flip.cost < self.budget:
                    waiting.append((tuple(map(add, forms, flip.shift)), (*made, flip), place + 1, spent + flip.cost))
        self.finished = not waiting


class Portion:
    """The batches of a box that hold, of each row, a number of jobs within its span ("Lemma 10").

    For any multipliers, such a batch's cost less prices is a constant plus a term of 0 or more for each form and for
    each flip. It lies below the floor only if these terms add up to less than `budget`.
    """

    def __init__(
        self, family: Family, box: BatchBox, spans: list[Pair], prices: list[int], floor: int, guesser: "Guesser"
    ) -> None:
        self.family = family
        self.box = box
        self.spans = spans
        self.with_spans = partial(Portion, family, box, prices=prices, floor=floor, guesser=guesser)
        held = [least for least, _ in spans]
        head = self.needs_of(held)
        heads = box.forms(head, sum(held))
        rest_of_floor = floor + sum(map(mul, prices, held))
        self.fitting = box.fitting(family, spans, head)
        factors = guesser.factors(box, heads, self.fitting, rest_of_floor)
        self.cut = guesser.long_fraction(box, self.fitting)
        bound = FINE * box.base + sum(map(mul, factors, heads))
        self.excesses = []
        for factor, corners in zip(factors, box.corners, strict=True):
            net = [(value, FINE * cost - factor * value) for value, cost in corners]
            least = min(cost for _, cost in net)
            self.excesses.append([(value, cost - least) for value, cost in net])
            bound += least
        self.costs = [
            sum(map(mul, factors, box.forms(row, 1))) - FINE * price
            for row, price in zip(family.rows, prices, strict=True)
        ]
        extra = [count if cost < 0 else 0 for count, cost in zip(self.fitting, self.costs, strict=True)]
        self.favoured = list(map(add, held, extra))
        self.budget = FINE * rest_of_floor - bound - sum(map(mul, self.costs, extra))

    def needs_of(self, counts: list[int]) -> list[int]:
        rows = self.family.holding(counts) if any(counts) else []
        return [self.family.head[machine] + work(rows, machine) for machine in (0, 1)]

    def search(self, cells: int) -> FlipSearch:
        flips = []
        for place, ((a, b, _), cost) in enumerate(zip(self.family.rows, self.costs, strict=True)):
            for size in piece_sizes(self.fitting[place]):
                change = -size if cost < 0 else size
                if change * cost < self.budget:
                    flips.append(Flip(place, change, change * cost, self.box.forms((change * a, change * b), change)))
        first = self.box.forms(self.needs_of(self.favoured), sum(self.favoured))
        return FlipSearch(self.box, flips, first, self.excesses, self.budget, cells)

    def counts_after(self, flips: Iterable[Flip]) -> Forms:
        counts = self.favoured.copy()
        for flip in flips:
            counts[flip.row] += flip.change
        return tuple(counts)

    def halves(self) -> list["Portion"]:
        """With at most so many of a long job, and with more, if that leaves less to search ("Splitting a box")."""
        if not self.cut:
            return []
        row, extra = self.cut
        least, most = self.spans[row]
        spans = (least, least + extra), (least + extra + 1, most)
        halves = [self.with_spans([*self.spans[:row], span, *self.spans[row + 1 :]]) for span in spans]
        return halves if sum(max(0, half.budget) for half in halves) < PAYING_SPLIT * self.budget else []


class JobPricer(Pricer):
    """The pricer "Job prices". A step gives a floor of 0 or less, and then the prices."""

    takes_prices = True

    def __init__(self, family: Family, most_batches: int, steps: Steps) -> None:
        self.family = family
        self.most_batches = most_batches
        self.steps = steps

    def quote(self, tariff: Tariff) -> Quote:
        floor, *prices = tariff.job_prices
        require(floor <= 0, "a floor is above 0")
        all_prices = sum(price * row.copies for price, row in zip(prices, self.family.rows, strict=True))
        spans = [(0, row.copies) for row in self.family.rows]
        for side in 0, 1:
            guesser = None
            for box in batch_boxes(self.family, tariff, side):
                if guesser is None or guesser.sunk != box.sunk:
                    guesser = Guesser(self.family, prices, box)
                for needs, counts in self.suspects(Portion(self.family, box, spans, prices, floor, guesser)):
                    reduced = Batch(*needs, counts).cost(tariff) - sum(map(mul, prices, counts))
                    require(reduced >= floor, "a batch costs less than its prices and the floor")
        return Quote(all_prices + self.most_batches * floor, lambda margin: self)

    def suspects(self, whole_box: Portion) -> Iterator[tuple[Pair, Forms]]:
        """The needs and counts of some batches, among them all of the box whose cost less prices is below the floor."""
        waiting = [whole_box]
        while waiting:
            portion = waiting.pop()
            if portion.budget <= 0:
                continue
            for cells, most_batches in SEARCHES:
                search = portion.search(cells)
                for forms, made in search.batches(most_batches, self.steps):
                    yield portion.box.needs(forms), portion.counts_after(made)
                if search.finished:
                    break
                halves = [] if cells else portion.halves()
                if halves:
                    waiting += halves
                    break


def make_pricer(problem: Problem, family: Family, kind: Any, target: int, steps: Steps) -> Pricer:
    """The pricer that the step "levels" names."""
    steps.mind_the_time()
    if kind == "subsets":
        return PathPricer(subset_graph(problem, family))
    if kind == "stretches":
        return PathPricer(stretch_graph(problem, family))
    require(not problem.items, "job prices and chains do not apply")
    if steps.version == 1:
        return old_pricer(family, kind, target)
    if kind == "jobs":
        return JobPricer(family, problem.most_batches(family, target), steps)
    require(isinstance(kind, list), f"{kind!s:.40} is no pricer")
    depth, *starts = kind
    pieces = sum(row.copies.bit_length() for row in family.rows)
    require(whole(depth, 1) * pieces <= MOST_POINTS and len(starts) <= MOST_CELLS, "a chain has too many points")
    cells = chain_cells(family, depth, [whole(start, 0) for start in starts])
    least = family.head[0] + family.shortest[0], family.head[1] + family.shortest[1]
    idlers = problem.most_batches(family, target) if family.max_size < family.jobs else 0
    return ChainPricer(Chain(family, cells, least, idlers))


class Window(NamedTuple):
    """A node: the schedules with a peak from `low` to `high` that keep the branches. Its pricers have them all."""

    low: int
    high: int
    branches: list[Branch]
    pricers: list[Pricer]

    @property
    def empty(self) -> bool:
        return self.low > self.high


class Stage:
    """The level bound's tree. It refutes every peak above `left_open`, which is -1 but in version 1."""

    def __init__(self, problem: Problem, target: int, steps: Steps, left_open: int) -> None:
        self.problem = problem
        self.target = target
        self.steps = steps
        self.left_open = left_open

    def refute(self, root: Window) -> None:
        waiting = [(root, 0)]
        while waiting:
            window, depth = waiting.pop()
            name, values = self.steps.take("fewest", "open", "bound", "narrow", "peak", "count")
            require(depth <= MOST_DEPTH, "the proof is nested too deeply")
            if name == "fewest":
                waiting.append((self.with_fewest(window, whole(values[0], 0)), depth))
            elif name == "open":
                taken_up = window.empty or window.high <= self.left_open
                require(taken_up, "a window is left open that no later stage takes up")
            elif name == "bound":
                refuted = window.empty or self.margin(window, *values)[0] < 0
                require(refuted, "Lemma 4 does not put the bound above the target")
            else:
                if name == "narrow":
                    window = self.narrowed(window, values)
                    name, values = self.steps.take("peak", "count")
                first, second = self.split(window, name, values)
                waiting += [(second, depth + 1), (first, depth + 1)]

    def with_fewest(self, window: Window, index: int) -> Window:
        """With a branch that all its schedules keep ("Fewest batches")."""
        family = self.problem.families[index]
        fewest = family.fewest_batches
        for side in 0, 1:
            room = window.high - family.head[side]
            if room > 0 and window.pricers[index].is_real and not self.problem.items:
                fewest = max(fewest, divide_up(family.total[side], room))
        return window._replace(branches=[*window.branches, Branch(all_batches(index), 1, fewest)])

    def split(self, window: Window, name: str, values: list[Any]) -> tuple[Window, Window]:
        """The two halves of a node ("Branching")."""
        at = whole(values[0], 0)
        if name == "peak":
            return window._replace(high=min(window.high, at)), window._replace(low=max(window.low, at + 1))
        family, side, end, least, most, jobs = values[1:]
        rows = self.problem.families[whole(family, 0)].rows
        require(not jobs or window.pricers[family].knows_jobs, "a chain's batches hold no jobs")
        region = Region(
            family,
            whole(side, 0, BOTH),
            whole(end, FOOT, TOP),
            whole(least, 0),
            None if most is None else whole(most, 0),
            [(whole(row, 0, len(rows) - 1), whole(copies, 1)) for row, copies in jobs],
        )
        fewer = window._replace(branches=[*window.branches, Branch(region, -1, at)])
        more = window._replace(branches=[*window.branches, Branch(region, 1, at + 1)])
        return fewer, more

    def narrowed(self, window: Window, values: list[Any]) -> Window:
        if window.empty:
            return window
        margin, quotes = self.margin(window, *values)
        if margin < 0:
            return window._replace(high=window.low - 1)
        return window._replace(pricers=[quote.narrowed(int(margin)) for quote in quotes])

    def margin(self, window: Window, level_weights: Any, branch_weights: Any, prices: Any) -> tuple[Cost, list[Quote]]:
        """Add up the weighted inequalities of "Lemma 4" and of the branches. Below 0, no schedule keeps them all.

        A level says: starting slack - height - the extra batches' setups + the batches' credits >= 0.
        """
        margin: Cost = 0
        by_side: list[list[Pair]] = [[], []]
        for side, highest, weight, *band in level_weights:
            parts, step = band or (1, 0)
            for part in range(whole(parts, 1, MOST_BAND)):
                height = whole(highest - part * step, 0, window.low)
                by_side[whole(side, 0, 1)].append((height, whole(weight, 0)))
                margin += weight * (self.problem.starting_slack(side, self.target) - height)
        levels = Levels(by_side)

        tolls: list[list[Toll]] = [[] for _ in window.pricers]
        for place, weight in branch_weights:
            region, sign, number = window.branches[whole(place, 0)]
            tolls[region.family].append(Toll(region, -sign * whole(weight, 0)))
            margin -= weight * sign * number

        quotes = []
        price_lists = iter(prices)
        for family, pricer, own_tolls in zip(self.problem.families, window.pricers, tolls, strict=True):
            self.steps.mind_the_time()
            job_prices = [whole(price, -MOST_NUMBER) for price in next(price_lists)] if pricer.takes_prices else []
            tariff = Tariff(family, levels, own_tolls, job_prices, window.high)
            quotes.append(pricer.quote(tariff))
            margin += tariff.setups  # every batch is charged its setups, but the starting slack has paid for one
            margin -= quotes[-1].least
        return margin, quotes


def root_window(problem: Problem, kinds: list[Any], target: int, steps: Steps) -> Window:
    """Every schedule that meets the target. A limit on a family's batches is a branch from the start."""
    low = 0
    branches = []
    pricers = []
    for index, (family, kind) in enumerate(zip(problem.families, kinds, strict=True)):
        if not problem.items:
            low = max(low, family.head[0] + family.longest[0], family.head[1] + family.longest[1])
        if family.max_batches < family.jobs:
            branches.append(Branch(all_batches(index), -1, family.max_batches))
        pricers.append(make_pricer(problem, family, kind, target, steps))
    return Window(low, target, branches, pricers)


# 7. The certificate as a whole


def check_bound(problem: Problem, bound: int, steps: Steps) -> None:
    """Times are whole, so it is enough that no schedule meets the bound less 1."""
    while True:
        name, values = steps.take("round", "load", "johnson", "sublots", "levels", "tree")
        if name != "round":
            break
        divisor = whole(values[0], 2)  # "Rounding"
        require(bound > 1, "there is nothing left to round")
        problem = problem.rounded(divisor)
        bound = divide_up(bound, divisor)
    target = bound - 1
    if name == "load":
        require(load_refutes(problem, target), "that bound is lower than claimed")
    elif name == "johnson":
        require(johnson_refutes(problem, target), "that bound is lower than claimed")
    elif name == "sublots":
        require(sublots_refute(problem, target, steps), "that bound is lower than claimed")
    elif name == "levels" and steps.version == 1:
        check_stages(problem, target, steps, *values)
    elif name == "levels":
        Stage(problem, target, steps, -1).refute(root_window(problem, values[0], target, steps))
    else:
        check_tree(problem, target, steps)


def require_terms(claimed: Terms, terms: Terms) -> None:
    """The certificate does not choose the problem, so one for other terms is rejected."""
    for key, theirs, ours in zip(Terms._fields, claimed, terms, strict=True):
        if theirs is None and ours is not None:
            raise Rejected(
                f"it is for no {key}, not {ours}; if that is meant, leave out --{key} and the file's key of that name"
            )
        if theirs != ours:
            raise Rejected(f"it is for {key} {theirs}, not {ours or 'none'}; if that is meant, add --{key} {theirs}")


def check_claim(instance: Instance, claim: dict[str, Any], steps: Steps) -> dict[str, Any]:
    batches = instance.batches(claim["schedule"])
    require_terms(Terms.of(claim), instance.terms)
    makespan = exact(claim["makespan"])
    bound = exact(claim["lower_bound"])
    true_makespan = instance.problem.makespan(batches, instance.ready) * instance.unit
    if makespan != true_makespan:
        figures = f"{decimal_text(true_makespan)} and not {decimal_text(makespan)}"
        raise OtherInstance(f"its schedule has another makespan here, {figures}")
    require(bound <= makespan, "the lower bound is above the schedule's own makespan")
    check_bound(instance.problem.ready_at(instance.ready), math.ceil(bound / instance.unit), steps)
    require(not steps.file.read(1), "the proof is over, but the file is not")
    return claim | instance.terms._asdict() | {"makespan": makespan, "lower_bound": bound}


# What a file of the wrong shape raises wherever it is first used. Each of them rejects the certificate.
WRONG_SHAPE = ValueError, TypeError, LookupError, AttributeError, ArithmeticError, StopIteration, RecursionError
DAMAGE = (*WRONG_SHAPE, MemoryError, EOFError, OSError, lzma.LZMAError, zlib.error)


def cause(error: BaseException) -> str:
    return str(error) if isinstance(error, Rejected) else f"malformed ({type(error).__name__}: {error!s:.100})"


def check(
    instance: bytes,
    certificate: IO[bytes],
    seconds: float = math.inf,
    *,
    progress: Progress | None = None,
    **options: str | None,
) -> dict[str, Any]:
    """The certificate's first line, with its makespan and bound as fractions, if they hold. Else raises `Rejected`.

    `options` take the place of the instance's `setups`, `availability`, `resolution` or plant rules.
    """
    try:
        given = Instance(instance, options)
    except (Rejected, *DAMAGE) as error:
        raise Rejected(f"the instance: {cause(error)}") from None
    steps = Steps(certificate, given.longest_line(), seconds, progress)
    try:
        claim = steps.claim()
        return check_claim(given, claim, steps)
    except OtherInstance as error:
        called = f", called {claim['instance']!r:.60}" if claim.get("instance") else ""
        raise Rejected(f"line 1: the certificate is for another instance{called}, or is damaged: {error}") from None
    except (Rejected, *DAMAGE) as error:
        raise Rejected(f"{steps.place}: {cause(error)}") from None


@contextmanager
def terminal_progress() -> Iterator[Progress | None]:
    """A line on standard error that counts the steps, if that is a terminal. It is wiped at the end."""
    if not sys.stderr.isatty():
        yield None
        return
    shown_at = -math.inf

    def show(done: int, total: int) -> None:
        nonlocal shown_at
        if 5 * (time.monotonic() - shown_at) >= 1:
            shown_at = time.monotonic()
            print(f"\rchecking step {done + 1:,} of {total:,}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print("\r" + " " * 50 + "\r", end="", file=sys.stderr, flush=True)


def say(text: str, file: IO[str]) -> None:
    """The files' own text may hold anything, so all but printable ASCII is escaped."""
    print(re.sub(r"[^ -~]", lambda match: ascii(match[0])[1:-1], text), file=file)


PACKERS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".xz": lzma.open, ".bz2": bz2.open}


def main(arguments: Sequence[str] | None = None) -> int:
    """0 if the certificate holds, 1 if it is rejected, 2 if a file cannot be opened, and 130 after Ctrl-C."""
    parser = argparse.ArgumentParser(description="Check a gzmilp certificate against an instance in JSON.")
    parser.add_argument("instance", type=Path)
    parser.add_argument("certificate", type=Path, help="compressed if it ends in .gz, .xz or .bz2")
    for key in (*Terms._fields, *FAMILY_RULES, "ready"):
        parser.add_argument("--" + key.replace("_", "-"), help="in place of the instance's own")
    options = vars(parser.parse_args(arguments))
    instance_path = options.pop("instance")
    path = options.pop("certificate")
    opener = PACKERS.get(path.suffix.lower(), open)
    try:
        instance = instance_path.read_bytes()
        with opener(path, "rb") as file, terminal_progress() as progress:
            claim = check(instance, file, progress=progress, **options)
    except OSError as error:
        say(f"cannot read {error.filename}: {error.strerror}", sys.stderr)
        return 2
    except KeyboardInterrupt:
        say("interrupted; nothing is proved", sys.stderr)
        return 130
    except Rejected as error:
        say(f"REJECTED: {error}", sys.stdout)
        return 1
    figures = f"makespan {decimal_text(claim['makespan'])}, lower bound {decimal_text(claim['lower_bound'])}"
    verdict = "optimal" if claim["makespan"] == claim["lower_bound"] else "open"
    terms = f"{claim['setups']} setups, {claim['availability']} availability"
    if claim["resolution"]:
        terms += f", resolution {claim['resolution']}"
    say(f"accepted: {figures}, {verdict} ({terms})", sys.stdout)
    return 0


# 8. Version 1 of the level bound


@dataclass(slots=True)
class Piece:
    """The label of an edge on which some jobs of a row join a batch, and earn their prices."""

    row: int
    size: int

    def cost(self, tariff: Tariff) -> Cost:
        return -self.size * tariff.job_prices[self.row]


def knapsack_graph(family: Family, cap: int, asked: set[int]) -> Graph:
    """Every batch with needs up to `cap` is a path: an edge for each of its pieces, and then one for the batch.

    A node is a cell: the needs so far, and the counts of the rows that are asked about.
    """
    pieces = [Piece(row, size) for row, own in enumerate(family.rows) for size in piece_sizes(own.copies)]
    pieces.sort(key=lambda piece: -piece.size * family.rows[piece.row].a)  # long ones first keep the cells few
    cells = [(family.head[0], family.head[1], (0,) * len(family.rows))]
    nodes = {cells[0]: 0}
    graph = Graph()
    for mark, piece in enumerate(pieces):
        more_1 = piece.size * family.rows[piece.row].a
        more_2 = piece.size * family.rows[piece.row].b
        cells.sort(reverse=True)  # so that no path takes two edges of one piece
        starts = [cell for cell in cells if cell[0] + more_1 <= cap and cell[1] + more_2 <= cap]
        require(len(graph.starts) + len(starts) <= MOST_EDGES, "a knapsack has too many cells")
        for start in starts:
            need_1, need_2, counts = start
            if piece.row in asked:
                counts = (*counts[: piece.row], counts[piece.row] + piece.size, *counts[piece.row + 1 :])
            end = need_1 + more_1, need_2 + more_2, counts
            if end not in nodes:
                nodes[end] = len(cells)
                cells.append(end)
            graph.starts.append(nodes[start])
            graph.ends.append(nodes[end])
        graph.marks += [mark] * len(starts)

    # The empty cell, which is the least, can be a batch only if some job takes no time at all.
    cells.sort()
    batches = cells if any(row.a == row.b == 0 for row in family.rows) else cells[1:]
    graph.nodes = len(nodes) + 1
    graph.labels = [*pieces, *(Batch(*cell) for cell in batches)]
    graph.add([nodes[cell] for cell in batches], [len(nodes)] * len(batches), range(len(pieces), len(graph.labels)))
    return graph


class TablePricer(Pricer):
    """Job prices by a table. A path of its graph is one batch, and costs that batch's cost less its jobs' prices."""

    takes_prices = True

    def __init__(self, family: Family, graph: Graph) -> None:
        self.family = family
        self.graph = graph

    def quote(self, tariff: Tariff) -> Quote:
        asked = {row for toll in tariff.job_tolls for row, _ in toll.region.jobs}
        graph = knapsack_graph(self.family, tariff.cap, asked) if asked else self.graph
        costs = graph.costs(tariff)
        all_prices = sum(price * row.copies for price, row in zip(tariff.job_prices, self.family.rows, strict=True))
        least = all_prices + self.family.jobs * min(0, graph.cheapest(costs))
        if asked:
            return Quote(least, lambda margin: self)
        return Quote(least, lambda margin: TablePricer(self.family, graph.within(costs, margin)))


def chain_points(family: Family, width: int) -> list[Pair]:
    """Each cell of summed a gives its start, and the most b of a subset up to its end if that is more than before."""
    total_a, total_b = family.total
    subsets = Subsets(family, 0)
    frontier = frontier_of(subsets, total_a, MOST_POINTS)
    require(isinstance(frontier, Staircase) or len(subsets.choices) < 2, "a family has too many Pareto points")
    points = [(0, 0)]
    while points[-1][1] < total_b:
        start = frontier.least_take(points[-1][1] + frontier.give_step) // width * width
        end = start + width - 1
        points.append((start, frontier.most_give(end - end % frontier.take_step)))
        require(len(points) ** 2 <= MOST_EDGES, "a chain has too many points")
    if len(points) == 1 or points[-1] != (total_a, total_b):
        points.append((total_a, total_b))
    return points


def old_pricer(family: Family, kind: Any, cap: int) -> Pricer:
    """A chain's points stand for themselves, and no stretch is lifted."""
    if kind == "jobs":
        return TablePricer(family, knapsack_graph(family, cap, set()))
    cells = [Cell(a, b, b - a) for a, b in chain_points(family, whole(kind, 1))]
    return ChainPricer(Chain(family, cells, (-math.inf, -math.inf), 0))


def check_stages(problem: Problem, target: int, steps: Steps, kinds: list[Any], left_open: Any) -> None:
    """Each stage leaves the low peaks to the next, which may only replace some of its chains."""
    require(all(family.max_size == family.jobs for family in problem.families), "version 1 has no limit on sizes")
    window = root_window(problem, kinds, target, steps)
    while True:
        Stage(problem, target, steps, whole(left_open, -1)).refute(window)
        if left_open < 0:
            return
        window = window._replace(high=min(window.high, left_open))
        earlier = kinds
        _, (kinds, left_open) = steps.take("levels")
        require(kinds != earlier, "a stage is no finer than the last")
        for index, (old, new) in enumerate(zip(earlier, kinds, strict=True)):
            if new != old:
                require(type(old) is int and type(new) is str, "a stage is no finer than the last")
                window.pricers[index] = make_pricer(problem, problem.families[index], new, window.high, steps)


# 9. Guessing multipliers


class Variable(NamedTuple):
    """From 0 to `most` jobs of a row, or units of a form between two of its corners."""

    weights: Sequence[float]
    cost: float
    most: float


def dot(first: Sequence[float], second: Sequence[float]) -> float:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2] + first[3] * second[3]


def moved(start: Sequence[float], factor: float, direction: Sequence[float]) -> list[float]:
    return [value + factor * change for value, change in zip(start, direction, strict=True)]


UNITS = [[-1.0 if row == form else 0.0 for row in range(4)] for form in range(4)]


class Guesser:
    """The multipliers of the best fractional batch in a box, by the dual simplex method from the last box's basis."""

    def __init__(self, family: Family, prices: list[int], box: BatchBox) -> None:
        self.sunk = box.sunk
        self.sizes = [row.a + row.b for row in family.rows]
        self.amounts: dict[int, float] = {}  # of the variables in the last basis
        self.variables = [Variable(unit, 0, 0) for unit in UNITS]
        for row, price in zip(family.rows, prices, strict=True):
            self.variables.append(Variable(list(map(float, box.forms(row, 1))), -float(price), row.copies))
        self.kept = len(self.variables)
        self.basis = list(range(4))
        self.inverse: list[Sequence[float]] = list(UNITS)

    def load(self, box: BatchBox, heads: Forms, fitting: list[int]) -> None:
        """The first stretch of each form keeps its place, and stands in the basis for the form's others."""
        for row, basic in enumerate(self.basis):
            if basic >= self.kept:
                self.basis[row] = self.variables[basic].weights.index(-1)
        del self.variables[self.kept :]
        for place, most in enumerate(fitting, 4):
            if most != self.variables[place].most:
                self.variables[place] = self.variables[place]._replace(most=most)
        for form, corners in enumerate(box.corners):
            stretches = [
                Variable(UNITS[form], (end_cost - cost) / max(1, end - value), end - value)
                for (value, cost), (end, end_cost) in pairwise(corners)
            ]
            self.variables[form] = stretches[0]
            self.variables += stretches[1:]
        self.rhs = [corners[0][0] - head for corners, head in zip(box.corners, heads, strict=True)]
        self.duals = [0.0] * 4
        for basic, line in zip(self.basis, self.inverse, strict=True):
            self.duals = moved(self.duals, self.variables[basic].cost, line)
        self.reduced = [cost - dot(self.duals, weights) for weights, cost, _ in self.variables]
        self.raised = {place for place, cost in enumerate(self.reduced) if cost < 0}.difference(self.basis)

    def factors(self, box: BatchBox, heads: Forms, fitting: list[int], floor: int) -> list[int]:
        self.load(box, heads, fitting)
        enough = floor - box.base - sum(corners[0][1] for corners in box.corners)
        for _ in range(50):
            if not self.improve(enough + abs(enough) * 1e-9):
                break
        return [round(-FINE * dual) if math.isfinite(dual) else 0 for dual in self.duals]

    def long_fraction(self, box: BatchBox, fitting: list[int]) -> Pair | None:
        """The row of the longest job of which that batch holds a part, and how many whole ones it holds."""
        longest = 0.1 * (box.corners[0][-1][0] + box.corners[1][-1][0])
        found = None
        for variable, amount in self.amounts.items():
            row = variable - 4
            within = 0 <= row < len(fitting) and 0 < amount < fitting[row]
            if within and abs(amount - round(amount)) > 1e-3 and self.sizes[row] > longest:
                longest = self.sizes[row]
                found = row, int(amount)
        return found

    def improve(self, enough: float) -> bool:
        """One pivot, and whether another may help."""
        value = dot(self.duals, self.rhs) + sum(self.reduced[k] * self.variables[k].most for k in self.raised)
        if value > enough:
            return False
        raised = [self.variables[k] for k in self.raised]
        rest = [self.rhs[form] - sum(most * weights[form] for weights, _, most in raised) for form in range(4)]
        amounts = [dot(line, rest) for line in self.inverse]
        self.amounts = dict(zip(self.basis, amounts, strict=True))
        strays = [max(amount - self.variables[k].most, -amount) for k, amount in zip(self.basis, amounts, strict=True)]
        distance, row = max((strays[row] / math.hypot(*self.inverse[row]), row) for row in range(4))
        if distance <= 1e-7:
            return False

        direction = moved([0] * 4, 1 if amounts[row] > 0 else -1, self.inverse[row])
        slopes = [dot(direction, variable.weights) for variable in self.variables]
        ascent = strays[row]
        step = 0.0
        for turn, place in self.turns(slopes, math.hypot(*direction)):
            value += ascent * (turn - step)
            step = turn
            flattening = abs(slopes[place]) * self.variables[place].most
            if flattening >= ascent * (1 - 1e-9):
                self.duals = moved(self.duals, step, direction)
                self.reduced = moved(self.reduced, -step, slopes)
                self.pivot(row, place, amounts[row] > 0)
                return True
            ascent -= flattening
            self.raised ^= {place}
        self.duals = moved(self.duals, step + 2 * (max(0, enough - value) + 1) / ascent, direction)  # no batch fits
        return False

    def turns(self, slopes: list[float], scale: float) -> list[tuple[float, int]]:
        """The steps at which variables go to their other bound."""
        found = []
        for place, (slope, (weights, _, most)) in enumerate(zip(slopes, self.variables, strict=True)):
            towards = -slope if place in self.raised else slope
            if towards > 1e-9 * scale * (abs(weights[0]) + abs(weights[1]) + 1) and most and place not in self.basis:
                found.append((max(0, self.reduced[place] / slope), place))
        return sorted(found)

    def pivot(self, row: int, entering: int, leaves_raised: bool) -> None:
        if leaves_raised:
            self.raised.add(self.basis[row])
        self.raised.discard(entering)
        self.basis[row] = entering
        weights = self.variables[entering].weights
        line = moved([0] * 4, 1 / dot(self.inverse[row], weights), self.inverse[row])
        self.inverse = [moved(other, -dot(other, weights), line) for other in self.inverse]
        self.inverse[row] = line


if __name__ == "__main__":
    gc.disable()  # the tables are millions of small objects, none in a cycle
    sys.exit(main())
