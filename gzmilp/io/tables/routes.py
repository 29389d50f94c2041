"""The stage of the route: which machine comes first, and which two lines are a job's if each is an operation."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import islice

from gzmilp.display.text import some
from gzmilp.errors import InputError, whole_number
from gzmilp.io.doubts import Doubt, naming
from gzmilp.io.tables.cells import is_amount, text_of
from gzmilp.io.tables.grid import quoted
from gzmilp.io.tables.headers import GUESS, LONGEST_HEADER, machine_name, meaning
from gzmilp.io.tables.remarks import Remarks
from gzmilp.io.tables.table import Column, Finding, Route, Table, through
from gzmilp.io.tables.words import stems, whole

_Visits = Mapping[tuple[str, str], Mapping[str, int]]
"""For each family and job, its line on each machine."""

_SAMPLED = 1000


def find_route(table: Table) -> Table:
    """The table with its `route`."""
    if "time" in table.roles:
        return through(table, _with_steps, _with_machines, _with_pairs, _with_order_checked)
    names = [machine_name(table.roles[role].label) for role in ("a", "b")]
    return _with_order_checked(replace(table, route=Route(names)))


def are_names(machines: Sequence[str]) -> bool:
    """Whether both machines are called by more than their place in the order."""
    return all(machines) and list(machines) not in (["0", "1"], ["1", "2"])


def _with_order_checked(table: Table) -> Table:
    names = table.route.machines[:2]
    if "time" in table.roles:
        handles, first_number = list(names), _number(names[0])
    else:
        handles, first_number = (
            [table.handle(table.roles[role]) for role in ("a", "b")],
            table.roles["a"].meaning.machine,
        )
    table = replace(table, route=replace(table.route, machines=names))
    if "a" not in table.chosen and "step" not in table.roles:
        first, second = names if are_names(names) else ("machine 1", "machine 2")
        if place := _reversal(table, first, second):
            table = table.told(
                [_order_doubt(table, f"{place} may put {quoted(second)} before {quoted(first)}", handles)]
            )
    return table.told(_about_setup_numbers(table, first_number))


def _order_doubt(table: Table, question: str, names: Sequence[str]) -> Doubt:
    ways = names[:2], names[1::-1]
    answers = (naming(f"if all jobs visit {quoted(way[0])} first", zip("ab", way, strict=True)) for way in ways)
    return Doubt(table.place, question, tuple(answers), table.grid.view())


def _speaks_of_order(label: str) -> bool:
    return bool(stems("of steps").search(label, 0, LONGEST_HEADER) or whole("for a step").search(label, 0, 100))


def _reversal(table: Table, first: str, second: str) -> str:
    """The place of something that has the machines the other way round, as "M2 -> M1" has."""
    steps: dict[str, tuple[int, str]] = {}
    for block in table.unread:
        ordering = {place for line in block.top for place, cell in line.items() if _speaks_of_order(cell.text)}
        for line in block.top if ordering else ():
            numbers = [cell.value for place, cell in line.items() if place in ordering and type(cell.value) is int]
            for name in {first, second}.intersection(line.texts()) if numbers else ():
                steps[name] = numbers[0], f"{block.line_name(line.number)} ({quoted(' '.join(line.texts()))})"
    if len(steps) == 2 and steps[second][0] < steps[first][0]:
        return steps[second][1]
    one, two = (re.escape(name.lower()) for name in (first, second))
    pattern = re.compile(rf"(?<![\w-]){two}\b *(?:first\b|(?:-+>?|>|→|,? ?then|before|to) *{one}\b)")
    for column in table.unused:
        cells = islice(table.filled(column).values(), _SAMPLED)
        texts = {cell.text[:500].lower() for cell in cells if not is_amount(cell)}
        starts_there = second.lower() in texts and re.search("first|start", column.label.lower())
        if starts_there or any(map(pattern.search, texts)):
            return column.title
    return Remarks(table).find(pattern)


def _about_setup_numbers(table: Table, first_number: int | None) -> Iterator[Doubt]:
    """If the jobs visit M2 first, "Setup 1" may be that on M1 or that on the first machine."""
    setups = [table.roles[role] for role in ("s1", "s2") if role in table.roles and role not in table.chosen]
    setups = [column for column in setups if column.meaning.kind == "setup"]
    if len(setups) < 2 or setups[0].label == "s1" or (first_number or 0) != setups[1].meaning.machine:
        return
    ways = setups, setups[::-1]
    answers = tuple(table.giving(f"if its setup is {one.title}", {"s1": one, "s2": two}) for one, two in ways)
    question = f"the first machine has the number {first_number}, so its setup may be either of two"
    yield Doubt(table.place, question, answers, table.view(columns=setups))


def _visits(table: Table) -> _Visits:
    visits: dict[tuple[str, str], dict[str, int]] = {}
    names = {role: table.texts(role) for role in ("family", "job", "machine")}
    for role, texts in names.items():
        if role in table.roles and "" in texts:
            raise InputError(f"{table.where(table.lines[texts.index('')])}: the {role} is missing")
    for line, family, job, machine in zip(table.lines, *names.values(), strict=True):
        if (other := visits.setdefault((family, job), {}).setdefault(machine, line)) != line:
            raise InputError(
                f"{table.where(line)}: the job {quoted(job)} has a time on {quoted(machine)} "
                f"in {table.where(other)} already"
            )
    return visits


def _step_columns(table: Table, visits: _Visits) -> list[Column]:
    """The unread ones that have different whole numbers for the operations of each job, and could mean their order."""

    def tells_steps(column: Column) -> bool:
        if (column.meaning.kind not in ("", "label") or column.meaning.unit) and not _speaks_of_order(column.label):
            return False
        return all(len(set(_steps(column, *visit.values()))) == len(visit) for visit in visits.values())

    return [] if table.chosen.keys() & {"step", "a", "b"} else list(filter(tells_steps, table.unused))


def _with_steps(table: Table) -> Table:
    columns = [] if "step" in table.roles else _step_columns(table, _visits(table))
    sure = [column for column in columns if "seq" in column.label.lower()]
    return table.with_roles({"step": sure[0]}) if sure else table


def _with_machines(table: Table) -> Table:
    """In order: as the user says, else by the operations' steps, else by their numbers and as the rows list them."""
    visits = _visits(table)
    names = list(dict.fromkeys(name for visit in visits.values() for name in visit))
    listing = some([quoted(name) for name in names], 40)
    if len(names) < 2:
        raise InputError(f"{table.roles['machine'].title} names only one machine, {listing}")
    if table.chosen.keys() & {"a", "b"}:
        pair = [table.chosen.get(role, "") for role in ("a", "b")]
        if pair[0] == pair[1] or not set(pair) <= set(names):
            raise InputError(
                f"with a row for each operation, --column a= and b= must name two of the machines {listing}"
            )
        return replace(table, route=Route(pair + [name for name in names if name not in pair]))
    longest = max(visits.values(), key=len)
    if len(longest) == len(names) and (steps := _steps(table.roles.get("step"), *longest.values())):
        return replace(table, route=Route([name for _, name in sorted(zip(steps, longest, strict=True))]))
    numbers, places = [_number(name) for name in names], {name: place for place, name in enumerate(names)}
    mixed = next((visit for visit in visits.values() if list(visit) != sorted(visit, key=places.__getitem__)), None)
    question = ""
    if None not in numbers and len(set(numbers)) == len(names):
        listed, names = names, [name for _, name in sorted(zip(numbers, names, strict=True))]
        if (names != listed and not mixed) or (mixed and _number(names[0]) not in (0, 1)):
            question = f"the rows list the machines {listing}, not always in the order of their numbers"
    elif mixed:
        question = (
            f"the jobs list the machines {listing} in different orders, as {table.where(min(mixed.values()))} shows"
        )
    both = [visit for visit in visits.values() if names[0] in visit and names[1] in visit]
    for column in _step_columns(table, visits):
        if all(_steps(column, visit[names[0]]) > _steps(column, visit[names[1]]) for visit in both):
            question = f"{column.title} could give the order of the operations, with {quoted(names[1])} first"
    return replace(table, route=Route(names)).told([_order_doubt(table, question, names)] if question else [])


