"""Units, clock times, and how many pieces a time is for."""

import io
from decimal import Decimal

import pytest
from helpers.answering import attempt, doubts_of, tries_needed
from helpers.tables import IN_SECONDS, STANDARD, beside, numbers, times
from helpers.workbooks import duration, with_unit, xlsx

import gzmilp


@pytest.mark.parametrize(
    ("text", "expected", "said"),
    [
        ("a (min):,b (min):,s1 (min):,s2 (min):|1.5,2,3,4", (1.5, 2, 3, 4), "in minutes"),
        ("a [s],b [sec],Setup 1 (hours),setup_2_min|1,2,0.5,1.5", (1, 2, 1800, 90), "'setup_2_min' from minutes"),
        ("a,b,s1,s2|min,h,(min),days|1,2,3,4", (1, 120, 3, 5760), "days of 24 hours"),
        ("a,b,s1,s2|90 s,2 min,1h,0", (90, 120, 3600, 0), "in seconds"),
        ("a (h),b (h),s1,s2|1,2,3,4", (1, 2, 3, 4), "'s1', 's2', so hours are assumed"),
        ("a,b,s1 (min),s2|0:01:30.5,26:00:00,2,1 days 00:00:01", (90.5, 93600, 120, 86401), "clock times"),
        ("a (h.mm),b (hh.mm),s1 (min.sec),s2 (mm.ss)|1.3,0.05,2.30,7", (5400, 300, 150, 420), "1.30 is 1:30"),
        ("a,b,s1,s2|1:30,0:05,0:00,0", (5400, 300, 0, 0), "hours and minutes"),
        ("a (mm:ss),b (mm:ss),s1 (h:mm),s2 (min)|1:30,0:05,0:02,1:01", (90, 5, 120, 61), "in seconds"),
    ],
)
def test_units(table, text, expected, said):
    instance = gzmilp.read(table(text))
    assert (*times(instance)[0], *instance.families[0].setup) == expected
    assert said in " ".join(instance.notes)


def test_units_in_columns_of_their_own(table):
    text = beside(beside(STANDARD, "Time unit", "s", "s", "s"), "Setup unit", "min", "min", "min")
    assert numbers(gzmilp.read(table(text))) == IN_SECONDS
    assert numbers(gzmilp.read(table(beside("a,b|1,1|1,1", "Unit", "min", "h"))))[1][1] == [(60, 60, 1)]


@pytest.mark.parametrize(
    ("cell", "time", "unit"),
    [
        ("5:30 min", 330, "mm:ss"),
        ("90:30\xa0Min.", 5430, "mm:ss"),
        ("1:30 h", 5400, "h:mm"),
        ("1:00:30 hrs", 3630, "h:mm:ss"),
        ("5'30''", 330, "mm:ss"),
        ("PT1H30M", 5400, "h:mm:ss"),
        ("P1DT0H30M0S", 88_200, "h:mm:ss"),
        ("1 h 30 min", 90, "minutes"),
        ("1h30", 90, "minutes"),
        ("5 min/pc", 5, "minutes"),
    ],
)
def test_a_time_with_its_unit(table, cell, time, unit):
    instance = gzmilp.read(table(f"a,b|{cell},0"))
    assert (times(instance), instance.shown_unit) == ([(time, 0)], unit)


@pytest.mark.parametrize(
    ("cells", "said"), [("5:30 s,1,1,1", "a must be a number"), ("1,1,12 pcs,1", "no unit of time")]
)
def test_what_is_no_time(table, cells, said):
    assert said in attempt(table(f"a,b,s1,s2|{cells}"))


def test_a_duration_that_its_header_contradicts_is_asked_about():
    data = xlsx({"Plan": [["a (mm:ss)", "b (mm:ss)"], [duration(330), duration(60)]]})
    [doubt] = doubts_of(io.BytesIO(data))
    found = [times(gzmilp.read(io.BytesIO(data), **answer.arguments)) for answer in doubt.answers]
    assert (doubt.place, found) == ("row 2", [[(19_800, 3600)], [(330, 60)]])


