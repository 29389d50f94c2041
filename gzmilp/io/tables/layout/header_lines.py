"""The lines of a block that may be its header. One may take two lines, or have a line of units below it."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from gzmilp.io.tables.answers import Answers
from gzmilp.io.tables.cells import is_amount, reads_as_amount
from gzmilp.io.tables.grid import HEADER_WITHIN, Grid, Line
from gzmilp.io.tables.headers import GUESS, TIME_ROLES, meaning
from gzmilp.io.tables.layout.roles import Header, with_roles

_COLUMNS_WITHIN = 5
"""The columns in which a table that runs across may have its header."""


def candidates(block: Grid, answers: Answers) -> Iterator[Header]:
    """Each of the first lines as the header of a table of jobs."""
    lines, chosen = block.top, answers.columns
    if lines and answers.by_place:
        yield with_roles(no_header(block, lines[0]), chosen)
    for k, line in enumerate(lines[: _COLUMNS_WITHIN if block.across else HEADER_WITHIN]):
        header = with_roles(plain_line(block, line, lines[k + 1] if k + 1 < len(lines) else Line(0)), chosen)
        if k and not block.has_gap(lines[k - 1].number, line.number):
            header = _with_line_above(header, lines[k - 1], chosen)
        if k + 1 < len(lines):
            timed = [found[0] for role, found in header.places.items() if role in TIME_ROLES]
            header = with_units(header, lines[k + 1 : k + 3], header.labels if header.missing else timed)
        yield header


def no_header(block: Grid, first: Line) -> Header:
    """That of a block whose jobs start in this line, with nothing above to name their columns."""
    return Header(block, 0, (), {}, {}, first)


def labels_in(block: Grid, line: Line) -> dict[int, str]:
    """The line's cells as text. A merged cell stands only in its first place."""
    return {place: cell.text.strip() for place, cell in line.items() if block.source_place(cell, place) == place}


def plain_line(block: Grid, line: Line, below: Line) -> Header:
    """The line as a header, whose columns have no roles yet."""
    labels = labels_in(block, line)
    if block.across and meaning(corner := next(iter(labels.values()), "")).kind == "machine":
        labels = {place: f"{corner} {label}" if label.isdigit() else label for place, label in labels.items()}
    meanings = {place: meaning(label) for place, label in labels.items()}
    return Header(block, line.number, (line.number,), labels, meanings, below)


def _with_line_above(header: Header, above: Line, chosen: Mapping[str, str]) -> Header:
    """If that completes it, or tells its labels apart as "Saw" and "Drill" do over "Setup, Run, Setup, Run"."""
    upper, both = labels_in(header.block, above), (above.number, header.line)
    if any(map(is_amount, above.cells)) or _is_a_job(header, upper):
        return header
    joined = under(header, upper)
    apart = _told_apart(header, joined, upper)
    for other in apart, joined:
        if other.labels != header.labels:
            other = with_roles(other, chosen)
            if not other.missing and not other.twins:
                return replace(other, lines=both)
    if header.missing and apart.labels != joined.labels:
        return replace(with_roles(apart, chosen), lines=both)
    return header


def _is_a_job(header: Header, upper: Mapping[int, str]) -> bool:
    """Whether the line has numbers, and a name below a header of its own. "Job, 1, 2" below "Machine" has not."""
    names = [place for place, label in header.labels.items() if not reads_as_amount(label)]
    is_named = any(upper.get(k, header.label(k)) != header.label(k) and not header.meaning(k).kind for k in names)
    return is_named and len(names) < len(header.labels)


def _over(header: Header, upper: Mapping[int, str]) -> Iterator[tuple[int, str]]:
    """Each place, with the label above it or else the last one to the left of that."""
    over = ""
    for place in sorted({*upper, *header.labels}):
        over = upper.get(place, over)
        if over:
            yield place, over


def under(header: Header, upper: Mapping[int, str]) -> Header:
    """With the line above, in which "Setup" may stand over "M1" and "M2"."""
    if any(map(reads_as_amount, upper.values())):
        return header
    labels, meanings = dict(header.labels), dict(header.meanings)
    for place, over in _over(header, upper):
        label, alone = header.label(place), header.meaning(place)
        own = upper.get(place, "") if len(upper) > 1 else ""
        both = f"{over} {label}" if label and label != over else own
        sense = meaning(both)
        if not both or (label and (sense.rank == GUESS or sense.kind not in ("time", "setup", "other"))):
            continue
        if alone.kind == "machine":  # the names of machines, also below the title "Setups"
            continue
        if sense[:2] == alone[:2]:
            sense = alone._replace(unit=alone.unit or sense.unit, per=alone.per or sense.per)
        elif header.exact and alone.kind and not header.twins:
            continue
        if sense != alone or not label:
            labels[place], meanings[place] = both, sense
    return replace(header, labels=dict(sorted(labels.items())), meanings=dict(sorted(meanings.items())))


def _told_apart(header: Header, joined: Header, upper: Mapping[int, str]) -> Header:
    """With the label above in front of each that stands more than once, known word or not."""
    uses = Counter(header.labels.values())
    repeated = {place: over for place, over in _over(header, upper) if uses[header.label(place)] > 1}
    labels = {place: f"{over} {header.label(place)}" for place, over in repeated.items()}
    are_apart = len(set(joined.labels.values())) == len(joined.labels)
    if are_apart or len(set(labels.values())) < len(labels) or any(map(reads_as_amount, uses)):
        return joined
    labels = {place: label for place, label in labels.items() if joined.label(place) == header.label(place)}
    meanings = {place: meaning(label) for place, label in labels.items()}
    return replace(joined, labels={**joined.labels, **labels}, meanings={**joined.meanings, **meanings})


def with_units(header: Header, lower: Sequence[Line], timed: Collection[int]) -> Header:
    """With the first of the lines below, if that has nothing but units in these places. A dash is passed over."""
    if any(map(is_amount, lower[0].cells)):
        return header
    texts = {place: text for place, text in labels_in(header.block, lower[0]).items() if place in timed}
    said = {place: meaning(f"({text.strip('()[]')})") for place, text in texts.items() if any(map(str.isalpha, text))}
    known = {place: sense for place, sense in said.items() if sense.unit or sense.per}
    if not (known or lower[0].is_rule) or (known != said and not (header.missing and len(known) > 1)):
        return header
    meanings = dict(header.meanings)
    for place, sense in known.items():
        meanings[place] = header.meaning(place)._replace(unit=sense.unit, per=sense.per)
    below = lower[1] if len(lower) > 1 else Line(0)
    return replace(header, meanings=meanings, lines=(*header.lines, lower[0].number), below=below)
