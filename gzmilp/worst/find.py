"""What a search for a worst case finds, and its files."""

from dataclasses import dataclass, replace
from enum import StrEnum
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gzmilp.display.notebook import html_table
from gzmilp.display.text import JsonForm, counted
from gzmilp.instance import Instance
from gzmilp.io import SUFFIXES, check_suffix, write, write_result
from gzmilp.io.files import PathLike
from gzmilp.io.instance_json import instance_document
from gzmilp.io.json_text import write_json
from gzmilp.io.results import terms_entries
from gzmilp.plot import plot_gantt, save_figure
from gzmilp.result import RESULT_VERSION, Result, Stop
from gzmilp.schedule import Schedule
from gzmilp.times import Time, plain_number, time_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Fault(StrEnum):
    """How a method failed on an instance."""

    INVALID = "invalid"
    CRASH = "crash"
    HANG = "hang"


_FAULT_TEXTS = {Fault.INVALID: "returns an invalid schedule", Fault.CRASH: "crashes", Fault.HANG: "hangs"}


def ratio_of(makespan: Time, optimum: Time) -> Fraction:
    """If C* is 0, no job or setup takes time, and every schedule is optimal."""
    return Fraction(makespan) / Fraction(optimum) if optimum else Fraction(1)


def result_paths(path: Path) -> tuple[Path, Path]:
    """The files of the method's schedule and of an optimal one, beside that of the instance."""
    return path.with_suffix(".method.result.json"), path.with_suffix(".optimal.result.json")


@dataclass(frozen=True, kw_only=True, repr=False)
class Worst(JsonForm):
    """The worst instance that a search has found for a method. There may be worse ones."""

    method: str
    instance: Instance
    optimum: Result
    """The exact solver's result on the instance. Where there is a `ratio`, it is proved in integers."""
    schedule: Schedule | None
    """The method's. After a fault it is the invalid schedule, or None."""
    makespan: Time | None
    """That of the method's schedule; None after a fault."""
    fault: Fault | None
    error: str
    """What the fault was."""
    tried: int
    """The instances that the method was called on."""
    runtime: float
    stop: Stop
    notes: tuple[str, ...]

    @property
    def ratio(self) -> Fraction | None:
        """The method's makespan over C*; None after a fault."""
        return None if self.makespan is None else ratio_of(self.makespan, self.optimum.makespan)

    @property
    def headline(self) -> str:
        """The find in one sentence."""
        size = counted(self.instance.job_count, "job")
        if self.fault:
            return f"{self.method} {_FAULT_TEXTS[self.fault]} on {size}: {self.error}"
        assert self.ratio and self.makespan is not None
        ratio = f"{self.ratio}" if self.ratio.denominator == 1 else f"{self.ratio} = {float(self.ratio):.6g}"
        against = f"{time_text(self.makespan)} against C* = {time_text(self.optimum.makespan)}"
        return f"{self.method} reaches the ratio {ratio} on {size}: {against}"

    def to_dict(self) -> dict[str, Any]:
        """The find in JSON values. `instance` is as in an instance file, and `optimum` as in a result file."""
        return {
            "method": self.method,
            "ratio": None if self.ratio is None else float(self.ratio),
            "makespan": plain_number(self.makespan),
            "fault": None if self.fault is None else str(self.fault),
            "error": self.error,
            "tried": self.tried,
            "runtime": self.runtime,
            "stop": str(self.stop),
            "notes": list(self.notes),
            "instance": instance_document(self.instance),
            "schedule": None if self.schedule is None else self.schedule.to_list(),
            "optimum": self.optimum.to_dict(),
        }

    def write(self, path: PathLike) -> None:
        """Write the instance, and beside it NAME.method.result.json and NAME.optimal.result.json with the schedules."""
        check_suffix(path, SUFFIXES)
        method_path, optimal_path = result_paths(Path(path))
        write(self.instance, path)
        write_json(method_path, self._method_document())
        write_result(self.instance, self.optimum, optimal_path)

    def figure(self, path: PathLike | None = None) -> "Figure":
        """Gantt charts of the method's schedule and the optimal one, on one time scale. After a fault, only the second.

        They are saved if `path` is given (PNG, SVG or PDF).
        """
        from gzmilp.plot.figure import PaperFigure

        charts = [(str(self.optimum.status), self.optimum.schedule)]
        if self.schedule is not None and not self.fault:
            charts.insert(0, (self.method, self.schedule))
        figure = PaperFigure(figsize=(9, 3 * len(charts)), layout="constrained")
        axes = figure.subplots(len(charts), squeeze=False).ravel()
        for ax, (title, schedule) in zip(axes, charts, strict=True):
            plot_gantt(replace(self.instance, name=title), schedule, ax)
            ax.set_xlim(axes[0].get_xlim())
        if len(axes) > 1:
            axes[0].get_legend().remove()
            axes[0].set_xlabel("")
        if path is not None:
            save_figure(figure, path)
        return figure

    def __repr__(self) -> str:
        return f"<Worst: {self.headline}>"

    def _repr_html_(self) -> str:
        rows = [
            [family.name, *map(time_text, family.setup), time_text(job.a), time_text(job.b), str(job.count)]
            for family in self.instance.families
            for job in family.jobs
        ]
        return html_table(["family", "s1", "s2", "a", "b", "count"], rows, title=self.headline, notes=self.notes)

    def _method_document(self) -> dict[str, Any]:
        """It is written after a crash too, so that no earlier search's schedule stays under its name."""
        document: dict[str, Any] = {"version": RESULT_VERSION, "instance": self.instance.name, "method": self.method}
        document |= terms_entries(self.instance)
        if self.fault:
            document |= {"fault": str(self.fault), "error": self.error}
        else:
            document["makespan"] = self.makespan
        if self.schedule is not None:
            document["schedule"] = self.schedule.to_list()
        return document
