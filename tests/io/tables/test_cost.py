"""Time and memory follow the cells that hold something."""

import io
import tracemalloc

import pytest
from helpers.answering import attempt
from helpers.support import run
from helpers.tables import FAMILIES, STANDARD, beside, content
from helpers.workbooks import ods_of, ods_row, xlsx

import gzmilp
from gzmilp import Family, Instance, Job


def peak_bytes(action):
    tracemalloc.start()
    try:
        return action(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("piece", ["x", "1", "a/", "(", "a:", "set up "])
def test_long_texts_are_read_in_one_pass(table, piece):
    """A pattern that is quadratic in these would run for hours."""
    note = "n" + piece * (300_000 // len(piece)) + "z"
    path = table(f"{note}|" + beside(beside(STANDARD, "count", 1, 1, 1), note, note, note, note) + f"||{note}")
    assert content(gzmilp.read(path, columns={"max_batch_size": None})) == FAMILIES


def test_a_cell_in_the_last_column_takes_no_room():
    rows = [["family", "a", "b"], *(["f", 1, 2] for _ in range(500))]
    rows[5] += [None] * 16_380 + ["x"]
    data = xlsx({"Plan": rows})
    instance, peak = peak_bytes(lambda: gzmilp.read(io.BytesIO(data)))
    assert instance.job_count == 500
    assert peak < 500 * 16_384  # less than a byte for each cell of the rectangle


def repeated(cell):
    rows = "".join(ods_row(line.split(",")) for line in STANDARD.split("|"))
    block = f'<table:table-cell table:number-columns-repeated="16384" {cell}</table:table-cell>'
    rows += (
        f'<table:table-row table:number-rows-repeated="1000000" table:visibility="collapse">{block}</table:table-row>'
    )
    return io.BytesIO(ods_of(f'<table:table table:name="Plan">{rows}</table:table>'))


def test_repeated_cells_cost_nothing_if_empty_and_are_refused_if_they_are_billions():
    for cell in ">", 'office:value-type="string"><text:p> </text:p>':
        assert content(gzmilp.read(repeated(cell))) == FAMILIES
    for cell in 'office:value-type="float" office:value="0">', 'calcext:value-type="error"><text:p>#N/A</text:p>':
        assert "cell A5 is repeated or merged over more cells than the limit" in attempt(repeated(cell))


def test_a_schedule_that_cannot_be_written_is_refused_before_the_solve(tmp_path):
    many = Instance([Family((1, 1), [Job(1, 2, count=10**7)], max_batch_size=1)])
    with pytest.raises(gzmilp.InputError, match="forces at least 10,000,000 batches"):
        gzmilp.solve(many, time_limit=None)
    gzmilp.write(many, tmp_path / "i.json")
    options = "--max-batch-size", 8, "--time-limit", "inf", "-o", tmp_path / "s.xlsx"
    assert "at least 1,250,000 rows" in run("solve", tmp_path / "i.json", *options, status=2).stderr
