"""The rows and columns that the user keeps or drops."""

from collections.abc import Sequence
from dataclasses import replace

from gzmilp.errors import InputError
from gzmilp.io.tables.answers import Answers, Stretch
from gzmilp.io.tables.grid import Grid, Line, Marked


def marked(sheets: Sequence[Grid], answers: Answers, home: str) -> list[Grid]:
    """The sheets with their kept lines marked and their dropped lines gone. The jobs are on the sheet `home`."""
    for stretch in *answers.keep, *answers.drop:
        if not any(_touches(stretch, sheet) for sheet in sheets if sheet.name == (stretch.sheet or home)):
            raise InputError(f"there is nothing in {stretch.text!r} to keep or drop")
    return [_marked(sheet, _on(sheet, answers.keep, home), _on(sheet, answers.drop, home)) for sheet in sheets]


def _extent(sheet: Grid, of_columns: bool) -> int:
    if of_columns:
        return max((max(line.places[-1], line.fields) for line in sheet.lines), default=0)
    return sheet.lines[-1].number if sheet.lines else 0


def _touches(stretch: Stretch, sheet: Grid) -> bool:
    return stretch.numbers[0] <= _extent(sheet, stretch.of_columns)


def _on(sheet: Grid, stretches: Sequence[Stretch], home: str) -> Marked:
    own = [stretch for stretch in stretches if sheet.name == (stretch.sheet or home)]

    def numbers(of_columns: bool) -> frozenset[int]:
        ranges = [stretch.numbers for stretch in own if stretch.of_columns == of_columns]
        end = _extent(sheet, of_columns) + 1 if ranges else 0
        return frozenset(number for part in ranges for number in range(part.start, min(part.stop, end)))

    return Marked(numbers(False), numbers(True))


def _marked(sheet: Grid, kept: Marked, dropped: Marked) -> Grid:
    if kept.lines & dropped.lines or kept.crossing & dropped.crossing:
        raise InputError("--keep and --drop name the same line")
    lines = [line for line in sheet.lines if line.number not in dropped.lines]
    if dropped.crossing:
        lines = [_without(line, dropped.crossing) for line in lines]
    return replace(sheet, lines=tuple(line for line in lines if line.cells), kept=kept, dropped=dropped, whole=sheet)


def _without(line: Line, places: frozenset[int]) -> Line:
    left = {place: cell for place, cell in line.items() if place not in places}
    return Line(line.number, tuple(left), tuple(left.values()), line.fields)
