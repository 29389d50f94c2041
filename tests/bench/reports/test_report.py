"""`report`: its figures, and names in each format."""

import csv
import io
import re
from html.parser import HTMLParser

import pytest
from helpers.support import run

import gzmilp
from gzmilp.bench.records import Run
from gzmilp.bench.store import open_store

NAME = r"=<b>a|b</b> $\x_1$ 50% & [c](d)"


def campaign(folder, *runs):
    with open_store(folder) as store:
        for number, (instance, method, makespan, bound) in enumerate(runs):
            status = "invalid" if makespan is None else "optimal" if makespan == bound else "feasible"
            names = {"instance": instance, "instance_hash": instance, "id": str(number), "series": str(number)}
            values = {"makespan": makespan, "lower_bound": bound, "runtime": 2.0, "number": number}
            store.add(Run(method=method, status=status, job_class="c", setups="detached", **names, **values), None)
    return folder


@pytest.fixture
def folder(tmp_path):
    return campaign(
        tmp_path / "out",
        ("p", "exact", 100, 100),
        ("q", "exact", 200, 200),
        ("open", "exact", 100, 80),
        ("p", "prk", 100, 50),
        ("q", "prk", 320, 50),
        ("open", "prk", 110, 50),
        ("p", NAME, None, None),
        ("q", NAME, 210, None),
    )


def test_gaps_to_optima_and_to_bounds_are_kept_apart(folder):
    report = gzmilp.gap_report(folder)
    exact, prk, user = report.rows
    assert (exact.closed, exact.mean_gap, exact.optima_hit, exact.open_mean_gap) == (2, 0, 1, (0, 0.25))
    assert (prk.closed, prk.mean_gap, prk.worst_gap, prk.optima_hit, prk.mean_seconds) == (2, 0.3, 0.6, 0.5, 2)
    assert (prk.open, prk.open_worst_gap, prk.above_guarantee) == (1, (0.1, 0.375), 1)
    assert (user.runs, user.invalid, user.mean_gap) == (2, 1, 0.05)
    assert report.alarms[0] == "prk on q: 320 against 200 is above the guarantee of 3/2"


def test_runs_that_contradict_each_other_are_a_loud_error(tmp_path):
    folder = campaign(tmp_path, ("p", "exact", 100, 100), ("p", "mine:f", 99, None))
    assert "DISAGREEMENT" in run("report", folder, status=1).stderr


def test_names_stay_text_in_every_format(folder, tmp_path):
    outputs = [part for suffix in ("csv", "md", "tex", "html", "png") for part in ("-o", tmp_path / f"r.{suffix}")]
    terminal = run("report", folder, *outputs).stdout
    assert NAME in terminal
    assert "10.00 to 37.50" in terminal
    assert list(csv.DictReader(io.StringIO((tmp_path / "r.csv").read_text())))[2]["method"] == f"'{NAME}"
    assert r"=\<b\>a\|b\</b\> \$\\x\_1\$ 50% \& \[c\](d)" in (tmp_path / "r.md").read_text()
    assert r"\$\textbackslash{}x\_1\$ 50\% \& {[}c{]}(d)" in (tmp_path / "r.tex").read_text()

    texts, tags = [], []
    page = HTMLParser()
    page.handle_data, page.handle_starttag = texts.append, lambda tag, attributes: tags.append((tag, dict(attributes)))
    page.feed((tmp_path / "r.html").read_text())
    assert NAME in texts
    assert not {"b", "script"} & {tag for tag, _ in tags}
    links = [attributes[key] for _, attributes in tags for key in ("src", "href") if key in attributes]
    assert len(links) == 3
    assert all(link.startswith("data:") for link in links)


def test_grouping_and_an_empty_campaign(folder, tmp_path):
    groups = [row.group for row in gzmilp.gap_report(folder, ["instance"]).rows[:4]]
    assert groups == [("open",), ("p",), ("q",), ("all",)]
    assert "0 runs" in run("report", campaign(tmp_path / "empty"), "--format", "html").stdout
    assert "not a campaign folder" in run("report", tmp_path, status=2).stderr


def test_a_row_that_leaves_runs_out_says_so_in_every_format(folder, tmp_path):
    report = gzmilp.gap_report(folder)
    assert [row.partial for row in report.rows] == [True] * 3
    for shown in *map(report.render, ("text", "markdown", "latex", "html")), report._repr_html_():
        visible = [line for line in shown.splitlines() if not line.startswith("%")]
        assert any("2 of 3" in line and re.search(r"\*}?30\.00", line) for line in visible)
        assert any("Partial" in line for line in visible)
    done = run("report", folder, "--format", "csv")
    assert [row["partial"] for row in csv.DictReader(io.StringIO(done.stdout))] == ["True"] * 3
    assert "warning: in 3 of 3 rows" in done.stderr
    assert report.figure().axes[0].get_title() == "c (2 of 3 proved)"

    whole = run("report", campaign(tmp_path / "whole", ("p", "exact", 100, 100), ("p", "prk", 110, 50)))
    assert "Partial" not in whole.stdout and "*10.00" not in whole.stdout and not whole.stderr


def test_rows_and_figure_for_python(folder, tmp_path):
    report = gzmilp.gap_report(folder)
    rows = report.to_rows()
    assert list(rows[0]) == report.render("csv").splitlines()[0].split(",")
    assert rows[1] | {"method": "prk", "class": "c", "mean_gap": 0.3, "open_worst_gap_high": 0.375} == rows[1]
    assert rows[2]["method"] == NAME

    figure = report.figure(tmp_path / "ours.pdf")
    figure.savefig(tmp_path / "theirs.pdf")
    for name in "ours.pdf", "theirs.pdf":
        content = (tmp_path / name).read_bytes()
        assert b"/FontFile2" in content and b"/Type3" not in content
    assert figure._repr_png_().startswith(b"\x89PNG")
