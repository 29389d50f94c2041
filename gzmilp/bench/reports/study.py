"""From campaign folders and libraries to a report."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from gzmilp.bench.folders import campaigns_at, distinct_folders, is_campaign, read_folder
from gzmilp.bench.library import MANIFEST, Known, merged, packaged_library, read_library
from gzmilp.bench.reports.choice import choose
from gzmilp.bench.reports.gaps import measure
from gzmilp.bench.reports.groups import check_groups
from gzmilp.bench.reports.report import Report
from gzmilp.bench.shards import missing_shards
from gzmilp.bench.trust import cautions
from gzmilp.core.checks import check_choice
from gzmilp.errors import InputError, listed
from gzmilp.io.files import PathLike, check_path

Paths = PathLike | Iterable[PathLike]


def gap_report(
    folder: Paths,
    by: Sequence[str] = ("class",),
    *,
    library: Paths | None = None,
    methods: str | Iterable[str] | None = None,
) -> Report:
    """The report on a campaign folder, or on several, in which no run counts twice.

    Args:
        folder: a campaign folder, or a list of them.
        by: any of class, jobs, families, setups, availability, rules, setup_range, instance and `origin.KEY`.
        library: manifests or campaign folders whose optima and bounds count too, as those of gzmilp's library do.
            A folder without a manifest stands for the campaigns in it.
        methods: show only those of these names. The others' optima and bounds still count.
    """
    by = [by] if isinstance(by, str) else listed("by", by)
    folders = _paths(folder, "the folder")
    if not folders:
        raise InputError("a report needs at least one campaign folder")
    campaigns = [read_folder(path) for path in distinct_folders(folders)]
    runs = [run for campaign in campaigns for run in campaign.runs]
    check_groups(by, runs)
    known = known_values([] if library is None else _paths(library, "the library"))
    choice = choose(runs)
    measures = measure(runs, known, choice.runs)
    if methods is not None:
        wanted = [methods] if isinstance(methods, str) else listed("methods", methods)
        for name in wanted:
            check_choice("method", name, dict.fromkeys(run.method for run in runs))
        measures = [item for name in dict.fromkeys(wanted) for item in measures if item.run.method == name]
    shards = [state for campaign in campaigns for state in campaign.shards.items()]
    lacking = missing_shards([shard for shard, finished in shards if finished], [shard for shard, _ in shards])
    return Report(measures, by, [*cautions(runs, known), *choice.cautions, *lacking])


def _paths(paths: Paths, what: str) -> list[Path]:
    is_one = isinstance(paths, str | bytes | os.PathLike) or not isinstance(paths, Iterable)
    return [check_path(path, what) for path in ([paths] if is_one else listed(what, paths))]


def known_values(libraries: Iterable[Path]) -> dict[str, Known]:
    """Those of our own library, and of the manifests and campaigns at these paths."""
    entries = list(packaged_library().items())
    for path in libraries:
        has_manifest = (path / MANIFEST).exists()
        campaigns = [] if has_manifest and not is_campaign(path) else campaigns_at(path)
        if has_manifest or not campaigns:
            entries += read_library(path).items()
        for folder in campaigns:
            runs = read_folder(folder).runs
            entries += [(run.instance_hash, Known(run.bound, run.makespan)) for run in runs if run.makespan is not None]
    return merged(entries)
