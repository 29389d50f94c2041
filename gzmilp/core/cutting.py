"""Ways to part jobs into as few lots as their family's size limit allows (models/rules.md)."""

from collections.abc import Iterable, Iterator

from gzmilp.core.problem import Lot, Plan, Problem, sorted_in_steps


def cut(family: int, jobs: Iterable[tuple[int, int]], size: int) -> Iterator[Lot]:
    """The jobs in their order, in lots of `size` and a last one with the rest."""
    open_lot: list[tuple[int, int]] = []
    room = size
    for row, count in jobs:
        if open_lot and count >= room:
            yield Lot(family, (*open_lot, (row, room)))
            count -= room
            open_lot, room = [], size
        if count >= size:
            full, count = divmod(count, size)
            yield from [Lot(family, ((row, size),))] * full
        if count:
            open_lot.append((row, count))
            room -= count
    if open_lot:
        yield Lot(family, tuple(open_lot))


def within_limits(problem: Problem, lots: Iterable[Lot]) -> Plan:
    """The lots, with each that is too large cut into the fewest that are not."""
    plan: Plan = []
    for lot in lots:
        size = problem.families[lot.family].max_size
        plan += cut(lot.family, lot.jobs, size) if size else [lot]
    return plan


def dealt(problem: Problem, family: int) -> Plan:
    """Lots of about equal length: the jobs, the longest first, are dealt out to them forwards and backwards in turn."""
    group = problem.families[family]
    lots = group.least_batches
    if lots == 1:
        return [problem.whole(family)]
    hands: list[dict[int, int]] = [{} for _ in range(lots)]
    turns = hands + hands[::-1]
    turn = 0
    for row in sorted_in_steps(range(len(group.a)), key=lambda row: -group.a[row] - group.b[row]):
        rounds, rest = divmod(group.counts[row], len(turns))
        for hand in hands if rounds else ():
            hand[row] = 2 * rounds
        for _ in range(rest):
            turns[turn][row] = turns[turn].get(row, 0) + 1
            turn = (turn + 1) % len(turns)
    return [Lot(family, tuple(hand.items())) for hand in hands]
