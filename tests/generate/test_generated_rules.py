"""Generated instances with plant rules."""

import runpy

from helpers.support import ROOT, run

import gzmilp


def test_generated_rules(tmp_path):
    options = "--class uniform --shape 40x4 --setups attached,detached --max-batch-size 1..5 --max-batches 1..4"
    run("generate", "-o", tmp_path, *options.split(), "--transport-time", "7", "--ready", "3,0..50")
    attached, detached = map(gzmilp.read, sorted(tmp_path.iterdir()))
    assert detached.name == "uniform-40x4-s1_10-detached-0-size1_5-batches1_4-transport7-ready3+0_50"
    assert (
        attached.rules
        == detached.rules
        == {"max_batch_size": {"1": 5, "2": 5, "3": 4, "4": 3}, "max_batches": 4, "transport_time": 7, "ready": (3, 7)}
    )
    assert [family.jobs for family in detached.families] == [
        family.jobs for family in gzmilp.generate("uniform", 40, 4).families
    ]
    too_tight = run("generate", "-o", tmp_path, "--max-batch-size", "1..2", "--max-batches", 2, status=2)
    assert "room for only 4 of its 5 jobs" in too_tight.stderr


def test_the_suite_has_each_rule_apart_and_all_together():
    groups = runpy.run_path(str(ROOT / "scripts" / "benchmarks" / "suites.py"))["rules"]()
    assert {kind: {tuple(member.rules) for member in members} for kind, members in groups.items()} == {
        "size": {("max_batch_size",)},
        "count": {("max_batches",)},
        "timing": {("transport_time", "ready")},
        "all": {("max_batch_size", "max_batches", "transport_time", "ready")},
    }
    assert len({member.hash for members in groups.values() for member in members}) == 96
