"""The benchmark library in instances/library."""

import csv
import dataclasses
import hashlib
import runpy
import shutil
import subprocess
import sys

from support import ROOT, hard_instance

import gzmilp
from gzmilp.io.results import read_claim

LIBRARY = ROOT / "instances" / "library"
MANIFEST = list(csv.DictReader((LIBRARY / "manifest.csv").read_text().splitlines()))


def test_the_generator_still_makes_these_very_instances(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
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
    sample = [
        row for row in MANIFEST[:224] if row["proved_by"] in ("tree", "levels+sweep") and "x20-" not in row["name"]
    ][::6]
    assert len(sample) >= 20
    for row in sample:
        result = gzmilp.solve(gzmilp.read(LIBRARY / f"{row['name']}.json"), seed=1)
        assert result.makespan == result.lower_bound == int(row["makespan"]), row["name"]


def test_the_released_instances_keep_their_hashes():
    digest = hashlib.sha256("".join(row["name"] + row["hash"] for row in MANIFEST[:224]).encode()).hexdigest()
    assert digest == "2c64ceb0609391828610077f0ecc77cd2c5ffdd19de031fa4c6fd31fdefe5d76"


def test_the_stored_certificates_are_those_of_the_manifest_and_the_short_ones_hold():
    stored = [row for row in MANIFEST if row["certified"] == "stored"]
    assert {path.name for path in LIBRARY.glob("*.cert.xz")} == {f"{row['name']}.cert.xz" for row in stored}
    paths = {LIBRARY / f"{row['name']}.cert.xz": row for row in stored}
    short = [path for path in paths if path.stat().st_size < 1000]
    assert len(short) >= 100
    for path in short:
        certified = gzmilp.check_certificate(gzmilp.read(LIBRARY / f"{paths[path]['name']}.json"), path)
        assert certified.lower_bound == certified.makespan == int(paths[path]["makespan"]), path.name


def test_the_script_certifies_a_library(tmp_path):
    for suffix in ".json", ".result.json":
        shutil.copy(LIBRARY / f"{MANIFEST[0]['name']}{suffix}", tmp_path)
    (tmp_path / "manifest.csv").write_text(f"name,status\n{MANIFEST[0]['name']},optimal\nother,open\n")
    command = [sys.executable, ROOT / "scripts" / "certify_library.py", "--library", tmp_path]
    assert "1 of 1 optima are certified" in subprocess.check_output(command, text=True)
    rows = csv.DictReader((tmp_path / "manifest.csv").read_text().splitlines())
    assert [row["certified"] for row in rows] == ["stored", ""]


def test_size_and_share_proved():
    assert len(MANIFEST) >= 200
    assert sum(row["status"] == "optimal" for row in MANIFEST) >= 160
    assert sum(bool(row["confirmed_by"]) for row in MANIFEST) >= 100
    assert sum(bool(row["certified"]) for row in MANIFEST) >= 0.95 * sum(row["status"] == "optimal" for row in MANIFEST)
    assert sum(path.stat().st_size for path in LIBRARY.iterdir()) < 10_000_000


def test_an_open_entry_keeps_the_better_schedule_and_the_better_bound(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    updated = runpy.run_path(str(ROOT / "scripts" / "build_library.py"))["updated"]
    instance = hard_instance()
    poor = gzmilp.solve(instance, "ujr")
    old = dataclasses.replace(poor, lower_bound=poor.lower_bound + 1, proved_by="levels")
    gzmilp.write_result(instance, old, tmp_path / f"{instance.name}.result.json")
    entry = updated(instance, {}, tmp_path, time_limit=1e-6, confirm_limit=1)
    assert entry["makespan"] == min(poor.heuristics.values()) < old.makespan
    assert (entry["lower_bound"], entry["status"]) == (old.lower_bound, "open")
