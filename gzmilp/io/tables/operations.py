"""Tables with a row for each operation: a job, a machine and a time."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from gzmilp.errors import InputError
from gzmilp.io.tables.cells import cell_text
from gzmilp.io.tables.headers import GUESS, meaning
from gzmilp.io.tables.roles import column_options
from gzmilp.io.tables.sheet import Table, quoted
from gzmilp.text import some

_Routes = dict[tuple[str, str], dict[str, int]]
"""For each family and job, the index of its line on each machine."""


def paired_lines(table: Table, chosen: Mapping[str, str]) -> Iterator[tuple[int, int]]:
    """For each job, the indices of its lines on machine 1 and on machine 2."""
    routes = _routes(table)
    machines = _machines(table, routes, chosen)
    first, second = machines[:2]
    note = (
        f"the table is read with a row for each operation; machine 1 is {quoted(first)} and machine 2 {quoted(second)}"
    )
    left = some([quoted(name) for name in machines[2:]])
    table.notes.append(note + f"; ignored {left}, so the makespan is that of two machines only" * bool(left))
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
        if (steps := _steps(table, one, two)) and steps[0] >= steps[1]:
            raise InputError(
                f"{table.where(two)}: the job {quoted(job)} does not visit {quoted(first)} before {quoted(second)}, "
                "so this is no flow shop"
            )
        turned += [quoted(job)] * (two < one and not steps)
        yield one, two
    if turned:
        table.notes.append(
            f"every job is taken to visit {quoted(first)} first, also where it is listed later: {some(turned)}"
        )


def _routes(table: Table) -> _Routes:
    routes: _Routes = {}
    formulas = table.sheet.delimiter is not None
    for index, cells in enumerate(zip(*map(table.cells, ("family", "job", "machine")), strict=True)):
        family, job, machine = (cell_text(cell, formulas) for cell in cells)
        for role, name in ("family", family), ("job", job), ("machine", machine):
            if not name and role in table.roles:
                raise InputError(f"{table.where(index)}: the {role} is missing")
        if (other := routes.setdefault((family, job), {}).setdefault(machine, index)) != index:
            raise InputError(
                f"{table.where(index)}: the job {quoted(job)} has a time on {quoted(machine)} "
                f"in {table.where(other)} already"
            )
    return routes


def _machines(table: Table, routes: _Routes, chosen: Mapping[str, str]) -> list[str]:
    """In order: as the user says, else by the operations' steps, else by their numbers, else as the rows list them."""
    names = list(dict.fromkeys(name for route in routes.values() for name in route))
    listing = some([quoted(name) for name in names], 40)
    if len(names) < 2:
        raise InputError(f"{table.title(table.roles['machine'])} names only one machine, {listing}")
    if "a" in chosen or "b" in chosen:
        pair = [chosen.get(role, "") for role in ("a", "b")]
        if pair[0] == pair[1] or not set(pair) <= set(names):
            raise InputError(
                f"with a row for each operation, --column a= and b= must name two of the machines {listing}"
            )
        return pair + [name for name in names if name not in pair]
    longest = max(routes.values(), key=len)
    if len(longest) == len(names) and (steps := _steps(table, *longest.values())):
        return [name for _, name in sorted(zip(steps, longest, strict=True))]
    numbers = [_number(name) for name in names]
    if None not in numbers and len(set(numbers)) == len(names):
        return [name for _, name in sorted(zip(numbers, names, strict=True))]
    for route in routes.values():
        if any(names.index(one) > names.index(two) for one, two in pairwise(route)):
            raise InputError(
                f"{table.where(min(route.values()))}: the jobs list the machines {listing} in different orders; "
                f"if all visit them in one order, give it as in {column_options(zip('ab', names, strict=False))}"
            )
    return names


def _steps(table: Table, *indices: int) -> list[int]:
    """The numbers of these operations within their job, if the table has them."""
    steps = [_number(cell_text(table.roles["step"].cells[index])) for index in indices if "step" in table.roles]
    return [] if None in steps else [step or 0 for step in steps]


def _number(name: str) -> int | None:
    """That of "2", "M2", "Machine B" or "Op 20"."""
    if name.isdecimal() and len(name) < 19:
        return int(name)
    sense = meaning(f"machine {name}")
    return sense.machine if sense.kind == "time" and (sense.rank != GUESS or meaning(name).names_machine) else None
