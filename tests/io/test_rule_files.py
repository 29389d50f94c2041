"""Plant rules in files, options, the verifier, charts, generated instances and campaigns."""

import csv
import io
import json
import runpy
from dataclasses import replace
from decimal import Decimal

import pyomo.environ as pyo
import pytest
from helpers.support import PLANT, ROOT, THEOREM_2, run, solved

import gzmilp
from gzmilp import Batch, Family, InputError, Instance, Job, Setups
from gzmilp.bench.reports.gaps import Measure

GEARS = Family((2, 2), [(4, 8)], name="gears", transport_time="2.5")
SHAFTS = Family((2, 2), [(1, 2), Job(2, 4, name="shaft", count=4)], name="shafts", max_batch_size=2, max_batches=3)
RULED = Instance([GEARS, SHAFTS], name="ruled", ready=(1, 6))
TABLE = "family,job,a,b,s1,s2,{}\nA,x,1,2,1,1,{}\nA,y,3,4,1,1,{}\nB,z,5,6,2,2,\n"


def table(header, first=2, second="", **options):
    return gzmilp.read(io.StringIO(TABLE.format(header, first, second)), **options)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".tsv", ".xlsx"])
def test_rules_come_back_from_every_format(tmp_path, suffix):
    gzmilp.write(RULED, tmp_path / f"i{suffix}")
    again = gzmilp.read(tmp_path / f"i{suffix}")
    assert (again, again.hash, again.notes) == (RULED, RULED.hash, ())


def test_a_reader_that_knows_no_rules_finds_no_kind_of_setups_in_our_table(tmp_path):
    gzmilp.write(RULED, tmp_path / "i.csv")
    for row in csv.DictReader((tmp_path / "i.csv").read_text().splitlines()):
        assert row["setups"] not in list(Setups)


def test_each_rule_counts_in_the_hash_and_no_rule_leaves_it():
    plain = gzmilp.read(THEOREM_2)
    rules = [{"max_batch_size": 2}, {"max_batches": 2}, {"transport_time": 2}, {"ready": (0, 2)}, {"ready": (2, 0)}]
    assert len({plain.hash, *(gzmilp.read(THEOREM_2, **rule).hash for rule in rules)}) == 6
    assert gzmilp.read(THEOREM_2, transport_time=0, ready=(0, 0)).hash == plain.hash
    assert RULED.hash == "3f61c60b5c4193f1a9e16b7d2fcde7e83bc796807bb0abc5073bad0b4999c3fa"  # stored results need it
    assert "rules" not in gzmilp.solve(plain).to_dict()


@pytest.mark.parametrize(
    ("own", "top", "message"),
    [
        ({"max_batch_size": 0}, {}, r"families\[0\]: family 'pins': max_batch_size must be .* at least 1, not 0"),
        ({"max_batches": 1.5}, {}, "family 'pins': max_batches must be a whole number of at least 1, not 1.5"),
        ({"max_batches": True}, {}, "max_batches must be a whole number"),
        ({"max_batch_size": 3, "max_batches": 2}, {}, "family 'pins': .* leave room for only 6 of its 7 jobs"),
        ({"transport_time": -1}, {}, "family 'pins': transport_time must not be negative"),
        ({"transport_time": "3"}, {}, "transport_time must be a number, not the text"),
        ({"max_batch": 3}, {}, "did you mean 'max_batches'"),
        ({"max_batch_size": 3}, {"availability": "item"}, "family 'pins': .* each job moves on its own"),
        ({}, {"ready": 5}, r"ready: expected \[t1, t2\]"),
        ({}, {"ready": [0, -1]}, "ready, for machine 2, must not be negative"),
    ],
)
def test_bad_rules_are_refused_with_their_place(own, top, message):
    family = {"name": "pins", "setup": [1, 1], "jobs": [{"a": 1, "b": 2, "count": 7}]}
    with pytest.raises(InputError, match=message):
        gzmilp.read(io.StringIO(json.dumps({"families": [family | own], **top})))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--max-batch-size 0", "max_batch_size must be a whole number of at least 1"),
        ("--max-batch-size 2 --max-batches 2", "theorem2.json: family 'shafts': max_batches 2 and max_batch_size 2"),
        ("--max-batch-size 2 --availability item", "batch availability only"),
        ("--ready 5", "not of the form T1,T2"),
        ("--transport-time soon", "transport_time must be a number"),
    ],
)
def test_bad_options(options, message):
    assert message in run("solve", THEOREM_2, *options.split(), status=2).stderr


