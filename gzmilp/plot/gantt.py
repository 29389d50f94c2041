"""The Gantt chart."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from gzmilp.instance import Instance
from gzmilp.plot.labels import fit_fonts, short_names, width
from gzmilp.schedule import Schedule, Span
from gzmilp.text import counted, printable
from gzmilp.times import time_text
from gzmilp.verify import Verdict, require_valid

_LANES = {"setup_1": 1, "processing_1": 1, "setup_2": 0, "processing_2": 0}
_HALF = 0.36
_IDLE, _CRITICAL = "#e3e3e3", "#b00020"
_MOST_IN_LEGEND = 20
_LONGEST_NAME, _LONGEST_IN_LEGEND = 16, 40
_UPRIGHT_ROOM = 12
"""The letters that fit the height of a bar."""


def figure_size(schedule: Schedule) -> tuple[float, float]:
    """Wider for more batches, up to what a screen or a page can show, and higher for a long legend."""
    inches = min(24.0, max(9.0, 0.12 * len(schedule)))
    names = [name[:_LONGEST_IN_LEGEND] for name in {batch.family for batch in schedule}]
    rows = -(-(len(names) + 3) // _legend_columns(0.8 * inches, names)) if len(names) <= _MOST_IN_LEGEND else 1
    return inches, 3.3 + 0.18 * rows


def _legend_columns(inches: float, labels: Iterable[str]) -> int:
    return max(1, int(inches / (0.55 + 0.06 * max([13, *map(width, labels)]))))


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
            style = {"facecolors": [tuple(0.55 + 0.45 * part for part in face) for face in faces]}
            style |= {"hatch": "/////"} if edge else {}  # hatching is slow, and lost on bars of a pixel's width
        ax.add_collection(PolyCollection(bars, edgecolors="#333333", linewidths=edge, **style))
    _draw_critical_path(ax, verdict)
    labels = short_names(names, _LONGEST_NAME)
    _label_batches(ax, schedule, verdict, end, labels)

    ax.set(xlim=(0, end * 1.005), ylim=(-0.5, 1.5), xlabel="time")
    ax.set_yticks([1, 0], ["machine 1", "machine 2"])
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)
    name = f"{printable(instance.name, 60)}: " if instance.name else ""
    size = counted(len(schedule), "batch", "batches")
    title = f"{name}makespan {time_text(verdict.makespan)}, {size}, {instance.setups} setups"
    ax.set_title(title, loc="left", fontsize=11, parse_math=False)
    _add_legend(ax, colours if len(colours) <= min(_MOST_IN_LEGEND, len(palette)) else {})
    fit_fonts(ax.findobj(Text))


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


def _label_batches(ax: Axes, schedule: Schedule, verdict: Verdict, end: float, labels: dict[str, str]) -> None:
    """The family and its jobs wherever they fit, or else the number of jobs, or else the family alone."""
    characters = ax.bbox.width / ax.figure.dpi * 13
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for batch in schedule:
        names[batch.family] |= dict.fromkeys(batch.jobs)
    job_labels = cache(lambda family: short_names(names[family], _LONGEST_NAME))
    style: dict[str, Any] = {"ha": "center", "va": "center", "parse_math": False}
    for batch, times in zip(schedule, verdict.times, strict=True):
        for lane, span in (1, times.processing_1), (0, times.processing_2):
            start, stop = float(span.start), float(span.end)
            if (room := (stop - start) / end * characters) < 1:
                continue
            names_of = job_labels(batch.family)
            jobs = [names_of[job] + f" x{count}" * (count > 1) for job, count in batch.jobs.items() if count]
            size = [counted(sum(batch.jobs.values()), "job")]
            if batch.jobs == {batch.family: 1}:  # a job that is a family of its own
                jobs = size = []
            text, fontsize, rotation = _fitted(labels[batch.family], jobs, size, room)
            ax.text((start + stop) / 2, lane, text, fontsize=fontsize, rotation=rotation, **style)


def _fitted(family: str, jobs: list[str], size: list[str], room: float) -> tuple[str, float, int]:
    """The text, its size and its rotation, for a bar as wide as `room` letters of size 8."""
    for words in jobs, size:
        for fontsize, rotation in (8, 0), (6, 0), (8, 90), (6, 90):
            along, across = (_UPRIGHT_ROOM, room) if rotation else (room, _UPRIGHT_ROOM)
            letters, lines = along * 8 / fontsize, _wrapped(words, along * 8 / fontsize)
            if max(map(width, [family, *lines])) <= letters and 2 * (1 + len(lines)) <= across * 8 / fontsize:
                return "\n".join([family + ":" * bool(lines), *lines]), fontsize, rotation
    return family, min(8, 5 * room, 8 * _UPRIGHT_ROOM / width(family)), 90


def _wrapped(words: list[str], letters: float) -> list[str]:
    """The words with commas between, on lines of this width where they allow it."""
    lines: list[str] = []
    for word in words:
        if lines and width(joined := f"{lines[-1]}, {word}") <= letters:
            lines[-1] = joined
        else:
            lines.append(word)
    return lines


def _add_legend(ax: Axes, colours: dict[str, Any]) -> None:
    handles: list[Any] = [Patch(facecolor=colour) for colour in colours.values()]
    handles += [Patch(facecolor="white", edgecolor="#333333", hatch="/////"), Patch(facecolor=_IDLE)]
    handles.append(Line2D([], [], color=_CRITICAL, linewidth=2.2))
    labels = [*short_names(colours, _LONGEST_IN_LEGEND).values(), "setup", "idle", "critical path"]
    columns = _legend_columns(ax.bbox.width / ax.figure.dpi, labels)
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
