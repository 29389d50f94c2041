"""Totals, setups, quantities, units and rules are found by their place and their numbers, in any wording."""

import io

import pytest
from helpers.answering import attempt, tries_needed
from helpers.kept_tables import workbook

import gzmilp

JOBS = "family,job,M1,M2|pins,x,3,6|pins,y,7,2|rods,z,4,5"
STANDARD = "family,job,a,b,s1,s2|pins,x,3,6,1,2|pins,y,7,2,1,2|rods,z,4,5,2,1"
NAMED = "job,a,b|Frame,5,2|Lid,1,6|Axle,9,7|Hub,3,8"
GROUPED = [((1, 2), [(3, 6, 1), (7, 2, 1)]), ((2, 1), [(4, 5, 1)])]
COUNTED = [((1, 2), [(3, 6, 20), (7, 2, 5)]), ((2, 1), [(4, 5, 20)])]
IN_SECONDS = [((60, 120), GROUPED[0][1]), ((120, 60), GROUPED[1][1])]
SMALL = [(1, 2, 1), (2, 1, 1), (1, 1, 1)]
ALONE = [((0, 0), [(a, b, 1)]) for a, b in [(5, 2), (1, 6), (9, 7), (3, 8)]]


def beside(text, *cells):
    return "|".join(f"{line},{cell}" for line, cell in zip(text.split("|"), cells, strict=True))


def operations(header, line):
    return "|".join([header, *(line.format(*job.split(",")) for job in NAMED.split("|")[1:])])


def numbers(instance):
    return [(family.setup, [(job.a, job.b, job.count) for job in family.jobs]) for family in instance.families]


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "t.txt").write_text(text.replace("|", "\n"), encoding="utf-8")
        return tmp_path / "t.txt"

    return write


@pytest.mark.parametrize(
    ("text", "right"),
    [
        (JOBS + "|pins,Changeover,1,2|rods,Set-up rods,2,1", GROUPED),
        ("family,job,Kind,a,b|pins,,setup,1,2|pins,x,run,3,6|pins,y,run,7,2|rods,,setup,2,1|rods,z,run,4,5", GROUPED),
        (JOBS + "||Family,Machine,Setup|rods,M2,1|,M1,2|pins,M1,1|,M2,2", GROUPED),
        (JOBS + "||Setups|Family,Machine,Setup|pins,1,1|rods,1,2|pins,2,2|rods,2,1", GROUPED),
        (JOBS + "||Setup M1,4|Setup M2,6", [((4, 6), jobs) for _, jobs in GROUPED]),
        (JOBS + "||Machine,Changeover|M2,6|M1,4", [((4, 6), jobs) for _, jobs in GROUPED]),
        (JOBS.replace("M1,M2", "a (s),b (s)") + "||family,s1,s2|,min,min|pins,1,2|rods,2,1", IN_SECONDS),
        ("family,job,a,b,s1,s2|pins,,10,8,1,2|,x,3,6,,|,y,7,2,,|rods,,4,5,2,1|,z,4,5,,", GROUPED),
        (beside(STANDARD, "Total", 9, 9, 9), GROUPED),
        (beside(STANDARD, "Total", 12, 12, 12), GROUPED),
        (beside(STANDARD, "Order", 4711, 4711, 4720), GROUPED),
        (beside(STANDARD, "Order", 3, 1, 2), GROUPED),
        (beside(STANDARD, "Ship by", "3 Mar", "4 Mar", "4 Mar"), GROUPED),
        ("family,job,a,b,ZE,s1,s2,ZE|pins,x,3,6,sek,1,2,min|pins,y,7,2,sek,1,2,min|rods,z,4,5,sek,2,1,min", IN_SECONDS),
        (operations("Part,Machine,Time", "{0},Saw,{1}|{0},Drill,{2}"), ALONE),
        (operations("Job    Customer    M1  M2", "{0:6} Acme, Inc.  {1}   {2}"), ALONE),
        ("n = 4|M1: 5 1 9 3|M2: 2 6 7 8", ALONE),
        (NAMED + "||A shift has 8 hours", ALONE),
        ("job,a,b|J1,1,2|J2,2,1|J3,1,1|J4,4,4", [((0, 0), [job]) for job in [*SMALL, (4, 4, 1)]]),
        ("family,a,b,s1,s2|p,1,2,1,1|p,2,1,1,1|p,1,1,1,1|XL,4,4,5,5", [((1, 1), SMALL), ((5, 5), [(4, 4, 1)])]),
    ],
)
def test_what_has_one_reading_is_read(table, text, right):
    assert numbers(gzmilp.read(table(text))) == right


