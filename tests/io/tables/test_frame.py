"""Data frames."""

import subprocess
import sys

import pandas as pd
import pytest
from helpers.support import PLANT

import gzmilp
from gzmilp import Job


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
