"""The script that looks for the largest gaps among random recipes."""

import pytest
from click.testing import CliRunner

import gzmilp
from scripts.benchmarks.mine import Find, Point, main, row
from scripts.benchmarks.suites import mixed_member


def find(*points):
    return Find(0, "name", [Point(*point) for point in points])


def test_the_gap_is_that_of_the_last_point_so_far():
    found = find((0.1, 1000, 900), (2, 1000, 990), (10, 995, 995))
    assert [found.gap(seconds) for seconds in (0, 1.9, 2, 10)] == [10, 10, 1, 0]


def test_only_the_second_half_decides_whether_a_bound_stands_still():
    assert find((0, 2000, 0), (4, 2000, 1000), (10, 2000, 1001)).stands_still()
    assert not find((0, 2000, 0), (6, 2000, 1000), (10, 2000, 1001)).stands_still()


def test_a_share_includes_the_gaps_at_its_limit():
    assert row("1 s", [0, 0.01, 0.1, 0.29]) == "| 1 s | 25.0% | 50.0% | 75.0% | 0.1000 | 0.290 |"


@pytest.mark.slow
def test_an_open_instance_is_listed_and_written(tmp_path):
    instance = mixed_member(50084)  # open after 10 s
    arguments = ["1", "--first-seed", "50084", "--time-limit", "0.2", "--workers", "1", "-o", str(tmp_path)]
    output = CliRunner().invoke(main, arguments, catch_exceptions=False).output
    assert "| 0.2 s | 0.0% |" in output
    assert instance.name in output
    assert gzmilp.read(tmp_path / f"{instance.name}.json").hash == instance.hash
