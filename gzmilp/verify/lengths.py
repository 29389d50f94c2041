"""The makespan by two routes: formula (1) on composite jobs, and the longest path in the precedence graph."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence

Composite = tuple[int, int, int]
"""A batch as formula (1) takes it: r1, r2 and d."""

Step = tuple[int, int, int]
"""Three arcs of the graph: along machine 1, along machine 2, and from the end on machine 1 to the end on machine 2."""

Ready = tuple[int, int]
"""When the two machines first fall free."""


def formula_1(composites: Iterable[Composite], ready: Ready) -> tuple[int, int]:
    """C = max over k of (r1 up to k + r2 from k on) + all d, and the first k that attains it.

    The time until machine 2 is ready is a composite job before the others, with r1 = 0 (models/rules.md).
    """
    sum_r1, sum_r2, sum_d = 0, ready[1] - min(ready), min(ready)
    longest, critical = 0, 0
    for k, (r1, r2, d) in enumerate(composites):
        sum_r1 += r1
        if sum_r1 - sum_r2 > longest:  # r2 from k on is all r2, which is added below, less those before k
            longest, critical = sum_r1 - sum_r2, k
        sum_r2 += r2
        sum_d += d
    return longest + sum_r2 + sum_d, critical


def longest_paths(steps: Iterable[Step], ready: Ready) -> tuple[list[int], list[int]]:
    """When each step ends on machine 1, and on machine 2."""
    ends_1, ends_2 = [], []
    end_1, end_2 = ready
    for along_1, along_2, across in steps:
        end_1 += along_1
        end_2 = max(end_2 + along_2, end_1 + across)
        ends_1.append(end_1)
        ends_2.append(end_2)
    return ends_1, ends_2


def graph_length(steps: Iterable[Step], ready: Ready) -> int:
    """The longest path by networkx. Step k ends at node 2k + 2 on machine 1 and at 2k + 3 on machine 2."""
    import networkx as nx  # slow to load, and not needed to print help or read a file

    graph = nx.DiGraph()
    graph.add_weighted_edges_from(("start", machine, moment) for machine, moment in enumerate(ready))
    graph.add_weighted_edges_from(
        (2 * k + tail, 2 * k + head, length)
        for k, step in enumerate(steps)
        for (tail, head), length in zip(((0, 2), (1, 3), (2, 3)), step, strict=True)
    )
    return int(nx.dag_longest_path_length(graph))


def last_wait(steps: Iterable[Step], ready: Ready, ends_2: Sequence[int]) -> int | None:
    """The last step that machine 2 has to wait for, if there is one."""
    starts = [ready[1], *ends_2]
    return max((k for k, (_, along_2, _) in enumerate(steps) if ends_2[k] > starts[k] + along_2), default=None)


def critical_path(wait: int | None, firsts: Sequence[int], attached: bool) -> Iterator[tuple[int, str]]:
    """Machine 1 up to the batch of the step `wait`, then machine 2. `firsts` has the first step of each batch."""
    crossing = -1 if wait is None else bisect_right(firsts, wait) - 1
    for k in range(crossing + 1):
        yield k, "setup_1"
        yield k, "processing_1"
    for k in range(max(crossing, 0), len(firsts)):
        if k != crossing or (attached and wait == firsts[k]):
            yield k, "setup_2"
        yield k, "processing_2"
