"""Every number is accounted for: a file is read rightly, or refused with options that lead to the right instance."""

import os
from collections import Counter

import pytest
from click.testing import CliRunner
from helpers.answering import attempt, questions, tries_needed
from helpers.kept_tables import kept_table, workbook
from helpers.support import run

import gzmilp
from gzmilp.cli import cli

EXAMPLES = 3000 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 200

JOHNSON = "Job,M1,M2|x,3,6|y,7,2|z,4,5"
JOBS = "family,job,a,b|pins,x,3,6|pins,y,7,2|rods,z,4,5"
SETUPS = "family,s1,s2|rods,2,1|pins,1,2"
STANDARD = "family,job,a,b,s1,s2|pins,x,3,6,1,2|pins,y,7,2,1,2|rods,z,4,5,2,1"
ALONE = [((0, 0), [(3, 6, 1)]), ((0, 0), [(7, 2, 1)]), ((0, 0), [(4, 5, 1)])]
GROUPED = [((1, 2), [(3, 6, 1), (7, 2, 1)]), ((2, 1), [(4, 5, 1)])]
COUNTED = [((1, 2), [(3, 6, 2), (7, 2, 3)]), ((2, 1), [(4, 5, 4)])]
IN_SECONDS = [((60, 120), [(3, 6, 1), (7, 2, 1)]), ((120, 60), [(4, 5, 1)])]


def beside(text, *cells):
    """The table with one more column."""
    return "|".join(f"{line},{cell}" for line, cell in zip(text.split("|"), cells, strict=True))


def numbers(instance):
    return [(family.setup, [(job.a, job.b, job.count) for job in family.jobs]) for family in instance.families]


@pytest.fixture
def table(tmp_path):
    def write(text=None, **sheets):
        """A text, or a workbook with these sheets."""
        path = tmp_path / ("t.txt" if text else "t.xlsx")
        if text:
            path.write_text(text.replace("|", "\n"), encoding="utf-8")
        else:
            grids = {name: [line.split(",") for line in lines.split("|")] for name, lines in sheets.items()}
            path.write_bytes(workbook(grids))
        return path

    return write


def test_random_mixtures_are_read_rightly_or_refused_with_the_way_to_it(tmp_path):
    tries = Counter()
    for seed in range(EXAMPLES):
        kept = kept_table(seed)
        path = tmp_path / f"t{kept.suffix}"
        path.write_bytes(kept.content)
        outcome = attempt(path)
        if not isinstance(outcome, str):
            assert kept.is_right(outcome), f"seed {seed} is misread"
            tries[0] += 1
        elif kept.answerable:
            tries[tries_needed(path, kept.is_right)] += 1
    refused = tries.total() - tries[0]
    assert tries[0] > 0.55 * EXAMPLES  # most of the others have a header that no reader could know
    assert tries[1] > 0.8 * refused
    assert tries[None] <= 0.005 * refused


@pytest.mark.parametrize(
    "text",
    [
        "Week,12||" + JOHNSON + "||Optimal sequence,x,z,y|Makespan,16",
        JOHNSON + "|Total machine load,14,13|Min,3,2|Max,7,6",
        JOHNSON + "||Job,M1 in,M1 out,M2 in,M2 out|x,0,3,3,9|z,3,7,9,14|y,7,14,14,16",
        "Job,M1,M2|Soma,3,6|Setup jig,7,2|Max,4,5",
        "Job,M1,M2|J1,3,6|J2,7,2||J3,4,5",
        "Job,M1 (min/pc),M2 / min|x,3,6|y,7,2|z,4,5",
        "Job,Machine 1,Time 1,Machine 2,Time 2|x,Saw,3,Drill,6|y,Saw,7,Drill,2|z,Saw,4,Drill,5",
        "Job,Seq,Machine,Time|x,20,310,6|x,10,420,3|y,10,420,7|y,20,310,2|z,10,420,4|z,20,310,5",
        "Job,Machine,Time|x,Saw,3|,Drill,6|y,Saw,7|,Drill,2|z,Saw,4|,Drill,5",
        beside(JOHNSON, "Sales price", 2, 3, 4),
        beside(JOHNSON, "Shorter", 3, 2, 4),
        "M1: 3 7 4|M2: 6 2 5",
        "Jobs: A, B, C|Machine 1: 3, 7, 4|Machine 2: 6, 2, 5",
        "a = [3, 7, 4]|b = [6, 2, 5]",
        "Example 3.1||Job 1 2 3|Machine A 3 7 4|Machine B 6 2 5",
        "Job M1 M2|Job 1 3 6|Job 2 7 2|Job 3 4 5",
        "Job      Machine 1  Machine 2|-------  ---------  ---------|Big pin  3  6|y  7  2|z  4  5",
        "   M1  M2|0   3   6|1   7   2|2   4   5",
    ],
)
def test_jobs_without_families(table, text):
    assert numbers(gzmilp.read(table(text))) == ALONE


def test_a_line_for_each_machine_loses_no_job_to_its_commas(table):
    assert gzmilp.read(table("M1: 1, 7, 4|M2: 2, 2, 5")).job_count == 3


