"""Finds the block that has the jobs, among those of all sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from gzmilp.errors import InputError, NoTableError
from gzmilp.io.doubts import Doubt, answer, naming, refusal
from gzmilp.io.tables.answers import Answers
from gzmilp.io.tables.cells import could_be_amount, is_amount, reads_as_amount
from gzmilp.io.tables.grid import Grid, Line, quoted
from gzmilp.io.tables.grids.delimited import Split
from gzmilp.io.tables.headers import GUESS, PROCESSING_ROLES, meaning, speaks_of_counts, speaks_of_setups
from gzmilp.io.tables.hints import is_plainly_else
from gzmilp.io.tables.layout.blocks import cut
from gzmilp.io.tables.layout.directions import Rank, best_header, has_several_lines, line_names, rank, which_way
from gzmilp.io.tables.layout.header_lines import no_header
from gzmilp.io.tables.layout.marks import marked
from gzmilp.io.tables.layout.missing import NO_HEADER, completed
from gzmilp.io.tables.layout.roles import Header, with_roles

_MOST_COMPARED = 50


@dataclass(frozen=True)
class Layout:
    """Where the jobs stand. `others` are the blocks beside them, of which some are `joinable`.

    `assumed` has the headers that are taken for roles until a doubt is answered. They stand in `answers` too.
    """

    sheets: Sequence[Grid]
    header: Header
    others: Sequence[Grid]
    joinable: Sequence[Grid]
    answers: Answers
    assumed: Mapping[str, str]
    doubts: Sequence[Doubt]


def best_split(splits: Sequence[Split], answers: Answers) -> Split:
    """The first whose top has a header with times below it; or else the best header, or else the most numbers."""
    ranks: list[tuple[Rank, float]] = []
    for split in splits:
        top = split.top()
        found = ((best_header(block, answers), block) for block in cut(top))
        headers = [header for header, block in found if header and not _may_have_no_header(header, block, answers)]
        cells = [cell for line in top.lines if len(line.cells) > 1 for cell in line.cells]
        share = sum(map(is_amount, cells)) / max(1, len(cells), len(top.lines))
        if answers.by_place:  # every line is a header then
            ranks.append(((max((header.times_below for header in headers), default=0),), share))
            continue
        has_jobs = any(header.exact or (not header.missing and header.times_below) for header in headers)
        if has_jobs or (share == 1 and not headers):
            return split
        without = (False, share > 0)  # below that of any header with numbers under it
        best = max([without, *map(rank, headers)])
        ranks.append((best, share if best == without else 0))
    return splits[ranks.index(max(ranks))]


def find_layout(sheets: Sequence[Grid], answers: Answers) -> Layout:
    """The block of the jobs with its header, and what the other blocks may be to it."""
    sheets = _as_answered(sheets, answers)
    blocks = [block for sheet in sheets for block in cut(sheet)]
    headers = {block: header for block in blocks if (header := best_header(block, answers))}
    compared = list(headers.values())[:_MOST_COMPARED]
    lookups = {block for block, header in headers.items() if _lists_families(header, compared)}
    chosen = answers.sheet if blocks and blocks[0].name else None
    open_blocks = [block for block in blocks if (block.name == chosen if chosen else block.visible)]
    eligible = [block for block in open_blocks if block in headers]
    eligible = [block for block in eligible if block not in lookups] or eligible
    block = max(eligible, key=lambda block: rank(headers[block])) if eligible else _without_header(open_blocks)
    if not eligible or _may_have_no_header(headers[block], block, answers):
        first = next(line for line in block.top if _has_two_numbers(line))
        headers[block] = with_roles(no_header(block, first), answers.columns)
    header, doubts, assumed = headers[block], list[Doubt](), dict[str, str]()
    rivals = [other for other in eligible if not header.missing and rank(headers[other]) == rank(header)]
    names = list(dict.fromkeys(other.name for other in rivals))
    if len(names) > 1:
        doubts.append(_which_sheet(names, block))
    if header.missing:
        alike = [headers[other] for other in eligible if other is not block and _could_have_jobs(headers[other])]
        assumed, doubt = completed(header, alike, answers.columns)
        answers = replace(answers, columns={**answers.columns, **assumed})
        header = with_roles(header, answers.columns)
        doubts.append(doubt)
    if turned := which_way(header, answers):  # nothing else can be asked before this is answered
        raise refusal([*doubts, turned])
    with_jobs = {other for other, found in headers.items() if not found.missing and found.times_below} - lookups
    others, joinable, equals = [], [], set(rivals)
    for other in blocks:
        is_near = other.name == block.name
        if other is block or (other in with_jobs and not is_near and (chosen or len(names) > 1)):
            continue  # the other is an instance of its own
        is_rival = other in equals or (other in with_jobs and has_several_lines(headers[other]))
        if is_near and other not in lookups and (is_rival or _goes_on(header, other, other in with_jobs)):
            doubts.append(_which_block(header, block, other))
            continue
        others.append(other)
        if other not in with_jobs or not has_several_lines(headers[other]):  # one line may be a list of the machines
            joinable.append(other)
    return Layout(sheets, header, others, joinable, answers, assumed, doubts)


def _as_answered(sheets: Sequence[Grid], answers: Answers) -> Sequence[Grid]:
    """With the lines that the user keeps or drops."""
    names = [sheet.name for sheet in sheets if sheet.name]
    if names and answers.sheet not in (None, *names):
        raise InputError(f"there is no sheet {answers.sheet!r}, only {', '.join(map(repr, names))}")
    stretches = [*answers.keep, *answers.drop]
    if not stretches:
        return sheets
    home = names[0] if names else ""
    if len(names) > 1 and not all(stretch.sheet for stretch in stretches):
        home = find_layout(sheets, Answers(answers.columns, answers.sheet)).header.block.name
    return marked(sheets, answers, home)


def _without_header(blocks: Sequence[Grid]) -> Grid:
    """The longest block that has two numbers in a line."""
    numbered = [block for block in blocks if any(map(_has_two_numbers, block.top))]
    if not numbered:
        example = naming("", [("a", "column A"), ("b", "column B")]).typed
        raise NoTableError(
            f"{NO_HEADER}; add one such as job,a,b, or name the columns of the two machines' times as in {example}"
        )
    return max(numbered, key=lambda block: len(block.lines))


def _could_have_jobs(header: Header) -> bool:
    return list(header.missing) == ["a", "b"] and not header.block.across and has_several_lines(header)


def _has_two_numbers(line: Line) -> bool:
    return sum(map(is_amount, line.cells)) > 1


def _may_have_no_header(best: Header, block: Grid, answers: Answers) -> bool:
    """Whether the block's best header is only its first column, and its first line is as like a job as the others."""
    if not best.missing or not best.block.across or answers.columns.keys() & {"a", "b"}:
        return False
    shapes = {tuple(place for place, cell in line.items() if is_amount(cell)) for line in block.top}
    has_word = any(meaning(text).rank != GUESS and meaning(text).machine is None for text in block.lines[0].texts())
    return len(shapes) == 1 and len(min(shapes)) > 1 and not has_word


