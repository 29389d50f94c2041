"""Plant rules in campaigns and their reports."""

from dataclasses import replace

from helpers.support import PLANT, run

import gzmilp
from gzmilp.bench.reports.gaps import Measure


def test_a_campaign_keeps_rules_apart(tmp_path):
    instances = [gzmilp.read(PLANT), gzmilp.read(PLANT, max_batches=9, ready=(0, 1))]
    gzmilp.run_campaign(instances, tmp_path, "ujr", workers=1)
    run("bench", PLANT, "-o", tmp_path, "--methods", "ujr", "--max-batch-size", 2, "--workers", 1)
    labels = [stored.rules for stored in gzmilp.read_campaign(tmp_path)]
    assert labels == ["", "max_batches ready", "max_batch_size=2"]
    groups = [row.group[1] for row in gzmilp.gap_report(tmp_path).rows]
    assert groups == ["max_batch_size=2", "max_batches ready", "none", "all"]


def test_no_ratio_is_claimed_under_rules():
    far_off = gzmilp.Run(instance="x", method="prk", status="feasible", makespan=30)
    assert Measure(far_off, 0, 10, 10).alarm
    assert not Measure(replace(far_off, rules="max_batches"), 0, 10, 10).alarm