def test_an_option_takes_the_place_of_the_files_rule_and_says_so(tmp_path):
    gzmilp.write(RULED, tmp_path / "i.json")
    result = solved(tmp_path / "i.json", "--transport-time", "0", "--max-batch-size", "5", "--ready", "0, 6")
    assert result["rules"] == {"max_batch_size": 5, "max_batches": {"shafts": 3}, "ready": [0, 6]}
    assert (result["makespan"], len(result["notes"])) == (36, 3)
    shown = run("show", tmp_path / "i.json").stdout
    assert "max_batch_size by family, max_batches by family, transport_time by family, ready at 1 and 6" in shown
    assert shown.split("\ngears")[1].split()[6:9] == ["none", "none", "2.5"]


def test_the_resolution_and_the_unit_take_in_the_rules():
    rounded = replace(RULED, ready=("0.9", 6), resolution=1)
    assert (rounded.ready, rounded.families[0].transport_time, rounded.families[1]) == ((1, 6), 3, SHAFTS)
    # Machine 1 starts at 0.25, and the job arrives 10 + 0.5 later.
    fine = Instance([Family((0, 0), [(10, 20)], transport_time=0.5)], ready=(0.25, 0))
    assert gzmilp.solve(fine).lower_bound == Decimal("30.75")


@pytest.mark.parametrize(
    ("header", "rule"),
    [
        ("max_batch_size", "max_batch_size"),
        ("Max. Batch Size (pcs)", "max_batch_size"),
        ("Maximum number of batches", "max_batches"),
        ("Transport time", "transport_time"),
    ],
)
def test_a_header_that_can_mean_nothing_else(header, rule):
    assert (table(header).rules, table(header).notes) == ({rule: {"A": 2}}, ())


@pytest.mark.parametrize(
    ("header", "rule"),
    [
        ("Capacity", "max_batch_size"),
        ("Max batch size (kg)", "max_batch_size"),
        ("Max batches (per day)", "max_batches"),
        ("Transport time (to customer)", "transport_time"),
    ],
)
def test_any_other_header_is_a_rule_only_if_named(header, rule):
    passed_over = table(header, columns={"count": None})
    assert not passed_over.rules
    assert f"{rule}={header}" in passed_over.notes[-1]
    assert table(header, columns={rule: header}).rules == {rule: {"A": 2}}


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (("max_batches", 2, 3), "row 3: max_batches of family 'A' is 3, which conflicts with 2 in row 2"),
        (("max_batch_size", "", 0), "row 3: family 'A': max_batch_size must be a whole number of at least 1"),
        (("max_batches,max_batch_size", "1,1", ","), "row 2: family 'A': .* room for only 1 of its 2 jobs"),
        (("Transport time (days)", 2, 2), "a is 1 with no unit"),
    ],
)
def test_a_tables_bad_rules(cells, message):
    with pytest.raises(InputError, match=message):
        table(*cells)


@pytest.mark.parametrize(
    "text",
    [
        "family,job,a,b\nA,x,1,2\nA,y,3,4\n\nfamily,s1,s2,max batches,transport time\nA,1,1,1,120\n",
        "family,job,machine,time,setup,max batches,transport time\nA,x,M1,1,2,1,\nA,x,M2,3,1,,120\n",
        "family,a (min),b (min),max batches,transport time (h)\nA,1,2,1,2\n",
    ],
)
def test_rules_in_tables_of_other_shapes(text):
    assert gzmilp.read(io.StringIO(text)).rules == {"max_batches": 1, "transport_time": 120}


def test_the_verifier_names_each_broken_rule():
    singly = [Batch("shafts", {"shaft": 1})] * 3
    assert gzmilp.verify(RULED, [Batch("shafts", {"1": 1, "shaft": 2}), *singly]).faults == (
        "job '1' of family 'gears' is missing",
        "job 'shaft' of family 'shafts' is scheduled 5 times, not 4",
        "batch 1 holds 3 jobs, but max_batch_size of family 'shafts' is 2",
        "family 'shafts' has 4 batches, but its max_batches is 3",
    )
    with pytest.raises(InputError, match="max_batch_size"):
        gzmilp.solve(RULED, start=[Batch("gears", {"1": 1}), Batch("shafts", {"1": 1, "shaft": 4})])


@pytest.mark.parametrize(
    ("setups", "availability", "setup_2", "processing_2"),
    [
        ("attached", "batch", (11, 14), (14, 16)),
        ("detached", "batch", (2, 5), (11, 13)),
        ("attached", "item", (9, 12), (12, 14)),
        ("detached", "item", (2, 5), (9, 12)),
    ],
)
def test_times_and_chart_with_a_transport_and_busy_machines(setups, availability, setup_2, processing_2):
    """The two jobs leave machine 1 at 5 and 7, and take 4 to arrive."""
    family = Family((2, 3), [Job(2, 1, count=2)], transport_time=4)
    instance = Instance([family], setups, availability=availability, ready=(1, 2))
    schedule = [Batch("1", {"1": 2})]
    assert gzmilp.verify(instance, schedule).times[0] == ((1, 3), (3, 7), setup_2, processing_2)

    from matplotlib.figure import Figure

    ax = gzmilp.plot_gantt(instance, schedule, Figure().add_subplot())
    marks = {
        shapes.get_gid(): [path.vertices[:2, 0].tolist() for path in shapes.get_paths()] for shapes in ax.collections
    }
    assert marks["busy"] == [[0, 1], [0, 2]]
    assert marks["transport"] == ([[5, 9], [7, 11]] if availability == "item" else [[7, 11]])
    crossing = 5 if (setups, availability) == ("attached", "item") else 7
    assert list(ax.lines[0].get_xdata()) == [1, crossing, crossing + 4, processing_2[1]]


