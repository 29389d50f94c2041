"""The notes of reading reach every command, and are no part of an instance."""

import shutil

import pytest
from helpers.support import PLANT, ROOT, THEOREM_2, run

import gzmilp


def test_every_command_that_reads_tells_the_notes(tmp_path, table):
    path = table("family,job,a,b,s1,s2,Colour|pins,x,3,6,1,2,red")
    result = tmp_path / "r.json"
    for command in (
        ["solve", path, "-o", result],
        ["verify", path, result],
        ["plot", path, result, "-o", tmp_path / "g.svg"],
        ["export", path, "-o", tmp_path / "m.lp"],
        ["convert", path, "-o", tmp_path / "i.json"],
    ):
        assert (said := run(*command).stderr).count("note: ignored the column 'Colour'") == 1
    assert "i.json: 1 job, 1 family, detached setups" in said


@pytest.mark.parametrize("suffix", [".json", ".csv", ".tsv", ".xlsx"])
def test_clean_files_have_no_notes_and_notes_are_no_part_of_an_instance(tmp_path, table, suffix):
    noted = gzmilp.read(table("Job,Machine 1 (min),Machine 2 (min)|x,3,6|Total station,7,2|z,4,5"))
    jobs = [gzmilp.Job(1, 1, name=name) for name in ("Total", "#N/A", "_x000D_")]
    for instance in noted, gzmilp.Instance([gzmilp.Family((0, 0), jobs, name="Sum")], name="odd"):
        gzmilp.write(instance, tmp_path / f"i{suffix}")
        again = gzmilp.read(tmp_path / f"i{suffix}")
        assert (again, again.hash, again.notes) == (instance, instance.hash, ())
    assert noted.notes
    assert gzmilp.read(PLANT).notes == gzmilp.read(THEOREM_2).notes == ()


def test_a_campaign_takes_the_reading_options_and_keeps_the_notes(tmp_path, table):
    shutil.copytree(ROOT / "tests" / "data" / "campaign-1", tmp_path / "out")
    path = table("Job,Saw,Drill,Colour|x,3.01,6,red|y,7,2,red|z,4,5,red")
    options = "--column", "a=Saw", "--column", "b=Drill", "--resolution", "1", "--methods", "exact"
    for _ in range(2):  # also when no run is left to make
        assert (
            "t.csv: note: ignored the column 'Colour'" in run("bench", path, "--out", tmp_path / "out", *options).stderr
        )
    *earlier, stored = gzmilp.read_campaign(tmp_path / "out")
    assert ([item.notes for item in earlier], stored.makespan, stored.error) == ([(), ()], 16, "")
    assert "ignored the column 'Colour'" in stored.notes
    assert "ignored the column 'Colour'" in (tmp_path / "out" / "results.csv").read_text()
