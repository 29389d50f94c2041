"""Item availability in the public nouns and in the verifier."""

import copy
import dataclasses
import json
import pickle
import random
from decimal import Decimal
from itertools import groupby

import pytest

import gzmilp
from gzmilp import Availability, Batch, Family, InputError, Instance, Job, Schedule
from gzmilp.verify.items import SingleItems

APART = [("x", 1), ("y", 2), ("x", 3)]


def test_availability_counts_in_equality_and_hash():
    batch = Instance([Family((1, 2), [(3, 4)])])
    item = dataclasses.replace(batch, availability="item")
    assert (batch.availability, item.availability) == (Availability.BATCH, Availability.ITEM)
    assert batch != item and batch.hash != item.hash
    assert dataclasses.replace(item, setups="attached").availability == "item"


@pytest.mark.parametrize("wrong", ["job", "", None, 1, ["item"]])
def test_a_wrong_availability_is_refused(wrong):
    with pytest.raises(InputError, match="availability must be 'batch' or 'item'"):
        Instance([Family((1, 2), [(3, 4)])], availability=wrong)


def test_a_batch_keeps_any_order():
    batch = Batch("f", APART)
    assert batch.runs == tuple(APART) and batch.jobs == {"x": 4, "y": 2}
    assert batch != Batch("f", {"x": 4, "y": 2}) != Batch("f", {"y": 2, "x": 4})
    assert batch.to_dict() == {"family": "f", "jobs": [["x", 1], ["y", 2], ["x", 3]]}
    assert [(row["job"], row["count"]) for row in Schedule([batch]).to_rows()] == APART
    for twin in (
        pickle.loads(pickle.dumps(batch)),
        copy.deepcopy(batch),
        dataclasses.replace(batch),
        Schedule([batch])[0],
        Schedule([dataclasses.asdict(batch)])[0],
        Schedule(json.loads(json.dumps([batch.to_dict()])))[0],
    ):
        assert twin == batch and twin.runs == tuple(APART)


def test_pairs_become_a_plain_object_where_that_holds_their_order():
    batch = Batch("f", iter([(7, 1), ("7", 2.0), ("x", 1)]))
    assert batch == Batch("f", {"7": 3, "x": 1})
    assert json.dumps(batch.to_dict()) == '{"family": "f", "jobs": {"7": 3, "x": 1}}'


@pytest.mark.parametrize(
    "jobs", [None, "xy", ["xy"], [("x",)], {("x", 1)}, [(None, 1)], [("x", 1.5)], [("x", True)], [("x", 2), ("x", -1)]]
)
def test_wrong_pairs_are_refused_with_their_place(jobs):
    with pytest.raises(InputError, match=r"schedule\[1\]\.jobs: "):
        Schedule([Batch("f", APART), {"family": "f", "jobs": jobs}])


def random_case(seed):
    """An item instance and any schedule of it. Zero times, long setups and copies that run apart come up often."""
    rng = random.Random(seed)
    unit, longest = rng.choice([1, 1, Decimal("0.25")]), rng.choice([1, 4, 30])
    families, schedule = [], []
    for name in "fgh"[: rng.randint(1, 3)]:
        setup = [unit * rng.randint(0, rng.choice([0, 3, 3 * longest])) for _ in range(2)]
        jobs = [
            Job(unit * rng.randint(0, longest), unit * rng.randint(0, longest), name=job, count=rng.choice([1, 2, 7]))
            for job in "xyz"[: rng.randint(1, 3)]
        ]
        families.append(Family(setup, jobs, name=name))
        left = [(job.name, 1) for job in jobs for _ in range(job.count)]
        if rng.random() < 0.6:
            rng.shuffle(left)
        while left:
            size = rng.randint(1, len(left))
            schedule.append(Batch(name, left[:size]))
            del left[:size]
    rng.shuffle(schedule)
    return Instance(families, rng.choice(["attached", "detached"]), availability="item"), schedule


def recurrence(instance, schedule):
    """For each batch its two setups, and each single job's name and spans, from the problem's definition."""
    t1 = t2 = 0
    for batch in schedule:
        [family] = [family for family in instance.families if family.name == batch.family]
        (s1, s2), setups, singles = family.setup, None, []
        for job in [job for name, count in batch.runs for job in family.jobs if job.name == name for _ in range(count)]:
            free_1, free_2 = t1, t2
            t1 += s1 + job.a
            t2 = (max(t1, t2) + s2 if instance.setups == "attached" else max(t1, t2 + s2)) + job.b
            start = max(t1, free_2) if instance.setups == "attached" else free_2
            setups = setups or ((free_1, free_1 + s1), (start, start + s2))
            singles.append((job.name, (t1 - job.a, t1), (t2 - job.b, t2)))
            s1 = s2 = 0
        yield setups, singles