@pytest.mark.parametrize(
    ("text", "per_piece"),
    [
        ("Qty,M1 pcs/h,M2 pcs/h|3,60,30", (60, 120)),
        ("Qty,a,b|3,60 Stk/h,2 min", (60, 120)),
        ("Qty,M1 (min/dozen),M2 (min/dozen)|3,12,36", (1, 3)),
        ("Qty,M1 min per order,M2 min per order|3,12,36", (4, 12)),
        ("Qty,a,b,Base qty|3,200,50,100", (2, Decimal("0.5"))),
        ("Minutes per 100 pieces|Qty,a (min),b (min)|3,200,300", (2, 3)),
        ("Times are for the whole order|Qty,a,b|3,12,36", (4, 12)),
        ("Qty,M1,M2|7,14,21|13,13,39|9,36,18", (2, 3)),
    ],
)
def test_what_may_not_be_for_one_piece_is_asked_about_and_can_be_converted(table, text, per_piece):
    [doubt] = doubts_of(table(text))
    readings = [gzmilp.read(table(text), **answer.arguments) for answer in doubt.answers]
    assert len(readings) == 2
    assert [times(instance)[0] == per_piece for instance in readings].count(True) == 1


@pytest.mark.parametrize("headers", [("Total time M1", "Total time M2"), ("Saw (min/dozen)", "Drill (min/dozen)")])
def test_naming_the_columns_does_not_say_for_how_many_pieces_they_are(table, headers):
    path = table("Qty,{},{}|12,24,36".format(*headers))
    options = "--column 'a={}' --column 'b={}'".format(*headers)
    assert "one piece" in attempt(path, options)
    assert tries_needed(path, lambda instance: times(instance) == [(2, 3)], given=options) == 1


def test_beside_quantities_the_run_says_that_a_time_is_for_one_piece(table):
    for header, is_said in ("M1,M2", True), ("M1 (min/pc),M2 (min/pc)", False), ("a,b", False):
        notes = gzmilp.read(table(f"Qty,{header}|3,4,5")).notes
        assert any("that of one piece" in note for note in notes) == is_said


def test_a_division_that_leaves_no_decimal_stays_exact(table):
    instance = gzmilp.read(table("count,a,b|3,10,20"), unit={"per": "order"})
    # The first piece takes 10/3 on machine 1, and machine 2 then works for 20 without a break.
    assert (str(instance.resolution), instance.scale.units(gzmilp.solve(instance).makespan)) == ("1/3", 70)


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("a,b|1,2", "--unit per=pallet", "per must be"),
        ("a (h.mm),b (h.mm)|1.75,2", "", "cell A2: 1.75 is no time in h:mm"),
        ("a,b|0,2", "--unit per=h", "row 2: a has no time for one piece"),
        ("M1 (min/dozen),M2|1,2", "--unit per=100", "contradicts"),
        ("a,b|1009,1013|1019,1021", "--unit per=h", "round them with --resolution"),
    ],
)
def test_a_conversion_that_cannot_be_made(table, text, options, said):
    assert said in attempt(table(text), options)


@pytest.mark.parametrize("word", ["speed", "rate"])
def test_a_speed_is_asked_about_even_if_its_column_is_named(table, word):
    path, options = table(f"M1 {word},M2 {word}|60,30"), f"--column 'a=M1 {word}' --column 'b=M2 {word}'"
    assert "is a rate" in attempt(path, options)
    assert times(attempt(path, f"{options} --unit per=h")) == [(60, 120)]


@pytest.mark.parametrize(
    ("text", "is_asked"),
    [
        ("Qty (thousands),a,b|3,4,5", True),
        ("Qty,UoM,a,b|3,dozen,4,5", True),
        ("Qty (boxes),M1 (min/pc),M2 (min/pc)|3,4,5", True),
        ("Qty (boxes),a,b|3,4,5", False),
        ("Qty,UoM,a,b|3,pcs,4,5", False),
    ],
)
def test_quantities_that_may_not_be_single_pieces(table, text, is_asked):
    assert ("may not be single pieces" in str(attempt(table(text)))) == is_asked
    assert numbers(attempt(table(text), "--unit per=piece")) == [((0, 0), [(4, 5, 3)])]


@pytest.mark.parametrize("sign", ['"', "%"])
def test_a_sign_in_a_number_format_is_not_taken_for_the_unit_of_the_others(sign):
    data = xlsx({"Plan": [["a", "b (min)"], [with_unit(30, sign, "0\\{}"), 2]]})
    assert "a is 30 with no unit that is known" in attempt(io.BytesIO(data))
