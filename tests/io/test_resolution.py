"""Times that a spreadsheet has divided and rounded."""

import dataclasses
import json
from decimal import Context, Decimal
from fractions import Fraction

import openpyxl
import pytest
from helpers.support import run, solved
from hypothesis import given
from hypothesis import strategies as st

import gzmilp
from gzmilp import Family, Instance

MINUTES = gzmilp.generate("uniform", 20, 4, seed=2)


def hours(tmp_path, digits=15):
    rows = [
        ",".join([family.name, *(f"{time / 60:.{digits}g}" for time in (job.a, job.b, *family.setup))])
        for family in MINUTES.families
        for job in family.jobs
    ]
    (tmp_path / "hours.csv").write_text("\n".join(["family,a,b,s1,s2", *rows]))
    return tmp_path / "hours.csv"


@pytest.mark.parametrize("digits", [9, 15, 17])
def test_the_run_names_the_resolution_and_with_it_proves_the_optimum(tmp_path, digits):
    path = hours(tmp_path, digits)
    assert "--resolution 1/60" in run("solve", path, "--method", "ujr").stderr
    result = solved(path, "--resolution", "1/60", "--require-optimal")
    assert (result["makespan"], result["resolution"]) == (gzmilp.solve(MINUTES).makespan / 60, "1/60")
    assert result["notes"] == []


def test_the_hint_reaches_an_instance_built_in_code_and_spares_other_decimals():
    def notes(*times):
        return gzmilp.solve(Instance([Family((0, 0), [(time, 1) for time in times])]), "ujr").notes

    assert "--resolution 1/10 " in notes(0.1 + 0.2, 0.7)[0]
    assert notes("0.123457", "3.141593", "2.718282") == notes("0.015625", "0.5") == ()


@pytest.mark.slow
def test_a_result_is_verified_drawn_and_started_from(tmp_path):
    path, result = hours(tmp_path), tmp_path / "r.json"
    best = solved(path, "--resolution", "1/60", "-o", result, "-o", tmp_path / "s.xlsx")
    assert f"makespan {best['makespan']}" in run("verify", path, result, "--require-optimal").stdout
    run("plot", path, result, "-o", tmp_path / "g.svg")
    again = solved(path, "--resolution", "1/60", "--start", result, "--time-limit", 0)
    assert (again["makespan"], again["found_by"]) == (best["makespan"], "start")
    *_, last = openpyxl.load_workbook(tmp_path / "s.xlsx").active.values
    assert last[-1] == pytest.approx(best["makespan"])
    result.write_text(json.dumps(best | {"makespan": best["makespan"] - 1 / 60}))
    assert "claims a makespan" in run("verify", path, result, status=1).stdout


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_converting_loses_nothing(tmp_path, suffix):
    instance = gzmilp.read(hours(tmp_path), resolution=Fraction(1, 60))
    run("convert", hours(tmp_path), "--resolution", "1/60", "-o", tmp_path / f"i{suffix}")
    again = gzmilp.read(tmp_path / f"i{suffix}")
    assert (again, again.hash, again.notes) == (instance, instance.hash, ())
    assert instance.hash != dataclasses.replace(instance, resolution=None).hash


def test_each_time_goes_to_the_nearest_multiple_and_the_run_says_so():
    instance = Instance([Family((2.5, 2.4), [(12, 13)])], resolution=5)
    assert instance.families == (Family((5, 0), [(10, 15)], name="1"),)
    assert "changes 4 distinct times, most of all 2.5 to 5" in gzmilp.solve(instance).notes[0]


def test_a_bound_on_the_model_is_not_lost_to_rounding():
    instance = Instance([Family((0, 0), [(0, 1 / 3)])], resolution="1/3")
    assert gzmilp.build_model(instance, upper_bound=gzmilp.solve(instance).makespan).makespan.ub == 1


@given(st.integers(1, 10**12), st.integers(1, 10**12), st.integers(1, 10**6) | st.integers(1, 10**17))
def test_makespans_one_unit_apart_stay_apart(top, bottom, units):
    unit = Fraction(top, bottom)

    def makespan(count):
        time = Decimal(round(count * unit * 10**20)).scaleb(-20, context=Context(prec=60))
        instance = Instance([Family((0, 0), [(time, 0)])], resolution=unit)
        return gzmilp.verify(instance, [gzmilp.Batch("1", {"1": 1})]).makespan

    assert makespan(units) < makespan(units + 1)
    assert abs(Fraction(makespan(units)) / unit - units) < Fraction(1, 1000)


@pytest.mark.parametrize("text", ["0", "-1", "1/0", "x", "1/2/3", "1e-99", "nan"])
def test_a_bad_resolution(tmp_path, text):
    assert "the resolution must be" in run("solve", hours(tmp_path), f"--resolution={text}", status=2).stderr
