"""A file with two readings is refused with the options for each, and these lead to the right instance."""

import pickle
import shlex

import pytest
from helpers.answering import attempt, doubts_of, questions, tries_needed
from helpers.support import run, solved
from helpers.tables import (
    ALONE,
    BY_TWENTIES,
    COUNTED,
    GROUPED,
    IN_SECONDS,
    JOBS,
    JOBS_ON_M,
    JOHNSON,
    NAMED,
    NAMED_ALONE,
    STANDARD,
    TIMES,
    beside,
    numbers,
    operations,
    times,
)

import gzmilp


@pytest.mark.parametrize(
    ("text", "listed"),
    [
        ("Job,Saw time,Drill's time|A,3,6|B,7,2|C,4,5", "'Job', 'Saw time', 'Drill's time'"),
        ("Job,J1,J2,J3|Saw,3,7,4|Drill,6,2,5", "'Job', 'Saw', 'Drill'"),
        ("Job,A,B,C|Saw,3,7,4|Drill,6,2,5", "the rows or the columns"),
        ("3,6|7,2|4,5", "no header"),
        ("Job,M1,M2,M1|A,3,6,1|B,7,2,1|C,4,5,1", "both mean 'a'"),
        ("job,machine,time|x,Saw,3|x,Drill,6|y,Drill,2|y,Saw,7|z,Saw,4|z,Drill,5", "different orders"),
    ],
)
def test_a_refusal_lists_the_headers_and_its_options_work(table, text, listed):
    message = run("solve", table(text), status=2).stderr
    assert listed in message
    if " as in " in message:
        assert solved(table(text), *shlex.split(message.rpartition(" as in ")[2]))["makespan"] == 16
    else:
        assert tries_needed(table(text), lambda instance: times(instance) == TIMES) == 1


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
    ("text", "said", "right"),
    [
        (NAMED + "|Összesen,18,23", "may be a total", NAMED_ALONE),
        (NAMED.replace("|", "|Altogether,18,23|", 1), "may be a total", NAMED_ALONE),
        (NAMED + "|Schicht,480,480", "unlike the jobs", NAMED_ALONE),
        (NAMED + "|Átlag,4.5,5.75", "unlike the jobs", NAMED_ALONE),
        (NAMED.replace("|", "|Capacity,480,480|", 1), "may be a finding", NAMED_ALONE),
        (operations("Job,Machine,Time", "{0},1,{1}|{0},2,{2}") + "|Össz,1,18|Össz,2,23", "may be a total", NAMED_ALONE),
        (STANDARD.replace("|rods", "|pins,both,10,8,,|rods") + "|rods,both,4,5,,", "may be a total", GROUPED),
        (JOBS_ON_M + "|pins,Réglage pins,1,2|rods,Réglage rods,2,1", "may be a setup", GROUPED),
        ("family,job,a,b|pins,,1,2|,x,3,6|,y,7,2|rods,,2,1|,z,4,5", "may be a setup", GROUPED),
        (beside(beside(JOBS_ON_M, "Warm-up M1", 1, 1, 2), "Warm-up M2", 2, 2, 1), "could hold setups", GROUPED),
        (JOBS_ON_M + "||Family,Machine,Setup|pins,Saw,1|pins,Drill,2|rods,Saw,2|rods,Drill,1", "'Setup Saw'", GROUPED),
        *(
            (beside(STANDARD, header, 20, 5, 20), f"{header!r} could hold quantities", BY_TWENTIES)
            for header in ("Total", "Order", "Order total", "Week 12")
        ),
        (STANDARD.replace("s1,s2", "s1 (min),s2 (min)") + "||Run times in seconds", "no unit", IN_SECONDS),
        (operations("Job,Machine,Time", "{0},M2,{1}|{0},M1,{2}"), "order of their numbers", NAMED_ALONE),
        (operations("Job,Oper. no,Machine,Time", "{0},20,Drill,{2}|{0},10,Saw,{1}"), "'Oper. no'", NAMED_ALONE),
    ],
)
def test_what_has_two_is_settled_by_one_more_try(table, text, said, right):
    assert said in attempt(table(text))
    assert tries_needed(table(text), lambda instance: numbers(instance) == right) == 1


def test_all_questions_come_in_one_message(table):
    path = table("Type,Saw,Drill,Rig 1,Rig 2,Lot size|p,3,6,1,2,2|p,7,2,1,2,3|r,4,5,2,1,4")
    message = run("solve", path, status=2).stderr
    assert len(questions(message)) == 4
    assert tries_needed(path, lambda instance: numbers(instance) == COUNTED) == 1


def test_a_doubt_has_its_place_its_rows_and_the_options_of_each_reading(table):
    path = table(JOHNSON + "|Total,15,13")
    [doubt] = doubts_of(path)
    assert (doubt.place, doubt.rows[0], doubt.rows[-1]) == ("row 5 ('Total')", ("", *"ABC"), ("5", "Total", "15", "13"))
    assert [(answer.typed, answer.arguments) for answer in doubt.answers] == [
        ("--drop 5", {"drop": ["5"]}),
        ("--keep 5", {"keep": ["5"]}),
    ]
    with pytest.raises(gzmilp.QuestionError) as refusal:
        gzmilp.read(path)
    assert pickle.loads(pickle.dumps(refusal.value)).doubts == (doubt,)  # as a campaign's worker sends it back


def test_the_doubts_of_every_stage_come_together_and_none_is_answered_for_the_user(table):
    path = table("job,M1 (min/dozen),M2 (min/dozen),Zuvel|x,3,6,2|y,7,2,3||Spare,480,480")
    message = attempt(path)
    for said in "an empty line parts", "not the time of one piece", "could hold setups", "could hold quantities":
        assert said in message
    assert message.endswith("add one answer to each of these questions")
