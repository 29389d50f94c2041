"""The table of runs, the paper's table, the profile and the traces."""

import io
from dataclasses import replace

import pandas as pd
import pytest
from helpers.campaigns import rows
from helpers.support import THEOREM_2, run

import gzmilp
from gzmilp.bench.records import Run
from gzmilp.bench.store import open_store

MAKESPANS = {
    "a": {"p": [100, 102, 104], "q": [210, 210, 210], "open": [100, 100, 100]},
    "b & c": {"p": [101, 101, 101], "q": [200, 212, 224], "open": [99, None, 99]},
}
OPTIMA = {"p": (100, 100), "q": (200, 200), "open": (90, 100)}


def stored(instance, method, seed, makespan, **values):
    key = f"{instance}{method}{seed}{values.get('code', '')}"
    names = {"instance": instance, "instance_hash": instance, "id": key, "series": f"{instance}{method}{seed}"}
    status = "invalid" if makespan is None else "optimal" if makespan == values.get("lower_bound") else "feasible"
    values = {"runtime": 1.0, "time_limit": 5.0, "job_class": "hard" if instance == "open" else "easy"} | values
    return Run(method=method, seed=seed, makespan=makespan, status=status, **names, **values)


def campaign(folder, runs):
    with open_store(folder) as store:
        for made in runs:
            store.add(replace(made, number=store.next_number), None)
    return folder


@pytest.fixture
def folder(tmp_path):
    runs = [stored(name, "exact", 0, upper, lower_bound=lower) for name, (lower, upper) in OPTIMA.items()]
    for method, own in MAKESPANS.items():
        runs += [stored(name, method, *pair) for name, values in own.items() for pair in enumerate(values)]
    return campaign(tmp_path / "out", runs)


def test_the_papers_table(folder):
    report = gzmilp.gap_report(folder, methods=["b & c", "a"])
    easy, hard, _ = report.to_rows("paper")
    figures = [easy[f"{method} {figure}"] for method in MAKESPANS for figure in ("best", "mean", "sd")]
    assert figures == pytest.approx([0.025, 0.035, 0.01, 0.005, 0.035, 0.03])
    assert (hard["open"], hard["a mean"], hard["b & c remark"]) == (1, pytest.approx(1 / 99), "incomplete")
    assert report.render("text", "paper").splitlines()[:5] == [
        "                                     b & c                   a",
        "class  instances  open   best   mean    sd   best   mean    sd",
        "easy           2        *0.50  *3.50  3.00   2.50  *3.50  1.00",
        "hard           1    +1  ?0.00  ?0.00  0.00  *1.01  *1.01  0.00",
        "all            3    +1  ?0.33  ?2.33  2.00  *2.00  *2.67  0.67",
    ]
    latex = report.render("latex", "paper")
    assert r"\multicolumn{3}{c}{b \& c}" in latex and r"\textbf{0.50} & \textbf{3.50} & 3.00" in latex
    assert "instances are open" in latex
    assert "| **0.50** |" in report.render("markdown", "paper")
    assert "<strong>0.50</strong>" in report.render("html", "paper")


def test_the_table_of_runs_has_the_optimum_or_both_bounds(folder):
    table = pd.read_csv(io.StringIO(run("report", folder, "--runs").stdout)).set_index(["instance", "method", "seed"])
    assert len(table) == 21
    assert list(table.loc["q", "a", 1][["makespan", "optimum", "gap"]]) == [210, 200, 0.05]
    unproved = table.loc["open", "a", 0]
    assert unproved[["optimum", "gap"]].isna().all()
    assert list(unproved[["best_bound", "best_makespan", "gap_to_best_bound"]]) == [90, 99, pytest.approx(1 / 9)]


def test_every_key_of_the_origin_is_a_column_and_a_grouping(project, in_process):
    def study(**more):
        origins = [{"load": load, "plant": {"line": "=A1"}, **more} for load in (10, 0, 9.5)] + [None]
        instances = [replace(gzmilp.generate("uniform", 4, 2, seed=k), origin=own) for k, own in enumerate(origins)]
        return gzmilp.run_campaign(instances, "out", "prk")

    study()
    assert [row.group for row in gzmilp.gap_report("out", "origin.load").rows] == [
        (text,) for text in ("0", "9.5", "10", "?", "all")
    ]
    assert "did you mean 'origin.load'?" in run("report", "out", "--by", "origin.laod", status=2).stderr
    assert all(made.reused for made in study(week=[1, 2]))
    run("report", "out", "--runs", "-o", "runs.csv")
    first, *_, last = rows(".", "runs.csv")
    assert [first[f"origin.{key}"] for key in ("load", "plant.line", "week")] == ["10", "'=A1", "[1, 2]"]
    assert (last["origin.load"], bool(last["machine"])) == ("", True)


def test_no_row_mixes_code_or_parameters_unsaid(tmp_path):
    old = [stored(name, "a", seed, 5, code="old") for name in "pq" for seed in (0, 1)]
    report = gzmilp.gap_report(campaign(tmp_path / "edited", [*old, stored("p", "a", 0, 6, code="new")]))
    assert [row["makespan"] for row in report.to_rows("runs")] == [6, 5, 5]
    assert ["left out 1 run" in report.cautions[0], "mix 2 versions" in report.cautions[1]] == [True, True]
    sweep = [campaign(tmp_path / k, [stored("p", "a", 0, 5, code=k, parameters={"k": k})]) for k in "xy"]
    assert [row.method for row in gzmilp.gap_report(sweep).rows] == ["a k='x'", "a k='y'"]


def test_the_performance_profile(folder, tmp_path):
    def share_within(line, ratio):
        return max(share for reached, share in line.get_xydata() if reached <= ratio + 1e-9)

    [ax] = gzmilp.gap_report(folder).profile().axes
    _, first, second = ax.lines
    assert [share_within(first, ratio) for ratio in (1, 1.02, 1.05)] == pytest.approx([1 / 9, 5 / 9, 1])
    assert share_within(second, 2) == pytest.approx(8 / 9)

    slow = [stored(name, "slow", 0, OPTIMA[name][1], lower_bound=100, kind="exact", runtime=4.0) for name in "pq"]
    _, ax = gzmilp.gap_report([folder, campaign(tmp_path / "slow", slow)]).profile(tmp_path / "profile.pdf").axes
    assert [[share_within(line, ratio) for ratio in (3, 4)] for line in ax.lines] == [[2 / 3, 2 / 3], [0, 1 / 3]]


def test_our_methods_record_a_trace_over_all_their_passes(tmp_path, in_process):
    for limit in 0, 9:
        gzmilp.run_campaign(THEOREM_2, tmp_path / "out", "exact", time_limit=limit)
    makespan, _, bound, _, optimum = gzmilp.gap_report(tmp_path / "out").trace(instance="theorem2").axes[0].lines
    assert list(makespan.get_xdata()) == sorted(makespan.get_xdata())
    ends = [(line.get_ydata()[0], line.get_ydata()[-1]) for line in (makespan, bound, optimum)]
    assert ends == [(35, 34), (33, 34), (34, 34)]
    run("report", tmp_path / "out", "--trace", tmp_path / "t.svg", "--profile", tmp_path / "p.svg")
    assert "theorem2" in (tmp_path / "t.svg").read_text() and (tmp_path / "p.svg").exists()
