"""A study gives one report, whether it is run at once, in shards, or stopped and resumed."""

import random
import shutil
import threading

import pytest
from helpers.support import THEOREM_2, instance_of, random_problem, run

import gzmilp

TIMED = ("runtime", "mean_seconds")


def shuffled(instance, seed, time_limit, tries=1):
    """Its answer depends on the seed, the limit and a parameter, and is now and then invalid."""
    rng = random.Random(f"{seed} {time_limit} {tries}")
    batches = [gzmilp.Batch(f.name, {job.name: job.count}) for f in instance.families for job in f.jobs]
    rng.shuffle(batches)
    return batches[rng.random() < 0.1 :]


def load(instance):
    return sum(job.a * job.count for family in instance.families for job in family.jobs)


def content(folders):
    report = gzmilp.gap_report(folders, ["setups", "families"])
    tables = [report.to_rows(table) for table in ("gaps", "paper", "runs")]
    return report.alarms, [[row | dict.fromkeys(TIMED) for row in table] for table in tables]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(8))
def test_the_report_is_the_same_however_the_study_is_run(tmp_path, in_process, monkeypatch, seed):
    monkeypatch.setattr("gzmilp.bench.methods.resolve.changed_variables", lambda *_: {})  # a process for each call
    rng = random.Random(seed)
    instances = [instance_of(random_problem(rng.getrandbits(32), jobs=6)) for _ in range(rng.randint(1, 4))]
    instances.append(rng.choice(instances))
    (tmp_path / "rival").mkdir()
    choices = ["prk", "exact", {"tree": "exact(formulation='tree')"}, {"mine": shuffled}, {"load": load}]
    choices.append(tmp_path / "rival")
    methods = rng.sample(choices, rng.randint(2, 5))
    seeds = rng.sample(range(9), rng.randint(1, 3))
    limits = rng.choice([[30], [30, "9n"]])

    def study(out, **options):
        for limit in limits:
            order = rng.sample(instances, len(instances))
            gzmilp.run_campaign(order, tmp_path / out, methods, seeds=seeds, time_limit=limit, workers=1, **options)
        return tmp_path / out

    expected = content(study("whole"))
    assert len(expected[1][2]) >= len(set(instances)) * len(methods)

    shares = rng.randint(2, 4)
    shards = [study(f"shard-{number}", shard=f"{number}/{shares}") for number in range(1, shares + 1)]
    assert content(shards[::-1]) == expected
    assert sum(len(gzmilp.read_campaign(shard)) for shard in shards) == len(gzmilp.read_campaign(tmp_path / "whole"))
    assert content([*shards, tmp_path / "whole", shutil.copytree(shards[0], tmp_path / "copy"), shards[0]]) == expected

    for stop in sorted(rng.sample(range(1, 12), 3)):
        cancel = threading.Event()
        study(
            "resumed", cancel=cancel, progress=lambda done, _, stop=stop, cancel=cancel: done >= stop and cancel.set()
        )
    assert content(study("resumed")) == expected


def test_a_report_names_the_shards_that_it_lacks_and_takes_other_campaigns_as_libraries(project, in_process):
    for number in 1, 3:
        run("bench", THEOREM_2, "--out", f"s{number}", "--methods", "prk", "--seeds", "0..5", "--shard", f"{number}/3")
    assert "of 3 shards, these are missing or not finished: 2" in run("report", "s1", "s3").stderr
    assert [(row.runs, row.closed) for row in gzmilp.gap_report(["s1", "s3"]).rows] == [(4, 0)]
    for number in 1, 2:
        run("bench", THEOREM_2, "--out", f"optima/{number}", "--methods", "exact", "--shard", f"{number}/2")
    for libraries in ["optima"], ["optima/1", "optima/2"]:
        report = gzmilp.gap_report(["s1", "s3"], library=libraries)
        assert [(row.method, row.closed, row.mean_gap) for row in report.rows] == [("prk", 4, 1 / 34)]
    assert "for the campaigns in it" in run("report", "optima", status=2).stderr
