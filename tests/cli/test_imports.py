"""Classic benchmark files, imported by `convert`."""

import pytest
from helpers.support import run, solved

import gzmilp

TAILLARD = """number of jobs, number of machines, initial seed, upper bound and lower bound :
   4   3   12345   30   25
processing times :
  3  9  5  0
  6  2  8  4
  1  7  7  2
"""


ORLIB = "+++\n instance tiny\n+++\n 4 3\n 0 3 1 6 2 1\n 0 9 1 2 2 7\n 0 5 1 8 2 7\n 0 0 1 4 2 2\n+++ END +++\n"


@pytest.mark.parametrize(("layout", "content"), [("taillard", TAILLARD.replace("\n", "\r\n")), ("orlib", ORLIB)])
def test_an_import_without_setups_has_johnsons_makespan(tmp_path, layout, content):
    (tmp_path / "f.txt").write_text(content, newline="")
    run(
        "convert",
        tmp_path / "f.txt",
        "--format",
        layout,
        "--machines",
        "1,3",
        "--families",
        2,
        "-o",
        tmp_path / "i.json",
    )
    jobs = [[(job.a, job.b) for job in member.jobs] for member in gzmilp.read(tmp_path / "i.json").families]
    assert jobs == [[(3, 1), (9, 7)], [(5, 7), (0, 2)]]
    # Johnson's order is (0, 2), (5, 7), (9, 7), (3, 1): machine 2 ends these at 2, 12, 21 and 22.
    result = solved(tmp_path / "i.json")
    assert (result["status"], result["makespan"]) == ("optimal", 22)


def test_a_file_of_several_instances(tmp_path):
    (tmp_path / "f.txt").write_text(TAILLARD + TAILLARD.replace("9", "8"))
    command = "convert", tmp_path / "f.txt", "--format", "taillard", "-o"
    assert "holds 2 instances" in run(*command, tmp_path / "i.json", status=2).stderr
    run(*command, tmp_path / "i{}.json")
    run(*command, tmp_path / "second.json", "--index", 2)
    assert (
        gzmilp.read(tmp_path / "i2.json") == gzmilp.read(tmp_path / "second.json") != gzmilp.read(tmp_path / "i1.json")
    )


def test_imported_families_and_setups_are_seeded(tmp_path):
    (tmp_path / "f.txt").write_text(ORLIB)
    options = {"families": 2, "grouping": "random", "setup_range": (5, 500)}
    first, again, other = (gzmilp.read_flowshop(tmp_path / "f.txt", seed=seed, **options)[0] for seed in (1, 1, 2))
    assert first == again != other
    assert all(5 <= setup <= 500 for member in first.families for setup in member.setup)


@pytest.mark.parametrize(
    ("content", "options", "said"),
    [
        (TAILLARD.replace("  1  7  7  2\n", ""), [], "line 2: 4 jobs on 3 machines need 12 times"),
        (TAILLARD.replace(" 8 ", " -8 "), [], "line 5: '-8' is not a whole number"),
        (ORLIB.replace("0 9 1 2", "1 9 0 2"), [], "line 6: the machines are not in order"),
        (ORLIB, ["--machines", "1,4"], "a machine must be a whole number from 1 to 3"),
    ],
)
def test_a_bad_import_is_refused(tmp_path, content, options, said):
    (tmp_path / "f.txt").write_text(content)
    command = "convert", tmp_path / "f.txt", "--format", "orlib", "-o", tmp_path / "i.json"
    assert said in run(*command, *options, status=2).stderr
