"""Tables as people save them."""

import csv
import datetime
from decimal import Decimal

import openpyxl
import pytest
from helpers.support import PLANT, run, solved
from hypothesis import given, settings
from hypothesis import strategies as st

import gzmilp
from gzmilp import Family, Instance, Job

CLEAN = "family,job,a,b,s1,s2\nKoła zębate,007,4,8.5,2,3\nKoła zębate,NA,1,2,2,3\nŚruby,x,3,1,0,1.25\n"
FAMILIES = (
    Family((2, 3), [Job(4, 8.5, name="007"), Job(1, 2, name="NA")], name="Koła zębate"),
    Family((0, 1.25), [Job(3, 1, name="x")], name="Śruby"),
)
HEADER = "family,job,a,b,s1,s2\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": EUROPEAN,
    "quoted decimal commas": CLEAN.replace("8.5", '"8,5"').replace("1.25", '"1,25"'),
    "sep line": "sep=;\r\n" + EUROPEAN,
    "carriage returns": CLEAN.replace("\n", "\r"),
    "title and empty rows": "Plan, week 3\n\n" + CLEAN.replace("\n", "\n,,,,,\n\n"),
    "spaces": CLEAN.replace(",", " , "),
    "aliases": CLEAN.replace(HEADER, " FAMILY ,Job name,P1 (min),p_2,Setup 1,setup2\n"),
    "scattered, reordered, setups once": (
        "note,s2,s1,b,a,job,family\nhi,3,2,8.5,4,007,Koła zębate\n,1.25,0,1,3,x,Śruby\n,,,2,1,NA,Koła zębate"
    ),
}


def read(tmp_path, content, **options):
    (tmp_path / "t.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return gzmilp.read(tmp_path / "t.csv", **options)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250"])
def test_each_form_gives_the_clean_instance(tmp_path, form, encoding):
    assert read(tmp_path, FORMS[form].encode(encoding)).families == FAMILIES


@pytest.mark.parametrize(
    ("name", "page"),
    [("Größe", "cp1252"), ("Noël Straße", "cp1252"), ("Śruby", "cp1250"), ("Болты", "cp1251"), ("Łożyska", "cp1250")],
)
def test_a_code_page_that_one_name_settles(tmp_path, name, page):
    assert read(tmp_path, f"{HEADER}{name},1,1,1,1,1".encode(page)).families[0].name == name


def test_an_ambiguous_code_page_is_asked_about(tmp_path):
    content = f"{HEADER}pręty,1,1,1,1,1".encode("cp1250")
    with pytest.raises(gzmilp.InputError, match=r"line 2: .*'pręty' \(cp1250\) or 'prêty' \(cp1252\).*--encoding"):
        read(tmp_path, content)
    assert read(tmp_path, content, encoding="cp1250").families[0].name == "pręty"


