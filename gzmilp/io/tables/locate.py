"""Finds the block that has the jobs, among those of all sheets."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any

from gzmilp.display.text import some
from gzmilp.errors import InputError, NoTableError
from gzmilp.io.tables.account import Account, column_options, option
from gzmilp.io.tables.blocks import cut
from gzmilp.io.tables.cells import blank, cell_text
from gzmilp.io.tables.directions import ask_which_way, best_header, line_names, rank
from gzmilp.io.tables.headers import (
    PROCESSING_ROLES,
    is_plainly_else,
    meaning,
    speaks_of_counts,
    speaks_of_setups,
)
from gzmilp.io.tables.roles import Header, with_roles
from gzmilp.io.tables.sheet import HEADER_WITHIN, Sheet, cell_at, quoted
from gzmilp.io.tables.table import Table, cut_table
from gzmilp.io.tables.units import could_be_amount, is_amount

_MOST_COMPARED = 50


def find_table(sheets: Sequence[Sheet], account: Account) -> tuple[Table, list[Sheet]]:
    """The table of jobs, and the blocks that may be joined to it. The sheets may be the readings of one text."""
    blocks = [block for sheet in _as_answered(sheets, account) for block in cut(sheet)]
    headers = {block: header for block in blocks if (header := best_header(block, account))}
    compared = list(headers.values())[:_MOST_COMPARED]
    lookups = {block for block, header in headers.items() if _lists_families(header, compared)}
    chosen = account.sheet if blocks and blocks[0].name else None
    eligible = [block for block in headers if (block.name == chosen if chosen else block.visible)]
    eligible = [block for block in eligible if block not in lookups] or eligible
    if not eligible:
        raise NoTableError(
            f"no header was found in the first {HEADER_WITHIN} rows; add one such as job,a,b, or name the columns of "
            f"the two machines' times as in {column_options([('a', 'column A'), ('b', 'column B')])}"
        )
    block = max(eligible, key=lambda block: rank(headers[block]))
    header = headers[block]
    rivals = [other for other in eligible if not header.missing and rank(headers[other]) == rank(header)]
    if len(names := list(dict.fromkeys(other.name for other in rivals))) > 1:
        doubt = f"the sheets {', '.join(map(quoted, names))} each hold a table; choose with --sheet"
        account.ask(doubt, {f"for {quoted(name)}": option("sheet", name) for name in names})
    if header.missing:
        header = _completed(header, account)
    ask_which_way(header, account)
    table, joinable = cut_table(header), []
    with_jobs = {other for other, found in headers.items() if not found.missing and found.has_times} - lookups
    for other in blocks:
        is_near = other.name == block.name
        if other is block or (other in with_jobs and not is_near and (chosen or len(names) > 1)):
            continue  # the other is an instance of its own
        if is_near and other not in lookups and (other in rivals or _goes_on(table, other, other in with_jobs)):
            _ask_which_block(table, block, other, account)
            continue
        table.others.append(other)
        if other not in with_jobs or not rank(headers[other])[-1]:  # one line may be a list of the machines
            joinable.append(other)
    return table, joinable


def _as_answered(sheets: Sequence[Sheet], account: Account) -> Sequence[Sheet]:
    """With one delimiter, and with the lines that the user keeps or drops."""
    names = [sheet.name for sheet in sheets if sheet.name]
    if names and account.sheet not in (None, *names):
        raise InputError(f"there is no sheet {account.sheet!r}, only {', '.join(map(repr, names))}")
    if sheets and sheets[0].delimiter:
        sheets = [_best_reading(sheets, account)]
    if not (stretches := [*account.keep, *account.drop]):
        return sheets
    home = names[0] if names else ""
    if len(names) > 1 and not all(stretch.sheet for stretch in stretches):
        home = find_table(sheets, Account(dict(account.chosen), account.sheet))[0].sheet.name
    return account.marked(sheets, home)


def _best_reading(sheets: Sequence[Sheet], account: Account) -> Sheet:
    """The first whose top has a header with times below it, or else that with the best header."""
    ranks: list[tuple[Any, ...]] = []
    for sheet in sheets:
        headers = list(filter(None, (best_header(block, account) for block in cut(sheet.part(sheet.top)))))
        ranks.append(max(map(rank, headers), default=()))
        if any(header.exact or (not header.missing and header.has_times) for header in headers):
            break
    return sheets[ranks.index(max(ranks))]


def _completed(header: Header, account: Account) -> Header:
    """Ask for the roles that the header lacks, and go on with the first columns that could have them."""
    timed = [role for role in header.missing if role in PROCESSING_ROLES]
    named = [role for role in header.missing if role not in timed]
    body = [cells for number, cells in header.sheet.top if number > header.line]
    numbers, texts = list[str](), list[str]()
    for place in sorted(header.free(True) + header.free(False)):
        cells = [cell for line in body if not blank(cell := cell_at(line, place))]
        (numbers if 2 * sum(map(is_amount, cells)) > len(cells) else texts).append(header.handle(place))
    numbers = [label for label in numbers if not is_plainly_else(label) and meaning(label).kind != "label"]
    likely = [label for label in numbers if not (speaks_of_setups(label) or speaks_of_counts(label))]
    numbers = sorted(likely if len(likely) >= len(timed) else numbers, key=lambda label: label.startswith("cell "))
    ways = product(_runs(numbers, len(timed)), _runs(texts, len(named)))
    readings = [dict(zip([*timed, *named], [*times, *names], strict=True)) for times, names in ways]
    lacking = " or ".join(quoted(account.chosen.get(role, role)) for role in header.missing)
    present = some([quoted(label) for label in header.labels if label], 40)
    doubt = f"{header.sheet.line_name(header.line)}: the header has no column {lacking}, only {present}"
    completed = with_roles(header, account.chosen | readings[0]) if readings else header
    if completed.missing:
        rates = "; a rate is no time" if any(sense.per == "rate" for sense in header.meanings) else ""
        example = column_options((role, "HEADER") for role in header.missing)
        raise NoTableError(f"{doubt}{rates}; name the role of each column as in {example}")
    names = [name for name in line_names(header)[1] if not is_amount(name) and meaning(name).kind != "job"]
    if len(timed) == 2 and len(names) > 1 and len(header.free()) > max(2, len(names) - 3):  # it may run the other way
        readings.append({"a": names[0], "b": names[1]})
    offers = {f"for {' and '.join(map(quoted, way.values()))}": column_options(way.items()) for way in readings}
    account.ask(doubt, offers)
    account.chosen |= readings[0]
    return completed


def _runs(labels: list[str], size: int) -> Sequence[tuple[str, ...]]:
    """The first few ways to take so many neighbours."""
    if size == 2:
        return list(pairwise(labels))[:3]
    return [(label,) for label in labels[:3]] if size else [()]


def _lists_families(header: Header, headers: list[Header]) -> bool:
    """Whether a block is rather a table of families: by its setups, its title, or names that recur in another."""
    others = [other for other in headers if other is not header and any(map(is_amount, other.below))]
    has_setups = bool(header.places.keys() & {"s1", "setup"})
    if not others or (has_setups and not header.missing):
        return False
    titles = [cell_text(cell) for number, cells in header.sheet.top if number < header.line for cell in cells]
    if any(meaning(title).kind in ("setup", "setups") for title in (header.sheet.name, *titles)):
        return True
    corner, names = line_names(header)
    if "job" in header.places or len(set(names)) < len(names):
        return False
    for other in others:
        for place, label in enumerate(other.labels):
            counts = Counter(cell_text(cell_at(cells, place)) for _, cells in other.sheet.top)
            shared = [counts[name] for name in names if name in counts and (not is_amount(name) or label == corner)]
            has_jobs_too = other.places.get("job", [place]) != [place] and "family" in header.places
            if 2 * len(shared) > min(len(names), len(counts)) and (max(shared) > 1 or has_jobs_too):
                return True
    return has_setups and len(header.free()) < 2


def _time_places(table: Table) -> list[int]:
    return [column.place for role, column in table.roles.items() if role in PROCESSING_ROLES]


def _timed_lines(table: Table, block: Sheet) -> list[int]:
    """The block's lines that have numbers where the table has its times."""
    places = _time_places(table)
    return [number for number, cells in block.lines() if all(could_be_amount(cell_at(cells, k)) for k in places)]


