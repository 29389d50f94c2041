"""The shares into which a campaign is cut, so that machines can work on it without talking to each other."""

import re
import zlib
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from gzmilp.core.checks import check_whole
from gzmilp.display.text import some
from gzmilp.errors import InputError

_MOST_SHARDS = 1_000_000


class Shard(NamedTuple):
    """The share with this `number`, counted from 1, of so many `shares`."""

    number: int = 1
    shares: int = 1

    def __str__(self) -> str:
        return f"{self.number}/{self.shares}"

    def holds(self, instance: str, method: str, seed: int) -> bool:
        """This follows from the run alone, and must stay as it is for the shards that are stored.

        Seeds in a row go to shards in a row, which evens out the work.
        """
        start = zlib.crc32(f"{instance} {method}".encode(errors="replace"))
        return (start + seed) % self.shares == self.number - 1


def as_shard(value: object) -> Shard:
    """Check a shard given by a user: text such as `2/8`, a pair, or None for the whole."""
    if value is None:
        return Shard()
    if isinstance(value, str) and (match := re.fullmatch(r"\s*([0-9]{1,9})/([0-9]{1,9})\s*", value)):
        value = int(match[1]), int(match[2])
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise InputError(f"the shard must be of the form I/N, such as 2/8, not {value!r:.40}")
    shares = check_whole("the number of shards", value[1], 1, _MOST_SHARDS)
    return Shard(check_whole("the shard, which is counted from 1,", value[0], 1, shares), shares)


def missing_shards(finished: Iterable[Shard], begun: Iterable[Shard]) -> list[str]:
    """A sentence for each way of cutting a campaign of which some shards are not `finished`."""
    present: dict[int, set[int]] = defaultdict(set, {shard.shares: set() for shard in begun})
    for shard in finished:
        present[shard.shares].add(shard.number)
    sentences = []
    for shares, numbers in sorted(present.items()):
        if missing := [number for number in range(1, shares + 1) if number not in numbers]:
            sentences.append(f"of {shares} shards, these are missing or not finished: {some(missing)}")
    return sentences
