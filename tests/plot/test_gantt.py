"""Gantt charts."""

from unittest import mock

import pytest
from helpers.support import THEOREM_2, run, solved
from matplotlib.figure import Figure

import gzmilp


@pytest.mark.parametrize(("suffix", "mark"), [(".png", b"\x89PNG"), (".svg", b"<svg"), (".pdf", b"%PDF")])
def test_both_commands_draw_each_format(tmp_path, suffix, mark):
    solved(THEOREM_2, "-o", tmp_path / "r.json", "--gantt", tmp_path / f"a{suffix}")
    run("plot", THEOREM_2, tmp_path / "r.json", "-o", tmp_path / f"b{suffix}")
    assert all(mark in (tmp_path / f"{name}{suffix}").read_bytes()[:400] for name in "ab")


def test_what_the_chart_shows():
    instance = gzmilp.read(THEOREM_2)
    ax = gzmilp.plot_gantt(instance, gzmilp.solve(instance), Figure().add_subplot())
    _, setups_1, _, setups_2, work_2 = ax.collections
    assert [tuple(path.get_extents().intervalx) for path in work_2.get_paths()] == [(4, 8), (10, 18), (20, 34)]
    assert (bool(setups_1.get_hatch()), bool(setups_2.get_hatch()), work_2.get_hatch()) == (True, True, None)
    shafts, gears, shafts_again = map(tuple, work_2.get_facecolors())
    assert shafts == shafts_again != gears
    assert (ax.lines[0].get_xdata()[0], ax.lines[0].get_xdata()[-1]) == (0, 34)


def test_names_are_drawn_as_text(tmp_path):
    names = [r"$\nonsense{$", "_hidden", "</svg>"]
    instance = gzmilp.Instance([gzmilp.Family((1, 1), [(50, 50)], name=name) for name in names], name="$x^$")
    ax = gzmilp.plot_gantt(instance, gzmilp.solve(instance), path=tmp_path / "g.svg")
    assert [text.get_text() for text in ax.get_legend().get_texts()][:3] == names
    assert (tmp_path / "g.svg").read_text().count("</svg>") == 1


def test_an_invalid_schedule_is_not_drawn(tmp_path):
    (tmp_path / "r.json").write_text('{"schedule": []}')
    assert "is missing" in run("plot", THEOREM_2, tmp_path / "r.json", "-o", tmp_path / "g.png", status=2).stderr


def drawn(*families):
    instance = gzmilp.Instance(families)
    schedule = [gzmilp.Batch(family.name, {job.name: job.count for job in family.jobs}) for family in instance.families]
    return gzmilp.plot_gantt(instance, schedule, Figure(figsize=(9, 3.4)).add_subplot())


def test_long_names_stay_distinct():
    start, end = "Stainless hydraulic housing of the series 400, ", " with the flange of the older pattern, painted"
    names = [start + part + end for part in ("left", "right", "left" + end + "!", "left" + end + "?")]
    ax = drawn(*(gzmilp.Family((1, 1), [(50, 50)], name=name) for name in names))
    legend = [text.get_text() for text in ax.get_legend().get_texts()]
    assert (len(set(legend)), "right" in legend[1]) == (4 + 3, True)
    assert len({text.get_text() for text in ax.texts}) == 4


def test_jobs_are_named_where_there_is_room():
    few = gzmilp.Family(
        (1, 1), [gzmilp.Job(99, 99, name="spur", count=3), gzmilp.Job(99, 99, name="bevel")], name="gears"
    )
    many = gzmilp.Family((1, 1), [gzmilp.Job(2, 2, name=f"pin {k}") for k in range(50)], name="pins")
    assert {text.get_text() for text in drawn(few, many).texts} == {"gears:\nspur x3, bevel", "pins:\n50 jobs"}


def test_a_letter_that_the_usual_font_lacks_finds_another_or_warns(tmp_path, recwarn):
    letter = "\N{MATHEMATICAL BOLD FRAKTUR CAPITAL A}"  # Matplotlib brings STIX, which has it
    ax = drawn(gzmilp.Family((1, 1), [(50, 50)], name=letter))
    ax.figure.savefig(tmp_path / "g.png")
    assert (len(ax.texts[0].get_fontfamily()), recwarn.list) == (2, [])

    gzmilp.write(gzmilp.Instance([gzmilp.Family((1, 1), [(5, 5)], name="\U00016fe1")]), tmp_path / "i.json")
    with mock.patch("gzmilp.plot.labels._fonts", list):  # a machine with no other font
        said = run("solve", tmp_path / "i.json", "--gantt", tmp_path / "g.png").stderr
    assert said.count("warning: no installed font has the letters") == len(said.splitlines()) == 1
