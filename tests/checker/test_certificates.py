"""Certificates as users meet them: from the command, in Python, in campaigns, and with the checker alone."""

import ast
import csv
import gzip
import io
import json
import runpy
import shutil
import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from helpers.support import PLANT, ROOT, THEOREM_2, hard_instance, run, solved

import gzmilp
from gzmilp import checker
from gzmilp.cli import cli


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


@pytest.fixture
def check(capsys):
    """The checker's command in this process: its status, and what it prints."""

    def call(*arguments):
        status = checker.main(list(map(str, arguments)))
        return status, "".join(capsys.readouterr())

    return call


@pytest.fixture
def proof(tmp_path):
    """Of Theorem 2's optimum."""
    gzmilp.write_certificate(gzmilp.solve(gzmilp.read(THEOREM_2), certify=True), tmp_path / "proof")
    return tmp_path / "proof"


@pytest.mark.parametrize(
    ("term", "value", "best"), [("setups", "attached", 36), ("availability", "item", 31), ("resolution", "1000", 0)]
)
def test_a_certificate_does_not_choose_its_terms(tmp_path, check, term, value, best):
    path, option = tmp_path / "c", [f"--{term}", value]
    solved(THEOREM_2, *option, "--certificate", path, "-o", tmp_path / "r.json")
    advice = f"add --{term} {value}"
    status, said = check(THEOREM_2, path)
    assert (status, advice in said) == (1, True)
    assert advice in run("verify", THEOREM_2, "--certificate", path, "--require-optimal", status=1).stdout
    assert advice in gzmilp.check_certificate(gzmilp.read(THEOREM_2), path).fault

    status, said = check(THEOREM_2, path, *option)
    assert (status, f"lower bound {best}, optimal" in said, value in said) == (0, True, True)
    assert gzmilp.check_certificate(gzmilp.read(THEOREM_2, **{term: value}), path).lower_bound == best
    for terms in option, [tmp_path / "r.json"]:
        assert f"lower bound {best}, optimal" in run("verify", THEOREM_2, *terms, "--certificate", path).stdout


def test_a_certificate_without_a_resolution_does_not_fit_an_instance_with_one(check, proof):
    assert "for no resolution, not 2; if that is meant, leave out" in check(THEOREM_2, proof, "--resolution", 2)[1]


def test_a_table_with_decimals_and_a_resolution(tmp_path, check):
    (tmp_path / "t.csv").write_text("family,a,b,s1,s2\nx,0.3333,0.6667,0.1667,0\nx,0.5,0.1667,0.1667,0\n")
    for source, options in (PLANT, []), (tmp_path / "t.csv", []), (tmp_path / "t.csv", ["--resolution", "1/6"]):
        solved(source, *options, "--certificate", tmp_path / "c")
        said = run("verify", source, *options, "--certificate", tmp_path / "c", "--require-optimal").stdout
        assert ", optimal" in said
        status, said = check(source, tmp_path / "c", *options)
        assert (status, "`gzmilp convert FILE -o instance.json`" in said) == (1, True)
        run("convert", source, *options, "-o", tmp_path / "i.json")
        assert check(tmp_path / "i.json", tmp_path / "c")[0] == 0


@pytest.mark.parametrize(
    ("value", "text"),
    [("0", "0"), ("340", "340"), ("7/2", "3.5"), ("1/1024", "0.0009765625"), ("7/6", "1.16666... (exactly 7/6)")],
)
def test_times_print_as_decimals(value, text):
    assert checker.decimal_text(Fraction(value)) == text


def test_it_reads_the_numbers_that_gzmilp_writes(tmp_path, check):
    families = [
        gzmilp.Family((1e-30, 0), [(1e-7, 2e-7)], name=1.5),
        gzmilp.Family((0, 0), [(1e29, 0.25)], name="\u0142"),
    ]
    instance = gzmilp.Instance(families, origin={"lean": -0.5, "scale": 1e300})
    gzmilp.write(instance, tmp_path / "i.json")
    result = gzmilp.solve(instance, method="ujr", certify=True)
    gzmilp.write_certificate(result, tmp_path / "c")
    status, said = check(tmp_path / "i.json", tmp_path / "c")
    assert (status, f"makespan {result.makespan:f}," in said) == (0, True)


@pytest.mark.parametrize(
    ("old", "new", "why"),
    [
        ("gears", "cogs", "no job '1' in a family 'gears'"),
        ('"count": 4', '"count": 5', "does not hold each job once"),
        ("[4, 8]", "[4, 8.5]", "another makespan here, 34.5 and not 34"),
    ],
)
def test_the_wrong_instance_is_named_so(tmp_path, check, proof, old, new, why):
    (tmp_path / "other.json").write_text(THEOREM_2.read_text().replace(old, new))
    status, alone = check(tmp_path / "other.json", proof)
    assert status == 1
    for said in alone, run("verify", tmp_path / "other.json", "--certificate", proof, status=1).stdout:
        assert "the certificate is for another instance, called 'theorem2'" in said
        assert why in said


