"""Item availability from one command to the next."""

from helpers.samples import result_of
from helpers.support import THEOREM_2, run, solved

import gzmilp
from gzmilp import Batch
from gzmilp.cli.display import result_text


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


def test_a_long_printed_schedule_says_what_it_leaves_out():
    instance = gzmilp.generate("uniform", 600, 3, availability="item")
    schedule = [Batch(family.name, {job.name: 1 for job in family.jobs}) for family in instance.families]
    assert "... and the rest of this batch and 1 more batches" in result_text(instance, result_of(instance, schedule))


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
