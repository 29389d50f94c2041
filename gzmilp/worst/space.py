"""The small instances among which the search moves, as plain numbers."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from gzmilp.instance import Family, Instance, Job


class Row(NamedTuple):
    """Identical jobs."""

    a: int
    b: int
    copies: int = 1


class SketchFamily(NamedTuple):
    """A family."""

    setup_1: int
    setup_2: int
    rows: tuple[Row, ...]


Sketch = tuple[SketchFamily, ...]
"""An instance without its names and terms."""


class Extent(NamedTuple):
    """The values that a time may take."""

    low: int
    high: int

    def nearest(self, value: int) -> int:
        """The allowed value that is nearest to this one."""
        return max(self.low, min(self.high, value))


@dataclass(frozen=True)
class Space:
    """The limits of a search."""

    most_jobs: int
    most_families: int
    job_times: Extent
    setup_times: Extent

    def holds(self, sketch: Sketch) -> bool:
        """Whether its size is allowed. `with_times` sees to the times."""
        return 1 <= len(sketch) <= self.most_families and job_count(sketch) <= self.most_jobs

    def smallest(self) -> Sketch:
        """One short job."""
        time = self.job_times.nearest(1)
        return (SketchFamily(self.setup_times.low, self.setup_times.low, (Row(time, time),)),)

    def narrowed(self, span: int) -> "Space":
        """The part in which no time is more than `span` above its least value."""
        job_times, setup_times = (
            Extent(low, min(high, low + span)) for low, high in (self.job_times, self.setup_times)
        )
        return replace(self, job_times=job_times, setup_times=setup_times)

    def extents(self, sketch: Sketch) -> list[Extent]:
        """That of each of its `times`."""
        extents = []
        for member in sketch:
            extents += [self.setup_times] * 2
            extents += [self.job_times] * (2 * len(member.rows))
        return extents

    def with_times(self, sketch: Sketch, values: Iterable[int]) -> Sketch:
        """The sketch with other `times`, each moved into its extent."""
        allowed = (extent.nearest(value) for extent, value in zip(self.extents(sketch), values, strict=True))
        members = []
        for member in sketch:
            setup_1, setup_2 = next(allowed), next(allowed)
            rows = tuple(Row(next(allowed), next(allowed), row.copies) for row in member.rows)
            members.append(SketchFamily(setup_1, setup_2, rows))
        return tuple(members)


def times(sketch: Sketch) -> list[int]:
    """For each family its two setups, and then a and b of each row."""
    values = []
    for member in sketch:
        values += [member.setup_1, member.setup_2]
        for row in member.rows:
            values += [row.a, row.b]
    return values


def job_count(sketch: Sketch) -> int:
    """With every copy counted."""
    return sum(row.copies for member in sketch for row in member.rows)


def places(sketch: Sketch) -> list[tuple[int, int]]:
    """For each row, the index of its family and its index there."""
    return [(family, index) for family, member in enumerate(sketch) for index in range(len(member.rows))]


def with_rows(sketch: Sketch, family: int, rows: Iterable[Row]) -> Sketch:
    """The sketch with other rows in one family. A row without copies goes, and so does a family without rows."""
    kept = tuple(row for row in rows if row.copies)
    middle = (sketch[family]._replace(rows=kept),) if kept else ()
    return (*sketch[:family], *middle, *sketch[family + 1 :])


def with_row(sketch: Sketch, family: int, index: int, *new: Row) -> Sketch:
    """The sketch with these rows, or none, in the place of one."""
    rows = sketch[family].rows
    return with_rows(sketch, family, (*rows[:index], *new, *rows[index + 1 :]))


def instance_of(sketch: Sketch) -> Instance:
    """With the default terms."""
    families = [
        Family((member.setup_1, member.setup_2), [Job(row.a, row.b, count=row.copies) for row in member.rows])
        for member in sketch
    ]
    return Instance(families, name="worst")
