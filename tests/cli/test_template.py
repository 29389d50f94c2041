"""`gzmilp template`."""

import csv

import openpyxl
import pytest
from helpers.support import run
from helpers.tables import (
    FAMILIES,
    STANDARD,
    content,
)

import gzmilp
from gzmilp.io.tables.writing import csv_text

ROWS = [line.split(",") for line in STANDARD.split("|")[1:]]


def test_a_workbook_says_what_each_column_means_and_is_read_once_filled_in(tmp_path):
    path = tmp_path / "t.xlsx"
    run("template", "-o", path)
    assert "a header but no jobs" in run("show", path, status=2).stderr
    book = openpyxl.load_workbook(path)
    jobs, guide = book.worksheets
    meanings = {row[0]: row[1] for row in guide.values}
    assert all(len(meanings[cell.value]) > 20 for cell in jobs[1])
    for row in ROWS:
        jobs.append([*row, 1])
    book.save(path)
    instance = gzmilp.read(path)
    assert (content(instance), instance.notes, instance.rules) == (FAMILIES, (), {})


@pytest.mark.parametrize(("suffix", "own", "saved"), [(".csv", ",", ","), (".csv", ",", ";"), (".tsv", "\t", "\t")])
def test_a_text_is_read_with_its_guide_also_as_a_spreadsheet_saves_it(tmp_path, suffix, own, saved):
    path = tmp_path / f"t{suffix}"
    gzmilp.write_template(path)
    *guide, header = csv.reader(path.read_text().splitlines(), delimiter=own)
    assert all(any(line.startswith(f"# {name}: ") for [line] in guide) for name in header)
    rows = [*guide, header, *([*row, "1"] for row in ROWS)]
    path.write_text(csv_text([row + [""] * (len(header) - len(row)) for row in rows], saved), newline="")
    instance = gzmilp.read(path)
    assert (content(instance), instance.notes) == (FAMILIES, ())


def test_a_file_that_may_be_filled_in_is_not_replaced(tmp_path):
    (tmp_path / "t.csv").write_text("mine")
    assert "is there already" in run("template", "-o", tmp_path / "t.csv", status=2).stderr
    assert (tmp_path / "t.csv").read_text() == "mine"
    assert "must end in one of" in run("template", "-o", tmp_path / "t.json", status=2).stderr
