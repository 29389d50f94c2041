"""Item availability in files, commands and charts."""

import csv
import io
import json
from dataclasses import replace

import pytest
from helpers.support import ROOT, THEOREM_2, run, solved
from matplotlib.figure import Figure

import gzmilp
from gzmilp import Batch, Family, InputError, Instance, Job
from gzmilp.cli.display import result_text

JOBS = [Job(1, 5, name="=x", count=2), Job(4, 1.5, name="y", count=3)]
ITEM = Instance([Family((2, 1), JOBS, name="f")], "attached", "parted", availability="item")
APART = [Batch("f", [("=x", 1), ("y", 3), ("=x", 1)])]
# The first x runs 2..3 and, after the setup, 4..9. The three y arrive at 7, 11 and 15, and the last x at 16.
ROWS = [("=x", 1, 2, 3, 4, 9), ("y", 3, 3, 15, 9, 16.5), ("=x", 1, 15, 16, 16.5, 21.5)]
COLUMNS = ["job", "count", *(f"processing_{machine}_{end}" for machine in (1, 2) for end in ("start", "end"))]


def result_of(instance, schedule):
    """A result that holds this very schedule."""
    verdict = gzmilp.verify(instance, schedule)
    found = {name: getattr(verdict, name) for name in ("makespan", "times", "critical_batch")}
    base = gzmilp.solve(replace(instance, availability="batch"), "ujr")
    return replace(base, availability=instance.availability, schedule=gzmilp.Schedule(schedule), **found)


def table(text, **options):
    return gzmilp.read(io.StringIO(text.replace("|", "\n")), **options)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".tsv", ".xlsx"])
def test_an_instance_keeps_its_availability(tmp_path, suffix):
    path, other = tmp_path / f"i{suffix}", tmp_path / f"b{suffix}"
    gzmilp.write(ITEM, path)
    assert (gzmilp.read(path), gzmilp.read(path).notes) == (ITEM, ())
    assert "batch availability" in run("convert", path, "--availability", "batch", "-o", other).stderr
    assert gzmilp.read(other) == gzmilp.read(path, availability="batch") == replace(ITEM, availability="batch")
    assert gzmilp.read(other, availability="item") == ITEM


@pytest.mark.parametrize(
    "text",
    [
        "family,a,b,s1,s2,availability|f,1,2,3,4,|f,5,6,3,4, Item",
        "job,a,b,Job Availability|p,1,2,item|q,5,6,ITEM",
        "job,a,b,availability|p,1,2,|q,5,6,|,,,item",
        "job,1,2,3|M1,1,5,2|M2,2,6,2|Availability,item,,",
        "job,machine,time,availability|p,1,1,item|p,2,2,|q,1,5,|q,2,6,",
    ],
)
def test_one_cell_of_a_table_is_enough(text):
    assert table(text).availability == "item"


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        (("item", "batch"), "row 3: availability is batch, which conflicts with item in row 2"),
        (("item", "in stock"), "row 3: availability must be 'batch' or 'item', not 'in stock'"),
        (("", "itme"), "row 3: availability must be"),
        (("Items", "Items"), "row 2: availability must be"),
        (("piecewise", "piecewise"), "row 2: availability must be"),
    ],
)
def test_a_doubtful_column_is_refused(cells, said):
    with pytest.raises(InputError, match=said):
        table("job,a,b,availability|p,1,2,{}|q,5,6,{}".format(*cells))


@pytest.mark.parametrize("cells", [("yes", "yes"), ("in stock", "ordered"), ("95%", "80%"), ("2024-05-01", "")])
def test_a_plants_own_column_is_ignored_with_a_note(cells):
    instance = table("family,a,b,s1,s2,availability|f,1,2,3,4,{}|f,5,6,3,4,{}".format(*cells))
    assert (instance.availability, instance.notes) == ("batch", ("ignored the column 'availability'",))


@pytest.mark.parametrize("wrong", ["Item", 1, ["item"], None])
def test_a_wrong_availability_in_json_is_refused(tmp_path, wrong):
    (tmp_path / "i.json").write_text(json.dumps(json.loads(THEOREM_2.read_text()) | {"availability": wrong}))
    assert "i.json: availability must be" in run("solve", tmp_path / "i.json", status=2).stderr
    if wrong is not None:
        (tmp_path / "r.json").write_text(json.dumps({"schedule": [], "availability": wrong}))
        assert "r.json: availability must be" in run("verify", THEOREM_2, tmp_path / "r.json", status=2).stderr
        with pytest.raises(InputError, match="availability must be"):
            gzmilp.read(THEOREM_2, availability=wrong)


def test_benchmarks_and_generated_instances(tmp_path):
    (tmp_path / "f.txt").write_text("3 2\n3 6\n7 2\n4 5")
    run("convert", tmp_path / "f.txt", "--availability", "item", "-o", tmp_path / "f.json")
    [imported] = gzmilp.read_flowshop(tmp_path / "f.txt", availability="item")
    assert (gzmilp.read(tmp_path / "f.json"), imported.availability) == (imported, "item")

    run(
        "generate",
        "-o",
        tmp_path / "set",
        "--class",
        "slope,worst-ujr",
        "--shape",
        "6x2",
        "--availability",
        "batch,item",
    )
    made = {path.stem: gzmilp.read(path) for path in (tmp_path / "set").iterdir()}
    batch, item = made.pop("slope-6x2-s1_10-detached-0"), made.pop("slope-6x2-s1_10-detached-item-0")
    assert (batch.families, batch.availability, item.availability) == (item.families, "batch", "item")
    assert {name: instance.availability for name, instance in made.items()} == {
        "worst-ujr-99-detached": "batch",
        "worst-ujr-99-detached-item": "item",
    }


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


