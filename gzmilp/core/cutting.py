"""Ways to part jobs into as few batches as their family's size limit allows (models/rules.md)."""

from collections.abc import Iterable, Iterator

from gzmilp.core.problem import IntBatch, IntSchedule, Problem, sorted_in_steps


def cut(family: int, jobs: Iterable[tuple[int, int]], size: int) -> Iterator[IntBatch]:
    """The jobs in their order, in batches of `size` and a last one with the rest."""
    open_batch: list[tuple[int, int]] = []
    room = size
    for row, count in jobs:
        if open_batch and count >= room:
            yield IntBatch(family, (*open_batch, (row, room)))
            count -= room
            open_batch, room = [], size
        if count >= size:
            full, count = divmod(count, size)
            yield from [IntBatch(family, ((row, size),))] * full
        if count:
            open_batch.append((row, count))
            room -= count
    if open_batch:
        yield IntBatch(family, tuple(open_batch))


def within_limits(problem: Problem, batches: Iterable[IntBatch]) -> IntSchedule:
    """The batches, with each that is too large cut into the fewest that are not."""
    schedule: IntSchedule = []
    for batch in batches:
        size = problem.families[batch.family].max_size
        schedule += cut(batch.family, batch.jobs, size) if size else [batch]
    return schedule


def dealt(problem: Problem, family: int) -> IntSchedule:
    """Batches of about equal length: the jobs, the longest first, are dealt out forwards and backwards in turn."""
    own = problem.families[family]
    batches = own.least_batches
    if batches == 1:
        return [problem.whole(family)]
    hands: list[dict[int, int]] = [{} for _ in range(batches)]
    turns = hands + hands[::-1]
    turn = 0
    for row in sorted_in_steps(range(len(own.a)), key=lambda row: -own.a[row] - own.b[row]):
        rounds, rest = divmod(own.counts[row], len(turns))
        for hand in hands if rounds else ():
            hand[row] = 2 * rounds
        for _ in range(rest):
            turns[turn][row] = turns[turn].get(row, 0) + 1
            turn = (turn + 1) % len(turns)
    return [IntBatch(family, tuple(hand.items())) for hand in hands]
