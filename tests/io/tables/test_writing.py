"""Written tables read back unchanged, and look as what went in."""

import csv
import datetime
import io
from decimal import Decimal

import openpyxl
import pytest
from helpers.support import PLANT, run, solved
from helpers.tables import (
    STANDARD,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

import gzmilp
from gzmilp import Family, Instance, Job
from gzmilp.io.tables.writing import csv_text

names = st.text("=+-@' \t\n\",;.07aNAł", min_size=1, max_size=4)


exact_times = st.decimals(0, 10**20, places=3) | st.sampled_from([0, 1, Decimal("1.234"), Decimal("1e-25")])


@pytest.mark.parametrize("suffix", [".json", ".csv", ".tsv", ".xlsx"])
@settings(max_examples=60)
@given(st.lists(names, min_size=1, max_size=3, unique=True), exact_times, st.integers(1, 2000))
def test_writing_and_reading_lose_nothing(tmp_path_factory, suffix, words, time, count):
    jobs = [Job(time, 1, name=word, count=count) for word in words]
    origin = {"seed": 3, "note": words[0]}
    instance = Instance([Family((2, time), jobs, name=word) for word in words], "attached", words[-1], origin)
    path = tmp_path_factory.mktemp("round") / f"i{suffix}"
    gzmilp.write(instance, path)
    again = gzmilp.read(path)
    assert (again, again.origin, again.hash) == (instance, origin, instance.hash)


@pytest.mark.parametrize("words", [("0", "00"), ("pins", "gears"), ("min", "attached", "pins")])
def test_our_own_columns_are_no_second_table_though_they_hold_a_familys_name(tmp_path, words):
    jobs = [Job(3, 1, details={"who": word}) for word in words]
    families = [Family((2, 1), jobs, name=word) for word in words]
    instance = Instance(families, "attached", words[-1], {"seed": 3}, ready=(0, 3), unit="min")
    gzmilp.write(instance, tmp_path / "i.csv")
    again = gzmilp.read(tmp_path / "i.csv")
    assert (again, again.origin, again.notes) == (instance, instance.origin, ())


def test_convert_there_and_back(tmp_path):
    run("convert", PLANT, "-o", tmp_path / "a.json", "--setups", "attached")
    run("convert", tmp_path / "a.json", "-o", tmp_path / "b.xlsx")
    run("convert", tmp_path / "b.xlsx", "-o", tmp_path / "c.json")
    assert (tmp_path / "a.json").read_text() == (tmp_path / "c.json").read_text()
    assert gzmilp.read(tmp_path / "c.json") == gzmilp.read(PLANT, "attached")


def test_names_in_a_schedule_table_stay_text(tmp_path):
    jobs = [Job(1, 2, name=name) for name in ("=1+1", "+1", "-1", "@x")]
    gzmilp.write(Instance([Family((9, 9), jobs, name="=A1")]), tmp_path / "i.json")
    result = solved(tmp_path / "i.json", "-o", tmp_path / "s.csv", "-o", tmp_path / "s.xlsx")
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text().splitlines()))
    assert [(row["family"], row["job"]) for row in rows] == [("'=A1", f"'{job.name}") for job in jobs]
    assert int(rows[-1]["processing_2_end"]) == result["makespan"]
    cells = [row[2] for row in openpyxl.load_workbook(tmp_path / "s.xlsx").active.iter_rows(min_row=8)]
    assert [(cell.value, cell.data_type) for cell in cells] == [(job.name, "s") for job in jobs]
    for table in "s.csv", "s.xlsx":
        assert f"makespan {result['makespan']}" in run("verify", tmp_path / "i.json", tmp_path / table).stdout


CLOCKED = "family,job,a,b,s1,s2,Due|pins,x,0:30,25:00,0:10,0:20,2026-03-01"


