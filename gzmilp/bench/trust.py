"""The stored bounds that do not count, and what a campaign's reader must be told."""

from collections.abc import Iterable, Mapping, Sequence

from gzmilp.bench.library import Known
from gzmilp.bench.records import Run
from gzmilp.times import Time


def best_makespans(runs: Iterable[Run], library: Mapping[str, Known] | None = None) -> dict[str, Time]:
    """By each instance's hash."""
    best = {key: known.makespan for key, known in (library or {}).items()}
    for run in runs:
        if run.makespan is not None:
            best[run.instance_hash] = min(run.makespan, best.get(run.instance_hash, run.makespan))
    return best


def refutations(runs: Sequence[Run], library: Mapping[str, Known] | None = None) -> list[str]:
    """A sentence for each run whose solver was wrong. A bound that was in doubt anyway gets none."""
    best = best_makespans(runs, library)
    return [
        f"{run.label} on {run.instance}: the solver was wrong, as its bound of {run.lower_bound} is above a schedule "
        f"of {best[run.instance_hash]}; that bound is not used"
        for run in runs
        if not run.bound.doubt and run.bound.refuted_by(best.get(run.instance_hash))
    ]


def cautions(runs: Sequence[Run], library: Mapping[str, Known] | None = None) -> list[str]:
    """A sentence for each bound that is not used, and for each run that is not finished."""
    sentences = refutations(runs, library)
    in_time = sorted(runs, key=lambda run: run.stored_at) if len({run.folder for run in runs}) > 1 else runs
    for run in {run.request: run for run in in_time if run.makespan is not None}.values():
        if doubt := run.bound.doubt:
            sentences.append(
                f"{run.label} on {run.instance}: its bound of {run.lower_bound} is not used, since {doubt}; "
                "run bench with the same options to prove it again"
            )
        elif run.cut_short:
            sentences.append(
                f"{run.label} on {run.instance}: its last pass was interrupted and is in no row; run bench to finish it"
            )
    best = best_makespans(runs, library)
    for key, name in {run.instance_hash: run.instance for run in runs}.items():
        if library and key in library and not (bound := library[key].bound).counts_beside(best[key]):
            reason = bound.doubt or "a schedule shows that its solver was wrong"
            sentences.append(f"{name}: the library's bound of {bound.value} is not used, since {reason}")
    return list(dict.fromkeys(sentences))