@pytest.mark.parametrize(
    "text",
    [
        JOBS + "||" + SETUPS + "|bolts,9,9",
        SETUPS + "|" + JOBS,
        JOBS + "||Setup times|Family,M1,M2|Rods,2,1|PINS,1,2",
        JOBS + "||Family,pins,rods|Setup 1,1,2|Setup 2,2,1",
        (JOBS + "||" + SETUPS).replace("family", "Product"),
        (JOBS + "||" + SETUPS).replace("pins", "1").replace("rods", "2"),
        (JOBS + "||" + SETUPS).replace(",", "   "),
        "family,job,a,b,Type,s1,s2|pins,x,3,6,rods,2,1|pins,y,7,2,pins,1,2|rods,z,4,5",
        "family,s1,s2,,family,job,a,b|rods,2,1,,pins,x,3,6|pins,1,2,,pins,y,7,2|,,,,rods,z,4,5",
        "family,job,a,b,,s1,s2|pins,x,3,6,,1,2|pins,y,7,2,,,|rods,z,4,5,,2,1",
        "family,job,a,b,s1,s2|pins,,,,1,2|,x,3,6,,|,y,7,2,,|rods,,,,2,1|,z,4,5,,",
        "family,job,a,b,s1,s2|pins,x,3,6,1,2|,y,7,2,,|,Total,10,8,,||rods,z,4,5,2,1|,Total,4,5,,|Total,,14,13,,",
        "family  job  a  b  s1  s2|pins    x    3  6  1   2|        y    7  2|rods    z    4  5  2   1",
        "job,a,b,s1,s2|x,3,6,1,2|y,7,2,1,2|z,4,5,2,1||job,family|x,pins|y,pins|z,rods",
        beside(STANDARD, "Customer no", 5, 6, 7),
        beside(STANDARD, "Diameter (mm)", 5, 6, 7),
        beside(STANDARD, "Lot size", 1, 1, 1),
    ],
)
def test_jobs_in_families(table, text):
    assert numbers(gzmilp.read(table(text))) == GROUPED


@pytest.mark.parametrize(
    ("text", "said", "right"),
    [
        (JOHNSON + "||Spare,480,480", "row 6 ('Spare'): an empty line parts", ALONE),
        (JOHNSON + "|Total,14,13|Shift,480,480", "below the total in row 5", ALONE),
        ("family,job,a,b|p,x,3,6|p,Soma,3,6|r,z,4,5", "a total or a job", [((0, 0), [(3, 6, 1)] * 2), ALONE[2]]),
        (JOHNSON + "|Total,15,13", "do not add up", ALONE),
        ("Job,M1,M2|x,3,6|y,7,2||Job,M1,M2|z,4,5", "starts a second table", ALONE),
        ("Job,M1,M2|x,3,6||Rush jobs,Time,Time|y,7,2|z,4,5", "('Rush jobs Time Time')", ALONE),
        ("Model,Cutting,Sewing|M1,3,6|M2,7,2|M3,4,5", "the rows or the columns", ALONE),
        ("Model,M1,M2,M3|Cutting,3,7,4|Sewing,6,2,5", "the rows or the columns", ALONE),
        ("Job,Machine,Time|x,420,3|x,310,6|y,420,7|y,310,2|z,420,4|z,310,5", "order of their numbers", ALONE),
        ("Route: M2 -> M1|Job,M2,M1|x,3,6|y,7,2|z,4,5", "may put 'M2' before 'M1'", ALONE),
        (JOBS + "||Family,Umbau 1,Umbau 2|rods,2,1|pins,1,2", "'Umbau 1' (cell B6)", GROUPED),
        ("rods,2,1|pins,1,2||" + JOBS, "could hold setups", GROUPED),
        (STANDARD + "||family,s1,s2|rods,9,9|pins,9,9", "both mean 's1'", GROUPED),
        ("Type,Order,Saw,Drill,Drill setup,Saw setup|p,x,3,6,2,1|p,y,7,2,2,1|r,z,4,5,1,2", "'Saw'", GROUPED),
        (beside(STANDARD, "Qty per box", 2, 3, 4), "'Qty per box' could hold quantities", GROUPED),
        (beside(STANDARD, "Antal", 2, 3, 4), "'Antal' could hold quantities", COUNTED),
        (beside(beside(STANDARD, "Qty", 1, 1, 1), "Order qty", 2, 3, 4), "both mean 'count'", COUNTED),
        (STANDARD + "||job,qty|x,2|y,3|z,4", "'qty' (cell B6) could hold quantities", COUNTED),
        ("Times in seconds; setups in minutes|" + STANDARD, "seconds and minutes", IN_SECONDS),
    ],
)
def test_one_more_try_settles_two_readings(table, text, said, right):
    assert said in attempt(table(text))
    assert tries_needed(table(text), lambda instance: numbers(instance) == right) == 1


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Changeover: 5 min|" + JOHNSON, "no setups, but row 1 ('Changeover: 5 min')"),
        ("Umbau,3,5||" + JOHNSON, "no setups, but row 1"),
        (JOBS + "||Umbau,10", "row 6"),
        ("Quantity,50||" + STANDARD, "no quantities, but row 1"),
        ("Group,Job,M1,M2|p,Setup p,1,2|p,x,3,6|r,Tool change,2,1|r,z,4,5", "this may be a setup"),
        ("Output in pieces per hour|" + JOHNSON, "may not be the times of one piece"),
        (JOHNSON.replace("M2", "M2 pcs/h"), "cell C1: 'M2 pcs/h' is a rate"),
        (JOHNSON.replace("M2", "M2 (min/100 pcs)"), "is not the time of one piece"),
        ("Job,M1,M2|,pcs/h,pcs/h|x,3,6", "is a rate"),
        (beside(JOHNSON, "Unit", "min", "min", "shifts"), "cell D4: 'shifts' is no unit"),
        ("Job,Qty,M1,M2,Base qty|x,500,3,6,100", "for how many pieces"),
        (beside(JOHNSON, "Route", "M1-M2", "M2-M1", "M1-M2"), "'Route' may put 'M2' before 'M1'"),
        (JOBS + "||family,s1,s2|rods,2,1", "has none for the family 'pins'"),
        (STANDARD.replace("|rods", "|,w,1,1,,|rods"), "row 4: the family is missing"),
        ("family,a,b,s1,s2,qty|f,1,1,1,1,4|,2,2,,,", "row 3: count is empty like the family"),
        ("a\tb|1.200\t900", "may mark thousands or decimals"),
        ("M1: 3 7|    4|M2: 6 2|    5", "row 2: numbers without a label"),
        ("Part no M1 M2 Due|x 3 6 9|y 7 2 9", "no column 'a' or 'b'"),
    ],
)
def test_what_could_supply_an_absence_is_not_passed_over(table, text, said):
    assert said in attempt(table(text))


