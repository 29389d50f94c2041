"""Where the level bound leaves what the other workers can use."""

from dataclasses import dataclass, field

from gzmilp.core.problem import Plan
from gzmilp.kernel.tree import CountBound


@dataclass
class Exchange:
    """`starts` are for the search, and `count_bounds` for the tree."""

    starts: list[Plan] = field(default_factory=list)
    count_bounds: list[CountBound] | None = None
    levels_starting: bool = True
    """Whether the level bound has yet to show what its strongest pricing can do."""
