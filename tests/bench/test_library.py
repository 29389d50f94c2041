"""The benchmark library in instances/library."""

import csv
import dataclasses
import hashlib
import importlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import product

import pytest
from click.testing import CliRunner
from helpers.support import ROOT, THEOREM_2, hard_instance, run

import gzmilp
from gzmilp.bench.catalogue import LIBRARY_CLASSES, instance_of, recipe_columns
from gzmilp.bench.library import PACKAGED_MANIFEST, packaged_entries
from gzmilp.io.results import read_claim

LIBRARY = ROOT / "instances" / "library"
MANIFEST = list(csv.DictReader((LIBRARY / "manifest.csv").read_text().splitlines()))
RELEASED = 344


@pytest.fixture(scope="module")
def instances():
    return {instance.name: instance for instance in gzmilp.library()}


@pytest.fixture
def script(monkeypatch):
    """A script as a module, whose work is done in this process."""
    monkeypatch.syspath_prepend(ROOT)

    def load(name):
        module = importlib.import_module(f"scripts.library.{name}")
        monkeypatch.setattr(module, "ProcessPoolExecutor", ThreadPoolExecutor)
        return module

    return load


def entries(folder):
    return list(csv.DictReader((folder / "manifest.csv").read_text().splitlines()))


def test_the_package_has_the_manifest():
    assert PACKAGED_MANIFEST.read_bytes() == (LIBRARY / "manifest.csv").read_bytes()


@pytest.mark.slow
def test_each_defined_instance_follows_from_its_line_of_the_manifest(script, instances):
    defined = script("build_library").instances()
    assert [instance for instance in defined if instance.name in instances] == list(instances.values())
    for instance in defined[RELEASED::8]:
        assert instance_of({key: str(value) for key, value in recipe_columns(instance).items()}) == instance
    assert len({instance.hash for instance in defined}) == len(defined)
    kinds = {(instance.origin["class"], instance.availability) for instance in defined}
    assert kinds == set(product(LIBRARY_CLASSES, ["batch", "item"]))


@pytest.mark.slow
def test_the_released_instances_keep_their_files(instances):
    names = {path.stem for path in LIBRARY.glob("*.json") if not path.name.endswith(".result.json")}
    assert names == set(list(instances)[:RELEASED])
    for name in names:
        assert gzmilp.read(LIBRARY / f"{name}.json") == instances[name]


@pytest.mark.slow
def test_every_stored_schedule_and_value(instances):
    for row in MANIFEST:
        instance = instances[row["name"]]
        claim = read_claim(LIBRARY / f"{row['name']}.result.json")
        assert instance.hash == row["hash"]
        assert gzmilp.verify(instance, claim.schedule).makespan == claim.makespan == int(row["makespan"])
        assert claim.lower_bound == int(row["lower_bound"]) <= claim.makespan
        assert row["status"] == ("optimal" if claim.lower_bound == claim.makespan else "open")
        assert row["confirmed_by"] not in row["proved_by"].split("+")
        heuristics = {name: int(row[name]) for name in ("ujr", "prk", "mjr") if row[name]}
        assert gzmilp.solve(instance, "ujr").heuristics == heuristics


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


@pytest.mark.slow
def test_the_stored_certificates_are_those_of_the_manifest_and_the_short_ones_hold(instances):
    stored = [row for row in MANIFEST if row["certified"] == "stored"]
    assert {path.name for path in LIBRARY.glob("*.cert.xz")} == {f"{row['name']}.cert.xz" for row in stored}
    paths = {LIBRARY / f"{row['name']}.cert.xz": row for row in stored}
    short = [path for path in paths if path.stat().st_size < 1000]
    assert len(short) >= 100
    for path in short:
        certified = gzmilp.check_certificate(instances[paths[path]["name"]], path)
        assert certified.lower_bound == certified.makespan == int(paths[path]["makespan"]), path.name


