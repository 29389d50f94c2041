"""The verifier."""

import json
import random
from itertools import pairwise

import pytest
from helpers.support import THEOREM_2, instance_of, problems, run, seeds
from hypothesis import given

import gzmilp
from gzmilp import Batch, Family, Instance, Job

BEST = [Batch("shafts", {"shaft": 1}), Batch("gears", {"1": 1}), Batch("shafts", {"pin": 1, "shaft": 3})]


@given(problems(jobs=12), seeds)
def test_times_and_critical_path_of_any_schedule(problem, seed):
    instance, rng = instance_of(problem), random.Random(seed)
    batches = {}
    for family in instance.families:
        for job in family.jobs:
            for _ in range(job.count):
                jobs = batches.setdefault((rng.randint(0, 2), family.name), {})
                jobs[job.name] = jobs.get(job.name, 0) + 1
    schedule = [Batch(family, jobs) for (_, family), jobs in sorted(batches.items())]
    verdict = gzmilp.verify(instance, schedule)
    free_1 = free_2 = 0
    for batch, times in zip(schedule, verdict.times, strict=True):
        s1, s2, a, b = problem.families[int(batch.family) - 1][:4]
        p1, p2 = (sum(row[int(name) - 1] * count for name, count in batch.jobs.items()) for row in (a, b))
        end_1 = free_1 + s1 + p1
        setup_2 = free_2 if problem.detached else max(end_1, free_2)
        start_2 = max(end_1, setup_2 + s2)
        assert times == ((free_1, free_1 + s1), (free_1 + s1, end_1), (setup_2, setup_2 + s2), (start_2, start_2 + p2))
        free_1, free_2 = end_1, start_2 + p2
    path = [getattr(verdict.times[batch], operation) for batch, operation in verdict.critical_path]
    assert (path[0].start, path[-1].end, verdict.makespan) == (0, free_2, free_2)
    assert all(earlier.end == later.start for earlier, later in pairwise(path))


def test_a_long_schedule():
    instance = Instance([Family((1, 2), [Job(3, 1, count=4500)])], "attached")
    assert gzmilp.verify(instance, [Batch("1", {"1": 1})] * 4500).makespan == 4500 * 4 + 3


def test_every_fault_is_listed():
    schedule = [
        Batch("wheels", {"1": 1}),
        Batch("shafts", {}),
        Batch("shafts", {"shaft": 5, "nail": 1, "pin": 0.5}),
        Batch("shafts", {"shaft": -1}),
    ]
    verdict = gzmilp.verify(gzmilp.read(THEOREM_2), schedule)
    assert not verdict
    assert verdict.makespan is None
    assert verdict.faults == (
        "batch 1: the instance has no family 'wheels'",
        "batch 2 is empty",
        "batch 3: family 'shafts' has no job 'nail'",
        "batch 3: the count of job 'pin' must be a whole number, not 0.5",
        "batch 4: the count of job 'shaft' must be a whole number, not -1",
        "job '1' of family 'gears' is missing",
        "job 'pin' of family 'shafts' is missing",
        "job 'shaft' of family 'shafts' is scheduled 5 times, not 4",
    )


def test_solve_returns_nothing_that_the_verifier_rejects(monkeypatch):
    monkeypatch.setattr("gzmilp.core.encoding.Encoding.decode", lambda *_: gzmilp.Schedule(BEST[:2]))
    with pytest.raises(gzmilp.DisagreementError, match="verifier rejects"):
        gzmilp.solve(gzmilp.read(THEOREM_2))


@pytest.mark.parametrize(
    ("claims", "status", "said"),
    [
        ({}, 0, "valid: makespan 34"),
        ({"setups": "attached", "makespan": 36}, 0, "makespan 36, 3 batches, attached"),
        ({"makespan": 34.00000000000001}, 0, "valid"),
        ({"makespan": 33}, 1, "claims a makespan of 33"),
        ({"lower_bound": 35}, 1, "lower bound of 35"),
        ({"lower_bound": 33, "status": "optimal"}, 1, "claims optimality"),
        ({"schedule": []}, 1, "is missing"),
    ],
)
def test_the_command_checks_a_files_claims(tmp_path, claims, status, said):
    (tmp_path / "r.json").write_text(json.dumps({"schedule": [batch.to_dict() for batch in BEST]} | claims))
    assert said in run("verify", THEOREM_2, tmp_path / "r.json", status=status).stdout
