"""Delimited text in each encoding, with each delimiter and decimal mark."""

import datetime
from decimal import Decimal

import openpyxl
import pytest
from click.testing import CliRunner
from helpers.support import run
from helpers.tables import ALONE, STANDARD, numbers

import gzmilp
from gzmilp import Family, Job
from gzmilp.cli import cli

CLEAN = "family,job,a,b,s1,s2\nKoła zębate,007,4,8.5,2,3\nKoła zębate,NA,1,2,2,3\nŚruby,x,3,1,0,1.25\n"


CLEAN_FAMILIES = (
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
    assert read(tmp_path, FORMS[form].encode(encoding)).families == CLEAN_FAMILIES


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


def test_a_field_longer_than_the_csv_modules_limit(table):
    instance = gzmilp.read(table(STANDARD.replace("rods,z", "rods," + "z" * 200_000)))
    assert len(instance.families[1].jobs[0].name) == 200_000


def test_a_line_for_each_machine_loses_no_job_to_its_commas(table):
    assert gzmilp.read(table("M1: 1, 7, 4|M2: 2, 2, 5")).job_count == 3


def test_standard_input(tmp_path):
    def cli_output(*arguments, given):
        return CliRunner().invoke(cli, list(map(str, arguments)), input=given).output

    assert "makespan     16" in cli_output("solve", "-", given="M1: 3 7 4\nM2: 6 2 5")
    cli_output("convert", "-", "-o", tmp_path / "i.json", given="3 2\n3 6\n7 2\n4 5")
    assert numbers(gzmilp.read(tmp_path / "i.json")) == ALONE
    assert "standard input: row 2: b is missing" in cli_output("show", "-", given="a,b\n1,")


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
    assert gzmilp.read(tmp_path / "t.xlsx").families == CLEAN_FAMILIES

    book.copy_worksheet(sheet)["D4"] = datetime.date(2026, 5, 1)
    book.save(tmp_path / "t.xlsx")
    assert "choose with --sheet" in run("solve", tmp_path / "t.xlsx", status=2).stderr
    assert "row 4: a must be a number" in run("solve", tmp_path / "t.xlsx", "--sheet", "jobs Copy", status=2).stderr
    assert gzmilp.read(tmp_path / "t.xlsx", sheet="jobs").families == CLEAN_FAMILIES
