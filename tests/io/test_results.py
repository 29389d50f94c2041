"""Results and schedules as they are written."""

import csv
import io
import json
from dataclasses import replace

import pyomo.environ as pyo
import pytest
from helpers.samples import APART, ITEM, RULED, result_of
from helpers.support import run

import gzmilp
from gzmilp import InputError
from gzmilp.cli.display import result_text

# The first x runs 2..3 and, after the setup, 4..9. The three y arrive at 7, 11 and 15, and the last x at 16.
ROWS = [("=x", 1, 2, 3, 4, 9), ("y", 3, 3, 15, 9, 16.5), ("=x", 1, 15, 16, 16.5, 21.5)]
COLUMNS = ["job", "count", *(f"processing_{machine}_{end}" for machine in (1, 2) for end in ("start", "end"))]


def test_a_schedule_from_a_model_is_written_like_a_result(tmp_path):
    model = gzmilp.build_model(RULED, "columns")
    pyo.SolverFactory("highs").solve(model)
    schedule, best = gzmilp.read_schedule(model), gzmilp.solve(RULED).makespan
    gzmilp.write(RULED, tmp_path / "i.json")
    for name in "s.json", "s.csv", "s.xlsx":
        gzmilp.write_result(RULED, schedule, tmp_path / name)
        assert gzmilp.load_schedule(tmp_path / name) == schedule
        assert f"valid: makespan {best}," in run("verify", tmp_path / "i.json", tmp_path / name).stdout
    assert "lower_bound" not in json.loads((tmp_path / "s.json").read_text())
    rows = csv.DictReader((tmp_path / "s.csv").read_text().splitlines())
    assert {row["family"]: row["transport_time"] for row in rows} == {"gears": "2.5", "shafts": "0"}
    with pytest.raises(InputError, match="not a valid schedule"):
        gzmilp.write_result(RULED, schedule[1:], tmp_path / "s.json")


@pytest.mark.parametrize("suffix", [".json", ".csv", ".tsv", ".xlsx"])
def test_a_written_schedule_reads_back_with_its_order_and_availability(tmp_path, suffix):
    gzmilp.write(replace(ITEM, availability="batch"), tmp_path / "i.json")
    gzmilp.write_result(ITEM, result_of(ITEM, APART), tmp_path / f"r{suffix}")
    assert list(gzmilp.load_schedule(tmp_path / f"r{suffix}")) == APART
    said = run("verify", tmp_path / "i.json", tmp_path / f"r{suffix}").stdout
    assert "makespan 21.5, 1 batches, attached setups, item availability" in said


def test_each_output_has_the_jobs_own_times(tmp_path):
    result = result_of(ITEM, APART)
    assert [tuple(row[column] for column in COLUMNS) for row in result.to_rows()] == ROWS

    gzmilp.write_result(ITEM, result, tmp_path / "r.csv")
    rows = list(csv.DictReader(io.StringIO((tmp_path / "r.csv").read_text())))
    assert [tuple(float(row[column]) for column in COLUMNS[1:]) for row in rows] == [row[1:] for row in ROWS]
    assert [row["job"] for row in rows] == ["'=x", "y", "'=x"]

    gzmilp.write_result(ITEM, result, tmp_path / "r.json")
    document = json.loads((tmp_path / "r.json").read_text())
    assert document == result.to_dict()
    jobs = document["times"][0]["jobs"]
    assert [(job["job"], job["count"], *job["processing_1"], *job["processing_2"]) for job in jobs] == ROWS

    assert [line.split() for line in result_text(ITEM, result).split("\n\n")[1].splitlines()[1:-1]] == [
        ["*1", "f", "0..2", "2..3", "3..4", "4..9", "=x"],
        ["3..15", "9..16.5", "y", "x3"],
        ["15..16", "16.5..21.5", "=x"],
    ]