def test_a_result_brings_its_rules_but_cannot_lift_the_instances(tmp_path):
    result, ruled = tmp_path / "r.json", tmp_path / "i.json"
    run("solve", THEOREM_2, "--max-batch-size", 3, "--ready", "5,0", "-o", result)
    assert "max_batch_size 3, ready at 5 and 0" in run("verify", THEOREM_2, result, "--require-optimal").stdout
    run("convert", THEOREM_2, "--max-batch-size", 1, "-o", ruled)
    answer = run("verify", ruled, result, status=1)
    assert "but max_batch_size of family 'shafts' is 1" in answer.stdout
    assert "made for other plant rules: max_batch_size 3" in answer.stderr
    assert "other plant rules" in run("solve", THEOREM_2, "--resume", result, status=2).stderr


def test_an_option_prices_a_result_under_other_rules(tmp_path):
    run("solve", THEOREM_2, "-o", tmp_path / "r.json")
    findings = json.loads(run("verify", THEOREM_2, tmp_path / "r.json", "--transport-time", 3, "--json").stdout)
    assert (findings["makespan"], findings["rules"]) == (37, {"transport_time": 3})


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


def test_generated_rules(tmp_path):
    options = "--class uniform --shape 40x4 --setups attached,detached --max-batch-size 1..5 --max-batches 1..4"
    run("generate", "-o", tmp_path, *options.split(), "--transport-time", "7", "--ready", "3,0..50")
    attached, detached = map(gzmilp.read, sorted(tmp_path.iterdir()))
    assert detached.name == "uniform-40x4-s1_10-detached-0-size1_5-batches1_4-transport7-ready3+0_50"
    assert (
        attached.rules
        == detached.rules
        == {"max_batch_size": {"1": 5, "2": 5, "3": 4, "4": 3}, "max_batches": 4, "transport_time": 7, "ready": (3, 7)}
    )
    assert [family.jobs for family in detached.families] == [
        family.jobs for family in gzmilp.generate("uniform", 40, 4).families
    ]
    too_tight = run("generate", "-o", tmp_path, "--max-batch-size", "1..2", "--max-batches", 2, status=2)
    assert "room for only 4 of its 5 jobs" in too_tight.stderr


def test_the_suite_has_each_rule_apart_and_all_together():
    groups = runpy.run_path(str(ROOT / "scripts" / "benchmarks" / "suites.py"))["rules"]()
    assert {kind: {tuple(member.rules) for member in members} for kind, members in groups.items()} == {
        "size": {("max_batch_size",)},
        "count": {("max_batches",)},
        "timing": {("transport_time", "ready")},
        "all": {("max_batch_size", "max_batches", "transport_time", "ready")},
    }
    assert len({member.hash for members in groups.values() for member in members}) == 96


def test_a_campaign_keeps_rules_apart(tmp_path):
    instances = [gzmilp.read(PLANT), gzmilp.read(PLANT, max_batches=9, ready=(0, 1))]
    gzmilp.run_campaign(instances, tmp_path, "ujr", workers=1)
    run("bench", PLANT, "-o", tmp_path, "--methods", "ujr", "--max-batch-size", 2, "--workers", 1)
    labels = [stored.rules for stored in gzmilp.read_campaign(tmp_path)]
    assert labels == ["", "max_batches ready", "max_batch_size=2"]
    groups = [row.group[1] for row in gzmilp.gap_report(tmp_path).rows]
    assert groups == ["max_batch_size=2", "max_batches ready", "none", "all"]


def test_no_ratio_is_claimed_under_rules():
    far_off = gzmilp.Run(instance="x", method="prk", status="feasible", makespan=30)
    assert Measure(far_off, 0, 10, 10).alarm
    assert not Measure(replace(far_off, rules="max_batches"), 0, 10, 10).alarm


def test_a_worst_case_under_rules():
    found = gzmilp.find_worst("ujr", max_jobs=3, steps=30, time_limit=None, max_batch_size=2, transport_time=1)
    assert found.instance.rules == {"max_batch_size": 2, "transport_time": 1}
    assert found.ratio > 1