def _goes_on(table: Table, block: Sheet, has_jobs: bool) -> bool:
    """Whether a block after the table may be more of it: unless its header says that its numbers are no times."""
    part = block.turned if table.sheet.across else block
    if not part or part.top[0][0] <= table.header_line or not (lines := _timed_lines(table, part)):
        return False
    heading = [cells for number, cells in part.top if number < lines[0]]
    if part.across:
        return not heading
    labels = [cell_text(cell_at(cells, place)) for cells in heading for place in _time_places(table)]
    return has_jobs or not any(map(_is_no_time, labels))


def _is_no_time(label: str) -> bool:
    return (
        is_plainly_else(label) or speaks_of_counts(label) or speaks_of_setups(label) or meaning(label).kind == "setup"
    )


def _ask_which_block(table: Table, first: Sheet, second: Sheet, account: Account) -> None:
    """Two blocks on one sheet may be one table that goes on, or two tables."""
    one, two = ([number for number, _ in block.lines()] for block in (first, second))
    spans = [first.address(one), first.address(two)]
    if set(one) & set(two) and first.turned and second.turned:  # they stand side by side
        spans = [block.address(number for number, _ in block.lines()) for block in (first.turned, second.turned)]
    readings = {"to leave it out": option("drop", spans[1]), "to read only this one": option("drop", spans[0])}
    if two[0] > one[-1] and not table.sheet.across and (timed := _timed_lines(table, second)):
        heading = [number for number in two if number < timed[0]]
        drop = f"{option('drop', first.address(heading))} " if heading else ""
        readings["if the table goes on in it"] = drop + option("keep", first.address(timed))
    start = " ".join(filter(None, map(cell_text, second.top[0][1])))
    account.ask(f"{first.line_name(two[0])} ({quoted(start)}) starts a second table, which could hold jobs", readings)
