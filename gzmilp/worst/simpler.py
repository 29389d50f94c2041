"""What makes one instance simpler than another, and the simpler ones that are worth a try."""

from collections.abc import Iterator
from itertools import chain, combinations, islice, permutations
from math import gcd

from gzmilp.worst.space import Row, Sketch, Space, job_count, places, times, with_row, with_rows

_ROUND_MAXIMA = (1, 2, 3, 4, 5, 6, 8, 10, 12, 20, 30, 50, 100, 1000)
_COARSE_MAXIMA = 3

Complexity = tuple[int, int, int, int, int]


def complexity(sketch: Sketch) -> Complexity:
    """Fewer jobs come first, then fewer families, fewer rows, rounder times and shorter times."""
    values = times(sketch)
    digits = sum(len(str(value).rstrip("0")) for value in values)
    return job_count(sketch), len(sketch), len(places(sketch)), digits, sum(values)


def simpler(space: Space, sketch: Sketch) -> Iterator[Sketch]:
    """The boldest come first, since a slow method has time for only a few."""
    own = complexity(sketch)
    for shape, values in _candidates(sketch):
        candidate = space.with_times(shape, values)
        if complexity(candidate) < own:
            yield candidate


def _candidates(sketch: Sketch) -> Iterator[tuple[Sketch, list[int]]]:
    shapes = smaller_shapes(sketch)
    for shape in shapes:
        yield shape, times(shape)
    for values in chain(_rescaled(times(sketch)), _with_values_replaced(times(sketch))):
        yield sketch, values
    for shape in shapes:  # what a job's loss costs, rounding the others may win back
        for values in islice(_rescaled(times(shape)), _COARSE_MAXIMA):
            yield shape, values


def smaller_shapes(sketch: Sketch) -> list[Sketch]:
    """With jobs or families left out or joined. A joined job's times may lie outside the space."""
    return [shape for shape in dict.fromkeys(_smaller_shapes(sketch)) if shape and shape != sketch]


def _smaller_shapes(sketch: Sketch) -> Iterator[Sketch]:
    for family in range(len(sketch)):
        yield (sketch[family],)
    for family in range(len(sketch)):
        yield with_rows(sketch, family, ())
    for family, index in places(sketch):
        row = sketch[family].rows[index]
        yield with_row(sketch, family, index)
        yield with_row(sketch, family, index, row._replace(copies=row.copies - 1))
        yield with_row(sketch, family, index, Row(row.a * row.copies, row.b * row.copies))
    for family, member in enumerate(sketch):
        for first, second in combinations(range(len(member.rows)), 2):
            one, other = member.rows[first], member.rows[second]
            rest = with_row(sketch, family, second)
            yield with_row(rest, family, first, Row(one.a + other.a, one.b + other.b, one.copies))
            yield with_row(rest, family, first, one._replace(copies=one.copies + other.copies))
    for kept, joined in permutations(range(len(sketch)), 2):
        merged = with_rows(sketch, kept, sketch[kept].rows + sketch[joined].rows)
        yield with_rows(merged, joined, ())


def _rescaled(values: list[int]) -> Iterator[list[int]]:
    longest = max(values)
    if not longest:
        return
    divisor = gcd(*values)
    for maximum in _ROUND_MAXIMA:
        yield [(2 * value * maximum + longest) // (2 * longest) for value in values]
    yield [value // divisor for value in values]


def _with_values_replaced(values: list[int]) -> Iterator[list[int]]:
    """One time, and then all that equal it, by each rounder or shorter value."""
    for index in range(len(values)):
        yield [*values[:index], 0, *values[index + 1 :]]
    for index, old in enumerate(values):
        for new in _rounder(old, values):
            yield [new if value == old else value for value in values]
            yield [*values[:index], new, *values[index + 1 :]]


def _rounder(value: int, values: list[int]) -> list[int]:
    options = {0, 1, value // 2, value - 1, *values}
    for exponent in range(1, len(str(value)) + 1):
        unit = 10**exponent
        below = value // unit * unit
        options |= {below - unit, below, below + unit}
    return sorted(option for option in options if option >= 0 and option != value)
