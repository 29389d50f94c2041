"""The bars of single jobs, transports and busy machines."""

import pytest
from helpers.samples import APART, ITEM
from matplotlib.figure import Figure

import gzmilp
from gzmilp import Batch, Family, Instance, Job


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

    ax = gzmilp.plot_gantt(instance, schedule, Figure().add_subplot())
    marks = {
        shapes.get_gid(): [path.vertices[:2, 0].tolist() for path in shapes.get_paths()] for shapes in ax.collections
    }
    assert marks["busy"] == [[0, 1], [0, 2]]
    assert marks["transport"] == ([[5, 9], [7, 11]] if availability == "item" else [[7, 11]])
    crossing = 5 if (setups, availability) == ("attached", "item") else 7
    assert list(ax.lines[0].get_xdata()) == [1, crossing, crossing + 4, processing_2[1]]
