"""Instance files in JSON, classic benchmark files, and the generator."""

import pytest
from helpers.support import THEOREM_2, run, solved

import gzmilp
from gzmilp.io.files import MAX_FILE_BYTES


def family(text):
    return '{"families": [{"setup": [1, 1], "jobs": [[1, 1]]}, {' + text + "}]}"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1250"])
def test_encodings_and_defaults(tmp_path, encoding):
    content = family('"name": "Wałki", "setup": [1, 2], "jobs": [{"a": 1, "b": 2, "count": 2.0}]')
    (tmp_path / "week.json").write_bytes(content.encode(encoding))
    instance = gzmilp.read(tmp_path / "week.json")
    assert (instance.name, instance.setups, instance.job_count) == ("week", "detached", 3)
    assert [(member.name, member.jobs[0].name) for member in instance.families] == [("1", "1"), ("Wałki", "1")]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (" \n", "the file is empty"),
        ('{"families": [\n}', "line 2, column 1: not valid JSON"),
        ("[]", "expected an object with 'families'"),
        ('{"familes": []}', "unknown key 'familes'; did you mean 'families'?"),
        ('{"families": []}', "at least one family"),
        ('{"version": 2, "other": 1}', "reads format 1, not 2"),
        ('{"schedule": []}', "a result, not an instance"),
        ('{"families": [], "families": []}', "stands twice"),
        (family('"setups": [1, 1], "jobs": []'), "families[1]: unknown key 'setups'; did you mean 'setup'?"),
        (family('"setup": [1, 1], "jobs": []'), "families[1]: a family needs at least one job"),
        (family('"setup": [1], "jobs": [[1, 1]]'), "families[1].setup: expected [s1, s2]"),
        (family('"setup": [1, -1], "jobs": [[1, 1]]'), "families[1]: s2 must not be negative"),
        (family('"setup": [1, 1], "jobs": [[1, 1], [1, NaN]]'), "families[1].jobs[1]: b must be finite"),
        (family('"setup": [1, 1], "jobs": [["1", 1]]'), "families[1].jobs[0]: a must be a number"),
        (family('"setup": [1, 1], "jobs": [{"a": 1}]'), "families[1].jobs[0]: the key 'b' is missing"),
        (family('"setup": [1, 1], "jobs": [{"a": 1, "b": 1, "count": 1e12}]'), "the limit on jobs"),
        (family('"setup": [1, 1], "jobs": [[1e40, 1]]'), "more than 30 digits"),
        (family('"name": "1", "setup": [1, 1], "jobs": [[1, 1]]'), "family 2 has the name '1', which family 1 has"),
        (family('"name": "\\ud800", "setup": [1, 1], "jobs": [[1, 1]]'), "not valid Unicode"),
        pytest.param("[" * 100_000, "nested more than 32", id="very deep"),
        pytest.param("[" * 33 + "]" * 33, "nested more than 32", id="deep"),
        pytest.param("[" + "9" * 100_000 + "]", "too many digits", id="long number"),
    ],
)
def test_bad_json_is_refused_with_place_and_cause(tmp_path, content, said):
    (tmp_path / "i.json").write_text(content)
    message = run("solve", tmp_path / "i.json", status=2).stderr
    assert "i.json: " in message
    assert said in message


def test_a_file_past_the_size_limit_or_absent(tmp_path):
    with (tmp_path / "i.json").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    assert "larger than the limit" in run("solve", tmp_path / "i.json", status=2).stderr
    assert "none.json: no such file" in run("solve", tmp_path / "none.json", status=2).stderr


def test_the_hash_is_fixed_and_ignores_the_name():
    instance = gzmilp.read(THEOREM_2)
    assert (
        instance.hash
        == gzmilp.Instance(instance.families, name="other").hash
        == "ae5421611f73793a16e5735c7064aedad24fe059fedd4629d6fc9227547f9c9c"
    )
    assert instance.hash != gzmilp.read(THEOREM_2, "attached").hash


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


@pytest.mark.parametrize(
    ("job_class", "holds"),
    [
        ("uniform", lambda a, b: (min(a), max(a), min(b), max(b)) == (1, 99, 1, 99)),
        ("skewed", lambda a, b: (min(a), max(a), min(b), max(b)) == (1, 79, 20, 99)),
        ("correlated", lambda a, b: {y - x for x, y in zip(a, b, strict=True)} == set(range(-5, 6)) and min(b) == 1),
        ("identical", lambda a, b: len(a) == 3),
    ],
)
def test_the_classes(job_class, holds):
    instance = gzmilp.generate(job_class, 2200, 3, sizes="unequal")
    assert [sum(job.count for job in member.jobs) for member in instance.families] == [1200, 600, 400]
    assert holds(*zip(*((job.a, job.b) for member in instance.families for job in member.jobs), strict=True))


def test_a_grid_of_files_that_record_how_they_were_made(tmp_path):
    grid = "--class", "skewed,worst-prk", "--shape", "6x2,8x3", "--setup-range", "0,5..9", "--seeds", "1..2"
    run("generate", "-o", tmp_path, *grid, "--setups", "attached")
    assert len(list(tmp_path.iterdir())) == 2 * 2 * 2 + 1
    instance = gzmilp.read(tmp_path / "skewed-8x3-s5_9-attached-2.json")
    recipe = {key: value for key, value in instance.origin.items() if key != "generator"}
    assert gzmilp.generate(recipe.pop("class"), setups=instance.setups, **recipe) == instance
