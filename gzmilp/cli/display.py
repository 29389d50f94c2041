"""What a person sees on the terminal."""

import logging
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import islice

from gzmilp.cli.common import complain
from gzmilp.display.text import aligned, counted, printable, with_copies
from gzmilp.instance import Instance, terms_text
from gzmilp.result import Progress, Result, SolverWork
from gzmilp.schedule import Batch, Span
from gzmilp.times import MAX_DIGITS, Time, from_scaled, time_text

_MOST_LINES, _MOST_JOBS = 300, 8
_FLOATING = "floating: the bound rests on the solver's floating point, and was not proved in integers"


def summary(instance: Instance) -> str:
    """Its size and its terms."""
    families = counted(len(instance.families), "family", "families")
    return f"{counted(instance.job_count, 'job')}, {families}, {terms_text(instance)}"


def result_text(instance: Instance, result: Result) -> str:
    """The figures, the batches, and the heuristics' distance."""
    optimal = result.status == "optimal"
    told = instance.notes if sys.stdout.isatty() and sys.stderr.isatty() else ()  # they stand just above
    unit = f" {printable(instance.shown_unit, 30)}" if instance.unit else ""
    facts = [
        ["instance", f"{printable(instance.name)}: {summary(instance)}"],
        ["status", result.status if optimal else f"{result.status} (stopped: {result.stop.replace('_', ' ')})"],
        ["makespan", f"{figure(instance, result.makespan)} (found by {result.found_by})"],
        ["lower bound", f"{figure(instance, result.lower_bound)} (proved by {result.proved_by})"],
        *([["arithmetic", _FLOATING]] if result.arithmetic == "floating" else []),
        ["gap", _percent(result.gap)],
        ["time", f"{result.runtime:.2f} s"],
        *([["solver", _solver_text(instance, result.solver_work)]] if result.solver_work else []),
        *(["note", printable(note)] for note in result.notes if note not in told),
    ]
    first, second = (printable(name, 20) for name in instance.machine_names)
    setups = [f"{first} setup", f"{second} setup"] if instance.machines else ["setup 1", "setup 2"]
    batches = [["batch", "family", setups[0], first, setups[1], second, "jobs"]]
    lines = list(islice(_schedule_lines(instance, result), _MOST_LINES + 1))
    batches += lines[:_MOST_LINES]
    footer = _hidden(result, lines) + "* critical batch" + (f"; times are in{unit}" if unit else "")
    heuristics = [["heuristic", "makespan", "above C*" if optimal else "above this schedule"]]
    heuristics += [
        [name.upper(), instance.shown(value), _above(value, result.makespan)]
        for name, value in result.heuristics.items()
    ]
    return "\n\n".join([aligned(facts, {0, 1}), f"{aligned(batches, {1, 6})}\n{footer}", aligned(heuristics, {0})])


def _solver_text(instance: Instance, work: SolverWork) -> str:
    size = f"{work.rows:,} rows and {work.columns:,} columns"
    parts = [f"1 model of {size}" if work.models == 1 else f"{work.models:,} models of up to {size}"]
    if work.nodes is not None:
        parts.append(counted(work.nodes, "node"))
    if work.root_bound is not None:
        parts.append(f"root bound {instance.shown(work.root_bound)}")
    return ", ".join([*parts, f"{work.seconds:.2f} s"])


def figure(instance: Instance, time: Time) -> str:
    """With its unit. A clock time has its seconds beside it, which are what JSON has."""
    plain = f"{time_text(time)} {printable(instance.unit, 30)}".strip()
    return f"{instance.shown(time)} {instance.clock} = {plain}" if instance.clock else plain


def _schedule_lines(instance: Instance, result: Result) -> Iterator[list[str]]:
    """A line for each part of a batch that has times of its own. Only the first names the batch and its setups."""
    for index, (batch, times) in enumerate(zip(result.schedule, result.times, strict=True)):
        mark = "*" if index == result.critical_batch else ""
        names = [f"{mark}{index + 1}", printable(batch.family, 30)]
        for later, (part, own) in enumerate(times.parts(batch)):
            setup_1, one, setup_2, two = (_span(span, instance) for span in own)
            yield (
                ["", "", "", one, "", two, _jobs(part)] if later else [*names, setup_1, one, setup_2, two, _jobs(part)]
            )


def _hidden(result: Result, lines: list[list[str]]) -> str:
    """What follows the lines that are shown."""
    if len(lines) <= _MOST_LINES:
        return ""
    batches = len(result.schedule) - sum(bool(line[0]) for line in lines[:_MOST_LINES])
    rest = [] if lines[_MOST_LINES][0] else ["the rest of this batch"]
    if batches > 0:
        rest.append(f"{batches} more batches")
    return f"... and {' and '.join(rest)}, which --json and -o give\n"


def _percent(share: float) -> str:
    """A gap that is not 0 never shows as 0."""
    return f"{100 * share:.2f}%" if share == 0 or abs(share) >= 1e-4 else f"{100 * share:.1g}%"


def _above(value: Time, base: Time) -> str:
    return _percent(float(Fraction(value) / Fraction(base) - 1) if base else 0)


def _span(span: Span, instance: Instance) -> str:
    """Multiples of a resolution such as 1/60 are cut to the digits that tell them apart."""
    ends = map(instance.shown, span)
    if (unit := instance.resolution) and 10**MAX_DIGITS % unit.denominator:
        places = len(str(unit.denominator)) + 1
        ends = map(instance.shown, (from_scaled(round(Fraction(time) * 10**places), places) for time in span))
    return "..".join(ends)


def _jobs(batch: Batch) -> str:
    runs = batch.runs
    names = [with_copies(printable(name, 20), count) for name, count in runs[:_MOST_JOBS]]
    if len(runs) > _MOST_JOBS:
        names.append(f"... ({sum(batch.jobs.values())} jobs)")
    return ", ".join(names)


@contextmanager
def live_progress(
    wanted: bool, shown: Callable[[Time], str] = time_text
) -> Iterator[Callable[[Progress], None] | None]:
    """A line on standard error that follows the run, if that is a terminal."""
    if not wanted or not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    with Live(console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False) as live:

        def show(state: Progress) -> None:
            figures = f"makespan {shown(state.makespan or 0)}  bound {shown(state.lower_bound)}"
            live.update(
                Text(f"{state.phase:10} {figures}  gap {_percent(state.gap)}  {state.seconds:.1f} s"), refresh=True
            )

        yield show


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    """A campaign's bar on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    with progress.Progress("runs", *columns, console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


@contextmanager
def shown_warnings() -> Iterator[None]:
    """Each warning of the block as one line on standard error."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        complain(f"warning: {message}")


@contextmanager
def shown_log(level: int) -> Iterator[None]:
    """The library's log from this level up, on standard error."""
    logger, handler = logging.getLogger("gzmilp"), logging.StreamHandler(sys.stderr)
    previous = logger.level
    logger.setLevel(level)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(previous)
