"""`gzmilp verify`."""

import sys
from fractions import Fraction
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from gzmilp.cli.common import FAULT, PATH, solver_option, time_limit_option
from gzmilp.cli.display import figure
from gzmilp.cli.reading import read_for_claim, reading_options, take_reading, tell
from gzmilp.cli.signals import INTERRUPTED, interruptible
from gzmilp.confirm import UNCONFIRMABLE, confirm
from gzmilp.display.text import printable
from gzmilp.errors import DisagreementError, InputError
from gzmilp.instance import Instance, terms_text
from gzmilp.io.certificates import Certified, check_certificate
from gzmilp.io.files import about
from gzmilp.io.json_text import json_text
from gzmilp.io.results import Claim, read_claim
from gzmilp.rules import rules_entry
from gzmilp.schedule import Schedule
from gzmilp.times import Time, time_text
from gzmilp.verify import verify as verify_schedule


@click.command()
@click.argument("instance_path", metavar="INSTANCE", type=PATH)
@click.argument("result_path", metavar="[RESULT]", type=PATH, required=False)
@click.option(
    "--certificate", type=PATH, metavar="FILE", help="Check this proof of the bound; RESULT is then optional."
)
@click.option("--optimality", is_flag=True, help="Also prove the schedule optimal, by another route than recorded.")
@click.option("--require-optimal", is_flag=True, help="As --optimality, and exit with 1 if no route finishes.")
@time_limit_option
@solver_option
@click.option("--json", "as_json", is_flag=True, help="Print the findings as JSON.")
@reading_options
def verify(
    instance_path: Path,
    result_path: Path | None,
    certificate: Path | None,
    optimality: bool,
    require_optimal: bool,
    time_limit: float,
    solver: str,
    as_json: bool,
    **reading: Any,
) -> None:
    """Check and price the schedule in RESULT, which any program may have written."""
    if not result_path and not certificate:
        raise click.UsageError("Give RESULT, or --certificate, or both.")
    # The terms come from the options, the result or the instance, and never from the certificate.
    claim = read_claim(result_path) if result_path else Claim(Schedule())
    if claim.constrained and (optimality or require_optimal or certificate):
        raise InputError(f"{result_path}: {UNCONFIRMABLE}")
    if claim.constrained:
        tell(["the result is from solve_model, whose added constraints are not in the file and are not checked"])
    asked = take_reading(reading)
    instance = read_for_claim(instance_path, claim, asked)
    with about(result_path):
        claim = claim.named_for(instance)
    if asked.rules and claim.rules not in (None, instance.rules):
        tell(["an option overrides the result's plant rules, so its own figures are not checked"])
        claim = Claim(claim.schedule)
    certified = _checked(instance, certificate, time_limit) if certificate else None
    if certified and not result_path:
        claim = Claim(certified.schedule)
    verdict = verify_schedule(instance, claim.schedule)
    faults = list(verdict.faults) if result_path or certified else []
    lines = []
    findings: dict[str, Any] = {"setups": str(instance.setups), "availability": str(instance.availability)}
    findings["makespan"] = verdict.makespan
    findings |= {"resolution": str(instance.resolution)} if instance.resolution else {}
    findings |= rules_entry(instance.rules)
    findings |= {"notes": list(instance.notes)} if instance.notes else {}
    if verdict.makespan is not None:
        makespan = figure(instance, verdict.makespan) if instance.clock else time_text(verdict.makespan)
        lines.append(f"valid: makespan {makespan}, {len(claim.schedule)} batches, {terms_text(instance)}")
        if _same_kinds(claim, instance):
            faults += claim.faults(verdict.makespan, instance.resolution)
        elif claim.makespan is not None or claim.lower_bound is not None:
            tell(["the result is for other setups or another availability, so its own figures are not checked"])
    if certified is not None:
        findings["certificate"] = certified.to_dict()
        faults += _certificate_faults(certified, claim, verdict.makespan, instance)
        if certified.lower_bound is not None:
            proves = certified.lower_bound == verdict.makespan
            lines.append(
                f"certified: lower bound {time_text(certified.lower_bound)}, {'optimal' if proves else 'open'}"
            )
            require_optimal &= not proves
    status = 0
    if (optimality or require_optimal) and not faults:
        try:
            with interruptible() as cancel:
                second = confirm(
                    instance,
                    claim.schedule,
                    proved_by=claim.proved_by,
                    time_limit=time_limit,
                    solver=solver,
                    cancel=cancel,
                )
        except DisagreementError as error:
            faults.append(f"DISAGREEMENT: {error}")
        else:
            findings |= second.to_dict()
            if second:
                floating = " (in floating point)" if second.arithmetic == "floating" else ""
                lines.append(f"optimal: confirmed by {second.confirmed_by}{floating}")
            else:
                lines.append(
                    f"not confirmed: no route finished in {time_limit:g} s (tried {', '.join(second.tried) or 'none'})"
                )
            status = INTERRUPTED if cancel.is_set() else FAULT if require_optimal and not second else 0
    if as_json:
        click.echo(json_text({"valid": not faults, **findings, "faults": faults}, ascii_only=True), nl=False)
    else:
        click.echo("\n".join([f"fault: {printable(fault)}" for fault in faults] or lines))
    sys.exit(FAULT if faults else status)


def _checked(instance: Instance, certificate: Path, time_limit: float) -> Certified:
    """The check has a time limit only if the user gave one."""
    from gzmilp.checker import terminal_progress  # a long file, which other commands need not load

    timed = click.get_current_context().get_parameter_source("time_limit") is not ParameterSource.DEFAULT
    with terminal_progress() as progress:
        return check_certificate(instance, certificate, time_limit if timed else None, progress=progress)


def _same_kinds(claim: Claim, instance: Instance) -> bool:
    """Whether the result's figures are for the instance's setups and availability."""
    return claim.setups in (None, instance.setups) and claim.availability in (None, instance.availability)


def _certificate_faults(certified: Certified, claim: Claim, makespan: Time | None, instance: Instance) -> list[str]:
    """Why the certificate does not hold, or does not reach what the result claims on the same terms."""
    if certified.lower_bound is None:
        return [f"the certificate is rejected: {certified.fault}"]
    proved = time_text(certified.lower_bound)
    if makespan is not None and makespan < certified.lower_bound:
        return [f"DISAGREEMENT: the certificate proves {proved}, but the schedule takes {time_text(makespan)}"]
    claimed = makespan if claim.status == "optimal" else claim.lower_bound
    if claimed is None or not _same_kinds(claim, instance):
        return []
    rounding = (instance.resolution or Fraction(0)) / 1000  # a multiple of 1/60 has no exact decimal
    if Fraction(claimed) > Fraction(certified.lower_bound) + rounding:
        return [f"the file claims a lower bound of {time_text(claimed)}, but the certificate proves {proved}"]
    return []
