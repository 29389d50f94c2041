"""What a workbook holds beside plain values."""

import datetime
import zipfile

import openpyxl
import pytest
import xlsxwriter
from helpers.support import ROOT, run

import gzmilp

ROWS = [
    ["family", "job", "a", "b", "s1", "s2", "count"],
    ["pins", "x", 3, 6, 1, 2, 2],
    ["pins", "y", 7, 2, 1, 2, 2],
    ["rods", "z", 4, 5, 0, 1, 1],
]


@pytest.fixture
def save(tmp_path):
    def write(change=lambda sheet: None, rows=ROWS, **cells):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for name, value in cells.items():
            book.active[name] = value
        change(book.active)
        book.save(tmp_path / "t.xlsx")
        return tmp_path / "t.xlsx"

    return write


@pytest.fixture
def plain(save):
    return gzmilp.read(save())


def with_formulas(path, **formulas):
    """Through a writer that saves a value with each formula: the one given, or else 0."""
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(ROWS):
            sheet.write_row(number, 0, row)
        for name, (formula, *value) in formulas.items():
            sheet.write_formula(name, formula, None, *value)
    return path


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part.replace(old, new))
    return path


def test_merged_cells_count_in_each_row(save, plain):
    instance = gzmilp.read(save(lambda sheet: [sheet.merge_cells(area) for area in ("A2:A3", "G2:G3")]))
    assert (instance, instance.notes[0][-6:]) == (plain, "A2, G2")


def test_a_header_of_two_merged_rows(save, plain):
    def merge(sheet):
        for area in "A1:A2", "B1:B2", "C1:D1", "E1:F1", "G1:G2":
            sheet.merge_cells(area)

    header = [["Family", "Job", "Time", None, "Setup", None, "Qty"], [None, None, "M1", "M2", "M1", "M2"]]
    assert gzmilp.read(save(merge, header + ROWS[1:])) == plain


def test_families_merged_over_a_column_for_each_job(save, plain):
    assert gzmilp.read(save(lambda sheet: sheet.merge_cells("B1:C1"), list(zip(*ROWS, strict=True)))) == plain


def test_hidden_cells_count_and_other_sheets_are_named(save, plain):
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["G"].hidden = True
        sheet.parent.copy_worksheet(sheet).sheet_state = "hidden"

    instance = gzmilp.read(save(hide))
    assert instance == plain
    assert instance.notes == (
        "the sheet 'Sheet' is read, and not 'Sheet Copy' (hidden)",
        "hidden cells are read like the others, in sheet 'Sheet', row 3, column G",
    )


def test_setups_on_another_sheet_are_not_taken_for_none(save):
    path = save(lambda sheet: sheet.parent.create_sheet("Setups").append(["pins", 1, 2]), [row[:4] for row in ROWS])
    assert "(cell Setups!C1) could hold setups" in run("solve", path, status=2).stderr


def test_duration_cells_are_read_in_seconds(save):
    def as_clock(sheet):
        sheet["C2"].number_format = "h:mm"

    row = [datetime.timedelta(hours=30), datetime.time(0, 1, 30), 1.5, 0]
    [family] = gzmilp.read(save(as_clock, [["a", "b", "s1", "s2"], row])).families
    assert (family.jobs[0].a, family.jobs[0].b, family.setup) == (108_000, 90, (129_600, 0))


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ({"G3": "=1+1"}, "cell G3: count is a formula with no saved value"),
        ({f"{letter}5": "=1" for letter in "ABCD"}, "cell A5: family is a formula with no saved value"),
        ({"A6": "rods", "B6": "w", "C6": "=1", "D6": "=2"}, "cell C6: a is a formula with no saved value"),
        ({"B2": "#REF!"}, "cell B2: job is the error #REF!"),
        ({"E3": "#DIV/0!"}, "cell E3: s1 is the error #DIV/0!"),
    ],
)
def test_a_cell_without_a_value_is_refused(save, cells, said):
    assert said in run("solve", save(**cells), status=2).stderr


def test_faults_in_cells_that_are_not_read_do_no_harm(save, plain):
    assert gzmilp.read(save(H1="Cost", H2="#N/A", H3="=C3*2", A5="Total", C5="=SUM(C2:C4)", D5="=SUM(D2:D4)")) == plain


