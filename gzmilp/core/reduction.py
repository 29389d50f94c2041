"""The smaller problem that search and proof work on."""

from gzmilp.core.problem import Group, Lot, Plan, Problem


class Reduction:
    """A problem with equal jobs of a family merged into one row, and its times divided by `divisor`, rounded down.

    Plans carry over in both directions. With a divisor of 1 they keep their makespan.
    """

    def __init__(self, original: Problem, divisor: int = 1) -> None:
        self.original = original
        self.divisor = divisor
        self._merged_rows: list[list[int]] = []
        families = []
        for family in (original if divisor == 1 else original.coarsened(divisor)).families:
            positions: dict[tuple[int, int], int] = {}
            rows = [positions.setdefault(times, len(positions)) for times in zip(family.a, family.b, strict=True)]
            counts = [0] * len(positions)
            for row, count in zip(rows, family.counts, strict=True):
                counts[row] += count
            a, b = zip(*positions, strict=True)
            families.append(Group(family.setup_1, family.setup_2, a, b, tuple(counts)))
            self._merged_rows.append(rows)
        self.problem = Problem(tuple(families), original.detached)

    def reduce(self, plan: Plan) -> Plan:
        """A plan of the original problem as one of the reduced problem."""
        reduced = []
        for family, jobs in plan:
            counts: dict[int, int] = {}
            for row, count in jobs:
                merged = self._merged_rows[family][row]
                counts[merged] = counts.get(merged, 0) + count
            reduced.append(Lot(family, tuple(counts.items())))
        return reduced

    def expand(self, plan: Plan) -> Plan:
        """A plan of the reduced problem as one of the original problem."""
        left = [list(family.counts) for family in self.original.families]
        sources: list[list[list[int]]] = [[[] for _ in family.a] for family in self.problem.families]
        for family, rows in enumerate(self._merged_rows):
            for row in reversed(range(len(rows))):
                sources[family][rows[row]].append(row)
        expanded = []
        for family, jobs in plan:
            taken = []
            for merged, wanted in jobs:
                while wanted:
                    row = sources[family][merged][-1]
                    count = min(wanted, left[family][row])
                    taken.append((row, count))
                    wanted -= count
                    left[family][row] -= count
                    if not left[family][row]:
                        sources[family][merged].pop()
            expanded.append(Lot(family, tuple(taken)))
        return expanded
