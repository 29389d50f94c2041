"""Where the jobs stand, which way they run, and what their headers mean."""

import json

import pytest
from helpers.answering import attempt, doubts_of, tries_needed
from helpers.support import run, solved
from helpers.tables import ALONE, FAMILIES, JOHNSON, STANDARD, TIMES, beside, content, numbers, times

import gzmilp


@pytest.mark.parametrize(
    ("text", "names", "said"),
    [
        ("Job,Machine 1,Machine 2|A,3,6|B,7,2|C,4,5", "ABC", "no setups"),
        ("M1,M2|3,6|7,2|4,5", "123", "no families"),
        (",Machine B,Machine A|0,6,3|1,2,7|2,5,4", "012", "'Machine A' as a"),
        ("Part;timeOnMachine1;timeOnMachine2;Due date|x;3;6;9|y;7;2;9|z;4;5;9", "xyz", "ignored the column 'Due date'"),
        ("job,M0,M1|x,3,6|y,7,2|z,4,5", "xyz", "'M0' as a"),
        ("job,M1,M2,M3|x,3,6,9|y,7,2,9|z,4,5,9", "xyz", "'M3'; the makespan is that of two machines"),
        (",M1,M2,Remark|1,3,6|2,7,2|3,4,5", "123", "ignored the column 'Remark'"),
        ("job,a,b|T1,3,6|T2,7,2|T3,4,5", ["T1", "T2", "T3"], "no setups"),
        ("Week 3||Job,M1,M2|x,3,6|y,7,2|z,4,5||Order,x-z-y|Makespan,16", "xyz", "in row 1, row 8, row 9"),
        ("Job,M1,M2|x,3,6|y,7,2|z,4,5|Average,4.67,4.33|Sum,14,13", "xyz", "row 5 ('Average'), row 6 ('Sum')"),
        ("Job,A,B,C|Machine 1,3,7,4|Machine 2,6,2,5", "ABC", "a column for each job"),
        ("Job,P1,P2,P3|M1,3,7,4|M2,6,2,5", ["P1", "P2", "P3"], "a column for each job"),
        ("Machine,x,y,z|1,3,7,4|2,6,2,5", "xyz", "a column for each job"),
        ("Machine/Job,1,2,3,Total|A,3,7,4,14|B,6,2,5,13", "123", "column E ('Total')"),
        ("job,machine,time|x,1,3|x,2,6|y,1,7|y,2,2|z,1,4|z,2,5", "xyz", "a row for each operation"),
        ("jobId,machineId,duration|x,1,6|y,0,7|z,0,4|x,0,3|z,1,5|y,1,2", "xyz", "listed later: 'x'"),
        ("Job,Station,Time|x,Saw,3|y,Saw,7|z,Saw,4|x,Drill,6|y,Drill,2|z,Drill,5", "xyz", "machine 1 is 'Saw'"),
        ("job,step,machine,time|x,2,M1,6|x,1,M2,3|y,1,M2,7|y,2,M1,2|z,1,M2,4|z,2,M1,5", "xyz", "machine 1 is 'M2'"),
        ("job,machine,time|x,1,3|x,2,6|x,3,9|y,1,7|y,2,2|z,1,4|z,2,5", "xyz", "ignored '3'"),
    ],
)
def test_a_table_of_johnsons_problem(table, text, names, said):
    instance = gzmilp.read(table(text))
    assert (times(instance), [family.name for family in instance.families]) == (TIMES, list(names))
    done = run("solve", table(text), "--json")
    result = json.loads(done.stdout)
    assert (result["status"], result["makespan"], result["notes"]) == ("optimal", 16, list(instance.notes))
    assert said in done.stderr


@pytest.mark.parametrize(
    "text",
    [
        STANDARD.replace("family,job,a,b,s1,s2", "productFamily,JobNo,m1Time,m2Time,m1SetUp,m2SetUp"),
        STANDARD.replace("a,b,s1,s2", "First machine,Second machine,Changeover on M1,Machine 2 (setup)"),
        STANDARD.replace("family,job,a,b,s1,s2", "Family,Job,Processing time,,Setup time,|,,M1,M2,M1,M2"),
        "family,pins,pins,rods|job,x,y,z|a,3,7,4|b,6,2,5|s1,1,,2|s2,2,,1",
        "family,job,machine,time,setup|pins,x,1,3,1|pins,x,2,6,2|pins,y,1,7,|pins,y,2,2,|rods,x,1,4,2|rods,x,2,5,1",
        STANDARD.replace("|rods", "|pins Total,,10,8,2,4|rods") + "|rods Total,,4,5,2,1|Grand Total,,14,13,4,5",
        STANDARD.replace("|rods", "|pins,Sub-total,10,8,,|rods") + "|rods,Sub-total,4,5,,",
        STANDARD.replace("|pins,x", "|Total: pins,,10,8,,|pins,x"),
        STANDARD.replace("|rods", "|pins Yhteensä,,10,8,2,4|rods") + "|,,14,13,,",
    ],
)
def test_a_table_with_families_and_setups(table, text):
    instance = gzmilp.read(table(text))
    assert content(instance) == FAMILIES
    assert instance.notes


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


