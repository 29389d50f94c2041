"""What a Python caller hands in and gets back."""

import inspect
import json
from decimal import Decimal

import numpy as np
import pytest
from helpers.support import PLANT, THEOREM_2

import gzmilp
from gzmilp import Batch, Family, Instance, Job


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
