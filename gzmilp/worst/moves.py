"""Random instances to climb from, and random steps to climb by."""

from gzmilp.generate import Draws
from gzmilp.worst.space import Extent, Row, Sketch, SketchFamily, Space, job_count, places, times, with_row, with_rows

_FEW_JOBS = 4
_GRIDS = (1, 2, 3, 4, 6, 12, 100)
"""A start has its times on a grid of so many steps. Worst cases are full of ties, which a coarse grid gives."""


class Moves:
    """All the randomness of one search."""

    def __init__(self, space: Space, draws: Draws) -> None:
        self._space = space
        self._draws = draws
        self._time_moves = [self._set_one] * 4 + [self._shift_some] * 4 + [self._shift_equals] * 2
        self._time_moves += [self._rescale, self._snap]
        self._shape_moves = [self._add_job, self._drop_job, self._copy_job, self._split_job]
        self._shape_moves += [self._add_family, self._move_row, self._reorder]

    def start(self) -> Sketch:
        """An instance of a random size. Small ones come more often, since a climb gets further on them."""
        draws, space = self._draws, self._space
        most_jobs = draws.choice((space.most_jobs, min(_FEW_JOBS, space.most_jobs)))
        jobs = draws.between(min(2, most_jobs), most_jobs)
        families = min(draws.between(1, jobs), draws.between(1, space.most_families))
        sizes = [1] * families
        for _ in range(jobs - families):
            sizes[draws.between(0, families - 1)] += 1
        grid = draws.choice(_GRIDS)
        setups = space.setup_times
        if draws.chance(50):  # long setups swamp what a method decides
            setups = Extent(setups.low, setups.low)
        members = []
        for size in sizes:
            rows = tuple(self._row(grid) for _ in range(size))
            members.append(SketchFamily(self._time(setups, grid), self._time(setups, grid), rows))
        return tuple(members)

    def step(self, sketch: Sketch) -> Sketch:
        """A neighbour within the space, or the sketch itself if there seems to be none."""
        for _ in range(20):
            moves = self._time_moves if self._draws.chance(75) else self._shape_moves
            neighbour = self._draws.choice(moves)(sketch)
            if neighbour != sketch and self._space.holds(neighbour):
                return neighbour
        return sketch

    def _time(self, extent: Extent, grid: int) -> int:
        if self._draws.chance(25):
            return extent.low
        return extent.low + ((extent.high - extent.low) * self._draws.between(0, grid) + grid // 2) // grid

    def _row(self, grid: int) -> Row:
        return Row(self._time(self._space.job_times, grid), self._time(self._space.job_times, grid))

    def _index(self, count: int) -> int:
        return self._draws.between(0, count - 1)

    def _shift(self, values: list[int]) -> int:
        """Up or down. Short and long shifts are about equally likely."""
        longest = 2 ** self._draws.between(0, max(values).bit_length())
        return self._draws.choice((-1, 1)) * self._draws.between(1, longest)

    def _set_one(self, sketch: Sketch) -> Sketch:
        """To an end of its extent, to a value that ties with others, or to any."""
        draws, values = self._draws, times(sketch)
        index = self._index(len(values))
        low, high = self._space.extents(sketch)[index]
        one, other = draws.choice(values), draws.choice(values)
        values[index] = draws.choice((low, low, high, one, one + other, abs(one - other), draws.between(low, high)))
        return self._space.with_times(sketch, values)

    def _shift_some(self, sketch: Sketch) -> Sketch:
        """Up to three by one amount, since a ratio is mostly largest on a ridge where several sums are equal."""
        values = times(sketch)
        shift = self._shift(values)
        for _ in range(self._draws.between(1, 3)):
            values[self._index(len(values))] += self._draws.choice((-shift, shift))
        return self._space.with_times(sketch, values)

    def _shift_equals(self, sketch: Sketch) -> Sketch:
        """All that are at or near one value."""
        values = times(sketch)
        chosen, shift = self._draws.choice(values), self._shift(values)
        reach = self._draws.choice((0, 1, chosen // 10))
        shifted = [value + shift if abs(value - chosen) <= reach else value for value in values]
        return self._space.with_times(sketch, shifted)

    def _rescale(self, sketch: Sketch) -> Sketch:
        """Stretch the times to the limit, or shorten them to make room above. A 1 may only break a tie, and stays."""
        values = times(sketch)
        target = self._space.job_times.high * self._draws.choice((6, 6, 4, 3, 2)) // 6
        scaled = [value if value <= 1 else max(1, value * target // max(values)) for value in values]
        return self._space.with_times(sketch, scaled)

    def _snap(self, sketch: Sketch) -> Sketch:
        """Every time to a grid, which makes near ties exact."""
        values, grid = times(sketch), self._draws.choice(_GRIDS[:-1])
        unit = max(1, max(values) // grid)
        return self._space.with_times(sketch, [(value + unit // 2) // unit * unit for value in values])

    def _add_job(self, sketch: Sketch) -> Sketch:
        family = self._index(len(sketch))
        return with_rows(sketch, family, (*sketch[family].rows, self._new_row(sketch)))

    def _add_family(self, sketch: Sketch) -> Sketch:
        low = self._space.setup_times.low
        return (*sketch, SketchFamily(low, low, (self._new_row(sketch),)))

    def _new_row(self, sketch: Sketch) -> Row:
        """Its times are from those that are there, or the least, so that it disturbs little."""
        extent = self._space.job_times
        values = [extent.low] * job_count(sketch) + times(sketch)
        return Row(extent.nearest(self._draws.choice(values)), extent.nearest(self._draws.choice(values)))

    def _any_row(self, sketch: Sketch) -> tuple[int, int, Row]:
        family, index = self._draws.choice(places(sketch))
        return family, index, sketch[family].rows[index]

    def _drop_job(self, sketch: Sketch) -> Sketch:
        family, index, row = self._any_row(sketch)
        return with_row(sketch, family, index, row._replace(copies=row.copies - 1))

    def _copy_job(self, sketch: Sketch) -> Sketch:
        family, index, row = self._any_row(sketch)
        return with_row(sketch, family, index, row._replace(copies=row.copies + 1))

    def _split_job(self, sketch: Sketch) -> Sketch:
        """A copy becomes a row of its own, and a single job two jobs with the same work."""
        family, index, row = self._any_row(sketch)
        if row.copies > 1:
            return with_row(sketch, family, index, row._replace(copies=row.copies - 1), row._replace(copies=1))
        a, b = (self._draws.choice((0, time // 2, time)) for time in (row.a, row.b))
        split = with_row(sketch, family, index, Row(a, b), Row(row.a - a, row.b - b))
        return self._space.with_times(split, times(split))

    def _move_row(self, sketch: Sketch) -> Sketch:
        """To another family, or to a new one with the setups of its own."""
        family, index, row = self._any_row(sketch)
        rest = with_row(sketch, family, index)
        target = self._index(len(rest) + 1)
        if target == len(rest):
            return (*rest, sketch[family]._replace(rows=(row,)))
        return with_rows(rest, target, (*rest[target].rows, row))

    def _reorder(self, sketch: Sketch) -> Sketch:
        """Methods break ties by position."""
        if self._draws.chance(50):
            return tuple(sketch[family] for family in self._draws.shuffled(len(sketch)))
        family = self._index(len(sketch))
        rows = sketch[family].rows
        return with_rows(sketch, family, [rows[index] for index in self._draws.shuffled(len(rows))])