def test_units_in_columns_of_their_own(table):
    text = beside(beside(STANDARD, "Time unit", "s", "s", "s"), "Setup unit", "min", "min", "min")
    assert numbers(gzmilp.read(table(text))) == IN_SECONDS
    assert numbers(gzmilp.read(table(beside("a,b|1,1|1,1", "Unit", "min", "h"))))[1][1] == [(60, 60, 1)]


def test_tables_on_several_sheets(table):
    assert numbers(gzmilp.read(table(Families=SETUPS, Jobs=JOBS))) == GROUPED
    like_jobs = "Family,M1,M2|rods,2,1|pins,1,2"
    assert numbers(gzmilp.read(table(Jobs=JOBS, Changeovers=like_jobs))) == GROUPED
    path = table(One=like_jobs, Two=JOBS.replace("a,b", "Saw,Drill"))
    assert tries_needed(path, lambda instance: numbers(instance) == GROUPED) == 1
    assert gzmilp.read(table(Jobs=JOBS, Calendar="Day,Hours|Mon,8|Tue,8", Prices="job,Price|x,5|y,7")).job_count == 3
    assert numbers(gzmilp.read(table(May=JOHNSON, June=STANDARD), sheet="May")) == ALONE


def test_all_questions_come_in_one_message(table):
    path = table("Type,Saw,Drill,Rig 1,Rig 2,Lot size|p,3,6,1,2,2|p,7,2,1,2,3|r,4,5,2,1,4")
    message = run("solve", path, status=2).stderr
    assert len(questions(message)) == 4
    assert tries_needed(path, lambda instance: numbers(instance) == COUNTED) == 1


def test_any_line_can_be_kept_or_dropped(table):
    path = table(JOHNSON + "|Total,14,13")
    assert gzmilp.read(path, keep=5).job_count == 4
    assert gzmilp.read(path, drop=["2-3", 5]).job_count == 1
    assert "left out as asked: 2-3, 5" in run("show", path, "--drop", "2-3,5").stdout
    for options, said in ("--drop 9", "nothing in '9'"), ("--drop 4-2", "such as 8"), ("--keep 2 --drop 2", "same"):
        assert said in attempt(path, options)
    assert gzmilp.read(table("Job,x,y,z|M1,3,7,4|M2,6,2,5"), drop="C").job_count == 2
    path = table(Families=SETUPS + "|pins,9,9", Jobs=JOBS + "|rods,w,1,1")
    assert numbers(gzmilp.read(path, drop=["Families!4", 5])) == GROUPED


def test_standard_input(tmp_path):
    def cli_output(*arguments, given):
        return CliRunner().invoke(cli, list(map(str, arguments)), input=given).output

    assert "makespan     16" in cli_output("solve", "-", given="M1: 3 7 4\nM2: 6 2 5")
    cli_output("convert", "-", "-o", tmp_path / "i.json", given="3 2\n3 6\n7 2\n4 5")
    assert numbers(gzmilp.read(tmp_path / "i.json")) == ALONE
    assert "standard input: row 2: b is missing" in cli_output("show", "-", given="a,b\n1,")