@pytest.mark.parametrize(
    ("delimiter", "a", "b", "mark", "expected"),
    [
        (",", "1.234", "1", None, "1.234"),
        (";", "1,234", "1", None, "1.234"),
        (";", "1.234", "0,5", None, "1234"),
        (";", "1.234,5", "1", None, "1234.5"),
        (";", "1\xa0234", "1", None, "1234"),
        ("\t", "1,234", "0.5", None, "1234"),
        ("\t", "1,234", "1", ",", "1.234"),
        (",", "1.5E+3", "1", None, "1500"),
    ],
)
def test_decimal_marks(tmp_path, delimiter, a, b, mark, expected):
    content = HEADER.replace(",", delimiter) + delimiter.join(["f", "j", a, b, "0", "0"])
    assert read(tmp_path, content, decimal=mark).families[0].jobs[0].a == Decimal(expected)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "the file is empty"),
        (HEADER, "no jobs"),
        ("family,job,a,b,s1\nf,j,1,1,1", "row 1: the header has no column 's2'"),
        ("family,a,p1,b,s1,s2\nf,1,2,1,1,1", "row 1: 'a' and 'p1' both mean 'a'"),
        (HEADER + "f,j,-1,1,1,1", "row 2: a must not be negative"),
        (HEADER + "\nf,j,1,,1,1", "row 3: b is missing"),
        (HEADER + "f,j,1,n/a,1,1", "row 2: b must be a number, not 'n/a'"),
        (HEADER + "f,j,1,inf,1,1", "row 2: b must be finite"),
        (HEADER + "f,j,1,1e999999999,1,1", "row 2: b has more than 30 digits"),
        (HEADER + "f,j,1,1,,1", "row 2: s1 is missing"),
        (HEADER + "f,j,1,1,1,1\nf,k,1,1,2,1", "row 3: s1 of family 'f' is 2, which conflicts with 1 in row 2"),
        (HEADER + "f,j,1,1,1,1\nf,j,1,1,1,1", "row 3: family 'f' has a job 'j' in row 2 already"),
        (HEADER + ",j,1,1,1,1\nf,k,1,1,,", "row 2: the family is missing"),
        (HEADER + "f,j,1,1,1,1\nTotal,,2,1,1,1", "row 3 ('Total'): this looks like a row of totals"),
        (HEADER + "gears,j,1,1,1,1\nGears.,k,1,1,1,1", "row 3: the family 'Gears.' looks like 'gears' in row 2"),
        (HEADER + "f,j,1,5,1,1,1", "row 2: more cells than the header"),
        (HEADER + 'f,j,"1,234",1,1,1', "row 2: a is '1,234', in which ',' may mark decimals or thousands"),
        (HEADER + 'f,j,"1,5",1.5,1,1', "decimal points and decimal commas are mixed"),
        (HEADER + 'f,j,1,1,1,1\nf,"k,1,1,1,1\nf,l,1,1,1,1', "row 3: a quote is never closed"),
        ("family,a,b,s1,s2,count\nf,1,1,1,1,2.5", "row 2: count must be a whole number"),
        ("family,a,b,s1,s2,count\nf,1,1,1,1,10.000", "row 2: count is '10.000', which may mean thousands"),
        ("family,a,b,s1,s2,setups\nf,1,1,1,1,attached\nf,1,1,1,1,detached", "row 3: setups is detached"),
        ("PK\x03\x04 cut short", "not a readable xlsx workbook"),
    ],
)
def test_a_bad_table_is_refused_with_place_and_cause(tmp_path, content, said):
    (tmp_path / "t.csv").write_text(content)
    message = run("solve", tmp_path / "t.csv", status=2).stderr
    assert "t.csv: " in message
    assert said in message


def test_a_workbook_as_people_type_it(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes first"])
    sheet = book.create_sheet("jobs")
    for row in (
        ["Week 3"],
        [],
        [None, "Family", "Job", "p1", "p2", "Setup 1", "Setup 2"],
        [None, "Koła zębate", 7, 4.0, 8.500000000000002, 2, 3],
        [None, "Koła zębate ", "NA", "1", 2],
        [None, "Śruby", "x", 3, 1, 0, "1,25"],
    ):
        sheet.append(row)
    sheet["C4"].number_format = "000"
    book.save(tmp_path / "t.xlsx")
    assert gzmilp.read(tmp_path / "t.xlsx").families == FAMILIES

    book.copy_worksheet(sheet)["D4"] = datetime.date(2026, 5, 1)
    book.save(tmp_path / "t.xlsx")
    assert "choose with --sheet" in run("solve", tmp_path / "t.xlsx", status=2).stderr
    assert "row 4: a must be a number" in run("solve", tmp_path / "t.xlsx", "--sheet", "jobs Copy", status=2).stderr
    assert gzmilp.read(tmp_path / "t.xlsx", sheet="jobs").families == FAMILIES


names = st.text("=+-@' \t\n\",;.07aNAł", min_size=1, max_size=4)
times = st.decimals(0, 10**20, places=3) | st.sampled_from([0, 1, Decimal("1.234"), Decimal("1e-25")])


@pytest.mark.parametrize("suffix", [".json", ".csv", ".tsv", ".xlsx"])
@settings(max_examples=60)
@given(st.lists(names, min_size=1, max_size=3, unique=True), times, st.integers(1, 2000))
def test_writing_and_reading_lose_nothing(tmp_path_factory, suffix, words, time, count):
    jobs = [Job(time, 1, name=word, count=count) for word in words]
    origin = {"seed": 3, "note": words[0]}
    instance = Instance([Family((2, time), jobs, name=word) for word in words], "attached", words[-1], origin)
    path = tmp_path_factory.mktemp("round") / f"i{suffix}"
    gzmilp.write(instance, path)
    again = gzmilp.read(path)
    assert (again, again.origin, again.hash) == (instance, origin, instance.hash)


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
