"""Asks about whatever could be the setups, the families or the quantities that a table lacks."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from gzmilp.display.text import some
from gzmilp.io.doubts import Answer, Doubt, naming
from gzmilp.io.tables.grid import quoted
from gzmilp.io.tables.headers import LONGEST_HEADER, words_in
from gzmilp.io.tables.layout.missing import MOST_OFFERED, pairs_of
from gzmilp.io.tables.table import Column, Finding, Table
from gzmilp.io.tables.units.pieces import about_orders
from gzmilp.io.tables.unread.rules import about_ready_lines, about_rule_columns, about_rule_lines
from gzmilp.io.tables.unread.spare import Spare, spare_columns
from gzmilp.io.tables.unread.strays import Stray, Strays

_ABSENCES = {"family": ("families", "a family of its own"), "count": ("quantities", "one piece")}


def account_for_unread(table: Table) -> Table:
    """The table with a doubt for each role that it lacks and that something unread could fill."""
    return table.told(_findings(table))


def _findings(table: Table) -> Iterator[Finding]:
    given, strays = {*table.roles, *table.chosen}, Strays(table)
    spare = spare_columns(table, [column for column in table.unused if column not in table.doubted])
    rules = [*about_rule_columns(table, spare), *about_rule_lines(table)]
    yield from rules
    yield from about_ready_lines(table)
    lacking = [] if "setup" in given else [role for role in ("s1", "s2") if role not in given]
    of_setups = [each for each in spare if each.could_be_setups] if lacking else []
    setups = list(_about_setups(table, lacking, of_setups, strays)) if lacking else []
    yield from setups
    if "family" not in given and (table.families_matter or setups or rules):
        holders = [each for each in spare if each.could_be_families]
        named = [each for each in holders if each not in of_setups]
        if named or len(of_setups) <= 2:  # so few columns of numbers are needed for the setups
            holders = named
        yield from _about(table, "family", holders, strays.families())
    if "count" not in given:
        counts = list(_about(table, "count", [each for each in spare if each.could_be_counts], strays.counts()))
        yield from counts
        if counts and not any(option == ("unit", "per=piece") for option in _offered(table)):
            yield from about_orders(table, asks_only=True)


def _offered(table: Table) -> Iterator[tuple[str, str]]:
    return (option for doubt in table.doubts for answer in doubt.answers for option in answer.options)


def _about(table: Table, role: str, holders: Sequence[Spare], stray: Stray | None) -> Iterator[Doubt]:
    what, absence = _ABSENCES[role]
    none = naming(f"if each job is {absence}", [(role, "")])
    columns = [each.column for each in holders]
    if columns:
        answers = [table.giving(f"for {column.title}", {role: column}) for column in columns[:MOST_OFFERED]]
        places = [column.title for column in columns] + ([stray.place] if stray else [])
        question = f"{table.lacking([role])}, and {some(places)} could hold {what}"
        yield _doubt(table, question, [*answers, none], [role] if len(columns) > MOST_OFFERED else [], columns)
    elif stray:
        question = f"the table has no {what}, but {stray.place} could give them; put them in a column {role!r}"
        yield Doubt("", question, (none,), stray.view or table.grid.view())


def _doubt(table: Table, question: str, answers: list[Answer], roles: Sequence[str], columns: list[Column]) -> Doubt:
    handles = tuple(map(table.handle, columns[: 5 * MOST_OFFERED])) if roles else ()
    return Doubt(table.place, question, tuple(answers), table.view(columns=columns), tuple(roles), handles)


def _about_setups(table: Table, lacking: list[str], holders: list[Spare], strays: Strays) -> Iterator[Doubt]:
    none, stray = naming("if there are none", ((role, "") for role in lacking)), strays.setups()
    if not holders and len(lacking) == 2:
        if stray:
            advice = "put them in the columns s1 and s2, here or in a table with a row for each family"
            question = f"the table has no setups, but {stray.place} could give them; {advice}"
            yield Doubt("", question, (none,), stray.view or table.grid.view())
        return
    if matrix := _between_families(table, holders):
        question = (
            f"{some([column.title for column in matrix])} could hold setups that depend on the family before, which "
            "cannot be solved; give each family one setup for each machine, in the columns s1 and s2"
        )
        yield Doubt(table.place, question, (none,), table.view(columns=matrix))
        return
    called = [each.column for each in holders if each.is_called_setup]
    columns = [each.column for each in holders]
    if len(called) < len(lacking):  # the columns that are taken for the times until that is answered may be the setups
        assumed = spare_columns(table, [table.roles[role] for role in ("a", "b") if role in table.assumed])
        columns += [each.column for each in assumed if each.is_constant and len(holders) > 1]
    columns.sort(key=lambda column: (column.is_joined, column.place))
    answers = []
    for way in _ways(table, lacking, called, columns):
        titles = " and ".join(quoted(table.handle(column)) if column else "none" for column in way)
        answers.append(table.giving(f"for {titles}", dict(zip(lacking, way, strict=True))))
    question = table.lacking(lacking)
    if places := [column.title for column in columns] + ([stray.place] if stray else []):
        question += f", and {some(places)} could hold setups"
    if not table.doubts:
        question += f"; it has {some([column.title for column in table.columns], 40)}"
    yield _doubt(table, question, [*answers, none], lacking if len(columns) > len(lacking) else [], columns)


def _between_families(table: Table, holders: list[Spare]) -> list[Column]:
    """The columns, if all are those of a matrix with a line and a column for each family."""
    columns = [each.column for each in holders]
    if len(columns) < 2 or not all(column.is_joined for column in columns):
        return []
    families = set(table.texts("family"))
    if len(columns) == 2 and all(column.meaning.machine for column in columns):  # A and B may be the machines too
        return []
    return columns if families <= {column.label for column in columns} else []


def _ways(
    table: Table, lacking: list[str], called: list[Column], columns: list[Column]
) -> Sequence[tuple[Column | None, ...]]:
    """The columns for the lacking roles, but for those whose headers name the other machine."""
    offered = (called if len(called) >= len(lacking) else columns)[: 5 * MOST_OFFERED]
    if len(lacking) == 1:
        return [(column,) for column in offered[:MOST_OFFERED]]
    by_handle = {table.handle(column): column for column in offered}
    pairs = pairs_of(list(by_handle))
    if len(offered) > 2:
        pairs += [way for way in permutations(by_handle, 2) if way not in pairs and _fit(table, *way) == 2]
    ways: list[tuple[Column | None, ...]] = [
        (by_handle[one], by_handle[two]) for one, two in pairs if _fit(table, one, two) >= _fit(table, two, one)
    ]
    for column in offered[:MOST_OFFERED] if "time" in table.roles else ():  # one column has both machines' setups
        ways.append((column, column))
    if "time" not in table.roles and len(called or columns) == 1:
        [lone] = called or columns
        ways += [(lone, lone), (lone, None), (None, lone)]
    return ways


def _fit(table: Table, first: str, second: str) -> int:
    """How many of two headers name the machine whose setup they would be, or have its number."""
    fitting = 0
    for number, (label, machine) in enumerate(zip((first, second), table.route.machines, strict=True), 1):
        own, parts = words_in(machine[:LONGEST_HEADER]), words_in(label[:LONGEST_HEADER])
        if (own and set(own) <= set(parts)) or (str(number) in parts and not any(map(str.isdigit, own))):
            fitting += 1
    return fitting
