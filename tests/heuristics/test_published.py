"""PRK and MJR against a word-for-word version of their definitions."""

from helpers.support import instance_of, lot_streaming, problems, seeds
from hypothesis import given

import gzmilp


def literal(problem):
    """UJR, PRK and MJR, with each batch as (family, list of jobs) and formula (1) evaluated anew after each move."""

    def parts(batch):
        s1, s2 = problem.families[batch[0]][:2]
        p1, p2 = sum(a for a, _ in batch[1]), sum(b for _, b in batch[1])
        if problem.detached:
            return max(0, s1 + p1 - s2), max(p2, s2 + p2 - s1 - p1), min(s2, s1 + p1)
        return s1 + p1, s2 + p2, 0

    def johnson(pair):
        return (0, pair[0]) if pair[0] <= pair[1] else (1, -pair[1])

    def evaluate(sequence):
        r = list(map(parts, sequence))
        terms = [sum(x[0] for x in r[: k + 1]) + sum(x[1] for x in r[k:]) for k in range(len(r))]
        return max(terms) + sum(x[2] for x in r), terms.index(max(terms))

    def peel(sequence, k):
        family, jobs = sequence[k][0], sorted(sequence[k][1], key=johnson)
        for moved in range(1, len(jobs)):
            value, critical = evaluate(
                [*sequence[:k], (family, jobs[:moved]), (family, jobs[moved:]), *sequence[k + 1 :]]
            )
            yield value
            if critical != k + 1:
                return

    batches = [(i, [(a, b) for a, b, n in f.rows() for _ in range(n)]) for i, f in enumerate(problem.families)]
    start = sorted(batches, key=lambda batch: johnson(parts(batch)))
    ujr, w = evaluate(start)
    seen, sequence = [ujr], start
    for k, (i, jobs) in enumerate(start):
        first = [(a, b) for a, b in jobs if (a <= b) == (k > w)]
        second = [(a, b) for a, b in jobs if (a <= b) != (k > w)]
        if k != w and first and second and sum(abs(a - b) for a, b in first) > problem.families[i][k < w]:
            at = batches.index((i, jobs))
            batches[at : at + 1] = (i, first), (i, second)
            sequence = sorted(batches, key=lambda batch: johnson(parts(batch)))
            value, critical = evaluate(sequence)
            seen.append(value)
            if sequence[critical] != start[w]:
                break
    else:
        seen += peel(sequence, sequence.index(start[w]))
    return {"ujr": ujr, "prk": min([ujr, *peel(start, w)]), "mjr": min(seen)}


@given(problems(jobs=8) | problems(jobs=40) | seeds.map(lot_streaming))
def test_the_fast_heuristics_follow_their_definitions(problem):
    instance = instance_of(problem)
    assert {name: gzmilp.solve(instance, name).makespan for name in ("ujr", "prk", "mjr")} == literal(problem)
