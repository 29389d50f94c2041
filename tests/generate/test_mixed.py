"""The class `mixed`."""

import decimal
import hashlib
import math
import statistics
from collections import Counter

import pytest
from helpers.support import run

import gzmilp


@pytest.fixture(scope="module")
def instances():
    with decimal.localcontext(prec=2, rounding=decimal.ROUND_UP, traps=[decimal.Inexact]):
        return [gzmilp.generate_mixed(seed) for seed in range(30)]


def rows(instance):
    return [job for family in instance.families for job in family.jobs]


def test_draws_never_change(instances):
    digest = hashlib.sha256("".join(instance.name + instance.hash for instance in instances).encode()).hexdigest()
    assert digest == "b078018370233cd8afa2786ef1a4d8f7d44aea4de88304d90f0fdb50c6995fa7"


def test_thirty_seeds_have_the_documented_kinds_and_sizes(instances):
    assert Counter("-".join(instance.name.split("-")[1:3]) for instance in instances) == {
        **{"jobs-small": 4, "jobs-medium": 5, "jobs-large": 7},
        **{"orders-small": 1, "orders-medium": 3, "orders-large": 4},
        **{"lots-small": 2, "lots-medium": 4},
    }


def test_each_instance_follows_its_recipe(instances):
    for instance in instances:
        recipe, jobs = instance.origin, rows(instance)
        assert f"-{len(jobs)}x{len(instance.families)}-" in instance.name
        assert max(job.count for job in jobs) <= recipe["largest_quantity"]
        assert min(min(job.a, job.b) for job in jobs) >= 1
        for machine in 0, 1:
            usual = recipe[f"setup_{machine + 1}"] * recipe["typical_time"]
            slack = 0.7 * usual * recipe["setups_differ"] + 0.51
            assert all(abs(family.setup[machine] - usual) <= slack for family in instance.families)


def test_loads_and_spreads(instances):
    fine = [instance for instance in instances if instance.origin["typical_time"] > 100]  # rounding does not show
    exact = [instance for instance in fine if instance.origin["load_is_exact"]]
    long = [instance for instance in fine if max(len(family.jobs) for family in instance.families) > 25]
    assert len(exact) >= 5 and len(long) >= 3
    for instance in exact:
        ratio = sum(job.b * job.count for job in rows(instance)) / sum(job.a * job.count for job in rows(instance))
        assert ratio == pytest.approx(instance.origin["load"], rel=0.005)
    for instance in long:
        jobs = max((family.jobs for family in instance.families), key=len)
        sizes, ratios = [math.log(job.a) for job in jobs], [math.log(job.b / job.a) for job in jobs]
        sigmas = [statistics.stdev(sizes), statistics.stdev(ratios)]
        wanted = [instance.origin["size_sigma_by_job"], instance.origin["ratio_sigma_by_job"]]
        assert sigmas == pytest.approx(wanted, rel=0.35, abs=0.01)


def test_the_command(tmp_path, instances):
    run("generate", "-o", tmp_path, "--class", "mixed", "--seeds", "0", "--availability", "batch,item")
    by_batch, by_item = map(gzmilp.read, sorted(tmp_path.iterdir()))
    assert by_batch == instances[0]
    assert by_item.availability == "item" and by_item.families == by_batch.families
    assert "does not apply" in run("generate", "-o", tmp_path, "--class", "mixed", "--shape", "6x2", status=2).stderr
    assert "does not apply" in run("generate", "-o", tmp_path, "--class", "mixed,equal", "--shape", "6x2").stderr
