"""Formula (1) over a fixed order of batches that are switched on and off."""

from collections.abc import Sequence

from gzmilp.heuristics.sequence import Priced

# For a stretch of places: the sum of r1 - r2, the largest term counted from its start, and the first place with it.
_Summary = tuple[int, int, int] | None


def _join(left: _Summary, right: _Summary) -> _Summary:
    if left is None or right is None:
        return left or right
    later = left[0] + right[1]
    return (left[0] + right[0], later, right[2]) if later > left[1] else (left[0] + right[0], left[1], left[2])


class CriticalTree:
    """A segment tree that keeps the makespan and the critical place, in O(log n) for each change."""

    def __init__(self, items: Sequence[Priced], active: Sequence[bool]) -> None:
        self._items = items
        self._size = 1 << len(items).bit_length()
        self._nodes: list[_Summary] = [None] * (2 * self._size)
        self._load_2 = 0
        for place, present in enumerate(active):
            if present:
                self._toggle(place)
        for node in reversed(range(1, self._size)):
            self._nodes[node] = _join(self._nodes[2 * node], self._nodes[2 * node + 1])

    @property
    def makespan(self) -> int:
        """The value of formula (1)."""
        assert self._nodes[1]
        return self._load_2 + self._nodes[1][1]

    @property
    def critical(self) -> int:
        """The first place that attains it."""
        assert self._nodes[1]
        return self._nodes[1][2]

    def switch(self, *places: int) -> None:
        """Turn each of the places on if it is off, and off if it is on."""
        nodes = self._nodes
        for place in places:
            self._toggle(place)
            node = (self._size + place) >> 1
            while node:
                nodes[node] = _join(nodes[2 * node], nodes[2 * node + 1])
                node >>= 1

    def _toggle(self, place: int) -> None:
        r1, r2, d, _ = self._items[place]
        present = self._nodes[self._size + place] is not None
        self._nodes[self._size + place] = None if present else (r1 - r2, r1, place)
        self._load_2 += -(r2 + d) if present else r2 + d