def test_the_verifier_agrees_with_the_recurrence():
    apart = idle = 0
    for seed in range(600):
        instance, schedule = random_case(seed)
        verdict, expected = gzmilp.verify(instance, schedule), list(recurrence(instance, schedule))
        for times, ((setup_1, setup_2), singles) in zip(verdict.times, expected, strict=True):
            runs = [list(run) for _, run in groupby(singles, lambda single: single[0])]
            spans = [[(run[0][k][0], run[-1][k][1]) for k in (1, 2)] for run in (singles, *runs)]
            assert times == (setup_1, spans[0][0], setup_2, spans[0][1])
            assert times.jobs == tuple((run[0][0], len(run), *own) for run, own in zip(runs, spans[1:], strict=True))
            apart += len(runs) > len({run[0][0] for run in runs})
            idle += spans[0][1][1] - spans[0][1][0] > sum(end - start for _, _, (start, end) in singles)
        assert verdict.makespan == expected[-1][1][-1][2][1], seed

        # The path's operations, cut at the crossing, fill the makespan with work.
        length = 0
        for k, operation in verdict.critical_path:
            machine, (setups, singles) = int(operation[-1]), expected[k]
            spans = [setups[machine - 1]] if "setup" in operation else [single[machine] for single in singles]
            low, high = (0, verdict.crossing) if machine == 1 else (verdict.crossing, verdict.makespan)
            length += sum(end - start for start, end in spans if low <= start and end <= high)
            assert "setup" not in operation or low <= spans[0][0] <= spans[0][1] <= high
        assert length == verdict.makespan, seed
    assert min(apart, idle) > 100


def test_the_critical_batch_is_the_first_that_delays_the_end():
    for seed in range(100):
        instance, schedule = random_case(seed)
        batches, lengths = list(recurrence(instance, schedule)), []
        for k, ((setup_1, _), _) in enumerate(batches):
            [(_, alone)] = recurrence(instance, [schedule[k]])
            later = [span for (_, setup), singles in batches[k + 1 :] for span in (setup, *(s[2] for s in singles))]
            lengths.append(setup_1[0] + alone[-1][2][1] + sum(end - start for start, end in later))
        assert gzmilp.verify(instance, schedule).critical_batch == lengths.index(max(lengths))


def test_the_order_within_a_batch_counts_under_item_availability_only():
    item = Instance([Family((6, 34), [(24, 1), (54, 99)])], "attached", availability="item")
    orders = [Batch("1", {"1": 1, "2": 1})], [Batch("1", {"2": 1, "1": 1})]
    assert [gzmilp.verify(item, order).makespan for order in orders] == [183, 194]
    batch = dataclasses.replace(item, availability="batch")
    assert [gzmilp.verify(batch, order).makespan for order in orders] == [218, 218]


def test_a_job_of_count_zero_pays_no_setup():
    instance = Instance([Family((0, 5), [(1, 1), (9, 1)])], "attached", availability="item")
    verdict = gzmilp.verify(instance, [Batch("1", {"1": 0, "2": 1}), Batch("1", {"1": 1})])
    assert (verdict.times[0].setup_2, verdict.makespan) == ((9, 14), 21)


def test_millions_of_copies_are_never_taken_one_by_one(monkeypatch):
    monkeypatch.delattr(SingleItems, "transfers")
    jobs = [Job(3, 1, name="x", count=6_000_000), Job(1, 2, name="y", count=4_000_000)]
    schedule = [Batch("1", [("x", 5_000_000), ("y", 4_000_000), ("x", 1_000_000)])]
    verdict = gzmilp.verify(Instance([Family((2, 2), jobs)], availability="item"), schedule)
    # Machine 2 waits for the last x of the first run, and then has 1 + 8 million + 1 million to do.
    assert (verdict.crossing, verdict.makespan, len(verdict.times[0].jobs)) == (15_000_002, 24_000_003, 3)
    assert pickle.loads(pickle.dumps(verdict)).times[0].jobs == verdict.times[0].jobs


@pytest.mark.parametrize("route", ["composites", "steps", "transfers"])
def test_a_slip_in_any_route_is_noticed(monkeypatch, route):
    true = getattr(SingleItems, route)

    def slipped(self, **arguments):
        return (tuple(n + 1 for n in part) for part in true(self, **arguments))

    monkeypatch.setattr(SingleItems, route, slipped)
    with pytest.raises(gzmilp.DisagreementError, match="longest path"):
        gzmilp.verify(*random_case(1))


def test_copies_that_run_apart_are_counted_together():
    instance = Instance([Family((1, 1), [Job(1, 1, name="x", count=3), Job(1, 1, name="y", count=2)], name="f")])
    assert gzmilp.verify(instance, [Batch("f", APART)]).faults == ("job 'x' of family 'f' is scheduled 4 times, not 3",)
