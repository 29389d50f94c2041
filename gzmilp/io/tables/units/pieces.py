"""How many pieces a time is for. Rates, and times that may be for many pieces, are asked about or said."""

import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from gzmilp.errors import InputError
from gzmilp.io.doubts import Answer, Doubt, answer
from gzmilp.io.tables.cells import Cell, Kind, is_quantity
from gzmilp.io.tables.grid import quoted
from gzmilp.io.tables.headers import LONGEST_HEADER, PROCESSING_ROLES, is_known, words_in
from gzmilp.io.tables.hints import speaks_of_all_pieces
from gzmilp.io.tables.measures import HOUR, MINUTE, PER, SECOND, UNIT_NAMES, Basis, Per, per_what
from gzmilp.io.tables.remarks import Remarks
from gzmilp.io.tables.table import Amount, Column, Finding, Table
from gzmilp.io.tables.units.amounts import Amounts
from gzmilp.io.tables.units.numbers import Numbers
from gzmilp.io.tables.units.unit_columns import unit_role
from gzmilp.io.tables.words import stems, whole, words

PAIRS = ("a", "b"), ("s1", "s2")

_SHORT = {HOUR: "h", MINUTE: "min", SECOND: "s"}
_AS_THEY_STAND = answer("if each is the time of one piece", ("unit", "per=piece"))
_FOR_THE_ORDER = answer("if each is for all pieces of its row, to divide it", ("unit", "per=order"))


def shown_units(table: Table, column: Column) -> dict[str, Cell]:
    """What the column's cells show beside their numbers, each with one such cell."""
    has_any = any(cell.unit for cell in column.distinct)
    return {cell.unit: cell for cell in table.filled(column).values() if cell.unit} if has_any else {}


def stated(table: Table, role: str) -> list[Per]:
    """What the header, the cells or the column of units say of a processing time, if not that it is for one piece."""
    column, beside = table.roles[role], table.roles.get(unit_role(role))
    shown = set(shown_units(table, column))
    shown |= {cell.text for cell in table.filled(beside).values()} if beside else set()
    found = (per._replace(text=text) for text in sorted(shown) if (per := per_what(f"({text})")))
    said = list(filter(None, [column.meaning.per, *found]))
    label = column.label[:LONGEST_HEADER]
    if not said and whole("for a rate").search(label) and not _says_one_piece(label):
        return [Per(Basis.RATE, None, label)]
    return said


def basis_of(table: Table, role: str) -> Per | None:
    """What the user has said that this role's numbers are. If only some columns say otherwise, it is for those."""
    per = table.answers.units.per
    if role not in PROCESSING_ROLES or per is None or per.basis is Basis.PIECE:
        return None
    saying = {other: stated(table, other) for other in PROCESSING_ROLES if other in table.roles}
    for own in saying[role]:
        if own.basis is not per.basis or own.size not in (None, per.size):
            raise InputError(f"{table.roles[role].address}: {quoted(own.text)} contradicts --unit per=")
    return per if saying[role] or not any(saying.values()) else None


def for_one_piece(
    table: Table, role: str, values: Sequence[Amount], per: Per, numbers: Numbers
) -> list[Amount | Fraction]:
    """The values divided, or a rate's in seconds."""
    counts = table.roles["count"].over(table.spoken) if "count" in table.roles else [None] * len(values)
    if per.basis is Basis.ORDER and "time" in table.roles:
        counts = _counts_of_jobs(table, counts)
    divided: list[Amount | Fraction] = []
    for value, count in zip(values, counts, strict=False):
        try:
            if value is None or isinstance(value, InputError):
                divided.append(value)
            elif per.basis is Basis.RATE:
                divided.append(Fraction(per.size or 0, SECOND) / Fraction(value))
            else:
                divided.append(Fraction(value) / (per.size or numbers.count(count)))
        except ZeroDivisionError:
            divided.append(InputError(f"{role} has no time for one piece, as a rate or a count is 0"))
        except InputError as error:
            divided.append(error)
    return divided


def _counts_of_jobs(table: Table, counts: Sequence[Cell | None]) -> list[Cell | None]:
    """A job's count may stand in only one of its operations."""
    jobs = list(zip(table.texts("family"), table.texts("job"), strict=True))
    known = {job: count for job, count in zip(jobs, counts, strict=False) if count}
    return [count or known.get(job) for job, count in zip(jobs, counts, strict=False)] + [None] * len(table.headings)


