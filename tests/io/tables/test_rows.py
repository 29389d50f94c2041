"""Jobs, totals and the lines that speak for a family, by their place and their numbers in any wording."""

import pytest
from helpers.answering import attempt, doubts_of
from helpers.support import run
from helpers.tables import (
    GROUPED,
    IN_SECONDS,
    JOBS,
    JOBS_ON_M,
    JOHNSON,
    NAMED,
    NAMED_ALONE,
    SETUPS,
    STANDARD,
    TIMES,
    beside,
    numbers,
    operations,
    times,
)

import gzmilp

SMALL = [(1, 2, 1), (2, 1, 1), (1, 1, 1)]


@pytest.mark.parametrize(
    ("text", "last", "said"),
    [
        (STANDARD + "|Total,oil,1,1,5,5", (1, 1), "is read as a job"),
        (STANDARD + "|rods,Total,1,1,,", (1, 1), "is read as a job"),
        (STANDARD + "|rods,Total station,4,5,,", (4, 5), ""),
        (STANDARD + "|idle rods,,4,5,2,1", (4, 5), ""),
        ("M1,M2|3,6|7,2|4,5|14,13", (14, 13), "row 5 is read as a job, though its times add up"),
    ],
)
def test_a_job_that_only_looks_like_a_total_is_kept(table, text, last, said):
    instance = gzmilp.read(table(text))
    assert times(instance) == [*TIMES, last]
    assert said in " ".join(instance.notes)


@pytest.mark.parametrize(
    ("text", "right"),
    [
        (JOBS_ON_M + "|pins,Changeover,1,2|rods,Set-up rods,2,1", GROUPED),
        ("family,job,Kind,a,b|pins,,setup,1,2|pins,x,run,3,6|pins,y,run,7,2|rods,,setup,2,1|rods,z,run,4,5", GROUPED),
        (JOBS_ON_M + "||Family,Machine,Setup|rods,M2,1|,M1,2|pins,M1,1|,M2,2", GROUPED),
        (JOBS_ON_M + "||Setups|Family,Machine,Setup|pins,1,1|rods,1,2|pins,2,2|rods,2,1", GROUPED),
        (JOBS_ON_M + "||Setup M1,4|Setup M2,6", [((4, 6), jobs) for _, jobs in GROUPED]),
        (JOBS_ON_M + "||Machine,Changeover|M2,6|M1,4", [((4, 6), jobs) for _, jobs in GROUPED]),
        (JOBS_ON_M.replace("M1,M2", "a (s),b (s)") + "||family,s1,s2|,min,min|pins,1,2|rods,2,1", IN_SECONDS),
        ("family,job,a,b,s1,s2|pins,,10,8,1,2|,x,3,6,,|,y,7,2,,|rods,,4,5,2,1|,z,4,5,,", GROUPED),
        (beside(STANDARD, "Total", 9, 9, 9), GROUPED),
        (beside(STANDARD, "Total", 12, 12, 12), GROUPED),
        (beside(STANDARD, "Order", 4711, 4711, 4720), GROUPED),
        (beside(STANDARD, "Order", 3, 1, 2), GROUPED),
        (beside(STANDARD, "Ship by", "3 Mar", "4 Mar", "4 Mar"), GROUPED),
        ("family,job,a,b,ZE,s1,s2,ZE|pins,x,3,6,sek,1,2,min|pins,y,7,2,sek,1,2,min|rods,z,4,5,sek,2,1,min", IN_SECONDS),
        (operations("Part,Machine,Time", "{0},Saw,{1}|{0},Drill,{2}"), NAMED_ALONE),
        (operations("Job    Customer    M1  M2", "{0:6} Acme, Inc.  {1}   {2}"), NAMED_ALONE),
        ("n = 4|M1: 5 1 9 3|M2: 2 6 7 8", NAMED_ALONE),
        (NAMED + "||A shift has 8 hours", NAMED_ALONE),
        ("job,a,b|J1,1,2|J2,2,1|J3,1,1|J4,4,4", [((0, 0), [job]) for job in [*SMALL, (4, 4, 1)]]),
        ("family,a,b,s1,s2|p,1,2,1,1|p,2,1,1,1|p,1,1,1,1|XL,4,4,5,5", [((1, 1), SMALL), ((5, 5), [(4, 4, 1)])]),
    ],
)
def test_what_has_one_reading_is_read(table, text, right):
    assert numbers(gzmilp.read(table(text))) == right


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


@pytest.mark.parametrize("text", ["job,a,b|x,3,6|y,7,2|,10,8", "family,job,a,b|p,x,3,6|p,y,7,2|p,,10,8"])
def test_a_sum_with_no_label_may_be_a_job(table, text):
    [doubt] = doubts_of(table(text))
    assert [gzmilp.read(table(text), **answer.arguments).job_count for answer in doubt.answers] == [2, 3]


def test_subtotals_stand_under_a_header_of_jobs_that_is_not_known(table):
    text = "family,Työ,a,b|pins,x,3,6|pins,y,7,2|pins,Subtotal,10,8|rods,z,4,5|rods,Subtotal,4,5"
    assert times(gzmilp.read(table(text))) == TIMES


def test_setups_alone_are_no_jobs(table):
    assert "has setups but no jobs" in attempt(table("job,a,b|Setup,1,2"), "--column 'setup=rows 2'")
