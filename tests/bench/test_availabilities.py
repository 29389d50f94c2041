"""Campaigns and reports keep the two availabilities apart."""

import json
import shutil
from dataclasses import replace

import pytest
from helpers.support import ROOT, THEOREM_2, run

import gzmilp
from gzmilp.bench.records import Run
from gzmilp.bench.reports.figures import gap_figure, solved_figure
from gzmilp.bench.reports.gaps import measure
from gzmilp.bench.store import open_store
from gzmilp.generate import ALL_CLASSES

ITEM = gzmilp.read(THEOREM_2, availability="item")


def runs_of(*rows):
    """Each row is (class, availability, method, makespan). `exact` has proved its makespan."""
    return [
        Run(
            instance=name,
            instance_hash=name + kind,
            job_class=name,
            availability=kind,
            method=method,
            status="optimal" if method == "exact" else "feasible",
            makespan=makespan,
            lower_bound=makespan if method == "exact" else 0,
            runtime=1.0,
            id=str(number),
            series=str(number),
            number=number,
        )
        for number, (name, kind, method, makespan) in enumerate(rows)
    ]


def report_of(folder, runs):
    with open_store(folder) as store:
        for item in runs:
            store.add(item, None)
    return gzmilp.gap_report(folder)


def test_item_runs_join_a_stored_campaign_and_take_nothing_from_it(tmp_path):
    out = shutil.copytree(ROOT / "tests" / "data" / "campaign-1", tmp_path / "out")
    before = gzmilp.read_campaign(out)
    for _ in range(2):
        said = run("bench", THEOREM_2, "--out", out, "--availability", "item", "--workers", 1).stdout
        assert said.startswith("2 runs") and said.endswith("availability: item\n")
    *kept, exact, ujr = gzmilp.read_campaign(out)
    assert kept == before and {item.availability for item in kept} == {"batch"}
    assert (exact.method, exact.status, exact.makespan, exact.continues) == ("exact", "optimal", 31, "")
    assert (ujr.method, ujr.availability) == ("ujr", "item")
    assert "makespan 31" in run("verify", THEOREM_2, out / "runs" / f"{exact.id}.json").stdout
    assert {(row.method, row.group[-1]): row.mean_gap for row in gzmilp.gap_report(out).rows} == {
        ("exact", "batch"): 0,
        ("exact", "item"): 0,
        ("prk", "batch"): pytest.approx(1 / 34),
        ("ujr", "item"): pytest.approx(ujr.makespan / 31 - 1),
    }


def test_default_methods_follow_each_instance_and_a_class_is_known_by_its_name(tmp_path):
    instances = [replace(ITEM, name="heavy-1"), replace(ITEM, name="unheard-1", availability="batch")]
    runs = gzmilp.run_campaign(instances, tmp_path, workers=1)
    assert [(item.job_class, item.availability, item.method) for item in runs if item.ok] == [
        *(("heavy", "item", method) for method in ("exact", "ujr")),
        *(("other", "batch", method) for method in ("exact", "ujr", "prk", "mjr")),
    ]


def test_prk_and_mjr_are_refused_once_before_any_run(tmp_path):
    gzmilp.write(ITEM, tmp_path / "i.csv")
    for last, place in ([tmp_path / "i.csv"], "i.csv: "), (["--availability", "item"], "error: "):
        said = run("bench", THEOREM_2, *last, "--out", tmp_path / "out", "--methods", "ujr,prk,mjr", status=2).stderr
        assert f"{place}prk and mjr are not defined for item availability" in said and said.count("\n") == 1
    with pytest.raises(gzmilp.InputError, match="theorem2: mjr is not defined"):
        gzmilp.run_campaign(ITEM, tmp_path / "out", "mjr")
    assert not (tmp_path / "out").exists()


def test_a_rivals_order_is_priced_and_a_new_order_is_a_new_run(tmp_path):
    (tmp_path / "rival").mkdir()
    makespans = []
    for order in [("shaft", 1), ("pin", 1), ("shaft", 3)], [("shaft", 4), ("pin", 1)]:
        schedule = [{"family": "shafts", "jobs": order}, {"family": "gears", "jobs": {"1": 1}}]
        (tmp_path / "rival" / "theorem2.json").write_text(json.dumps(schedule))
        both = [ITEM, replace(ITEM, availability="batch")]
        makespans += [
            item.makespan for item in gzmilp.run_campaign(both, tmp_path / "out", tmp_path / "rival", workers=1)
        ]
    runs = gzmilp.read_campaign(tmp_path / "out")
    assert (sorted(makespans), [item.availability for item in runs]) == ([32, 32, 39, 39], ["item", "batch", "item"])
    assert "item availability" in run("verify", THEOREM_2, tmp_path / "out" / "runs" / f"{runs[0].id}.json").stdout


def test_no_row_spans_both_and_no_guarantee_is_claimed_for_items(tmp_path):
    optima = [(name, kind, "exact", 10) for name in "pq" for kind in ("batch", "item")]
    runs = runs_of(*optima, *((name, kind, "ujr", {"batch": 30, "item": 40}[kind]) for name, kind, _, _ in optima))
    report = report_of(tmp_path, runs)
    assert (report.by, report.availabilities) == (("class", "availability"), ("batch", "item"))
    assert [(row.group, row.mean_gap, row.above_guarantee) for row in report.rows if row.method == "ujr"] == [
        *(((name, "batch"), 2, alarms) for name, alarms in (("p", 1), ("q", 1), ("all", 2))),
        *(((name, "item"), 3, 0) for name in ("p", "q", "all")),
    ]
    assert len(report.alarms) == 2
    assert [ax.get_title() for ax in gap_figure(measure(runs)).axes] == ["p, batch", "p, item", "q, batch", "q, item"]
    assert [line.get_ydata()[-1] for line in solved_figure(measure(runs)).axes[0].lines] == [2, 2, 0, 0]


@pytest.mark.parametrize(("kind", "by"), [("batch", ("class",)), ("item", ("class", "availability"))])
def test_a_report_names_its_availability(tmp_path, kind, by):
    report = report_of(tmp_path, runs_of(("p", kind, "exact", 10)))
    assert report.by == by
    for style in "text", "markdown", "latex":
        assert f"Availability: {kind}." in " ".join(report.render(style).split())


def test_the_gap_figure_shows_every_class():
    figure = gap_figure(measure(runs_of(*((name, "item", "exact", 10) for name in ALL_CLASSES))))
    assert [ax.get_title() for ax in figure.axes] == sorted(ALL_CLASSES)
    assert figure.get_supxlabel().endswith("item availability")
