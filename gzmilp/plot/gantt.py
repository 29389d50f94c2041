"""The Gantt chart."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

from gzmilp.display.text import counted, printable, with_copies
from gzmilp.instance import Instance, rule_texts
from gzmilp.plot.bars import Bar
from gzmilp.plot.clock import show_clock_times
from gzmilp.plot.labels import fit_fonts, short_names, width
from gzmilp.schedule import Schedule
from gzmilp.verify import Verdict

_LANES = (1, 0)
"""The heights of machine 1 and machine 2."""
_HALF = 0.36
_IDLE, _CRITICAL = "#e3e3e3", "#b00020"
_BUSY, _TRANSPORT = "#555555", "#1f3a5f"
_MOST_IN_LEGEND = 20
_LONGEST_NAME, _LONGEST_MACHINE, _LONGEST_IN_LEGEND = 16, 24, 40
_UPRIGHT_ROOM = 12
"""The letters that fit the height of a bar."""


def figure_size(bars: list[Bar]) -> tuple[float, float]:
    """Wider for more bars in a lane, up to what a screen or a page can show, and higher for a long legend."""
    inches = min(24.0, max(9.0, 0.12 * len(bars)))
    names = [name[:_LONGEST_IN_LEGEND] for name in {bar.batch.family for bar in bars}]
    rows = -(-(len(names) + 3) // _legend_columns(0.8 * inches, names)) if len(names) <= _MOST_IN_LEGEND else 1
    return inches, 3.3 + 0.18 * rows


def _legend_columns(inches: float, labels: Iterable[str]) -> int:
    return max(1, int(inches / (0.55 + 0.06 * max([13, *map(width, labels)]))))


def draw_gantt(
    ax: Axes, instance: Instance, schedule: Schedule, verdict: Verdict, bars: tuple[list[Bar], list[Bar]]
) -> None:
    """A colour for each family, setups hatched, idle time grey, and the critical path as a line between the lanes."""
    assert verdict.makespan is not None
    end = float(verdict.makespan) or 1.0
    palette = [mpl.colormaps["tab20"](k) for k in (*range(0, 20, 2), *range(1, 20, 2)) if k // 2 != 7]  # no greys
    palette = [tuple(0.25 + 0.75 * part for part in colour) for colour in palette]  # light enough for black text
    names = dict.fromkeys(batch.family for batch in schedule)
    if len(names) <= len(palette):
        names = dict.fromkeys(family.name for family in instance.families)
    colours = {name: palette[k % len(palette)] for k, name in enumerate(names)}
    pale = [tuple(0.55 + 0.45 * part for part in colours[batch.family]) for batch in schedule]
    edge = 0.6 if len(bars[0]) <= 60 else 0.25 if len(schedule) <= 500 else 0
    outline: dict[str, Any] = {"edgecolors": "#333333", "linewidths": edge}
    hatch: dict[str, Any] = {"hatch": "/////"} if edge else {}  # hatching is slow, and lost on bars of a pixel's width

    ax.add_collection(PolyCollection([_corners((0, end), lane) for lane in (0, 1)], facecolors=_IDLE, linewidths=0))
    for lane, setup, work in zip(_LANES, ("setup_1", "setup_2"), bars, strict=True):
        setups = [_corners(getattr(times, setup), lane) for times in verdict.times]
        ax.add_collection(PolyCollection(setups, facecolors=pale, **outline, **hatch))
        shapes = [_corners((bar.start, bar.end), lane, bar.busy) for bar in work]
        ax.add_collection(PolyCollection(shapes, facecolors=[colours[bar.batch.family] for bar in work], **outline))
    transports = {family.name: float(family.transport_time) for family in instance.families}
    marks = _draw_busy_time(ax, instance) | _draw_transports(ax, bars[0], transports)
    _draw_critical_path(ax, instance, schedule, verdict, transports)
    _label_bars(ax, schedule, bars, end, short_names(names, _LONGEST_NAME))

    ax.set(xlim=(0, end * 1.005), ylim=(-0.5, 1.5))
    ax.set_xlabel(f"time ({printable(instance.shown_unit, 30)})" if instance.unit else "time", parse_math=False)
    if instance.clock:
        show_clock_times(ax.xaxis, instance.clock)
    machines = short_names(instance.machine_names, _LONGEST_MACHINE)
    ax.set_yticks(_LANES, [machines[name] for name in instance.machine_names], parse_math=False)
    ax.tick_params(axis="y", length=0)
    ax.spines[["top", "right", "left"]].set_visible(False)
    name = f"{printable(instance.name, 60)}: " if instance.name else ""
    size = counted(len(schedule), "batch", "batches")
    terms = f"{instance.setups} setups, {instance.availability} availability"
    facts = f"makespan {instance.shown(verdict.makespan)}, {size}, {terms}"
    title = name + facts if width(name + facts) <= ax.bbox.width / ax.figure.dpi * 13 else f"{name}\n{facts}".strip()
    if instance.rules:
        title += "\n" + ", ".join(rule_texts(instance.rules, instance.shown))
    ax.set_title(title, loc="left", fontsize=11, parse_math=False)
    _add_legend(ax, colours if len(colours) <= min(_MOST_IN_LEGEND, len(palette)) else {}, marks)
    fit_fonts(ax.findobj(Text))


def _corners(span: tuple[Any, Any], lane: int, height: float = 1) -> list[tuple[float, float]]:
    (start, end), half = map(float, span), _HALF * height
    return [(start, lane - half), (end, lane - half), (end, lane + half), (start, lane + half)]


def _draw_busy_time(ax: Axes, instance: Instance) -> dict[str, Any]:
    """A dark block until each machine is ready. Like `_draw_transports`, it returns what it adds to the legend."""
    blocks = [_corners((0, moment), lane) for moment, lane in zip(instance.ready, _LANES, strict=True) if moment]
    if not blocks:
        return {}
    ax.add_collection(PolyCollection(blocks, facecolors=_BUSY, linewidths=0, gid="busy"))
    return {"still busy": Patch(facecolor=_BUSY)}


def _draw_transports(ax: Axes, ones: list[Bar], transports: dict[str, float]) -> dict[str, Any]:
    """A line from each bar's end on machine 1 to its arrival at machine 2."""
    lines = [
        [(bar.end, _LANES[0] - _HALF), (bar.end + transports[bar.batch.family], _LANES[1] + _HALF)]
        for bar in ones
        if transports[bar.batch.family]
    ]
    if not lines:
        return {}
    thickness = 1.0 if len(lines) <= 60 else 0.3
    ax.add_collection(LineCollection(lines, colors=_TRANSPORT, linewidths=thickness, gid="transport"))
    return {"transport": Line2D([], [], color=_TRANSPORT, linewidth=1.0)}


