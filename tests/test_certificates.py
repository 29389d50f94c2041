"""Certificates as users meet them: from the command, in Python, in campaigns, and with the checker alone."""

import csv
import gzip
import json
import shutil
import subprocess
import sys

import pytest
from support import PLANT, ROOT, THEOREM_2, hard_instance, run, solved

import gzmilp

STORED = ROOT / "tests" / "data" / "certificate-1"


def lone_checker(folder, *arguments):
    shutil.copy(ROOT / "gzmilp" / "checker.py", folder)
    command = [sys.executable, "-I", "-S", "checker.py", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert not done.stderr
    return done.returncode, done.stdout


@pytest.mark.parametrize(("name", "magic"), [("c", b"{"), ("c.gz", b"\x1f"), ("c.XZ", b"\xfd"), ("c.bz2", b"B")])
def test_two_commands_and_the_lone_checker(tmp_path, name, magic):
    path = tmp_path / name
    assert solved(THEOREM_2, "--certificate", path)["status"] == "optimal"
    assert path.read_bytes().startswith(magic)
    assert "certified: lower bound 34, optimal" in run("verify", THEOREM_2, "--certificate", path).stdout
    assert lone_checker(tmp_path, THEOREM_2, name)[0] == 0

    path.write_bytes(path.read_bytes()[:-9])
    status, said = lone_checker(tmp_path, THEOREM_2, name)
    assert (status, said.startswith("REJECTED: line ")) == (1, True)
    assert "rejected: line " in run("verify", THEOREM_2, "--certificate", path, status=1).stdout


@pytest.mark.parametrize(("option", "value", "best"), [("--setups", "attached", 36), ("--availability", "item", 31)])
def test_a_certificate_is_for_its_own_terms(tmp_path, option, value, best):
    solved(THEOREM_2, option, value, "--certificate", tmp_path / "c")
    assert f"lower bound {best}, optimal" in run("verify", THEOREM_2, "--certificate", tmp_path / "c").stdout
    assert lone_checker(tmp_path, THEOREM_2, "c")[0] == 1
    assert lone_checker(tmp_path, THEOREM_2, "c", option, value)[0] == 0


def test_a_table_with_decimals_and_a_resolution(tmp_path):
    (tmp_path / "t.csv").write_text("family,a,b,s1,s2\nx,0.3333,0.6667,0.1667,0\nx,0.5,0.1667,0.1667,0\n")
    for source, options in (PLANT, []), (tmp_path / "t.csv", []), (tmp_path / "t.csv", ["--resolution", "1/6"]):
        solved(source, *options, "--certificate", tmp_path / "c")
        assert ", optimal" in run("verify", source, "--certificate", tmp_path / "c", "--require-optimal").stdout
        run("convert", source, *options, "-o", tmp_path / "i.json")
        assert lone_checker(tmp_path, "i.json", "c")[0] == 0


def test_a_result_that_claims_more_than_its_certificate_is_a_fault(tmp_path):
    solved(THEOREM_2, "--method", "prk", "--certificate", tmp_path / "weak")
    solved(THEOREM_2, "-o", tmp_path / "r.json")
    said = run("verify", THEOREM_2, tmp_path / "r.json", "--certificate", tmp_path / "weak", status=1).stdout
    assert "claims a lower bound of 34, but the certificate proves" in said


def test_an_open_run_has_a_certificate_and_says_what_it_holds():
    instance = hard_instance()
    result = gzmilp.solve(instance, time_limit=0.3, certify=True)
    certified = gzmilp.check_certificate(instance, result)
    assert (certified.lower_bound, certified.makespan) == (result.lower_bound, result.makespan)
    assert certified
    assert not certified.optimal
    assert f"holds the bound {result.lower_bound}" in result.notes[-1]
    assert "time for checking has run out" in gzmilp.check_certificate(instance, result, time_limit=0).fault


@pytest.mark.parametrize("formulation", ["columns", "milp", "states", "exhaustive"])
def test_a_bound_that_the_checker_cannot_follow_is_proved_again(formulation):
    instance = gzmilp.read(THEOREM_2)
    result = gzmilp.solve(instance, formulation=formulation, certify=True)
    assert result.proved_by in ("tree", "levels")
    assert gzmilp.check_certificate(instance, result).optimal


def test_no_setups():
    instance = gzmilp.Instance([gzmilp.Family((0, 0), [(3, 6), (5, 2), (1, 2), (6, 6), (7, 5)])])
    result = gzmilp.solve(instance, certify=True)
    assert gzmilp.check_certificate(instance, result).lower_bound == result.makespan == 24


def test_without_the_option_there_is_none(tmp_path):
    result = gzmilp.solve(gzmilp.read(THEOREM_2))
    assert result.certificate is None
    with pytest.raises(gzmilp.InputError, match="certify=True"):
        gzmilp.write_certificate(result, tmp_path / "c")


def test_a_certificate_never_replaces_the_input(tmp_path):
    path = shutil.copy(THEOREM_2, tmp_path)
    run("solve", path, "--certificate", path, status=2)
    assert gzmilp.read(path) == gzmilp.read(THEOREM_2)


def test_a_campaign_keeps_one_for_each_exact_run(tmp_path):
    run("bench", THEOREM_2, "--out", tmp_path, "--methods", "exact,prk", "--certificates")
    (path,) = tmp_path.glob("runs/*.cert.gz")
    (exact,) = (stored for stored in gzmilp.read_campaign(tmp_path) if stored.method == "exact")
    assert path.name == f"{exact.id}.cert.gz"
    assert gzmilp.check_certificate(gzmilp.read(THEOREM_2), path).optimal


def test_a_report_takes_the_librarys_optima(tmp_path):
    library = ROOT / "instances" / "library"
    entry = next(csv.DictReader((library / "manifest.csv").read_text().splitlines()))
    (prk,) = gzmilp.run_campaign([library / f"{entry['name']}.json"], tmp_path, methods=["prk"])
    (row,) = gzmilp.gap_report(tmp_path, library=library).rows
    assert row.mean_gap == pytest.approx(prk.makespan / int(entry["makespan"]) - 1)
    assert "no library's manifest" in run("report", tmp_path, "--library", PLANT, status=2).stderr


def test_certificates_of_format_1_are_still_accepted():
    names = set()
    for path in STORED.glob("*.cert.gz"):
        assert gzmilp.check_certificate(gzmilp.read(STORED / path.name.replace(".cert.gz", ".json")), path).optimal
        names |= {json.loads(line)[0] for line in gzip.decompress(path.read_bytes()).splitlines()[1:]}
    assert names >= {"levels", "open", "bound", "narrow", "peak", "count", "tree", "ramp", "step", "rest", "rules"}
