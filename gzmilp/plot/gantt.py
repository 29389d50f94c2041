"""The Gantt chart."""

from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from gzmilp.instance import Instance
from gzmilp.schedule import Schedule, Span
from gzmilp.text import printable
from gzmilp.times import time_text
from gzmilp.verify import Verdict, require_valid

_LANES = {"setup_1": 1, "processing_1": 1, "setup_2": 0, "processing_2": 0}
_HALF = 0.36
_IDLE, _CRITICAL = "#e3e3e3", "#b00020"
_MOST_IN_LEGEND = 20


def figure_size(schedule: Schedule) -> tuple[float, float]:
    """Wider for more batches, up to what a screen or a page can show."""
    return min(24.0, max(9.0, 0.12 * len(schedule))), 3.4


def draw_gantt(ax: Axes, instance: Instance, schedule: Schedule) -> None:
    """A colour for each family, setups hatched, idle time grey, and the critical path as a line between the lanes."""
    verdict = require_valid(instance, schedule)
    assert verdict.makespan is not None
    end = float(verdict.makespan) or 1.0
    palette = [mpl.colormaps["tab20"](k) for k in (*range(0, 20, 2), *range(1, 20, 2)) if k // 2 != 7]  # no greys
    palette = [tuple(0.25 + 0.75 * part for part in colour) for colour in palette]  # light enough for black text
    names = dict.fromkeys(batch.family for batch in schedule)
    if len(names) <= len(palette):
        names = dict.fromkeys(family.name for family in instance.families)
    colours = {name: palette[k % len(palette)] for k, name in enumerate(names)}
    faces = [colours[batch.family] for batch in schedule]
    edge = 0.6 if len(schedule) <= 60 else 0.25 if len(schedule) <= 500 else 0

    ax.add_collection(PolyCollection([_bar((0, end), lane) for lane in (0, 1)], facecolors=_IDLE, linewidths=0))
    for operation, lane in _LANES.items():
        bars = [_bar(getattr(times, operation), lane) for times in verdict.times]
        style: dict[str, Any] = {"facecolors": faces}
        if operation.startswith("setup"):
            style = {"facecolors": [tuple(0.55 + 0.45 * part for part in face) for face in faces], "hatch": "/////"}
        ax.add_collection(PolyCollection(bars, edgecolors="#333333", linewidths=edge, **style))
    _draw_critical_path(ax, verdict)
    _label_batches(ax, schedule, verdict, end)

    ax.set(xlim=(0, end * 1.005), ylim=(-0.5, 1.5), xlabel="time")
    ax.set_yticks([1, 0], ["machine 1", "machine 2"])
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)
    name = f"{printable(instance.name, 60)}: " if instance.name else ""
    title = f"{name}makespan {time_text(verdict.makespan)}, {len(schedule)} batches, {instance.setups} setups"
    ax.set_title(title, loc="left", fontsize=11, parse_math=False)
    _add_legend(ax, colours if len(colours) <= min(_MOST_IN_LEGEND, len(palette)) else {})


def _bar(span: tuple[Any, Any], lane: int) -> list[tuple[float, float]]:
    start, end = map(float, span)
    return [(start, lane - _HALF), (end, lane - _HALF), (end, lane + _HALF), (start, lane + _HALF)]


def _draw_critical_path(ax: Axes, verdict: Verdict) -> None:
    times, heights = [], []
    for batch, operation in verdict.critical_path:
        span: Span = getattr(verdict.times[batch], operation)
        times += [float(span.start), float(span.end)]
        heights += [0.585 if _LANES[operation] else 0.415] * 2
    ax.plot(times, heights, color=_CRITICAL, linewidth=2.2, solid_joinstyle="miter", solid_capstyle="butt")


def _label_batches(ax: Axes, schedule: Schedule, verdict: Verdict, end: float) -> None:
    """The family and the number of jobs, wherever they fit."""
    characters = ax.bbox.width / ax.figure.dpi * 13
    for batch, times in zip(schedule, verdict.times, strict=True):
        name, jobs = printable(batch.family, 20), sum(batch.jobs.values())
        size = f"{jobs} job" + "s" * (jobs != 1)
        for lane, span in (1, times.processing_1), (0, times.processing_2):
            start, stop = float(span.start), float(span.end)
            style: dict[str, Any] = {"ha": "center", "va": "center", "parse_math": False}
            if (room := (stop - start) / end * characters) >= max(len(name), len(size)):
                ax.text((start + stop) / 2, lane, f"{name}\n{size}", fontsize=8, **style)
            elif room >= 1:
                ax.text((start + stop) / 2, lane, printable(name, 12), fontsize=min(8, 5 * room), rotation=90, **style)


def _add_legend(ax: Axes, colours: dict[str, Any]) -> None:
    handles: list[Any] = [Patch(facecolor=colour) for colour in colours.values()]
    handles += [Patch(facecolor="white", edgecolor="#333333", hatch="/////"), Patch(facecolor=_IDLE)]
    handles.append(Line2D([], [], color=_CRITICAL, linewidth=2.2))
    labels = [printable(name, 16) for name in colours] + ["setup", "idle", "critical path"]
    columns = max(1, int(ax.bbox.width / ax.figure.dpi / (0.55 + 0.055 * max(map(len, labels)))))
    legend = ax.legend(
        handles,
        ["-"] * len(labels),
        loc="upper center",
        bbox_to_anchor=(0.5, -0.24),
        ncols=columns,
        frameon=False,
        fontsize=8,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):  # a legend would drop a label like "_a"
        text.set(text=label, parse_math=False)
