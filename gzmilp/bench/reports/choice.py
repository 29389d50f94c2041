"""Which of the stored runs a report shows, and under which names."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gzmilp.bench.methods.spec import parameters_text
from gzmilp.bench.records import Run
from gzmilp.display.text import counted
from gzmilp.proofs.options import METHODS


class Choice(NamedTuple):
    """One run for each thing that was asked, and a sentence on each method of which that leaves something unclear."""

    runs: list[Run]
    cautions: list[str]


def choose(runs: Iterable[Run]) -> Choice:
    """The runs may be from several folders, and those of each must come oldest first."""
    folders = defaultdict(list)
    for run in runs:
        if not run.cut_short:
            folders[run.folder].append(run)
    chosen: dict[tuple[object, ...], Run] = {}
    outdated: list[Run] = []
    for own in folders.values():
        last_code = {run.subject: run.code for run in own if run.code}
        current = []
        for run in own:
            if run.code and run.code != last_code[run.subject]:
                outdated.append(run)
            else:
                current.append(run)
        for run in _last_answers(current):
            key = run.request, parameters_text(run.parameters)
            chosen[key] = max(chosen.get(key, run), run, key=_standing)
    shown = list(chosen.values())
    return Choice(shown, _outdated_cautions(outdated, shown) + _mixture_cautions(shown))


def _last_answers(runs: Iterable[Run]) -> Iterable[Run]:
    """A failure hides the schedule of a user's earlier code, but not one of ours."""
    last: dict[tuple[str, ...], Run] = {}
    for run in runs:
        request = run.request
        has_schedule = request in last and last[request].makespan is not None
        if not (run.kind in METHODS and run.makespan is None and has_schedule):
            last[request] = run
    return last.values()


def _standing(run: Run) -> tuple[bool, bool, float, str]:
    """Of two folders' answers the later counts, never the better; but `exact` counts with the most time that it had."""
    limit = math.inf if run.time_limit is None else run.time_limit
    return run.status != "failed", not run.doubtful, limit, run.stored_at


def _outdated_cautions(outdated: Sequence[Run], shown: Sequence[Run]) -> list[str]:
    """Of runs that the present code has made again, nothing needs to be said."""

    def asked(run: Run) -> tuple[object, ...]:
        return run.subject, run.seed, "" if run.kind == "exact" else run.limit

    if not outdated:
        return []
    answered = set(map(asked, shown))
    lost = {asked(run): run.label for run in outdated if asked(run) not in answered}
    return [
        f"{label}: left out {counted(count, 'run')} of earlier code or parameters; run bench to make them again"
        for label, count in sorted(Counter(lost.values()).items())
    ]


def _mixture_cautions(shown: Sequence[Run]) -> list[str]:
    codes = defaultdict(set)
    for run in shown:
        if run.code and run.instance_hash:
            codes[run.label, parameters_text(run.parameters)].add(run.code)
    return [
        f"{label}: its figures mix {len(own)} versions of its code; run bench on all its instances with one"
        for (label, _), own in sorted(codes.items())
        if len(own) > 1
    ]


def labels(runs: Sequence[Run]) -> list[str]:
    """For each run, the name of its rows. It has the parameters, and the time limit, if the method has several."""
    parameters = defaultdict(set)
    limits = defaultdict(set)
    for run in runs:
        if run.instance_hash:
            parameters[run.label].add(parameters_text(run.parameters))
        if run.instance_hash and run.kind != "exact":
            limits[run.label].add(run.limit)
    names = []
    for run in runs:
        parts = [run.label]
        if len(parameters[run.label]) > 1 and run.parameters:
            parts.append(parameters_text(run.parameters))
        if len(limits[run.label]) > 1 and run.instance_hash and run.limit:
            parts.append(f"time_limit={run.limit}")
        names.append(" ".join(parts))
    return names
