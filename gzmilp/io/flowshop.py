"""Classic flow shop benchmarks: Taillard's matrices and the OR-Library's (machine, time) pairs."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from gzmilp.errors import InputError
from gzmilp.generate import Draws, check_setup_range
from gzmilp.instance import Family, Instance, Job, Setups
from gzmilp.io.encodings import decode
from gzmilp.io.files import PathLike, about, read_bytes
from gzmilp.options import check_choice, check_whole

GROUPINGS = ("blocks", "cyclic", "random")

_Lines = list[tuple[int, list[int]]]


def read_flowshop(
    path: PathLike,
    *,
    machines: Sequence[int] = (1, 2),
    families: int | None = None,
    grouping: str = "blocks",
    setup_range: Sequence[int] = (0, 0),
    setups: Setups | str = Setups.DETACHED,
    seed: int = 0,
) -> list[Instance]:
    """Each instance of a Taillard or OR-Library file, cut down to two of its machines (counted from 1).

    Without `families`, each job is a family of its own. Setups are drawn from `setup_range`.
    """
    check_choice("grouping", grouping, GROUPINGS)
    low, high = check_setup_range(setup_range)
    seed = check_whole("the seed", seed, 0)
    if len(machines) != 2 or machines[0] == machines[1]:
        raise InputError("choose two different machines")
    instances = []
    with about(path):
        matrices = list(_matrices(decode(read_bytes(path))))
        if not matrices:
            raise InputError("no line with the numbers of jobs and machines was found")
        for number, jobs in enumerate(matrices, 1):
            first, second = (check_whole("a machine", machine, 1, len(jobs[0])) for machine in machines)
            count = len(jobs) if families is None else check_whole("the number of families", families, 1, len(jobs))
            draws = Draws("flowshop", number, seed)
            members: list[list[Job]] = [[] for _ in range(count)]
            ranks = draws.shuffled(len(jobs)) if grouping == "random" else range(len(jobs))
            for job, (times, rank) in enumerate(zip(jobs, ranks, strict=True), 1):
                family = rank % count if grouping == "cyclic" else rank * count // len(jobs)
                members[family].append(Job(times[first - 1], times[second - 1], name=str(job)))
            origin = {"source": Path(path).name, "index": number, "machines": [first, second], "families": count}
            origin |= {"grouping": grouping, "setup_range": [low, high], "seed": seed}
            name = Path(path).stem + f"-{number}" * (len(matrices) > 1)
            drawn = [Family((draws.between(low, high), draws.between(low, high)), jobs) for jobs in members]
            instances.append(Instance(drawn, setups, name, origin))
    return instances


def _matrices(text: str) -> Iterator[list[list[int]]]:
    """Each instance as a list of jobs with their times. Lines with words are headings, between instances only."""
    lines: _Lines = []
    for number, line in enumerate(text.splitlines(), 1):
        words = line.split()
        wrong = [word for word in words if not re.fullmatch(r"[0-9]{1,30}", word)]
        if words and not wrong:
            lines.append((number, list(map(int, words))))
        elif wrong and len(lines) > 1:
            if 2 * len(wrong) <= len(words) and len(words) == len(lines[-1][1]):
                raise InputError(f"line {number}: {wrong[0]!r:.40} is not a whole number of at least 0")
            yield _matrix(lines)
            lines = []
    if lines:
        yield _matrix(lines)


def _matrix(lines: _Lines) -> list[list[int]]:
    start, header = lines[0]
    if len(header) < 2 or 0 in header[:2]:
        raise InputError(f"line {start}: expected the numbers of jobs and machines")
    jobs, machines = header[:2]
    values = [(number, value) for number, line in lines[1:] for value in line]
    if len(values) == jobs * machines:
        if jobs != machines and len(lines) == jobs + 1 and all(len(line) == machines for _, line in lines[1:]):
            return [line for _, line in lines[1:]]
        return [[value for _, value in values[job::jobs]] for job in range(jobs)]
    if len(values) != 2 * jobs * machines:
        raise InputError(
            f"line {start}: {jobs} jobs on {machines} machines need {jobs * machines} times, or as many "
            f"(machine, time) pairs, but {len(values)} numbers follow"
        )
    matrix = []
    for first in range(0, len(values), 2 * machines):
        pairs = [value for _, value in values[first : first + 2 * machines]]
        if pairs[::2] not in (list(range(machines)), list(range(1, machines + 1))):
            raise InputError(f"line {values[first][0]}: the machines are not in order, so this is no flow shop")
        matrix.append(pairs[1::2])
    return matrix
