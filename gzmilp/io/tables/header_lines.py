"""Finds the header among the first lines of a sheet. It may take two lines, or have a line of units below it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from gzmilp.io.tables.cells import blank
from gzmilp.io.tables.headers import GUESS, Meaning, meaning
from gzmilp.io.tables.roles import Header, read_header
from gzmilp.io.tables.sheet import HEADER_WITHIN, Row
from gzmilp.io.tables.units import is_amount


@dataclass(frozen=True)
class Candidate:
    """A header, the lines that it takes, and the line after them."""

    header: Header
    lines: tuple[int, ...]
    below: Sequence[object]

    @property
    def has_times(self) -> bool:
        """Whether a time follows where the header says that one should."""
        places = [found[0] for role, found in self.header.places.items() if role in ("a", "b", "time")]
        return any(place < len(self.below) and is_amount(self.below[place]) for place in places)


def candidates(
    lines: Sequence[Row], chosen: Mapping[str, str], is_copy: Callable[[int, int], bool], across: bool
) -> Iterator[Candidate]:
    """Each line as a header. `is_copy` says of a line's cell whether it is merged with the one before it."""
    texts = [
        ["" if blank(cell) or is_copy(number, place) else str(cell).strip() for place, cell in enumerate(cells)]
        for number, cells in lines
    ]
    if lines and any(header.startswith("column ") for header in chosen.values()):  # there may be no header at all
        yield Candidate(read_header(0, [], [], chosen), (), lines[0][1])
    for k, (number, _) in enumerate(lines):
        if number > HEADER_WITHIN and not across:
            return
        labels = texts[k]
        taken: tuple[int, ...] = (number,)
        if across and (corner := next(filter(None, labels), "")) and meaning(corner).kind == "machine":
            labels = [f"{corner} {label}" if label.isdigit() else label for label in labels]
        header = read_header(number, labels, list(map(meaning, labels)), chosen)
        if k and lines[k - 1][0] == number - 1 and (joined := _joined(header, texts[k - 1], chosen)):
            header, taken = joined, (number - 1, number)
        if (after := k + 1) < len(lines) and (measured := _with_units(header, texts[after])):
            header, taken, after = measured, (*taken, lines[after][0]), after + 1
        yield Candidate(header, taken, lines[after][1] if after < len(lines) else ())


def _joined(header: Header, upper: Sequence[str], chosen: Mapping[str, str]) -> Header | None:
    """With the line above, in which "Setup" may stand over "M1" and "M2"; None if that gives nothing better."""
    if any(map(is_amount, upper)):
        return None
    spare = max(0, len(upper) - len(header.labels))
    labels, meanings, over = [*header.labels, *[""] * spare], [*header.meanings, *[Meaning()] * spare], ""
    several = sum(map(bool, upper)) > 1
    for place, (label, alone) in enumerate(zip(labels, meanings, strict=True)):
        own = upper[place] if place < len(upper) else ""
        over = own or over
        both = f"{over} {label}" if label and label != over else own * several
        sense = meaning(both)
        if not over or not both or (label and (sense.rank == GUESS or sense.kind not in ("time", "setup", "other"))):
            continue
        if sense[:2] == alone[:2]:
            sense = alone._replace(unit=alone.unit or sense.unit)
        elif header.exact and alone.kind and not header.twins:
            continue
        if sense != alone or not label:
            labels[place], meanings[place] = both, sense
    if labels == list(header.labels):
        return None
    joined = read_header(header.line, labels, meanings, chosen)
    return None if joined.missing or joined.twins else joined


def _with_units(header: Header, lower: Sequence[str]) -> Header | None:
    """With the line below, if that has nothing but units."""
    units = {place: text.strip("()[]") for place, text in enumerate(lower[: len(header.labels)]) if text}
    timed = [found[0] for role, found in header.places.items() if role in ("a", "b", "s1", "s2", "time", "setup")]
    sizes = {place: meaning(f"({units[place]})").unit for place in timed if place in units}
    if header.missing or not sizes or not all(sizes.values()) or any(map(is_amount, lower)):
        return None
    meanings = [sense._replace(unit=sizes.get(place, sense.unit)) for place, sense in enumerate(header.meanings)]
    return replace(header, meanings=meanings)
