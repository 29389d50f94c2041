"""Keeps plant rules away from the compiled routes and from the checker, which do not know them."""

from collections.abc import Iterator
from dataclasses import replace

from gzmilp.core.incumbent import Incumbent
from gzmilp.core.options import MODELS, Options
from gzmilp.core.reduction import Reduction
from gzmilp.errors import InputError
from gzmilp.instance import Instance
from gzmilp.milp.prove import suited_model
from gzmilp.proofs import exhaustive

_QUICK_EFFORT = 300_000
"""The exhaustive method then takes about as long as the solver does to start."""


def check_certifiable(instance: Instance, options: Options) -> None:
    """Refuse a certificate for an instance with rules."""
    if options.certify and instance.rules:
        raise InputError("an instance with plant rules cannot be certified, since the checker does not know them")


def uncompiled_attempts(incumbent: Incumbent, options: Options) -> Iterator[Options]:
    """What runs in place of these options, with neither the local search nor the audit."""
    problem, formulation = Reduction(incumbent.problem).problem, options.formulation
    if options.method == "search":
        incumbent.log.note("the local search does not know transport times and limits on batches")
    elif formulation in (*MODELS, "exhaustive"):
        yield replace(options, search=False)
    elif formulation == "auto" and options.solver == "highs" and exhaustive.effort(problem) <= _QUICK_EFFORT:
        yield replace(options, formulation="exhaustive")
    elif formulation in ("auto", "milp") or options.solver != "highs":
        yield replace(options, formulation=suited_model(problem, incumbent.makespan), search=False)
    else:
        incumbent.log.note(f"the formulation {formulation!r} does not know transport times and limits on batches")