def _which_sheet(names: list[str], first: Grid) -> Doubt:
    question = f"the sheets {', '.join(map(quoted, names))} each hold a table; choose with --sheet"
    return Doubt("", question, tuple(answer(f"for {quoted(name)}", ("sheet", name)) for name in names), first.view())


def _lists_families(header: Header, headers: list[Header]) -> bool:
    """Whether a block is rather a table of families: by its setups, its title, or names that recur in another."""
    others = [other for other in headers if other is not header and any(map(is_amount, other.below.cells))]
    has_setups = bool(header.places.keys() & {"s1", "setup"})
    if not others or (has_setups and not header.missing):
        return False
    titles = [text for line in header.block.top if line.number < header.line for text in line.texts()]
    if any(meaning(title).kind in ("setup", "setups") for title in (header.block.name, *titles)):
        return True
    corner, names = line_names(header)
    if "job" in header.places or len(set(names)) < len(names):
        return False
    for other in others:
        for place, counts in other.tallies.items():
            label = other.label(place)
            shared = [
                counts[name] for name in names if name in counts and (label == corner or not reads_as_amount(name))
            ]
            has_jobs_too = other.places.get("job", [place]) != [place] and "family" in header.places
            if 2 * len(shared) > min(len(names), len(counts)) and (max(shared) > 1 or has_jobs_too):
                return True
    return has_setups and len(header.free()) < 2


def _time_places(header: Header) -> list[int]:
    return [places[0] for role, places in header.places.items() if role in PROCESSING_ROLES]


def _timed_lines(header: Header, block: Grid) -> list[int]:
    """The block's lines that have numbers where the table has its times."""
    places = _time_places(header)
    return [line.number for line in block.lines if all(could_be_amount(line.at(place)) for place in places)]


def _goes_on(header: Header, block: Grid, has_jobs: bool) -> bool:
    """Whether a block after the table may be more of it: unless its header says that its numbers are no times."""
    part = block.turned if header.block.across else block
    if not part or part.lines[0].number <= max(header.line, header.block.lines[0].number - 1):
        return False
    if not (lines := _timed_lines(header, part)):
        return False
    heading = [line for line in part.top if line.number < lines[0]]
    if part.across:
        return not heading
    return has_jobs or not any(_is_no_time(line.text(place)) for line in heading for place in _time_places(header))


def _is_no_time(label: str) -> bool:
    return (
        is_plainly_else(label) or speaks_of_counts(label) or speaks_of_setups(label) or meaning(label).kind == "setup"
    )


def _which_block(header: Header, first: Grid, second: Grid) -> Doubt:
    """Two blocks on one sheet may be one table that goes on, or two tables."""
    one, two = (range(block.lines[0].number, block.lines[-1].number + 1) for block in (first, second))
    spans = [first.address([one[0]]) + f"-{one[-1]}", first.address(line.number for line in second.lines)]
    if one[0] <= two[-1] and two[0] <= one[-1]:  # they stand side by side
        spans = [_columns_of(first), _columns_of(second)]
    elif len(one) == 1:
        spans[0] = first.address(one)
    readings = [answer("to leave it out", ("drop", spans[1])), answer("to read only this one", ("drop", spans[0]))]
    if two[0] > one[-1] and not header.block.across and (timed := _timed_lines(header, second)):
        heading = [line.number for line in second.lines if line.number < timed[0]]
        options = [("drop", first.address(heading))] if heading else []
        readings.append(answer("if the table goes on in it", *options, ("keep", first.address(timed))))
    start = quoted(" ".join(second.lines[0].texts()))
    place = f"{first.line_name(two[0])} ({start})"
    return Doubt(place, "this starts a second table, which could hold jobs", tuple(readings), second.view())


def _columns_of(block: Grid) -> str:
    """As `--drop` takes them."""
    return replace(block, across=True).address({place for line in block.lines for place in line.places})