def about_pieces(table: Table, columns: Sequence[Amounts]) -> Iterator[Finding]:
    """Ask wherever something says that the numbers may not be the times of one piece."""
    timed = [amounts for amounts in columns if amounts.role in PROCESSING_ROLES]
    if per := table.answers.units.per:
        yield _conversion_note(table, per)
        return
    said = [(amounts.role, per) for amounts in timed for per in stated(table, amounts.role)]
    said = [(role, per) for role, per in said if per.basis is not Basis.ORDER or "count" in table.roles]
    if said:
        yield from _about_stated(table, said)
    elif (
        doubt := _by_remark(table, timed)
        or _by_unknown_words(table)
        or _by_base_column(table)
        or _by_unit_of_counts(table)
    ):
        yield doubt
    elif _has_counts(table) and not table.is_ours:
        yield from about_orders(table, asks_only=False)


def _conversion_note(table: Table, per: Per) -> str:
    if per.basis is Basis.RATE:
        return f"the rates are turned into times: pieces in one {UNIT_NAMES[per.size or HOUR].removesuffix('s')}"
    if per.basis is Basis.PIECE:
        return "each time is read as that of one piece, as asked"
    return f"each time is divided by {per.size or 'its count'}, for the time of one piece"


def _conversions(said: Sequence[Per]) -> list[Answer]:
    """The answers that turn such numbers into times of one piece, if one will do for all."""
    kinds = {(per.basis, per.size) for per in said}
    if len(kinds) > 1:
        return []
    [(basis, size)] = kinds
    if basis is Basis.RATE:
        units = [size] if size else list(_SHORT)
        names = [_SHORT.get(unit, UNIT_NAMES[unit]) for unit in units]
        return [answer(f"to turn pieces/{name} into times", ("unit", f"per={name}")) for name in names]
    if basis is Basis.ORDER:
        return [_FOR_THE_ORDER]
    return [answer(f"to divide by {size}", ("unit", f"per={size}"))] if size else []


def _about_stated(table: Table, said: list[tuple[str, Per]]) -> Iterator[Finding]:
    """A rate is no time, and a time for many pieces is one only if the jobs are such lots."""
    columns = {role: table.roles[role] for role, _ in said}
    rates = [(role, per) for role, per in said if per.basis is Basis.RATE]
    # To name a column that has its role anyway says that its header is meant as it stands.
    is_named = all(role in table.chosen and columns[role].meaning.kind == "time" for role in columns)
    is_named = is_named and all(per == columns[role].meaning.per for role, per in said)
    if is_named and not rates:
        yield from (
            f"{quoted(per.text)} is read as the time of one job, or of one piece of its count" for _, per in said
        )
        return
    role, per = (rates or said)[0]
    if rates:
        question, plain = "is a rate, not a time", "if it is the time of one piece after all"
    else:
        question, plain = "is not the time of one piece", "if a job, or one of its count, is so many pieces"
    answers = (*_conversions([per for _, per in said]), answer(plain, *_AS_THEY_STAND.options))
    view = table.view(columns=list(columns.values()))
    yield Doubt(columns[role].address, f"{quoted(per.text)} {question}", answers, view)


def _by_remark(table: Table, timed: Sequence[Amounts]) -> Doubt | None:
    """Naming the times' unit answers it too."""
    remark = Remarks(table).basis(has_counts=_has_counts(table))
    named = table.answers.units.of_roles
    if not remark or any(name in named for amounts in timed for name in ("", amounts.role, amounts.group)):
        return None
    place, per = remark
    answers = (*_conversions([per]), _AS_THEY_STAND)
    return Doubt(place, "by this, the numbers may not be the times of one piece", answers, table.grid.view())


def shared_ending(table: Table, roles: tuple[str, str]) -> set[str]:
    """The unknown words that end both headers, and so say what the numbers are, as "bottles/min" does."""
    labels = [table.roles[role].label[:LONGEST_HEADER].lower() if role in table.roles else "" for role in roles]
    endings = [
        re.findall(r"[^\W\d_]{2,}|%", re.sub(r"^[^\d(\[]*|\w+:[\w:]+|\w+[.,](?:mm|ss)\b", "", label))
        for label in labels
    ]
    return {word for word in endings[0] if word in endings[1] and (word == "%" or not is_known(word))}


def _by_unknown_words(table: Table) -> Doubt | None:
    times, setups = (shared_ending(table, pair) for pair in PAIRS)
    if not times or times == setups or "a" in table.chosen or table.roles["a"].meaning.per:
        return None
    first, second = table.roles["a"], table.roles["b"]
    if speaks_of_all_pieces(first.label) and not setups:
        return None
    if not (setups or "count" in table.roles or (first.meaning.unit and re.search(r"/|\ban?\b", first.label))):
        return None
    question = f"by {first.title}, the numbers may not be times of one piece in the unit of the others"
    answers = [table.giving("if they are", {"a": first, "b": second})]
    if first.meaning.unit and PER.search(first.label[:LONGEST_HEADER]):
        answers += _conversions([Per(Basis.RATE, first.meaning.unit)])
    return Doubt(table.place, question, tuple(answers), table.view())


