"""The benchmark library in instances/library."""

import csv
import runpy

from support import ROOT

import gzmilp
from gzmilp.io.results import read_claim

LIBRARY = ROOT / "instances" / "library"
MANIFEST = list(csv.DictReader((LIBRARY / "manifest.csv").read_text().splitlines()))


def test_the_generator_still_makes_these_very_instances():
    instances = runpy.run_path(str(ROOT / "scripts" / "build_library.py"))["instances"]()
    assert [(instance.name, instance.hash) for instance in instances] == [
        (row["name"], row["hash"]) for row in MANIFEST
    ]


def test_every_stored_schedule_and_value():
    for row in MANIFEST:
        instance = gzmilp.read(LIBRARY / f"{row['name']}.json")
        claim = read_claim(LIBRARY / f"{row['name']}.result.json")
        assert instance.hash == row["hash"]
        assert gzmilp.verify(instance, claim.schedule).makespan == claim.makespan == int(row["makespan"])
        assert claim.lower_bound == int(row["lower_bound"]) <= claim.makespan
        assert row["status"] == ("optimal" if claim.lower_bound == claim.makespan else "open")
        assert row["confirmed_by"] not in row["proved_by"].split("+")
        assert gzmilp.solve(instance, "ujr").heuristics == {name: int(row[name]) for name in ("ujr", "prk", "mjr")}


def test_a_sample_solves_to_the_same_optimum():
    sample = [row for row in MANIFEST if row["proved_by"] in ("tree", "levels+sweep") and "x20-" not in row["name"]][
        ::6
    ]
    assert len(sample) >= 20
    for row in sample:
        result = gzmilp.solve(gzmilp.read(LIBRARY / f"{row['name']}.json"), seed=1)
        assert result.makespan == result.lower_bound == int(row["makespan"]), row["name"]


def test_size_and_share_proved():
    assert len(MANIFEST) >= 200
    assert sum(row["status"] == "optimal" for row in MANIFEST) >= 160
    assert sum(bool(row["confirmed_by"]) for row in MANIFEST) >= 100
    assert sum(path.stat().st_size for path in LIBRARY.iterdir()) < 10_000_000
