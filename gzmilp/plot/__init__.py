"""Pictures. Matplotlib is loaded only when one is drawn."""

import warnings
from typing import TYPE_CHECKING

from gzmilp.errors import check_type
from gzmilp.instance import Instance, check_instance
from gzmilp.io import check_suffix
from gzmilp.io.files import PathLike, replacing
from gzmilp.result import Result
from gzmilp.schedule import Schedule, ScheduleLike
from gzmilp.verify import require_valid

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def plot_gantt(
    instance: Instance, schedule: Result | ScheduleLike, ax: "Axes | None" = None, *, path: PathLike | None = None
) -> "Axes":
    """Draw the schedule on `ax` or on a new figure, and save the figure if `path` is given (PNG, SVG or PDF)."""
    from matplotlib.axes import Axes

    from gzmilp.plot.bars import work_bars
    from gzmilp.plot.figure import PaperFigure
    from gzmilp.plot.gantt import draw_gantt, figure_size

    check_instance(instance)
    check_type("ax", ax, Axes | None, "a Matplotlib Axes")
    if path is not None:
        check_suffix(path, PICTURE_SUFFIXES)
    batches = schedule.schedule if isinstance(schedule, Result) else Schedule(schedule)
    verdict = require_valid(instance, batches)
    bars = work_bars(instance, batches, verdict)
    if ax is None and path is None:
        import matplotlib.pyplot as plt

        ax = plt.figure(figsize=figure_size(bars[0]), layout="constrained", FigureClass=PaperFigure).add_subplot()
    elif ax is None:
        ax = PaperFigure(figsize=figure_size(bars[0]), layout="constrained").add_subplot()
    draw_gantt(ax, instance, batches, verdict, bars)
    if path is not None:
        save_figure(ax.get_figure(root=True), path)  # type: ignore[arg-type]
    return ax


def save_figure(figure: "Figure", path: PathLike) -> None:
    """Write the figure, atomically, in the format that the suffix names."""
    from gzmilp.plot.figure import journal_fonts

    suffix = check_suffix(path, PICTURE_SUFFIXES)
    with replacing(path) as scratch, warnings.catch_warnings(), journal_fonts():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `fit_fonts` has said so once
        figure.savefig(scratch, format=suffix[1:], dpi=150)
