"""The figures that have a curve for each method: performance profiles, and makespan and bound over time."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import accumulate

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter

from gzmilp.bench.folders import read_document, run_path
from gzmilp.bench.methods.answers import as_trace
from gzmilp.bench.reports.gaps import Measure
from gzmilp.display.text import counted, printable
from gzmilp.errors import InputError
from gzmilp.io.files import about
from gzmilp.plot.figure import PaperFigure
from gzmilp.plot.labels import fit_fonts, short_names
from gzmilp.result import TracePoint

_MOST_PANELS = 6
_SHORTEST_SECONDS = 1e-3
_DASHES = ("-", "--", "-.", ":")


def profile_figure(measures: Sequence[Measure]) -> Figure:
    """Dolan and Moré's profile of the makespans and, if exact methods are compared, of the times to a proof."""
    measures = [item for item in measures if item.upper is not None and item.run.status != "bound"]
    methods = list(dict.fromkeys(item.method for item in measures))
    exact = [item for item in measures if item.run.kind == "exact"]
    compares_proofs = len({item.method for item in exact}) > 1
    figure = PaperFigure(figsize=(10 if compares_proofs else 6.5, 3.4), layout="constrained")
    axes = figure.subplots(1, 2 if compares_proofs else 1, squeeze=False).ravel()
    _draw_profile(axes[0], measures, methods, _makespan_ratio)
    axes[0].set_xlabel(f"makespan over the {'optimum' if all(item.closed for item in measures) else 'best known'}")
    if compares_proofs:
        _draw_profile(axes[1], exact, methods, _time_ratios(exact))
        axes[1].set(xscale="log", xlabel="time to a proof over that of the fastest")
        axes[1].xaxis.set_major_formatter(ScalarFormatter())
    _add_legend(figure, methods, dashed=True)
    return figure


def _makespan_ratio(item: Measure) -> float:
    return math.inf if item.run.makespan is None else 1 + item.least_gap


def _time_ratios(measures: Sequence[Measure]) -> Callable[[Measure], float]:
    def seconds(item: Measure) -> float:
        return max(item.seconds, _SHORTEST_SECONDS)

    fastest: dict[str, float] = defaultdict(lambda: math.inf)
    for item in measures:
        if item.proved:
            fastest[item.run.instance_hash] = min(fastest[item.run.instance_hash], seconds(item))
    return lambda item: seconds(item) / fastest[item.run.instance_hash] if item.proved else math.inf


def _draw_profile(
    ax: Axes, measures: Sequence[Measure], methods: list[str], ratio_of: Callable[[Measure], float]
) -> None:
    """Each instance weighs the same, and its seeds share that weight. A run that is missing never reaches a ratio."""
    ratios: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for item in measures:
        ratios[item.method][item.run.instance_hash].append(ratio_of(item))
    instances = len({item.run.instance_hash for item in measures})
    largest = max((ratio for item in measures if (ratio := ratio_of(item)) < math.inf), default=1)
    end = 1 + max(0.001, 1.05 * (largest - 1))
    for method, own in ratios.items():
        steps = sorted((ratio, 1 / len(seeds) / instances) for seeds in own.values() for ratio in seeds if ratio < end)
        shares = [0, *accumulate(weight for _, weight in steps)]
        index = methods.index(method)
        style = {"color": f"C{index}", "linestyle": _DASHES[index % len(_DASHES)], "where": "post"}
        ax.step([1, *(ratio for ratio, _ in steps), end], [*shares, shares[-1]], **style)  # type: ignore[arg-type]
    ax.set(xlim=(1, end), ylim=(0, 1.02), ylabel="share of the instances")
    ax.grid(alpha=0.3)


def trace_figure(measures: Sequence[Measure]) -> Figure:
    """A panel for each of the largest instances, with a line for each run's makespan and a dashed one for its bound."""
    instances = defaultdict(list)
    for item in measures:
        if item.run.runtime is not None:
            instances[item.run.instance_hash].append(item)
    if not instances:
        raise InputError("no run of the campaign was timed, so there is no trace to draw")
    panels = sorted(instances.values(), key=lambda own: (-(own[0].run.jobs or 0), own[0].run.instance))[:_MOST_PANELS]
    methods = list(dict.fromkeys(item.method for own in panels for item in own))
    columns = min(2, len(panels))
    rows = -(-len(panels) // columns)
    figure = PaperFigure(figsize=(10 if columns > 1 else 6.5, 0.6 + 2.8 * rows), layout="constrained")
    axes = figure.subplots(rows, columns, squeeze=False).ravel()
    for ax, own in zip(axes, panels, strict=False):
        _draw_traces(ax, own, methods)
    for ax in axes[len(panels) :]:
        ax.remove()
    label = "seconds; solid: makespan, dashed: lower bound, grey: C* where it is proved"
    if hidden := len(instances) - len(panels):
        label += f"\n{counted(hidden, 'more instance')} not shown"
    figure.supxlabel(label, fontsize=10)
    _add_legend(figure, methods, dashed=False)
    return figure


def _draw_traces(ax: Axes, measures: Sequence[Measure], methods: list[str]) -> None:
    for item in measures:
        trace = trace_of(item)
        for name, dash in ("makespan", "-"), ("lower_bound", "--"):
            points = [point for point in trace if getattr(point, name) is not None]
            moments = [max(point.seconds, _SHORTEST_SECONDS) for point in points]
            values = [float(getattr(point, name)) for point in points]
            colour = f"C{methods.index(item.method)}"
            ax.step(moments, values, dash, where="post", color=colour, linewidth=1)
            ax.plot(moments[-1:], values[-1:], "." if name == "makespan" else "_", color=colour)
    first = measures[0]
    if first.closed:
        ax.axhline(float(first.lower), color="grey", linewidth=3, alpha=0.3, zorder=0)
    ax.set_title(printable(first.run.instance, 60), fontsize=10, parse_math=False)
    ax.set_xscale("log")
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.grid(alpha=0.3)


def trace_of(item: Measure) -> list[TracePoint]:
    """That of all its passes, one after another. A pass that was stored without a trace gives its end."""
    trace = []
    before = 0.0
    for run in item.passes or (item.run,):
        path = run_path(run.folder, run.id)
        stored = read_document(path).get("trace") if run.folder else None
        with about(path):
            points = as_trace(stored) if stored else [TracePoint(run.runtime or 0, run.makespan, run.lower_bound)]
        trace += [point._replace(seconds=before + point.seconds) for point in points]
        before += run.runtime or 0
    return trace


def _add_legend(figure: Figure, methods: list[str], dashed: bool) -> None:
    lines = [
        Line2D([], [], color=f"C{index}", linestyle=_DASHES[index % len(_DASHES)] if dashed else "-")  # type: ignore[arg-type]
        for index in range(len(methods))
    ]
    legend = figure.legend(lines, ["-"] * len(lines), loc="outside right upper", frameon=False)
    for text, label in zip(legend.get_texts(), short_names(methods, 32).values(), strict=True):
        text.set(text=label, parse_math=False)
    fit_fonts(figure.findobj(Text))
