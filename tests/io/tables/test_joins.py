"""Tables of families, other sheets and loose lines."""

import io

import pytest
from helpers.answering import tries_needed
from helpers.tables import ALONE, GROUPED, JOBS, JOHNSON, SETUPS, STANDARD, beside, numbers
from helpers.workbooks import xlsx

import gzmilp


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


def test_tables_on_several_sheets(table):
    assert numbers(gzmilp.read(table(Families=SETUPS, Jobs=JOBS))) == GROUPED
    like_jobs = "Family,M1,M2|rods,2,1|pins,1,2"
    assert numbers(gzmilp.read(table(Jobs=JOBS, Changeovers=like_jobs))) == GROUPED
    path = table(One=like_jobs, Two=JOBS.replace("a,b", "Saw,Drill"))
    assert tries_needed(path, lambda instance: numbers(instance) == GROUPED) == 1
    assert gzmilp.read(table(Jobs=JOBS, Calendar="Day,Hours|Mon,8|Tue,8", Prices="job,Price|x,5|y,7")).job_count == 3
    assert numbers(gzmilp.read(table(May=JOHNSON, June=STANDARD), sheet="May")) == ALONE


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        (STANDARD + "||Max batch size,1", {"max_batch_size": 1}),
        ("Max batches: 1|" + STANDARD, {"max_batches": 1}),
        (
            "Transport time,2,h||" + STANDARD.replace("a,b,s1,s2", "a (min),b (min),s1 (min),s2 (min)"),
            {"transport_time": 120},
        ),
    ],
)
def test_a_loose_line_gives_its_rule_to_every_family(table, text, rules):
    instance = gzmilp.read(table(text))
    assert instance.rules == rules
    assert "of every family" in " ".join(instance.notes)
    assert not gzmilp.read(table(text), columns=dict.fromkeys(instance.rules)).rules


def test_a_sheet_of_settings():
    settings = [["Setting", "Value"], ["Max batches", 2], ["Setups", "attached"], ["Availability", "item"]]
    jobs = [line.split(",") for line in STANDARD.split("|")]
    instance = gzmilp.read(io.BytesIO(xlsx({"Jobs": jobs, "Settings": settings})))
    assert (instance.rules, instance.setups, instance.availability) == ({"max_batches": 2}, "attached", "item")
    assert "and not" not in " ".join(instance.notes)


def test_setups_are_known_by_the_names_of_their_machines(table):
    jobs, named = JOBS.replace("a,b", "Saw,Drill"), {"a": "Saw", "b": "Drill"}
    for sheets in {"Changeovers": "family,Drill,Saw"}, {"Other": "family,Drill set-up,Saw changeover"}:
        path = table(Jobs=jobs, **{name: f"{header}|rods,1,2|pins,2,1" for name, header in sheets.items()})
        assert numbers(gzmilp.read(path, columns=named)) == GROUPED


def test_a_table_of_families_is_joined_the_way_that_names_most_of_them(table):
    text = JOBS.replace("pins", "007") + "||family,rods,007|Setup 1,2,1|Setup 2,1,2"
    assert numbers(gzmilp.read(table(text))) == GROUPED
