"""What a person is shown of a table, and the plan that they hand on."""

import csv
import json
from dataclasses import replace

import openpyxl
import pytest
from helpers.support import PLANT, run, solved
from matplotlib.figure import Figure

import gzmilp
from gzmilp import Family, Instance, Job

TEXT = """Family,Job,=Saw time (min),$Drill$ (min),s1 (min),s2 (min),Qty,Customer,Lot
pins,x,3,6,1,2,2,=HYPERLINK("a"),007
pins,y,7,2,1,2,1,[red]\x1b[31m,008
rods,z,4,5.5,2,1,1,,009
Total,,14,13.5,,,,,
"""
COLUMNS = {"a": "=Saw time", "b": "$Drill$"}
OPTIONS = [f"--column={role}={header}" for role, header in COLUMNS.items()]


@pytest.fixture
def plant(tmp_path):
    (tmp_path / "plant.csv").write_text(TEXT)
    return tmp_path / "plant.csv"


@pytest.mark.parametrize(
    ("headers", "machines"),
    [
        ("a,b", None),
        ("p1,p2", None),
        ("Machine 1 (min),timeOnMachine2", None),
        ("m1Time,Processing time M2", ("m1", "M2")),
        ("Machine 1 (Saw),Machine B [h]", ("Machine 1 (Saw)", "Machine B")),
    ],
)
def test_the_machines_have_their_headers_names(tmp_path, headers, machines):
    (tmp_path / "t.csv").write_text(f"{headers}\n1,2")
    assert gzmilp.read(tmp_path / "t.csv").machines == machines


def test_show(plant):
    lines = [" ".join(line.split()) for line in run("show", plant, *OPTIONS, "--jobs").stdout.splitlines()]
    assert lines[1:3] == ["machines =Saw, then $Drill$", "unit minutes"]
    for line in "pins 2 3 1 2 13 14 x, y", "2 families 3 4 17 19.5", "rods z 1 4 5.5":
        assert line in lines
    assert "note: left out as totals: row 5 ('Total')" in lines
    assert "Nothing was left out" in run("show", PLANT).stdout


def test_only_a_solve_that_assumed_something_points_to_show(plant):
    done = run("solve", plant, *OPTIONS)
    assert f"gzmilp show {plant}" in done.stderr
    assert "=Saw setup =Saw $Drill$ setup $Drill$" in " ".join(done.stdout.split())
    assert "minutes (found by" in done.stdout
    assert run("solve", PLANT).stderr == ""


def test_the_chart_has_the_machines_and_the_unit(plant):
    instance = gzmilp.read(plant, columns=COLUMNS)
    ax = gzmilp.plot_gantt(instance, gzmilp.solve(instance), Figure().add_subplot())
    labels = [(label.get_text(), label.get_parse_math()) for label in ax.get_yticklabels()]
    assert (labels, ax.get_xlabel()) == ([("=Saw", False), ("$Drill$", False)], "time (minutes)")


def test_the_schedule_carries_the_other_columns_as_text(tmp_path, plant):
    result = solved(plant, *OPTIONS, "-o", tmp_path / "s.xlsx", "-o", tmp_path / "s.csv")
    sheet = openpyxl.load_workbook(tmp_path / "s.xlsx").active
    header, *rows = sheet.iter_rows(min_row=7, values_only=True)
    assert (header[4], *header[-3:]) == ("=Saw per piece (minutes)", "$Drill$ end (minutes)", "Customer", "detail: Lot")
    details = {"x": ('=HYPERLINK("a")', "007"), "y": ("[red]\\x1b[31m", "008"), "z": (None, "009")}
    assert {row[2]: row[-2:] for row in rows} == details
    assert "f" not in {cell.data_type for row in sheet.rows for cell in row}
    assert (sheet.freeze_panes, sheet.column_dimensions["O"].width > 15) == ("A8", True)

    rows = list(csv.DictReader((tmp_path / "s.csv").read_text().splitlines()))
    assert {row["Customer"] for row in rows if row["job"] == "x"} == {'\'=HYPERLINK("a")'}
    assert float(rows[-1]["processing_2_end"]) == result["makespan"]
    for name in "s.xlsx", "s.csv":
        assert f"makespan {result['makespan']}" in run("verify", plant, tmp_path / name, *OPTIONS).stdout


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_descriptions_are_written_and_change_no_hash(tmp_path, suffix):
    details = {"Setup note": "=1", "Qty": "5"}
    described = Instance([Family((1, 2), [Job(3, 4, details=details), Job(1, 1)])], machines=["Saw", 7], unit="shifts")
    bare = Instance([Family((1, 2), [(3, 4), (1, 1)])])
    gzmilp.write(described, tmp_path / f"i{suffix}")
    again = gzmilp.read(tmp_path / f"i{suffix}", resolution=1)
    assert (again.machines, again.unit, again.notes) == (("Saw", "7"), "shifts", ())
    assert [job.details for job in again.families[0].jobs] == [details, {}]
    assert (described, described.hash, hash(described.families)) == (bare, bare.hash, hash(bare.families))
    assert replace(described, setups="attached").machines == ("Saw", "7")


@pytest.mark.parametrize(
    ("more", "details", "said"),
    [({"machines": ["Saw"]}, {}, "two names"), ({"unit": 60}, {}, "must be text"), ({}, {"Due": 5}, "must be texts")],
)
def test_a_bad_description_is_refused(tmp_path, more, details, said):
    families = [{"setup": [0, 0], "jobs": [{"a": 1, "b": 1, "details": details}]}]
    (tmp_path / "i.json").write_text(json.dumps({"families": families} | more))
    assert said in run("solve", tmp_path / "i.json", status=2).stderr
