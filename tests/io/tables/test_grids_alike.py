"""Every format gives the same typed cells, so what holds for one holds for all."""

import io
from decimal import Decimal

import pytest
from helpers.tables import TIMES, numbers, times
from helpers.workbooks import WORKBOOKS, Stored, duration, html, ods_of, with_unit, xlsx

import gzmilp
from gzmilp.io.sources import open_source


def cells(data):
    [grid] = open_source(io.BytesIO(data)).grids(min)
    return {(line.number, place): cell for line in grid.lines for place, cell in line.items()}


def read(form, rows, **options):
    return gzmilp.read(io.BytesIO(form({"Plan": rows})), **options)


@pytest.mark.parametrize("form", WORKBOOKS)
def test_every_format_gives_the_same_cells(form):
    rows = [
        [Stored("pins", down=1), with_unit(5, "min"), duration(36 * 60), Stored(7, "000", "007"), 0.1 + 0.2],
        [None, with_unit(60, "pcs/h"), "1:30", "Łódź", Stored(None, formula="B1*2")],
    ]
    found = cells(WORKBOOKS[form]({"Plan": rows}, hidden_rows=[2]))
    assert [tuple(cell[:4]) for place, cell in found.items() if place != (2, 5)] == [
        ("text", "pins", None, ""),
        ("number", "5 min", 5, "min"),
        ("clock", "36:00", 129_600, "h:mm"),
        ("number", "007", 7, ""),
        ("number", "0.3", Decimal("0.3"), ""),
        ("text", "pins", None, ""),
        ("number", "60", 60, "pcs/h"),
        ("clock", "1:30", 5400, ""),
        ("text", "Łódź", None, ""),
    ]
    assert (found[2, 1].merged, found[2, 1].hidden, found[1, 1].merged, found[1, 1].hidden) == ((1, 1), "row", None, "")
    assert (found[2, 5].kind, found[2, 5].formula) == ("fault", "any")


@pytest.mark.parametrize("form", [*WORKBOOKS.values(), html])
def test_units_long_durations_and_rates_count_in_every_format(form):
    header = ["a", "b", "s1", "s2"]
    instance = read(form, [header, [with_unit(90, "s"), with_unit(2, "min"), with_unit(1, "h"), duration(25 * 60)]])
    assert numbers(instance) == [((3600, 90_000), [(90, 120, 1)])]
    with pytest.raises(gzmilp.QuestionError, match="'pcs/h' is a rate"):
        read(form, [header, [with_unit(60, "pcs/h"), with_unit(30, "pcs/h"), 1, 1]])


@pytest.mark.parametrize("form", WORKBOOKS)
def test_a_formula_without_a_value_is_refused_in_every_format(form):
    with pytest.raises(gzmilp.InputError, match="cell C2: count is a formula with no saved value"):
        read(WORKBOOKS[form], [["a", "b", "count"], [1, 2, Stored(None, formula="A2+B2")]])


@pytest.mark.parametrize("form", ["xlsx", "ods"])
def test_a_sum_formula_and_a_writers_zero(form):
    rows = [["job", "a", "b"], ["x", 3, 6], ["y", 7, 2], ["Kokku", Stored(10, formula="SUM(B2:B3)"), 8]]
    assert times(read(WORKBOOKS[form], rows)) == TIMES[:2]
    with pytest.raises(gzmilp.InputError, match="cell B2: b is a formula whose saved 0"):
        read(WORKBOOKS[form], [["a", "b"], [3, Stored(0, formula="A2*2")]])


@pytest.mark.parametrize(
    ("code", "number", "value", "unit"),
    [
        ('0" s";\\-0" s"', 5, 5, "s"),
        ('0" min"_)', 5, 5, "min"),
        ('_-* #,##0\\ "Std."_-;\\-* #,##0;_-* "-"_-;_-@_-', 5, 5, "Std."),
        ('[Red][<60]0" s";0" sec"', 90, 90, "sec"),
        ('"min "0', 5, 5, "min"),
        ("[$€-407] #,##0.00", 5, 5, "€"),
        ("0.00E+00", 5, 5, ""),
        ("[h]:mm:ss", 1.5, 129_600, "h:mm:ss"),
        ('[h]" h "mm" min"', 0.0625, 5400, "h:mm"),
        ("mm:ss.0", 1 / 1440, 60, "mm:ss"),
        ('0\\:00" h"', 130, 5400, "h:mm"),
        ("dd.mm.yyyy hh:mm", 46082.5, "2026-03-01 12:00:00", ""),
        ("d-mmm", 46082, "2026-03-01", ""),
    ],
)
def test_what_a_number_format_says(code, number, value, unit):
    [cell] = cells(xlsx({"Plan": [[Stored(number, code)]]})).values()
    assert (cell.value, cell.unit) == (value, unit)


def test_an_open_document_has_its_units_in_its_styles_too():
    styles = (
        '<number:number-style style:name="N"><number:number number:decimal-places="0"/>'
        "<number:text> min</number:text></number:number-style>"
        '<style:style style:name="base" style:data-style-name="N"/>'
        '<style:style style:name="own" style:parent-style-name="base"/>'
    )
    columns = '<table:table-column/><table:table-column table:default-cell-style-name="own"/>'
    twice = '<table:table-cell table:number-columns-repeated="2" office:value-type="float" office:value="5"/>'
    found = cells(
        ods_of(f'<table:table table:name="P">{columns}<table:table-row>{twice}</table:table-row></table:table>', styles)
    )
    assert [(cell.value, cell.unit) for cell in found.values()] == [(5, ""), (5, "min")]


def test_a_unit_that_is_not_known_is_asked_about_unless_all_times_have_it():
    rows = [["a", "b", "s1", "s2"], [*(with_unit(3, "perc") for _ in "ab"), *(with_unit(1, "óra") for _ in "12")]]
    with pytest.raises(gzmilp.QuestionError, match="'perc' and 'óra'"):
        read(xlsx, rows)
    assert numbers(read(xlsx, rows, unit={"time": "min", "setup": "h"})) == [((60, 60), [(3, 3, 1)])]
    assert "every time shows 'perc', which is taken to be a unit of time" in read(xlsx, [row[:2] for row in rows]).notes
