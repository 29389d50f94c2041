"""The classes' ranges, and a grid of generated files."""

import pytest
from helpers.support import run

import gzmilp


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
