"""Which machine comes first, and the tables with a row for each operation: a job, a machine and a time."""

from collections.abc import Iterator

from gzmilp.display.text import some
from gzmilp.errors import InputError
from gzmilp.io.tables.account import Account, column_options
from gzmilp.io.tables.cells import cell_text
from gzmilp.io.tables.headers import GUESS, machine_name, meaning
from gzmilp.io.tables.sheet import quoted
from gzmilp.io.tables.strays import ORDER, Strays
from gzmilp.io.tables.table import Column, Table

Pairs = list[tuple[int, int]] | None
"""For each job, its line on each machine; None if that is one line."""

_Routes = dict[tuple[str, str], dict[str, int]]
"""For each family and job, the index of its line on each machine."""


def machines_and_lines(table: Table, account: Account) -> tuple[list[str], Pairs]:
    """The names of the two machines, if they have any. With a line for each operation, also each job's two lines."""
    if "time" in table.roles:
        routes = _routes(table)
        machines = _machines(table, routes, account)
        pairs = list(_paired_lines(table, routes, machines, account))
        names = handles = machines[:2]
        numbers = list(map(_number, names))
    else:
        columns, pairs = [table.roles["a"], table.roles["b"]], None
        names, handles = [machine_name(column.label) for column in columns], list(map(table.handle, columns))
        numbers = [column.meaning.machine for column in columns]
    if "a" not in account.chosen and "step" not in table.roles:
        first, second = names if are_names(names) else ("machine 1", "machine 2")
        if place := Strays(table).reversal(first, second):
            _ask_order(f"{place} may put {quoted(second)} before {quoted(first)}", handles, account)
    _check_setup_numbers(table, numbers, account)
    return names, pairs


def are_names(machines: list[str]) -> bool:
    """Whether both machines are called by more than their place in the order."""
    return all(machines) and machines not in (["0", "1"], ["1", "2"])


def _ask_order(doubt: str, names: list[str], account: Account) -> None:
    ways = {f"if all jobs visit {quoted(way[0])} first": zip("ab", way, strict=False) for way in (names, names[1::-1])}
    account.ask(doubt, {reading: column_options(way) for reading, way in ways.items()})


def _check_setup_numbers(table: Table, numbers: list[int | None], account: Account) -> None:
    """If the jobs visit M2 first, "Setup 1" may be that on M1 or that on the first machine."""
    setups = [table.roles[role] for role in ("s1", "s2") if role in table.roles and role not in account.chosen]
    if len(setups) < 2 or setups[0].label == "s1" or (numbers[0] or 0) != setups[1].meaning.machine:
        return
    readings = {
        f"if its setup is {one.title}": f"{table.option('s1', one)} {table.option('s2', two)}"
        for one, two in (setups[::-1], setups)
    }
    account.ask(f"the first machine has the number {numbers[0]}, so its setup may be either of two", readings)


def _paired_lines(table: Table, routes: _Routes, machines: list[str], account: Account) -> Iterator[tuple[int, int]]:
    first, second = machines[:2]
    note = (
        f"the table is read with a row for each operation; machine 1 is {quoted(first)} and machine 2 {quoted(second)}"
    )
    left = some([quoted(name) for name in machines[2:]])
    account.notes.append(note + f"; ignored {left}, so the makespan is that of two machines only" * bool(left))
    counts, turned = table.cells("count"), []
    for (_, job), route in routes.items():
        for machine in first, second:
            if machine not in route:
                raise InputError(
                    f"{table.where(min(route.values()))}: the job {quoted(job)} has no row for the machine "
                    f"{quoted(machine)}; if it takes no time there, give it one with a time of 0"
                )
        one, two = route[first], route[second]
        if None not in (counts[one], counts[two]) and cell_text(counts[one]) != cell_text(counts[two]):
            raise InputError(f"{table.where(two)}: count is {counts[two]}, but {counts[one]} in {table.where(one)}")
        if (steps := _steps(table.roles.get("step"), one, two)) and steps[0] >= steps[1]:
            raise InputError(
                f"{table.where(two)}: the job {quoted(job)} does not visit {quoted(first)} before {quoted(second)}, "
                "so this is no flow shop"
            )
        turned += [quoted(job)] * (two < one and not steps)
        yield one, two
    if turned:
        account.notes.append(
            f"every job is taken to visit {quoted(first)} first, also where it is listed later: {some(turned)}"
        )


