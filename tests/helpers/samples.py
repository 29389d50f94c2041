"""An instance with every plant rule, and one with item availability."""

from dataclasses import replace

import gzmilp
from gzmilp import Batch, Family, Instance, Job

GEARS = Family((2, 2), [(4, 8)], name="gears", transport_time="2.5")
SHAFTS = Family((2, 2), [(1, 2), Job(2, 4, name="shaft", count=4)], name="shafts", max_batch_size=2, max_batches=3)
RULED = Instance([GEARS, SHAFTS], name="ruled", ready=(1, 6))
JOBS = [Job(1, 5, name="=x", count=2), Job(4, 1.5, name="y", count=3)]
ITEM = Instance([Family((2, 1), JOBS, name="f")], "attached", "parted", availability="item")
APART = [Batch("f", [("=x", 1), ("y", 3), ("=x", 1)])]


def result_of(instance, schedule):
    """A result that holds this very schedule."""
    verdict = gzmilp.verify(instance, schedule)
    found = {name: getattr(verdict, name) for name in ("makespan", "times", "critical_batch")}
    base = gzmilp.solve(replace(instance, availability="batch"), "ujr")
    return replace(base, availability=instance.availability, schedule=gzmilp.Schedule(schedule), **found)