def _by_base_column(table: Table) -> Doubt | None:
    for column in table.unused:
        if not whole("for a base").fullmatch(column.label[:LONGEST_HEADER].rstrip(" .:")):
            continue
        cells = table.filled(column).values()
        sizes = {cell.text for cell in cells}
        if sizes - {"1"} and any(map(is_quantity, cells)):
            is_one_size = len(sizes) == 1 and min(sizes).isdecimal() and len(min(sizes)) < 10
            answers = _conversions([Per(Basis.MANY, int(min(sizes)) if is_one_size else None)])
            answers.append(answer("if not", ("drop", column.grid.crossing_address(column.place))))
            question = f"{column.title} may say for how many pieces the times are; if so, divide them by it"
            return Doubt(table.place, question, tuple(answers), table.view(columns=[column]))
    return None


def _by_unit_of_counts(table: Table) -> Doubt | None:
    """Quantities in dozens or thousands; or in boxes, beside times that are said to be for one piece."""
    if "count" not in table.roles or table.is_ours:
        return None
    counts = table.roles["count"]
    labels = (table.roles[role].label[:LONGEST_HEADER] for role in PROCESSING_ROLES if role in table.roles)
    kinds = ["for many pieces"]
    if any(whole("pieces after a number", "for one").search(label) for label in labels):
        kinds.append("for a pack")
    units = dict.fromkeys([counts.label, *shown_units(table, counts)], counts)
    for column in table.columns:
        if stems("of units").search(column.label, 0, LONGEST_HEADER):
            units |= {cell.text: column for cell in table.filled(column).values() if cell.kind is Kind.TEXT}
    for text, column in units.items():
        if not words(*kinds).isdisjoint(words_in(text[:LONGEST_HEADER])):
            question = f"by {quoted(text)}, the quantities may not be single pieces; if they are not, multiply them"
            plain = answer("if each time is for one of what is counted", *_AS_THEY_STAND.options)
            return Doubt(column.address, question, (plain,), table.view(columns=[column]))
    return None


def _has_counts(table: Table) -> bool:
    return "count" in table.roles and any(cell.text != "1" for cell in table.roles["count"].distinct)


def about_orders(table: Table, asks_only: bool) -> Iterator[Finding]:
    """Beside quantities a time may be for one piece or for all. Only `a` and `b`, or the header itself, say which."""
    columns = [table.roles[role] for role in PROCESSING_ROLES if role in table.roles]
    unsaid = [column for column in columns if not _says_one_piece(column.label)]
    if not unsaid or table.answers.units.per:
        return
    titles = " and ".join(column.title for column in unsaid)
    is_called_so = any(speaks_of_all_pieces(column.label) or column.meaning.per for column in unsaid)
    if is_called_so or (not asks_only and _are_multiples(table)):
        question = f"{titles} may be the time of one piece or of the whole order"
        if not is_called_so:
            question += ", as each is a multiple of its quantity"
        yield Doubt(table.place, question, (_AS_THEY_STAND, _FOR_THE_ORDER), table.view(columns=unsaid))
    elif not asks_only:
        yield f"{titles}: each time is read as that of one piece; if it is for the whole order, give --unit per=order"


def _says_one_piece(label: str) -> bool:
    text = label[:LONGEST_HEADER].lower()
    if re.fullmatch(r"[ab]\W*(?:[(\[].*)?", text) and not per_what(text):
        return True
    is_per = any(bottom for *_, bottom in PER.findall(text) if whole("pieces", "one piece", "for one").match(bottom))
    return not per_what(text) and (is_per or bool(whole("for one").search(text)))


def _are_multiples(table: Table) -> bool:
    """Whether the counts divide the times more often than chance would let them, given that times may be round."""
    if any(table.roles[role].label.lower() in ("p1", "p2") for role in ("a", "b") if role in table.roles):
        return False
    pairs = []
    for role in PROCESSING_ROLES:
        for cell, count in zip(table.cells(role), table.cells("count"), strict=True) if role in table.roles else ():
            if cell and count and type(count.value) is int and count.value > 1:
                if type(cell.value) is not int or cell.value % count.value:
                    return False
                pairs.append((cell.value, count.value))
    step = math.lcm(10, math.gcd(*(time for time, _ in pairs)) or 1)
    odds = sum(math.log10(count // math.gcd(count, step)) for time, count in set(pairs) if time)
    return odds >= 4