def test_the_scripts_build_and_certify_a_library(tmp_path, script, monkeypatch):
    def call(module, *arguments):
        done = CliRunner().invoke(module.main, list(map(str, arguments)), catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return done.output

    build, certify = script("build_library"), script("certify_library")
    by_batch = gzmilp.generate("uniform", 8, 2)
    by_item = build.item_twin(by_batch)
    monkeypatch.setattr(build, "instances", lambda: [by_batch, by_item])
    assert "1 instances, 1 proved, 1 confirmed" in call(build, "--out", tmp_path, "--only", "item")
    assert "1 of 1 optima are certified, 1 of them now" in call(certify, "--library", tmp_path)
    assert "2 instances, 2 proved, 2 confirmed" in call(build, "--out", tmp_path)
    monkeypatch.setattr(certify, "MOST_BYTES", 0)
    assert "2 of 2 optima are certified, 1 of them now" in call(certify, "--library", tmp_path)
    assert [(row["name"], row["certified"]) for row in entries(tmp_path)] == [
        (by_batch.name, "checked"),
        (by_item.name, "stored"),
    ]
    assert gzmilp.check_certificate(by_item, tmp_path / f"{by_item.name}.cert.xz").optimal


def test_size_and_share_proved():
    assert len(MANIFEST) >= 200
    assert sum(row["status"] == "optimal" for row in MANIFEST) >= 160
    assert sum(bool(row["confirmed_by"]) for row in MANIFEST) >= 100
    assert sum(bool(row["certified"]) for row in MANIFEST) >= 0.95 * sum(row["status"] == "optimal" for row in MANIFEST)
    assert sum(path.stat().st_size for path in LIBRARY.iterdir()) < 10_000_000


def test_an_open_entry_keeps_the_better_schedule_and_the_better_bound(tmp_path, script):
    updated = script("build_library").updated
    instance = hard_instance()
    poor = gzmilp.solve(instance, "ujr")
    old = dataclasses.replace(poor, lower_bound=poor.lower_bound + 1, proved_by="levels")
    gzmilp.write_result(instance, old, tmp_path / f"{instance.name}.result.json")
    entry = updated(instance, {}, tmp_path, time_limit=1e-6, confirm_limit=1)
    assert entry["makespan"] == min(poor.heuristics.values()) < old.makespan
    assert (entry["lower_bound"], entry["status"]) == (old.lower_bound, "open")


def test_filters(instances):
    chosen = gzmilp.library(["equal", "slope"], jobs=(100, 300), setups="attached", availability="batch")
    assert chosen == [
        instance
        for name, instance in instances.items()
        if name.startswith(("equal", "slope")) and 100 <= instance.job_count <= 300 and "attached-0" in name
    ]
    assert chosen and len(gzmilp.library("uniform", families=200)) == 4
    proved = {row["name"] for row in MANIFEST if row["status"] == "optimal" and row["class"] == "seconds"}
    assert {instance.name for instance in gzmilp.library("seconds", proved=True)} == proved
    for wrong in {"classes": "unifrom"}, {"jobs": (9, 1)}, {"jobs": "ten"}, {"families": [1, 2, 3]}, {"proved": "no"}:
        with pytest.raises(gzmilp.InputError):
            gzmilp.library(**wrong)


def test_each_instance_comes_with_its_optimum():
    small, *_ = gzmilp.library("uniform", jobs=10)
    plain = gzmilp.generate("uniform", 10, 2, setups="attached")
    assert small.optimum == small.lower_bound == small.best_makespan == gzmilp.solve(plain).makespan
    assert small == plain and plain == small and hash(small) == hash(plain)
    assert replace(small, ready=(5, 5)).optimum is None
    entry = next(entry for entry in packaged_entries() if entry["status"] != "optimal")
    found = gzmilp.library(entry["class"], jobs=int(entry["jobs"]), setups=entry["setups"])
    [unproved] = [instance for instance in found if instance.name == entry["name"]]
    assert unproved.optimum is None and unproved.lower_bound < unproved.best_makespan


def test_an_instance_that_comes_out_differently_is_refused():
    with pytest.raises(gzmilp.DisagreementError, match="another hash"):
        instance_of(MANIFEST[0] | {"seed": "1"})


def test_the_command_adds_to_its_own_folder_and_spares_another_manifest(tmp_path):
    arguments = "library", "-o", tmp_path, "--class", "uniform", "--availability", "batch", "--jobs"
    assert "4 instances" in run(*arguments, "10").stdout
    run(*arguments, "11..12")
    assert entries(tmp_path) == MANIFEST[:8]
    assert [gzmilp.read(tmp_path / f"{row['name']}.json").hash for row in MANIFEST[:8]] == [
        row["hash"] for row in MANIFEST[:8]
    ]
    assert "no instance of the library" in run(*arguments, "1", status=2).stderr
    (tmp_path / "manifest.csv").write_text("name,hash\nmine,1\n")
    assert "would be lost" in run(*arguments, "10", status=2).stderr
    assert entries(tmp_path) == [{"name": "mine", "hash": "1"}]


def test_a_report_knows_the_optima_and_takes_the_better_of_two_libraries(tmp_path):
    row = MANIFEST[0]
    instance = instance_of(row)
    gzmilp.run_campaign([instance, THEOREM_2], tmp_path / "out", "prk", workers=1)
    gap = pytest.approx(int(row["prk"]) / int(row["makespan"]) - 1)
    other, ours, _ = gzmilp.gap_report(tmp_path / "out").rows
    assert (other.mean_gap, ours.mean_gap) == (None, gap)

    lines = ["hash,lower_bound,makespan", f"{instance.hash},1,9999", f"{gzmilp.read(THEOREM_2).hash},34,34"]
    (tmp_path / "manifest.csv").write_text("\n".join(lines))
    other, ours, _ = gzmilp.gap_report(tmp_path / "out", library=tmp_path).rows
    assert (other.mean_gap, ours.mean_gap) == (pytest.approx(1 / 34), gap)

    (tmp_path / "manifest.csv").write_text(f"{lines[0]}\n{instance.hash},1,2")
    with pytest.raises(gzmilp.DisagreementError):
        gzmilp.gap_report(tmp_path / "out", library=tmp_path)


def test_prk_skips_the_librarys_item_instances(tmp_path, monkeypatch, caplog):
    by_batch = instance_of(MANIFEST[0])
    by_item = dataclasses.replace(by_batch, availability="item")
    monkeypatch.setattr("gzmilp.bench.planning.packaged_library", lambda: {by_item.hash})
    runs = gzmilp.run_campaign([by_batch, by_item], tmp_path, ["prk", "ujr"], workers=1)
    assert [(made.method, made.availability) for made in runs] == [("prk", "batch"), ("ujr", "batch"), ("ujr", "item")]
    assert "prk is not defined for item availability, and skips 1 instance of" in caplog.text
    with pytest.raises(gzmilp.InputError, match="prk is not defined"):
        gzmilp.run_campaign(by_item, tmp_path, "prk")