def test_a_plan_has_its_figures_on_top_and_prints_one_page_wide(tmp_path, table):
    result = solved(table(STANDARD), "-o", tmp_path / "s.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "s.xlsx").active
    top = {row[0]: row[1] for row in sheet.iter_rows(max_row=5, values_only=True)}
    assert (top["makespan"], top["lower bound"], top["status"]) == (
        result["makespan"],
        result["lower_bound"],
        "optimal",
    )
    page = sheet.page_setup
    assert (sheet.sheet_properties.pageSetUpPr.fitToPage, page.fitToWidth, page.fitToHeight) == (True, 1, 0)
    assert (page.orientation, sheet.print_title_rows) == ("landscape", "$7:$7")


def test_a_plan_without_a_result_claims_no_bound(tmp_path):
    instance = gzmilp.read(PLANT)
    gzmilp.write_result(instance, gzmilp.solve(instance).schedule, tmp_path / "s.xlsx")
    top = {row[0]: row[1] for row in openpyxl.load_workbook(tmp_path / "s.xlsx").active.values}
    assert (top["status"], "lower bound" in top) == ("feasible", False)


def test_clock_times_and_dates_come_back_as_they_went_in(tmp_path, table):
    # 0:10 and 0:30 on machine 1, then 25:00 on machine 2.
    said = run("solve", table(CLOCKED), "-o", tmp_path / "s.xlsx", "-o", tmp_path / "s.csv").stdout
    assert "25:40 h:mm = 92400 seconds" in said
    assert "0:10..0:40" in said
    assert (tmp_path / "s.csv").read_text().splitlines()[1].endswith(",0:40,25:40,2026-03-01")
    sheet = openpyxl.load_workbook(tmp_path / "s.xlsx").active
    *_, end, due = sheet[8]
    assert (end.value, end.number_format) == (sheet["B2"].value, "[h]:mm")
    assert (end.value, due.value) == (datetime.timedelta(hours=25, minutes=40), datetime.datetime(2026, 3, 1))
    assert "makespan 25:40" in run("verify", table(CLOCKED), tmp_path / "s.xlsx").stdout
    assert "0:30 25:00" in " ".join(run("show", table(CLOCKED)).stdout.split())


def test_a_chart_has_its_ticks_at_round_clock_times(table):
    instance = gzmilp.read(table(CLOCKED))
    ax = gzmilp.plot_gantt(instance, gzmilp.solve(instance), Figure().add_subplot())
    assert [label.get_text() for label in ax.get_xticklabels()][:3] == ["0:00", "4:00", "8:00"]
    assert (ax.get_xlabel(), "makespan 25:40" in ax.get_title("left")) == ("time (h:mm)", True)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize(
    ("clock", "time"), [("h:mm", 90_000), ("mm:ss", Decimal("330.5")), ("h:mm:ss", Decimal("1.0001"))]
)
def test_an_instance_keeps_its_notation(tmp_path, suffix, clock, time):
    jobs = [Job(time, 60, details={"Due": "2026-03-01"})]
    instance = Instance([Family((0, 120), jobs, transport_time=60)], name="i", clock=clock)
    gzmilp.write(instance, tmp_path / f"i{suffix}")
    again = gzmilp.read(tmp_path / f"i{suffix}")
    assert (again, again.clock, again.unit, again.notes) == (instance, clock, "seconds", ())
    assert again.families[0].jobs[0].details == jobs[0].details


def test_a_time_that_is_no_whole_minute_is_never_shown_as_one(table):
    instance = gzmilp.read(table(CLOCKED), transport_time=30)
    assert instance.shown(gzmilp.solve(instance).makespan) == "25:40:30"


@given(
    st.text("'\\x1b5cu202e\x1b\n\x9b\u202e =", min_size=1, max_size=8) | st.sampled_from(["'\\x1b", "=\\x5c", "\\x1b"])
)
def test_no_control_character_reaches_a_csv_and_each_name_reads_back(name):
    text = csv_text([["batch", "family", "job"], [1, name, name]])
    assert all(line.isprintable() for line in text.split("\r\n"))
    assert list(gzmilp.load_schedule(io.StringIO(text))) == [gzmilp.Batch(name, {name: 1})]


def test_no_control_character_reaches_a_terminal(tmp_path, table):
    bad = "\x1b[2J\x9b\x07"
    path = table(f"family,job,M1 {bad},M2 {bad},s1,s2,Note{bad}|p{bad},x{bad},3,6,1,2,{bad}|Total{bad},,9,9,,")
    result, options = tmp_path / "r.csv", ["--drop", 3, "--column", "a=column C", "--column", "b=column D"]
    outputs = [run("show", path, status=2), run("show", path, "--jobs", *options)]
    outputs += [run("solve", path, *options, "-v", "-o", result), run("verify", path, result, *options)]
    outputs.append(run("verify", PLANT, result, status=1))
    for text in result.read_text(encoding="utf-8-sig"), *(done.output for done in outputs):
        assert text.replace("\n", "").isprintable(), text