def test_a_writers_placeholder_is_no_time(tmp_path, plain):
    path = with_formulas(tmp_path / "t.xlsx", E4=["=C4-4"])
    assert "cell E4: s1 is a formula whose saved 0 is only its writer's" in run("solve", path, status=2).stderr
    instance = gzmilp.read(with_formulas(path, E4=["=C4-4"], C2=["=1+2", 3]))
    assert (instance, instance.notes[0][-7:]) == (plain, "cell E4")

    instance = gzmilp.read(rewrite(path, b' fullCalcOnLoad="1"', b""))  # as a spreadsheet saves it
    assert (instance, instance.notes) == (plain, ())
    rewrite(with_formulas(path, C2=["=3"], C3=["=7"], C4=["=4"]), b' fullCalcOnLoad="1"', b"")
    assert "cell C2: every a is a formula saved as 0" in run("solve", path, status=2).stderr


def test_a_sum_formula_marks_a_total_in_any_language(tmp_path, plain):
    total = {
        "A5": ['="rods"', "rods"],
        "B5": ['="Kokku"', "Kokku"],
        "C5": ["=SUM(C2:C4)", 14],
        "D5": ["=SUM(D2:D4)", 13],
    }
    instance = gzmilp.read(with_formulas(tmp_path / "t.xlsx", **total))
    assert (instance, instance.notes) == (plain, ("left out as totals: row 5 ('Kokku')",))


def test_escapes_read_as_the_spreadsheet_shows_them(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:  # it stores a carriage return as _x000D_
        sheet = book.add_worksheet()
        for number, row in enumerate(
            [["family\r", *ROWS[0][1:6]], ["pins\r", "a\rb", 1, 1, 1, 1], ["pins", "_x000D_", 1, 1]]
        ):
            sheet.write_row(number, 0, row)
    [family] = gzmilp.read(tmp_path / "t.xlsx").families
    assert (family.name, [job.name for job in family.jobs]) == ("pins", ["a\rb", "_x000D_"])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main"),
        (b'<fill><patternFill patternType="gray125" /></fill>', b"<fill />"),
    ],
)
def test_strict_files_and_odd_styles_keep_every_check(save, plain, old, new):
    assert gzmilp.read(rewrite(save(), old, new)) == plain
    assert "a formula with no saved value" in run("solve", rewrite(save(G3="=1+1"), old, new), status=2).stderr


def test_a_unit_in_a_number_format_counts(save):
    def show_units(sheet):
        sheet["A2"].number_format, sheet["B2"].number_format = '0 "min"', r"0.0\ \h"

    [family] = gzmilp.read(save(show_units, [["a", "b"], [3, 1.5]])).families
    assert (family.jobs[0].a, family.jobs[0].b) == (3, 90)


def test_a_cell_far_from_the_table_is_named_and_takes_no_room(save, plain):
    instance = gzmilp.read(save(XFD900000=1))
    assert (instance, instance.notes) == (plain, ("ignored what stands outside the table, in row 900000",))


def test_an_old_workbook(plain):
    path = ROOT / "tests" / "data" / "plan.xls"
    instance = gzmilp.read(path, sheet="Plan")
    assert instance.families == plain.families
    assert "hidden cells are read like the others, in sheet 'Plan', row 3" in instance.notes
    assert "cell Faulty!A4: family is the error #N/A" in run("solve", path, "--sheet", "Faulty", status=2).stderr


def open_document(path, last_family):
    """The rows as LibreOffice saves them: "pins" is merged over two rows, of which the second is hidden."""

    def cell(value, more=""):
        kind = (
            'office:value-type="string"'
            if isinstance(value, str)
            else f'office:value-type="float" office:value="{value}"'
        )
        return f"<table:table-cell {kind} {more}><text:p>{value}</text:p></table:table-cell>"

    firsts = [cell("family"), cell("pins", 'table:number-rows-spanned="2"'), "<table:covered-table-cell/>", last_family]
    marks = ["", "", 'table:visibility="collapse"', ""]
    rows = [
        f"<table:table-row {mark}>{first or cell(row[0])}{''.join(map(cell, row[1:]))}</table:table-row>"
        for row, first, mark in zip(ROWS, firsts, marks, strict=True)
    ]
    rest = (
        '<table:table-row table:number-rows-repeated="1048572"><table:table-cell table:number-columns-repeated="1024"/>'
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "calcext")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Plan">'
            f"{''.join(rows)}{rest}</table:table-row></table:table></office:spreadsheet></office:body>"
            "</office:document-content>",
        )
    return path


def test_an_open_document(tmp_path, plain):
    instance = gzmilp.read(open_document(tmp_path / "t.ods", None))
    assert (instance, instance.notes[0]) == (plain, "hidden cells are read like the others, in row 3")
    error = (
        '<table:table-cell table:formula="of:=NA()" office:value-type="string" office:string-value="" '
        'calcext:value-type="error"><text:p>#N/A</text:p></table:table-cell>'
    )
    path = open_document(tmp_path / "t.ods", error)
    assert "cell A4: family is the error #N/A" in run("solve", path, status=2).stderr
