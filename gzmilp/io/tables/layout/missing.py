"""The question of a header that lacks the times, or the names that a row for each operation needs."""

from collections.abc import Mapping, Sequence
from itertools import combinations, pairwise, permutations, product

from gzmilp.display.text import some
from gzmilp.errors import NoTableError
from gzmilp.io.doubts import Doubt, naming
from gzmilp.io.tables.cells import is_amount, reads_as_amount
from gzmilp.io.tables.grid import HEADER_WITHIN, quoted
from gzmilp.io.tables.headers import LONGEST_HEADER, PROCESSING_ROLES, meaning, speaks_of_setups, words_in
from gzmilp.io.tables.hints import is_plainly_else, speaks_of_things
from gzmilp.io.tables.layout.directions import line_names
from gzmilp.io.tables.layout.roles import Header, with_roles

MOST_OFFERED = 8
_MOST_COLUMNS, _MOST_RIVALS = 40, 2

NO_HEADER = f"no header was found in the first {HEADER_WITHIN} rows"


def completed(header: Header, rivals: Sequence[Header], chosen: Mapping[str, str]) -> tuple[dict[str, str], Doubt]:
    """The doubt, and the headers of its first answer. Reading goes on with these, only to find the other doubts.

    The `rivals` head other blocks, which lack as much and may have the jobs just as well.
    """
    timed = [role for role in header.missing if role in PROCESSING_ROLES]
    named = [role for role in header.missing if role not in timed]
    numbers, texts = _free_columns(header)
    ways = product(_ways(_could_be_times(numbers, len(timed)), len(timed)), _ways(texts, len(named)))
    readings = [dict(zip([*timed, *named], [*times, *names], strict=True)) for times, names in ways]
    readings = readings[: 2 * MOST_OFFERED]
    place, question = _question(header, chosen)
    if not readings or with_roles(header, {**chosen, **readings[0]}).missing:
        rates = "; a rate is no time" if any(sense.is_rate for sense in header.meanings.values()) else ""
        example = naming("", ((role, "HEADER") for role in header.missing)).typed
        raise NoTableError(f"{place}: {question}{rates}; name the role of each column as in {example}")
    names = [name for name in line_names(header)[1] if not reads_as_amount(name) and meaning(name).kind != "job"]
    may_be_turned = len(timed) == 2 and len(set(names[:2])) == 2 and len(header.free()) > max(2, len(names) - 3)
    if may_be_turned and len(header.places) < 2:
        readings.append({"a": names[0], "b": names[1]})
    for rival in rivals[:_MOST_RIVALS] if timed == ["a", "b"] else ():
        own = [label for label in _could_be_times(_free_columns(rival)[0], 2) if label not in header.labels.values()]
        readings += [{"a": one, "b": two} for one, two in pairs_of(own)]
        numbers = [*numbers, *own] if len(own) > 1 else numbers
    answers = (naming(f"for {', then '.join(map(quoted, way.values()))}", way.items()) for way in readings)
    others = [*numbers, *texts] if named else numbers
    is_open = len(others) > len(header.missing)
    if len(timed) == 2:
        question += "; which columns have the times on the first machine and on the second?"
    view = header.block.view([*header.lines], header.free())
    return readings[0], Doubt(place, question, tuple(answers), view, (*timed, *named) if is_open else (), tuple(others))


def _question(header: Header, chosen: Mapping[str, str]) -> tuple[str, str]:
    if not header.lines:
        return header.block.line_name(header.below.number), NO_HEADER
    lacking = " or ".join(quoted(chosen.get(role, role)) for role in header.missing)
    present = some([quoted(label) for label in header.labels.values()], _MOST_COLUMNS)
    question = f"the header has no column {lacking}, only {present}"
    return header.block.line_name(header.line), question


def _free_columns(header: Header) -> tuple[list[str], list[str]]:
    """The handles of the columns without a role: those that have mostly numbers, and the others."""
    numbers, texts = list[str](), list[str]()
    for place in sorted(header.free(True) + header.free(False))[:_MOST_COLUMNS]:
        cells = list(filter(None, (line.at(place) for line in header.body)))
        (numbers if 2 * sum(map(is_amount, cells)) > len(cells) else texts).append(header.handle(place))
    return numbers, texts


def _could_be_times(labels: list[str], needed: int) -> list[str]:
    """Without those whose headers say something else, as long as enough are left."""
    for says_else in (
        lambda label: meaning(label).kind == "label",
        lambda label: is_plainly_else(label) and not label.lower().startswith("total "),
        lambda label: speaks_of_setups(label) or speaks_of_things(label),
        is_plainly_else,
        lambda label: label.startswith("cell "),
    ):
        left = [label for label in labels if not says_else(label)]
        if len(left) >= needed:
            labels = left
    return labels


def _ways(labels: Sequence[str], size: int) -> Sequence[tuple[str, ...]]:
    if size == 2:
        return pairs_of(labels)
    return [(label,) for label in labels[:MOST_OFFERED]] if size else [()]


def pairs_of(labels: Sequence[str]) -> list[tuple[str, str]]:
    """For the two machines: both orders of two columns, and any two of a few; of more, neighbours and those alike."""
    if len(labels) <= 2:
        return list(permutations(labels, 2))
    if len(labels) <= 4:
        return list(combinations(labels, 2))
    neighbours = set(pairwise(labels))
    parts = {label: set(words_in(label[:LONGEST_HEADER])) for label in labels[:_MOST_COLUMNS]}
    common = set.intersection(*parts.values())
    pairs = [
        pair for pair in combinations(parts, 2) if pair in neighbours or (parts[pair[0]] & parts[pair[1]]) - common
    ]
    return pairs[:MOST_OFFERED]
