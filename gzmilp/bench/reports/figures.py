"""The figures on a report's page: the distributions of gaps, and proofs over time."""

import textwrap
from collections import defaultdict
from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from gzmilp.bench.records import Run, availabilities
from gzmilp.bench.reports.gaps import Measure
from gzmilp.display.text import counted, printable
from gzmilp.plot.figure import PaperFigure
from gzmilp.plot.labels import fit_fonts, short_names

_MOST_PANELS = 40


def gap_figure(measures: Sequence[Measure]) -> Figure:
    """For each class, set of plant rules and availability, a box for each method's gaps to proved optima."""
    gaps: dict[tuple[str, str], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    closed: dict[tuple[str, str], dict[str, bool]] = defaultdict(dict)
    for measure in measures:
        panel = _heading(measure.run), measure.run.availability
        closed[panel][measure.run.instance_hash] = measure.closed
        if measure.closed and measure.run.makespan is not None:
            gaps[panel][measure.method].append(100 * measure.least_gap)
    methods = list(dict.fromkeys(measure.method for measure in measures))
    kinds = availabilities(measure.run for measure in measures)
    classes = sorted(gaps)[:_MOST_PANELS] or [("no proved optimum", "")]
    columns = min(4, len(classes))
    rows = -(-len(classes) // columns)
    figure = PaperFigure(figsize=(10, rows * (1.2 + 0.36 * len(methods))), layout="constrained")
    axes = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    for ax, (heading, kind) in zip(axes, classes, strict=False):
        for k, method in enumerate(methods):
            if values := gaps[heading, kind][method]:
                dots = {"marker": ".", "markersize": 4}
                box = ax.boxplot(
                    values, positions=[k], widths=0.6, orientation="horizontal", patch_artist=True, flierprops=dots
                )
                box["boxes"][0].set_facecolor(f"C{k}")
                box["medians"][0].set_color("black")
        title = f"{heading}, {kind}" if len(kinds) > 1 and kind else heading
        instances = closed.get((heading, kind), {})
        if not all(instances.values()):
            title += f" ({sum(instances.values())} of {len(instances)} proved)"
        ax.set_title(title, fontsize=10, parse_math=False)
        ax.set_xscale("symlog", linthresh=0.1, linscale=0.5)
        ax.set_xticks([0, 0.1, 1, 10, 100], ["0", "0.1", "1", "10", "100"])
        ax.set_xlim(-0.03, 1.3 * max([100, *(m.least_gap * 100 for m in measures if m.closed and m.least_gap < 1e6)]))
        ax.set_yticks(range(len(methods)), list(short_names(methods, 32).values()), parse_math=False)
        ax.set_ylim(len(methods) - 0.4, -0.6)
        ax.grid(axis="x", alpha=0.3)
    for ax in axes[len(classes) :]:
        ax.remove()
    for ax in axes[len(classes) - columns : len(classes)]:  # the lowest of each column
        ax.tick_params(labelbottom=True)
    label = "gap to the proved optimum (%)"
    if kinds:
        label += f", {' and '.join(kinds)} availability"
    if hidden := len(closed.keys() - set(classes)):
        label += f"; {counted(hidden, 'more class', 'more classes')} not shown"
    figure.supxlabel(label, fontsize=10)
    fit_fonts(figure.findobj(Text))
    return figure


def _heading(run: Run) -> str:
    return "\n".join([printable(run.job_class, 30), *textwrap.wrap(printable(run.rules), 30)])


def solved_figure(measures: Sequence[Measure]) -> Figure:
    """For each method and availability, how many runs had ended with a proof by each time."""
    figure = PaperFigure(figsize=(10, 3.4), layout="constrained")
    ax = figure.add_subplot()
    mixed = len(availabilities(measure.run for measure in measures)) > 1
    methods: dict[str, list[Measure]] = defaultdict(list)
    for measure in measures:
        name = f"{measure.run.availability or '?'}: {measure.method}" if mixed else measure.method
        methods[name].append(measure)
    end = 1.2 * max([0.01, *(measure.seconds for measure in measures)])
    lines = []
    for k, own in enumerate(methods.values()):
        times = sorted(max(m.seconds, 1e-3) for m in own if m.proved)
        lines += ax.step([1e-3, *times, end], [*range(len(times) + 1), len(times)], where="post", color=f"C{k}")
    ax.set(xscale="log", xlim=(1e-3, end), xlabel="seconds", ylabel="runs proved optimal")
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.yaxis.set_major_formatter(ScalarFormatter())
    ax.grid(alpha=0.3)
    legend = ax.legend(lines, ["-"] * len(lines), loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    for text, label in zip(legend.get_texts(), short_names(methods, 32).values(), strict=True):
        text.set(text=label, parse_math=False)
    fit_fonts(legend.get_texts())
    return figure
