"""Whatever is left unread is accounted for."""

import pytest
from helpers.answering import attempt, doubts_of
from helpers.support import PLANT, run, solved
from helpers.tables import JOBS, JOBS_ON_M, JOHNSON, NAMED, STANDARD, TIMES, beside, times

import gzmilp


def test_a_quantity_is_read_or_asked_about(table):
    text = "family,a,b,s1,s2,{}|f,1,1,1,1,4|f,2,2,1,1,"
    counted = gzmilp.read(table(text.format("Order Qty")))
    assert "'Demand' could hold quantities" in run("solve", table(text.format("Demand")), status=2).stderr
    ignored = gzmilp.read(table(text.format("Demand")), columns={"count": None})
    assert (counted.job_count, counted.notes) == (
        5,
        ("read 'Order Qty' as count", "an empty count is read as 1, in row 3"),
    )
    assert (ignored.job_count, ignored.notes) == (2, ("ignored the column 'Demand'",))
    assert gzmilp.read(table(text.format("Demand")), columns={"count": "demand"}).job_count == 5


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("job,a,b,Make ready|x,3,6,5|y,7,2,", "'Make ready' could hold setups"),
        ("job,a,b,Setup|x,3,6,short|y,7,2,long", "'Setup' could hold setups"),
        ("job,a,b,Clean|x,3,6,1|y,7,2,2|z,1,1,3|w,1,1,4", "'Clean' could hold setups"),
        ("job;a;b|x;3;6;1|y;7;2;5", "column D could hold setups"),
        ("job,a,b|x,3,6|y,7,2|Setup time,2,2", "row 4 ('Setup time'): this may be a setup"),
        ("Setup time,5||job,a,b|x,3,6", "row 1 ('Setup time 5') could give them"),
        (STANDARD + "|rods,Total,9,9,,", "row 5 ('Total'): this looks like a row of totals"),
        (STANDARD + "|rods Total,,1,1,2,1", "row 5 ('rods Total'): this looks like a row of totals"),
        (STANDARD.replace("pins", "#N/A"), "cell A2: family is the error #N/A"),
        ("job,a,b|x,3,6|y,,", "row 3: a is missing"),
        ("job,a,b|x,3,6||y,7,", "row 4: b is missing"),
        ("job,a,b|x,3,6|x,7,2", "row 3: there is a job 'x' in row 2 already"),
        ("a (s),b (min),s1,s2|1,1,1,1", "row 2: s1 is 1 with no unit"),
        ("a,b|0:05:00,5", "row 2: b is 5 with no unit"),
        ("a,b|1:05:00,35:00", "'35:00' may be h:mm or mm:ss"),
        ("a,b,Due,Unit|1,1,1,min|1,1,1,h", "different units"),
        ("Job,M1 (pcs/h),M2 (pcs/h)|x,3,6", "'M1 (pcs/h)' is a rate"),
        ("Job,A,B|M1,3,6|M2,7,2|M3,4,5", "the jobs may be the rows or the columns"),
        ("job,machine,time|x,1,3|x,2,6|y,1,7", "row 4: the job 'y' has no row for the machine '2'"),
        ("job,machine,time|x,1,3|x,2,6|x,1,7", "row 4: the job 'x' has a time on '1' in row 2"),
        ("job,machine,time,qty|x,1,3,2|x,2,6,3", "row 3: count is 3, but 2 in row 2"),
        ("job,op,machine,time|x,1,A,3|x,2,B,6|y,1,B,7|y,2,A,2", "no flow shop"),
    ],
)
def test_what_could_change_the_answer_is_refused(table, text, said):
    assert said in run("solve", table(text), status=2).stderr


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
        (JOBS_ON_M + "||Family,Machine,Setup|pins,1,1|pins,2,2|rods,1,2|rods,2,1|rods,2,9", "could give them"),
        (JOBS_ON_M + "|pins,Setup,1,2|rods,Setup,2,1|bolts,Setup,5,5", "no job of this family is listed"),
        (STANDARD + "|pins,,,,9,2", "s1 is 9, but the family has 1"),
        (STANDARD + "||Setup 1,9", "both mean 's1'"),
        (beside(NAMED, "Remark", "Setup: 5", "", "", ""), "'Remark' could hold setups"),
        (NAMED + "|,2,2", "this alone has no name"),
        (beside(JOBS_ON_M, "Remark", "setup", "", "setup"), "may be a setup"),
        ("Job,First,M1,M2|x,M1,3,6|y,M2,7,2", "may put 'M2' before 'M1'"),
        (STANDARD + "||rods|Max batch size,1", "could give the plant rule max_batch_size"),
    ],
)
def test_what_could_change_the_answer_is_not_passed_over(table, text, said):
    assert said in attempt(table(text))


