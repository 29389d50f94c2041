"""The examples in the manual run."""

import re
from itertools import product

from support import ROOT, THEOREM_2, spawn

import gzmilp


def examples(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def every_schedule(instance, left=None):
    left = left or {(family.name, job.name): job.count for family in instance.families for job in family.jobs}
    if not any(left.values()):
        yield []
    for family in instance.families:
        keys = [(family.name, job.name) for job in family.jobs]
        for counts in filter(any, product(*(range(left[key] + 1) for key in keys))):
            batch = gzmilp.Batch(family.name, {key[1]: count for key, count in zip(keys, counts, strict=True)})
            rest = left | {key: left[key] - count for key, count in zip(keys, counts, strict=True)}
            yield from ([batch, *later] for later in every_schedule(instance, rest))


def test_the_python_page(monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    for example in examples("README.md") + examples("docs/certificates.md") + examples("docs/python.md"):
        exec(example, names)
    assert names["result"].makespan == 34

    instance = names["instance"]
    priced = [(schedule, gzmilp.verify(instance, schedule)) for schedule in every_schedule(instance)]
    small = [verdict for schedule, verdict in priced if all(sum(batch.jobs.values()) <= 2 for batch in schedule)]
    on_time = [
        verdict
        for schedule, verdict in priced
        if all(
            times.processing_2.end <= 14
            for batch, times in zip(schedule, verdict.times, strict=True)
            if batch.family == "gears"
        )
    ]
    for name, allowed in ("small_batches", small), ("on_time", on_time):
        assert gzmilp.verify(instance, names[name]).makespan == min(verdict.makespan for verdict in allowed) > 34

    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in gzmilp.__all__ if f"`{name}`" not in page] == ["__version__"]


def test_the_sample_search():
    names = {}
    exec(examples("docs/benchmarks.md")[1], names)
    assert names["found"].optimum.status == "optimal"


def test_the_sample_heuristic(tmp_path):
    (tmp_path / "mine.py").write_text(examples("docs/benchmarks.md")[0])
    assert spawn("bench", THEOREM_2, "--out", "out", "--methods", "mine:shortest_job_first", cwd=tmp_path).wait() == 0
    assert gzmilp.read_campaign(tmp_path / "out")[0].makespan == 35
