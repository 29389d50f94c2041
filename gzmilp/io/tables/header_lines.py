"""The lines of a block that may be its header. One may take two lines, or have a line of units below it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from gzmilp.io.tables.cells import blank
from gzmilp.io.tables.headers import GUESS, TIME_ROLES, Meaning, meaning
from gzmilp.io.tables.roles import Header, with_roles
from gzmilp.io.tables.sheet import HEADER_WITHIN, Line, Sheet
from gzmilp.io.tables.units import is_amount

_COLUMNS_WITHIN = 5
"""The columns in which a table that runs across may have its header."""


def candidates(block: Sheet, chosen: Mapping[str, str]) -> Iterator[Header]:
    """Each of the first lines as the header of a table of jobs."""
    lines = block.top
    if lines and any(label.startswith("column ") for label in chosen.values()):  # there may be no header at all
        yield with_roles(Header(block, 0, (), [], [], lines[0][1], {}, []), chosen)
    for k, line in enumerate(lines[: _COLUMNS_WITHIN if block.across else HEADER_WITHIN]):
        header = with_roles(plain_line(block, line, lines[k + 1][1] if k + 1 < len(lines) else ()), chosen)
        if k and not block.has_gap(lines[k - 1][0], line[0]):
            joined = under(header, labels_in(block, lines[k - 1]))
            if joined.labels != header.labels and not (joined := with_roles(joined, chosen)).missing + joined.twins:
                header = replace(joined, lines=(lines[k - 1][0], line[0]))
        if not header.missing and k + 1 < len(lines):
            timed = [found[0] for role, found in header.places.items() if role in TIME_ROLES]
            header = with_units(header, lines[k + 1 : k + 3], timed)
        yield header


def labels_in(block: Sheet, line: Line) -> list[str]:
    """The line's cells as text. A merged cell stands only in its first place."""
    number, cells = line
    return [
        "" if blank(cell) or block.merged.get((number, place), (0, place))[1] != place else str(cell).strip()
        for place, cell in enumerate(cells)
    ]


def plain_line(block: Sheet, line: Line, below: Sequence[object]) -> Header:
    """The line as a header, whose columns have no roles yet."""
    labels = labels_in(block, line)
    if block.across and meaning(corner := next(filter(None, labels), "")).kind == "machine":
        labels = [f"{corner} {label}" if label.isdigit() else label for label in labels]
    return Header(block, line[0], (line[0],), labels, list(map(meaning, labels)), below, {}, [])


def under(header: Header, upper: Sequence[str]) -> Header:
    """With the line above, in which "Setup" may stand over "M1" and "M2"."""
    if any(map(is_amount, upper)):
        return header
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
        if alone.kind == "machine":  # the names of machines, also below the title "Setups"
            continue
        if sense[:2] == alone[:2]:
            sense = alone._replace(unit=alone.unit or sense.unit, per=alone.per or sense.per)
        elif header.exact and alone.kind and not header.twins:
            continue
        if sense != alone or not label:
            labels[place], meanings[place] = both, sense
    return replace(header, labels=labels, meanings=meanings)


def with_units(header: Header, lower: Sequence[Line], timed: Sequence[int]) -> Header:
    """With the first of the lines below, if that has nothing but units in these places."""
    texts = labels_in(header.sheet, lower[0])[: len(header.labels)]
    said = {place: meaning(f"({text.strip('()[]')})") for place, text in enumerate(texts) if text and place in timed}
    if not said or not all(sense.unit or sense.per for sense in said.values()) or any(map(is_amount, lower[0][1])):
        return header
    meanings = list(header.meanings)
    for place, sense in said.items():
        meanings[place] = meanings[place]._replace(unit=sense.unit, per=sense.per)
    below = lower[1][1] if len(lower) > 1 else ()
    return replace(header, meanings=meanings, lines=(*header.lines, lower[0][0]), below=below)