def _routes(table: Table) -> _Routes:
    routes: _Routes = {}
    names = {role: table.roles[role].texts() for role in ("family", "job", "machine") if role in table.roles}
    for role, texts in names.items():
        if "" in texts:
            raise InputError(f"{table.where(texts.index(''))}: the {role} is missing")
    families = names.get("family") or [""] * len(table.lines)
    for index, (family, job, machine) in enumerate(zip(families, names["job"], names["machine"], strict=True)):
        if (other := routes.setdefault((family, job), {}).setdefault(machine, index)) != index:
            raise InputError(
                f"{table.where(index)}: the job {quoted(job)} has a time on {quoted(machine)} "
                f"in {table.where(other)} already"
            )
    return routes


def _machines(table: Table, routes: _Routes, account: Account) -> list[str]:
    """In order: as the user says, else by the operations' steps, else by their numbers and as the rows list them."""
    names = list(dict.fromkeys(name for route in routes.values() for name in route))
    listing = some([quoted(name) for name in names], 40)
    if len(names) < 2:
        raise InputError(f"{table.roles['machine'].title} names only one machine, {listing}")
    if "a" in account.chosen or "b" in account.chosen:
        pair = [account.chosen.get(role, "") for role in ("a", "b")]
        if pair[0] == pair[1] or not set(pair) <= set(names):
            raise InputError(
                f"with a row for each operation, --column a= and b= must name two of the machines {listing}"
            )
        return pair + [name for name in names if name not in pair]
    spare = [column for column in table.unused() if "step" not in account.chosen and _tells_steps(column, routes)]
    if "step" not in table.roles and (sure := [column for column in spare if "seq" in column.label.lower()]):
        table.roles["step"] = sure[0]
    longest = max(routes.values(), key=len)
    if len(longest) == len(names) and (steps := _steps(table.roles.get("step"), *longest.values())):
        return [name for _, name in sorted(zip(steps, longest, strict=True))]
    numbers = [_number(name) for name in names]
    mixed = next((route for route in routes.values() if list(route) != sorted(route, key=names.index)), None)
    doubt = ""
    if None not in numbers and len(set(numbers)) == len(names):
        listed, names = names, [name for _, name in sorted(zip(numbers, names, strict=True))]
        if (names != listed and not mixed) or (mixed and _number(names[0]) not in (0, 1)):
            doubt = f"the rows list the machines {listing}, not always in the order of their numbers"
    elif mixed:
        doubt = f"{table.where(min(mixed.values()))}: the jobs list the machines {listing} in different orders"
    both = [route for route in routes.values() if names[0] in route and names[1] in route]
    for column in spare:
        if all(_steps(column, route[names[0]]) > _steps(column, route[names[1]]) for route in both):
            doubt = f"{column.title} could give the order of the operations, with {quoted(names[1])} first"
    if doubt:
        _ask_order(doubt, names, account)
    return names


def _tells_steps(column: Column, routes: _Routes) -> bool:
    """Whether it has different whole numbers for the operations of each job, and could mean their order."""
    if (column.meaning.kind not in ("", "label") or column.meaning.unit) and not ORDER.search(column.label):
        return False
    return all(len(set(_steps(column, *route.values()))) == len(route) for route in routes.values())


def _steps(column: Column | None, *indices: int) -> list[int]:
    """The numbers of these operations within their job, if the column has them."""
    steps = [_number(cell_text(column.cells[index])) for index in indices] if column else []
    return [] if None in steps else [step or 0 for step in steps]


def _number(name: str) -> int | None:
    """That of "2", "M2", "Machine B" or "Op 20"."""
    if name.isdecimal() and len(name) < 19:
        return int(name)
    sense = meaning(f"machine {name}")
    return sense.machine if sense.kind == "time" and (sense.rank != GUESS or meaning(name).names_machine) else None
