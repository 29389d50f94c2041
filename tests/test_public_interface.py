"""What a Python caller hands in and gets back."""

import inspect
import io
import json
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from helpers.support import PLANT, THEOREM_2

import gzmilp
from gzmilp import Batch, Family, Instance, Job


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame,
        lambda frame: frame.set_index(["family", "job"]),
        lambda frame: frame.set_index("family").set_index("job", append=True).astype("float32"),
        lambda frame: frame.set_axis(range(10, 17)).convert_dtypes(),
        lambda frame: frame.assign(s1=frame.s1.where(~frame.family.duplicated())),
        lambda frame: frame.assign(a=pd.to_timedelta(frame.a, "s")).rename(columns=lambda name: name + " (s)"),
        lambda frame: frame.T,
    ],
)
def test_a_data_frame_reads_as_its_file_does(change):
    assert gzmilp.read(change(pd.read_csv(PLANT))).families == gzmilp.read(PLANT).families


def test_a_frames_numbers_are_names_and_its_faults_are_placed_by_its_index():
    frame = pd.DataFrame({"family": [7.0, 7.0], "job": [1.0, None], "Saw": [0.1, 2], "b": [1, 2]}, index=[5, 9])
    [family] = gzmilp.read(frame, columns={"a": "Saw"}).families
    assert (family.name, family.jobs[0]) == ("7", Job("0.1", 1, name="1"))
    with pytest.raises(gzmilp.InputError, match="the data frame: row 9: b is missing"):
        gzmilp.read(frame.assign(b=[1, None]), columns={"a": "Saw"})


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_an_open_file(tmp_path, suffix):
    instance, path = gzmilp.read(PLANT), tmp_path / f"i{suffix}"
    gzmilp.write(instance, path)
    with path.open("rb" if suffix == ".xlsx" else "r") as file:
        assert gzmilp.read(file) == gzmilp.read(io.BytesIO(path.read_bytes())) == instance
        assert not file.closed
    with pytest.raises(gzmilp.InputError, match=f"i{suffix}: it cannot be read"):
        gzmilp.read(file)


def test_pandas_stays_optional():
    code = f"import sys; sys.modules['pandas'] = None; import gzmilp as g; g.solve(g.read({str(PLANT)!r})).to_rows()"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_schedule_as_a_data_frame_and_back():
    instance = gzmilp.read(PLANT)
    result = gzmilp.solve(instance)
    frame = pd.DataFrame(result.to_rows())
    assert (frame["count"].sum(), frame.processing_2_end.max()) == (instance.job_count, result.makespan)
    assert (
        gzmilp.load_schedule(frame) == gzmilp.load_schedule(pd.DataFrame(result.schedule.to_rows())) == result.schedule
    )


def test_whole_floats_are_counts_and_numbers_are_names():
    instance = Instance([Family((1, 1), [Job(1, 2, name=np.int64(0), count=np.float64(3))], name=7.0)], name=1.5)
    assert instance == Instance([Family((1, 1), [Job(1, 2, name="0", count=3)], name="7")], name="1.5")
    assert gzmilp.verify(instance, [Batch(7, {0: 3.0})]).makespan == 10  # 1 + 3 on machine 1, then 6


def test_every_result_has_a_json_form(tmp_path):
    digits = "0.30000000000000000001"
    instance, states = Instance([Family((0, 0), [(digits, 0)])]), []
    result = gzmilp.solve(instance, progress=states.append)
    [stored] = gzmilp.run_campaign(instance, tmp_path, "ujr")
    for item in result, gzmilp.verify(instance, result), states[-1], stored:
        assert (
            json.loads(item.to_json(), parse_float=Decimal)["makespan"] == item.to_dict()["makespan"] == Decimal(digits)
        )
    gzmilp.write_result(instance, result, tmp_path / "r.json")
    written = json.loads((tmp_path / "r.json").read_text(), parse_float=Decimal)
    assert written["times"] == result.to_dict()["times"]
    assert json.loads(json.dumps(gzmilp.confirm(instance, result).to_dict()))["confirmed_by"] == "exhaustive"
    assert json.loads(json.dumps(gzmilp.gap_report(tmp_path).to_dict(), allow_nan=False))["rows"][0]["mean_gap"] == 0


def test_a_wrong_type_is_an_input_error_for_every_argument(tmp_path):
    instance = gzmilp.read(THEOREM_2)
    result = gzmilp.solve(instance)
    (tmp_path / "f.txt").write_text("1 2\n3 4")
    calls = {
        Job: {"a": 1, "b": 1},
        Family: {"setup": (1, 1), "jobs": [(1, 1)]},
        Instance: {"families": instance.families},
        gzmilp.Schedule: {},
        gzmilp.read: {"path": PLANT},
        gzmilp.read_flowshop: {"path": tmp_path / "f.txt"},
        gzmilp.load_schedule: {"path": tmp_path / "absent.json"},
        gzmilp.write: {"instance": instance, "path": tmp_path / "i.json"},
        gzmilp.write_result: {"instance": instance, "result": result, "path": tmp_path / "r.json"},
        gzmilp.solve: {"instance": instance},
        gzmilp.verify: {"instance": instance, "schedule": result.schedule},
        gzmilp.confirm: {"instance": instance, "claim": result},
        gzmilp.build_model: {"instance": instance},
        gzmilp.read_schedule: {},
        gzmilp.plot_gantt: {"instance": instance, "schedule": result},
        gzmilp.generate: {"job_class": "uniform", "jobs": 4, "families": 2},
        gzmilp.worst_case: {"heuristic": "ujr"},
        gzmilp.run_campaign: {"instances": instance, "out": tmp_path / "out"},
        gzmilp.read_campaign: {},
        gzmilp.gap_report: {"folder": tmp_path},
    }
    for function, arguments in calls.items():
        for name in inspect.signature(function).parameters:
            for wrong in object(), 1j, {1: object()} if name != "origin" else [], [object()] if name != "notes" else 1:
                with pytest.raises(gzmilp.InputError):
                    function(**arguments | {name: wrong})