def _with_pairs(table: Table) -> Table:
    first, second, *others = table.route.machines
    note = (
        f"the table is read with a row for each operation; machine 1 is {quoted(first)} and machine 2 {quoted(second)}"
    )
    if others:
        note += f"; ignored {some(list(map(quoted, others)))}, so the makespan is that of two machines only"
    notes: list[Finding] = [note]
    indices, pairs, turned = {line: index for index, line in enumerate(table.lines)}, [], []
    for (_, job), visit in _visits(table).items():
        one, two = (_line_on(table, job, visit, machine) for machine in (first, second))
        counts = table.roles["count"].texts([one, two]) if "count" in table.roles else ["", ""]
        if all(counts) and counts[0] != counts[1]:
            raise InputError(f"{table.where(two)}: count is {counts[1]}, but {counts[0]} in {table.where(one)}")
        steps = _steps(table.roles.get("step"), one, two)
        if steps and steps[0] >= steps[1]:
            raise InputError(
                f"{table.where(two)}: the job {quoted(job)} does not visit {quoted(first)} before {quoted(second)}, "
                "so this is no flow shop"
            )
        if two < one and not steps:
            turned.append(quoted(job))
        pairs.append((indices[one], indices[two]))
    if turned:
        notes.append(
            f"every job is taken to visit {quoted(first)} first, also where it is listed later: {some(turned)}"
        )
    return replace(table, route=replace(table.route, pairs=pairs)).told(notes)


def _line_on(table: Table, job: str, visit: Mapping[str, int], machine: str) -> int:
    if machine not in visit:
        raise InputError(
            f"{table.where(min(visit.values()))}: the job {quoted(job)} has no row for the machine "
            f"{quoted(machine)}; if it takes no time there, give it one with a time of 0"
        )
    return visit[machine]


def _steps(column: Column | None, *lines: int) -> list[int]:
    """The numbers of these operations within their job, if the column has them."""
    steps = [_number(text_of(column.at(line))) for line in lines] if column else []
    return [] if None in steps else [step or 0 for step in steps]


def _number(name: str) -> int | None:
    """That of "2", "M2", "Machine B" or "Op 20"."""
    if name.isdecimal() and len(name) < 19:
        return int(name)
    if re.fullmatch(r"[0-9]{1,9}\.[0-9]{1,9}(?:[eE]\+?[0-9]{1,2})?", name):  # as a data frame writes whole numbers
        return whole_number(Decimal(name))
    sense = meaning(f"machine {name}")
    return sense.machine if sense.kind == "time" and (sense.rank != GUESS or meaning(name).names_machine) else None
