"""`convert` on a folder."""

import shutil

import pytest
from helpers.support import PLANT, THEOREM_2, run

import gzmilp


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "set" / "more").mkdir(parents=True)
    shutil.copy(THEOREM_2, tmp_path / "set")
    shutil.copy(PLANT, tmp_path / "set" / "more")
    return tmp_path / "set"


def files(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.*"))


def test_each_file_is_converted_and_subfolders_stay(folder):
    for _ in range(2):  # the second call does not read the first one's output
        run("convert", folder, "-o", folder / "out", "--to", "plain")
    assert files(folder / "out") == ["more/plant.plain", "theorem2.plain"]
    run("convert", folder / "more", "-o", folder.parent / "copy-{}.json")
    assert gzmilp.read(folder.parent / "copy-plant.json").hash == gzmilp.read(PLANT).hash


def test_a_bad_file_or_a_taken_name_is_named_and_the_others_go_on(folder, tmp_path):
    (folder / "bad.json").write_text("{")
    gzmilp.write(gzmilp.read(PLANT), folder / "theorem2.tsv")
    said = run("convert", folder, "-o", tmp_path / "out", status=2).stderr
    assert "bad.json: line 1" in said and "it was made from" in said and "2 of 4 files" in said
    assert files(tmp_path / "out") == ["more/plant.json", "theorem2.json"]
    assert gzmilp.read(tmp_path / "out" / "theorem2.json") == gzmilp.read(THEOREM_2)
    assert "it is an input" in run("convert", folder, "-o", folder, status=2).stderr
    assert (folder / "theorem2.json").read_bytes() == THEOREM_2.read_bytes()


def test_a_folder_of_benchmarks(tmp_path):
    (tmp_path / "set").mkdir()
    (tmp_path / "set" / "two.txt").write_text("3 2\n1 2 3\n4 5 6\n\n3 2\n7 8 9\n1 2 3\n")
    assert "--format taillard" in run("convert", tmp_path / "set", "-o", tmp_path / "out", status=2).stderr
    run("convert", tmp_path / "set", "-o", tmp_path / "out", "--format", "taillard")
    assert files(tmp_path / "out") == ["two-1.json", "two-2.json"]
