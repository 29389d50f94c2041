"""The plain format of instances and schedules."""

from dataclasses import replace

import pytest
from helpers.support import THEOREM_2, item_problems, problems, ruled_instances, run, solved
from hypothesis import given

import gzmilp
from gzmilp.io import plain

THEOREM_2_TEXT = "2 1 0 0 0\n1 2 2 0 0 0\n4 8 1\n2 2 2 0 0 0\n1 2 1\n2 4 4\n"


@given(ruled_instances(problems() | item_problems))
def test_an_instance_and_its_schedule_come_back(instance):
    assert plain.parse_instance(plain.instance_text(instance), "") == instance
    assert plain.losses(instance) == []
    schedule = gzmilp.solve(instance, "ujr").schedule
    assert plain.with_names(instance, plain.parse_schedule(plain.schedule_text(instance, schedule))) == schedule


def test_convert_says_what_the_format_leaves_out(tmp_path):
    said = run("convert", THEOREM_2, "-o", tmp_path / "t.plain", "--resolution", "1/3").stderr
    assert "has no names" in said and "--resolution 1/3" in said
    assert (tmp_path / "t.plain").read_text() == THEOREM_2_TEXT
    assert solved(tmp_path / "t.plain")["makespan"] == 34


def test_positions_are_not_taken_for_names(tmp_path):
    """The first family is named "2", and the second "1"."""
    first, second = gzmilp.read(THEOREM_2).families
    crossed = gzmilp.Instance([replace(first, name="2"), replace(second, name="1")])
    instance, schedule = tmp_path / "crossed.json", tmp_path / "best.plain"
    gzmilp.write(crossed, instance)
    run("solve", instance, "-o", schedule)
    assert schedule.read_text() == "3\n2 1 2 1\n1 1 1 1\n2 2 1 1 2 3\n"
    assert "makespan 34" in run("verify", instance, schedule).stdout
    assert solved(instance, "--start", schedule, "--time-limit", 0)["makespan"] == 34
    with pytest.raises(gzmilp.InputError, match="its instance is needed"):
        gzmilp.load_schedule(schedule)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2 1 0", "2 2 0", "line 1: the flag for detached setups must be 0 or 1, not 2"),
        ("4 8 1", "4 8,5 1", "line 3: b of job 1 of family 1 must be a number of at least 0, not '8,5'"),
        ("4 8 1", "4 8 1.5", "line 3: the count of job 1 of family 1 must be a whole number of at least 1, not 1.5"),
        ("2 4 4\n", "2 4", "the numbers end where the count of job 2 of family 2 should stand"),
        ("2 4 4\n", "2 4 4\n7 7 1", "line 7: '7' stands after the last family"),
    ],
)
def test_a_bad_instance_is_refused_with_its_place(tmp_path, old, new, cause):
    (tmp_path / "bad.plain").write_text(THEOREM_2_TEXT.replace(old, new))
    assert cause in run("solve", tmp_path / "bad.plain", status=2).stderr


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1\n0 1 1 1", "line 2: the family of batch 1 must be a whole number of at least 1, not 0"),
        ("1\n3 1 1 1", "batch 1: the instance has no family 3"),
        ("1\n1 1 2 1", "batch 1: family 1 has no job 2"),
    ],
)
def test_a_bad_schedule_is_refused_with_its_place(tmp_path, text, cause):
    (tmp_path / "bad.plain").write_text(text)
    assert cause in run("verify", THEOREM_2, tmp_path / "bad.plain", status=2).stderr
