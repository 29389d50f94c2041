"""Tables in other shapes than ours: each is read rightly and says how, or is refused with the option to type."""

import json
import shlex
import shutil

import pytest
from helpers.answering import tries_needed
from helpers.support import PLANT, ROOT, THEOREM_2, run, solved

import gzmilp

TIMES = [(3, 6), (7, 2), (4, 5)]  # Johnson's order is 3 6, 4 5, 7 2; machine 2 ends them at 9, 14 and 16
STANDARD = "family,job,a,b,s1,s2|pins,x,3,6,1,2|pins,y,7,2,1,2|rods,z,4,5,2,1"
FAMILIES = [("pins", (1, 2), [(3, 6), (7, 2)]), ("rods", (2, 1), [(4, 5)])]


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "t.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        return tmp_path / "t.csv"

    return write


def times(instance):
    return [(job.a, job.b) for family in instance.families for job in family.jobs]


def content(instance):
    return [(family.name, family.setup, [(job.a, job.b) for job in family.jobs]) for family in instance.families]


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
    ("text", "expected", "said"),
    [
        ("a (min):,b (min):,s1 (min):,s2 (min):|1.5,2,3,4", (1.5, 2, 3, 4), "in minutes"),
        ("a [s],b [sec],Setup 1 (hours),setup_2_min|1,2,0.5,1.5", (1, 2, 1800, 90), "'setup_2_min' from minutes"),
        ("a,b,s1,s2|min,h,(min),days|1,2,3,4", (1, 120, 3, 5760), "days of 24 hours"),
        ("a,b,s1,s2|90 s,2 min,1h,0", (90, 120, 3600, 0), "in seconds"),
        ("a (h),b (h),s1,s2|1,2,3,4", (1, 2, 3, 4), "'s1', 's2', so hours are assumed"),
        ("a,b,s1 (min),s2|0:01:30.5,26:00:00,2,1 days 00:00:01", (90.5, 93600, 120, 86401), "clock times"),
        ("a,b,s1,s2|1:30,0:05,0:00,0", (5400, 300, 0, 0), "hours and minutes"),
        ("a (mm:ss),b (mm:ss),s1 (h:mm),s2 (min)|1:30,0:05,0:02,1:01", (90, 5, 120, 61), "in seconds"),
    ],
)
def test_units(table, text, expected, said):
    instance = gzmilp.read(table(text))
    assert (*times(instance)[0], *instance.families[0].setup) == expected
    assert said in " ".join(instance.notes)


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


def test_a_standard_table_keeps_its_hash_beside_a_column_that_could_name_its_jobs(table):
    plain = gzmilp.read(table("family,a,b,s1,s2|f,1,2,3,4")).hash
    assert gzmilp.read(table("Job no,Order,family,a,b,s1,s2|7,x,f,1,2,3,4")).hash == plain


def test_a_field_longer_than_the_csv_modules_limit(table):
    instance = gzmilp.read(table(STANDARD.replace("rods,z", "rods," + "z" * 200_000)))
    assert len(instance.families[1].jobs[0].name) == 200_000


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


def test_a_schedule_table_is_no_instance(tmp_path):
    solved(PLANT, "-o", tmp_path / "s.csv")
    assert "could hold setups" in run("solve", tmp_path / "s.csv", status=2).stderr


def test_every_command_that_reads_tells_the_notes(tmp_path, table):
    path = table("family,job,a,b,s1,s2,Colour|pins,x,3,6,1,2,red")
    result = tmp_path / "r.json"
    for command in (
        ["solve", path, "-o", result],
        ["verify", path, result],
        ["plot", path, result, "-o", tmp_path / "g.svg"],
        ["export", path, "-o", tmp_path / "m.lp"],
        ["convert", path, "-o", tmp_path / "i.json"],
    ):
        assert (said := run(*command).stderr).count("note: ignored the column 'Colour'") == 1
    assert "i.json: 1 job, 1 family, detached setups" in said


@pytest.mark.parametrize("suffix", [".json", ".csv", ".tsv", ".xlsx"])
def test_clean_files_have_no_notes_and_notes_are_no_part_of_an_instance(tmp_path, table, suffix):
    noted = gzmilp.read(table("Job,Machine 1 (min),Machine 2 (min)|x,3,6|Total station,7,2|z,4,5"))
    jobs = [gzmilp.Job(1, 1, name=name) for name in ("Total", "#N/A", "_x000D_")]
    for instance in noted, gzmilp.Instance([gzmilp.Family((0, 0), jobs, name="Sum")], name="odd"):
        gzmilp.write(instance, tmp_path / f"i{suffix}")
        again = gzmilp.read(tmp_path / f"i{suffix}")
        assert (again, again.hash, again.notes) == (instance, instance.hash, ())
    assert noted.notes
    assert gzmilp.read(PLANT).notes == gzmilp.read(THEOREM_2).notes == ()


def test_a_campaign_takes_the_reading_options_and_keeps_the_notes(tmp_path, table):
    shutil.copytree(ROOT / "tests" / "data" / "campaign-1", tmp_path / "out")
    path = table("Job,Saw,Drill,Colour|x,3.01,6,red|y,7,2,red|z,4,5,red")
    options = "--column", "a=Saw", "--column", "b=Drill", "--resolution", "1", "--methods", "exact"
    for _ in range(2):  # also when no run is left to make
        assert (
            "t.csv: note: ignored the column 'Colour'" in run("bench", path, "--out", tmp_path / "out", *options).stderr
        )
    *earlier, stored = gzmilp.read_campaign(tmp_path / "out")
    assert ([item.notes for item in earlier], stored.makespan, stored.error) == ([(), ()], 16, "")
    assert "ignored the column 'Colour'" in stored.notes
    assert "ignored the column 'Colour'" in (tmp_path / "out" / "results.csv").read_text()
