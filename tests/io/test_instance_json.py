"""Instance files in JSON."""

import pytest
from helpers.support import THEOREM_2, run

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
