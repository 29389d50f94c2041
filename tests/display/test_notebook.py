"""What a notebook shows."""

from html.parser import HTMLParser

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

import gzmilp
from gzmilp import Family, Instance

NAME = "<script>a</script> & $x$"


def cells(shown):
    """The text in a notebook's table, which may use no tag but ours."""
    texts, tags = [], set()
    page = HTMLParser()
    page.handle_data, page.handle_starttag = texts.append, lambda tag, _: tags.add(tag)
    page.feed(shown._repr_html_())
    assert "table" in tags and tags <= {"div", "p", "b", "table", "thead", "tbody", "tr", "th", "td"}
    return texts


def instance(families):
    return Instance([Family((1, 1), [(2.5, 3)], name=f"{NAME}{k}") for k in range(families)], name=NAME)


def test_a_result_leads_with_its_status_and_gap():
    result = gzmilp.solve(instance(1))
    assert repr(result).startswith("Result(status='optimal', gap=0, makespan=6.5, lower_bound=6.5, ")
    assert result.instance_hash[:8] not in repr(result)
    texts = cells(result)
    assert texts[0].startswith(NAME) and "optimal" in texts
    assert texts[-5:] == ["1", f"{NAME}0", "1", "3.5", "6.5"]


def test_a_find_shows_its_jobs():
    found = gzmilp.find_worst("ujr", steps=0)
    assert cells(found)[0] == found.headline and cells(found)[-6:] == ["1", "0", "0", "1", "1", "1"]


def test_a_long_schedule_is_cut():
    texts = cells(gzmilp.solve(instance(500), "ujr"))
    assert len(texts) < 100 and texts[-1] == "... and 488 more rows"


def test_an_instance_shows_its_first_jobs():
    texts = cells(instance(500))
    assert texts[0] == f"{NAME}: 500 jobs, 500 families, detached setups, batch availability"
    assert texts[8:15] == [f"{NAME}0", "1", "2.5", "3", "1", "1", "1"] and texts[-1] == "... and 488 more rows"


def test_no_gantt_chart_has_type_3_fonts(tmp_path):
    result = gzmilp.solve(instance(1))
    gzmilp.plot_gantt(instance(1), result, Figure().add_subplot(), path=tmp_path / "given.pdf")
    figure = gzmilp.plot_gantt(instance(1), result).figure
    figure.savefig(tmp_path / "made.pdf")
    plt.close(figure)
    for path in tmp_path / "given.pdf", tmp_path / "made.pdf":
        assert b"/FontFile2" in path.read_bytes() and b"/Type3" not in path.read_bytes()
