"""What a run tells its caller, in the instance's names and units: progress on the way, and a verified result."""

import logging
import platform
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache

from gzmilp.core.certificate import certificate_text
from gzmilp.core.encoding import Encoding
from gzmilp.core.incumbent import Incumbent, Standing
from gzmilp.core.problem import IntBatch
from gzmilp.core.trace import thinned
from gzmilp.core.version import __version__
from gzmilp.errors import DisagreementError
from gzmilp.heuristics import PUBLISHED
from gzmilp.heuristics.published import Outcome
from gzmilp.instance import rounding_notes
from gzmilp.proofs.options import Options
from gzmilp.result import Progress, Result, SolverWork, Stop, TracePoint
from gzmilp.schedule import Schedule
from gzmilp.times import Time
from gzmilp.verify import Verdict, examine

logger = logging.getLogger("gzmilp.solve")


class Account:
    """That of one incumbent. `heuristics` has what the published ones gave, and `decode` names its batches."""

    def __init__(
        self,
        encoding: Encoding,
        incumbent: Incumbent,
        options: Options,
        heuristics: Mapping[str, Outcome],
        progress: Callable[[Progress], None] | None,
        decode: Callable[[Iterable[IntBatch]], Schedule] | None = None,
    ) -> None:
        self._decode = decode or encoding.decode
        self._encoding = encoding
        self._incumbent = incumbent
        self._clock = incumbent.clock
        self._options = options
        self._heuristics = {name: encoding.time(outcome.makespan) for name, outcome in heuristics.items()}
        self._progress = progress
        self._hash = encoding.instance.hash
        self._notes = encoding.instance.notes + rounding_notes(encoding.instance)
        self._logged: tuple[Time | None, Time] | None = None

    def report(self) -> None:
        """Log a change of makespan or bound, and call the caller's `progress`."""
        incumbent = self._incumbent
        upper = self._encoding.time(incumbent.makespan) if incumbent.schedule else None
        lower = self._encoding.time(incumbent.bound)
        seconds = self._clock.elapsed()
        if self._logged != (upper, lower):
            self._logged = upper, lower
            line = "%.2f s: makespan %s (%s), bound %s (%s)"
            logger.info(line, seconds, upper, incumbent.found_by, lower, incumbent.proved_by)
        if self._progress:
            self._progress(Progress(phase=incumbent.log.phase, makespan=upper, lower_bound=lower, seconds=seconds))

    def interim(self, standing: Standing) -> Result:
        """The result if the run were interrupted now."""
        return self._result(standing, Stop.INTERRUPTED, paced=True)

    def final(self) -> Result:
        """The result of a run that has ended. Cancelling a long verification raises `CancelledError`."""
        stop = self._stop()
        self._incumbent.log.phase = "verify"
        self._clock.tick()
        return self._result(self._incumbent.standing(), stop, paced=True)

    def hasty(self) -> Result:
        """The result of a run that has to end at once."""
        self._clock.cancel()
        self._incumbent.fall_back()
        return self._result(self._incumbent.standing(), self._stop(), paced=False)

    def certified(self, result: Result) -> Result:
        """The result with its certificate, and with a note if that leaves a gap."""
        encoding, incumbent = self._encoding, self._incumbent
        notes = result.notes
        if incumbent.bound < incumbent.makespan:
            note = f"the certificate holds the bound {result.lower_bound}, and does not prove the schedule optimal"
            if (uncertified := max(incumbent.uncertified, incumbent.claim.value)) > incumbent.bound:
                note += f"; a bound of {encoding.time(uncertified)} was found, but not by a route that can be certified"
            notes += (note,)
        certificate = certificate_text(
            encoding.instance, encoding.unit, incumbent.makespan, incumbent.bound, result.schedule, incumbent.proof
        )
        return replace(result, certificate=certificate, notes=notes, runtime=round(self._clock.elapsed(), 4))

    def _result(self, standing: Standing, stop: Stop, paced: bool) -> Result:
        encoding, instance = self._encoding, self._encoding.instance
        schedule, verdict = self._verified(standing, paced)
        assert verdict.critical_batch is not None
        notes = [*self._notes, *self._incumbent.log.notes, *self._refutation_notes(standing)]
        if self._options.solver_options and not self._incumbent.log.solver_work and stop is not Stop.INTERRUPTED:
            notes.append("no MILP solver ran, so the solver's options had no effect")
        runtime = round(self._clock.elapsed(), 4)
        return Result(
            instance=instance.name,
            instance_hash=self._hash,
            setups=instance.setups,
            availability=instance.availability,
            method=self._options.method,
            makespan=encoding.time(standing.makespan),
            lower_bound=encoding.time(standing.bound.value),
            stop=stop,
            found_by=standing.found_by,
            proved_by=standing.bound.route,
            arithmetic=standing.bound.arithmetic,
            schedule=schedule,
            times=verdict.times,
            critical_batch=verdict.critical_batch,
            heuristics=dict(self._heuristics),
            notes=tuple(dict.fromkeys(notes)),
            options=self._options.to_dict(),
            versions=dict(_versions()),
            resolution=instance.resolution,
            rules=instance.rules,
            runtime=runtime,
            solver_work=self._solver_work(standing),
            trace=self._trace(standing, runtime),
        )

    def _verified(self, standing: Standing, paced: bool) -> tuple[Schedule, Verdict]:
        encoding = self._encoding
        pace = self._clock.pace if paced and len(standing.schedule) > self._clock.few_batches else iter
        schedule = self._decode(pace(standing.schedule))
        verdict = examine(encoding.instance, schedule, pace, with_path=False)
        if verdict.makespan != (makespan := encoding.time(standing.makespan)):
            found = "; ".join(verdict.faults[:3]) or f"a makespan of {verdict.makespan}, not {makespan}"
            raise DisagreementError(f"the verifier rejects the schedule from '{standing.found_by}': {found}")
        return schedule, verdict

    def _refutation_notes(self, standing: Standing) -> list[str]:
        if standing.refutation is None:
            return []
        claim, found_by = standing.refutation
        return [
            f"the solver was wrong: a schedule from '{found_by}' refutes the bound of "
            f"{self._encoding.time(claim.value)} from '{claim.route}', which is withdrawn"
        ]

    def _solver_work(self, standing: Standing) -> SolverWork | None:
        models = list(self._incumbent.log.solver_work.copy().values())
        if not models:
            return None
        nodes = [model.nodes for model in models if model.nodes is not None]
        root_bound = None if standing.refutation else self._incumbent.root_bound
        return replace(
            max(models, key=lambda model: model.nonzeros),
            models=len(models),
            nodes=sum(nodes) if nodes else None,
            root_bound=None if root_bound is None else self._encoding.time(min(root_bound, standing.makespan)),
            seconds=round(sum(model.seconds for model in models), 4),
        )

    def _trace(self, standing: Standing, runtime: float) -> tuple[TracePoint, ...]:
        began, time = self._clock.began, self._encoding.time
        states = [*self._incumbent.history, (began + runtime, standing.makespan, standing.bound.value)]
        return tuple(
            TracePoint(round(moment - began, 4), time(upper), time(lower)) for moment, upper, lower in thinned(states)
        )

    def _stop(self) -> Stop:
        incumbent = self._incumbent
        if incumbent.bound == incumbent.makespan:
            return Stop.PROVED
        if self._clock.cancelled:
            return Stop.INTERRUPTED
        if self._options.method in PUBLISHED:
            return Stop.FINISHED
        if incumbent.settled:
            return Stop.GAP
        if incumbent.log.failed:
            return Stop.SOLVER_FAILED
        return Stop.FINISHED if self._clock.seconds_left() and not incumbent.log.short_of_time else Stop.TIME_LIMIT


@cache
def _versions() -> dict[str, str]:
    from importlib.metadata import version

    packages = {name: version(name) for name in ("highspy", "pyomo")}
    return {"gzmilp": __version__, "python": platform.python_version(), **packages}