def test_a_standard_table_keeps_its_hash_beside_a_column_that_could_name_its_jobs(table):
    plain = gzmilp.read(table("family,a,b,s1,s2|f,1,2,3,4")).hash
    assert gzmilp.read(table("Job no,Order,family,a,b,s1,s2|7,x,f,1,2,3,4")).hash == plain


def test_headers_of_the_plants_own(table):
    path = table(STANDARD.replace("family,job,a,b,s1,s2", "Product,Order,Saw (h),Drill (h),Rig saw (h),Rig drill (h)"))
    options = ["--column=a=Saw", "--column=b=drill (H)"]
    assert "'Rig saw (h)', 'Rig drill (h)' could hold setups" in run("solve", path, *options, status=2).stderr
    assert solved(path, *options, "--column=s1=", "--column=s2=")["makespan"] == 16
    options += ["--column=s1=Rig saw", "--column=s2=Rig drill"]
    assert "--column family=Product" in run("solve", path, *options, status=2).stderr
    run("convert", path, *options, "--column=family=Product", "-o", path.with_suffix(".json"))
    assert content(gzmilp.read(path.with_suffix(".json"))) == FAMILIES
    assert "no column 'Lot'" in run("solve", path, *options, "--column=family=Lot", status=2).stderr
    assert "did you mean 'family'" in run("solve", path, "--column=famly=Lot", status=2).stderr
    assert "ROLE=HEADER" in run("solve", path, "--column=Saw", status=2).stderr


@pytest.mark.parametrize("text", ["3 6|7 2|4 5", "3;6|7;2|4;5", "3,0\t6|7,0\t2|4,0\t5", "Week 12|3,6|7,2|4,5"])
def test_a_table_without_a_header(table, text):
    [doubt] = doubts_of(table(text))
    assert "no header" in doubt.question
    assert [times(gzmilp.read(table(text), **answer.arguments)) for answer in doubt.answers] == [
        TIMES,
        [(b, a) for a, b in TIMES],
    ]


def test_the_first_job_is_never_offered_as_a_header(table):
    path = table("pins,x,red,3,6|pins,y,red,7,2|rods,z,blue,4,5")
    assert doubts_of(path)[0].answers[0].typed == "--column 'a=column D' --column 'b=column E'"
    assert tries_needed(path, lambda instance: times(instance) == TIMES) == 1


def test_machines_over_their_setups_and_times_need_only_their_order(table):
    path = table("Family,Job,Saw,,Drill,|,,Setup,Run,Setup,Run|pins,x,1,3,2,6|pins,y,1,7,2,2|rods,z,2,4,1,5")
    [doubt] = doubts_of(path)
    forwards, backwards = (gzmilp.read(path, **answer.arguments) for answer in doubt.answers)
    assert (content(forwards), forwards.machines) == (FAMILIES, ("Saw", "Drill"))
    assert (backwards.families[0].setup, backwards.machines) == ((2, 1), ("Drill", "Saw"))


@pytest.mark.parametrize("line", ["-,-,min,min,-,-", "---,---,---,---,---,---"])
def test_a_line_of_dashes_below_the_header_is_no_job(table, line):
    assert content(gzmilp.read(table(STANDARD.replace("|", f"|{line}|", 1)))) == FAMILIES


def test_jobs_above_the_best_header_are_asked_about(table):
    assert "starts a second table" in attempt(table(f"{JOHNSON}||{STANDARD}"))


def test_the_times_may_stand_in_any_block_whose_header_is_not_known(table):
    path = table("Art,Vaihto,Pesu|pins,1,2|rods,2,1||Art,Työ,Saha,Pora|pins,x,3,6|,y,7,2|rods,z,4,5")
    assert "--column a=Saha --column b=Pora" in attempt(path)


@pytest.mark.parametrize(
    "text", ["id,job,a,b|1,A,5,8|2,B,3,4", "id,family,p1,p2|1,A,5,8|2,B,3,4", "job,a,b|A,5,8|B,3,4"]
)
def test_two_rows_called_a_and_b_are_no_machines(table, text):
    for variant in text, beside(text, "Due", 9, 12):
        assert times(gzmilp.read(table(variant))) == [(5, 8), (3, 4)]