def _draw_critical_path(
    ax: Axes, instance: Instance, schedule: Schedule, verdict: Verdict, transports: dict[str, float]
) -> None:
    ready_1, ready_2 = map(float, instance.ready)
    crossing, end = float(verdict.crossing or 0), float(verdict.makespan or 0)
    on_machine_1 = [index for index, operation in verdict.critical_path if operation == "processing_1"]
    times, heights = [ready_2, end], [0.415, 0.415]
    if on_machine_1:
        arrival = crossing + transports[schedule[on_machine_1[-1]].family]
        times, heights = [ready_1, crossing, arrival, end], [0.585, 0.585, 0.415, 0.415]
    ax.plot(times, heights, color=_CRITICAL, linewidth=2.2, solid_joinstyle="miter", solid_capstyle="butt")


def _label_bars(
    ax: Axes, schedule: Schedule, bars: tuple[list[Bar], list[Bar]], end: float, labels: dict[str, str]
) -> None:
    """The family and its jobs wherever they fit, or else the number of jobs, or else one name alone."""
    characters = ax.bbox.width / ax.figure.dpi * 13
    names: dict[str, dict[str, None]] = defaultdict(dict)
    for batch in schedule:
        names[batch.family] |= dict.fromkeys(batch.jobs)
    job_labels = cache(lambda family: short_names(names[family], _LONGEST_NAME))
    style: dict[str, Any] = {"ha": "center", "va": "center", "parse_math": False}
    for lane, work in zip(_LANES, bars, strict=True):
        for start, stop, batch, _, only in work:
            if (room := (stop - start) / end * characters) < 1:
                continue
            names_of = job_labels(batch.family)
            jobs = [with_copies(names_of[job], count) for job, count in batch.runs if count]
            size = [counted(sum(batch.jobs.values()), "job")]
            if batch.jobs == {batch.family: 1} and len(names_of) == 1:  # a job that is a family of its own
                jobs = size = []
            family = labels[batch.family]
            text, fontsize, rotation = _fitted(family, jobs, size, names_of[only] if only else family, room)
            ax.text((start + stop) / 2, lane, text, fontsize=fontsize, rotation=rotation, **style)


def _fitted(family: str, jobs: list[str], size: list[str], alone: str, room: float) -> tuple[str, float, int]:
    """The text, its size and its rotation, for a bar as wide as `room` letters of size 8."""
    for words in jobs, size:
        for fontsize, rotation in (8, 0), (6, 0), (8, 90), (6, 90):
            along, across = (_UPRIGHT_ROOM, room) if rotation else (room, _UPRIGHT_ROOM)
            letters, lines = along * 8 / fontsize, _wrapped(words, along * 8 / fontsize)
            if max(map(width, [family, *lines])) <= letters and 2 * (1 + len(lines)) <= across * 8 / fontsize:
                title = f"{family}:" if lines else family
                return "\n".join([title, *lines]), fontsize, rotation
    return alone, min(8, 5 * room, 8 * _UPRIGHT_ROOM / width(alone)), 90


def _wrapped(words: list[str], letters: float) -> list[str]:
    """The words with commas between, on lines of this width where they allow it."""
    lines: list[str] = []
    for word in words:
        if lines and width(joined := f"{lines[-1]}, {word}") <= letters:
            lines[-1] = joined
        else:
            lines.append(word)
    return lines


def _add_legend(ax: Axes, colours: dict[str, Any], marks: dict[str, Any]) -> None:
    handles: list[Any] = [Patch(facecolor=colour) for colour in colours.values()]
    handles += [Patch(facecolor="white", edgecolor="#333333", hatch="/////"), Patch(facecolor=_IDLE)]
    handles += [*marks.values(), Line2D([], [], color=_CRITICAL, linewidth=2.2)]
    labels = [*short_names(colours, _LONGEST_IN_LEGEND).values(), "setup", "idle", *marks, "critical path"]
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
