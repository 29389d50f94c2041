"""Search for the worst cases of our heuristics over several seeds, and print the finds as a Markdown table.

The checker confirms the C* of every find.
"""

from typing import Any

import click

import gzmilp

METHODS = {"UJR": ("ujr", "batch"), "PRK": ("prk", "batch"), "MJR": ("mjr", "batch"), "Sekiguchi": ("ujr", "item")}
SETTLED = [("UJR", "detached"), ("UJR", "attached"), ("PRK", "detached"), ("MJR", "detached")]
"""The paper gives these ratios, so they run within the default limits only."""
UNSETTLED = [("PRK", "attached"), ("MJR", "attached"), ("Sekiguchi", "detached"), ("Sekiguchi", "attached")]
LIMITS: dict[str, dict[str, Any]] = {
    "default": {"steps": 10_000},
    "larger": {"steps": 20_000, "max_jobs": 10, "max_families": 5, "max_time": 1000},
    "positive": {"steps": 20_000, "min_time": 1, "max_time": 1000, "setup_range": (1, 1000)},
}


def checked_find(method: str, **options: Any) -> gzmilp.Worst:
    found = gzmilp.find_worst(method, time_limit=None, certify=True, **options)
    certified = gzmilp.check_certificate(found.instance, found.optimum)
    if not certified.optimal or certified.makespan != found.optimum.makespan:
        raise gzmilp.DisagreementError(f"the checker does not confirm that {found.headline}: {certified.fault}")
    return found


def families_text(instance: gzmilp.Instance) -> str:
    """Each family as its setups and its jobs."""
    families = []
    for family in instance.families:
        jobs = " ".join(f"({job.a},{job.b})" for job in family.jobs for _ in range(job.count))
        families.append(f"{family.setup[0]},{family.setup[1]}: {jobs}")
    return "; ".join(families)


def row(finds: list[gzmilp.Worst]) -> list[str]:
    best = max(finds, key=lambda found: (found.ratio, -found.instance.job_count))
    assert best.ratio
    reached = sum(found.ratio == best.ratio for found in finds)
    least = min(float(found.ratio or 0) for found in finds)
    ratios = [f"{best.ratio} = {float(best.ratio):.4f}", f"{reached} of {len(finds)}", f"{least:.4f}"]
    return [*ratios, str(max(found.instance.job_count for found in finds)), families_text(best.instance)]


@click.command(help=__doc__, context_settings={"show_default": True})
@click.argument("limits", type=click.Choice(list(LIMITS)))
@click.option("--seeds", default=5, help="Searches for each method and kind of setups.")
def main(limits: str, seeds: int) -> None:
    print("| method | setups | largest ratio | seeds that reach it | least ratio | most jobs | instance |")
    print("|:--|:--|--:|--:|--:|--:|:--|")
    for title, setups in SETTLED + UNSETTLED if limits == "default" else UNSETTLED:
        method, availability = METHODS[title]
        options = LIMITS[limits] | {"setups": setups, "availability": availability}
        finds = [checked_find(method, seed=seed, **options) for seed in range(seeds)]
        print(f"| {' | '.join([title, setups, *row(finds)])} |", flush=True)


if __name__ == "__main__":
    main()