def test_a_long_printed_schedule_says_what_it_leaves_out():
    instance = gzmilp.generate("uniform", 600, 3, availability="item")
    schedule = [Batch(family.name, {job.name: 1 for job in family.jobs}) for family in instance.families]
    assert "... and the rest of this batch and 1 more batches" in result_text(instance, result_of(instance, schedule))


@pytest.mark.parametrize(
    ("in_instance", "in_result", "option", "taken"),
    [
        ("item", {}, [], "item"),
        ("batch", {}, [], "batch"),
        ("batch", {"availability": "item", "makespan": 21.5}, [], "item"),
        ("item", {"availability": "batch"}, [], "batch"),
        ("item", {"instance_hash": "of an earlier release", "makespan": 31.5}, [], "batch"),
        ("batch", {"availability": "batch", "makespan": 31.5}, ["--availability", "item"], "item"),
    ],
)
def test_verify_takes_the_option_else_the_result_else_the_instance(tmp_path, in_instance, in_result, option, taken):
    gzmilp.write(replace(ITEM, availability=in_instance), tmp_path / "i.json")
    (tmp_path / "r.json").write_text(json.dumps({"schedule": [APART[0].to_dict()]} | in_result))
    outcome = run("verify", tmp_path / "i.json", tmp_path / "r.json", "--json", *option)
    findings = json.loads(outcome.stdout)
    assert (findings["availability"], findings["makespan"]) == (taken, {"item": 21.5, "batch": 31.5}[taken])
    assert ("its own figures are not checked" in outcome.stderr) == bool(option)


def test_a_stored_run_of_the_first_release_is_for_batch_availability(tmp_path):
    gzmilp.write(gzmilp.read(THEOREM_2, availability="item"), tmp_path / "i.json")
    path = min((ROOT / "tests" / "data" / "campaign-1" / "runs").iterdir())
    assert "batch availability" in run("verify", tmp_path / "i.json", path).stdout


def chart(instance, schedule):
    ax = gzmilp.plot_gantt(instance, schedule, Figure(figsize=(9, 3.4)).add_subplot())
    return ax, *([path.get_extents() for path in ax.collections[k].get_paths()] for k in (2, 4))


def test_the_chart_has_a_bar_for_each_job():
    ax, one, two = chart(ITEM, APART)
    assert [tuple(box.intervalx) for box in one] == [(2, 3), (3, 7), (7, 11), (11, 15), (15, 16)]
    assert [tuple(box.intervalx) for box in two] == [(4, 9), (9, 10.5), (11, 12.5), (15, 16.5), (16.5, 21.5)]
    assert list(ax.lines[0].get_xdata()) == [0, 15, 15, 21.5]
    assert "item availability" in ax.get_title("left")


@pytest.mark.parametrize(
    "jobs", [[Job(1, 2, count=10**6), Job(3, 1, count=6 * 10**6)], [(3 + k % 5, 1 + k % 3) for k in range(3000)]]
)
def test_jobs_too_thin_to_draw_share_bars_whose_area_is_their_work(jobs):
    family = Family((0, 0), jobs, name="f")
    schedule = [Batch("f", {job.name: job.count for job in family.jobs})]
    _, one, two = chart(Instance([family], availability="item"), schedule)
    assert len(one) < 1000 > len(two)
    work = sum(job.b * job.count for job in family.jobs)
    assert sum(box.width * box.height for box in two) / one[0].height == pytest.approx(work)


def test_solving_from_file_to_chart(tmp_path):
    paths = [tmp_path / name for name in ("r.json", "r.xlsx")]
    result = solved(THEOREM_2, "--availability", "item", "-o", paths[0], "-o", paths[1], "--gantt", tmp_path / "a.png")
    assert (result["availability"], result["status"], result["makespan"]) == ("item", "optimal", 31)
    assert sum(job["count"] for times in result["times"] for job in times["jobs"]) == 6
    for path in paths:
        said = run("verify", THEOREM_2, path, "--require-optimal").stdout
        assert "makespan 31" in said and "item availability" in said
    run("plot", THEOREM_2, paths[0], "-o", tmp_path / "b.png")
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()
    assert "item availability" in run("solve", THEOREM_2, "--availability", "item", "--start", paths[1]).stdout
    assert "batch availability" in run("solve", THEOREM_2).stdout


def test_export_says_and_heeds_the_availability(tmp_path):
    for kind in "batch", "item":
        said = run("export", THEOREM_2, "--availability", kind, "-o", tmp_path / f"{kind}.lp").stderr
        assert f"{kind} availability" in said
    assert (tmp_path / "batch.lp").read_text() != (tmp_path / "item.lp").read_text()