@pytest.mark.parametrize("line", ["Max. Losgröße,2", "At most 2 pieces fit in a batch"])
def test_a_rule_in_other_words_is_asked_about(table, line):
    path = table(f"{STANDARD}||{line}")
    assert "for every family: --max-batch-size 2" in attempt(path)
    assert gzmilp.read(path, max_batch_size=2).rules == {"max_batch_size": 2}
    assert not gzmilp.read(path, columns={"max_batch_size": None}).rules


def test_a_single_value_among_lists_is_not_the_first_jobs(table):
    assert "rule transport_time" in attempt(table("M1: 3 7|M2: 6 2|Transport time: 3"))


def test_a_schedule_table_is_no_instance(tmp_path):
    solved(PLANT, "-o", tmp_path / "s.csv")
    assert "could hold setups" in run("solve", tmp_path / "s.csv", status=2).stderr


@pytest.mark.parametrize(
    "header",
    ["Required number", "Total required", "Open order", "Run length", "Number", "Parts due", "Make to stock", "Zuvel"],
)
def test_a_whole_number_in_each_row_could_be_a_quantity(table, header):
    text = "|".join(f"{cell},{line}" for cell, line in zip([header, 20, 5, 20], STANDARD.split("|"), strict=True))
    assert f"{header!r} could hold quantities" in attempt(table(text))


@pytest.mark.parametrize("header", ["Change material", "Colour", "Adjust width", "Wash out", "Waiting", "Zuvel"])
def test_a_value_that_is_constant_in_each_family_could_be_a_setup(table, header):
    assert f"{header!r} could hold setups" in attempt(table(beside(JOBS, header, 1.5, 1.5, 2)))


@pytest.mark.parametrize(
    "header",
    ["Due date", "Priority", "Selling price", "Net weight", "Order #", "Drawing no", "Liefertermin", "Scrap %"],
)
def test_what_is_plainly_something_else_needs_no_question(table, header):
    assert times(gzmilp.read(table(beside(JOBS, header, 20, 20, 5)))) == TIMES


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (STANDARD + "||Code,Demand|X0,2|X1,3", "no quantities, but row 7 ('X0 Demand 2')"),
        (STANDARD + "||Kod,Zuvel|X0,2|X1,3", "no quantities, but row 7 ('X0 Zuvel 2')"),
        (JOBS + "||Typ,Zuvel|T1,3.5|T2,2", "no setups, but row 7 ('T1 Zuvel 3.5')"),
    ],
)
def test_a_block_that_joins_to_nothing_is_a_doubt(table, text, said):
    assert said in attempt(table(text))


def offered(path):
    """The roles that any answer gives a column."""
    options = (value for doubt in doubts_of(path) for answer in doubt.answers for _, value in answer.options)
    return {role for role, _, header in (value.partition("=") for value in options) if header}


@pytest.mark.parametrize(
    ("header", "roles"),
    [
        ("Transfer quantity", {"max_batch_size", "count"}),
        ("Number of sublots", {"max_batches", "count"}),
        ("Transfer (min)", {"transport_time"}),
        ("Transfer", {"max_batch_size", "transport_time", "count"}),
    ],
)
def test_a_quantity_is_never_offered_as_a_time_nor_a_time_as_a_quantity(table, header, roles):
    assert offered(table(beside(JOBS, header, 2, 2, 3))) == roles


def test_an_unknown_value_of_each_family_could_be_any_plant_rule(table):
    path = table(beside(beside(STANDARD + "|rods,w,1,1,2,1", "count", 1, 2, 3, 4), "Zuvel", 4, 4, 9, 9))
    assert offered(path) == {"max_batch_size", "max_batches", "transport_time"}


def test_a_transport_in_a_remark_is_offered_in_the_unit_of_the_table(table):
    text = STANDARD.replace("a,b,s1,s2", "a (min),b (min),s1 (min),s2 (min)") + "||Transport takes 1.5 h"
    assert "as 90 minutes: --transport-time 90" in attempt(table(text))


def test_setups_between_families_are_not_offered_as_those_of_the_machines(table):
    [doubt] = doubts_of(table(Jobs=JOBS, Matrix="from/to,pins,rods|pins,0,5.5|rods,7.5,0"))
    assert "depend on the family before" in doubt.question
    assert [answer.typed for answer in doubt.answers] == ["--column s1= --column s2="]


@pytest.mark.parametrize("line", ["M2 free at,60", "Machine 2 is available from minute 60"])
def test_a_line_on_a_busy_machine_is_asked_about(table, line):
    path = table(f"{STANDARD}||{line}")
    [doubt] = doubts_of(path)
    assert not gzmilp.read(path, **doubt.answers[0].arguments).rules
    assert gzmilp.read(path, ready=(0, 60)).rules == {"ready": (0, 60)}
