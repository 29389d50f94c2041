"""Classic flow shop benchmarks, such as Taillard's and the OR-Library's, as instances."""

import re
from collections.abc import Sequence

from gzmilp.core.checks import check_choice, check_whole
from gzmilp.display.text import counted
from gzmilp.errors import InputError, listed
from gzmilp.generate import Draws, check_setup_range
from gzmilp.instance import Availability, Family, Instance, Job, Setups
from gzmilp.io.encodings import decode
from gzmilp.io.files import about
from gzmilp.io.json_text import load_json
from gzmilp.io.matrices import LAYOUTS, Matrix, json_matrices, text_matrices
from gzmilp.io.sources import Source, SourceLike, open_source
from gzmilp.times import Time

GROUPINGS = ("blocks", "cyclic", "random")


class BenchmarkFileError(InputError):
    """A flow shop benchmark stands where an instance should."""


def read_flowshop(
    path: "SourceLike | Source",
    *,
    machines: Sequence[int] = (1, 2),
    families: int | None = None,
    grouping: str = "blocks",
    setup_range: Sequence[int] = (0, 0),
    setups: Setups | str = Setups.DETACHED,
    availability: Availability | str = Availability.BATCH,
    seed: int = 0,
    layout: str | None = None,
    encoding: str | None = None,
) -> list[Instance]:
    """Each instance of a benchmark file, cut down to two of its machines (counted from 1).

    Without `families`, each job is a family of its own. Setups are drawn from `setup_range`. `layout`, "jobs" or
    "machines", says what each row of a matrix stands for; each instance's `notes` name the layout that was taken.
    """
    check_choice("grouping", grouping, GROUPINGS)
    if layout is not None:
        check_choice("layout", layout, LAYOUTS)
    low, high = check_setup_range(setup_range)
    seed = check_whole("the seed", seed, 0)
    machines = [check_whole("a machine", machine, 0) for machine in listed("machines", machines)]
    if len(machines) != 2 or machines[0] == machines[1]:
        raise InputError("choose two different machines")
    source, instances = open_source(path, encoding), []
    with about(source.label):
        matrices = _matrices(source, layout)
        shown = {matrix.layout for matrix in matrices if matrix.layout and not matrix.form}
        for number, matrix in enumerate(matrices, 1):
            jobs, notes = _jobs(matrix, layout, shown)
            first, second = (check_whole("a machine", machine, 1, len(jobs[0])) for machine in machines)
            if len(jobs[0]) > 2:
                notes.append(f"kept the machines {first} and {second} of {len(jobs[0])}")
            count = len(jobs) if families is None else check_whole("the number of families", families, 1, len(jobs))
            draws = Draws("flowshop", number, seed)
            members: list[list[Job]] = [[] for _ in range(count)]
            ranks = draws.shuffled(len(jobs)) if grouping == "random" else range(len(jobs))
            for job, (times, rank) in enumerate(zip(jobs, ranks, strict=True), 1):
                family = rank % count if grouping == "cyclic" else rank * count // len(jobs)
                members[family].append(Job(times[first - 1], times[second - 1], name=str(job)))
            origin = {"source": source.path.name, "index": number, "machines": [first, second], "families": count}
            origin |= {"grouping": grouping, "setup_range": [low, high], "seed": seed}
            origin |= {"layout": layout} if layout else {}
            name = f"{source.name}-{number}" if len(matrices) > 1 else source.name
            drawn = [Family((draws.between(low, high), draws.between(low, high)), jobs) for jobs in members]
            notes += matrix.notes
            instances.append(Instance(drawn, setups, name, origin, notes=notes, availability=availability))
    return instances


def is_benchmark(source: Source) -> bool:
    """Whether the file reads as a benchmark. One whose lines start with empty cells is a table."""
    if re.search(rb"\n[,;]+\d", source.data):
        return False
    try:
        return any(len(matrix.rows) > 1 and len(matrix.rows[0]) > 1 for matrix in _matrices(source, None))
    except InputError:
        return False


def _matrices(source: Source, layout: str | None) -> list[Matrix]:
    if source.frame is not None:
        raise InputError("a benchmark is a file; gzmilp.read takes a table")
    try:
        document = load_json(source.data, source.encoding) if source.is_json else None
    except InputError:
        if source.path.suffix.lower() == ".json":
            raise
        document = None  # a heading in brackets
    if document is not None:
        matrices = json_matrices(document)
    else:
        matrices = text_matrices(decode(source.data, source.encoding), layout)
    if not matrices:
        raise InputError("no line with the numbers of jobs and machines was found")
    return matrices


def _jobs(matrix: Matrix, asked: str | None, shown: set[str]) -> tuple[Sequence[Sequence[Time]], list[str]]:
    """Each job's times, and a note of how they were found. `shown` has the layouts that the file's matrices show."""
    if matrix.form and asked not in (None, matrix.layout):
        raise InputError(f"{matrix.place}: the file has {matrix.form}, which --layout {asked} contradicts")
    follows = not asked and not matrix.layout and len(shown) == 1
    layout = asked or matrix.layout or (min(shown) if follows else matrix.usual)
    jobs: Sequence[Sequence[Time]] = matrix.rows if layout == "jobs" else list(zip(*matrix.rows, strict=True))
    note = f"read {counted(len(jobs), 'job')} on {counted(len(jobs[0]), 'machine')}, with the layout '{layout}': "
    note += matrix.form or f"a row for each {layout[:-1]}"
    other = f"--layout {LAYOUTS[layout == 'jobs']}"
    if follows:
        note += ", as in the file's other instances"
    elif not asked and not matrix.layout:
        note += f"; the file does not show this, so give {other} if it is wrong"
    elif not asked and not matrix.form and len(jobs) < len(jobs[0]):
        note += f"; give {other} if the number of machines comes first"
    return jobs, [note]