def test_a_missing_file_and_a_file_of_another_kind_are_named_so(tmp_path, check, proof):
    gone = tmp_path / "gone.xz"
    for arguments in (gone, proof), (THEOREM_2, gone):
        assert check(*arguments) == (2, f"cannot read {gone}: No such file or directory\n")
    assert "gone.xz: no such file" in run("verify", THEOREM_2, "--certificate", gone, status=2).stderr
    (tmp_path / "line").write_text("{}\n")
    for path in THEOREM_2, tmp_path / "line":
        assert "line 1: this is no certificate" in check(THEOREM_2, path)[1]


def test_a_files_text_cannot_move_the_cursor(check, proof):
    proof.write_text(proof.read_text().replace('"steps":', '"steps":"\\r\\u001b[Kaccepted","resolution":'))
    status, said = check(THEOREM_2, proof)
    assert (status, r"\r\x1b[Kaccepted" in said) == (1, True)


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_terminal_shows_progress(monkeypatch, proof):
    steps = len(proof.read_text().splitlines()) - 1
    heard = []
    gzmilp.check_certificate(gzmilp.read(THEOREM_2), proof, progress=lambda *state: heard.append(state))
    assert heard == [(done, steps) for done in range(steps)]

    by_verify = ["verify", str(THEOREM_2), "--certificate", str(proof)]
    for command in lambda: sys.exit(checker.main([str(THEOREM_2), str(proof)])), lambda: cli(by_verify):
        monkeypatch.setattr(sys, "stderr", Terminal())
        with pytest.raises(SystemExit, match="0"):
            command()
        assert sys.stderr.getvalue().startswith(f"\rchecking step 1 of {steps}")
        assert sys.stderr.getvalue().endswith(" \r")


def test_ctrl_c_ends_the_check_with_one_line(monkeypatch, check, proof):
    monkeypatch.setattr(checker, "check_bound", lambda *_: signal.default_int_handler(signal.SIGINT, None))
    assert check(THEOREM_2, proof) == (130, "interrupted; nothing is proved\n")


def test_an_old_python_gets_one_line(monkeypatch):
    ast.parse(Path(checker.__file__).read_text(), feature_version=(3, 6))
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=r"needs Python 3\.10 or later; this is 3\.9$"):
        patch.setattr(sys, "version_info", (3, 9, 18))
        runpy.run_path(checker.__file__)


def test_a_result_that_claims_more_than_its_certificate_is_a_fault(tmp_path):
    solved(THEOREM_2, "--method", "prk", "--certificate", tmp_path / "weak")
    solved(THEOREM_2, "-o", tmp_path / "r.json")
    said = run("verify", THEOREM_2, tmp_path / "r.json", "--certificate", tmp_path / "weak", status=1).stdout
    assert "claims a lower bound of 34, but the certificate proves" in said


def test_a_claim_is_not_rounded_down_to_the_certified_bound(tmp_path, proof):
    prk = solved(THEOREM_2, "--method", "prk")
    for bound, status in (34, 0), (34.4, 1):
        (tmp_path / "r.json").write_text(json.dumps({"schedule": prk["schedule"], "lower_bound": bound}))
        run("verify", THEOREM_2, tmp_path / "r.json", "--certificate", proof, status=status)


def test_a_schedule_below_a_certified_bound_is_a_disagreement(monkeypatch, tmp_path):
    solved(THEOREM_2, "-o", tmp_path / "r.json")
    solved(THEOREM_2, "--method", "prk", "--certificate", tmp_path / "c")
    head, steps = (tmp_path / "c").read_text().split("\n", 1)
    (tmp_path / "c").write_text(json.dumps(json.loads(head) | {"lower_bound": "35"}) + "\n" + steps)
    monkeypatch.setattr(checker, "load_refutes", lambda *_: True)
    said = run("verify", THEOREM_2, tmp_path / "r.json", "--certificate", tmp_path / "c", status=1).stdout
    assert "DISAGREEMENT: the certificate proves 35, but the schedule takes 34" in said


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


@pytest.mark.parametrize(
    ("version", "steps"),
    [
        (1, "levels open bound narrow peak count tree ramp step rest rules"),
        (2, "levels bound narrow peak count fewest sublots tree ramp step rest rules"),
    ],
)
def test_stored_certificates_are_still_accepted(version, steps):
    folder, names = ROOT / "tests" / "data" / f"certificate-{version}", set()
    for path in folder.glob("*.cert.gz"):
        assert gzmilp.check_certificate(gzmilp.read(folder / path.name.replace(".cert.gz", ".json")), path).optimal
        names |= {json.loads(line)[0] for line in gzip.decompress(path.read_bytes()).splitlines()[1:]}
    assert names >= set(steps.split())
