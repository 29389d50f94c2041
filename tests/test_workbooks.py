"""What a workbook holds beside plain values."""

import datetime
import zipfile

import openpyxl
import pytest
import xlsxwriter
from support import run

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
        "hidden cells are read like the others, in row 3, column G",
    )


def test_setups_on_another_sheet_are_not_taken_for_none(save):
    path = save(lambda sheet: sheet.parent.create_sheet("Setups").append(["pins", 1, 2]), [row[:4] for row in ROWS])
    assert "the sheet 'Setups' speaks of them" in run("solve", path, status=2).stderr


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
    assert (instance, instance.notes) == (plain, ("left out as totals: row 5",))


def test_escapes_read_as_the_spreadsheet_shows_them(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:  # it stores a carriage return as _x000D_
        sheet = book.add_worksheet()
        for number, row in enumerate(
            [["family\r", *ROWS[0][1:6]], ["pins\r", "a\rb", 1, 1, 1, 1], ["pins", "_x000D_", 1, 1]]
        ):
            sheet.write_row(number, 0, row)
    [family] = gzmilp.read(tmp_path / "t.xlsx").families
    assert (family.name, [job.name for job in family.jobs]) == ("pins", ["a\rb", "_x000D_"])