@pytest.mark.parametrize(
    ("text", "said", "right"),
    [
        (NAMED + "|Összesen,18,23", "may be a total", ALONE),
        (NAMED.replace("|", "|Altogether,18,23|", 1), "may be a total", ALONE),
        (NAMED + "|Schicht,480,480", "unlike the jobs", ALONE),
        (NAMED + "|Átlag,4.5,5.75", "unlike the jobs", ALONE),
        (NAMED.replace("|", "|Capacity,480,480|", 1), "may be a finding", ALONE),
        (operations("Job,Machine,Time", "{0},1,{1}|{0},2,{2}") + "|Össz,1,18|Össz,2,23", "may be a total", ALONE),
        (STANDARD.replace("|rods", "|pins,both,10,8,,|rods") + "|rods,both,4,5,,", "may be a total", GROUPED),
        (JOBS + "|pins,Réglage pins,1,2|rods,Réglage rods,2,1", "may be a setup", GROUPED),
        ("family,job,a,b|pins,,1,2|,x,3,6|,y,7,2|rods,,2,1|,z,4,5", "may be a setup", GROUPED),
        (beside(beside(JOBS, "Warm-up M1", 1, 1, 2), "Warm-up M2", 2, 2, 1), "could hold setups", GROUPED),
        (JOBS + "||Family,Machine,Setup|pins,Saw,1|pins,Drill,2|rods,Saw,2|rods,Drill,1", "'Setup Saw'", GROUPED),
        *(
            (beside(STANDARD, header, 20, 5, 20), f"{header!r} could hold quantities", COUNTED)
            for header in ("Total", "Order", "Order total", "Week 12")
        ),
        (STANDARD.replace("s1,s2", "s1 (min),s2 (min)") + "||Run times in seconds", "no unit", IN_SECONDS),
        (operations("Job,Machine,Time", "{0},M2,{1}|{0},M1,{2}"), "order of their numbers", ALONE),
        (operations("Job,Oper. no,Machine,Time", "{0},20,Drill,{2}|{0},10,Saw,{1}"), "'Oper. no'", ALONE),
    ],
)
def test_what_has_two_is_settled_by_one_more_try(table, text, said, right):
    assert said in attempt(table(text))
    assert tries_needed(table(text), lambda instance: numbers(instance) == right) == 1


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (NAMED + "||Allow 15 min between jobs", "no setups, but row 7"),
        ("job,a,b|Setup pins,1,2|x,3,6|Setup rods,2,1|z,4,5", "may be a setup"),
        ("job,a,b|2 x Lid,3,6|5 x Hub,7,2", "no quantities, but the names"),
        (NAMED + "||Minutes per 100 pieces", "may not be the times of one piece"),
        ("Stück pro Stunde|" + NAMED, "may not be the times of one piece"),
        ("Job,M1 bottles/min,M2 bottles/min|x,3,6", "may not be times of one piece"),
        ("Job,Qty,M1 (SPH),M2 (SPH)|x,9,3,6", "may not be times of one piece"),
        (STANDARD.replace("a,b,s1,s2", "a (perc),b (perc),s1 (óra),s2 (óra)"), "in the unit of the others"),
        (JOBS + "||Family,Machine,Setup|pins,1,1|pins,2,2|rods,1,2|rods,2,1|rods,2,9", "could give them"),
        (JOBS + "|pins,Setup,1,2|rods,Setup,2,1|bolts,Setup,5,5", "no job of this family is listed"),
        (STANDARD + "|pins,,,,9,2", "s1 is 9, but the family has 1"),
        (STANDARD + "||Setup 1,9", "both mean 's1'"),
        (beside(NAMED, "Remark", "Setup: 5", "", "", ""), "'Remark' could hold setups"),
        (NAMED + "|,2,2", "this alone has no name"),
        (beside(JOBS, "Remark", "setup", "", "setup"), "may be a setup"),
        ("Job,First,M1,M2|x,M1,3,6|y,M2,7,2", "may put 'M2' before 'M1'"),
        (STANDARD + "||rods|Max batch size,1", "could give the plant rule max_batch_size"),
    ],
)
def test_what_could_change_the_answer_is_not_passed_over(table, text, said):
    assert said in attempt(table(text))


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
    instance = gzmilp.read(io.BytesIO(workbook({"Jobs": jobs, "Settings": settings})))
    assert (instance.rules, instance.setups, instance.availability) == ({"max_batches": 2}, "attached", "item")
    assert "and not" not in " ".join(instance.notes)


@pytest.mark.parametrize("line", ["Max. Losgröße,2", "At most 2 pieces fit in a batch"])
def test_a_rule_in_other_words_is_asked_about(table, line):
    path = table(f"{STANDARD}||{line}")
    assert "for every family: --max-batch-size 2" in attempt(path)
    assert gzmilp.read(path, max_batch_size=2).rules == {"max_batch_size": 2}
    assert not gzmilp.read(path, columns={"max_batch_size": None}).rules


def test_a_single_value_among_lists_is_not_the_first_jobs(table):
    assert "rule transport_time" in attempt(table("M1: 3 7|M2: 6 2|Transport time: 3"))
